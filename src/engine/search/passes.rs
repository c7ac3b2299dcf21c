//! Takes many starts down together, spending most on those that lead.

use super::modes::is_same_valley;
use super::refine::{Pass, refine};
use super::scorer::Hold;
use super::searcher::Searcher;
use super::trial::{Objective, Task};
use crate::model::{Error, Method};

/// A surface whose index is within this of the leader's may yet overtake it: if it is clear, and if a limit holds it.
pub(super) const CLOSE: [f64; 2] = [0.4, 1.0];
/// A polyline that gains this much in its last pass has further to go, and starts again.
const UNFINISHED: f64 = 0.008;
/// A surface whose F is within this ratio of the lowest may yet overtake it: after a rough pass, and after a fine one.
const CLOSE_FACTORS: [f64; 2] = [1.06, 1.02];

/// One pass over every task, dropping what has then joined a better one or fallen far behind.
pub(super) fn rough(searcher: &Searcher, method: Method, starts: Vec<Task>) -> Result<Vec<Task>, Error> {
    let found = run(searcher, method, starts.into_iter().map(|task| (task, Pass::Rough)))?;
    Ok(thin(searcher, found, CLOSE_FACTORS[0]))
}

/// Takes the tasks that may be listed to their minima, and the leaders all the way.
pub(super) fn finish(searcher: &Searcher, rough: Vec<Task>) -> Result<Vec<Task>, Error> {
    let mut room = 0..searcher.scaled(searcher.analysis.search.max_modes.max(10) + 6);
    let (promoted, unlisted): (Vec<Task>, Vec<Task>) =
        rough.into_iter().partition(|(objective, _)| *objective == Objective::LowestFactor || room.next().is_some());
    let method = searcher.slope.method;
    let fine = run(searcher, method, promoted.into_iter().map(|task| (task, Pass::Fine)))?;
    let fine = thin(searcher, [fine, unlisted].concat(), CLOSE_FACTORS[1]);
    let (mut found, mut going): (Vec<Task>, Vec<Task>) = (fine.clone(), leaders(searcher, &fine).cloned().collect());
    for pass in [Pass::Last, Pass::Rough, Pass::Fine].into_iter().cycle().take(7) {
        let next = run(searcher, method, going.iter().map(|task| (task.clone(), pass)))?;
        found.extend(next.iter().cloned());
        let has_gained = |((_, before), (objective, after)): &(&Task, Task)| {
            !after.is_circle() && after.hold != Hold::Gap && objective.cost(before) - objective.cost(after) > UNFINISHED
        };
        going =
            going.iter().zip(next).filter(|pair| pass != Pass::Last || has_gained(pair)).map(|pair| pair.1).collect();
    }
    Ok(thin(searcher, found, CLOSE_FACTORS[1]))
}

/// For each objective, the best few tasks that are close to the best. They must be sorted.
pub(super) fn leaders<'a>(searcher: &Searcher, tasks: &'a [Task]) -> impl Iterator<Item = &'a Task> {
    let count = searcher.scaled(4);
    [Objective::Modes, Objective::LowestFactor].into_iter().flat_map(move |objective| {
        let own = tasks.iter().filter(move |task| task.0 == objective);
        let first = own.clone().find(|task| task.1.is_settled).map_or(f64::MAX, |first| objective.cost(&first.1));
        own.filter(move |(_, own)| objective.cost(own) < first + CLOSE[usize::from(own.is_held())]).take(count)
    })
}

pub(super) fn run(
    searcher: &Searcher,
    method: Method,
    tasks: impl IntoIterator<Item = (Task, Pass)>,
) -> Result<Vec<Task>, Error> {
    let tasks: Vec<_> = tasks.into_iter().collect();
    searcher.score_each(method, &tasks, |scorer, (task, pass)| (task.0, refine(searcher, scorer, task, *pass)))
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
