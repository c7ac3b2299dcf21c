//! The stresses and the water at four bases, for the strengths that depend on them.

use fearless_simd::{f64x4, prelude::*};

use super::bases::{Bases, pressure};
use super::pore_pressure::PieceWater;
use super::surcharge::Surcharge;
use crate::engine::lanes::{LANES, exp, ln};
use crate::engine::section::{Conditions, MOST_OCR, Profile};

/// Takes the weight of the soil columns, the pore pressures, and the cohesion that suction adds.
#[inline(always)]
pub(super) fn conditions<S: Simd>(
    profile: &Profile,
    water: &PieceWater,
    bases: &Bases<S>,
    [overburden, pore_pressure, suction]: [f64x4<S>; 3],
) -> [Conditions; LANES] {
    let PieceWater { slope, strip, layer, state, .. } = *water;
    let (strength, zero) = (&slope.materials[strip.layers[layer].material].strength, f64x4::splat(bases.x.simd, 0.0));
    let mut vertical = overburden + bases.ramp(water.pond, strip.ground) * slope.water_weight - pore_pressure;
    let mut loaded = vertical;
    for &load in &strip.loads {
        let pressure = bases.on(pressure(profile, state, load));
        vertical += pressure * profile.loads[load].consolidation;
        loaded += pressure;
    }
    if slope.has_surcharge {
        let Surcharge { spread, consolidated, .. } = Surcharge::at(water, bases);
        (vertical, loaded) = (vertical + consolidated, loaded + spread);
    }
    let mut reference = vertical;
    if slope.water.has_reference && strength.is_shansep() {
        let table = strip.reference;
        let (weight, _) = bases.overburden(
            slope,
            strip,
            layer,
            #[inline(always)]
            |_, _| bases.on(table),
            state,
        );
        reference = weight + (bases.ramp(table, strip.ground) - bases.head(table)) * slope.water_weight;
    }
    let mut history = [zero; 2];
    if strength.is_shansep() && slope.preconsolidation.is_empty() {
        let soil = &state.soils[strip.layers[layer].material];
        let log = ln(((reference.max(0.0) * soil.ocr + soil.pop) / vertical.max(1e-30)).max(1.0).min(MOST_OCR));
        history = [log, exp(log * soil.exponent)];
    }
    let dry_share = if strength.has_dry { water.dry_share(bases) } else { zero };
    // Midway between the stresses that no interslice force, and level ones, would give.
    let normal = loaded / (bases.slope * bases.slope * 0.5 + 1.0);
    std::array::from_fn(|i| Conditions {
        elevation: bases.y[i],
        normal: normal[i],
        vertical: vertical[i],
        reference: reference[i],
        history: [history[0][i], history[1][i]],
        is_inherited: false,
        dry_share: dry_share[i],
        suction: suction[i],
    })
}
