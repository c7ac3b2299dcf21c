//! The forces on each slice, and the strength at its base, for one state of the soils.
//!
//! The pressure of still water on a slice's sides is level and known, so it is counted here as a load. What a method
//! assumes of the interslice forces then applies to the rest, and soil under still water acts as if it were buoyant.

use std::ops::Range;

use fearless_simd::{f64x4, prelude::*};

use super::averages::{Averages, MOMENT, WEIGHT};
use super::bases::{Bases, pressure};
use super::conditions::conditions;
use super::forces::force;
use super::history::Memory;
use super::ponded_bar::pond_couples;
use super::pore_pressure::PieceWater;
use super::surcharge::Surcharge;
use crate::engine::lanes::{Column, LANES, vectors};
use crate::engine::section::{Conditions, NO_WATER, Profile, Realisation, Slope, State, Straight, Strip, Varied};
use crate::engine::surface::{Applied, Origin, Slices};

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
    /// Only where the slope adjusts it.
    pub(super) pore_pressure: Column,
    /// Each slice's part of `couple`.
    pub(super) couples: Column,
    /// The moment of the horizontal forces about the middles of the bases, anticlockwise.
    pub(super) couple: f64,
    /// For each slice whose strength is not plain: what that depends on, and its cohesion and tan φ.
    pub(super) conditions: Vec<Conditions>,
    pub(super) tangents: Vec<[f64; 2]>,
    pub(super) assumed: Assumed,
    memory: Memory,
    /// In a state that has random fields.
    pub(super) averages: Averages,
}

/// What the loading takes from an earlier solution.
#[derive(Clone, Debug, Default)]
pub(super) struct Assumed {
    /// What passive forces are divided by; 1 if there is none yet.
    pub(super) factor: Option<f64>,
    /// The effective normal stress on each base. While it is empty, that is estimated from the slice alone.
    pub(super) normals: Vec<f64>,
    /// The strength of each slice that is undrained after a drawdown. It is empty before that.
    pub(super) undrained: Vec<Option<f64>>,
}

impl Loading {
    #[inline(always)]
    pub(super) fn apply<S: Simd>(&mut self, simd: S, slope: &Slope, slices: &Slices, state: &State) {
        self.load_slices(simd, slope, slices, state);
        self.columns().into_iter().for_each(|column| column.close(slices.len));
        let mut couple = f64x4::splat(simd, 0.0);
        for at in vectors(0, slices.len) {
            couple += self.couples.load(simd, at);
        }
        self.couple = couple.reduce_sum();
        if slope.water.has_surface() || slope.crack.is_some() || !slope.profile(slices.direction).loads.is_empty() {
            self.press_vertical_faces(slope, slices, state);
            for (slice, couple) in slices.hinges.iter().flat_map(|hinges| pond_couples(slope, slices, hinges, state)) {
                self.couples[slice] += couple;
            }
        }
    }

    /// Everything that depends on a slice's own base alone.
    #[inline(always)]
    pub(super) fn load_slices<S: Simd>(&mut self, simd: S, slope: &Slope, slices: &Slices, state: &State) {
        match &state.fields {
            None => self.load::<S, false>(simd, slope, slices, state),
            Some(fields) => self.load_in_fields(simd, slope, slices, state, fields),
        }
    }

    /// Out of line, so that the loop over uniform soils stays small.
    #[inline(never)]
    fn load_in_fields<S: Simd>(
        &mut self,
        simd: S,
        slope: &Slope,
        slices: &Slices,
        state: &State,
        fields: &Realisation,
    ) {
        simd.vectorize(
            #[inline(always)]
            || {
                self.averages.take(slope, slices, state, fields);
                self.load::<S, true>(simd, slope, slices, state);
            },
        );
    }

