//! The order of a search.

use super::modes::{covers, is_same_mode, uncovered, worth_listing};
use super::refine::{Pass, as_polyline, least_at_state, refine};
use super::searcher::Searcher;
use super::trial::{Objective, Trial};
use super::{lattice, passes, restarts, seeds, swarm};
use crate::engine::Control;
use crate::engine::reliability::Precision;
use crate::model::{Algorithm, Error, Method};

/// What a search found.
#[derive(Default)]
pub(crate) struct Minima {
    /// Local minima of the index, or of F when there is no random variable. Several may be one mode.
    pub(crate) of_index: Vec<Trial>,
    /// Surfaces of low F at the means, the lowest first.
    pub(crate) weakest: Vec<Trial>,
    /// Other surfaces, each of which may govern for some state of the soils.
    pub(crate) others: Vec<Trial>,
    /// The circles that were scouted, by Bishop's method if the job's is a rigorous one.
    pub(crate) circles: Vec<Trial>,
    /// Surfaces that are left out, since the job's method has no admissible solution on them: polylines as Janbu's
    /// method rates them, and beside a named optimiser circles as Bishop's does.
    pub(crate) refused: Vec<Trial>,
}

/// A variable is tried out to this normal score for a surface that fails only near an extreme of it.
const EXTREME: f64 = 5.0;

pub(crate) fn search(searcher: &Searcher, progress: &Control) -> Result<Minima, Error> {
    // Bishop's method solves every circle, and differs little from the rigorous methods where they do.
    let (method, scout) = (searcher.slope.method, searcher.scout(Method::Bishop));
    if searcher.analysis.search.algorithm != Algorithm::Auto {
        // A named optimiser stands alone, so a circle that its method cannot solve is only warned of.
        let seeds = if scout == method { Vec::new() } else { seeds::starts(searcher, scout)? };
        let mut refused = by_own_method(searcher, &passes::rough(searcher, scout, &seeds)?)?;
        refused.retain(|circle| circle.method == scout);
        return Ok(Minima { refused, ..sorted(swarm::as_published(searcher)?) });
    }
    let mut seeds = seeds::starts(searcher, scout)?;
    seeds.extend(swarm::niches(searcher, scout, &seeds)?);
    let circles = passes::rough(searcher, scout, &seeds)?;
    progress.report(0.3);

    let (rough, refused) = if searcher.wants_polylines() { polylines(searcher, &circles)? } else { Default::default() };
    let mut others = [by_own_method(searcher, &seeds)?, rough.clone()].concat();
    progress.report(0.6);
    let lines = passes::finish(searcher, rough, &[])?;
    // A circle is worth finishing unless a polyline does the same better.
    let beats = |line: &Trial, circle: &Trial| {
        let is_better = line.objective == circle.objective && line.is_settled && line.cost() < circle.cost() - 0.01;
        is_better && is_same_mode(searcher, line, circle)
    };
    let mut unbeaten = by_own_method(searcher, &circles)?;
    unbeaten.retain(|circle| !lines.iter().any(|line| beats(line, circle)));
    let mut found = passes::thin(searcher, [passes::finish(searcher, unbeaten, &[])?, lines].concat(), f64::MAX);

    let mut news = at_extremes(searcher, &found, &others)?;
    others.extend(news.iter().cloned());
    news.retain(|trial| !found.iter().any(|known| covers(searcher, known, trial)));
    found.extend(passes::finish(searcher, passes::rough(searcher, method, &news)?, &found)?);

    let found = restarts::comb(searcher, found, &refused)?;
    let refused = refused.into_iter().filter(|trial| restarts::is_unanswered(searcher, trial, &found)).collect();
    Ok(Minima { others, circles, refused, ..sorted(found) })
}

/// Refines surfaces found on the way to something else, where they promise a new mode or a likelier one.
pub(crate) fn adopt(searcher: &Searcher, modes: &[Trial], mut found: Vec<Trial>) -> Result<Vec<Trial>, Error> {
    found.sort_by(|a, b| a.score().total_cmp(&b.score()));
    let first = modes.first().map_or(f64::INFINITY, Trial::score);
    let worthy = found.iter().filter(|trial| trial.score() < worth_listing(first) - 1.0);
    let news = uncovered(searcher, modes, worthy.map(|trial| trial.with_objective(Objective::Modes)));
    searcher.gather(searcher.slope.method, &news, |scorer, trial| {
        let passes = [Pass::Rough, Pass::Fine, Pass::Last].into_iter();
        [passes.fold(trial.clone(), |trial, pass| refine(scorer, &trial, pass, first))]
    })
}

