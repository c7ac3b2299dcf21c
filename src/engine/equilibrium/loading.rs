//! The forces on each slice, and the strength at its base, for one state of the soils.

use fearless_simd::{f64x4, prelude::*};

use crate::engine::lanes::{Column, vectors};
use crate::engine::section::{Layer, Profile, Slope, State, Straight, Strip};
use crate::engine::surface::Slices;

/// What the equations of equilibrium need to know of each slice.
#[derive(Clone, Debug, Default)]
pub(super) struct Loading {
    pub(super) drive: Column,
    pub(super) resist: Column,
    pub(super) tan_phi: Column,
    /// The effective normal force over the cosine of the base's angle, before any interslice force.
    pub(super) normal: Column,
    /// The soil's weight per unit of width.
    pub(super) overburden: Column,
    /// Its first moment about the base, when there is an earthquake.
    pub(super) first_moment: Column,
    couples: Column,
    /// The moment of the horizontal forces about the middles of the bases, anticlockwise.
    pub(super) couple: f64,
}

/// Four slices of one piece.
#[derive(Clone, Copy)]
pub(super) struct Bases<S: Simd> {
    pub(super) x: f64x4<S>,
    pub(super) y: f64x4<S>,
    pub(super) slope: f64x4<S>,
    pub(super) width: f64x4<S>,
}

impl Loading {
    #[inline(always)]
    pub(super) fn apply<S: Simd>(&mut self, simd: S, slope: &Slope, slices: &Slices, state: &State) {
        let profile = slope.profile(slices.direction);
        self.columns().into_iter().for_each(|column| column.make_room(slices.len));
        for piece in &slices.pieces {
            let strip = &profile.strips[piece.strip];
            let material = strip.layers[piece.layer].material;
            let (soil, traits) = (&state.soils[material], &slope.materials[material]);
            let table = Straight { intercept: strip.table.intercept + state.water_offset, ..strip.table };
            let is_ponded = piece.x.iter().any(|&x| table.at(x) > strip.ground.at(x));
            for at in vectors(piece.first, piece.count) {
                let bases = Bases::of(simd, slices, at);
                let zero = f64x4::splat(simd, 0.0);
                let (overburden, moment) = bases.overburden(slope, strip, piece.layer, table, state);
                // Pressures on the ground: the part that acts downward, and the part that acts normal to it.
                let (mut down, mut normal) = (zero, zero);
                if is_ponded {
                    normal = bases.ramp(table, strip.ground) * slope.water_weight;
                }
                for &load in &strip.loads {
                    let pressure = bases.on(pressure(profile, state, load));
                    *(if profile.loads[load].is_normal { &mut normal } else { &mut down }) += pressure;
                }
                let thrust = normal * -strip.ground.slope;
                let vertical = (overburden + down + normal) * bases.width;
                let horizontal = (overburden * state.kh + thrust) * bases.width;
                let couple = (moment * state.kh + thrust * (bases.on(strip.ground) - bases.y)) * bases.width;

                let pore_pressure = match (traits.has_ru, slope.has_table) {
                    (true, _) => overburden * soil.ru,
                    (false, true) => bases.head(table) * slope.water_weight,
                    (false, false) => zero,
                };
                let mut cohesion = zero + soil.cohesion;
                if let Some(datum) = traits.datum {
                    cohesion = (cohesion + (datum - bases.y).max(0.0) * soil.cohesion_rate).max(0.0);
                }
                if traits.has_suction {
                    cohesion += bases.suction(slope, strip, table, soil.max_suction, state) * soil.tan_phi_b;
                }
                let length = bases.length();
                let effective = vertical - horizontal * bases.slope - pore_pressure * length;
                self.drive.store(at, vertical * bases.slope + horizontal);
                self.resist.store(at, cohesion * length + effective * soil.tan_phi);
                self.tan_phi.store(at, zero + soil.tan_phi);
                self.normal.store(at, effective);
                self.overburden.store(at, overburden);
                self.first_moment.store(at, moment);
                self.couples.store(at, couple);
            }
        }
        self.columns().into_iter().for_each(|column| column.close(slices.len));
        let mut couple = f64x4::splat(simd, 0.0);
        for at in vectors(0, slices.len) {
            couple += self.couples.load(simd, at);
        }
        self.couple = couple.reduce_sum();
        if slope.has_table || slope.crack.is_some() || !profile.loads.is_empty() {
            self.press_vertical_faces(slope, slices, state);
        }
    }

    #[inline(always)]
    fn columns(&mut self) -> [&mut Column; 7] {
        [
            &mut self.drive,
            &mut self.resist,
            &mut self.tan_phi,
            &mut self.normal,
            &mut self.overburden,
            &mut self.first_moment,
            &mut self.couples,
        ]
    }

