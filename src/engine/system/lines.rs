//! The probability that any surface of the pool fails, by line sampling.
//!
//! Normal space is shared out among the pool's leading planes, each point going to the one that is nearest to failing
//! there. Lines parallel to a leader's direction enter its share once and stay in it. Each line is followed to where
//! the first surface really fails, and the probability beyond that point is exact. So the estimate has none of FORM's
//! linearisation, holds for a negative index, and costs the same at an index of 8 as at 2.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::Pool;
use crate::engine::context::Context;
use crate::engine::random::{Purpose, stream};
use crate::engine::reliability::{Assessor, DesignPoint, crossing};
use crate::engine::variables::{cdf, dot, inverse_cdf};
use crate::model::Error;

/// Lines in one Latin hypercube.
const BUNDLE: usize = 32;
/// Bundles shared among the leaders in a round, beyond the one that each gets.
const BUNDLES: f64 = 7.0;

pub(super) struct Line {
    /// Its share of the round's estimate.
    pub(super) probability: f64,
    /// How far along it failure starts.
    pub(super) reach: f64,
    /// The state there, and the member that fails. `None` when it fails already where the leader's share starts.
    pub(super) limit: Option<(Vec<f64>, usize)>,
    /// Where the leader's share starts.
    pub(super) start: f64,
}

/// One independent estimate: the sum of the lines' probabilities.
pub(super) struct Round {
    pub(super) lines: Vec<Line>,
    pub(super) probability: f64,
    /// As if the lines were independent, which overstates it.
    pub(super) variance: f64,
}

pub(super) fn round(context: &Context, pool: &Pool, number: u64) -> Result<Round, Error> {
    let leaders = pool.leaders();
    let weight = |leader: &DesignPoint| cdf(-leader.beta).sqrt();
    let total: f64 = leaders.iter().map(weight).sum();
    let mut bundles = Vec::new();
    for (index, leader) in leaders.iter().enumerate() {
        let count = 1 + (BUNDLES * weight(leader) / total).round() as usize;
        bundles
            .extend((0..count).map(|bundle| (index, count * BUNDLE, (number << 24) | (index << 12 | bundle) as u64)));
    }
    let followed = context.assess_each(&bundles, |assessor, &(leader, count, task)| {
        let feet = hypercube(context, task);
        let lines = feet.into_iter().take_while(|_| !context.control.is_cancelled());
        lines.map(|foot| follow(assessor, pool, &leaders, leader, foot, count)).collect::<Vec<_>>()
    })?;
    let variance = followed.iter().map(|lines| {
        let mean = lines.iter().map(|line| line.probability).sum::<f64>() / BUNDLE as f64;
        lines.iter().map(|line| (line.probability - mean).powi(2)).sum::<f64>()
    });
    let variance = variance.sum();
    let lines: Vec<Line> = followed.into_iter().flatten().collect();
    Ok(Round { probability: lines.iter().map(|line| line.probability).sum(), variance, lines })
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

fn follow(
    assessor: &mut Assessor,
    pool: &Pool,
    leaders: &[DesignPoint],
    index: usize,
    mut foot: Vec<f64>,
    count: usize,
) -> Line {
    let leader = &leaders[index];
    let along = dot(&foot, &leader.alpha);
    foot.iter_mut().zip(&leader.alpha).for_each(|(at, alpha)| *at -= along * alpha);
    let rivals = leaders.iter().enumerate().filter(|(other, _)| *other != index);
    let entries = rivals.map(|(_, rival)| (leader.beta - rival.margin(&foot)) / (1.0 - rival.correlation(leader)));
    let start = entries.fold(leader.beta.min(0.0) - 8.0, f64::max);
    let end = leader.beta.max(0.0) + 6.0;
    if start >= end {
        return Line { probability: 0.0, reach: f64::INFINITY, limit: None, start };
    }

    let at =
        |reach: f64| foot.iter().zip(&leader.alpha).map(|(foot, alpha)| foot + reach * alpha).collect::<Vec<f64>>();
    let mut list = Vec::new();
    pool.shortlist(&at(leader.beta.max(start)), &mut list);
    let (mut reach, mut governing) = (f64::INFINITY, 0);
    let mut present = None;
    for &(margin, i) in &list {
        let member = &pool.members[i];
        let mut factor = |reach: f64| {
            let point = at(reach);
            if present.replace(reach) != Some(reach) {
                assessor.move_to(&point);
            }
            member.factor(assessor, member.design.margin(&point))
        };
        let steepness = member.design.steepness * member.design.correlation(leader).max(0.3);
        let guess = if reach.is_finite() {
            reach + (factor(reach).ln() / steepness).max(-1.0)
        } else {
            leader.beta.max(start) + margin
        };
        if guess < reach {
            let found = crossing(|reach| Some(factor(reach)), guess, steepness, [start, reach.min(end)], 0.01);
            if let Some(found) = found.filter(|&found| found < reach) {
                (reach, governing) = (found, i);
            }
        }
        if reach <= start {
            break;
        }
    }
    let limit = (reach > start && reach.is_finite()).then(|| (at(reach), governing));
    Line { probability: cdf(-reach) / count as f64, reach, limit, start }
}
