//! The order of a search.

use super::modes::{is_same_mode, worth_listing};
use super::refine::{Pass, as_polyline, least_at_state, rated, refine};
use super::searcher::Searcher;
use super::trial::{Objective, Task, Trial};
use super::{lattice, passes, restarts, seeds, swarm};
use crate::engine::Control;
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
    let method = searcher.slope.method;
    let scout = if method.is_rigorous() { Method::Bishop } else { method };
    if searcher.analysis.search.algorithm != Algorithm::Auto {
        // A named optimiser stands alone, so a circle that its method cannot solve is only warned of.
        let seeds = if scout == method { Vec::new() } else { seeds::starts(searcher, scout)? };
        let circles = by_own_method(searcher, &passes::rough(searcher, scout, &seeds)?)?.into_iter().flatten();
        let refused = circles.map(|task| task.1).filter(|circle| circle.method == scout).collect();
        return Ok(Minima { refused, ..sorted(swarm::as_published(searcher)?) });
    }
    let mut seeds = seeds::starts(searcher, scout)?;
    seeds.extend(swarm::niches(searcher, scout, &seeds)?);
    let scouted = passes::rough(searcher, scout, &seeds)?;
    progress.report(0.3);

    let circles = by_own_method(searcher, &scouted)?;
    let mut others: Vec<Trial> = by_own_method(searcher, &seeds)?.into_iter().flatten().map(|task| task.1).collect();
    let mut refused = Vec::new();
    let mut found = Vec::new();
    if searcher.wants_polylines() {
        let rough = polylines(searcher, &scouted, &mut refused)?;
        others.extend(rough.iter().map(|task| task.1.clone()));
        progress.report(0.6);
        found = passes::finish(searcher, rough, &[])?;
    }
    // A circle is worth finishing unless a polyline does the same better.
    let is_beaten = |(objective, circle): &Task| {
        let is_better =
            |(own, line): &Task| own == objective && line.is_settled && own.cost(line) < own.cost(circle) - 0.01;
        found.iter().any(|task| is_better(task) && is_same_mode(searcher, &task.1, circle))
    };
    let circles = circles.into_iter().flatten().filter(|circle| !is_beaten(circle)).collect();
    found = passes::thin(searcher, [passes::finish(searcher, circles, &[])?, found].concat(), f64::MAX);

    let extremes = at_extremes(searcher, &found, &others)?;
    let news = extremes.iter().filter(|trial| !found.iter().any(|(_, known)| covers(searcher, known, trial)));
    let news: Vec<Task> = news.map(|trial| (Objective::Modes, trial.clone())).collect();
    found.extend(passes::finish(searcher, passes::rough(searcher, method, &news)?, &found)?);
    others.extend(extremes);

    let found = restarts::comb(searcher, found, &refused)?;
    refused.retain(|task| restarts::is_unanswered(searcher, task, &found));
    let [circles, refused] = [scouted, refused].map(|tasks| tasks.into_iter().map(|task| task.1).collect());
    Ok(Minima { others, circles, refused, ..sorted(found) })
}

/// Refines surfaces found on the way to something else, where they promise a new mode or a likelier one.
pub(crate) fn adopt(searcher: &Searcher, modes: &[Trial], mut found: Vec<Trial>) -> Result<Vec<Trial>, Error> {
    found.sort_by(|a, b| a.score().total_cmp(&b.score()));
    let mut news: Vec<Trial> = Vec::new();
    for trial in found {
        let is_worth = modes.first().is_none_or(|first| trial.score() < worth_listing(first.score()) - 1.0);
        if is_worth
            && news.len() < searcher.scaled(2)
            && !modes.iter().chain(&news).any(|mode| covers(searcher, mode, &trial))
        {
            news.push(trial);
        }
    }
    searcher.score_each(searcher.slope.method, &news, |scorer, trial| {
        let passes = [Pass::Rough, Pass::Fine, Pass::Last].into_iter();
        let first = modes.first().map_or(f64::INFINITY, Trial::score);
        passes.fold(trial.clone(), |trial, pass| refine(searcher, scorer, &(Objective::Modes, trial), pass, first))
    })
}

/// Whether a known surface is the same mode as another, and as likely.
fn covers(searcher: &Searcher, known: &Trial, other: &Trial) -> bool {
    known.score() < other.score() + 0.005 && is_same_mode(searcher, known, other)
}

