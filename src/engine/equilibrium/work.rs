//! Virtual work, which lets a stretch of surface be weighed apart from the rest of its slip.
//!
//! With F and the slope of the interslice forces held, a slice's net force depends on its own base alone. Weighted by
//! the slip's virtual displacement, the sum over any other surface is, to first order, the change in F on moving there.

use fearless_simd::{dispatch, f64x4, prelude::*};

use super::loading::Loading;
use crate::engine::lanes::vectors;
use crate::engine::section::{Slope, State, StillLevel};
use crate::engine::surface::Slices;
use crate::model::Point;

/// A solution's F, interslice slope and virtual displacement.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Displacement {
    pub(crate) factor: f64,
    pub(super) lambda: f64,
    /// Its translation, and its rotation about the pivot.
    pub(super) weights: [f64; 2],
    pub(super) pivot: Point,
    pub(super) still_level: StillLevel,
}

impl Displacement {
    /// Janbu's: every slice moves the same distance sideways.
    pub(crate) fn level(factor: f64, still_level: StillLevel) -> Self {
        Self { factor, lambda: 0.0, weights: [1.0, 0.0], pivot: [0.0; 2], still_level }
    }
}

/// The work of the strength and of the loads on a stretch of surface.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Work {
    pub(crate) resisting: f64,
    pub(crate) driving: f64,
}

impl Work {
    /// What the strength has to spare at a factor of safety.
    pub(crate) fn surplus(self, factor: f64) -> f64 {
        self.resisting - factor * self.driving
    }
}

impl std::iter::Sum for Work {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts
            .fold(Self::default(), |a, b| Self { resisting: a.resisting + b.resisting, driving: a.driving + b.driving })
    }
}

/// Weighs batches of stretches without allocating.
#[derive(Default)]
pub(crate) struct VirtualWork {
    pub(crate) batch: Slices,
    /// The work on each of the batch's pieces.
    pub(crate) pieces: Vec<Work>,
    loading: Loading,
}

/// Keeps the work finite on a base that could carry no normal force. The full solution refuses such a surface.
const LEAST_M: f64 = 0.05;

impl VirtualWork {
    pub(crate) fn weigh(&mut self, slope: &Slope, state: &State, displacement: &Displacement) {
        self.batch.finish_batch(slope);
        self.batch.still_level = displacement.still_level;
        self.pieces.clear();
        // After a drawdown, the drained strengths stand in for those that only the whole slip's stages give.
        let after = slope.water.drawdown_to.map(|level| State { drawn_down: Some(level), ..state.clone() });
        dispatch!(slope.simd, simd => self.weigh_with(simd, slope, after.as_ref().unwrap_or(state), displacement));
    }

    #[inline(always)]
    fn weigh_with<S: Simd>(&mut self, simd: S, slope: &Slope, state: &State, displacement: &Displacement) {
        let Displacement { factor, lambda, weights, pivot, .. } = *displacement;
        let (slices, loading) = (&self.batch, &mut self.loading);
        loading.assumed.factor = Some(factor);
        loading.load_slices(simd, slope, slices, state);
        for at in vectors(0, slices.len) {
            let (tilt, tan_phi) = (slices.slope.load(simd, at), loading.tan_phi.load(simd, at));
            let m = (tilt * lambda + 1.0) * factor + tan_phi * (tilt - lambda);
            let lever = slices.y.load(simd, at) - pivot[1] - (slices.x.load(simd, at) - pivot[0]) * lambda;
            let slip: f64x4<S> = (lever * weights[1] + weights[0]) * (1.0 / m.max(LEAST_M * factor));
            let resisting = slip * loading.resist.load(simd, at) - loading.couples.load(simd, at) * weights[1];
            let driving = slip * loading.drive.load(simd, at);
            self.pieces.push(Work { resisting: resisting.reduce_sum(), driving: driving.reduce_sum() });
        }
    }
}
