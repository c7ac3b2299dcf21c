//! The audit: checks the pool against states on its own limit, and gives the probability that any surface fails.

use super::lines::{self, Estimate, POINT, Round, SYSTEM};
use super::ray::Line;
use super::{Pool, Role};
use crate::engine::reliability::Precision;
use crate::engine::search::{Pass, Searcher, Trial, least_at_state};
use crate::engine::variables::cdf;
use crate::model::Error;

const MAX_AUDITS: u64 = 4;
/// The pool is complete when searching would raise the probability by less than this factor.
const COMPLETE: f64 = 1.04;

/// What an estimate is wanted for.
#[derive(Clone, Copy)]
pub(crate) enum Use {
    Alone,
    /// One of several on a fragility curve, whose pool comes from its audited neighbours. Their scatter averages out.
    OnCurve,
}

pub(crate) struct Audit {
    pub(crate) estimate: Estimate,
    /// The surfaces that it added to the pool.
    pub(crate) found: Vec<Trial>,
}

/// Grows the pool until searching the likeliest failing states finds little that it does not explain. What little
/// the last searches found scales the estimate.
pub(crate) fn audit(searcher: &Searcher, pool: &mut Pool, wanted: Use) -> Result<Audit, Error> {
    // So many states get a search of their own in each round.
    let (states, budget) = match wanted {
        Use::Alone => (12, SYSTEM),
        Use::OnCurve => (6, POINT),
    };
    let mut found = Vec::new();
    let mut number = 0;
    loop {
        let round = lines::round(searcher, pool, budget, number)?;
        let (gain, better) = examine(searcher, pool, &round, searcher.scaled(states))?;
        number += 1;
        let is_done = gain.factor < COMPLETE || number == MAX_AUDITS;
        let estimate = is_done.then(|| lines::settle(searcher, pool, budget, round, number)).transpose()?;
        pool.add(searcher, better.iter(), Role::Other)?;
        found.extend(better);
        if let Some(Estimate { probability, cov }) = estimate {
            let probability = (probability * gain.factor).min(probability.midpoint(1.0));
            return Ok(Audit { estimate: Estimate { probability, cov: cov.hypot(gain.sd / gain.factor) }, found });
        }
    }
}

/// The factor by which searching would raise a round's estimate.
struct Gain {
    factor: f64,
    sd: f64,
}

/// Searches the likeliest failing states of a round. Gives the surfaces found too.
fn examine(searcher: &Searcher, pool: &mut Pool, round: &Round, states: usize) -> Result<(Gain, Vec<Trial>), Error> {
    // Systematic resampling: each chosen line stands for an equal part of the probability.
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
    let searched = searcher.gather(searcher.slope.method, &chosen, |scorer, &(line, weight)| {
        let (point, member) = line.limit.as_ref()?;
        let (trial, design) = (members[*member].trial.as_ref()?, &members[*member].design);
        scorer.assessor.move_to(point);
        let before = scorer.assessor.factor(members[*member].slip.as_ref())?;
        let (after, shape) = least_at_state(scorer, trial, &trial.shape, Pass::Near, 0.0);
        let shortfall = (before / after).ln().clamp(0.0, 1.0);
        let earlier = (shortfall / design.steepness).min(1.0);
        let gain = weight * (cdf((earlier - line.reach).min(-line.start)) / cdf(-line.reach) - 1.0);
        gain.is_finite().then(|| {
            (gain, shortfall, (earlier > 0.004).then(|| trial.moved(scorer, shape, Precision::Final)).flatten())
        })
    })?;
    pool.shortfall = searched.iter().map(|(_, shortfall, _)| *shortfall).fold(0.0, f64::max);
    let gains = || searched.iter().map(|(gain, ..)| gain / states as f64);
    let (mean, squares): (f64, f64) = (gains().sum(), gains().map(|gain| gain * gain).sum());
    let gain = Gain { factor: 1.0 + mean, sd: (squares - mean * mean / states as f64).max(0.0).sqrt() };
    Ok((gain, searched.into_iter().filter_map(|(.., trial)| trial).collect()))
}
