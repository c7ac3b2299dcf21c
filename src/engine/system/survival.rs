//! Of the states in which a slope fails under one load, the share in which it stood under an earlier one.
//!
//! Each line of a round of line sampling is followed to a second limit: where the same soils would have failed in the
//! past. Only the stretch between the two limits both fails now and stood then.

use rand_distr::{Distribution, StandardNormal};

use super::Pool;
use super::lines::{self, SYSTEM};
use super::ray::Line;
use crate::engine::context::Context;
use crate::engine::random::{Purpose, stream};
use crate::engine::reliability::{Assessor, crossing};
use crate::engine::section::Slope;
use crate::engine::variables::{Variables, cdf};
use crate::model::Error;

/// The earlier limit is looked for so far before the present one, and so far beyond it, in standard deviations.
const SOUGHT: [f64; 2] = [2.0, 5.0];
/// The audit's rounds have lower numbers.
const FIRST_ROUND: u64 = 100;

/// The slope as it was when it stood, with the surfaces that might have failed.
pub(crate) struct Past<'a> {
    pub(crate) slope: &'a Slope,
    pub(crate) variables: &'a Variables,
    pub(crate) pool: &'a Pool,
}

#[derive(Default)]
pub(crate) struct Survivors {
    lines: Vec<Stretch>,
}

struct Stretch {
    /// Turns the normal tail beyond a point of the line into its share of the estimate.
    weight: f64,
    start: f64,
    /// Where failure starts now.
    fails: f64,
    /// The normal tail beyond where it started in the past.
    failed_before: f64,
}

impl Survivors {
    /// Calls with another `number` draw other lines.
    pub(crate) fn sample(context: &Context, pool: &Pool, past: &Past, number: u64) -> Result<Self, Error> {
        let round = lines::round(context, pool, SYSTEM, FIRST_ROUND + number)?;
        let names = &context.variables.transform.names;
        let same = |(name, place): (&String, &crate::model::Place)| {
            names.iter().position(|own| own == name).filter(|_| place.is_lasting())
        };
        let shared: Vec<Option<usize>> =
            past.variables.transform.names.iter().zip(past.variables.places()).map(same).collect();
        let failing: Vec<(&Line, u64)> =
            round.lines.iter().zip(0..).filter(|(line, _)| line.probability > 0.0 && cdf(-line.reach) > 0.0).collect();
        let workspace = || (Assessor::new(past.slope, past.variables), Vec::new());
        let lines = context.control.map(&failing, workspace, |(assessor, list), &(line, task)| {
            let leader = &round.leaders[line.leader];
            let mut random = stream(context.analysis.seed, Purpose::Survival, number << 32 | task);
            let mut point: Vec<f64> = shared.iter().map(|_| StandardNormal.sample(&mut random)).collect();
            let factor = |reach: f64| {
                for (at, own) in point.iter_mut().zip(&shared) {
                    *at = own.map_or(*at, |i| line.foot[i] + reach * leader.alpha[i]);
                }
                Some(past.pool.least(assessor, &point, list).0)
            };
            let range = [(line.reach - SOUGHT[0]).max(line.start), line.reach.max(0.0) + SOUGHT[1]];
            // With no answer the slope is taken to have stood, which earns no credit.
            let before = crossing(factor, line.reach, leader.steepness, range, 0.005).unwrap_or(f64::INFINITY);
            Stretch {
                weight: line.probability / cdf(-line.reach),
                start: line.start,
                fails: line.reach,
                failed_before: if before <= range[0] { 1.0 } else { cdf(-before) },
            }
        })?;
        context.slope.water.converged()?;
        past.slope.water.converged()?;
        Ok(Self { lines })
    }

    /// The share under a nearby load, whose index is higher by `shift`. `None` if no line fails.
    pub(crate) fn share(&self, shift: f64) -> Option<f64> {
        let (mut failing, mut stood) = (0.0, 0.0);
        for line in &self.lines {
            let tail = cdf(-(line.fails + shift).max(line.start));
            failing += line.weight * tail;
            stood += line.weight * (tail - line.failed_before).max(0.0);
        }
        (failing > 0.0).then(|| stood / failing)
    }
}
