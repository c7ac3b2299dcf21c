//! The (1+1) evolution strategy with covariance adaptation, which learns to move along the limits that it meets
//! (Arnold & Hansen 2012). It needs no gradient, and of a limit only the news that a trial passed it.

use nalgebra::{DMatrix, DVector};
use rand::Rng;
use rand_distr::{Distribution, StandardNormal};

/// The share of trials that should be better.
const TARGET: f64 = 2.0 / 11.0;

/// What became of a trial.
pub(crate) enum Verdict {
    Better,
    Worse,
    /// It passed the limit with this number.
    Refused(usize),
}

pub(crate) struct Evolution {
    point: DVector<f64>,
    step: f64,
    /// Turns a standard normal draw into a move.
    shape: DMatrix<f64>,
    /// Running means of the draws that were better, and of those that passed each limit.
    gains: DVector<f64>,
    limits: Vec<DVector<f64>>,
    success: f64,
}

impl Evolution {
    /// Starts from the origin.
    pub(crate) fn new(dimensions: usize, step: f64) -> Self {
        let (point, shape) = (DVector::zeros(dimensions), DMatrix::identity(dimensions, dimensions));
        Self { gains: point.clone(), point, step, shape, limits: Vec::new(), success: TARGET }
    }

    pub(crate) fn run(&mut self, trials: usize, random: &mut impl Rng, mut judge: impl FnMut(&[f64]) -> Verdict) {
        let n = self.point.len() as f64;
        let (mut draw, mut trial) = (self.point.clone(), self.point.clone());
        for _ in 0..trials {
            draw.iter_mut().for_each(|part| *part = StandardNormal.sample(random));
            trial.copy_from(&self.point);
            trial.gemv(self.step, &self.shape, &draw, 1.0);
            let is_better = match judge(trial.as_slice()) {
                Verdict::Refused(limit) => {
                    self.limits.resize_with(self.limits.len().max(limit + 1), || DVector::zeros(draw.len()));
                    self.limits[limit].axpy(1.0 / (n + 2.0), &draw, 1.0 - 1.0 / (n + 2.0));
                    stretch(&mut self.shape, &self.limits[limit], -0.1 / (n + 2.0));
                    continue;
                }
                verdict => matches!(verdict, Verdict::Better),
            };
            self.success += (f64::from(is_better) - self.success) / 12.0;
            self.step *= ((self.success - TARGET) / ((1.0 + n / 2.0) * (1.0 - TARGET))).exp();
            if is_better {
                let (memory, rate) = (2.0 / (n + 2.0), 2.0 / (n * n + 6.0));
                self.point.copy_from(&trial);
                self.gains.axpy((memory * (2.0 - memory)).sqrt(), &draw, 1.0 - memory);
                let by = (1.0 + rate * self.gains.norm_squared() / (1.0 - rate)).sqrt() - 1.0;
                stretch(&mut self.shape, &self.gains, by);
                self.shape *= (1.0 - rate).sqrt();
            }
        }
    }
}

/// Lengthens the moves that draws along a direction make, by a share.
fn stretch(shape: &mut DMatrix<f64>, direction: &DVector<f64>, by: f64) {
    let moved = &*shape * direction;
    shape.ger(by / direction.norm_squared(), &moved, direction, 1.0);
}
