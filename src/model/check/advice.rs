//! Warnings about input that is valid but probably not what was meant.

use crate::model::{Distribution, Job, Place, Property, Quantity, Section, Strata, Units, Warning, figure, quoted};

/// Likely slips in a valid job.
pub(crate) fn advice(job: &Job) -> Vec<Warning> {
    let section = &job.section;
    let mut warnings = Vec::new();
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
    idle_materials(section, &mut warnings);
    if let Ok(strata) = Strata::new(section, job.units) {
        idle_loads(section, &strata, &mut warnings);
        trimmed_sides(&strata, job.units, &mut warnings);
    }
    warnings
}

fn wrong_unit(place: Place, value: f64, units: Units) -> Option<(&'static str, &'static str)> {
    let Place::Material(_, property) = place else { return None };
    match property {
        Property::FrictionAngle | Property::SuctionFrictionAngle if value > 0.0 && value < 1.2 => {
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
    let may_be_negative = matches!(place, Place::WaterOffset | Place::Material(_, Property::CohesionRate));
    let is_unbounded = variable.distribution == Distribution::Normal && variable.min.is_none();
    if variable.cov.is_some() && cov >= 3.0 {
        Some(("cov_in_percent", "that looks like a percentage, but cov is a fraction, such as 0.2"))
    } else if is_unbounded && !may_be_negative && cov > 0.6 {
        Some(("often_negative", "a normal variable this wide is often below zero; a lognormal one may fit better"))
    } else {
        None
    }
}

fn idle_materials(section: &Section, warnings: &mut Vec<Warning>) {
    for material in &section.materials {
        let mut warn = |code, why| warnings.push(Warning::new(code, format!("{} {why}", quoted(&material.name))));
        let mut used = section.layers.iter().map(|l| &l.material).chain(section.regions.iter().map(|r| &r.material));
        if !used.any(|name| *name == material.name) {
            warn("unused_material", "is in no layer or region");
        }
        let has_suction = section.water.is_some() || material.max_suction.is_some();
        match (&material.suction_friction_angle, &material.max_suction) {
            (Some(_), _) if !has_suction && section.quantity(Place::FrontSuction).is_none() => {
                warn(
                    "suction_ignored",
                    "has a suction_friction_angle but no suction: give max_suction or a water table",
                );
            }
            (None, Some(_)) => warn("suction_ignored", "has a max_suction but no suction_friction_angle to use it"),
            _ => {}
        }
    }
}

fn idle_loads(section: &Section, strata: &Strata, warnings: &mut Vec<Warning>) {
    let [left, right] = strata.extent();
    for (i, load) in section.loads.iter().enumerate() {
        if load.from.max(load.to) <= left || load.from.min(load.to) >= right {
            warnings.push(Warning::new("load_off_section", format!("loads.{i} lies beyond the ground and is ignored")));
        }
    }
}

fn trimmed_sides(strata: &Strata, units: Units, warnings: &mut Vec<Warning>) {
    for sliver in &strata.trimmed {
        let message = format!(
            "the ground drops {:.2} {} between x = {:.3} and the edge at x = {:.3}, which is taken for a side out of \
             plumb and left out; if it is a real face, draw the ground beyond its toe",
            sliver.drop,
            units.length(),
            sliver.brow,
            sliver.edge
        );
        warnings.push(Warning::new("side_trimmed", message));
    }
}
