//! How a rise of the water, and rain, act on any asset. Scenarios and hazards share these rules.

use std::collections::BTreeSet;

use super::Earthwork;
use crate::model::{
    Boundary, Effect, Job, Line, Material, Place, Property, Quantity, Rain, Strata, Units, Water, quoted,
};

/// A rise is turned into ru at this share of the slope's height: about the mean depth of a slip through the toe.
const SLIP_DEPTH: f64 = 0.5;

const DRY: &str = "water_rise cannot act: it has neither a water level nor an ru";

/// Raises the table, and each ru to match. `units` are those of the rise.
pub(super) fn raise(job: &mut Job, rise: f64, units: Units) -> Result<(), String> {
    let rise = rise * job.units.metre() / units.metre();
    let soils = ru_by_rise(job);
    if soils.is_empty() && !job.section.water.as_ref().is_some_and(can_rise) {
        return Err(DRY.into());
    }
    soils.iter().for_each(|(soil, effect)| set_ru(job, *soil, effect.at(rise)));
    let Some(water) = job.section.water.as_mut().filter(|water| can_rise(water)) else { return Ok(()) };
    // Levels move, not the offset, so that an uncertain offset keeps its distribution.
    for line in [&mut water.table].into_iter().chain(water.lines.values_mut()) {
        match line {
            Boundary::Level(level) => *level += rise,
            Boundary::Line(points) => points.iter_mut().for_each(|point| point[1] += rise),
        }
    }
    let ends = water.seepage.iter_mut().flat_map(|seepage| [&mut seepage.left, &mut seepage.right]);
    ends.flatten().for_each(|level| level.shift(rise));
    Ok(())
}

/// Pore pressures that are given at points do not follow the water.
fn can_rise(water: &Water) -> bool {
    water.pore_pressures.is_empty()
}

/// The same rule, for a hazard whose value is the rise.
pub(super) fn effects_of_rise(job: &mut Job, units: Units) -> Result<Vec<Effect>, String> {
    let mut effects: Vec<Effect> = ru_by_rise(job).into_iter().map(|(_, effect)| effect).collect();
    let variable = Place::WaterOffset.name(&job.section);
    if let Some(water) = job.section.water.as_mut().filter(|water| can_rise(water)) {
        // An uncertain offset keeps its scatter, and its limits rise with it.
        water.offset.iter_mut().for_each(|offset| offset.shift(0.0));
        let random = water.offset.as_ref().and_then(Quantity::random).filter(|offset| !offset.is_given_by_range());
        let limits = random.into_iter().flat_map(|offset| [(".min", offset.min), (".max", offset.max)]);
        for (part, at_zero) in limits.chain([("", Some(water.mean_offset()))]) {
            let variable = format!("{variable}{part}");
            effects.extend(at_zero.map(|at_zero| Effect { variable, at_zero, rate: 1.0, min: None, max: None }));
        }
    }
    effects.iter_mut().for_each(|effect| effect.rate *= job.units.metre() / units.metre());
    if effects.is_empty() { Err(DRY.into()) } else { Ok(effects) }
}

/// Puts these spells in place of the job's own rain or wetting front.
pub(super) fn rain_on(job: &mut Job, row: Option<&Earthwork>, spells: &[Rain], units: Units) -> Result<(), String> {
    let exposed = exposed_soils(job)?;
    job.section.rainfall = spells.to_vec();
    let intensity = intensity_in(job, units);
    job.section.rainfall.iter_mut().for_each(|rain| rain.intensity.scale(intensity));
    if let Some(front) = &mut job.section.wetting_front {
        front.depth = None;
    }
    let hours = spells.iter().map(|rain| rain.hours).sum();
    let fallen: f64 = job.section.rainfall.iter().map(|rain| rain.intensity.mean() * rain.hours).sum();
    for (soil, effect) in ru_by_rain(job, row, &exposed, hours) {
        set_ru(job, soil, effect.at(fallen));
    }
    perch(job, row);
    Ok(())
}

/// The same rule, for a hazard whose value is the intensity of one spell. That follows any rain of the job's own.
pub(super) fn effects_of_rain(
    job: &mut Job,
    row: Option<&Earthwork>,
    hours: f64,
    units: Units,
) -> Result<Vec<Effect>, String> {
    let exposed = exposed_soils(job)?;
    if job.section.quantity(Place::FrontDepth).is_some() {
        return Err("rain cannot act: its job gives the depth of the wetting front".into());
    }
    let (variable, rate) = (Place::Rain(job.section.rainfall.len()).name(&job.section), intensity_in(job, units));
    job.section.rainfall.push(Rain { intensity: Quantity::Constant(0.0), hours });
    perch(job, row);
    let soils = ru_by_rain(job, row, &exposed, hours).into_iter();
    let of_soils = soils.map(|(_, effect)| Effect { rate: effect.rate * rate * hours, ..effect });
    Ok([Effect { variable, at_zero: 0.0, rate, min: None, max: None }].into_iter().chain(of_soils).collect())
}

