//! What every optimiser needs: the box, the budget, random numbers and a first population.

use std::ops::ControlFlow::{self, Break, Continue};

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::problem::{Candidate, Problem, Stop, sort};

pub(super) struct Run<'a> {
    pub(super) bounds: Vec<[f64; 2]>,
    pub(super) evaluations: usize,
    problem: &'a mut dyn Problem,
    limit: usize,
    rng: &'a mut ChaCha8Rng,
}

impl<'a> Run<'a> {
    pub(super) fn new(problem: &'a mut dyn Problem, limit: usize, rng: &'a mut ChaCha8Rng) -> Self {
        Self { bounds: problem.bounds().to_vec(), evaluations: 0, problem, limit, rng }
    }

    /// Draws again for inadmissible members, for up to a third of the budget.
    pub(super) fn populate(
        &mut self,
        members: &mut Vec<Candidate>,
        size: usize,
        starts: &[Vec<f64>],
    ) -> ControlFlow<Stop> {
        let clamped = |start: &Vec<f64>| start.iter().enumerate().map(|(axis, &x)| self.clamp(axis, x)).collect();
        let mut points: Vec<Vec<f64>> = starts.iter().map(clamped).collect();
        points.resize_with(size.max(starts.len()), || self.random_point());
        self.limit = self.limit.max(points.len());
        loop {
            let mut values = vec![f64::INFINITY; points.len()];
            self.evaluate(&points, &mut values)?;
            members.extend(points.into_iter().zip(values).map(|(x, value)| Candidate { x, value }));
            sort(members);
            members.truncate(size);
            let missing = members.iter().filter(|member| member.value == f64::INFINITY).count();
            if missing == 0 || 3 * (self.evaluations + missing) > self.limit {
                return Continue(());
            }
            points = (0..missing).map(|_| self.random_point()).collect();
        }
    }

    pub(super) fn evaluate(&mut self, points: &[Vec<f64>], values: &mut [f64]) -> ControlFlow<Stop> {
        if self.evaluations + points.len() > self.limit {
            return Break(Stop::Budget);
        }
        self.evaluations += points.len();
        self.problem.evaluate(points, values).map_break(|()| Stop::Interrupted)?;
        values.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = f64::INFINITY);
        Continue(())
    }

    /// The share of the budget that is spent.
    pub(super) fn elapsed(&self) -> f64 {
        self.evaluations as f64 / self.limit as f64
    }

    /// From 0 up to 1.
    pub(super) fn uniform(&mut self) -> f64 {
        f64::from(self.rng.random::<u32>()) / 2f64.powi(32)
    }

    /// From -1 up to 1.
    pub(super) fn signed(&mut self) -> f64 {
        2.0 * self.uniform() - 1.0
    }

    pub(super) fn index(&mut self, count: usize) -> usize {
        self.rng.random_range(0..count)
    }

    pub(super) fn random_coordinate(&mut self, axis: usize) -> f64 {
        self.bounds[axis][0] + self.width(axis) * self.uniform()
    }

    pub(super) fn random_point(&mut self) -> Vec<f64> {
        (0..self.bounds.len()).map(|axis| self.random_coordinate(axis)).collect()
    }

    pub(super) fn width(&self, axis: usize) -> f64 {
        self.bounds[axis][1] - self.bounds[axis][0]
    }

    pub(super) fn clamp(&self, axis: usize, x: f64) -> f64 {
        x.max(self.bounds[axis][0]).min(self.bounds[axis][1])
    }
}
