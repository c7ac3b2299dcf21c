//! Takes a trial surface down to the nearest minimum.

use super::polish::{Stage, polish};
use super::polyline::Polyline;
use super::scorer::{Goal, Scorer};
use super::stencil::COARSEST;
use super::trial::{Shape, Trial};
use crate::engine::reliability::Precision;
use crate::engine::surface::Trace;
use crate::engine::uplift_van::{self, Mechanism};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pass {
    /// Enough to tell which valley it is in.
    Rough,
    /// Enough to list it.
    Fine,
    /// For those that may be the first mode.
    Last,
    /// For a state of the soils, whose own surface is close to its neighbour's. It finds F to a part in a thousand.
    Near,
}

/// For a polyline, in each pass.
const STAGES: [Stage; 4] = [
    Stage { segments: COARSEST, steps: [0.05, 0.015], along: 12 },
    Stage { segments: 10, steps: [0.02, 0.005], along: 16 },
    Stage { segments: 16, steps: [0.008, 0.001], along: 30 },
    Stage { segments: 0, steps: [0.015, 0.01], along: 0 },
];
/// For arcs, likewise: the simplex's first step, and its shrinkage.
const SIMPLEXES: [[f64; 2]; 4] = [[0.08, 0.2], [0.03, 0.03], [-0.05, 0.004], [0.05, 0.1]];
/// A polyline whose index is this far behind the first is not worth the cost of following limits.
const HORIZON: f64 = 1.0;
/// More than the error of a rating for ranking.
const CLEAR_GAIN: f64 = 0.1;

/// Never worse than `trial`, except that a settled rating beats any estimate. `first` is the index to beat.
pub(super) fn refine(scorer: &mut Scorer, trial: &Trial, pass: Pass, first: f64) -> Trial {
    let (searcher, is_finishing_circle) = (scorer.searcher, trial.is_circle() && pass != Pass::Rough);
    let goal = match trial.rating.design_point() {
        _ if !trial.is_for_modes() || searcher.variables.is_empty() => Goal::Factor,
        Some(_) if searcher.analysis.reliability.is_first_order() && !is_finishing_circle => Goal::DesignPoint,
        _ => Goal::Index,
    };
    trial.aim(scorer, goal);
    if !matches!(trial.shape, Shape::Polyline(_)) {
        scorer.refocus(&trial.trace);
    }
    let shape = descend(scorer, &trial.shape, pass, first + HORIZON);
    let rank = |trial: &Trial, slack: f64| (trial.is_for_modes() && !trial.is_settled, trial.cost() + slack);
    let found = Trial::new(scorer, shape, Precision::Final).map(|found| Trial { objective: trial.objective, ..found });
    // A start was rated only for ranking, which may flatter it.
    let has_gained = found.as_ref().is_some_and(|found| rank(found, 0.0) < rank(trial, -CLEAR_GAIN));
    let exact = (pass == Pass::Rough && !has_gained).then(|| trial.rated(scorer)).flatten();
    let before = exact.unwrap_or_else(|| trial.clone());
    found.filter(|found| rank(found, 0.0) < rank(&before, 1e-3)).unwrap_or(before)
}

/// The least F near a shape, in the domain of the trial that it is `like`, at the scorer's present state; and the shape
/// that has it. It stops early once F is below `enough`.
pub(crate) fn least_at_state(scorer: &mut Scorer, like: &Trial, near: &Shape, pass: Pass, enough: f64) -> (f64, Shape) {
    like.aim(scorer, Goal::State(enough));
    let shape = descend(scorer, near, pass, f64::INFINITY);
    (shape.cost(scorer), shape)
}

fn descend(scorer: &mut Scorer, shape: &Shape, pass: Pass, horizon: f64) -> Shape {
    let (domain, simplex) = (scorer.domain(), SIMPLEXES[pass as usize]);
    match shape {
        Shape::Polyline(line) => Shape::Polyline(polish(scorer, line, STAGES[pass as usize], horizon)),
        Shape::Circle(circle) => Shape::Circle(circle.refine(scorer, simplex)),
        Shape::TwoArcs(start) => {
            let cost = &mut |arcs: &Mechanism| Shape::TwoArcs(*arcs).cost(scorer);
            Shape::TwoArcs(uplift_van::descend(*start, domain.profile, (domain.ranges, domain.least), simplex, cost))
        }
    }
}

/// A polyline close to a circle, if there is an admissible one: the first that has an index, or else the first.
pub(crate) fn as_polyline(scorer: &mut Scorer, trial: &Trial) -> Option<Trial> {
    let Trace::Arc(arc) = &trial.trace else { return None };
    let (domain, stations) = (&scorer.searcher.domains[trial.domain], trial.shape.stations());
    let forms = [(5, 1.0), (5, 0.8), (9, 1.0), (3, 1.0), (4, 0.6), (2, 1.0), (2, 1.4), (3, 0.6), (2, 0.6)].into_iter();
    let chords = forms.filter_map(|(count, share)| Polyline::along(domain, stations, arc, count, share));
    let mut trials = chords.filter_map(|line| trial.moved(scorer, Shape::Polyline(line), Precision::Final));
    let first = trials.next()?;
    (!first.is_settled).then(|| trials.find(|trial| trial.is_settled)).flatten().or(Some(first))
}
