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

/// A score beyond every index, for a slip that has none.
pub(crate) const BEYOND: f64 = 100.0;

impl Rating {
    /// Orders slips from the likeliest to fail: certain failures, then by index, then the rest by F.
    pub(crate) fn score(&self, factor: f64) -> f64 {
        match self {
            Self::Index(design) => design.beta,
            Self::Certain { fails: true } => factor - BEYOND,
            Self::Certain { fails: false } | Self::Unknown => factor + BEYOND,
        }
    }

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

    /// The variable with the greatest share of it.
    pub(crate) fn leading_variable(&self) -> Option<usize> {
        (0..self.alpha.len()).max_by(|&a, &b| self.alpha[a].abs().total_cmp(&self.alpha[b].abs()))
    }

    /// How far a point lies on the safe side of the plane.
    pub(crate) fn margin(&self, point: &[f64]) -> f64 {
        self.beta - dot(&self.alpha, point)
    }
}

/// How far a state lies on the safe side of a slip's limit, in standard deviations.
///
/// Unlike a design point's plane, it bends where a variable is held at zero.
#[derive(Clone, Debug)]
pub(crate) struct Margin {
    pub(super) at_medians: f64,
    pub(super) by_score: Vec<f64>,
}

impl Margin {
    /// Takes the variables' normal scores, held at their floors.
    pub(crate) fn at(&self, scores: &[f64]) -> f64 {
        self.at_medians + dot(&self.by_score, scores)
    }
}
