//! The faults of a section, other than those of its geometry.

use std::collections::{BTreeSet, HashMap};

use super::faults::{Faults, Range};
use super::quantities::{DEPTH, UNIT_WEIGHT, quantity};
use crate::model::{Boundary, Fault, Job, Material, Place, Property, Quantity, Section, Strata, quoted, suggestion};

/// More are refused later, by the schema.
const MAX_STAGES: usize = 20;
const MAX_VARIABLES: usize = 200;
/// Counted over every line, polygon and given surface.
const MAX_POINTS: usize = 50_000;
/// Points times the values of a sweep, each of which is checked before the job is accepted.
const MAX_SWEPT_POINTS: usize = 1_000_000;

pub(super) fn size(job: &Job) -> Vec<Fault> {
    let section = &job.section;
    let points = count_points(section)
        + section.stages.iter().take(MAX_STAGES).map(|stage| count_points(&section.at_stage(stage))).sum::<usize>()
        + section.preconsolidation.iter().map(|state| state.above.len() + state.below.len()).sum::<usize>()
        + job.analysis.surfaces.iter().map(|surface| surface.points.len()).sum::<usize>();
    let values = job.analysis.sweep.as_ref().map_or(1, |sweep| sweep.values.len());
    if points > MAX_POINTS {
        vec![Fault::new("/section", format!("the job has {points} points in all, past the limit of {MAX_POINTS}"))]
    } else if points * values > MAX_SWEPT_POINTS {
        let detail = format!("{values} values times the job's {points} points is past the limit of {MAX_SWEPT_POINTS}");
        vec![Fault::new("/analysis/sweep/values", detail)]
    } else {
        Vec::new()
    }
}

fn count_points(section: &Section) -> usize {
    let tables = section.water.iter().flat_map(|water| [&water.table].into_iter().chain(&water.reference_table));
    let boundaries = section.layers.iter().map(|layer| &layer.bottom).chain(tables);
    section.ground.len()
        + boundaries.map(|line| if let Boundary::Line(points) = line { points.len() } else { 0 }).sum::<usize>()
        + section.regions.iter().map(|region| region.polygon.len()).sum::<usize>()
        + section.water.as_ref().map_or(0, super::water::points)
}

pub(super) fn all(section: &Section, faults: &mut Faults) {
    materials(&section.materials, "/section/materials", faults);
    let quantities = section.quantities();
    for (place, given) in quantities.iter().filter(|(place, _)| !matches!(place, Place::Material(..))) {
        quantity(given, *place, &place.pointer(), faults);
    }
    let count = quantities.iter().filter(|(_, quantity)| quantity.random().is_some()).count();
    if count > MAX_VARIABLES {
        faults.add("/section", format!("has {count} random variables, past the limit of {MAX_VARIABLES}"));
    }
    if let Some(weight) = section.water.as_ref().and_then(|water| water.unit_weight) {
        faults.within("/section/water/unit_weight", weight, UNIT_WEIGHT);
    }
    if let Some(crack) = &section.tension_crack {
        faults.within("/section/tension_crack/depth", crack.depth, DEPTH);
    }
    for (i, load) in section.loads.iter().enumerate() {
        faults.within(format_args!("/section/loads/{i}/from"), load.from, Range::COORDINATE);
        faults.within(format_args!("/section/loads/{i}/to"), load.to, Range::COORDINATE);
        if load.from == load.to {
            faults.add(format!("/section/loads/{i}/to"), "equals `from`: a load at one place belongs in `line_loads`");
        }
    }
    match (section.wetting_front.as_ref().map(|front| front.depth.is_some()), section.rainfall.is_empty()) {
        (Some(true), false) => faults.add("/section/wetting_front/depth", "give this depth or `rainfall`, not both"),
        (Some(false), true) => faults.add("/section/wetting_front/depth", "is required unless `rainfall` is given"),
        _ => {}
    }
    if !section.correlations.is_empty() {
        correlations(section, &quantities, faults);
    }
}

