//! The probability that any surface fails, by importance sampling.
//!
//! A sample fails if the pool does. One that the pool leaves standing counts for the chance that a search would fail
//! it. Some of those, picked at random, are searched, and make up for the error of the rest. So the estimate is that
//! of searching every sample, whatever the pool has missed near its members.

use rand::RngExt;

use super::growth::Shortfalls;
use super::mixture::{BATCH, Mixture};
use super::pool::Pool;
use super::soils::Soils;
use crate::engine::random::{Purpose, stream};
use crate::engine::search::{Scorer, Searcher};
use crate::engine::system::Estimate;
use crate::engine::variables::{Fields, cdf, index_of};
use crate::model::Error;

/// Sampling stops after so many searches: the first number if the estimate has settled, or else the second.
const CIRCLE_SEARCHES: [usize; 2] = [450, 1500];
const POLYLINE_SEARCHES: [usize; 2] = [250, 750];

/// How much sampling an estimate gets.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub(super) cov: f64,
    /// The fewest and the most.
    pub(super) batches: [usize; 2],
}

pub(super) struct Sampler<'a> {
    pub(super) searcher: &'a Searcher<'a>,
    pub(super) fields: &'a Fields,
    pub(super) pool: &'a Pool,
    pub(super) mixture: &'a Mixture,
    pub(super) shortfalls: &'a Shortfalls,
}

impl Sampler<'_> {
    pub(super) fn estimate(&self, budget: Budget) -> Result<Estimate, Error> {
        let Self { searcher, fields, pool, .. } = *self;
        let workspace = || (searcher.scorer(), Soils::new(searcher.variables, fields), Vec::new());
        let most = searcher.scaled(budget.batches[1]).max(budget.batches[0]);
        let (mut means, mut searches, mut wanted) = (Vec::new(), 0, budget.batches[0]);
        loop {
            let numbers: Vec<u64> = (means.len() as u64..wanted as u64).collect();
            let batches = searcher
                .control
                .map(&numbers, workspace, |(scorer, soils, list), &number| self.batch(scorer, soils, list, number))?;
            means.extend(batches.iter().map(|batch| batch.0));
            searches += batches.iter().map(|batch| batch.1).sum::<usize>();
            let count = means.len() as f64;
            let mean = means.iter().sum::<f64>() / count;
            let scatter = means.iter().map(|own| (own / mean - 1.0).powi(2)).sum::<f64>() / (count - 1.0);
            let cov = if mean > 0.0 { (scatter / count).sqrt().max(1.0 / (count * BATCH as f64)) } else { 1.0 };
            let likeliest = cdf(-pool.least_beta());
            // Samples that all fail do not show that every one will.
            let nearly_all = likeliest.max(1.0 - 0.5 / (count * BATCH as f64));
            let estimate = Estimate { probability: if mean > 0.0 { mean.min(nearly_all) } else { likeliest }, cov };
            let target = self.target(budget, estimate.probability);
            let limits = if searcher.wants_polylines() { POLYLINE_SEARCHES } else { CIRCLE_SEARCHES };
            let is_costly = searches > searcher.scaled(limits[usize::from(estimate.is_unsettled())]);
            if cov <= target || means.len() >= most || is_costly {
                return Ok(estimate);
            }
            wanted = ((count * (cov / target).powi(2)).clamp(count + 4.0, 1.5 * count + 4.0) as usize).min(most);
        }
    }

    /// The cov to reach. Near certainty it is that of standing which matters, and far out a larger one still moves the
    /// index by only 0.02.
    fn target(&self, budget: Budget, probability: f64) -> f64 {
        let beta = index_of(probability).unwrap_or(0.0).max(0.0);
        let rare = (budget.cov * (beta / 4.0).powi(2)).min(0.02 * beta);
        budget.cov.max(rare) * (1.0 / probability - 1.0).clamp(0.2, 1.0)
            / self.searcher.analysis.search.effort.max(1.0).powf(0.25)
    }

    /// The mean of its samples, and how many were searched.
    fn batch(&self, scorer: &mut Scorer, soils: &mut Soils, list: &mut Vec<(f64, usize)>, number: u64) -> (f64, usize) {
        let Self { searcher, pool, mixture, shortfalls, .. } = *self;
        let random = &mut stream(searcher.analysis.seed, Purpose::Fields, number);
        let (mut sum, mut searches, mut opposite) = (0.0, 0, Vec::new());
        for (i, draw) in mixture.batch(random).iter().enumerate().take_while(|_| !searcher.control.is_cancelled()) {
            // Each field that is drawn serves a second time, with its sign changed.
            if i % 2 == 0 {
                soils.draw(random);
                opposite.clear();
                opposite.extend(soils.scores.iter().map(|score| -score));
            } else {
                std::mem::swap(&mut soils.scores, &mut opposite);
            }
            mixture.place(draw, soils);
            soils.realise(&mut scorer.assessor);
            let (least, lot) = (pool.least(&mut scorer.assessor, list), random.random::<f64>());
            match least.start.and_then(|member| pool.members[member].trial.as_ref()) {
                _ if least.factor < 1.0 => sum += mixture.weight(&soils.scores),
                Some(start) => {
                    let (weight, chance) = (mixture.weight(&soils.scores), shortfalls.chance(least.factor));
                    let picked = self.share_to_search(weight, least.factor, chance);
                    sum += weight * chance;
                    if lot < picked {
                        searches += 1;
                        sum += weight * (f64::from(pool.fails_near(scorer, start, list)) - chance) / picked;
                    }
                }
                None => {}
            }
        }
        (sum / BATCH as f64, searches)
    }

    /// Of the samples that are like this one. It is greater the more that their outcome could move the estimate, and
    /// less for polylines, whose search costs more.
    fn share_to_search(&self, weight: f64, factor: f64, chance: f64) -> f64 {
        let size = weight / self.shortfalls.probability.max(cdf(-self.pool.least_beta())).max(f64::MIN_POSITIVE);
        let unforeseen = 0.1 * size.min(4.0) * (-factor.ln() / (self.shortfalls.greatest() + 0.005)).exp();
        let thrift = if self.searcher.wants_polylines() { 0.25 } else { 0.5 };
        (thrift * (size * (chance * (1.0 - 0.9 * chance)).sqrt() + unforeseen)).min(1.0)
    }
}
