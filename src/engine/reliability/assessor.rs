//! The workspace in which a slip gets its factor of safety and its reliability index.

use crate::engine::equilibrium::{Slip, Solver};
use crate::engine::section::{Slope, State};
use crate::engine::variables::Variables;

pub(crate) struct Assessor<'a> {
    pub(crate) solver: Solver<'a>,
    pub(crate) variables: &'a Variables,
    /// The soils at the point last moved to.
    pub(crate) state: State,
    /// Its correlated normal scores.
    pub(super) scores: Vec<f64>,
    /// The rate of each variable by its score.
    pub(super) rates: Vec<f64>,
    pub(super) gradient: Vec<f64>,
}

impl<'a> Assessor<'a> {
    pub(crate) fn new(slope: &'a Slope, variables: &'a Variables) -> Self {
        let zeros = || vec![0.0; variables.len()];
        let state = variables.means.clone();
        Self { solver: Solver::new(slope), variables, state, scores: zeros(), rates: zeros(), gradient: zeros() }
    }

    /// Takes a point of independent standard normal space.
    pub(crate) fn move_to(&mut self, point: &[f64]) {
        self.variables.transform.correlate(point, &mut self.scores);
        self.variables.fill(self.solver.slope, &self.scores, &mut self.state, &mut self.rates);
    }

    /// F at the point last moved to.
    pub(crate) fn factor(&mut self, slip: &dyn Slip) -> Option<f64> {
        slip.factor(&mut self.solver, &self.state).filter(|factor| !factor.is_nan())
    }

    /// `None` also when nothing drives the slip.
    pub(crate) fn factor_at_means(&mut self, slip: &dyn Slip) -> Option<f64> {
        slip.factor(&mut self.solver, &self.variables.means).filter(|factor| factor.is_finite())
    }

    /// Does some work on a slip with its forces alone balanced, at the λ that it has at the means. `None` unless its
    /// method is a rigorous one.
    pub(crate) fn at_mean_lambda<T>(
        &mut self,
        slip: &dyn Slip,
        work: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        slip.is_rigorous().then(|| self.factor_at_means(slip))??;
        self.solver.freeze_lambda(Some(self.solver.lambda()));
        let done = work(self);
        self.solver.freeze_lambda(None);
        done
    }
}

/// Where F falls through 1 along a line: `range[0]` if it is already below, infinity if it stays above.
///
/// Secant steps on ln F, from `start` with a guess of the `steepness`, kept inside a bracket once there is one.
pub(crate) fn crossing(
    mut factor: impl FnMut(f64) -> Option<f64>,
    start: f64,
    steepness: f64,
    range: [f64; 2],
    tolerance: f64,
) -> Option<f64> {
    let (mut safe, mut failed) = (f64::NEG_INFINITY, f64::INFINITY);
    let (mut at, mut last, mut steepness) = (start.max(range[0]).min(range[1]), None::<[f64; 2]>, steepness.max(1e-9));
    for _ in 0..60 {
        let Some(value) = factor(at).map(|factor| factor.clamp(1e-3, 1e3).ln()) else {
            at = at.midpoint(last?[0]);
            continue;
        };
        match (value < 0.0, at) {
            (true, _) if at <= range[0] => return Some(range[0]),
            (false, _) if at >= range[1] => return Some(f64::INFINITY),
            (true, _) => failed = at,
            (false, _) => safe = at,
        }
        if let Some([before, was]) = last {
            let secant = (was - value) / (at - before);
            steepness = if secant > 0.0 { secant } else { steepness / 4.0 };
        }
        let mut next = at + (value / steepness).clamp(-1.0, 2.0);
        if next < safe || next > failed {
            next = safe.midpoint(failed);
        }
        if (next - at).abs() < tolerance && last.is_some() || value == 0.0 {
            return Some(next.max(range[0]));
        }
        (last, at) = (Some([at, value]), next.max(range[0]).min(range[1]));
    }
    None
}