pub(super) fn materials(materials: &[Material], prefix: &str, faults: &mut Faults) {
    let mut names = BTreeSet::new();
    for (i, material) in materials.iter().enumerate() {
        let at = |field: &str| format!("{prefix}/{i}/{}", field.replace('.', "/"));
        if material.name.trim().is_empty() {
            faults.add(at("name"), "must not be blank");
        } else if !names.insert(&material.name) {
            faults.add(at("name"), format!("another material is already named {}", quoted(&material.name)));
        }
        for property in Property::ALL {
            if let Some(given) = material.quantity(property) {
                quantity(given, Place::Material(i, property), &at(property.path()), faults);
            }
        }
        if let Some(gradient) = &material.cohesion_gradient {
            faults.within(at("cohesion_gradient.datum"), gradient.datum, Range::COORDINATE);
        }
        if material.friction_angle.is_some() && material.tan_friction_angle.is_some() {
            faults.add(at("tan_friction_angle"), "give friction_angle or tan_friction_angle, not both");
        }
        if material.impenetrable {
            continue;
        }
        if material.unit_weight.is_none() {
            faults.add(at("unit_weight"), "is required unless the material is impenetrable");
        }
        super::strength::model(material, &at, faults);
    }
}

fn correlations(section: &Section, quantities: &[(Place, &Quantity)], faults: &mut Faults) {
    let named: Vec<_> = quantities.iter().map(|(place, quantity)| (place.name(section), *quantity)).collect();
    let by_name: HashMap<_, _> = named.iter().map(|(name, quantity)| (name, *quantity)).collect();
    let mut pairs = HashMap::new();
    // Looking for a near name is slow, and a few hints are enough.
    let mut hints = 0..10;
    for (i, correlation) in section.correlations.iter().enumerate() {
        let pointer = format!("/section/correlations/{i}/between");
        for (side, name) in correlation.between.iter().enumerate() {
            let detail = match by_name.get(name) {
                Some(Quantity::Random(_)) => continue,
                Some(Quantity::Constant(_)) => format!("{} is a constant, so it cannot be correlated", quoted(name)),
                None => {
                    let hint = hints.next().map(|_| suggestion(name, named.iter().map(|(name, _)| name.as_str())));
                    format!("no variable is named {}{}", quoted(name), hint.unwrap_or_default())
                }
            };
            faults.add(format!("{pointer}/{side}"), detail);
        }
        let [a, b] = &correlation.between;
        if a == b {
            faults.add(pointer, "names the same variable twice");
        } else if let Some(earlier) = pairs.insert((a.min(b), a.max(b)), i) {
            faults.add(pointer, format!("repeats the pair of correlation {earlier}"));
        }
    }
}

/// Rain must know how it soaks into each soil that it falls on.
pub(super) fn infiltration(section: &Section, strata: &Strata, faults: &mut Faults) {
    if section.rainfall.is_empty() {
        return;
    }
    let exposed: BTreeSet<_> = strata.strips.iter().filter_map(|strip| Some(strip.bands.first()?.material)).collect();
    for i in exposed {
        if section.materials[i].infiltration.is_none() && !section.materials[i].impenetrable {
            faults.add(
                format!("/section/materials/{i}/infiltration"),
                "is required, since `rainfall` falls on this soil",
            );
        }
    }
}

/// Cohesion may fall with depth, but not below zero within its material.
pub(super) fn gradients(section: &Section, strata: &Strata, faults: &mut Faults) {
    for (i, material) in section.materials.iter().enumerate() {
        let Some(gradient) = material.cohesion_gradient.as_ref().filter(|gradient| gradient.rate.mean() < 0.0) else {
            continue;
        };
        let bands = strata.strips.iter().flat_map(|strip| &strip.bands).filter(|band| band.material == i);
        let lowest = bands.flat_map(|band| band.bottom).fold(gradient.datum, f64::min);
        let cohesion = material.cohesion.as_ref().map_or(0.0, Quantity::mean);
        if cohesion * (1.0 + 1e-9) + gradient.rate.mean() * (gradient.datum - lowest) < 0.0 {
            let detail = format!("takes the cohesion below zero before the material ends, at y = {lowest:.2}");
            faults.add(Place::Material(i, Property::CohesionRate).pointer(), detail);
        }
    }
}
