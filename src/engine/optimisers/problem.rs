//! What an optimiser works on, and why it stops.

use std::ops::ControlFlow;

use crate::engine::Control;

/// A function to minimise.
pub(crate) trait Problem {
    /// The least and greatest value of each coordinate.
    fn bounds(&self) -> &[[f64; 2]];

    /// Fills in the value at each point, with infinity for an inadmissible one. `Break` ends the search, and the
    /// values of that batch are not used.
    fn evaluate(&mut self, points: &[Vec<f64>], values: &mut [f64]) -> ControlFlow<()>;
}

/// A point and its value.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Candidate {
    pub(crate) x: Vec<f64>,
    pub(crate) value: f64,
}

/// Why an optimiser stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Budget,
    /// The best value had stopped improving.
    Stalled,
    /// The problem broke off.
    Interrupted,
}

/// An optimiser's loop, which ends only for a reason.
pub(super) type Search = ControlFlow<Stop, std::convert::Infallible>;

pub(super) fn sort(candidates: &mut [Candidate]) {
    candidates.sort_by(|a, b| a.value.total_cmp(&b.value));
}

/// A cost function on a box.
pub(crate) struct Function<'a> {
    pub(crate) bounds: Vec<[f64; 2]>,
    pub(crate) control: &'a Control,
    pub(crate) cost: &'a mut dyn FnMut(&[f64]) -> f64,
}

impl Problem for Function<'_> {
    fn bounds(&self) -> &[[f64; 2]] {
        &self.bounds
    }

    fn evaluate(&mut self, points: &[Vec<f64>], values: &mut [f64]) -> ControlFlow<()> {
        points.iter().zip(values).for_each(|(point, value)| *value = (self.cost)(point));
        if self.control.is_cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
