//! A change that is tried on every asset of a portfolio.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Earthwork, outside, unfit_text, water};
use crate::model::{Fault, Job, Material, Property, Quantity, Rain, Seismic, Units};

/// A storm, a rise of the water, an earthquake or softening, in the portfolio's units.
/// An asset that a part of it cannot act on is analysed without that part, and marked `untouched`.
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
    /// Raises the water table, and each ru to match. In m or ft.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = -1000, maximum = 1000)]
    pub water_rise: Option<f64>,
    /// The horizontal seismic coefficient, in place of an asset's own.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1)]
    pub kh: Option<f64>,
    /// Multiplies every strength of the soils. Of a friction angle, that is its tangent.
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

    pub(super) fn raises_water(&self) -> bool {
        self.water_rise > Some(0.0) || !self.rainfall.is_empty()
    }

    /// Changes a job, and says which parts could not act on it and why. `units` are the scenario's.
    pub(super) fn apply(&self, job: &mut Job, row: Option<&Earthwork>, units: Units) -> Option<String> {
        let mut reasons = Vec::new();
        if let Some(rise) = self.water_rise.filter(|rise| *rise != 0.0) {
            reasons.extend(water::raise(job, rise, units).err());
        }
        if !self.rainfall.is_empty() {
            reasons.extend(water::rain_on(job, row, &self.rainfall, units).err());
        }
        if let Some(kh) = self.kh {
            job.section.seismic = Some(Seismic { kh: Quantity::Constant(kh) });
        }
        if let Some(factor) = self.strength_factor.filter(|factor| *factor != 1.0) {
            job.section.materials.iter_mut().for_each(|material| soften(material, factor));
        }
        (!reasons.is_empty()).then(|| reasons.join("; "))
    }
}

fn soften(material: &mut Material, factor: f64) {
    use Property::*;
    if let Some(envelope) = &mut material.envelope {
        envelope.factor.get_or_insert(Quantity::Constant(1.0));
    }
    if let Some(shansep) = &mut material.shansep {
        shansep.minimum *= factor;
    }
    for property in Property::ALL {
        let Some(quantity) = material.quantity_mut(property) else { continue };
        let mean = quantity.mean().to_radians();
        match property {
            Cohesion | TanFrictionAngle | CohesionRate | ShansepRatio | PowerA | PowerC | EnvelopeFactor
            | DryCohesion | DrawdownCohesion => quantity.scale(factor),
            // One ratio for the whole distribution: exact at the mean, and the cov is kept.
            _ if property.is_angle() => {
                quantity.scale(if mean > 0.0 { (factor * mean.tan()).atan() / mean } else { factor })
            }
            _ => {}
        }
    }
}
