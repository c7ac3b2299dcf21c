//! Adds to the pool the critical surfaces of weak samples.

use super::mixture::Mixture;
use super::pool::{Member, Pool, critical};
use super::soils::Soils;
use crate::engine::random::{Purpose, stream};
use crate::engine::search::{Scorer, Searcher};
use crate::engine::variables::Fields;
use crate::model::Error;

/// The fewest and the most.
const ROUNDS: [u64; 2] = [3, 8];
/// Rounds go on while the least index falls by this much, or a quarter of the samples' F by this share.
const GAINS: [f64; 2] = [0.05, 0.025];

/// What searching some samples showed of the pool.
#[derive(Default)]
pub(super) struct Shortfalls {
    /// The logarithm of the pool's F over the sample's own, from the least.
    pub(super) each: Vec<f64>,
    /// A rough estimate of the probability.
    pub(super) probability: f64,
}

/// One sample that was searched.
struct Searched {
    /// Its weight if it fails, or else 0.
    failure: f64,
    shortfall: f64,
    found: Option<Member>,
}

/// Gives the shortfalls of the last two rounds.
pub(super) fn grow(searcher: &Searcher, fields: &Fields, pool: &mut Pool) -> Result<Shortfalls, Error> {
    let mut rounds: Vec<(f64, Vec<f64>)> = Vec::new();
    for number in 1..=ROUNDS[1] {
        let (searched, before) = (round(searcher, fields, pool, number)?, pool.least_beta());
        let mut each: Vec<f64> = searched.iter().map(|sample| sample.shortfall).collect();
        each.sort_by(f64::total_cmp);
        let probability = searched.iter().map(|sample| sample.failure).sum::<f64>() / each.len() as f64;
        pool.members.extend(searched.into_iter().filter_map(|sample| sample.found));
        let has_gained = before - pool.least_beta() > GAINS[0] || each[3 * each.len() / 4] > GAINS[1];
        rounds.push((probability, each));
        if number >= ROUNDS[0] && !has_gained {
            break;
        }
    }
    let last = &rounds[rounds.len() - 2..];
    let mut each: Vec<f64> = last.iter().flat_map(|(_, each)| each).copied().collect();
    each.sort_by(f64::total_cmp);
    Ok(Shortfalls { each, probability: last[0].0.midpoint(last[1].0) })
}

/// Searches samples from about the pool's design points.
fn round(searcher: &Searcher, fields: &Fields, pool: &Pool, number: u64) -> Result<Vec<Searched>, Error> {
    let mixture = Mixture::new(pool, &mut Soils::new(searcher.variables, fields));
    let random = |task: u64| stream(searcher.analysis.seed, Purpose::WeakSamples, number << 32 | task);
    let mut first = random(0);
    let draws: Vec<_> = (0..searcher.scaled(1)).flat_map(|_| mixture.batch(&mut first)).zip(1u64..).collect();
    let workspace = || (searcher.scorer(), Soils::new(searcher.variables, fields), Vec::new());
    searcher.control.map(&draws, workspace, |(scorer, soils, list): &mut (Scorer, _, _), (draw, task)| {
        soils.draw(&mut random(*task));
        mixture.place(draw, soils);
        soils.realise(&mut scorer.assessor);
        let (weight, least) = (mixture.weight(&soils.scores), pool.least(&mut scorer.assessor, list));
        let start = least.start.and_then(|member| pool.members[member].trial.as_ref());
        let (own, trial) = start.map_or((least.factor, None), |start| critical(scorer, start));
        let shortfall = if own < least.factor { (least.factor / own).ln().min(1.0) } else { 0.0 };
        let guide = &pool.members[mixture.member(draw)].limit.guide;
        let found = trial
            .filter(|_| shortfall > 0.002)
            .and_then(|trial| Member::of_trial(&mut scorer.assessor, soils, trial, Some(guide)));
        Searched { failure: if own.min(least.factor) < 1.0 { weight } else { 0.0 }, shortfall, found }
    })
}

impl Shortfalls {
    /// The share of them that would take a sample with this F, which is at least 1, below 1.
    pub(super) fn chance(&self, factor: f64) -> f64 {
        let short = self.each.partition_point(|&shortfall| shortfall <= factor.ln());
        (self.each.len() - short) as f64 / self.each.len().max(1) as f64
    }

    pub(super) fn greatest(&self) -> f64 {
        self.each.last().copied().unwrap_or(0.0)
    }
}
