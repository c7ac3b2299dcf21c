//! The bar of an Uplift-Van surface under a deep pond.
//!
//! The published method puts the whole thrust on the bar at a third of the soil's height. A pond's part of it really
//! acts at half that height. Under deep water the error would outweigh the soil, and a search would seek it out.

use crate::engine::section::{Slope, State};
use crate::engine::surface::{Hinge, Slices};

/// A pond up to this share of the soil's height is left as the published method has it.
const SHALLOW: f64 = 0.25;

/// The couples that move the rest of the pond's thrust up to mid-height, each with its arc's slice beside the bar.
#[inline(never)]
pub(super) fn pond_couples(slope: &Slope, slices: &Slices, hinges: &[Hinge; 2], state: &State) -> [(usize, f64); 2] {
    let profile = slope.profile(slices.direction);
    [(hinges[0], 1.0), (hinges[1], -1.0)].map(|(Hinge { center: [x, _], height, .. }, sign)| {
        let strip = &profile.strips[profile.strip_at(x)];
        let depth = (slope.water.pond(strip, state).at(x) - strip.ground.at(x) - SHALLOW * height).max(0.0);
        let next = slices.x[..slices.len].partition_point(|&middle| middle < x);
        let slice = if sign > 0.0 { next.saturating_sub(1) } else { next.min(slices.len - 1) };
        (slice, sign * slope.water_weight * depth * height * height / 6.0)
    })
}
