//! How likely a slip is to fail.

use crate::engine::variables::dot;

#[derive(Clone, Debug)]
pub(crate) enum Rating {
    Index(DesignPoint),
    /// No value of the variables changes the outcome.
    Certain {
        fails: bool,
    },
    /// The iteration did not converge.
    Unknown,
}

/// The limit state as a plane in independent standard normal space.
#[derive(Clone, Debug)]
pub(crate) struct DesignPoint {
    pub(crate) beta: f64,
    /// A unit vector toward failure.
    pub(crate) alpha: Vec<f64>,
    /// How fast F falls along it.
    pub(crate) steepness: f64,
}

impl Rating {
    pub(crate) fn design_point(&self) -> Option<&DesignPoint> {
        if let Self::Index(design) = self { Some(design) } else { None }
    }
}

impl DesignPoint {
    pub(crate) fn point(&self) -> Vec<f64> {
        self.alpha.iter().map(|alpha| alpha * self.beta).collect()
    }

    pub(crate) fn correlation(&self, other: &Self) -> f64 {
        dot(&self.alpha, &other.alpha).clamp(-1.0, 1.0)
    }

    /// How far a point lies on the safe side of the plane.
    pub(crate) fn margin(&self, point: &[f64]) -> f64 {
        self.beta - dot(&self.alpha, point)
    }
}
