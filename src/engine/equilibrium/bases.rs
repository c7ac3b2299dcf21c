//! The soil and water over the bases of four slices.

use fearless_simd::{f64x4, prelude::*};

use crate::engine::section::{Layer, Profile, Slope, State, Straight, Strip};
use crate::engine::surface::Slices;

/// Four slices of one piece.
#[derive(Clone, Copy)]
pub(super) struct Bases<S: Simd> {
    pub(super) x: f64x4<S>,
    pub(super) y: f64x4<S>,
    pub(super) slope: f64x4<S>,
    pub(super) width: f64x4<S>,
}

impl<S: Simd> Bases<S> {
    #[inline(always)]
    pub(super) fn of(simd: S, slices: &Slices, at: usize) -> Self {
        let (x, y, slope) = (slices.x.load(simd, at), slices.y.load(simd, at), slices.slope.load(simd, at));
        Self { x, y, slope, width: slices.width.load(simd, at) }
    }

    /// The base's length over the cosine of its angle.
    #[inline(always)]
    pub(super) fn length(&self) -> f64x4<S> {
        (self.slope * self.slope + 1.0) * self.width
    }

    #[inline(always)]
    pub(super) fn on(&self, line: Straight) -> f64x4<S> {
        self.x * line.slope + line.intercept
    }

    /// Where a layer's part of the column ends: at its bottom, or at the base in the last.
    #[inline(always)]
    pub(super) fn bottom(&self, layer: &Layer, is_last: bool) -> f64x4<S> {
        if is_last { self.y } else { self.on(layer.bottom) }
    }

    /// The weight of the soil column per unit of width, and its first moment about the base. `saturated` gives the
    /// level of the water in a material, from the top and bottom of its part of the column.
    #[inline(always)]
    pub(super) fn overburden(
        &self,
        slope: &Slope,
        strip: &Strip,
        last: usize,
        saturated: impl Fn(usize, [f64x4<S>; 2]) -> f64x4<S>,
        state: &State,
    ) -> (f64x4<S>, f64x4<S>) {
        let mut top = self.on(strip.ground);
        let (mut weight, mut moment) = (f64x4::splat(self.x.simd, 0.0), f64x4::splat(self.x.simd, 0.0));
        for (i, layer) in strip.layers[..=last].iter().enumerate() {
            let (soil, bottom) = (&state.soils[layer.material], self.bottom(layer, i == last));
            let part = (top - bottom) * soil.weight;
            weight += part;
            if slope.is_shaken {
                moment += part * ((top + bottom) * 0.5 - self.y);
            }
            if slope.materials[layer.material].has_saturated_weight {
                let water = saturated(layer.material, [top, bottom]).min(top).max(bottom);
                let extra = (water - bottom) * (soil.saturated_weight - soil.weight);
                weight += extra;
                moment += extra * ((water + bottom) * 0.5 - self.y);
            }
            top = bottom;
        }
        (weight, moment)
    }

    /// The mean depth of the base below the water table.
    #[inline(always)]
    pub(super) fn head(&self, table: Straight) -> f64x4<S> {
        self.positive_part(self.on(table) - self.y, self.slope - table.slope)
    }

    /// The mean height of one line above another.
    #[inline(always)]
    pub(super) fn ramp(&self, upper: Straight, lower: Straight) -> f64x4<S> {
        self.positive_part(self.on(upper) - self.on(lower), f64x4::splat(self.x.simd, upper.slope - lower.slope))
    }

    /// The mean over a slice of the positive part of a linear quantity. It keeps F smooth as the water moves.
    #[inline(always)]
    pub(super) fn positive_part(&self, middle: f64x4<S>, gradient: f64x4<S>) -> f64x4<S> {
        let half = gradient.abs() * (0.5 * self.width) + 1e-12;
        let within = middle.min(half).max(-half) + half;
        within * within / (half * 4.0) + (middle - half).max(0.0)
    }

    /// The share of a slice over which a linear quantity is positive. A level one is taken as slightly tilted.
    #[inline(always)]
    pub(super) fn share(&self, middle: f64x4<S>, gradient: f64x4<S>) -> f64x4<S> {
        (middle / (gradient.abs().max(0.05) * self.width) + 0.5).min(1.0).max(0.0)
    }
}

/// A load's pressure as a function of x.
#[inline(always)]
pub(super) fn pressure(profile: &Profile, state: &State, load: usize) -> Straight {
    let ([from, to], [first, last]) =
        (profile.loads[load].ends, state.pressures[load].map(|pressure| pressure * profile.loads[load].factor));
    if profile.loads[load].is_tapered {
        Straight::through([from, first], [to, last])
    } else {
        Straight { intercept: first, slope: 0.0 }
    }
}