    #[inline(always)]
    fn load<S: Simd, const IN_FIELDS: bool>(&mut self, simd: S, slope: &Slope, slices: &Slices, state: &State) {
        let profile = slope.profile(slices.direction);
        let still = Straight { intercept: still_level(slope, slices, state), slope: 0.0 };
        self.columns().into_iter().for_each(|column| column.make_room(slices.len));
        for piece in &slices.pieces {
            let strip = &profile.strips[piece.strip];
            let material = strip.layers[piece.layer].material;
            let (soil, traits) = (&state.soils[material], &slope.materials[material]);
            let water = PieceWater::new(slope, slices.direction, strip, piece.layer, state);
            let is_over_ground = |line: Straight| piece.x.iter().any(|&x| line.at(x) > strip.ground.at(x));
            let (is_ponded, is_submerged) = (is_over_ground(water.pond), is_over_ground(still));
            for at in vectors(piece.first, piece.count) {
                let bases = Bases::of(simd, slices, at);
                let zero = f64x4::splat(simd, 0.0);
                let (mut overburden, mut moment) = water.overburden(&bases);
                let (mut cohesion, mut tan_phi) = (zero + soil.cohesion, zero + soil.tan_phi);
                if IN_FIELDS {
                    let averages = &self.averages.columns;
                    overburden += averages[WEIGHT].load(simd, at);
                    moment += averages[MOMENT].load(simd, at);
                    cohesion = averages[Varied::Cohesion as usize].load(simd, at);
                    tan_phi = averages[Varied::TanPhi as usize].load(simd, at);
                }
                // Pressures on the ground: the part that acts downward, and the part that acts normal to it.
                let (mut down, mut normal) = (zero, zero);
                if is_ponded {
                    normal = bases.ramp(water.pond, strip.ground) * slope.water_weight;
                }
                for &load in &strip.loads {
                    let pressure = bases.on(pressure(profile, state, load));
                    *(if profile.loads[load].is_normal { &mut normal } else { &mut down }) += pressure;
                }
                let mut pore_pressure = water.pore_pressure(&bases, overburden);
                if slope.adjusts_pore_pressure() {
                    if slope.has_surcharge {
                        let surcharge = Surcharge::at(&water, &bases);
                        (down, pore_pressure) = (down + surcharge.spread, pore_pressure + surcharge.pore_pressure);
                    }
                    if slope.water.is_capped {
                        pore_pressure = pore_pressure.min(overburden + down + normal);
                    }
                    self.pore_pressure.make_room(slices.len);
                    self.pore_pressure.store(at, pore_pressure);
                }
                let (mut thrust, mut at_base) = (normal * -strip.ground.slope, zero);
                if slope.still_weight > 0.0 {
                    at_base = bases.head(still) * bases.slope * -slope.still_weight;
                    if is_submerged {
                        thrust += bases.ramp(still, strip.ground) * (slope.still_weight * strip.ground.slope);
                    }
                }
                let vertical = (overburden + down + normal) * bases.width;
                let horizontal = (overburden * state.kh + thrust + at_base) * bases.width;
                let couple = (moment * state.kh + thrust * (bases.on(strip.ground) - bases.y)) * bases.width;

                let suction =
                    if traits.has_suction { water.suction(&bases, soil.max_suction) * soil.tan_phi_b } else { zero };
                let length = bases.length();
                let effective = vertical - horizontal * bases.slope - pore_pressure * length;
                if traits.strength.is_plain && state.drawn_down.is_none() {
                    if let Some(datum) = traits.strength.datum {
                        cohesion = (cohesion + (datum - bases.y).max(0.0) * soil.cohesion_rate).max(0.0);
                    }
                    cohesion += suction;
                } else {
                    let mut found = conditions(profile, &water, &bases, [overburden, pore_pressure, suction]);
                    let own = at..(at + LANES).min(piece.first + piece.count);
                    if !slope.preconsolidation.is_empty() && traits.strength.is_shansep() {
                        self.memory.apply(slope, (slices, own.clone()), soil, state, &mut found);
                    }
                    let tangents = self.tangents(slope, material, state, own, found);
                    [cohesion, tan_phi] =
                        [f64x4::from_slice(simd, &tangents[0]), f64x4::from_slice(simd, &tangents[1])];
                }
                self.drive.store(at, vertical * bases.slope + horizontal);
                self.resist.store(at, cohesion * length + effective * tan_phi);
                self.tan_phi.store(at, tan_phi);
                self.normal.store(at, effective);
                self.overburden.store(at, overburden);
                self.first_moment.store(at, moment);
                self.couples.store(at, couple);
            }
        }
        for applied in &slices.applied {
            let size = force(slope, slices.direction, applied, state).0;
            let [drive, resist, normal, couple] = self.effect(slope, slices, applied).map(|effect| effect * size);
            self.drive[applied.slice] += drive;
            self.resist[applied.slice] += resist;
            self.normal[applied.slice] += normal;
            self.couples[applied.slice] += couple;
        }
    }

