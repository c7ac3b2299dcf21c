//! The gradient of F, by implicit differentiation of the equilibrium equations.
//!
//! One pass gives the rate at which F changes with each slice's `resist`, which is that slice's share of the virtual
//! displacement. The rate for any variable is then a sum over the slices, with no further solution.

use fearless_simd::{dispatch, f64x4, prelude::*};

use super::averages::{MOMENT, NUDGE, each_part};
use super::bases::Bases;
use super::chain::Chain;
use super::forces::force;
use super::loading::Loading;
use super::roots::Root;
use super::{parallel, uplift_van};
use crate::engine::lanes::{Column, lane_numbers, vectors};
use crate::engine::section::{Grip, Slope, Soil, State};
use crate::engine::surface::{Applied, Origin, Slices};
use crate::engine::variables::Variables;
use crate::model::{Method, Place, Property};

#[derive(Debug, Default)]
pub(super) struct Sensitivity {
    by_resist: Column,
    /// What the interslice forces add to each slice's normal force.
    added: Column,
    by_couple: f64,
    /// The derivative by each quantity, in that quantity's place.
    rates: State,
    nudged: State,
    reloaded: Loading,
}

/// A slip, and its solution for one state.
#[derive(Clone, Copy)]
pub(super) struct Solution<'a> {
    pub(super) slope: &'a Slope,
    pub(super) slices: &'a Slices,
    pub(super) state: &'a State,
    pub(super) loading: &'a Loading,
    pub(super) root: &'a Root,
}

impl Sensitivity {
    /// Finds how F depends on each slice.
    pub(super) fn weigh(
        &mut self,
        slope: &Slope,
        method: Method,
        slices: &Slices,
        loading: &Loading,
        chain: &mut Chain,
        root: &Root,
    ) {
        self.by_resist.make_room(slices.len);
        self.added.make_room(slices.len);
        self.by_couple = -root.weights[1];
        match method {
            _ if !root.is_finite() => [&mut self.by_resist, &mut self.added].into_iter().for_each(|c| c.fill(0.0)),
            Method::Ordinary => {
                self.by_couple *= root.factor;
                for i in 0..slices.len {
                    (self.by_resist[i], self.added[i]) = (-root.weights[1] * parallel::ordinary_lever(slices, i), 0.0);
                }
            }
            Method::MorgensternPrice | Method::LoadFactor => {
                chain.adjoint(slices, loading, root, |i, by_resist, added| {
                    (self.by_resist[i], self.added[i]) = (by_resist, added)
                });
            }
            Method::UpliftVan => {
                for i in 0..slices.len {
                    [self.by_resist[i], self.added[i]] = uplift_van::rates(slices, loading, root, i);
                }
            }
            _ => dispatch!(slope.simd, simd => self.weigh_parallel(simd, slices, loading, root)),
        }
        self.by_resist.close(slices.len);
        self.added.close(slices.len);
    }

    #[inline(always)]
    fn weigh_parallel<S: Simd>(&mut self, simd: S, slices: &Slices, loading: &Loading, root: &Root) {
        for at in vectors(0, slices.len) {
            let (slope, tan_phi) = (slices.slope.load(simd, at), loading.tan_phi.load(simd, at));
            let across = slices.x.load(simd, at) - slices.pivot[0];
            let lever = slices.y.load(simd, at) - slices.pivot[1] - across * root.lambda;
            let per_m = 1.0 / ((slope * root.lambda + 1.0) * root.factor + tan_phi * (slope - root.lambda));
            let net = (loading.drive.load(simd, at) * root.factor - loading.resist.load(simd, at)) * per_m;
            self.by_resist.store(at, (lever * root.weights[1] + root.weights[0]) * per_m);
            self.added.store(at, net * (slope - root.lambda));
        }
    }

