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
    shape: Shape,
    /// Running means of the moves that were better, and of those that passed each limit.
    gains: DVector<f64>,
    limits: Vec<DVector<f64>>,
    success: f64,
}

/// The matrix that turns a standard normal draw into a move, and its inverse.
struct Shape([DMatrix<f64>; 2]);

impl Evolution {
    /// Starts from the origin.
    pub(crate) fn new(dimensions: usize, step: f64) -> Self {
        let (point, shape) =
            (DVector::zeros(dimensions), Shape([(); 2].map(|()| DMatrix::identity(dimensions, dimensions))));
        Self { gains: point.clone(), point, step, shape, limits: Vec::new(), success: TARGET }
    }

    pub(crate) fn run(&mut self, trials: usize, random: &mut impl Rng, mut judge: impl FnMut(&[f64]) -> Verdict) {
        let n = self.point.len() as f64;
        for _ in 0..trials {
            let moved = &self.shape.0[0] * self.point.map(|_| StandardNormal.sample(random));
            let trial = &self.point + &moved * self.step;
            let is_better = match judge(trial.as_slice()) {
                Verdict::Refused(limit) => {
                    self.limits.resize_with(self.limits.len().max(limit + 1), || DVector::zeros(moved.len()));
                    self.limits[limit].axpy(1.0 / (n + 2.0), &moved, 1.0 - 1.0 / (n + 2.0));
                    self.shape.stretch(&self.limits[limit], |_| -0.1 / (n + 2.0));
                    continue;
                }
                verdict => matches!(verdict, Verdict::Better),
            };
            self.success += (f64::from(is_better) - self.success) / 12.0;
            self.step *= ((self.success - TARGET) / ((1.0 + n / 2.0) * (1.0 - TARGET))).exp();
            if is_better {
                let (memory, rate) = (2.0 / (n + 2.0), 2.0 / (n * n + 6.0));
                self.point = trial;
                self.gains.axpy((memory * (2.0 - memory)).sqrt(), &moved, 1.0 - memory);
                self.shape.stretch(&self.gains, |squared| (1.0 + rate * squared / (1.0 - rate)).sqrt() - 1.0);
                self.shape.0[0] *= (1.0 - rate).sqrt();
                self.shape.0[1] /= (1.0 - rate).sqrt();
            }
        }
    }
}

impl Shape {
    /// Lengthens the moves along a direction, by a share that depends on the squared length of the draw that makes it.
    fn stretch(&mut self, direction: &DVector<f64>, share: impl Fn(f64) -> f64) {
        let [shape, inverse] = &mut self.0;
        let draw = &*inverse * direction;
        let (squared, row) = (draw.norm_squared(), inverse.tr_mul(&draw));
        let by = share(squared);
        shape.ger(by / squared, direction, &draw, 1.0);
        inverse.ger(-by / (1.0 + by) / squared, &draw, &row, 1.0);
    }
}
