//! The distribution that samples are drawn from: the soils' own, moved to one of the pool's design points.

use rand::RngExt;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;

use super::pool::Pool;
use super::soils::{Soils, Weights};
use crate::engine::reliability::DesignPoint;
use crate::engine::variables::{cdf, inverse_cdf};

/// Samples that are stratified together.
pub(super) const BATCH: usize = 32;
const MOST_CENTRES: usize = 96;
/// A design point within this squared distance of a centre needs none of its own.
const NEAR: f64 = 0.3;
/// The share of samples that are not moved. It bounds the weights, and finds failures that lie near no design point.
const DEFENSIVE: f64 = 0.1;

pub(super) struct Mixture {
    centres: Vec<Centre>,
    unmoved: f64,
}

struct Centre {
    member: usize,
    /// Never negative.
    beta: f64,
    by_score: Weights,
    /// The scores of the unit vector toward it.
    direction: Vec<f32>,
    share: f64,
}

/// One sample of a batch: the centre whose direction it is stratified along, and how far along that it lies.
pub(super) struct Draw(usize, f64);

impl Mixture {
    /// The centres are taken one by one, each where the mixture so far would do worst. So a family of surfaces gets
    /// one even if another has hundreds that are each likelier.
    pub(super) fn new(pool: &Pool, soils: &mut Soils) -> Self {
        let least = pool.least_beta().clamp(0.0, 30.0);
        let beta = |i: usize| match &pool.members[i].limit {
            limit if limit.is_settled => limit.beta.clamp(0.0, 30.0),
            estimate => estimate.beta.max(least + 0.5).min(30.5),
        };
        let odds = |i: usize| cdf(-beta(i)) / cdf(-least);
        // Each candidate, with its squared distance from the nearest centre.
        let mut open: Vec<(usize, f64)> =
            (0..pool.members.len()).filter(|&i| odds(i) > 1e-4 || beta(i) <= least + 0.5).map(|i| (i, 9.0)).collect();
        let mut centres: Vec<Centre> = Vec::new();
        let need = |&(i, distance): &(usize, f64)| odds(i).powi(2) * distance.exp_m1();
        while let Some((_, chosen)) = open.iter().map(|own| (need(own), own.0)).max_by(|a, b| a.0.total_cmp(&b.0))
            && centres.len() < MOST_CENTRES
        {
            let by_score = pool.members[chosen].limit.by_score.clone();
            soils.pull_back(by_score.iter());
            soils.correlate();
            let direction: Vec<f32> = soils.scores.iter().map(|&score| score as f32).collect();
            open.retain_mut(|(i, distance)| {
                let (a, b, rho) = (beta(*i), beta(chosen), pool.members[*i].limit.by_score.of(&direction));
                *distance = distance.min(a * a + b * b - 2.0 * a * b * rho);
                *distance > NEAR && *i != chosen
            });
            centres.push(Centre {
                member: chosen,
                beta: beta(chosen),
                by_score,
                direction,
                share: odds(chosen).powf(0.7),
            });
        }
        let total: f64 = centres.iter().map(|centre| centre.share).sum();
        centres.iter_mut().for_each(|centre| centre.share /= total);
        Self { centres, unmoved: DEFENSIVE }
    }

    /// For a failure so likely that it needs no help.
    pub(super) fn unmoved(self) -> Self {
        Self { unmoved: 1.0, ..self }
    }

    /// Each centre has its share of the batch, and each of equally likely slabs about it has one sample.
    pub(super) fn batch(&self, random: &mut ChaCha8Rng) -> Vec<Draw> {
        let mut slabs: [usize; BATCH] = std::array::from_fn(|i| i);
        slabs.shuffle(random);
        let phase: f64 = random.random();
        let draw = |(i, slab): (usize, usize)| {
            let place = (i as f64 + phase) / BATCH as f64;
            let is_moved = place >= self.unmoved;
            let mut left = if is_moved { (place - self.unmoved) / (1.0 - self.unmoved) } else { place / self.unmoved };
            let passed = self.centres[..self.centres.len() - 1].iter().take_while(|centre| {
                left -= centre.share;
                left >= 0.0
            });
            let centre = passed.count();
            let offset = inverse_cdf((slab as f64 + random.random_range(1e-9..1.0 - 1e-9)) / BATCH as f64);
            Draw(centre, offset + if is_moved { self.centres[centre].beta } else { 0.0 })
        };
        slabs.into_iter().enumerate().map(draw).collect()
    }

    /// Of the pool, at whose design point a sample is centred.
    pub(super) fn member(&self, draw: &Draw) -> usize {
        self.centres[draw.0].member
    }

    /// Moves the soils' scores along the draw's direction to where it lies.
    pub(super) fn place(&self, &Draw(centre, reach): &Draw, soils: &mut Soils) {
        let centre = &self.centres[centre];
        let shift = reach - centre.by_score.of(&soils.scores);
        soils.scores.iter_mut().zip(&centre.direction).for_each(|(score, &rho)| *score += shift * f64::from(rho));
    }

    /// The soils' own density over the mixture's.
    pub(super) fn weight(&self, scores: &[f64]) -> f64 {
        if self.unmoved == 1.0 {
            return 1.0;
        }
        let ratio =
            |centre: &Centre| centre.share * (centre.beta * (centre.by_score.of(scores) - centre.beta / 2.0)).exp();
        1.0 / (self.unmoved + (1.0 - self.unmoved) * self.centres.iter().map(ratio).sum::<f64>())
    }

    /// The first centres, as many as there is room for.
    pub(super) fn design_points(&self, soils: &mut Soils) -> Vec<DesignPoint> {
        let room = 2_000_000 / soils.fields.dimensions;
        let point = |centre: &Centre| {
            soils.pull_back(centre.by_score.iter());
            DesignPoint { beta: centre.beta, alpha: soils.point.clone(), steepness: 0.0 }
        };
        self.centres.iter().take(room).map(point).collect()
    }
}
