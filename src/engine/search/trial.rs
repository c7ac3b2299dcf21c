//! An admissible surface that a search has scored.

use super::circle::Circle;
use super::domain::Domain;
use super::polyline::{Polyline, subdivided, width};
use super::scorer::{Hold, Scorer};
use super::two_arcs;
use crate::engine::reliability::{Precision, Rating};
use crate::engine::section::Slope;
use crate::engine::surface::{Slices, Trace};
use crate::engine::uplift_van::Mechanism;
use crate::model::{Direction, Method};

#[derive(Clone, Debug)]
pub(crate) struct Trial {
    /// An index into the search's domains.
    pub(super) domain: usize,
    pub(crate) shape: Shape,
    pub(crate) direction: Direction,
    pub(crate) trace: Trace,
    /// What rated it.
    pub(crate) method: Method,
    /// The reinforcement that holds it back.
    pub(super) elements: Vec<usize>,
    /// At the means.
    pub(crate) factor: f64,
    pub(crate) rating: Rating,
    /// False while the rating is only an estimate.
    pub(crate) is_settled: bool,
    pub(crate) hold: Hold,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Circle(Circle),
    Polyline(Polyline),
    TwoArcs(Mechanism),
}

/// What a surface is being refined for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Objective {
    LowestFactor,
    Modes,
}

pub(super) type Task = (Objective, Trial);

impl Objective {
    pub(super) fn cost(self, trial: &Trial) -> f64 {
        if self == Self::LowestFactor { trial.factor } else { trial.score() }
    }
}

impl Trial {
    /// `None` for an inadmissible shape. On a circle, Bishop's method stands in for a rigorous one that gives no index.
    pub(super) fn new(scorer: &mut Scorer, domain: &Domain, shape: Shape, precision: Precision) -> Option<Self> {
        let spare = (scorer.method.is_rigorous() && matches!(shape, Shape::Circle(_))).then(|| shape.clone());
        let own = Self::by(scorer.method, scorer, domain, shape, precision);
        let spare = spare.filter(|_| own.as_ref().is_none_or(|own| !own.is_settled));
        let by_bishop = spare.and_then(|shape| Self::by(Method::Bishop, scorer, domain, shape, precision));
        by_bishop.filter(|found| found.is_settled || own.is_none()).or(own)
    }

    fn by(method: Method, scorer: &mut Scorer, domain: &Domain, shape: Shape, precision: Precision) -> Option<Self> {
        scorer.solving_by = method;
        let trace = shape.trace(domain)?;
        let (factor, rating, is_settled) = scorer.solve(domain, &trace, precision)?;
        Some(Self {
            domain: domain.index,
            shape,
            direction: domain.direction(),
            trace,
            method,
            factor,
            rating,
            is_settled,
            elements: scorer.elements_pulled(),
            hold: if precision == Precision::Final { scorer.hold() } else { Hold::Clear },
        })
    }

    pub(crate) fn score(&self) -> f64 {
        self.rating.score(self.factor)
    }

    pub(crate) fn slices(&self, slope: &Slope) -> Slices {
        let mut slices = Slices::default();
        slices.cut(slope, self.direction, &self.trace);
        slices.method = self.method;
        slices
    }

    pub(super) fn is_held(&self) -> bool {
        self.hold != Hold::Clear || !self.is_settled
    }

    pub(crate) fn is_circle(&self) -> bool {
        matches!(self.shape, Shape::Circle(_))
    }

    /// Whether a fair part of it lies on a boundary or the hard base, as no circle can.
    pub(crate) fn slides_on_floor(&self) -> bool {
        let Shape::Polyline(line) = &self.shape else { return false };
        let on_floor = line.vertices.windows(2).filter(|pair| pair[0].floor.is_some() && pair[1].floor.is_some());
        on_floor.map(width).sum::<f64>() > 0.3 * width(&line.vertices)
    }

    /// The variable with the greatest share of the design point.
    pub(super) fn leading_variable(&self) -> Option<usize> {
        let alpha = &self.rating.design_point()?.alpha;
        (0..alpha.len()).max_by(|&a, &b| alpha[a].abs().total_cmp(&alpha[b].abs()))
    }

    /// The surface as it is reported.
    pub(crate) fn reported(&self) -> Trace {
        match &self.trace {
            Trace::Arc(_) | Trace::TwoArcs(_) => self.trace.clone(),
            Trace::Polyline(points) => Trace::Polyline(subdivided(points)),
        }
    }
}

impl Shape {
    pub(super) fn trace(&self, domain: &Domain) -> Option<Trace> {
        match self {
            Self::Circle(circle) => circle.arc(domain).map(Trace::Arc),
            Self::Polyline(polyline) => Some(polyline.trace.clone()),
            Self::TwoArcs(mechanism) => two_arcs::trace(mechanism, domain),
        }
    }

    /// Of the toe and the crest.
    pub(super) fn stations(&self) -> [f64; 2] {
        match self {
            Self::Circle(circle) => circle.stations,
            Self::Polyline(polyline) => polyline.stations(),
            Self::TwoArcs(mechanism) => mechanism.stations,
        }
    }
}
