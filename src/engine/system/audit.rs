//! The audit: checks the pool against states on its own limit, and gives the probability that any surface fails.

use super::Pool;
use super::lines::{self, Line, Round};
use crate::engine::search::{Scorer, Searcher, Trial};
use crate::engine::variables::cdf;
use crate::model::Error;

/// States that get a search of their own in each round.
const STATES: usize = 12;
const MAX_AUDITS: u64 = 4;
/// The pool is complete when searching would raise the probability by less than this factor.
const COMPLETE: f64 = 1.04;
const TARGET_COV: f64 = 0.025;
const MAX_ROUNDS: u64 = 12;

pub(crate) struct Audit {
    pub(crate) probability: f64,
    /// The surfaces that it added to the pool.
    pub(crate) found: Vec<Trial>,
}

/// Grows the pool until searching the likeliest failing states finds little that it does not explain. What little
/// the last searches found scales the estimate.
pub(crate) fn audit(searcher: &Searcher, pool: &mut Pool) -> Result<Audit, Error> {
    let mut found = Vec::new();
    let mut number = 0;
    loop {
        let round = lines::round(searcher, pool, number)?;
        let (gain, better) = examine(searcher, pool, &round)?;
        number += 1;
        let is_done = gain < COMPLETE || number == MAX_AUDITS;
        let probability = if is_done { Some(settle(searcher, pool, round, number)?) } else { None };
        let mut scorer = Scorer::new(searcher);
        better.iter().for_each(|trial| pool.add(searcher, &mut scorer.assessor, trial, false, true));
        found.extend(better);
        if let Some(probability) = probability {
            return Ok(Audit { probability: (probability * gain).min(probability.midpoint(1.0)), found });
        }
    }
}

/// The factor by which searching would raise a round's estimate, and the surfaces that the searches found.
fn examine(searcher: &Searcher, pool: &mut Pool, round: &Round) -> Result<(f64, Vec<Trial>), Error> {
    // Systematic resampling: each chosen line stands for an equal part of the probability.
    let states = searcher.scaled(STATES);
    let mut sum = 0.5;
    let mut chosen: Vec<(&Line, f64)> = Vec::new();
    for line in &round.lines {
        sum += states as f64 * line.probability / round.probability;
        if sum >= 1.0 {
            chosen.push((line, sum.floor()));
            sum = sum.fract();
        }
    }
    let members = &pool.members;
    let searched = searcher.score_each(&chosen, |scorer, &(line, weight)| {
        let (point, member) = line.limit.as_ref()?;
        let (trial, design) = (members[*member].trial.as_ref()?, &members[*member].design);
        scorer.assessor.move_to(point);
        let before = scorer.assessor.factor(members[*member].slip.as_ref())?;
        let (after, shape) = searcher.least_at_state(scorer, trial, 0.0);
        let shortfall = (before / after).ln().clamp(0.0, 1.0);
        let earlier = (shortfall / design.steepness).min(1.0);
        let gain = weight * (cdf((earlier - line.reach).min(-line.start)) / cdf(-line.reach) - 1.0);
        gain.is_finite()
            .then(|| (gain, shortfall, (earlier > 0.004).then(|| searcher.rated(scorer, trial, shape)).flatten()))
    })?;
    let searched: Vec<_> = searched.into_iter().flatten().collect();
    pool.shortfall = searched.iter().map(|(_, shortfall, _)| *shortfall).fold(0.0, f64::max);
    let gain = 1.0 + searched.iter().map(|(gain, ..)| gain).sum::<f64>() / states as f64;
    Ok((gain, searched.into_iter().filter_map(|(.., trial)| trial).collect()))
}

/// Adds rounds until the estimate, or its complement if that is smaller, is steady.
fn settle(searcher: &Searcher, pool: &Pool, first: Round, number: u64) -> Result<f64, Error> {
    let (mut sum, mut variance, mut rounds) = (first.probability, first.variance, 1);
    while variance.sqrt() > TARGET_COV * sum.min((rounds as f64 - sum).max(0.2 * sum)) && rounds < MAX_ROUNDS {
        let round = lines::round(searcher, pool, number + rounds)?;
        (sum, variance, rounds) = (sum + round.probability, variance + round.variance, rounds + 1);
    }
    Ok((sum / rounds as f64).min(1.0))
}
