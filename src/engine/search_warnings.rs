//! Why a search may have missed the likeliest slip.

use super::context::Context;
use super::modes::refusal;
use super::search::{Hold, Minima, Trial};
use super::solved::SolvedSurface;
use super::surface;
use crate::model::{Algorithm, Method, Point, word};

/// A refused surface is warned of if its index is this much lower than the first mode's, or its F this share of the lowest.
const WORSE: [f64; 2] = [0.15, 0.97];
/// A polyline owes its F to the interslice forces if it turns downward by so many degrees in all, and Janbu's F, which
/// is usually the lower, is this ratio of its own.
const DOWNTURN: [f64; 2] = [25.0, 1.03];

/// Why a surface that the method cannot solve may be worse than the first score, or the least F, that was `found`.
/// `is_by_bishop` says that Bishop's method stands in on the first mode.
pub(super) fn unsolved(context: &Context, minima: &Minima, found: [f64; 2], is_by_bishop: bool) -> Option<String> {
    refused(context, minima, found).or_else(|| {
        (is_by_bishop && is_over_polylines(context)).then(|| {
            format!("{} A polyline close to it may be likelier still.", by_bishop(context, "the likeliest circle"))
        })
    })
}

pub(super) fn by_bishop(context: &Context, circle: &str) -> String {
    let why = match context.analysis.surfaces.is_empty() {
        true => format!("`{}` has no admissible solution there, or gives no index", word(&context.analysis.method)),
        false => "`by_bishop` is set".into(),
    };
    format!("Bishop's method solves {circle}, since {why}.")
}

fn refused(context: &Context, minima: &Minima, [first, least]: [f64; 2]) -> Option<String> {
    let method = word(&context.analysis.method);
    let is_worse = |trial: &&Trial| {
        trial.factor < WORSE[1] * least
            || trial.rating.design_point().is_some_and(|design| design.beta < first - WORSE[0])
    };
    let Some(trial) = minima.refused.iter().find(is_worse) else {
        let is_on_edge = |trial: &Trial| trial.hold == Hold::Gap && (trial.score() - first).abs() < WORSE[0];
        return minima.of_index.iter().any(is_on_edge).then(|| {
            format!("The likeliest surface lies at the edge of those on which `{method}` has a solution, so a likelier one may have none. Run `janbu` too.")
        });
    };
    let (shape, other) = if trial.is_circle() { ("circle", "bishop") } else { ("polyline", "janbu") };
    let beta = trial.rating.design_point().map(|design| format!(" and beta {:.2}", design.beta)).unwrap_or_default();
    Some(format!(
        "`{method}` has no admissible solution on a {shape} to which `{other}` gives F {:.2}{beta}, which is worse than any found: {}. Run `{other}` too.",
        trial.factor,
        refusal(context, trial)
    ))
}

fn is_over_polylines(context: &Context) -> bool {
    context.analysis.surfaces.is_empty() && context.wants_polylines()
}

/// Why the shortest path may not lead to the likeliest polyline. It takes a slice's surplus to depend on its own base alone.
pub(super) fn stops_short(context: &Context, first: Option<&SolvedSurface>) -> Option<String> {
    if !is_over_polylines(context) || context.analysis.search.algorithm != Algorithm::Auto {
        return None;
    }
    if context.analysis.method == Method::LoadFactor {
        return Some("With `load_factor` the default polyline search often stops short of the likeliest slip. Run `spencer` too, or name a `search.algorithm`.".into());
    }
    let first = first.filter(|_| context.analysis.method.is_rigorous())?;
    let turn = downturn(&first.description.surface.points);
    (turn > DOWNTURN[0] && janbu_ratio(context, first)? > DOWNTURN[1]).then(|| {
        format!("The likeliest surface turns downward by {turn:.0} degrees, and owes its low F to the slope of the interslice forces. Such shapes have many minima, so the search may have stopped short. Raise `effort`, and compare a circular search.")
    })
}

/// In degrees, in all.
fn downturn(points: &[Point]) -> f64 {
    segments(points).array_windows().map(|[before, after]| (before.degrees - after.degrees).max(0.0)).sum()
}

pub(super) struct Segment {
    pub(super) x: [f64; 2],
    /// Above the horizontal.
    pub(super) degrees: f64,
}

/// Those of a surface, but for its tension crack.
pub(super) fn segments(points: &[Point]) -> Vec<Segment> {
    let segment = |[from, to]: &[Point; 2]| Segment {
        x: [from[0], to[0]],
        degrees: (to[1] - from[1]).atan2(to[0] - from[0]).to_degrees(),
    };
    points.array_windows().filter(|[from, to]| to[0] > from[0]).map(segment).collect()
}

/// Janbu's F over a mode's own: at its design point in uniform soils, or else at the means.
fn janbu_ratio(context: &Context, mode: &SolvedSurface) -> Option<f64> {
    let mut assessor = context.assessor();
    if let Some(design) = mode.rating.design_point().filter(|_| context.variables.fields.is_none()) {
        assessor.move_to(&design.point());
    }
    let mut slices = surface::place(context.slope, &mode.description.surface, mode.description.direction).ok()?.slices;
    slices.method = Method::Janbu;
    Some(assessor.factor(&slices)? / assessor.factor(mode.slip.as_ref())?)
}
