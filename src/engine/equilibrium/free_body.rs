//! The forces on each slice of a solved slip, taken apart again from the sums that the equations use.

use fearless_simd::dispatch;

use super::bases::Bases;
use super::forces::force;
use super::loading::Loading;
use super::pore_pressure::PieceWater;
use crate::engine::section::{Slope, State};
use crate::engine::surface::{Origin, Slices};
use crate::model::Point;

/// One slice, in the frame in which it moves left.
pub(crate) struct FreeBody {
    /// The middle of its base.
    pub(crate) base: Point,
    pub(crate) width: f64,
    pub(crate) slope: f64,
    pub(crate) material: usize,
    pub(crate) weight: f64,
    /// Downward, and out of the slope.
    pub(crate) load: [f64; 2],
    /// Upward, and into the slope. A passive force has been divided by F.
    pub(crate) support: [f64; 2],
    /// Of the load and the support about the middle of the base, anticlockwise.
    pub(crate) couple: f64,
    pub(crate) pore_pressure: f64,
    pub(crate) cohesion: f64,
    pub(crate) tan_phi: f64,
    /// The effective normal stress on the base.
    pub(crate) normal: f64,
}

/// From toe to crest. `loading` and `normals` are those of a solution in this `state`.
pub(super) fn of(slope: &Slope, slices: &Slices, state: &State, loading: &Loading, normals: &[f64]) -> Vec<FreeBody> {
    let mut bodies = Vec::with_capacity(slices.len);
    for piece in &slices.pieces {
        let strip = &slope.profile(slices.direction).strips[piece.strip];
        let water = PieceWater::new(slope, slices.direction, strip, piece.layer, state);
        for (i, &normal) in normals.iter().enumerate().skip(piece.first).take(piece.count) {
            let pore_pressure = match slope.adjusts_pore_pressure() {
                true => loading.pore_pressure[i],
                false => dispatch!(slope.simd, simd => {
                    water.pore_pressure(&Bases::of(simd, slices, i), loading.overburden.load(simd, i))[0]
                }),
            };
            let (mut own, mut support) = ([loading.drive[i], loading.resist[i], loading.normal[i]], [0.0; 2]);
            for applied in slices.applied.iter().filter(|applied| applied.slice == i) {
                let Origin::Element { index, .. } = applied.origin else { continue };
                let size = force(slope, slices.direction, applied, state).0;
                let effect = loading.effect(slope, slices, applied);
                own = [0, 1, 2].map(|part| own[part] - size * effect[part]);
                let is_passive = slope.point_forces(slices.direction).elements[index].is_passive;
                let acting = if is_passive { size / loading.assumed.factor.unwrap_or(1.0) } else { size };
                support = [support[0] + acting * applied.direction[1], support[1] + acting * applied.direction[0]];
            }
            let ([drive, resist, effective], width, tan) = (own, slices.width[i], slices.slope[i]);
            let (weight, secant_squared) = (loading.overburden[i] * width, 1.0 + tan * tan);
            let total = effective + pore_pressure * width * secant_squared;
            bodies.push(FreeBody {
                base: [slices.x[i], slices.y[i]],
                width,
                slope: tan,
                material: slices.material(slope, piece),
                weight,
                load: [(drive * tan + total) / secant_squared - weight, (drive - total * tan) / secant_squared],
                support,
                couple: loading.couples[i],
                pore_pressure,
                cohesion: (resist - effective * loading.tan_phi[i]) / (width * secant_squared),
                tan_phi: loading.tan_phi[i],
                normal,
            });
        }
    }
    bodies
}
