//! An Uplift-Van surface between two points on the ground, described so that each limit is a bound on one number.

use crate::engine::section::{LeastSlip, Profile};
use crate::engine::surface::{Trace, TwoArcs};
use crate::model::{Point, UpliftVan};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Mechanism {
    /// The stations of the toe and the crest.
    pub(crate) stations: [f64; 2],
    /// The elevation of the bar.
    pub(crate) tangent: f64,
    /// From 0, the tightest arc allowed, to 1: the share of the spare width that the crest's arc takes, and the share
    /// of the rest that the toe's does. The bar has what is left.
    pub(crate) reaches: [f64; 2],
}

/// The bar lies below both ends by at least this share of the width.
const LEAST_RISE: f64 = 1e-3;
/// A bar that follows a boundary keeps this share of the width clear of it.
const CLEARANCE: f64 = 2e-4;
/// The depths of first bars under the toe, as shares of the width.
const DEPTHS: [f64; 3] = [0.04, 0.1, 0.2];
/// The reaches of first trials, which take turns.
const FORMS: [[f64; 2]; 2] = [[0.4, 0.1], [0.55, 0.5]];
/// The most bars along boundaries under one pair of ends. Where there are more, they take turns.
const LEVELS: usize = 10;

impl Mechanism {
    /// `None` if the ends are too close together for arcs of that depth.
    pub(super) fn between(&self, [toe, crest]: [Point; 2], least: LeastSlip) -> Option<TwoArcs> {
        let tangent = self.tangent.min(highest_bar([toe, crest]));
        let rises = [toe[1] - tangent, crest[1] - tangent];
        // No arc overhangs, so each runs at least as far as it rises.
        let tightest = (rises[1] * (2.0 * least.radius - rises[1]).max(rises[1])).sqrt();
        let spare = crest[0] - toe[0] - rises[0] - tightest;
        let has_room = spare > 0.0 && (crest[0] - toe[0]).powi(2) + (crest[1] - toe[1]).powi(2) >= least.length.powi(2);
        let runs = [rises[0] + spare * (1.0 - self.reaches[0]) * self.reaches[1], tightest + spare * self.reaches[0]];
        let heights = [0, 1].map(|end| tangent + (runs[end].powi(2) + rises[end].powi(2)) / (2.0 * rises[end]));
        let left = toe[0] + runs[0];
        let (left_center, right_center) = ([left, heights[0]], [(crest[0] - runs[1]).max(left), heights[1]]);
        has_room.then_some(TwoArcs { whole: UpliftVan { left_center, right_center, tangent }, x: [toe[0], crest[0]] })
    }

    /// `None`, too, for a slip that is too small, or deeper than `max_depth`.
    pub(crate) fn trace(&self, profile: &Profile, ends: [Point; 2], least: LeastSlip, max_depth: f64) -> Option<Trace> {
        let surface = self.between(ends, least)?;
        let trace = Trace::TwoArcs(surface);
        let is_large = profile.ground.area_over_chord(ends) + area_under_chord(&surface) >= 1.002 * least.area;
        (is_large && (least.depth..=max_depth).contains(&trace.depth(profile))).then_some(trace)
    }

    /// First trials between two ends, each with the number of its family: at a few depths, and along each boundary.
    pub(crate) fn seeds(profile: &Profile, stations: [f64; 2], ends: [Point; 2], turn: usize) -> Vec<(usize, Self)> {
        let (width, highest) = (ends[1][0] - ends[0][0], highest_bar(ends));
        let along = boundaries(profile, [ends[0][0] + 0.2 * width, ends[0][0] + 0.5 * width], width);
        let every = along.len().div_ceil(LEVELS).max(1);
        let along = along.into_iter().zip(DEPTHS.len()..).skip(turn / FORMS.len() % every).step_by(every);
        let levels = DEPTHS.map(|depth| highest - depth * width).into_iter().zip(0..).chain(along);
        let seed = |(tangent, family)| (family, Self { stations, tangent, reaches: FORMS[turn % FORMS.len()] });
        levels.filter(|(tangent, _)| *tangent < highest).map(seed).collect()
    }
}

pub(super) fn highest_bar([toe, crest]: [Point; 2]) -> f64 {
    toe[1].min(crest[1]) - LEAST_RISE * (crest[0] - toe[0])
}

/// The levels just over and just under each boundary, from the top down, for a bar between two values of x.
pub(super) fn boundaries(profile: &Profile, x: [f64; 2], width: f64) -> Vec<f64> {
    let strips = x.map(|x| &profile.strips[profile.strip_at(x)]);
    let levels = strips[0].layers.iter().flat_map(|layer| {
        let same = strips[1].layers.iter().filter(|other| other.material == layer.material);
        let near = layer.bottom.at(x[0]);
        let far = same.map(|other| other.bottom.at(x[1])).min_by(|a, b| (a - near).abs().total_cmp(&(b - near).abs()));
        let far = far.unwrap_or(near);
        [near.max(far) + CLEARANCE * width, near.min(far) - CLEARANCE * width]
    });
    levels.collect()
}

/// The area between a surface and the line that joins its ends.
fn area_under_chord(surface: &TwoArcs) -> f64 {
    let ([toe, crest], whole) = (surface.x, surface.whole);
    let over_bar = surface.arcs().map(|arc| {
        let run = arc.x[1] - arc.x[0];
        let sine = (run / arc.radius).min(1.0);
        run * arc.radius * (1.0 - (1.0 - sine * sine).sqrt() / 2.0) - arc.radius * arc.radius * libm::asin(sine) / 2.0
    });
    (crest - toe) * (whole.y_at(toe).midpoint(whole.y_at(crest)) - whole.tangent) - over_bar[0] - over_bar[1]
}
