//! The system probability by sampling, with floating surfaces.

use rand::RngExt;
use rand::rngs::ChaCha8Rng;
use rand_distr::{Distribution, StandardNormal};

use super::{Failures, subset};
use crate::engine::Control;
use crate::engine::random::{Purpose, stream};
use crate::engine::reliability::DesignPoint;
use crate::engine::search::Searcher;
use crate::engine::variables::{cdf, dot};
use crate::model::{Error, Sampler, Simulation, SimulationResult, StoppedBy};

/// Samples that one task draws.
const BATCH: u64 = 100;
/// The share of importance samples drawn from the variables' own distribution. It bounds the weights, and lets the
/// sampler see failures that lie near no design point.
const DEFENSIVE: f64 = 0.1;
/// With fewer failures than this, the sample's own cov is not to be trusted.
const FEWEST_FAILURES: f64 = 20.0;

/// Takes the audit's `expected` probability, to choose a sampler and size its work.
pub(crate) fn simulate(
    searcher: &Searcher,
    slope: &dyn Failures,
    settings: &Simulation,
    expected: f64,
    progress: &Control,
) -> Result<SimulationResult, Error> {
    let leaders = slope.leaders();
    match settings.method {
        // With no design point there is nothing to steer toward.
        _ if leaders.is_empty() || expected == 0.0 => sample(searcher, slope, settings, &[], progress),
        Sampler::MonteCarlo => sample(searcher, slope, settings, &[], progress),
        Sampler::Auto if expected >= 0.1 => sample(searcher, slope, settings, &[], progress),
        Sampler::Auto | Sampler::Importance => sample(searcher, slope, settings, &leaders, progress),
        Sampler::Subset => subset::simulate(searcher, slope, settings, expected, progress),
    }
}

/// Importance sampling from unit normals at the `centres`' design points; plain Monte Carlo when there are none.
fn sample(
    searcher: &Searcher,
    slope: &dyn Failures,
    settings: &Simulation,
    centres: &[DesignPoint],
    progress: &Control,
) -> Result<SimulationResult, Error> {
    let mixture = Mixture::new(centres);
    let (mut drawn, mut wanted) = (0, settings.max_samples.min(10 * BATCH));
    let [mut failures, mut sum, mut squares] = [0.0; 3];
    loop {
        let batches: Vec<u64> = (drawn..wanted).step_by(BATCH as usize).collect();
        let tallies = searcher.control.map(
            &batches,
            || slope.test(),
            |test, &first| {
                let mut random = stream(searcher.analysis.seed, Purpose::Simulation, first);
                let mut point = vec![0.0; slope.dimensions()];
                (first..wanted.min(first + BATCH)).take_while(|_| !searcher.control.is_cancelled()).fold(
                    [0.0; 3],
                    |tally, _| {
                        mixture.draw(&mut random, &mut point);
                        let weight = if test.fails(&point) { mixture.weight(&point) } else { return tally };
                        [tally[0] + 1.0, tally[1] + weight, tally[2] + weight * weight]
                    },
                )
            },
        )?;
        for tally in tallies {
            (failures, sum, squares) = (failures + tally[0], sum + tally[1], squares + tally[2]);
        }
        drawn = wanted;
        let count = drawn as f64;
        // A sample in which everything failed does not show that everything always will.
        let cov = (squares / sum / sum - 1.0 / count).max(1.0 / (count * count)).sqrt();
        let is_precise = failures >= FEWEST_FAILURES && cov <= settings.target_cov;
        if is_precise || drawn >= settings.max_samples {
            let unweighted = if centres.is_empty() { count } else { DEFENSIVE * count };
            return Ok(SimulationResult {
                method: if centres.is_empty() { Sampler::MonteCarlo } else { Sampler::Importance },
                probability_of_failure: if sum > 0.0 {
                    (sum / count).min(1.0)
                } else {
                    1.0 - 0.05f64.powf(1.0 / unweighted)
                },
                cov: (sum > 0.0).then_some(cov),
                samples: drawn,
                stopped_by: if is_precise { StoppedBy::TargetCov } else { StoppedBy::MaxSamples },
                is_upper_bound: sum <= 0.0,
            });
        }
        let needed = if failures >= FEWEST_FAILURES { count * (cov / settings.target_cov).powi(2) } else { f64::MAX };
        progress.report(count / needed.min(settings.max_samples as f64));
        let more = (1.03 * needed - count).clamp(0.05 * count, count.min(1e6)) as u64;
        wanted = settings.max_samples.min(drawn + more.next_multiple_of(BATCH));
    }
}

struct Mixture {
    /// Each centre and its share of the samples. The origin has what is left.
    centres: Vec<(Vec<f64>, f64)>,
}

impl Mixture {
    fn new(designs: &[DesignPoint]) -> Self {
        let weight = |design: &DesignPoint| cdf(-design.beta).powf(0.75);
        let total: f64 = designs.iter().map(weight).sum();
        let centre = |design: &DesignPoint| design.alpha.iter().map(|alpha| alpha * design.beta.max(0.0)).collect();
        Self {
            centres: designs
                .iter()
                .map(|design| (centre(design), (1.0 - DEFENSIVE) * weight(design) / total))
                .collect(),
        }
    }

    fn draw(&self, random: &mut ChaCha8Rng, point: &mut [f64]) {
        point.fill_with(|| StandardNormal.sample(random));
        let mut left: f64 = random.random();
        let chosen = self.centres.iter().find(|(_, share)| {
            left -= share;
            left < 0.0
        });
        if let Some((centre, _)) = chosen {
            point.iter_mut().zip(centre).for_each(|(at, centre)| *at += centre);
        }
    }

    /// The variables' own density over the mixture's.
    fn weight(&self, point: &[f64]) -> f64 {
        let excess =
            |(centre, share): &(Vec<f64>, f64)| share * (dot(centre, point) - dot(centre, centre) / 2.0).exp_m1();
        1.0 / (1.0 + self.centres.iter().map(excess).sum::<f64>())
    }
}
