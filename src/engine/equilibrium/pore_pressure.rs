//! The water in one piece of a slip: where its pore pressure comes from, and what that is at four bases.
//!
//! The work of the less usual sources is kept out of line, so that the loop over dry soil or a plain table stays small.

use fearless_simd::{f64x4, prelude::*};

use super::bases::Bases;
use super::reference_lines::referenced_head;
use crate::engine::lanes::LANES;
use crate::engine::section::{NO_WATER, Scattered, Slope, State, Straight, Strip};
use crate::engine::seepage::Blend;
use crate::model::{Direction, Point};

/// Where a material's pore pressure comes from.
#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    Dry,
    /// A share of the soil column's weight.
    Ratio(f64),
    /// The vertical distance to a water table or a piezometric line.
    Line(Straight),
    /// The same for a table that is cut off at the ground or the pond, or takes the phreatic correction.
    CutTable,
    /// A head that varies linearly from one line at the material's top to another at its bottom.
    Between {
        lines: [Straight; 2],
        faces: [Straight; 2],
    },
    /// A head that varies linearly from the table down through the reference lines.
    Referenced,
    Scattered(&'a Scattered),
    Seepage(Blend<'a>),
}

/// The water in and over one layer of a strip, in one state.
pub(super) struct PieceWater<'a> {
    pub(super) source: Source<'a>,
    /// Open water stands wherever this is above the ground.
    pub(super) pond: Straight,
    table: Straight,
    pub(super) slope: &'a Slope,
    pub(super) strip: &'a Strip,
    pub(super) layer: usize,
    pub(super) state: &'a State,
    pub(super) direction: Direction,
}

impl<'a> Source<'a> {
    /// The source of a material's head, whether or not it has ru.
    #[inline(always)]
    fn of_head(slope: &'a Slope, strip: &Strip, material: usize, state: &State) -> Self {
        let water = &slope.water;
        match (slope.materials[material].lines, &water.scattered, &water.seepage) {
            (Some([top, bottom]), ..) if top == bottom => Self::Line(strip.lines[top].raised(state.water_offset)),
            (Some(lines), ..) => Self::Between {
                lines: lines.map(|line| strip.lines[line].raised(state.water_offset)),
                faces: strip.faces(material),
            },
            (None, Some(scattered), _) => Self::Scattered(scattered),
            (None, None, Some(seepage)) => Self::Seepage(seepage.at(state.seepage_levels())),
            _ if !water.has_table => Self::Dry,
            _ if !water.reference_lines.is_empty() => Self::Referenced,
            _ if water.has_ponds && !water.is_corrected && !water.is_recharged => Self::Line(water.table(strip, state)),
            _ => Self::CutTable,
        }
    }
}

impl<'a> PieceWater<'a> {
    #[inline(always)]
    pub(super) fn new(
        slope: &'a Slope,
        direction: Direction,
        strip: &'a Strip,
        layer: usize,
        state: &'a State,
    ) -> Self {
        let material = strip.layers[layer].material;
        let source = match slope.materials[material].has_ru {
            true => Source::Ratio(state.soils[material].ru),
            false => Source::of_head(slope, strip, material, state),
        };
        let (pond, table) = (slope.water.pond(strip, state), slope.water.table(strip, state));
        Self { source, pond, table, slope, strip, layer, state, direction }
    }

    /// The mean pore pressure on each base, with any water perched on the wetting front. It is never negative.
    #[inline(always)]
    pub(super) fn pore_pressure<S: Simd>(&self, bases: &Bases<S>, overburden: f64x4<S>) -> f64x4<S> {
        let pressure = self.without_rain(bases, overburden);
        if !self.slope.water.is_perched {
            return pressure;
        }
        let (head, _) = self.perched(bases);
        pressure.max(head * (self.slope.water_weight * cos_squared(self.strip.ground)))
    }

    /// The pore pressure from the source alone.
    #[inline(always)]
    pub(super) fn without_rain<S: Simd>(&self, bases: &Bases<S>, overburden: f64x4<S>) -> f64x4<S> {
        let head = match self.source {
            Source::Dry => return f64x4::splat(bases.x.simd, 0.0),
            Source::Ratio(ru) => return overburden * ru,
            Source::Line(line) => bases.head(line),
            Source::CutTable => self.under_cut_table(bases),
            source => {
                let (head, gradient) = self.signed_head(source, bases);
                bases.positive_part(head, gradient)
            }
        };
        head * self.slope.water_weight
    }

