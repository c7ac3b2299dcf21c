//! Takes a surface down in one sample of the fields, whose critical surface may be far from it, and have corners that it lacks.

use crate::engine::reliability::Precision;
use crate::engine::search::{Pass, Scorer, Shape, Trial, as_polyline, cornered, least_at_state};

/// A polyline goes on to each pass only if its F is within this ratio of the one that is enough.
const PASSES: [(Pass, f64); 3] = [(Pass::Rough, f64::INFINITY), (Pass::Fine, 1.06), (Pass::Last, 1.015)];
/// A simplex stalls among the cells, so a circle that is as close as that starts again with this step and shrinkage.
const AGAIN: [f64; 2] = [-0.04, 0.05];

/// The least F near `start` in the scorer's state, and its surface. It stops early once F is below `enough`.
///
/// A circle goes on as a polyline if the job wants those.
pub(super) fn descend(scorer: &mut Scorer, start: &Trial, enough: f64) -> (f64, Shape) {
    if let Shape::Polyline(_) = start.shape {
        return of_polyline(scorer, start, enough);
    }
    let own = of_arcs(scorer, start, enough);
    if own.0 < enough || !start.is_circle() || !scorer.searcher.wants_polylines() {
        return own;
    }
    let state = scorer.assessor.state.clone();
    scorer.assessor.state.fields = None;
    let line = start.moved(scorer, own.1.clone(), Precision::Final).and_then(|circle| as_polyline(scorer, &circle));
    scorer.assessor.state = state;
    line.map(|line| of_polyline(scorer, &line, enough)).filter(|found| found.0 < own.0).unwrap_or(own)
}

fn of_arcs(scorer: &mut Scorer, start: &Trial, enough: f64) -> (f64, Shape) {
    match least_at_state(scorer, start, &start.shape, Pass::Near, enough) {
        (factor, Shape::Circle(circle)) if (enough..PASSES[2].1 * enough).contains(&factor) => {
            let found = Shape::Circle(circle.freed(scorer.domain()).unwrap_or(circle).refine(scorer, AGAIN));
            (found.cost(scorer), found)
        }
        found => found,
    }
}

fn of_polyline(scorer: &mut Scorer, start: &Trial, enough: f64) -> (f64, Shape) {
    let descend = |scorer: &mut Scorer, shape: Shape| {
        let passes = PASSES.into_iter().take(if enough > 0.0 { 3 } else { 2 });
        passes.fold((f64::INFINITY, shape), |(factor, shape), (pass, reach)| {
            match factor >= enough && (enough == 0.0 || factor <= reach * enough) {
                true => least_at_state(scorer, start, &shape, pass, enough),
                false => (factor, shape),
            }
        })
    };
    let mut best = descend(scorer, start.shape.clone());
    if scorer.searcher.slope.method.is_rigorous() && best.0 < PASSES[1].1 * enough {
        for shape in cornered(scorer, &best.1) {
            if let Some(found) = (best.0 >= enough).then(|| descend(scorer, shape)).filter(|found| found.0 < best.0) {
                best = found;
            }
        }
    }
    best
}
