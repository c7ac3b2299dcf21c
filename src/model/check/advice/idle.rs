//! Input that has no effect.

use crate::model::{Job, Line, Material, PiezometricLine, Place, Property, Section, Strata, Warning, quoted};

pub(super) fn materials(section: &Section, warnings: &mut Vec<Warning>) {
    for material in &section.materials {
        let mut warn = |code, why| warnings.push(Warning::new(code, format!("{} {why}", quoted(&material.name))));
        let stages = section.stages.iter().map(|stage| (&stage.layers, &stage.regions));
        let mut used = stages.chain([(&section.layers, &section.regions)]).flat_map(|(layers, regions)| {
            layers.iter().map(|l| &l.material).chain(regions.iter().map(|r| &r.material))
        });
        if !used.any(|name| *name == material.name) {
            warn("unused_material", "is in no layer or region");
        }
        let has_suction = section.has_head_in(material) || material.max_suction.is_some();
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

/// Lines and permeabilities that nothing uses.
pub(super) fn water(section: &Section, warnings: &mut Vec<Warning>) {
    let used = || section.materials.iter().filter_map(|m| m.piezometric_line.as_ref()).flat_map(PiezometricLine::names);
    let references = || section.water.iter().flat_map(|water| &water.reference_lines);
    for name in section.water.iter().flat_map(|water| water.lines.keys()) {
        if used().chain(references().flat_map(|line| line.above.iter().chain(&line.below))).all(|used| used != name) {
            let message = format!("the line {} is no material's piezometric_line, so it has no effect", quoted(name));
            warnings.push(Warning::new("unused_line", message));
        }
    }
    let has_seepage = section.water.as_ref().is_some_and(|water| water.seepage.is_some());
    if !has_seepage && section.materials.iter().any(|material| material.permeability.is_some()) {
        warnings.push(Warning::new("permeability_ignored", "permeability has no effect without water.seepage"));
    }
}

/// Rain acts by taking suction away, by perching on the wetting front, or by raising the table.
pub(super) fn rain(section: &Section, warnings: &mut Vec<Warning>) {
    let is_positive = |place: Place| section.quantity(place).is_some_and(|quantity| quantity.high() > 0.0);
    let acts_on = |(i, material): (usize, &Material)| {
        let is_sucking = match &material.max_suction {
            Some(cap) => cap.high() > 0.0,
            None => section.has_head_in(material),
        };
        let loses_suction = is_positive(Place::Material(i, Property::SuctionFrictionAngle)) && is_sucking;
        let is_raised = is_positive(Place::SpecificYield) && material.piezometric_line.is_none();
        let has_friction = [Property::FrictionAngle, Property::TanFrictionAngle].map(|p| Place::Material(i, p));
        let is_undrained = material.cohesion.is_some() && !has_friction.into_iter().any(is_positive);
        let feels_pressure = is_positive(Place::FrontSaturation) || is_raised && material.ru.is_none();
        !material.impenetrable && (loses_suction && material.ru.is_none() || feels_pressure && !is_undrained)
    };
    if !section.rainfall.is_empty() && !section.materials.iter().enumerate().any(acts_on) {
        let message = "the rain weakens no soil as this section is described, so the result says nothing of a storm. \
                       Give wetting_front.saturation, water.specific_yield or a suction that the rain can take away";
        warnings.push(Warning::new("rain_has_no_effect", message));
    }
}

pub(super) fn loads(section: &Section, strata: &Strata, warnings: &mut Vec<Warning>) {
    let [left, right] = strata.extent();
    for (i, _) in section.line_loads.iter().enumerate().filter(|(_, load)| !(left..=right).contains(&load.x)) {
        warnings
            .push(Warning::new("load_off_section", format!("line_loads.{i} lies beyond the ground and is ignored")));
    }
    let ground = (!section.reinforcement.is_empty()).then(|| Line::new(&strata.ground()));
    for (element, ground) in section.reinforcement.iter().zip(ground.iter().cycle()) {
        let outside = 100.0 * (1.0 - element.buried_share(ground));
        if outside > 10.5 {
            let message = format!(
                "{outside:.0}% of {} lies above the ground or beyond the section, and has no bond there",
                quoted(&element.name)
            );
            warnings.push(Warning::new("element_outside_soil", message));
        }
    }
    for (i, load) in section.loads.iter().enumerate() {
        if load.from.max(load.to) <= left || load.from.min(load.to) >= right {
            warnings.push(Warning::new("load_off_section", format!("loads.{i} lies beyond the ground and is ignored")));
        }
    }
}

/// Strengths, and the water that they refer to, where one is given without the other.
pub(super) fn strengths(job: &Job, warnings: &mut Vec<Warning>) {
    let (section, water) = (&job.section, job.section.water.as_ref());
    let any = |has: fn(&Material) -> bool| section.materials.iter().any(has);
    let is_drawn_down = water.is_some_and(|water| water.drawdown_to.is_some());
    let has_history = water.is_some_and(|water| water.reference_table.is_some())
        || section.loads.iter().any(|load| load.consolidation.is_some() && load.excess_pore_pressure.is_empty());
    let doubts = [
        (
            any(|material| material.rapid_drawdown.is_some()) && !is_drawn_down,
            "drawdown_ignored",
            "rapid_drawdown has no effect without water.drawdown_to",
        ),
        (
            is_drawn_down && !any(|material| material.rapid_drawdown.is_some()),
            "drawdown_drained",
            "no material has a rapid_drawdown envelope, so every soil drains as fast as the water falls, which is unsafe for clay or silt",
        ),
        (
            has_history && !any(|material| material.shansep.is_some()),
            "stress_history_ignored",
            "reference_table and consolidation have no effect without a shansep material",
        ),
        (
            !(section.stages.is_empty() && section.preconsolidation.is_empty()
                || any(|material| material.shansep.is_some())),
            "stress_history_ignored",
            "stages and preconsolidation have no effect without a shansep material",
        ),
        (
            job.analysis.partial_factors.is_some()
                && section.quantities().iter().any(|(_, quantity)| quantity.random().is_some()),
            "probability_of_design_values",
            "with partial_factors, beta and the probability are those of an overdesign factor below 1, not of failure; leave them out for that",
        ),
    ];
    warnings.extend(doubts.into_iter().filter(|doubt| doubt.0).map(|(_, code, message)| Warning::new(code, message)));
}