    /// The derivative of the reported F by each random variable, in the job's units.
    pub(super) fn gradient(&mut self, solved: Solution, variables: &Variables, gradient: &mut [f64]) {
        use Property::{FrictionAngle, Ru, UnitWeight};
        let Solution { slope, slices, root, state, .. } = solved;
        if !root.is_finite() {
            return gradient.fill(0.0);
        }
        dispatch!(slope.simd, simd => self.accumulate(simd, solved));
        let elements = &slope.point_forces(slices.direction).elements;
        let pulled = || slices.applied.iter().filter_map(Applied::pulled_element).map(|element| &elements[element]);
        let is_plain = |material: usize| slope.materials[material].strength.is_plain;
        // A sheet's pull-out, and some strengths, depend on the weight of the soil above them.
        let grips_soil = pulled().any(|element| matches!(element.grip, Grip::Interface | Grip::Interaction));
        let is_linear = !(grips_soil || slope.adjusts_pore_pressure());
        let is_simple = is_linear && slices.pieces.iter().all(|piece| is_plain(slices.material(slope, piece)));
        let feedback = if pulled().any(|element| element.is_passive) { self.feedback(solved) } else { 0.0 };
        for (i, (&place, rate)) in variables.places().iter().zip(gradient).enumerate() {
            let raw = match place {
                Place::ModelFactor => {
                    *rate = root.factor * slices.correction;
                    continue;
                }
                Place::Element(..) | Place::LineLoad(_) => self.through_forces(solved, variables, i),
                // The shorter ways below take each soil to have one strength.
                Place::Material(material, property)
                    if state.fields.is_some() && !(property.is_strength() && is_plain(material)) =>
                {
                    self.through_loading(solved, variables, i)
                }
                Place::Material(material, property) if property.is_strength() => {
                    let own = match property {
                        _ if !is_plain(material) => self.through_strength(solved, variables, i, (material, property)),
                        FrictionAngle => {
                            *self.rates.slot(place) * (1.0 + state.soils[material].tan_phi.powi(2)).to_radians()
                        }
                        _ => *self.rates.slot(place),
                    };
                    own + if grips_soil { self.through_forces(solved, variables, i) } else { 0.0 }
                }
                Place::Material(material, UnitWeight) if slope.materials[material].has_saturated_weight => {
                    self.through_loading(solved, variables, i)
                }
                Place::Kh | Place::Material(_, UnitWeight | Ru) if is_simple && state.fields.is_none() => {
                    *self.rates.slot(place)
                }
                _ => self.through_loading(solved, variables, i),
            };
            *rate = raw * slices.correction * state.model_factor / (1.0 - feedback);
        }
    }

    /// The derivatives by the strengths, the unit weights, ru and kh.
    #[inline(always)]
    fn accumulate<S: Simd>(&mut self, simd: S, Solution { slope, slices, loading, root, state }: Solution) {
        let profile = slope.profile(slices.direction);
        self.rates.soils.clear();
        self.rates.soils.resize(state.soils.len(), Soil::default());
        self.rates.kh = 0.0;
        for piece in &slices.pieces {
            let strip = &profile.strips[piece.strip];
            let material = strip.layers[piece.layer].material;
            let (soil, traits) = (&state.soils[material], &slope.materials[material]);
            for at in vectors(piece.first, piece.count) {
                let bases = Bases::of(simd, slices, at);
                let is_ours = lane_numbers(simd).simd_lt((piece.first + piece.count - at) as f64);
                let zero = f64x4::splat(simd, 0.0);
                let by_resist = is_ours.select(self.by_resist.load(simd, at), zero);
                let by_couple = is_ours.select(bases.width * self.by_couple, zero);
                let by_cohesion = by_resist * bases.length();
                let by_vertical = by_resist * (soil.tan_phi - bases.slope * root.factor) * bases.width;
                let by_horizontal = by_resist * (bases.slope * soil.tan_phi + root.factor) * -bases.width;
                let by_overburden = by_vertical + by_horizontal * state.kh - by_cohesion * (soil.tan_phi * soil.ru);
                let overburden = loading.overburden.load(simd, at);

                let rates = &mut self.rates.soils[material];
                rates.cohesion += by_cohesion.reduce_sum();
                rates.tan_phi += (by_resist * (loading.normal.load(simd, at) + self.added.load(simd, at))).reduce_sum();
                if let Some(datum) = traits.strength.datum {
                    rates.cohesion_rate += (by_cohesion * (datum - bases.y).max(0.0)).reduce_sum();
                }
                if traits.has_ru {
                    rates.ru -= (by_cohesion * overburden).reduce_sum() * soil.tan_phi;
                }
                if slope.is_shaken {
                    let moment = loading.first_moment.load(simd, at);
                    self.rates.kh += (by_horizontal * overburden + by_couple * moment).reduce_sum();
                }
                if !slope.has_random_weight {
                    continue;
                }
                let mut top = bases.on(strip.ground);
                for (i, layer) in strip.layers[..=piece.layer].iter().enumerate() {
                    let bottom = bases.bottom(layer, i == piece.layer);
                    let by_part = by_overburden + by_couple * ((top + bottom) * 0.5 - bases.y) * state.kh;
                    self.rates.soils[layer.material].weight += (by_part * (top - bottom)).reduce_sum();
                    top = bottom;
                }
            }
        }
    }

