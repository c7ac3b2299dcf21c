//! An admissible surface that a search has scored.

use super::circle::Circle;
use super::domain::Domain;
use super::polyline::{Polyline, width};
use super::scorer::{Goal, Hold, Scorer};
use crate::engine::reliability::{Precision, Rating};
use crate::engine::section::Slope;
use crate::engine::surface::{Slices, Trace};
use crate::engine::uplift_van::Mechanism;
use crate::model::{Direction, Method};

#[derive(Clone, Debug)]
pub(crate) struct Trial {
    /// An index into the search's domains.
    pub(super) domain: usize,
    pub(super) objective: Objective,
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

impl Objective {
    pub(super) fn cost(self, trial: &Trial) -> f64 {
        if self == Self::LowestFactor { trial.factor } else { trial.score() }
    }
}

impl Trial {
    /// In the scorer's domain, or `None` if it is inadmissible. On a circle, Bishop's method stands in for a rigorous
    /// one that gives no index.
    pub(super) fn new(scorer: &mut Scorer, shape: Shape, precision: Precision) -> Option<Self> {
        let spare = (scorer.method.is_rigorous() && matches!(shape, Shape::Circle(_))).then(|| shape.clone());
        let own = Self::by(scorer.method, scorer, shape, precision);
        let spare = spare.filter(|_| own.as_ref().is_none_or(|own| !own.is_settled));
        let by_bishop = spare.and_then(|shape| Self::by(Method::Bishop, scorer, shape, precision));
        by_bishop.filter(|found| found.is_settled || own.is_none()).or(own)
    }

    fn by(method: Method, scorer: &mut Scorer, shape: Shape, precision: Precision) -> Option<Self> {
        scorer.task.method = method;
        let (domain, trace) = (scorer.domain(), shape.trace(scorer.domain())?);
        let (factor, rating, is_settled) = scorer.solve(&trace, precision)?;
        let hold = if precision == Precision::Final { scorer.hold() } else { Hold::Clear };
        let (direction, elements, objective) = (domain.direction(), scorer.elements_pulled(), Objective::Modes);
        let domain = domain.index;
        Some(Self { domain, objective, shape, direction, trace, method, elements, factor, rating, is_settled, hold })
    }

    /// Starts a descent from here.
    pub(super) fn aim(&self, scorer: &mut Scorer, goal: Goal) {
        scorer.aim(self.domain, goal, self.rating.design_point());
        scorer.task.method = self.method;
    }

    /// A shape nearby, as a trial with the same objective.
    pub(crate) fn moved(&self, scorer: &mut Scorer, shape: Shape, precision: Precision) -> Option<Self> {
        self.aim(scorer, Goal::Index);
        Some(Self { objective: self.objective, ..Self::new(scorer, shape, precision)? })
    }

    /// The same surface, fully rated by the scorer's method.
    pub(crate) fn rated(&self, scorer: &mut Scorer) -> Option<Self> {
        self.moved(scorer, self.shape.clone(), Precision::Final)
    }

    pub(super) fn with_objective(&self, objective: Objective) -> Self {
        Self { objective, ..self.clone() }
    }

    pub(super) fn is_for_modes(&self) -> bool {
        self.objective == Objective::Modes
    }

    pub(super) fn cost(&self) -> f64 {
        self.objective.cost(self)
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
}

impl Shape {
    pub(super) fn trace(&self, domain: &Domain) -> Option<Trace> {
        match self {
            Self::Circle(circle) => circle.arc(domain).map(Trace::Arc),
            Self::Polyline(polyline) => Some(polyline.trace.clone()),
            Self::TwoArcs(arcs) => {
                arcs.trace(domain.profile, domain.ends(arcs.stations)?, domain.least, domain.max_depth)
            }
        }
    }

    /// For the scorer's task.
    pub(crate) fn cost(&self, scorer: &mut Scorer) -> f64 {
        self.trace(scorer.domain()).map_or(f64::INFINITY, |trace| scorer.cost(&trace))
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
