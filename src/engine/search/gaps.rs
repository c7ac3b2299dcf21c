//! Fresh starts, for where a descent can stop short.
//!
//! Spencer's method, and Morgenstern and Price's, have solutions only in patches when strong cohesive soil is in
//! tension. A descent cannot leave the patch that it is in, and the lowest surface lies on the edge of one.

use rand::RngExt;

use super::circle::Circle;
use super::modes::is_same_mode;
use super::polyline::{Polyline, Vertex};
use super::refine::Pass;
use super::scorer::{Goal, Scorer};
use super::searcher::Searcher;
use super::trial::{Objective, Shape, Task, Trial};
use super::{ends, passes};
use crate::engine::random::{Purpose, stream};
use crate::engine::reliability::Precision;
use crate::model::Error;

/// The share by which Janbu's F usually lies below a rigorous method's, for one mechanism.
const JANBU_SHORTFALL: f64 = 0.08;
/// Random surfaces for one start: the most that are rated near a polyline and near a circle, and the most that are drawn.
const NEIGHBOURS: [usize; 3] = [2, 6, 120];
const MAX_ROUNDS: u64 = 14;
/// A start is dropped if its index is this far behind the first: before a rough pass or a look, and after them.
const BEHIND: [f64; 2] = [1.0, 0.2];

/// Starts afresh from the leaders and the refused surfaces, for as long as that gains. It goes on longest if the
/// method's limits hold the first mode, or one close to it.
pub(super) fn comb(searcher: &Searcher, found: Vec<Task>, refused: &[Task]) -> Result<Vec<Task>, Error> {
    let method = searcher.slope.method;
    let (mut found, mut idle, mut seen) = (passes::thin(searcher, found, f64::MAX), 0, Vec::new());
    for round in 0..MAX_ROUNDS {
        let first = least(&found, Objective::Modes);
        let leaders: Vec<&Task> = passes::leaders(searcher, &found).filter(|task| !task.1.is_circle()).collect();
        let new: Vec<&Task> = leaders.iter().copied().filter(|task| !seen.contains(&task.1.trace)).collect();
        let is_worst = |(objective, trial): &&Task| objective.cost(trial) < least(&found, *objective);
        let mut sources: Vec<&Task> = refused.iter().filter(is_worst).take(searcher.scaled(3)).collect();
        let is_first_held = leaders.iter().any(|(objective, trial)| {
            *objective == Objective::Modes && trial.is_held() && trial.score() < first + passes::CLOSE[0]
        });
        if idle >= if is_first_held { 5 } else { 1 + usize::from(!sources.is_empty()) } {
            break;
        }
        let is_source =
            |(rank, task): &(usize, &&Task)| is_first_held || *rank < searcher.scaled(1) || task.1.is_held();
        sources.extend(leaders.iter().enumerate().filter(is_source).map(|(_, task)| task));
        sources.retain(|task| round == 0 || task.0 == Objective::Modes);
        let count = searcher.scaled(if is_first_held { 3 } else { 2 }) as u64;
        let draws: Vec<_> = sources.iter().flat_map(|&task| (0..count).map(move |i| (task, round << 16 | i))).collect();
        let drawn = searcher.score_each(method, &draws, |scorer, &(task, draw)| {
            Some((task.0, nearby(searcher, scorer, task, draw)?))
        })?;
        let starts = drawn.into_iter().flatten().chain(with_ends_slid(searcher, &new, first + BEHIND[0])?);
        let mut rough = passes::rough(searcher, method, starts.collect())?;
        let is_near = |(objective, trial): &mut Task| {
            (is_first_held || trial.is_held()) && *objective == Objective::Modes && trial.score() < first + BEHIND[0]
        };
        let near: Vec<_> = rough.extract_if(.., is_near).map(|task| (task, Pass::Look)).collect();
        rough.extend(passes::run(searcher, method, near)?);
        rough.retain(|(objective, trial)| {
            let is_far_better = |(own, known): &Task| {
                own == objective && known.is_settled && own.cost(known) < own.cost(trial) - BEHIND[1]
            };
            !found.iter().any(|task| is_far_better(task) && is_same_mode(searcher, &task.1, trial))
        });
        seen.extend(new.iter().map(|task| task.1.trace.clone()));
        found.extend(passes::finish(searcher, passes::thin(searcher, rough, f64::MAX))?);
        found = crept(searcher, passes::thin(searcher, found, f64::MAX))?;
        idle = if least(&found, Objective::Modes) < first - 0.01 { 0 } else { idle + 1 };
    }
    Ok(found)
}

fn least(found: &[Task], objective: Objective) -> f64 {
    found.iter().filter(|task| task.1.is_settled).map(|task| objective.cost(&task.1)).fold(f64::INFINITY, f64::min)
}

