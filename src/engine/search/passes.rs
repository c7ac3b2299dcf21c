//! Takes many starts down together, spending most on those that lead.

use super::modes::{is_same_mode, is_same_valley};
use super::refine::{Pass, refine};
use super::scorer::Hold;
use super::searcher::Searcher;
use super::trial::{Objective, Task};
use crate::model::{Error, Method};

/// A surface whose index is within this of the leader's may yet overtake it: if it is clear, and if a limit holds it.
pub(super) const CLOSE: [f64; 2] = [0.4, 1.0];
/// After a rough pass, an index this far behind a known one of the same mode will not overtake it.
const OUT_OF_REACH: f64 = 0.2;
/// A surface that shares this much of a known one's soil, and that no limit holds, has come back to it.
const RETURNED: f64 = 0.93;
/// A polyline that gains this much in its last pass has further to go, and starts again.
const UNFINISHED: f64 = 0.004;
/// A surface whose F is within this ratio of the lowest may yet overtake it: after a rough pass, and after a fine one.
const CLOSE_FACTORS: [f64; 2] = [1.06, 1.02];

/// One pass over every task, dropping what has then joined a better one or fallen far behind.
pub(super) fn rough(searcher: &Searcher, method: Method, starts: &[Task]) -> Result<Vec<Task>, Error> {
    let found = run(searcher, method, starts, Pass::Rough, &[])?;
    Ok(thin(searcher, found, CLOSE_FACTORS[0]))
}

/// Takes the tasks that may be listed to their minima, and the leaders all the way, unless those are `known`.
pub(super) fn finish(searcher: &Searcher, mut rough: Vec<Task>, known: &[Task]) -> Result<Vec<Task>, Error> {
    let is_new = |task: &Task| !known.iter().any(|known| has_returned(searcher, task, known));
    rough.retain(is_new);
    let mut room = 0..searcher.scaled(searcher.analysis.search.max_modes.max(10) + 6);
    let (promoted, unlisted): (Vec<Task>, Vec<Task>) =
        rough.into_iter().partition(|(objective, _)| *objective == Objective::LowestFactor || room.next().is_some());
    let method = searcher.slope.method;
    let fine = run(searcher, method, &promoted, Pass::Fine, known)?;
    let fine = thin(searcher, fine.into_iter().filter(is_new).chain(unlisted).collect(), CLOSE_FACTORS[1]);
    let mut going: Vec<Task> =
        leaders(searcher, &fine).filter(|task| is_close(task, least(known, task.0))).cloned().collect();
    let mut found = fine;
    for pass in [Pass::Last, Pass::Rough, Pass::Fine].into_iter().cycle().take(7) {
        let next = run(searcher, method, &going, pass, known)?;
        found.extend(next.iter().cloned());
        let has_gained = |((_, before), (objective, after)): &(&Task, Task)| {
            !after.is_circle() && after.hold != Hold::Gap && objective.cost(before) - objective.cost(after) > UNFINISHED
        };
        going =
            going.iter().zip(next).filter(|pair| pass != Pass::Last || has_gained(pair)).map(|pair| pair.1).collect();
    }
    Ok(thin(searcher, found, CLOSE_FACTORS[1]))
}

/// Whether a descent is on its way to a known minimum, or too far behind that of its mode to overtake it.
fn has_returned(searcher: &Searcher, (objective, trial): &Task, (own, known): &Task) -> bool {
    match objective.cost(trial) - own.cost(known) {
        behind if behind <= 0.0 || own != objective || !known.is_settled => false,
        behind if behind > OUT_OF_REACH => is_same_mode(searcher, known, trial),
        _ => {
            let shared = || known.trace.overlap(&trial.trace, searcher.domains[trial.domain].profile)[1];
            !trial.is_held() && is_same_valley(searcher, known, trial) && shared() > RETURNED
        }
    }
}

fn is_close((objective, trial): &Task, first: f64) -> bool {
    objective.cost(trial) < first + CLOSE[usize::from(trial.is_held())]
}

/// For each objective, the best few tasks that are close to the best. They must be sorted.
pub(super) fn leaders<'a>(searcher: &Searcher, tasks: &'a [Task]) -> impl Iterator<Item = &'a Task> {
    let count = searcher.scaled(4);
    [Objective::Modes, Objective::LowestFactor].into_iter().flat_map(move |objective| {
        // A task with the other objective may cost less, but cannot lead this one.
        let first = tasks
            .iter()
            .find(|task| task.0 == objective && task.1.is_settled)
            .map_or(f64::MAX, |first| objective.cost(&first.1));
        tasks.iter().filter(move |task| task.0 == objective && is_close(task, first)).take(count)
    })
}

/// Of the tasks whose rating is more than an estimate.
pub(super) fn least(tasks: &[Task], objective: Objective) -> f64 {
    tasks.iter().filter(|task| task.1.is_settled).map(|task| objective.cost(&task.1)).fold(f64::INFINITY, f64::min)
}

fn run(searcher: &Searcher, method: Method, tasks: &[Task], pass: Pass, known: &[Task]) -> Result<Vec<Task>, Error> {
    let first = least(tasks, Objective::Modes).min(least(known, Objective::Modes));
    searcher.score_each(method, tasks, |scorer, task| (task.0, refine(searcher, scorer, task, pass, first)))
}

/// Sorts by cost and keeps the best of each valley. For the lowest F, it keeps only those within `ratio` of it.
pub(super) fn thin(searcher: &Searcher, mut tasks: Vec<Task>, ratio: f64) -> Vec<Task> {
    tasks.sort_by(|a, b| a.0.cost(&a.1).total_cmp(&b.0.cost(&b.1)));
    let least = tasks.iter().map(|(_, trial)| trial.factor).fold(f64::INFINITY, f64::min);
    let mut kept: Vec<Task> = Vec::new();
    for (objective, trial) in tasks {
        let is_behind = objective == Objective::LowestFactor && trial.factor > ratio * least;
        let has_joined = |(own, better): &Task| {
            *own == objective && better.is_settled >= trial.is_settled && is_same_valley(searcher, better, &trial)
        };
        if !is_behind && !kept.iter().any(has_joined) {
            kept.push((objective, trial));
        }
    }
    kept
}
