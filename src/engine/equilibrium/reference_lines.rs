//! The head between reference lines.

use fearless_simd::{f64x4, prelude::*};

use super::bases::Bases;
use crate::engine::section::{Groundwater, NO_WATER, State, Strip};

/// A base this close under a reference line is taken to be above it, as it is under a soil's boundary.
const ON_LINE: f64 = 1e-4;

/// The total head at the middle of each base. It is the table's at the table, or at the ground under a pond, and linear
/// in elevation from there to each reference line in turn. Above the table and below the last line it is hydrostatic.
#[inline(always)]
pub(super) fn referenced_head<S: Simd>(
    water: &Groundwater,
    strip: &Strip,
    state: &State,
    bases: &Bases<S>,
) -> f64x4<S> {
    let (table, y) = (bases.on(water.table(strip, state)), bases.y + ON_LINE);
    let (mut top, mut at_top) = (table.min(bases.on(strip.ground)), table);
    let (mut bottom, mut at_bottom) = (bases.on(NO_WATER), table);
    for reference in &water.reference_lines {
        let head = |side: usize| match reference.heads[side] {
            Some(line) => strip.lines[line].raised(state.water_offset),
            None => water.table(strip, state),
        };
        let level = bases.on(strip.lines[reference.line]);
        let (is_top, is_bottom) = (level.simd_gt(y) & level.simd_lt(top), level.simd_le(y) & level.simd_gt(bottom));
        (top, at_top) = (is_top.select(level, top), is_top.select(bases.on(head(1)), at_top));
        (bottom, at_bottom) = (is_bottom.select(level, bottom), is_bottom.select(bases.on(head(0)), at_bottom));
    }
    at_top + (at_bottom - at_top) * ((top - bases.y) / (top - bottom).max(1e-9)).min(1.0).max(0.0)
}
