//! The vertical stresses at one point, from the same sources that load the slices.

use fearless_simd::{dispatch, f64x4, prelude::*};

use super::bases::{Bases, pressure};
use super::pore_pressure::PieceWater;
use super::surcharge::Surcharge;
use crate::engine::section::{Slope, State, Strip};
use crate::model::{Direction, Point};

pub(crate) struct Stresses {
    /// The weight of the soil above.
    pub(crate) overburden: f64,
    /// The pressures of a pond and of loads on the ground above.
    pub(crate) pond: f64,
    pub(crate) surcharge: f64,
    /// The part of that surcharge which does not count in SHANSEP's stress.
    pub(crate) unconsolidated: f64,
    /// Without any water that is perched on the wetting front.
    pub(crate) pore_pressure: f64,
    /// As a head of water, and negative where there is suction.
    pub(crate) pressure_head: f64,
}

impl Stresses {
    /// At a point within a layer of a strip.
    pub(crate) fn at(
        slope: &Slope,
        direction: Direction,
        strip: &Strip,
        layer: usize,
        point: Point,
        state: &State,
    ) -> Self {
        let water = PieceWater::new(slope, direction, strip, layer, state);
        let mut stresses = dispatch!(slope.simd, simd => in_soil(simd, &water, point));
        let profile = slope.profile(direction);
        for &load in &strip.loads {
            let pressure = pressure(profile, state, load).at(point[0]);
            stresses.surcharge += pressure;
            stresses.unconsolidated += pressure * (1.0 - profile.loads[load].consolidation);
        }
        stresses.pond = (water.pond.at(point[0]) - strip.ground.at(point[0])).max(0.0) * slope.water_weight;
        stresses
    }

    pub(crate) fn effective(&self) -> f64 {
        self.overburden + self.pond + self.surcharge - self.pore_pressure
    }
}

/// Without the pond, or the loads that stand right above.
#[inline(always)]
fn in_soil<S: Simd>(simd: S, water: &PieceWater, [x, y]: Point) -> Stresses {
    let [x, y, slope, width] = [x, y, 0.0, 1e-12].map(|value| f64x4::splat(simd, value));
    let bases = Bases { x, y, slope, width };
    let (overburden, _) = water.overburden(&bases);
    let mut stresses = Stresses {
        overburden: overburden[0],
        pond: 0.0,
        surcharge: 0.0,
        unconsolidated: 0.0,
        pore_pressure: water.without_rain(&bases, overburden)[0],
        pressure_head: water.pressure_head(&bases).0[0],
    };
    if water.slope.has_surcharge {
        let Surcharge { spread, consolidated, pore_pressure } = Surcharge::at(water, &bases);
        (stresses.surcharge, stresses.unconsolidated) = (spread[0], spread[0] - consolidated[0]);
        stresses.pore_pressure += pore_pressure[0];
    }
    stresses
}
