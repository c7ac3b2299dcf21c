//! Loads that spread with depth, and loads and fills that the pore water has yet to pass on to the soil.

use fearless_simd::{f64x4, prelude::*};

use super::bases::{Bases, pressure};
use super::pore_pressure::PieceWater;

/// What they add at four bases.
#[derive(Clone, Copy)]
pub(super) struct Surcharge<S: Simd> {
    /// The vertical stress of the loads that spread, and the part of it that has consolidated.
    pub(super) spread: f64x4<S>,
    pub(super) consolidated: f64x4<S>,
    pub(super) pore_pressure: f64x4<S>,
}

impl<S: Simd> Surcharge<S> {
    #[inline(never)]
    pub(super) fn at(water: &PieceWater, bases: &Bases<S>) -> Self {
        bases.x.simd.vectorize(
            #[inline(always)]
            || {
                let PieceWater { slope, strip, layer, state, direction, .. } = *water;
                let (profile, zero) = (slope.profile(direction), f64x4::splat(bases.x.simd, 0.0));
                let share = |shares: &[f64]| shares.get(strip.layers[layer].material).copied().unwrap_or(0.0);
                let (mut spread, mut consolidated, mut excess) = (zero, zero, zero);
                for &load in &strip.loads {
                    excess += bases.on(pressure(profile, state, load)) * share(&profile.loads[load].excess);
                }
                for (i, load) in profile.loads.iter().enumerate() {
                    let Some(widening) = load.spread else { continue };
                    let (middle, half) =
                        (load.ends[0].midpoint(load.ends[1]), (load.ends[1] - load.ends[0]).abs() / 2.0);
                    let reach = (profile.ground.line.y_at(middle) - bases.y).max(0.0) * widening + half;
                    let [left, right] = [bases.x - middle + reach, middle - bases.x + reach];
                    let covered = bases.share(left, zero + 1.0) + bases.share(right, zero + 1.0) - 1.0;
                    let stress = covered * (pressure(profile, state, i).intercept * half) / reach;
                    spread += stress;
                    consolidated += stress * load.consolidation;
                    excess += stress * share(&load.excess);
                }
                for (i, fill) in strip.layers[..layer].iter().enumerate() {
                    let share = share(&slope.materials[fill.material].excess);
                    if share > 0.0 {
                        excess += water.effective_weight(bases, i, fill.material) * share;
                    }
                }
                Self { spread, consolidated, pore_pressure: excess * (1.0 - water.dry_share(bases)) }
            },
        )
    }
}