    /// What a unit of a force adds to its slice's drive, resistance, normal force and couple.
    pub(super) fn effect(&self, slope: &Slope, slices: &Slices, applied: &Applied) -> [f64; 4] {
        let (i, [out, down]) = (applied.slice, applied.direction.map(|part| -part));
        let (drive, normal) = (down * slices.slope[i] + out, down - out * slices.slope[i]);
        let couple = out * (applied.point[1] - slices.y[i]) - down * (applied.point[0] - slices.x[i]);
        match applied.origin {
            Origin::Element { index, .. } if slope.point_forces(slices.direction).elements[index].is_passive => {
                let share = 1.0 / self.assumed.factor.unwrap_or(1.0);
                [0.0, share * normal * self.tan_phi[i] - drive, share * normal, share * couple]
            }
            _ => [drive, normal * self.tan_phi[i], normal, couple],
        }
    }

    /// The cohesions and the tangents of friction of up to four slices, one at a time.
    #[inline(never)]
    fn tangents(
        &mut self,
        slope: &Slope,
        material: usize,
        state: &State,
        slices: Range<usize>,
        found: [Conditions; LANES],
    ) -> [[f64; LANES]; 2] {
        self.conditions.resize(self.conditions.len().max(slices.end), Conditions::default());
        self.tangents.resize(self.conditions.len(), [0.0; 2]);
        let (strength, soil) = (&slope.materials[material].strength, &state.soils[material]);
        let mut tangents = [[0.0; LANES]; 2];
        for (lane, slice) in slices.enumerate() {
            let at = Conditions {
                normal: self.assumed.normals.get(slice).copied().unwrap_or(found[lane].normal),
                ..found[lane]
            };
            [tangents[0][lane], tangents[1][lane]] = match self.assumed.undrained.get(slice) {
                Some(&Some(strength)) => [strength, 0.0],
                _ if state.fields.is_some() => strength.tangent(&self.averages.soil(slice, soil), &at),
                _ => strength.tangent(soil, &at),
            };
            (self.conditions[slice], self.tangents[slice]) = (at, [tangents[0][lane], tangents[1][lane]]);
        }
        tangents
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
                let still = hydrostatic(slope.still_weight, still_level(slope, slices, state), [low, high]);
                let (force, moment) = (force - still[0], moment - still[1]);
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
        self.couples[slice] += couple;
        self.couple += couple;
    }
}

#[inline(always)]
fn still_level(slope: &Slope, slices: &Slices, state: &State) -> f64 {
    if slope.still_weight > 0.0 { slope.water.still(&slices.still_level, state) } else { NO_WATER.intercept }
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
    let pond = slope.water.pond(outside, state).at(x);
    let level = if pond > outside.ground.at(x) { pond.max(least) } else { least };
    let [mut force, mut moment] = hydrostatic(slope.water_weight, level, face);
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

/// The force of water at a level on a vertical face, and its moment about the face's foot.
fn hydrostatic(weight: f64, level: f64, [foot, top]: [f64; 2]) -> [f64; 2] {
    let (at_foot, wetted) = ((level - foot).max(0.0), (level.min(top) - foot).max(0.0));
    [at_foot - wetted / 2.0, wetted * (at_foot / 2.0 - wetted / 3.0)].map(|part| weight * wetted * part)
}