/// The trials that the job's method admits, or its stand-in does, as that rates them.
fn by_own_method(searcher: &Searcher, trials: &[Trial]) -> Result<Vec<Trial>, Error> {
    searcher.gather(searcher.slope.method, trials, |scorer, trial| {
        if trial.method == scorer.method { Some(trial.clone()) } else { trial.rated(scorer) }
    })
}

/// Rough minima, from the scouted circles and from the lattices; and the paths that the job's method refuses.
fn polylines(searcher: &Searcher, circles: &[Trial]) -> Result<(Vec<Trial>, Vec<Trial>), Error> {
    let (method, scout) = (searcher.slope.method, searcher.scout(Method::Janbu));
    let (paths, mut near) = (lattice::paths(searcher, scout)?, Vec::new());
    for objective in seeds::objectives(searcher) {
        let least = paths.iter().chain(circles).map(|trial| objective.cost(trial)).fold(f64::INFINITY, f64::min);
        let own = paths.iter().map(|path| path.with_objective(objective));
        near.extend(own.filter(|path| path.cost() < seeds::margin(objective, least)));
    }
    let mut starts = Vec::new();
    // Starts from the paths that the job's method solves, and gives those that it does not settle.
    let mut hand_over = |mut paths: Vec<Trial>| {
        let solved = by_own_method(searcher, &paths)?;
        let settles = |own: &Trial, path: &Trial| own.is_settled && own.trace == path.trace;
        paths.retain(|path| scout != method && !solved.iter().any(|own| settles(own, path)));
        starts.extend(solved);
        Ok::<Vec<Trial>, Error>(paths)
    };
    let unsolved = hand_over(passes::thin(searcher, near, f64::MAX))?;
    let refused = hand_over(passes::rough(searcher, scout, &unsolved)?)?;
    starts.extend(searcher.gather(method, circles, as_polyline)?);
    Ok((passes::rough(searcher, method, &passes::thin(searcher, starts, f64::MAX))?, refused))
}

/// The critical surface at the worst level of the water or the rain, and at each extreme of a correlated variable.
/// No design point need point that way.
fn at_extremes(searcher: &Searcher, found: &[Trial], others: &[Trial]) -> Result<Vec<Trial>, Error> {
    let variables = searcher.variables;
    let correlated = (0..variables.len()).filter(|&i| variables.transform.is_correlated(i));
    let reach = found.iter().map(Trial::score).fold(EXTREME, f64::min).max(2.0);
    let dormant = variables.dormant().flat_map(|i| [(i, EXTREME), (i, -EXTREME)]);
    let axes: Vec<(usize, f64)> = dormant.chain(correlated.take(searcher.scaled(24)).map(|i| (i, -reach))).collect();
    let known = found.iter().chain(others).filter(|_| !axes.is_empty());
    let known: Vec<_> = known.map(|trial| (trial, trial.slices(searcher.slope))).collect();
    searcher.gather(searcher.slope.method, &axes, |scorer, &(variable, end)| {
        let mut worst = (f64::INFINITY, None);
        for score in variables.scores_to_try(variable, end, 0.5) {
            scorer.assessor.move_to(&variables.on_axis(variable, score));
            for (trial, slices) in &known {
                if let Some(factor) = scorer.assessor.factor(slices).filter(|&factor| factor < worst.0) {
                    worst = (factor, Some((score, *trial)));
                }
            }
            if worst.0 < 1.0 {
                break;
            }
        }
        let (score, start) = worst.1?;
        let line = searcher.wants_polylines().then(|| as_polyline(scorer, start)).flatten();
        let trial = line.as_ref().unwrap_or(start).with_objective(Objective::Modes);
        scorer.assessor.move_to(&variables.on_axis(variable, score));
        let (_, shape) = least_at_state(scorer, &trial, &trial.shape, Pass::Near, 0.0);
        trial.moved(scorer, shape, Precision::Final).filter(|trial| trial.rating.design_point().is_some())
    })
}

fn sorted(mut found: Vec<Trial>) -> Minima {
    let of_index = found.iter().filter(|trial| trial.is_for_modes()).cloned().collect();
    found.sort_by(|a, b| a.factor.total_cmp(&b.factor));
    Minima { of_index, weakest: found, ..Minima::default() }
}
