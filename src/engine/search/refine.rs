//! Takes a trial surface down to the nearest minimum.

use super::corners::cornered;
use super::polish::{Stage, polish};
use super::polyline::Polyline;
use super::scorer::{Goal, Scorer};
use super::searcher::Searcher;
use super::stencil::COARSEST;
use super::trial::{Objective, Shape, Task, Trial};
use super::two_arcs;
use crate::engine::context::Context;
use crate::engine::equilibrium::LEAST_M_ALPHA;
use crate::engine::reliability::Precision;
use crate::engine::surface::Trace;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pass {
    /// Enough to tell which valley it is in.
    Rough,
    /// Enough to list it.
    Fine,
    /// For those that may be the first mode.
    Last,
}

/// For a polyline, in each pass.
const STAGES: [Stage; 3] = [
    Stage { segments: COARSEST, steps: [0.05, 0.015], along: 12 },
    Stage { segments: 10, steps: [0.02, 0.005], along: 16 },
    Stage { segments: 16, steps: [0.008, 0.001], along: 30 },
];
/// For a circle, likewise: the simplex's first step, and its shrinkage.
const SIMPLEXES: [[f64; 2]; 3] = [[0.08, 0.2], [0.03, 0.03], [-0.05, 0.004]];
/// A state's own surface is close to its neighbour's, and is wanted only to a part in a thousand of F.
const AT_STATE: Stage = Stage { segments: 0, steps: [0.015, 0.01], along: 0 };

/// In random fields, a polyline goes on to each stage only if its F is within this ratio of the one that is enough.
const WITHIN_REACH: [f64; 3] = [f64::INFINITY, 1.06, 1.015];
/// A polyline whose index is this far behind the first is not worth the cost of following limits.
const HORIZON: f64 = 1.0;
/// More than the error of a rating for ranking.
const CLEAR_GAIN: f64 = 0.1;

/// Never worse than the task's own trial, except that a settled rating beats any estimate. `first` is the index to beat.
pub(super) fn refine(
    searcher: &Searcher,
    scorer: &mut Scorer,
    (objective, trial): &Task,
    pass: Pass,
    first: f64,
) -> Trial {
    let domain = &searcher.domains[trial.domain];
    let follows_design_point =
        searcher.analysis.reliability.is_first_order() && (!trial.is_circle() || pass == Pass::Rough);
    let goal = match trial.rating.design_point() {
        _ if *objective == Objective::LowestFactor || searcher.variables.is_empty() => Goal::Factor,
        Some(_) if follows_design_point => Goal::DesignPoint,
        _ => Goal::Index,
    };
    scorer.aim(goal, trial.rating.design_point());
    scorer.solving_by = trial.method;
    let shape = match &trial.shape {
        Shape::Circle(circle) => {
            let [step, shrinkage] = SIMPLEXES[pass as usize];
            scorer.refocus(domain, &trial.trace);
            Shape::Circle(circle.refine(scorer, domain, step, shrinkage).0)
        }
        Shape::Polyline(line) => {
            Shape::Polyline(polish(scorer, domain, line.clone(), STAGES[pass as usize], first + HORIZON))
        }
        Shape::TwoArcs(start) => {
            scorer.refocus(domain, &trial.trace);
            Shape::TwoArcs(two_arcs::refine(*start, scorer, domain, SIMPLEXES[pass as usize]).0)
        }
    };
    let rank = |trial: &Trial, slack: f64| {
        (*objective == Objective::Modes && !trial.is_settled, objective.cost(trial) + slack)
    };
    let found = Trial::new(scorer, domain, shape, Precision::Final);
    // A start was rated only for ranking, which may flatter it.
    let has_gained = found.as_ref().is_some_and(|found| rank(found, 0.0) < rank(trial, -CLEAR_GAIN));
    let exact =
        (pass == Pass::Rough && !has_gained).then(|| rated(searcher, scorer, trial, trial.shape.clone())).flatten();
    let before = exact.unwrap_or_else(|| trial.clone());
    found.filter(|found| rank(found, 0.0) < rank(&before, 1e-3)).unwrap_or(before)
}

