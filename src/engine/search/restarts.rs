//! Fresh starts, for where a descent can stop short.
//!
//! Spencer's method, and Morgenstern and Price's, have solutions only in patches when strong cohesive soil is in
//! tension. A descent cannot leave the patch that it is in, and the lowest surface lies on the edge of one.

use super::corners::cornered;
use super::modes::{is_same_mode, is_same_valley};
use super::passes::{self, CLOSE, least};
use super::refine::rated;
use super::searcher::Searcher;
use super::trial::{Objective, Shape, Task, Trial};
use super::{ends, reshape};
use crate::model::Error;

/// The share by which Janbu's F usually lies below a rigorous method's, for one mechanism.
const JANBU_SHORTFALL: f64 = 0.08;
const MAX_ROUNDS: u64 = 14;
/// It stops after so many rounds in a row that gain less than `GAIN`, and draws so many starts from each source in a
/// round: where the leaders are clear, where a refused surface may be worse, and where a limit holds one.
const ROUNDS: [(usize, usize); 3] = [(1, 2), (3, 3), (7, 4)];
const GAIN: f64 = 0.01;
/// The refused surfaces take turns, so many to a round.
const REFUSED: usize = 3;
/// A leader is reshaped if its index is within this of the first.
const RESHAPED: f64 = 0.15;
/// A start with an end slid is dropped if its index is this far behind.
const BEHIND: f64 = 1.5;

/// Starts afresh from the leaders and the refused surfaces, for as long as that gains.
pub(super) fn comb(searcher: &Searcher, found: Vec<Task>, refused: &[Task]) -> Result<Vec<Task>, Error> {
    let (mut found, mut idle, mut seen) = (passes::thin(searcher, found, f64::MAX), 0, Vec::new());
    for round in 0..MAX_ROUNDS {
        let first = least(&found, Objective::Modes);
        let leaders: Vec<&Task> = passes::leaders(searcher, &found).filter(|task| !task.1.is_circle()).collect();
        let worse = worse(searcher, refused, &found);
        let turns = worse.iter().copied().cycle().skip(searcher.scaled(REFUSED) * round as usize);
        let mut sources: Vec<&Task> = turns.take(searcher.scaled(REFUSED)).collect();
        let is_held = leaders
            .iter()
            .any(|(own, trial)| *own == Objective::Modes && trial.is_held() && trial.score() < first + CLOSE[0]);
        let (patience, count) = ROUNDS[if is_held { 2 } else { usize::from(!sources.is_empty()) }];
        // Each refused surface has a turn, unless there are very many.
        if idle >= patience.max(worse.len().div_ceil(searcher.scaled(REFUSED)).min(ROUNDS[2].0)) {
            break;
        }
        let is_source =
            |(rank, task): &(usize, &&Task)| is_held || *rank < searcher.scaled(1) && idle == 0 || task.1.is_held();
        sources.extend(leaders.iter().enumerate().filter(is_source).map(|(_, task)| task));
        sources.retain(|task| round == 0 || task.0 == Objective::Modes);
        let mut starts = drawn(searcher, &sources, round, searcher.scaled(count))?;
        let new: Vec<&Task> =
            leaders.into_iter().filter(|task| !seen.iter().any(|old| is_like(searcher, old, task))).collect();
        starts.extend(reshaped(searcher, &new, &found)?);
        starts.extend(with_ends_slid(searcher, &new, first + BEHIND)?);
        seen.extend(new.into_iter().cloned());
        found.extend(passes::finish(searcher, passes::rough(searcher, searcher.slope.method, &starts)?, &found)?);
        found = passes::thin(searcher, found, f64::MAX);
        idle = if least(&found, Objective::Modes) < first - GAIN { 0 } else { idle + 1 };
    }
    Ok(found)
}

/// The refused surfaces that may be worse than any found: the worst of each mode.
fn worse<'a>(searcher: &Searcher, refused: &'a [Task], found: &[Task]) -> Vec<&'a Task> {
    let mut worse: Vec<&Task> = Vec::new();
    for task in refused
        .iter()
        .filter(|(objective, trial)| objective.cost(trial) < least(found, *objective) + margin(*objective, CLOSE[0]))
    {
        if !worse.iter().any(|known| is_same_mode(searcher, &known.1, &task.1)) {
            worse.push(task);
        }
    }
    worse
}

/// Only the lowest F itself is wanted, and none close to it.
fn margin(objective: Objective, of_index: f64) -> f64 {
    if objective == Objective::Modes { of_index } else { 0.0 }
}

/// Whether a leader is an earlier one, hardly bettered.
fn is_like(searcher: &Searcher, (own, old): &Task, (objective, new): &Task) -> bool {
    own == objective && own.cost(old) < own.cost(new) + 2.0 * GAIN && is_same_valley(searcher, old, new)
}

fn drawn(searcher: &Searcher, sources: &[&Task], round: u64, count: usize) -> Result<Vec<Task>, Error> {
    let draws = sources.iter().flat_map(|&task| std::iter::repeat_n(task, count)).zip(round << 32..);
    let drawn = searcher.score_each(searcher.slope.method, &draws.collect::<Vec<_>>(), |scorer, &(task, draw)| {
        Some((task.0, reshape::at_random(searcher, scorer, task, draw)?))
    })?;
    Ok(drawn.into_iter().flatten().collect())
}

fn reshaped(searcher: &Searcher, leaders: &[&Task], found: &[Task]) -> Result<Vec<Task>, Error> {
    let close = leaders.iter().filter(|(own, trial)| own.cost(trial) <= least(found, *own) + margin(*own, RESHAPED));
    let reshaped = searcher.score_each(searcher.slope.method, &close.collect::<Vec<_>>(), |scorer, (own, trial)| {
        let Shape::Polyline(line) = &trial.shape else { return Vec::new() };
        let lines = cornered(&searcher.domains[trial.domain], line).into_iter();
        lines.filter_map(|line| Some((*own, rated(searcher, scorer, trial, Shape::Polyline(line))?))).collect()
    })?;
    Ok(reshaped.concat())
}

/// The best few starts that the first modes lead to, if their scores are under a limit.
fn with_ends_slid(searcher: &Searcher, leaders: &[&Task], limit: f64) -> Result<Vec<Task>, Error> {
    let modes: Vec<_> = leaders.iter().filter(|task| task.0 == Objective::Modes).take(searcher.scaled(2)).collect();
    let mut slid = searcher
        .score_each(searcher.slope.method, &modes, |scorer, task| ends::slid(searcher, scorer, &task.1))?
        .concat();
    slid.retain(|trial| trial.score() < limit);
    slid.sort_by(|a, b| a.score().total_cmp(&b.score()));
    Ok(slid.into_iter().take(searcher.scaled(4)).map(|trial| (Objective::Modes, trial)).collect())
}

/// Whether a refused surface is still a concern. Janbu's method errs low, so it is one only if nothing like it has
/// been solved.
pub(super) fn is_unanswered(searcher: &Searcher, (_, refused): &Task, found: &[Task]) -> bool {
    let per_factor = |known: &Trial| known.rating.design_point().map_or(known.factor, |design| 1.0 / design.steepness);
    let answers = |known: &Trial| {
        known.is_settled
            && known.score() < refused.score() + JANBU_SHORTFALL * per_factor(known)
            && is_same_mode(searcher, known, refused)
    };
    !found.iter().any(|(_, known)| answers(known))
}
