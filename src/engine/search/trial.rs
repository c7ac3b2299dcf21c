//! An admissible surface that a search has scored.

use super::{Bow, Domain, Polyline, rules, score};
use crate::engine::reliability::Rating;
use crate::engine::surface::Trace;

#[derive(Clone, Debug)]
pub(crate) struct Trial {
    /// An index into the searcher's domains.
    pub(crate) domain: usize,
    pub(super) shape: Shape,
    pub(crate) trace: Trace,
    /// At the means.
    pub(crate) factor: f64,
    pub(crate) rating: Rating,
    /// False while the rating is only an estimate.
    pub(crate) is_settled: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Circle(Bow),
    Polyline(Polyline),
}

impl Trial {
    pub(crate) fn score(&self) -> f64 {
        score(&self.rating, self.factor)
    }

    pub(super) fn is_circle(&self) -> bool {
        matches!(self.shape, Shape::Circle(_))
    }

    /// The variable with the greatest share of the design point.
    pub(super) fn leading_variable(&self) -> Option<usize> {
        let alpha = &self.rating.design_point()?.alpha;
        (0..alpha.len()).max_by(|&a, &b| alpha[a].abs().total_cmp(&alpha[b].abs()))
    }

    /// The surface as it is reported.
    pub(crate) fn reported(&self) -> Trace {
        match &self.trace {
            Trace::Arc(arc) => Trace::Arc(*arc),
            Trace::Polyline(points) => Trace::Polyline(rules::subdivided(points)),
        }
    }
}

impl Shape {
    pub(super) fn trace(&self, domain: &Domain) -> Option<Trace> {
        match self {
            Self::Circle(bow) => bow.arc(domain).map(Trace::Arc),
            Self::Polyline(polyline) => Some(polyline.trace().clone()),
        }
    }

    /// Of the toe and the crest.
    pub(super) fn stations(&self) -> [f64; 2] {
        match self {
            Self::Circle(bow) => bow.stations,
            Self::Polyline(polyline) => polyline.stations,
        }
    }
}