/// The least F near `trial` at the scorer's present state, and its surface. It stops early once F is below `enough`.
pub(crate) fn least_at_state(searcher: &Searcher, scorer: &mut Scorer, trial: &Trial, enough: f64) -> (f64, Shape) {
    let domain = &searcher.domains[trial.domain];
    scorer.aim(Goal::State(enough), trial.rating.design_point());
    scorer.solving_by = trial.method;
    match &trial.shape {
        Shape::Circle(circle) => {
            let (circle, factor) = circle.refine(scorer, domain, 0.05, 0.1);
            (factor, Shape::Circle(circle))
        }
        Shape::Polyline(line) => {
            let line = polish(scorer, domain, line.clone(), AT_STATE, f64::INFINITY);
            (scorer.cost(domain, &line.trace, f64::INFINITY), Shape::Polyline(line))
        }
        Shape::TwoArcs(start) => {
            let (found, factor) = two_arcs::refine(*start, scorer, domain, [0.03, 0.2]);
            (factor, Shape::TwoArcs(found))
        }
    }
}

/// The same for a state with random fields, whose own surface may be far from `trial`, and have corners that it lacks.
pub(crate) fn refined_at_state(searcher: &Searcher, scorer: &mut Scorer, trial: &Trial, enough: f64) -> (f64, Shape) {
    let domain = &searcher.domains[trial.domain];
    let Shape::Polyline(line) = &trial.shape else {
        return match least_at_state(searcher, scorer, trial, enough) {
            // A simplex stalls among the cells.
            (factor, Shape::Circle(circle)) if (enough..WITHIN_REACH[2] * enough).contains(&factor) => {
                let (circle, factor) = circle.freed(domain).unwrap_or(circle).refine(scorer, domain, -0.04, 0.05);
                (factor, Shape::Circle(circle))
            }
            found => found,
        };
    };
    scorer.aim(Goal::State(enough), None);
    let mut descend = |mut line: Polyline| {
        let mut factor = f64::INFINITY;
        for (stage, reach) in STAGES.into_iter().zip(WITHIN_REACH).take(if enough > 0.0 { 3 } else { 2 }) {
            if factor >= enough && (enough == 0.0 || factor <= reach * enough) {
                line = polish(scorer, domain, line, stage, f64::INFINITY);
                factor = scorer.cost(domain, &line.trace, f64::INFINITY);
            }
        }
        (factor, line)
    };
    let (mut factor, mut line) = descend(line.clone());
    if searcher.slope.method.is_rigorous() && factor < WITHIN_REACH[1] * enough {
        for start in cornered(domain, &line) {
            if let Some(found) = (factor >= enough).then(|| descend(start)).filter(|found| found.0 < factor) {
                (factor, line) = found;
            }
        }
    }
    (factor, Shape::Polyline(line))
}

/// A shape near `parent`, with its rating.
pub(crate) fn rated(searcher: &Searcher, scorer: &mut Scorer, parent: &Trial, shape: Shape) -> Option<Trial> {
    scorer.aim(Goal::Index, parent.rating.design_point());
    Trial::new(scorer, &searcher.domains[parent.domain], shape, Precision::Final)
}

/// Why the search refused a trial.
pub(crate) fn refusal(context: &Context, trial: &Trial) -> &'static str {
    let (mut assessor, mut slices) = (context.assessor(), trial.slices(context.slope));
    slices.method = context.slope.method;
    match assessor.factor_at_means(&slices) {
        None => assessor.solver.refusal(&slices, &context.variables.means),
        Some(_) if assessor.solver.least_m_alpha(&slices) < LEAST_M_ALPHA => {
            "m-alpha falls below 0.2 on its steepest slices"
        }
        Some(_) => "the solution lies too near a false root",
    }
}

/// A polyline close to a circle, if there is an admissible one: the first that has an index, or else the first.
pub(crate) fn as_polyline(searcher: &Searcher, scorer: &mut Scorer, trial: &Trial) -> Option<Trial> {
    let Trace::Arc(arc) = &trial.trace else { return None };
    let forms = [(5, 1.0), (5, 0.8), (9, 1.0), (3, 1.0), (4, 0.6), (2, 1.0), (2, 1.4), (3, 0.6), (2, 0.6)].into_iter();
    let chords = forms.filter_map(|(count, share)| {
        Polyline::along(&searcher.domains[trial.domain], trial.shape.stations(), arc, count, share)
    });
    let mut trials = chords.filter_map(|line| rated(searcher, scorer, trial, Shape::Polyline(line)));
    let first = trials.next()?;
    let is_rated = first.is_settled;
    (!is_rated).then(|| trials.find(|trial| trial.is_settled)).flatten().or(Some(first))
}
