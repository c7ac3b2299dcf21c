//! The motion that all four particle swarms share. They differ only in how they steer.

use std::ops::ControlFlow::{self, Continue};

use super::problem::{Candidate, Stop};
use super::run::Run;

/// The most that a particle moves in one step, as a share of the box.
const TOP_SPEED: f64 = 0.25;

pub(super) struct Swarm {
    pub(super) positions: Vec<Vec<f64>>,
    pub(super) velocities: Vec<Vec<f64>>,
    values: Vec<f64>,
}

impl Swarm {
    pub(super) fn new(run: &mut Run, bests: &[Candidate]) -> Self {
        let mut velocity = || (0..run.bounds.len()).map(|axis| 0.1 * run.width(axis) * run.signed()).collect();
        Self {
            positions: bests.iter().map(|best| best.x.clone()).collect(),
            velocities: bests.iter().map(|_| velocity()).collect(),
            values: vec![f64::INFINITY; bests.len()],
        }
    }

    /// Moves every particle by its velocity, and updates its personal best. A particle bounces off a wall at half its
    /// speed. While no admissible point is known, there is nothing to steer by, so the particles scatter afresh.
    pub(super) fn fly(&mut self, run: &mut Run, bests: &mut [Candidate]) -> ControlFlow<Stop> {
        let is_lost = bests.iter().all(|best| best.value == f64::INFINITY);
        for (position, velocity) in self.positions.iter_mut().zip(&mut self.velocities) {
            for (axis, (x, speed)) in position.iter_mut().zip(velocity).enumerate() {
                let top = TOP_SPEED * run.width(axis);
                *speed = speed.max(-top).min(top);
                let free = if is_lost { run.random_coordinate(axis) } else { *x + *speed };
                *x = run.clamp(axis, free);
                if *x != free {
                    *speed *= -0.5;
                }
            }
        }
        run.evaluate(&self.positions, &mut self.values)?;
        for ((best, position), &value) in bests.iter_mut().zip(&self.positions).zip(&self.values) {
            if value < best.value || best.value == f64::INFINITY {
                best.x.copy_from_slice(position);
                best.value = value;
            }
        }
        Continue(())
    }
}
