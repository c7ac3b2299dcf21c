//! The probability that any surface of the pool fails, by line sampling.
//!
//! Normal space is shared out among the pool's leading planes, each point going to the one that is nearest to failing
//! there. Lines parallel to a leader's direction enter its share once and stay in it. Each line is followed to where
//! the first surface really fails, and the probability beyond that point is exact. So the estimate has none of FORM's
//! linearisation, holds for a negative index, and costs the same at an index of 8 as at 2.

use std::sync::Arc;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::Pool;
use super::ray::{Line, Ray, recovers};
use crate::engine::context::Context;
use crate::engine::equilibrium::Slip;
use crate::engine::random::{Purpose, stream};
use crate::engine::reliability::DesignPoint;
use crate::engine::variables::{cdf, inverse_cdf};
use crate::model::Error;

/// Lines in one Latin hypercube.
const BUNDLE: usize = 32;
/// Sampling stops at this cov of the estimate, or of its complement if that is smaller.
const TARGET_COV: f64 = 0.025;

/// How much sampling an estimate gets.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    /// Bundles shared among the leaders in a round, beyond the one that each gets.
    bundles: f64,
    rounds: u64,
}

pub(super) const SYSTEM: Budget = Budget { bundles: 5.0, rounds: 16 };
/// For one of the several points of a curve that is integrated.
pub(super) const POINT: Budget = Budget { bundles: 5.0, rounds: 4 };
/// For one of a search's modes, which is shown but not added up.
const MODE: Budget = Budget { bundles: 0.0, rounds: 4 };

#[derive(Clone, Copy)]
pub(crate) struct Estimate {
    pub(crate) probability: f64,
    pub(crate) cov: f64,
}

impl Estimate {
    /// Whether twice its cov is over a fifth, and would move its index by over 0.06.
    pub(crate) fn is_unsettled(&self) -> bool {
        self.cov > (-0.03 * inverse_cdf(self.probability)).clamp(0.1, 0.5)
    }
}

/// One independent estimate: the sum of the lines' probabilities.
pub(super) struct Round {
    pub(super) leaders: Vec<DesignPoint>,
    pub(super) lines: Vec<Line>,
    pub(super) probability: f64,
    /// As if the lines were independent, which overstates it.
    pub(super) variance: f64,
}

/// The probability that one slip fails. A given surface is sampled as fully as a system is.
pub(crate) fn of_one_slip(
    context: &Context,
    slip: &Arc<dyn Slip>,
    design: &DesignPoint,
    is_given: bool,
) -> Result<f64, Error> {
    let (mut pool, budget) = (Pool::default(), if is_given { SYSTEM } else { MODE });
    pool.add_fixed(&mut context.assessor(), Arc::clone(slip), Some(design));
    Ok(settle(context, &pool, budget, round(context, &pool, budget, 0)?, 1)?.probability)
}

/// Adds rounds to a first, from the given `number` on, until the estimate is steady.
pub(super) fn settle(
    context: &Context,
    pool: &Pool,
    budget: Budget,
    first: Round,
    number: u64,
) -> Result<Estimate, Error> {
    let (mut sum, mut variance, mut rounds) = (first.probability, first.variance, 1);
    while variance.sqrt() > TARGET_COV * sum.min((rounds as f64 - sum).max(0.2 * sum)) && rounds < budget.rounds {
        let round = round(context, pool, budget, number + rounds)?;
        (sum, variance, rounds) = (sum + round.probability, variance + round.variance, rounds + 1);
    }
    Ok(Estimate { probability: (sum / rounds as f64).min(1.0), cov: variance.sqrt() / sum.max(f64::MIN_POSITIVE) })
}

pub(super) fn round(context: &Context, pool: &Pool, budget: Budget, number: u64) -> Result<Round, Error> {
    let leaders = pool.leaders();
    let weight = |leader: &DesignPoint| cdf(-leader.beta).sqrt();
    let total: f64 = leaders.iter().map(weight).sum();
    let mut assessor = context.assessor();
    let recovers: Vec<bool> = leaders.iter().map(|leader| recovers(&mut assessor, pool, leader)).collect();
    let mut bundles = Vec::new();
    for (index, leader) in leaders.iter().enumerate() {
        let count = 1 + (budget.bundles * weight(leader) / total).round() as usize;
        bundles
            .extend((0..count).map(|bundle| (index, count * BUNDLE, (number << 24) | (index << 12 | bundle) as u64)));
    }
    let followed = context.assess_each(&bundles, |assessor, &(leader, count, task)| {
        let feet = hypercube(context, task);
        let lines = feet.into_iter().take_while(|_| !context.control.is_cancelled());
        let follow = |foot| {
            let ray = Ray::new(&leaders, leader, foot);
            let line = if recovers[leader] { ray.scan(assessor, pool) } else { ray.follow(assessor, pool) };
            Line { probability: line.probability / count as f64, ..line }
        };
        lines.map(follow).collect::<Vec<_>>()
    })?;
    let variance = followed.iter().map(|lines| {
        let mean = lines.iter().map(|line| line.probability).sum::<f64>() / BUNDLE as f64;
        lines.iter().map(|line| (line.probability - mean).powi(2)).sum::<f64>()
    });
    let variance = variance.sum();
    let lines: Vec<Line> = followed.into_iter().flatten().collect();
    Ok(Round { probability: lines.iter().map(|line| line.probability).sum(), variance, lines, leaders })
}

/// Standard normal points with one in each of equally likely slabs along every axis.
///
/// An axis draws from a stream of its own name, so a variable that touches nothing changes nothing.
fn hypercube(context: &Context, task: u64) -> Vec<Vec<f64>> {
    let mut points = vec![Vec::new(); BUNDLE];
    for name in &context.variables.transform.names {
        let key = name
            .bytes()
            .fold(context.analysis.seed, |key, byte| (key ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3));
        let mut random = stream(key, Purpose::Lines, task);
        let mut slabs: [usize; BUNDLE] = std::array::from_fn(|i| i);
        slabs.shuffle(&mut random);
        for (point, slab) in points.iter_mut().zip(slabs) {
            point.push(inverse_cdf((slab as f64 + random.random_range(1e-9..1.0 - 1e-9)) / BUNDLE as f64));
        }
    }
    points
}
