//! Subset simulation (Au & Beck 2001), with conditional sampling by preconditioned Crank-Nicolson steps.
//!
//! The usual formula for its cov ignores the correlation between levels and comes out low. So it is run many times
//! independently, and the cov is that of the mean of the runs.

use rand_distr::{Distribution, StandardNormal};

use super::{FailureTest, Failures};
use crate::engine::Control;
use crate::engine::random::{Purpose, stream};
use crate::engine::search::Searcher;
use crate::model::{Error, Sampler, Simulation, SimulationResult, StoppedBy};

/// Each level keeps one sample in this many, and grows a chain of this length from it.
const CHAIN: usize = 5;
const FEWEST_RUNS: usize = 12;
/// The most coordinates that the samples of one level may have between them, unless they are very few.
const ROOM: usize = 4_000_000;

struct Run {
    probability: f64,
    /// The probability that one sample of its last level stands for.
    resolution: f64,
    samples: u64,
}

pub(super) fn simulate(
    searcher: &Searcher,
    slope: &dyn Failures,
    settings: &Simulation,
    expected: f64,
    progress: &Control,
) -> Result<SimulationResult, Error> {
    let levels = 4 + (-expected.max(1e-40).ln() / (CHAIN as f64).ln()) as u64;
    let size = (settings.max_samples / (FEWEST_RUNS as u64 * levels))
        .min((ROOM / slope.dimensions()) as u64)
        .clamp(50, 1000) as usize
        / CHAIN
        * CHAIN;
    let allowance = settings.max_samples.min(size as u64 * levels);
    let mut runs: Vec<Run> = Vec::new();
    loop {
        let samples: u64 = runs.iter().map(|run| run.samples).sum();
        let count = runs.len() as f64;
        let mean = runs.iter().map(|run| run.probability).sum::<f64>() / count;
        let scatter = runs.iter().map(|run| (run.probability / mean - 1.0).powi(2)).sum::<f64>() / (count - 1.0);
        // With too few runs to measure their scatter, each level is taken to add thrice that of independent samples.
        let assumed = 3.0 * (CHAIN - 1) as f64 * samples as f64 / count / (size * size) as f64;
        let cov = (if runs.len() < 4 { assumed } else { scatter.max(1.0 / (size * size) as f64) } / count).sqrt();
        let is_precise = runs.len() >= FEWEST_RUNS && mean > 0.0 && cov <= settings.target_cov;
        let room = ((settings.max_samples - samples) / allowance) as usize;
        if is_precise || room == 0 {
            let bound = 3.0 * CHAIN as f64 * runs.iter().map(|run| run.resolution).fold(0.0, f64::max);
            return Ok(SimulationResult {
                method: Sampler::Subset,
                probability_of_failure: if mean > 0.0 { mean } else { bound.min(1.0) },
                cov: (mean > 0.0).then_some(cov),
                samples,
                stopped_by: if is_precise { StoppedBy::TargetCov } else { StoppedBy::MaxSamples },
                is_upper_bound: mean <= 0.0,
            });
        }
        if !runs.is_empty() {
            progress.report((settings.target_cov / cov).powi(2).max(samples as f64 / settings.max_samples as f64));
        }
        let more = if runs.is_empty() { FEWEST_RUNS } else { (runs.len() / 4).next_multiple_of(2).max(2) };
        let numbers: Vec<u64> = (runs.len()..runs.len() + more.min(room)).map(|number| number as u64).collect();
        let task = |test: &mut Box<dyn FailureTest + '_>, &number: &u64| {
            run(searcher, test.as_mut(), [size, slope.dimensions()], allowance, number)
        };
        runs.extend(searcher.control.map(&numbers, || slope.test(), task)?);
    }
}

fn run(
    searcher: &Searcher,
    test: &mut dyn FailureTest,
    [size, dimensions]: [usize; 2],
    allowance: u64,
    number: u64,
) -> Run {
    let mut random = stream(searcher.analysis.seed, Purpose::Simulation, number);
    let mut normal = || -> f64 { StandardNormal.sample(&mut random) };
    let mut level: Vec<(f64, Vec<f64>)> = Vec::new();
    for _ in (0..size).take_while(|_| !searcher.control.is_cancelled()) {
        let point: Vec<f64> = (0..dimensions).map(|_| normal()).collect();
        level.push((test.factor(&point), point));
    }
    let (mut share, mut samples, mut spread) = (1.0, size as u64, 0.7f64);
    while samples + size as u64 <= allowance && !searcher.control.is_cancelled() {
        level.sort_by(|a, b| a.0.total_cmp(&b.0));
        let threshold = level[size / CHAIN].0.max(test.borderline());
        let kept = level.partition_point(|sample| sample.0 < threshold);
        if kept == 0 || kept > size / 2 {
            break;
        }
        share *= kept as f64 / level.len() as f64;
        level.truncate(kept);
        let (steps, mut accepted) = (size / kept - 1, 0);
        for i in (0..kept * steps).take_while(|_| !searcher.control.is_cancelled()) {
            let proposal: Vec<f64> =
                level[i].1.iter().map(|at| (1.0 - spread * spread).sqrt() * at + spread * normal()).collect();
            let factor = test.factor(&proposal);
            accepted += usize::from(factor < threshold);
            level.push(if factor < threshold { (factor, proposal) } else { level[i].clone() });
        }
        samples += (kept * steps) as u64;
        spread = (spread * (accepted as f64 / (kept * steps) as f64 - 0.5).exp()).min(1.0);
        if threshold <= test.borderline() {
            break;
        }
    }
    let is_failure =
        |(factor, point): &&(f64, Vec<f64>)| *factor < 1.0 || *factor <= test.borderline() && test.fails(point);
    let resolution = share / level.len() as f64;
    Run { probability: resolution * level.iter().filter(is_failure).count() as f64, resolution, samples }
}
