//! A real-coded genetic algorithm, as Gavin & Xue (2009) describe it.
//!
//! Two parents cross to make a child, and mutation changes a single gene. The paper leaves the operators open; these
//! are the usual ones: tournaments of two, blend crossover, non-uniform mutation, and survival of the best few.

use super::problem::{Candidate, Search, sort};
use super::run::Run;

const ELITE: usize = 2;
const CROSSOVER_RATE: f64 = 0.9;
const MUTATION_RATE: f64 = 0.2;
/// How far beyond its parents a child's gene may lie, as a share of the gap between them.
const BLEND: f64 = 0.5;

/// The population is kept sorted, best first.
pub(super) fn evolve(run: &mut Run, population: &mut [Candidate]) -> Search {
    let mut values = vec![f64::INFINITY; population.len() - ELITE];
    loop {
        let parents = &population[..population.partition_point(|member| member.value < f64::INFINITY)];
        let children: Vec<_> = values.iter().map(|_| child(run, parents)).collect();
        run.evaluate(&children, &mut values)?;
        for ((member, x), &value) in population[ELITE..].iter_mut().zip(children).zip(&values) {
            // An inadmissible child is stillborn.
            if value < f64::INFINITY {
                *member = Candidate { x, value };
            }
        }
        sort(population);
    }
}

fn child(run: &mut Run, parents: &[Candidate]) -> Vec<f64> {
    if parents.is_empty() {
        return run.random_point();
    }
    let [mother, father] = [(); 2].map(|()| &parents[run.index(parents.len()).min(run.index(parents.len()))].x);
    let mut genes = mother.clone();
    if run.uniform() < CROSSOVER_RATE {
        for (axis, gene) in genes.iter_mut().enumerate() {
            let share = 0.5 + (0.5 + BLEND) * run.signed();
            *gene = run.clamp(axis, *gene + share * (father[axis] - *gene));
        }
    }
    if !genes.is_empty() && run.uniform() < MUTATION_RATE {
        let (axis, side) = (run.index(genes.len()), run.index(2));
        let reach = 1.0 - run.uniform().powf((1.0 - run.elapsed()).powi(2));
        genes[axis] = run.clamp(axis, genes[axis] + reach * (run.bounds[axis][side] - genes[axis]));
    }
    genes
}