/// The best few starts that the first modes lead to, if their scores are under a limit.
fn with_ends_slid(searcher: &Searcher, leaders: &[&Task], limit: f64) -> Result<Vec<Task>, Error> {
    let modes: Vec<_> = leaders.iter().filter(|task| task.0 == Objective::Modes).take(searcher.scaled(2)).collect();
    let slid =
        searcher.score_each(searcher.slope.method, &modes, |scorer, task| ends::slid(searcher, scorer, &task.1))?;
    let slid = slid.into_iter().flatten().filter(|trial| trial.score() < limit).map(|trial| (Objective::Modes, trial));
    Ok(passes::thin(searcher, slid.collect(), f64::MAX).into_iter().take(searcher.scaled(4)).collect())
}

/// The same tasks, once the best of those that a limit holds have crept along it.
fn crept(searcher: &Searcher, mut found: Vec<Task>) -> Result<Vec<Task>, Error> {
    let limits = [least(&found, Objective::LowestFactor), least(&found, Objective::Modes) + BEHIND[1]];
    let is_due = |(objective, trial): &mut Task| {
        trial.is_settled && trial.is_held() && !trial.has_crept && objective.cost(trial) <= limits[*objective as usize]
    };
    let due: Vec<_> = found.extract_if(.., is_due).take(searcher.scaled(4)).map(|task| (task, Pass::Creep)).collect();
    let crept = passes::run(searcher, searcher.slope.method, due)?;
    found.extend(crept.into_iter().map(|(objective, trial)| (objective, Trial { has_crept: true, ..trial })));
    Ok(passes::thin(searcher, found, f64::MAX))
}

/// Whether a refused surface is still a concern. Janbu's method errs low, so a polyline that it rated is one only if
/// nothing like it has been solved.
pub(super) fn is_unanswered(searcher: &Searcher, (_, refused): &Task, found: &[Task]) -> bool {
    let per_factor = |known: &Trial| known.rating.design_point().map_or(known.factor, |design| 1.0 / design.steepness);
    let is_like = |known: &Trial| {
        known.is_settled
            && known.score() < refused.score() + JANBU_SHORTFALL * per_factor(known)
            && is_same_mode(searcher, known, refused)
    };
    refused.is_circle() || !found.iter().any(|(_, known)| is_like(known))
}

/// A fresh start: the best of some random surfaces near a trial. It finds a way in where the method has gaps.
fn nearby(searcher: &Searcher, scorer: &mut Scorer, (objective, trial): &Task, attempt: u64) -> Option<Trial> {
    let (domain, [toe, crest]) = (&searcher.domains[trial.domain], trial.shape.stations());
    let mut random = stream(searcher.analysis.seed, Purpose::Restart, attempt);
    let shapes = std::iter::repeat_with(|| {
        let reach = 0.4 * (crest - toe) * random.random_range(0.05..1.0);
        let mut offset =
            |chance: f64| if random.random_bool(chance) { reach * random.random_range(-1.0..1.0) } else { 0.0 };
        let stations = domain.confine([toe + offset(0.5), crest + offset(if trial.is_circle() { 0.5 } else { 0.9 })]);
        let Shape::Polyline(line) = &trial.shape else {
            let circle = Circle { stations, bulge: random.random::<f64>().powi(2), floor: 0 };
            return match if searcher.wants_polylines() { random.random_range(0..7) } else { 0 } {
                0 => Some(Shape::Circle(circle)),
                count => Polyline::along(domain, stations, &circle.arc(domain)?, count, random.random_range(0.5..1.5))
                    .map(Shape::Polyline),
            };
        };
        let kept = (4.0 / line.vertices.len() as f64).clamp(0.3, 0.8);
        let vertices = line.vertices.iter().filter_map(|vertex| {
            let [across, up] =
                [(); 2].map(|()| if random.random_bool(0.5) { reach * random.random_range(-0.5..0.5) } else { 0.0 });
            let across = vertex.end.map_or(across, |(end, station)| stations[end] - station);
            (vertex.end.is_some() || random.random_bool(if vertex.floor.is_some() { 0.8 } else { kept }))
                .then(|| vertex.shifted(domain, across, || up))
        });
        let mut vertices: Vec<Vertex> = vertices.collect();
        let last = vertices.len() - 1;
        let span = vertices[0].point[0]..vertices[last].point[0];
        vertices[1..last].sort_by(|a, b| a.point[0].total_cmp(&b.point[0]));
        vertices.retain(|vertex| vertex.end.is_some() || span.contains(&vertex.point[0]));
        domain.ends(stations).and_then(|_| Polyline::mended(domain, &vertices)).map(Shape::Polyline)
    });
    let trials = shapes.take(NEIGHBOURS[2]).flatten().filter_map(|shape| {
        scorer.aim(Goal::Index, trial.rating.design_point());
        Trial::new(scorer, domain, shape, Precision::Ranking).filter(|found| found.is_settled)
    });
    trials
        .take(NEIGHBOURS[usize::from(trial.is_circle())])
        .min_by(|a, b| objective.cost(a).total_cmp(&objective.cost(b)))
}
