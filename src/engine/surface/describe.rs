//! A surface as the result reports it, in the job's coordinates.

use super::{Given, Slices, Trace, TwoArcs};
use crate::engine::section::{Slope, State};
use crate::model::{Circle, Direction, Line, Point, Shape, Surface, UpliftVan};

#[derive(Clone)]
pub(crate) struct Description {
    pub(crate) kind: Shape,
    pub(crate) surface: Surface,
    pub(crate) direction: Direction,
    /// Indices of the materials along the base, in the job's order.
    pub(crate) materials: Vec<usize>,
    pub(crate) area: f64,
    pub(crate) depth: f64,
}

impl Description {
    /// Of a circle, or of the upper of two arcs.
    pub(crate) fn crest_radius(&self) -> Option<f64> {
        let arcs = self.surface.arcs()?;
        Some(if self.direction == Direction::Left { arcs.right_center } else { arcs.left_center }[1] - arcs.tangent)
    }

    /// The distance between its ends.
    pub(crate) fn length(&self) -> f64 {
        let [first, .., last] = self.surface.points[..] else { return 0.0 };
        (last[0] - first[0]).hypot(last[1] - first[1])
    }
}

/// A material with less than this share of the surface's width is only touched by rounding.
const TOUCHED: f64 = 1e-3;

pub(crate) fn describe(slope: &Slope, trace: &Trace, slices: &Slices, is_raised: bool) -> Description {
    let profile = slope.profile(slices.direction);
    let mut points = match trace {
        Trace::Polyline(points) if !is_raised => points.clone(),
        Trace::Polyline(_) => Line::straightened(nodes(slices), profile.tolerance / 100.0).points().to_vec(),
        Trace::Arc(_) | Trace::TwoArcs(_) => nodes(slices),
    };
    let depth = if is_raised { Trace::Polyline(points.clone()).depth(profile) } else { trace.depth(profile) };
    let [x, y] = slices.ends[1];
    let top = profile.ground.line.y_before(x).min(profile.ground.line.y_at(x));
    if top - y > profile.tolerance {
        points.push([points[points.len() - 1][0], top]);
    }
    let mut surface = Surface { points: profile.frame.world_line(&points), ..Surface::default() };
    let kind = match trace {
        Trace::Arc(arc) => {
            surface.circle = Some(Circle { center: profile.frame.world(arc.center), radius: arc.radius });
            surface.by_bishop = slices.method != slope.method;
            Shape::Circular
        }
        Trace::TwoArcs(TwoArcs { whole, .. }) => {
            let centers = profile.frame.world_line(&[whole.left_center, whole.right_center]);
            let tangent = whole.tangent + profile.frame.origin[1];
            surface.uplift_van = Some(UpliftVan { left_center: centers[0], right_center: centers[1], tangent });
            Shape::UpliftVan
        }
        Trace::Polyline(_) => Shape::NonCircular,
    };
    Description {
        kind,
        surface,
        direction: slices.direction,
        materials: slices.materials(slope),
        area: slices.area(profile),
        depth,
    }
}

/// The upper and lower materials, if a long stretch of the surface runs just under a weaker one.
pub(crate) fn runs_under_weaker_layer(slope: &Slope, given: &Given, state: &State) -> Option<[usize; 2]> {
    let slices = &given.slices;
    let profile = slope.profile(slices.direction);
    let mut widths = std::collections::BTreeMap::new();
    for piece in slices.pieces.iter().filter(|piece| piece.layer > 0) {
        let strip = &profile.strips[piece.strip];
        let (above, below) = (strip.layers[piece.layer - 1], strip.layers[piece.layer].material);
        for i in piece.first..piece.first + piece.count {
            let stress = state.soils[above.material].weight * (strip.ground.at(slices.x[i]) - slices.y[i]);
            let strength =
                |material: usize| slope.materials[material].strength.under(&state.soils[material], stress, slices.y[i]);
            let is_close = above.bottom.at(slices.x[i]) - slices.y[i] < 0.05 * slope.metre;
            if is_close && !above.is_hard && strength(above.material) < 0.9 * strength(below) {
                *widths.entry([above.material, below]).or_insert(0.0) += slices.width[i];
            }
        }
    }
    let long = 0.1 * (slices.ends[1][0] - slices.ends[0][0]);
    widths.into_iter().find(|&(_, width)| width > long).map(|(materials, _)| materials)
}

impl Slices {
    /// Indices of the materials along the base, in the job's order.
    pub(crate) fn materials(&self, slope: &Slope) -> Vec<usize> {
        let mut widths = vec![0.0; slope.materials.len()];
        for piece in &self.pieces {
            widths[self.material(slope, piece)] += piece.x[1] - piece.x[0];
        }
        (0..widths.len()).filter(|&i| widths[i] > TOUCHED * (self.ends[1][0] - self.ends[0][0])).collect()
    }
}

/// The corners of the slices' bases.
fn nodes(slices: &Slices) -> Vec<Point> {
    let inner = (1..slices.len).map(|i| slices.base(i)[0]);
    [slices.ends[0]].into_iter().chain(inner).chain([slices.ends[1]]).collect()
}
