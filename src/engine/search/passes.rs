//! Takes many starts down together, spending most on those that lead.

use super::modes::{is_same_mode, is_same_valley, unlike};
use super::refine::{Pass, refine};
use super::scorer::Hold;
use super::searcher::Searcher;
use super::trial::{Objective, Trial};
use crate::model::{Error, Method};

/// A surface whose index is within this of the leader's may yet overtake it: if it is clear, and if a limit holds it.
/// After a rough pass it must be within half as much of a known one of its own mode.
pub(super) const CLOSE: [f64; 2] = [0.4, 1.0];
/// Two surfaces that share this much of their soil may be in one valley.
pub(super) const JOINED: f64 = 0.85;
/// A surface that shares this much of a known one's soil, and that no limit holds, has come back to it.
const RETURNED: f64 = 0.93;
/// A polyline that gains this much in its last pass has further to go, and starts again. It stops if that gains under half.
const UNFINISHED: f64 = 0.004;
/// A surface whose F is within this ratio of the lowest may yet overtake it: after a rough pass, and after a fine one.
const CLOSE_FACTORS: [f64; 2] = [1.06, 1.02];

/// One pass over every start, dropping what has then joined a better one or fallen far behind.
pub(super) fn rough(searcher: &Searcher, method: Method, starts: &[Trial]) -> Result<Vec<Trial>, Error> {
    Ok(thin(searcher, run(searcher, method, starts, Pass::Rough, &[])?, CLOSE_FACTORS[0]))
}

/// Takes the trials that may be listed to their minima, and the leaders all the way, unless those are `known`.
pub(super) fn finish(searcher: &Searcher, rough: Vec<Trial>, known: &[Trial]) -> Result<Vec<Trial>, Error> {
    let is_new = |trial: &Trial| !known.iter().any(|known| has_returned(searcher, trial, known));
    let method = searcher.slope.method;
    let mut room = 0..searcher.scaled(searcher.analysis.search.max_modes.max(10) + 6);
    let (promoted, unlisted): (Vec<Trial>, Vec<Trial>) =
        rough.into_iter().filter(is_new).partition(|trial| !trial.is_for_modes() || room.next().is_some());
    let fine = run(searcher, method, &promoted, Pass::Fine, known)?;
    let mut found = thin(searcher, fine.into_iter().filter(is_new).chain(unlisted).collect(), CLOSE_FACTORS[1]);
    let mut going: Vec<Trial> =
        leaders(searcher, &found).filter(|trial| is_close(trial, least(known, trial.objective))).cloned().collect();
    for pass in [Pass::Last, Pass::Rough, Pass::Fine].into_iter().cycle().take(7) {
        let next = run(searcher, method, &going, pass, known)?;
        found.extend(next.iter().cloned());
        let goes_on = |(before, after): &(&Trial, Trial)| match (pass, before.cost() - after.cost()) {
            (Pass::Last, gain) => !after.is_circle() && after.hold != Hold::Gap && gain > UNFINISHED,
            (Pass::Rough, gain) => after.is_held() || gain > UNFINISHED / 2.0,
            _ => true,
        };
        going = going.iter().zip(next).filter(goes_on).map(|pair| pair.1).collect();
    }
    Ok(thin(searcher, found, CLOSE_FACTORS[1]))
}

/// Whether a descent is on its way to a known minimum, or too far behind that of its mode to overtake it.
fn has_returned(searcher: &Searcher, trial: &Trial, known: &Trial) -> bool {
    let reach = CLOSE[usize::from(trial.is_held() || known.is_held())] / 2.0;
    match trial.cost() - known.cost() {
        behind if behind <= 0.0 || known.objective != trial.objective || !known.is_settled => false,
        behind if behind > reach => is_same_mode(searcher, known, trial),
        _ => !trial.is_held() && is_same_valley(searcher, known, trial, RETURNED),
    }
}

fn is_close(trial: &Trial, first: f64) -> bool {
    trial.cost() < first + CLOSE[usize::from(trial.is_held())]
}

/// For each objective, the best few trials that are close to the best. They must be sorted.
pub(super) fn leaders<'a>(searcher: &Searcher, trials: &'a [Trial]) -> impl Iterator<Item = &'a Trial> {
    let count = searcher.scaled(4);
    [Objective::Modes, Objective::LowestFactor].into_iter().flat_map(move |objective| {
        // A trial with the other objective may cost less, but cannot lead this one.
        let own = trials.iter().filter(move |trial| trial.objective == objective);
        let first = own.clone().find(|trial| trial.is_settled).map_or(f64::MAX, Trial::cost);
        own.filter(move |trial| is_close(trial, first)).take(count)
    })
}

/// Of the trials whose rating is more than an estimate.
pub(super) fn least(trials: &[Trial], objective: Objective) -> f64 {
    trials.iter().filter(|trial| trial.is_settled).map(|trial| objective.cost(trial)).fold(f64::INFINITY, f64::min)
}

fn run(searcher: &Searcher, by: Method, trials: &[Trial], pass: Pass, known: &[Trial]) -> Result<Vec<Trial>, Error> {
    let first = least(trials, Objective::Modes).min(least(known, Objective::Modes));
    searcher.gather(by, trials, |scorer, trial| [refine(scorer, trial, pass, first)])
}

/// Sorts by cost and keeps the best of each valley. For the lowest F, it keeps only those within `ratio` of it.
pub(super) fn thin(searcher: &Searcher, mut trials: Vec<Trial>, ratio: f64) -> Vec<Trial> {
    trials.sort_by(|a, b| a.cost().total_cmp(&b.cost()));
    let least = trials.iter().map(|trial| trial.factor).fold(f64::INFINITY, f64::min);
    let close = trials.into_iter().filter(|trial| trial.is_for_modes() || trial.factor <= ratio * least);
    unlike(close, usize::MAX, |better, trial| {
        better.is_settled >= trial.is_settled && is_same_valley(searcher, better, trial, JOINED)
    })
}
