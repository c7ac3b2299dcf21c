//! The published optimisers, each of which minimises a function over a box; a simplex; and a descent along limits.
//! They know nothing of slopes.

mod genetic;
mod harmony;
mod niching;
mod problem;
mod pso;
mod run;
pub(super) mod simplex;
pub(super) mod sqp;
mod swarm;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

use rand::rngs::ChaCha8Rng;

use crate::model::Algorithm;
pub(super) use problem::Function;
use problem::{Candidate, Problem, Stop, sort};
use run::Run;

/// How much work an optimiser may do.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    pub(crate) population: usize,
    /// Never exceeded, unless the first population and the starts alone need more.
    pub(crate) evaluations: usize,
}

/// What an optimiser found.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Outcome {
    /// The admissible members of the final population, or their personal bests. Best first.
    pub(crate) candidates: Vec<Candidate>,
    pub(crate) evaluations: usize,
    pub(crate) stop: Stop,
}

/// Runs one optimiser, `auto` being Slips. The first population is `starts`, filled up with random points.
pub(crate) fn optimise(
    algorithm: Algorithm,
    problem: &mut dyn Problem,
    budget: &Budget,
    starts: &[Vec<f64>],
    rng: &mut ChaCha8Rng,
) -> Outcome {
    let mut run = Run::new(problem, budget.evaluations, rng);
    let mut candidates = Vec::new();
    let mut search = || {
        run.populate(&mut candidates, budget.population.max(4), starts)?;
        match algorithm {
            Algorithm::Auto | Algorithm::Slips => niching::slips(&mut run, &mut candidates),
            Algorithm::Lips => niching::lips(&mut run, &mut candidates),
            Algorithm::Pso => pso::plain(&mut run, &mut candidates),
            Algorithm::Mpso => pso::chaotic(&mut run, &mut candidates),
            Algorithm::Harmony => harmony::search(&mut run, &mut candidates),
            Algorithm::Genetic => genetic::evolve(&mut run, &mut candidates),
        }
    };
    let ControlFlow::Break(stop) = search();
    candidates.retain(|candidate| candidate.value < f64::INFINITY);
    sort(&mut candidates);
    Outcome { candidates, evaluations: run.evaluations, stop }
}

impl Budget {
    /// The two plain swarms have their paper's 40 particles and 3,000 iterations. The other papers state no sizes.
    pub(crate) fn published(algorithm: Algorithm) -> Self {
        let (population, evaluations) = match algorithm {
            Algorithm::Auto | Algorithm::Slips | Algorithm::Lips => (100, 30_000),
            Algorithm::Pso | Algorithm::Mpso => (40, 120_000),
            Algorithm::Harmony => (30, 30_000),
            Algorithm::Genetic => (60, 30_000),
        };
        Self { population, evaluations }
    }
}