/// Whether the job has a water table, and it is nowhere above the ground.
pub(super) fn is_underground(job: &Job) -> bool {
    let Some((table, ground)) = job.section.water.as_ref().and_then(Water::mean_table).zip(ground(job)) else {
        return false;
    };
    let slack = 1e-3 * job.units.metre();
    let [left, right] = [0, ground.points().len() - 1].map(|end| ground.points()[end][0]);
    let mut corners = ground.points().iter().chain(table.within(left, right)).map(|point| point[0]);
    corners.all(|x| table.y_at(x) <= ground.y_at(x).min(ground.y_before(x)) + slack)
}

fn ground(job: &Job) -> Option<Line> {
    Strata::new(&job.section, job.units).ok().map(|strata| Line::new(&strata.ground()))
}

/// For each soil that has an ru, that ru for a rise in the job's units. It stops where the soil is full of water.
fn ru_by_rise(job: &Job) -> Vec<(usize, Effect)> {
    let section = &job.section;
    let has_ru = |(_, soil): &(usize, &Material)| soil.ru.is_some() && !soil.impenetrable;
    let soils: Vec<_> = section.materials.iter().enumerate().filter(has_ru).collect();
    let Some(ground) = soils.first().and_then(|_| ground(job)) else { return Vec::new() };
    let [foot, top] = [f64::min, f64::max].map(|pick| ground.points().iter().map(|at| at[1]).fold(f64::NAN, pick));
    let depth = SLIP_DEPTH * (top - foot).max(job.units.metre());
    let water = section.water.as_ref().and_then(|water| water.unit_weight).unwrap_or(job.units.water_unit_weight());
    let effect = |(i, soil): (usize, &Material)| {
        let (ru, full) = (soil.ru.as_ref()?, (water / soil.unit_weight.as_ref()?.mean()).min(1.0));
        // A random ru needs a mean above zero.
        let least = if ru.random().is_some() { 0.01 * ru.mean() } else { 0.0 };
        let variable = Place::Material(i, Property::Ru).name(section);
        Some((
            i,
            Effect {
                variable,
                at_zero: ru.mean(),
                rate: full / depth,
                min: Some(least),
                max: Some(full.max(ru.mean())),
            },
        ))
    };
    soils.into_iter().filter_map(effect).collect()
}

/// Likewise for a depth of rain, in intensity times hours, which raises the water by what soaks in over the specific yield.
fn ru_by_rain(job: &Job, row: Option<&Earthwork>, exposed: &BTreeSet<usize>, hours: f64) -> Vec<(usize, Effect)> {
    let own = job.section.water.as_ref().and_then(|water| water.specific_yield.as_ref()).map(Quantity::mean);
    let Some(specific_yield) = own.or(row.and_then(|row| row.specific_yield)) else { return Vec::new() };
    // Philip's two-term form, which is never less than Green and Ampt's infiltration under a pond.
    let capacity = |soil: &usize| {
        let soil = job.section.materials[*soil].infiltration.as_ref()?;
        let seepage = soil.conductivity.mean() * hours * 3600.0;
        Some(seepage + (2.0 * seepage * soil.suction_head.mean() * soil.moisture_deficit.mean()).sqrt())
    };
    let most = exposed.iter().filter_map(capacity).fold(0.0, f64::max) / specific_yield;
    let by_rain = |(soil, effect): (usize, Effect)| {
        let rate = effect.rate * job.units.rain_length() / specific_yield;
        (soil, Effect { rate, max: Some(effect.at(most)), ..effect })
    };
    ru_by_rise(job).into_iter().map(by_rain).collect()
}

/// Gives the wetting front the row's `front_saturation`.
fn perch(job: &mut Job, row: Option<&Earthwork>) {
    if let Some(saturation) = row.and_then(|row| row.front_saturation) {
        job.section.wetting_front.get_or_insert_default().saturation = Some(Quantity::Constant(saturation));
    }
}

fn set_ru(job: &mut Job, soil: usize, mean: f64) {
    job.section.materials[soil].ru.iter_mut().for_each(|ru| ru.set_mean(mean));
}

/// What turns an intensity in `units` into the job's.
fn intensity_in(job: &Job, units: Units) -> f64 {
    job.units.metre() / units.metre() * units.rain_length() / job.units.rain_length()
}

/// The soils at the ground, if each says how rain soaks into it.
fn exposed_soils(job: &Job) -> Result<BTreeSet<usize>, String> {
    let strips = Strata::new(&job.section, job.units).map(|strata| strata.strips).unwrap_or_default();
    let exposed: BTreeSet<usize> = strips.iter().filter_map(|strip| Some(strip.bands.first()?.material)).collect();
    let mut soils = exposed.iter().map(|index| &job.section.materials[*index]);
    match soils.find(|soil| soil.infiltration.is_none() && !soil.impenetrable) {
        Some(soil) => Err(format!("rain cannot act: the soil {} has no infiltration", quoted(&soil.name))),
        None => Ok(exposed),
    }
}