    /// The pressure head at the middle of each base, which is negative above the water, and its rate along x. With no
    /// head, as with ru, it is far below zero.
    #[inline(always)]
    pub(super) fn pressure_head<S: Simd>(&self, bases: &Bases<S>) -> (f64x4<S>, f64x4<S>) {
        match self.source {
            Source::Dry | Source::Ratio(_) => under(NO_WATER, bases),
            Source::Line(line) => under(line, bases),
            source => self.signed_head(source, bases),
        }
    }

    /// The share of each base that is above the water table or, if there is none, has no pore pressure.
    #[inline(always)]
    pub(super) fn dry_share<S: Simd>(&self, bases: &Bases<S>) -> f64x4<S> {
        let (head, across) = match self.source {
            _ if self.slope.water.has_table => self.signed_head(Source::Line(self.table), bases),
            Source::Ratio(ru) => return f64x4::splat(bases.x.simd, f64::from(ru <= 0.0)),
            source => self.signed_head(source, bases),
        };
        bases.share(-head, across)
    }

    /// The weight of the soil column per unit of width, and its first moment about the base.
    #[inline(always)]
    pub(super) fn overburden<S: Simd>(&self, bases: &Bases<S>) -> (f64x4<S>, f64x4<S>) {
        bases.overburden(
            self.slope,
            self.strip,
            self.layer,
            #[inline(always)]
            |material, span| self.saturated_level(bases, material, span),
            self.state,
        )
    }

    /// The weight of one whole layer over the bases, less its buoyancy.
    #[inline(always)]
    pub(super) fn effective_weight<S: Simd>(&self, bases: &Bases<S>, layer: usize, material: usize) -> f64x4<S> {
        let (top, bottom) = (bases.on(self.strip.top(layer)), bases.on(self.strip.top(layer + 1)));
        let (soil, level) = (&self.state.soils[material], self.saturated_level(bases, material, [top, bottom]));
        let saturated =
            if self.slope.materials[material].has_saturated_weight { soil.saturated_weight } else { soil.weight };
        let level = level.min(top).max(bottom);
        (top - level) * soil.weight + (level - bottom) * (saturated - self.slope.water_weight)
    }

    /// Hydrostatic up to the cap, but only what the rain has left of that above the wetting front.
    #[inline(always)]
    pub(super) fn suction<S: Simd>(&self, bases: &Bases<S>, cap: f64) -> f64x4<S> {
        let ((head, across), ground, state) = (self.pressure_head(bases), self.strip.ground, self.state);
        let natural = (bases.positive_part(-head, across) * self.slope.water_weight).min(cap);
        let Some(&front) = state.fronts.get(self.strip.site) else { return natural };
        let wetted = bases.share(bases.y - bases.on(ground) + front, bases.slope - ground.slope);
        let left = bases.share(-head, across) * state.front_suction;
        let suction = natural + wetted * (if cap > 0.0 { left.min(natural) } else { left } - natural);
        if self.slope.water.is_perched { suction * (1.0 - self.perched(bases).1) } else { suction }
    }

    #[inline(never)]
    fn signed_head<S: Simd>(&self, source: Source, bases: &Bases<S>) -> (f64x4<S>, f64x4<S>) {
        bases.x.simd.vectorize(
            #[inline(always)]
            || {
                let zero = f64x4::splat(bases.x.simd, 0.0);
                match source {
                    Source::Dry | Source::Ratio(_) => under(NO_WATER, bases),
                    Source::Line(line) => under(line, bases),
                    Source::CutTable => {
                        let ((head, gradient), factor) = (under(self.table, bases), self.correction(self.table));
                        (head * factor, gradient * factor)
                    }
                    Source::Between { lines: [upper, lower], faces: [top, bottom] } => {
                        let thickness = (bases.on(top) - bases.on(bottom)).max(1e-9);
                        let down = ((bases.on(top) - bases.y) / thickness).min(1.0).max(0.0);
                        let level = bases.on(upper) + (bases.on(lower) - bases.on(upper)) * down;
                        (level - bases.y, down * (lower.slope - upper.slope) + upper.slope - bases.slope)
                    }
                    Source::Referenced => {
                        let level = referenced_head(&self.slope.water, self.strip, self.state, bases);
                        (level - bases.y, self.table.slope - bases.slope)
                    }
                    Source::Scattered(points) => (self.each(bases, |point| points.pressure_head(point)), zero),
                    Source::Seepage(flow) => (self.each(bases, |point| flow.pressure_head(point)), zero),
                }
            },
        )
    }

