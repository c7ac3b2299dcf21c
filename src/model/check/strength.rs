//! The faults of strength models, and of rapid drawdown.

use super::faults::{Faults, Range};
use super::quantities::MAX_STRESS;
use crate::model::{Boundary, Material, Point, Property, Section};

/// A penetrable material has exactly one model. `at` gives the pointer of one of its fields.
pub(super) fn model(material: &Material, at: &dyn Fn(&str) -> String, faults: &mut Faults) {
    let straight = [Property::Cohesion, Property::FrictionAngle, Property::TanFrictionAngle, Property::CohesionRate];
    let straight = straight.into_iter().find(|property| material.quantity(*property).is_some());
    let others = [
        ("shansep", material.shansep.is_some()),
        ("power_curve", material.power_curve.is_some()),
        ("envelope", material.envelope.is_some()),
    ];
    let others = others.into_iter().filter(|(_, is_given)| *is_given).map(|(name, _)| name);
    let models: Vec<&str> = straight.map(Property::path).into_iter().chain(others).collect();
    match models[..] {
        [] => faults.add(
            at("cohesion"),
            "give cohesion, friction_angle or both, or another strength model, unless the material is impenetrable",
        ),
        [first, second, ..] => faults.add(at(second), format!("is a second strength model beside {first}: give one")),
        [only] if straight.is_none() => {
            let needs_straight = [
                ("dilatancy_angle", material.dilatancy_angle.is_some()),
                ("rapid_drawdown", material.rapid_drawdown.is_some()),
            ];
            for (field, _) in needs_straight.into_iter().filter(|(_, is_given)| *is_given) {
                faults.add(at(field), format!("goes with cohesion and friction_angle, not with {only}"));
            }
        }
        _ => {}
    }
    let stress = Range::from_zero(MAX_STRESS);
    if let Some(shansep) = &material.shansep {
        faults.within(at("shansep.minimum"), shansep.minimum, stress);
        if shansep.pop.is_some() == shansep.ocr.is_some() {
            faults.add(at("shansep.pop"), "give pop or ocr, and not both; a normally consolidated soil has a pop of 0");
        }
        if shansep.ocr.as_ref().is_some_and(|ocr| ocr.mean() < 1.0) {
            faults.add(at("shansep.ocr"), "must be at least 1");
        }
    }
    if let Some(curve) = &material.power_curve {
        faults.within(at("power_curve.d"), curve.d, stress);
    }
    if let Some(envelope) = &material.envelope {
        curve(&envelope.points, &|i| at(&format!("envelope.points.{i}")), "normal stress", faults);
    }
    if let Some(shansep) = &material.shansep {
        curve(&shansep.table, &|i| at(&format!("shansep.table.{i}")), "vertical stress", faults);
    }
    if material.rapid_drawdown.as_ref().is_some_and(|envelope| envelope.dilatancy_angle.is_some()) {
        faults.add(at("rapid_drawdown.dilatancy_angle"), "has no meaning for an undrained envelope");
    }
    for (field, envelope) in [("above_water", &material.above_water), ("rapid_drawdown", &material.rapid_drawdown)] {
        if envelope.as_ref().is_some_and(|given| given.cohesion.is_none() && given.friction_angle.is_none()) {
            faults.add(at(field), "give cohesion, friction_angle or both");
        }
    }
}

/// Points of a stress and a strength. `at` gives the pointer of one.
fn curve(points: &[Point], at: &dyn Fn(usize) -> String, stress: &str, faults: &mut Faults) {
    for (i, point) in points.iter().enumerate() {
        let place = at(i);
        match i.checked_sub(1).map(|before| points[before]) {
            _ if !point.iter().all(|value| faults.within(&place, *value, Range::from_zero(MAX_STRESS))) => {}
            None if point[0] != 0.0 => faults.add(place, format!("must be at a {stress} of 0")),
            Some(before) if point[0] <= before[0] => {
                faults.add(place, format!("must be at a greater {stress} than the point before"))
            }
            Some(before) if point[1] < before[1] => faults.add(place, "must not be weaker than the point before"),
            _ => {}
        }
    }
}

/// The water that the strengths refer to.
pub(super) fn water(section: &Section, faults: &mut Faults) {
    let Some(water) = &section.water else { return };
    let reference = water.reference_table.as_ref().map(Boundary::line);
    let pointer = "/section/water/reference_table";
    if let Some(line) =
        reference.filter(|line| line.points().iter().flatten().all(|at| faults.within(pointer, *at, Range::COORDINATE)))
        && (line.points().is_empty() || line.overhang().is_some())
    {
        faults.add(pointer, "must be a level, or points whose x runs one way");
    }
    let pointer = "/section/water/drawdown_to";
    let Some(level) = water.drawdown_to.filter(|level| faults.within(pointer, *level, Range::COORDINATE)) else {
        return;
    };
    let has_rain = section.wetting_front.is_some() || !section.rainfall.is_empty();
    if !water.has_table() || !water.pore_pressures.is_empty() || water.seepage.is_some() {
        faults.add(pointer, "needs the level before the drawdown as `table`, with no `seepage` or `pore_pressures`");
    } else if water.table.line().points().iter().all(|point| point[1] + water.mean_offset() < level) {
        faults.add(pointer, "is above the whole water table, but the water must fall to it");
    } else if has_rain || section.seismic.as_ref().is_some_and(|seismic| seismic.kh.high() > 0.0) {
        faults.add(
            pointer,
            "cannot go with rain or an earthquake, which the soil would be taken to have consolidated under",
        );
    }
}
