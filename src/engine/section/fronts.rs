//! The depth of the wetting front across a section, and the rise of the water table.

use super::green_ampt::{self, Spell, Stratum};
use super::{Slope, State};

/// Keeps the rise finite in the far tail of a specific yield.
const LEAST_YIELD: f64 = 1e-6;

/// Brings the depth of the wetting front at each site, and the recharge, up to date with the rest of `state`.
pub(crate) fn advance_fronts(slope: &Slope, state: &mut State) {
    state.fronts.clear();
    if slope.spells.is_empty() {
        return state.fronts.resize(slope.sites.len(), state.front_depth);
    }
    let spells = slope.spells.iter().zip(&state.rain);
    let rain: Vec<Spell> =
        spells.map(|(hours, rain)| Spell { intensity: rain * slope.rain_speed, seconds: hours * 3600.0 }).collect();
    let (mut column, mut intake) = (Vec::new(), 0.0f64);
    for (i, site) in slope.sites.iter().enumerate() {
        // A front that stays within the top layer is the same wherever that layer is.
        let is_same = |j: &usize| match (slope.sites[*j].column.first(), site.column.first()) {
            (Some(a), Some(b)) => {
                a.material == b.material && state.fronts[*j] < a.depths[1].min(b.depths[1]) * (1.0 - 1e-9)
            }
            _ => false,
        };
        let front = (0..i).rev().find(is_same).map(|j| state.fronts[j]).unwrap_or_else(|| {
            column.clear();
            column.extend(site.column.iter().map(|course| {
                let soil = &state.soils[course.material];
                Stratum {
                    thickness: (course.depths[1] - course.depths[0]).max(0.0),
                    conductivity: soil.conductivity,
                    moisture_deficit: soil.moisture_deficit,
                    suction_head: soil.suction_head,
                }
            }));
            if slope.water.is_recharged {
                intake = intake.max(green_ampt::intake(&column, &rain));
            }
            green_ampt::front_depth(&column, &rain)
        });
        state.fronts.push(front);
    }
    state.recharge = intake / state.specific_yield.max(LEAST_YIELD);
}