    #[inline(never)]
    fn under_cut_table<S: Simd>(&self, bases: &Bases<S>) -> f64x4<S> {
        bases.x.simd.vectorize(
            #[inline(always)]
            || {
                let (table, ground) = (self.table, self.strip.ground);
                let head = bases.head(table) - bases.ramp(table, ground) + bases.ramp(self.pond, ground);
                if !self.slope.water.is_corrected {
                    return head;
                }
                // Where it is cut off, the table runs along the ground.
                let over = |line: Straight| {
                    bases
                        .share(bases.on(line) - bases.on(ground), f64x4::splat(bases.x.simd, line.slope - ground.slope))
                };
                let change = self.correction(ground) - self.correction(table);
                head * ((over(table) - over(self.pond)) * change + self.correction(table))
            },
        )
    }

    #[inline(always)]
    fn correction(&self, table: Straight) -> f64 {
        if self.slope.water.is_corrected { cos_squared(table) } else { 1.0 }
    }

    /// The depth of each base in the water that is perched on the wetting front, and the share of it that lies there.
    #[inline(never)]
    fn perched<S: Simd>(&self, bases: &Bases<S>) -> (f64x4<S>, f64x4<S>) {
        bases.x.simd.vectorize(
            #[inline(always)]
            || {
                let (ground, front) = (self.strip.ground, self.state.fronts[self.strip.site]);
                let (depth, across) = (bases.on(ground) - bases.y, bases.slope - ground.slope);
                let soil = bases.on(ground) - bases.on(self.strip.top(self.strip.layers.len()));
                let below_top = depth - soil.min(front) * (1.0 - self.state.front_saturation.min(1.0));
                // A base on the front itself has the whole pressure.
                let wetted = (bases.share(front - depth, across) * 2.0).min(1.0);
                (
                    below_top.min(front * self.state.front_saturation).max(0.0) * wetted,
                    bases.share(below_top, across) * wetted,
                )
            },
        )
    }

    /// The level below which a material is saturated, given the top and bottom of its part of each column. That is
    /// the water table or, if there is none, the material's own piezometric level.
    #[inline(always)]
    fn saturated_level<S: Simd>(&self, bases: &Bases<S>, material: usize, [top, bottom]: [f64x4<S>; 2]) -> f64x4<S> {
        if self.slope.water.has_table {
            return bases.on(self.table);
        }
        self.level_without_table(bases, material, [top, bottom])
    }

    #[inline(never)]
    fn level_without_table<S: Simd>(
        &self,
        bases: &Bases<S>,
        material: usize,
        [top, bottom]: [f64x4<S>; 2],
    ) -> f64x4<S> {
        bases.x.simd.vectorize(
            #[inline(always)]
            || {
                if let Some(seepage) = &self.slope.water.seepage {
                    let flow = seepage.at(self.state.seepage_levels());
                    return self.each(bases, |[x, _]| flow.table_at(x));
                }
                let source = Source::of_head(self.slope, self.strip, material, self.state);
                let (at_top, _) = self.signed_head(source, &Bases { y: top, ..*bases });
                let (at_bottom, _) = self.signed_head(source, &Bases { y: bottom, ..*bases });
                // A pressure at the top saturates the soil below it, even over a drained bottom.
                (bottom + at_bottom).max(bottom + (top - bottom) * at_top / (at_top.abs() + at_bottom.abs() + 1e-9))
            },
        )
    }

    /// A value for the middle of each base, from a field whose x runs to the right.
    #[inline(always)]
    fn each<S: Simd>(&self, bases: &Bases<S>, value: impl Fn(Point) -> f64) -> f64x4<S> {
        let sign = if self.direction == Direction::Left { 1.0 } else { -1.0 };
        let values: [f64; LANES] = std::array::from_fn(|lane| value([sign * bases.x[lane], bases.y[lane]]));
        f64x4::from_slice(bases.x.simd, &values)
    }
}

/// The depth of each base under a line, and its rate along x.
#[inline(always)]
fn under<S: Simd>(line: Straight, bases: &Bases<S>) -> (f64x4<S>, f64x4<S>) {
    (bases.on(line) - bases.y, line.slope - bases.slope)
}

#[inline(always)]
fn cos_squared(line: Straight) -> f64 {
    1.0 / (1.0 + line.slope * line.slope)
}
