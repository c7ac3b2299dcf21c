//! The smallest slip that matters.

use super::{Profile, Slope, Strip};
use crate::model::Search;

/// The default least depth in metres, and as a share of the slope's height.
const DEPTH: [f64; 2] = [0.5, 0.05];
/// The default least area in square metres, and as a share of the height squared. It leaves out only slivers.
const AREA: [f64; 2] = [0.05, 0.01];
/// In metres. A cover thinner than this is the rounding of two lines that were meant to coincide.
const THINNEST_COVER: f64 = 0.02;
/// A thin layer is a cover if it runs for this many least depths. A shorter one is a stratum wedging out.
const COVER_LENGTH: f64 = 5.0;

#[derive(Clone, Copy)]
pub(crate) struct LeastSlip {
    pub(crate) depth: f64,
    pub(crate) area: f64,
    /// Of a circle or two arcs alone: the radius at the crest, and the distance between the ends.
    pub(crate) radius: f64,
    pub(crate) length: f64,
    /// The material and mean thickness of a cover that is too thin to hold a slip of that depth.
    pub(crate) hidden_cover: Option<(usize, f64)>,
}

impl LeastSlip {
    pub(crate) fn new(slope: &Slope, search: &Search) -> Self {
        let (size, metre) = (slope.size(), slope.metre);
        let usual = (DEPTH[0] * metre).min(DEPTH[1] * size);
        let cover = |depth: f64| thinnest_cover(&slope.profiles[0], depth, THINNEST_COVER * metre);
        Self {
            depth: search.min_depth.unwrap_or_else(|| cover(usual).map_or(usual, |(_, thickness)| thickness / 2.0)),
            area: search.min_area.unwrap_or((AREA[0] * metre * metre).min(AREA[1] * size * size)),
            radius: search.min_radius.unwrap_or(0.0),
            length: search.min_length.unwrap_or(0.0),
            hidden_cover: search.min_depth.and_then(cover),
        }
    }
}

/// The thinnest top layer that runs along a face without reaching `depth`.
fn thinnest_cover(profile: &Profile, depth: f64, thinnest: f64) -> Option<(usize, f64)> {
    let mut covers: Vec<Cover> = Vec::new();
    for part in profile.strips.iter().filter_map(|strip| Cover::within(strip, depth)) {
        match covers.last_mut() {
            Some(last) if last.material == part.material && part.x[0] - last.x[1] < profile.tolerance => {
                (last.x[1], last.area, last.rise) = (part.x[1], last.area + part.area, last.rise + part.rise);
            }
            _ => covers.push(part),
        }
    }
    let is_on_face = |cover: &&Cover| cover.width().hypot(cover.rise) > COVER_LENGTH * depth && cover.rise > depth;
    let thicknesses = covers.iter().filter(is_on_face).map(|cover| (cover.material, cover.area / cover.width()));
    thicknesses.filter(|&(_, thickness)| thickness > thinnest).min_by(|a, b| a.1.total_cmp(&b.1))
}

/// A stretch of the top layer.
struct Cover {
    material: usize,
    x: [f64; 2],
    area: f64,
    /// The ground's rises and falls along it, added up.
    rise: f64,
}

impl Cover {
    /// The part of a strip in which the top layer is thinner than `depth`.
    fn within(strip: &Strip, depth: f64) -> Option<Self> {
        let top = strip.layers.first().filter(|layer| !layer.is_hard)?;
        let thickness = |x: f64| strip.ground.at(x) - top.bottom.at(x);
        let [left, right] = strip.x.map(thickness);
        let limit = strip.x[0] + (strip.x[1] - strip.x[0]) * (depth - left) / (right - left);
        let x = [if left < depth { strip.x[0] } else { limit }, if right < depth { strip.x[1] } else { limit }];
        (left.min(right) < depth).then(|| Self {
            material: top.material,
            x,
            area: (x[1] - x[0]) * thickness(x[0].midpoint(x[1])),
            rise: (x[1] - x[0]) * strip.ground.slope.abs(),
        })
    }

    fn width(&self) -> f64 {
        self.x[1] - self.x[0]
    }
}