    /// Adds the thrust of water and normal loads on the tension crack and on vertical faces of the ground.
    fn press_vertical_faces(&mut self, slope: &Slope, slices: &Slices, state: &State) {
        let profile = slope.profile(slices.direction);
        let Some(last) = slices.pieces.last() else { return };
        let mut press = |slice: usize, x: f64, [low, high]: [f64; 2], sign: f64, least_level: f64| {
            if high - low > profile.tolerance {
                let outside = &profile.strips[profile.strip_at(x + sign * profile.tolerance)];
                let [force, moment] = thrust(slope, profile, state, outside, x, [low, high], least_level);
                self.push(slices, slice, sign * force, sign * (moment + force * (low - slices.y[slice])));
            }
        };
        let mut before = slices.ends[0][1];
        for piece in &slices.pieces {
            let (x, ground) = (piece.x[0], profile.strips[piece.strip].ground);
            if (ground.at(x) - before).abs() > profile.tolerance {
                press(piece.first, x, [before, ground.at(x)], -1.0, f64::MIN);
                press(piece.first.saturating_sub(1), x, [ground.at(x), before], 1.0, f64::MIN);
            }
            before = ground.at(piece.x[1]);
        }
        let [x, foot] = slices.ends[1];
        if before - foot <= profile.tolerance {
            return;
        }
        let is_crack = profile.ground.line.y_at(x) > foot + profile.tolerance;
        let fill = slope.crack.as_ref().filter(|_| is_crack).map(|crack| crack.water_fraction);
        let rim = before.min(profile.ground.line.y_at(x));
        let level = fill.map_or(f64::MIN, |fill| foot + fill * (rim - foot));
        press(last.first + last.count - 1, x, [foot, before], 1.0, level);
    }

    /// Adds a horizontal force, out of the slope, and its moment about the middle of the base.
    fn push(&mut self, slices: &Slices, slice: usize, force: f64, couple: f64) {
        self.drive[slice] += force;
        self.normal[slice] -= force * slices.slope[slice];
        self.resist[slice] -= force * slices.slope[slice] * self.tan_phi[slice];
        self.couple += couple;
    }
}

/// The force on a vertical face from whatever stands on the strip outside it, and its moment about the face's foot.
fn thrust(
    slope: &Slope,
    profile: &Profile,
    state: &State,
    outside: &Strip,
    x: f64,
    face: [f64; 2],
    least: f64,
) -> [f64; 2] {
    let pond = outside.table.at(x) + state.water_offset;
    let level = if pond > outside.ground.at(x) { pond.max(least) } else { least };
    let wetted = (level.min(face[1]) - face[0]).max(0.0);
    let at_foot = if wetted > 0.0 { level - face[0] } else { 0.0 };
    let mut force = slope.water_weight * wetted * (at_foot - wetted / 2.0);
    let mut moment = slope.water_weight * wetted * wetted * (at_foot / 2.0 - wetted / 3.0);
    let exposed = [outside.ground.at(x).max(face[0]).min(face[1]), face[1]];
    for &load in &outside.loads {
        let [from, to] = profile.loads[load].ends;
        if profile.loads[load].is_normal && (x - from).abs().min((x - to).abs()) > profile.tolerance {
            let push = pressure(profile, state, load).at(x) * (exposed[1] - exposed[0]);
            force += push;
            moment += push * (exposed[0].midpoint(exposed[1]) - face[0]);
        }
    }
    [force, moment]
}

/// A load's pressure as a function of x.
#[inline(always)]
fn pressure(profile: &Profile, state: &State, load: usize) -> Straight {
    let ([from, to], [first, last]) = (profile.loads[load].ends, state.pressures[load]);
    if profile.loads[load].is_tapered {
        Straight::through([from, first], [to, last])
    } else {
        Straight { intercept: first, slope: 0.0 }
    }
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

    /// The weight of the soil column per unit of width, and its first moment about the base.
    #[inline(always)]
    fn overburden(
        &self,
        slope: &Slope,
        strip: &Strip,
        last: usize,
        table: Straight,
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
                let water = self.on(table).min(top).max(bottom);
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
    fn head(&self, table: Straight) -> f64x4<S> {
        self.positive_part(self.on(table) - self.y, self.slope - table.slope)
    }

    /// The mean height of one line above another.
    #[inline(always)]
    fn ramp(&self, upper: Straight, lower: Straight) -> f64x4<S> {
        self.positive_part(self.on(upper) - self.on(lower), f64x4::splat(self.x.simd, upper.slope - lower.slope))
    }

    /// The mean over a slice of the positive part of a linear quantity. It keeps F smooth as the water moves.
    #[inline(always)]
    fn positive_part(&self, middle: f64x4<S>, gradient: f64x4<S>) -> f64x4<S> {
        let half = gradient.abs() * (0.5 * self.width) + 1e-12;
        let within = middle.min(half).max(-half) + half;
        within * within / (half * 4.0) + (middle - half).max(0.0)
    }

    /// Hydrostatic up to the cap, but only what the rain has left above the wetting front.
    #[inline(always)]
    fn suction(&self, slope: &Slope, strip: &Strip, table: Straight, cap: f64, state: &State) -> f64x4<S> {
        let height = self.y - self.on(table);
        let across = self.slope - table.slope;
        let natural = (self.positive_part(height, across) * slope.water_weight).min(cap);
        let Some(&front) = state.fronts.get(strip.site) else { return natural };
        let wetted = self.share(self.y - self.on(strip.ground) + front, self.slope - strip.ground.slope);
        natural + wetted * (self.share(height, across) * state.front_suction - natural)
    }

    /// The share of a slice over which a linear quantity is positive. A level one is taken as slightly tilted.
    #[inline(always)]
    fn share(&self, middle: f64x4<S>, gradient: f64x4<S>) -> f64x4<S> {
        (middle / (gradient.abs().max(0.05) * self.width) + 0.5).min(1.0).max(0.0)
    }
}