/// Each task as the job's method rates it, or its stand-in does.
fn by_own_method(searcher: &Searcher, tasks: &[Task]) -> Result<Vec<Option<Task>>, Error> {
    searcher.score_each(searcher.slope.method, tasks, |scorer, (objective, trial)| {
        match trial.method == scorer.method {
            true => Some((*objective, trial.clone())),
            false => Some((*objective, rated(searcher, scorer, trial, trial.shape.clone())?)),
        }
    })
}

/// Rough minima, from the scouted circles and from the lattices. Paths that the job's method refuses join `refused`.
fn polylines(searcher: &Searcher, scouted: &[Task], refused: &mut Vec<Task>) -> Result<Vec<Task>, Error> {
    let method = searcher.slope.method;
    let scout = if method.is_rigorous() { Method::Janbu } else { method };
    let paths = lattice::paths(searcher, scout)?;
    let mut near = Vec::new();
    for objective in seeds::objectives(searcher) {
        let known = paths.iter().chain(scouted.iter().map(|task| &task.1));
        let limit = seeds::margin(objective, known.map(|trial| objective.cost(trial)).fold(f64::INFINITY, f64::min));
        near.extend(paths.iter().filter(|trial| objective.cost(trial) < limit).map(|trial| (objective, trial.clone())));
    }
    let mut starts = Vec::new();
    // Starts from the paths that the job's method solves, and gives those that it does not settle.
    let mut hand_over = |paths: Vec<Task>| {
        let solved = by_own_method(searcher, &paths)?;
        let is_refused = |own: &Option<Task>| scout != method && own.as_ref().is_none_or(|task| !task.1.is_settled);
        let rest = paths.into_iter().zip(&solved).filter(|(_, own)| is_refused(own)).map(|pair| pair.0).collect();
        starts.extend(solved.into_iter().flatten());
        Ok::<Vec<Task>, Error>(rest)
    };
    let unsolved = hand_over(passes::thin(searcher, near, f64::MAX))?;
    *refused = hand_over(passes::rough(searcher, scout, &unsolved)?)?;
    let chords = searcher.score_each(method, scouted, |scorer, (objective, trial)| {
        Some((*objective, as_polyline(searcher, scorer, trial)?))
    })?;
    starts.extend(chords.into_iter().flatten());
    passes::rough(searcher, method, &passes::thin(searcher, starts, f64::MAX))
}

/// The critical surface at the worst level of the water or the rain, and at each extreme of a correlated variable.
/// No design point need point that way.
fn at_extremes(searcher: &Searcher, found: &[Task], others: &[Trial]) -> Result<Vec<Trial>, Error> {
    let variables = searcher.variables;
    let correlated = (0..variables.len()).filter(|&i| variables.transform.is_correlated(i));
    let reach = found.iter().map(|task| task.1.score()).fold(EXTREME, f64::min).max(2.0);
    let axes = variables
        .dormant()
        .flat_map(|i| [(i, EXTREME), (i, -EXTREME)])
        .chain(correlated.take(searcher.scaled(24)).map(|i| (i, -reach)));
    let trials = found.iter().map(|task| &task.1).chain(others);
    let axes: Vec<(usize, f64)> = axes.collect();
    let known: Vec<_> =
        trials.filter(|_| !axes.is_empty()).map(|trial| (trial, trial.slices(searcher.slope))).collect();
    let found = searcher.score_each(searcher.slope.method, &axes, |scorer, &(variable, end)| {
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
        let mut trial = start.clone();
        if searcher.wants_polylines() {
            trial = as_polyline(searcher, scorer, &trial).unwrap_or(trial);
        }
        scorer.assessor.move_to(&variables.on_axis(variable, score));
        let (_, shape) = least_at_state(searcher, scorer, &trial, 0.0);
        rated(searcher, scorer, &trial, shape).filter(|trial| trial.rating.design_point().is_some())
    })?;
    Ok(found.into_iter().flatten().collect())
}

fn sorted(found: Vec<Task>) -> Minima {
    let of_index = found.iter().filter(|task| task.0 == Objective::Modes).map(|task| task.1.clone()).collect();
    let mut weakest: Vec<Trial> = found.into_iter().map(|task| task.1).collect();
    weakest.sort_by(|a, b| a.factor.total_cmp(&b.factor));
    Minima { of_index, weakest, ..Minima::default() }
}