    /// The derivative by a variable that only loads the slices: water, surcharge, suction or rain. The loading is
    /// differenced, which is exact where it is linear; the equilibrium is not solved again.
    fn through_loading(&mut self, solved: Solution, variables: &Variables, variable: usize) -> f64 {
        let Solution { slope, slices, loading, state, .. } = solved;
        let step = variables.nudge(slope, state, variable, &mut self.nudged);
        self.reload(solved);
        let changes = (0..slices.len).map(|i| self.change(solved, i));
        (changes.sum::<f64>() + self.by_couple * (self.reloaded.couple - loading.couple)) / step
    }

    /// Loads the slices in the nudged state.
    fn reload(&mut self, Solution { slope, slices, loading, .. }: Solution) {
        let (nudged, reloaded) = (&self.nudged, &mut self.reloaded);
        reloaded.assumed.clone_from(&loading.assumed);
        dispatch!(slope.simd, simd => reloaded.apply(simd, slope, slices, nudged));
    }

    /// What the reloading of one slice does to F, but for its couple.
    #[inline]
    fn change(&self, Solution { loading, root, .. }: Solution, i: usize) -> f64 {
        let reloaded = &self.reloaded;
        let (resist, drive) = (reloaded.resist[i] - loading.resist[i], reloaded.drive[i] - loading.drive[i]);
        self.by_resist[i] * (resist - root.factor * drive + (reloaded.tan_phi[i] - loading.tan_phi[i]) * self.added[i])
    }

    /// Adds the derivative of the reported F by each cell that the slip feels. A cell may come more than once.
    pub(super) fn by_cells(&mut self, method: Method, solved: Solution, rates: &mut Vec<(usize, f64)>) {
        let Solution { slope, slices, loading, root, state } = solved;
        let Some(fields) = state.fields.as_ref().filter(|_| root.is_finite()) else { return };
        let scale = slices.correction * state.model_factor / (1.0 - self.feedback(solved)) / NUDGE;
        let mut by_column: [Vec<f64>; MOMENT + 1] = Default::default();
        self.nudged.copy_from(state);
        each_part(slope, slices, fields, |part| {
            if by_column[part.column].is_empty() {
                self.reloaded.averages.nudged = Some(part.column);
                self.reload(solved);
                let rate = |i: usize| match method {
                    Method::UpliftVan => uplift_van::change(slices, [loading, &self.reloaded], root, i),
                    _ => self.change(solved, i) + self.by_couple * (self.reloaded.couples[i] - loading.couples[i]),
                };
                by_column[part.column] = (0..slices.len).map(rate).collect();
            }
            rates.push((part.cell, scale * part.share * by_column[part.column][part.slice]));
        });
        (self.reloaded.averages.nudged, self.nudged.fields) = (None, None);
    }

