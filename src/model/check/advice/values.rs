//! Numbers that look as if they are in the wrong unit, or too widely scattered.

use crate::model::{Distribution, Job, Place, Property, Quantity, Units, Warning, figure};

pub(super) fn all(job: &Job, warnings: &mut Vec<Warning>) {
    let section = &job.section;
    let mut warn = |name: &dyn Fn() -> String, value: f64, slip: Option<(&str, &str)>| {
        warnings.extend(slip.map(|(code, why)| Warning::new(code, format!("{} is {}: {why}", name(), figure(value)))));
    };
    for (place, quantity) in section.quantities() {
        warn(&|| place.name(section), quantity.mean(), wrong_unit(place, quantity.mean(), job.units));
        if let Some(variable) = quantity.random().filter(|_| quantity.mean() != 0.0) {
            let cov = variable.stated_sd() / quantity.mean().abs();
            let name = || format!("the coefficient of variation of {}", place.name(section));
            warn(&name, (cov * 100.0).round() / 100.0, wide_scatter(place, quantity, cov));
        }
    }
    if let Some(weight) = section.water.as_ref().and_then(|water| water.unit_weight) {
        let is_usual = (0.8..1.3).contains(&(weight / job.units.water_unit_weight()));
        let slip = ("unusual_unit_weight", job.units.pick("water weighs 9.81 kN/m³", "water weighs 62.4 pcf"));
        warn(&|| "water.unit_weight".into(), weight, (!is_usual).then_some(slip));
    }
}

fn wrong_unit(place: Place, value: f64, units: Units) -> Option<(&'static str, &'static str)> {
    let Place::Material(_, property) = place else { return None };
    match property {
        _ if property.is_angle() && value > 0.0 && value < 1.2 => {
            Some(("angle_in_radians", "that looks like radians or a tangent, but angles are in degrees"))
        }
        Property::TanFrictionAngle if value > 3.0 => {
            Some(("angle_as_tangent", "that looks like degrees, which belong in friction_angle"))
        }
        Property::UnitWeight | Property::SaturatedUnitWeight => {
            let why = match units {
                Units::Si if value > 500.0 => "that looks like kg/m³ or N/m³, but unit weights are in kN/m³",
                Units::Si if value > 60.0 => "that looks like pcf, but this job is in SI units, so it is read as kN/m³",
                Units::Si if (1.0..3.0).contains(&value) => "that looks like t/m³, but unit weights are in kN/m³",
                Units::Us if value > 500.0 => "that looks like kg/m³, but unit weights are in pcf",
                Units::Us if value < 30.0 => "that is very light, and this job is in US units, so it is read as pcf",
                _ => return None,
            };
            Some(("unusual_unit_weight", why))
        }
        Property::Cohesion if units == Units::Si && value >= 5000.0 => {
            Some(("unusual_cohesion", "unless this is rock, that looks like Pa, but stresses are in kPa"))
        }
        Property::Conductivity if value > 0.1 * units.metre() => Some((
            "unusual_conductivity",
            "that is more than gravel's; conductivity is per second, not per hour or day",
        )),
        _ => None,
    }
}

fn wide_scatter(place: Place, quantity: &Quantity, cov: f64) -> Option<(&'static str, &'static str)> {
    let variable = quantity.random()?;
    let may_be_negative = place.is_water_level() || matches!(place, Place::Material(_, Property::CohesionRate));
    let is_unbounded = variable.distribution == Distribution::Normal && variable.min.is_none();
    if variable.cov.is_some() && cov >= 3.0 {
        Some(("cov_in_percent", "that looks like a percentage, but cov is a fraction, such as 0.2"))
    } else if is_unbounded && !may_be_negative && cov > 0.6 {
        Some(("often_negative", "a normal variable this wide is often below zero; a lognormal one may fit better"))
    } else {
        None
    }
}
