//! What slicing needs to know of an arc or a straight line.

use super::Arc;
use crate::engine::section::Straight;

/// A smooth stretch of a surface.
pub(super) trait Curve {
    fn y(&self, x: f64) -> f64;
    /// The least elevation between two values of x at which it has the given elevations.
    fn lowest(&self, x: [f64; 2], y: [f64; 2]) -> f64;
    fn meets(&self, line: Straight) -> [f64; 2];
    fn line(&self) -> Option<Straight>;
    /// What slices share equally, at a point of the curve.
    fn measure(&self, x: f64, y: f64) -> f64;
}

impl Curve for Arc {
    fn y(&self, x: f64) -> f64 {
        self.y_at(x)
    }

    fn lowest(&self, x: [f64; 2], y: [f64; 2]) -> f64 {
        if x[0] < self.center[0] && self.center[0] < x[1] { self.center[1] - self.radius } else { y[0].min(y[1]) }
    }

    fn meets(&self, line: Straight) -> [f64; 2] {
        self.crossings(line)
    }

    fn line(&self) -> Option<Straight> {
        None
    }

    /// The tangent of half the angle from the vertical.
    fn measure(&self, x: f64, y: f64) -> f64 {
        (x - self.center[0]) / (self.radius + self.center[1] - y)
    }
}

impl Curve for Straight {
    fn y(&self, x: f64) -> f64 {
        self.at(x)
    }

    fn lowest(&self, _: [f64; 2], y: [f64; 2]) -> f64 {
        y[0].min(y[1])
    }

    fn meets(&self, line: Straight) -> [f64; 2] {
        [Straight::meets(self, &line), f64::NAN]
    }

    fn line(&self) -> Option<Straight> {
        Some(*self)
    }

    fn measure(&self, x: f64, _: f64) -> f64 {
        x
    }
}
