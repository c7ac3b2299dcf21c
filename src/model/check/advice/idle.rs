//! Input that has no effect.

use crate::model::{Place, Section, Strata, Warning, quoted};

pub(super) fn materials(section: &Section, warnings: &mut Vec<Warning>) {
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

pub(super) fn loads(section: &Section, strata: &Strata, warnings: &mut Vec<Warning>) {
    let [left, right] = strata.extent();
    for (i, load) in section.loads.iter().enumerate() {
        if load.from.max(load.to) <= left || load.from.min(load.to) >= right {
            warnings.push(Warning::new("load_off_section", format!("loads.{i} lies beyond the ground and is ignored")));
        }
    }
}
