//! A change that is tried on every asset of a portfolio.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{outside, unfit_text};
use crate::model::{self, Error, Fault, Job, Material, Quantity, Rain, Section, Seismic, Strata, Units};

/// A storm, a rise of the water, an earthquake or softening, in the portfolio's units.
/// An asset that it cannot be applied to fails, with the reason.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Scenario {
    /// A label for people.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = "100-year storm", max_length = 500)]
    pub name: Option<String>,
    /// Steps of rain, in place of an asset's own rain or wetting front. Soils at the ground need `infiltration`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(max_items = 1000)]
    pub rainfall: Vec<Rain>,
    /// Raises the water table, in m or ft.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = -1000, maximum = 1000)]
    pub water_rise: Option<f64>,
    /// The horizontal seismic coefficient, in place of an asset's own.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1)]
    pub kh: Option<f64>,
    /// Multiplies every cohesion and the tangent of every friction angle.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0.01, maximum = 2)]
    pub strength_factor: Option<f64>,
}

impl Scenario {
    /// Pointers are those of a request that holds it as `scenario`.
    pub(crate) fn check(&self) -> Vec<Fault> {
        let idle = *self == Self { name: self.name.clone(), ..Self::default() };
        let fields = [
            idle.then(|| Fault::new("/scenario", "needs rainfall, water_rise, kh or strength_factor")),
            unfit_text("/scenario/name", self.name.as_deref(), 500),
            outside("/scenario/water_rise", self.water_rise, -1000.0..=1000.0),
            outside("/scenario/kh", self.kh, 0.0..=1.0),
            outside("/scenario/strength_factor", self.strength_factor, 0.01..=2.0),
        ];
        let rain = self.rainfall.iter().enumerate().flat_map(|(step, rain)| {
            [
                outside(&format!("/scenario/rainfall/{step}/intensity"), Some(rain.intensity.mean()), 0.0..=10_000.0),
                outside(&format!("/scenario/rainfall/{step}/hours"), Some(rain.hours), 0.0..=100_000.0),
            ]
        });
        fields.into_iter().chain(rain).flatten().collect()
    }

    /// Changes a job, or says why the change would mean nothing there. `units` are the scenario's.
    pub(super) fn apply(&self, job: &mut Job, units: Units) -> Result<(), Error> {
        let length = job.units.metre() / units.metre();
        let mut faults = Vec::new();
        if !self.rainfall.is_empty() {
            faults.extend(sealed_soils(job));
            job.section.rainfall = self.rainfall.clone();
            let intensity = length * units.rain_length() / job.units.rain_length();
            job.section.rainfall.iter_mut().for_each(|rain| scale(&mut rain.intensity, intensity));
            if let Some(front) = &mut job.section.wetting_front {
                front.depth = None;
            }
        }
        if let Some(rise) = self.water_rise.filter(|rise| *rise != 0.0) {
            faults.extend(raise_water(&mut job.section, rise * length).err());
        }
        if let Some(kh) = self.kh {
            job.section.seismic = Some(Seismic { kh: Quantity::Constant(kh) });
        }
        if let Some(factor) = self.strength_factor.filter(|factor| *factor != 1.0) {
            job.section.materials.iter_mut().for_each(|material| soften(material, factor));
        }
        model::refuse(faults)
    }
}

/// A fault for each soil at the ground that does not say how rain soaks into it.
fn sealed_soils(job: &Job) -> Vec<Fault> {
    let strips = Strata::new(&job.section, job.units).map(|strata| strata.strips).unwrap_or_default();
    let exposed: BTreeSet<usize> = strips.iter().filter_map(|strip| Some(strip.bands.first()?.material)).collect();
    let soils = exposed.into_iter().map(|index| &job.section.materials[index]);
    let fault = |soil: &Material| {
        Fault::new("/scenario/rainfall", format!("cannot be applied: the soil \"{}\" has no infiltration", soil.name))
    };
    soils.filter(|soil| soil.infiltration.is_none() && !soil.impenetrable).map(fault).collect()
}

fn raise_water(section: &mut Section, rise: f64) -> Result<(), Fault> {
    let fault = |cause| Fault::new("/scenario/water_rise", format!("cannot be applied: {cause}"));
    let water = section.water.as_mut().ok_or_else(|| fault("the asset has no water table or water_depth"))?;
    if section.materials.iter().all(|material| material.impenetrable || material.ru.is_some()) {
        return Err(fault("the asset's pore pressure comes from ru, which ignores the water table"));
    }
    if !water.pore_pressures.is_empty() {
        return Err(fault("the asset's pore pressures are given as points, which do not follow the water"));
    }
    // The table moves, not its offset, so that an uncertain offset keeps its distribution.
    for line in water.lines.values_mut().chain([&mut water.table]) {
        match line {
            model::Boundary::Level(level) => *level += rise,
            model::Boundary::Line(points) => points.iter_mut().for_each(|point| point[1] += rise),
        }
    }
    for level in water.seepage.iter_mut().flat_map(|seepage| [&mut seepage.left, &mut seepage.right]).flatten() {
        level.shift(rise);
    }
    Ok(())
}

fn soften(material: &mut Material, factor: f64) {
    let rate = material.cohesion_gradient.as_mut().map(|gradient| &mut gradient.rate);
    for strength in [material.cohesion.as_mut(), material.tan_friction_angle.as_mut(), rate].into_iter().flatten() {
        scale(strength, factor);
    }
    for angle in [&mut material.friction_angle, &mut material.suction_friction_angle].into_iter().flatten() {
        // One ratio for the whole distribution: exact at the mean, and the cov is kept.
        let mean = angle.mean().to_radians();
        scale(angle, if mean > 0.0 { (factor * mean.tan()).atan() / mean } else { factor });
    }
}

pub(super) fn scale(quantity: &mut Quantity, factor: f64) {
    match quantity {
        Quantity::Constant(value) => *value *= factor,
        Quantity::Random(variable) => {
            let parameters =
                [&mut variable.mean, &mut variable.sd, &mut variable.min, &mut variable.mode, &mut variable.max];
            parameters.into_iter().flatten().for_each(|parameter| *parameter *= factor);
        }
    }
}