    /// The derivative by a variable of a strength that is not plain, at the solution's own normal stresses.
    fn through_strength(
        &mut self,
        solved: Solution,
        variables: &Variables,
        variable: usize,
        (material, property): (usize, Property),
    ) -> f64 {
        let Solution { slope, slices, loading, state, .. } = solved;
        let (step, strength) =
            (variables.nudge(slope, state, variable, &mut self.nudged), &slope.materials[material].strength);
        let own = slices.pieces.iter().filter(|piece| slices.material(slope, piece) == material);
        let changes = own.flat_map(|piece| piece.first..piece.first + piece.count).map(|i| {
            let at = &loading.conditions[i];
            let change = strength
                .shansep_rate(property, &state.soils[material], at)
                .map(|rate| rate * step)
                .unwrap_or_else(|| {
                    let [after, before] = [strength.tangent(&self.nudged.soils[material], at), loading.tangents[i]];
                    after[0] - before[0] + (after[1] - before[1]) * self.normal_stress(slices, loading, i)
                });
            self.by_resist[i] * change * slices.width[i] * (1.0 + slices.slope[i] * slices.slope[i])
        });
        changes.sum::<f64>() / step
    }

    /// The derivative by way of the forces of reinforcement and line loads.
    fn through_forces(&mut self, solved: Solution, variables: &Variables, variable: usize) -> f64 {
        let Solution { slope, slices, state, .. } = solved;
        let is_moved = |applied: &&Applied| match variables.places()[variable] {
            Place::Element(element, _) => applied.pulled_element() == Some(element),
            Place::LineLoad(load) => applied.origin == Origin::LineLoad(load),
            _ => true,
        };
        if !slices.applied.iter().any(|applied| is_moved(&applied)) {
            return 0.0;
        }
        let step = variables.nudge(slope, state, variable, &mut self.nudged);
        let changes = slices.applied.iter().filter(is_moved).map(|applied| {
            let [after, before] = [&self.nudged, state].map(|state| force(slope, slices.direction, applied, state).0);
            let [drive, resist, _, couple] = solved.loading.effect(slope, slices, applied);
            (after - before)
                * (self.by_resist[applied.slice] * (resist - solved.root.factor * drive) + self.by_couple * couple)
        });
        changes.sum::<f64>() / step
    }

    /// The rate at which the solution's F changes with the F that passive forces were divided by.
    fn feedback(&self, Solution { slope, slices, loading, root, state }: Solution) -> f64 {
        let is_passive = |applied: &&Applied| {
            applied.pulled_element().is_some_and(|i| slope.point_forces(slices.direction).elements[i].is_passive)
        };
        let rates = slices.applied.iter().filter(is_passive).map(|applied| {
            let ([_, _, normal, couple], i) = (loading.effect(slope, slices, applied), applied.slice);
            let turn = if slices.hinges.is_some() { uplift_van::movement(slices, i)[1] } else { 1.0 };
            force(slope, slices.direction, applied, state).0
                * (self.by_resist[i] * normal * loading.tan_phi[i] + self.by_couple * turn * couple)
        });
        -rates.sum::<f64>() / root.factor
    }

    /// The effective normal stress on a slice's base. It must follow `weigh`.
    pub(super) fn normal_stress(&self, slices: &Slices, loading: &Loading, i: usize) -> f64 {
        (loading.normal[i] + self.added[i]) / (slices.width[i] * (1.0 + slices.slope[i] * slices.slope[i]))
    }

    /// The virtual work of the strength on the slices that slip backward, over that on the rest.
    pub(super) fn backwork(&self, slices: &Slices, loading: &Loading) -> f64 {
        let (mut backward, mut forward) = (0.0, 0.0);
        for i in 0..slices.len {
            let work = self.by_resist[i] * (loading.resist[i] + self.added[i] * loading.tan_phi[i]).max(0.0);
            (backward, forward) = (backward - work.min(0.0), forward + work.max(0.0));
        }
        if backward > 0.0 { backward / forward } else { 0.0 }
    }

    pub(super) fn tension_share(&self, slices: &Slices, loading: &Loading, root: &Root) -> f64 {
        let lost = |i: usize| self.by_resist[i] * loading.tan_phi[i] * (loading.normal[i] + self.added[i]).min(0.0);
        if root.is_finite() { -(0..slices.len).map(lost).sum::<f64>() / root.factor } else { 0.0 }
    }
}
