//! The faults of reinforcement and line loads.

use std::collections::BTreeSet;

use super::faults::{Faults, Range};
use super::quantities::DEPTH;
use crate::model::{Line, Orientation, Reinforcement, ReinforcementKind, Section, Strata, figure, quoted, word};

pub(super) fn all(section: &Section, faults: &mut Faults) {
    for (i, load) in section.line_loads.iter().enumerate() {
        faults.within(format_args!("/section/line_loads/{i}/x"), load.x, Range::COORDINATE);
    }
    let mut names: BTreeSet<&String> = section.materials.iter().map(|material| &material.name).collect();
    for (i, element) in section.reinforcement.iter().enumerate() {
        let at = |field: &str| format!("/section/reinforcement/{i}/{field}");
        if element.name.trim().is_empty() || !names.insert(&element.name) {
            faults.add(
                at("name"),
                format!("must be a name that no material or other element has, not {}", quoted(&element.name)),
            );
        }
        for (field, value) in [("spacing", element.spacing), ("bond_length", element.bond_length)] {
            value.map(|value| faults.within(at(field), value, Range::above_zero(DEPTH.most)));
        }
        if element.line.iter().flatten().all(|value| faults.within(at("line"), *value, Range::COORDINATE)) {
            match element.length() {
                ..1e-3 => faults.add(at("line"), "must have two different ends"),
                length if element.bond_length > Some(1.001 * length) => {
                    faults.add(
                        at("bond_length"),
                        format!("is more than the element's length of {}", figure((length * 1e3).round() / 1e3)),
                    );
                }
                _ => {}
            }
        }
        capacities(element, &at, faults);
    }
}

fn capacities(element: &Reinforcement, at: &dyn Fn(&str) -> String, faults: &mut Faults) {
    let (kind, is_pile) = (word(&element.kind), element.kind == ReinforcementKind::Pile);
    let is_sheet = element.kind == ReinforcementKind::Geosynthetic;
    let fields = [
        ("tensile", element.tensile.is_some(), !is_pile),
        ("shear", element.shear.is_some(), is_pile),
        ("head", element.head.is_some(), !is_pile),
        ("bond_length", element.bond_length.is_some(), !is_pile && !is_sheet),
        ("bond", element.bond.is_some(), !is_pile),
        ("interface", element.interface.is_some(), is_sheet),
        ("interaction", element.interaction.is_some(), is_sheet),
    ];
    for (order, (field, is_given, applies)) in fields.into_iter().enumerate() {
        if is_given && !applies {
            faults.add(at(field), format!("has no meaning for the kind {kind}"));
        } else if order < 2 && applies && !is_given {
            faults.add(at(field), format!("is required for the kind {kind}"));
        }
    }
    if let Some((field, ..)) = fields[4..].iter().filter(|(_, is_given, applies)| *is_given && *applies).nth(1) {
        faults.add(at(field), "is a second way to give the pull-out: give one of bond, interface and interaction");
    }
    if is_pile && matches!(element.orientation(), Orientation::Axial | Orientation::Bisector) {
        faults.add(at("orientation"), "must be horizontal or tangent for a pile, which resists in shear");
    }
}

pub(super) fn placed(section: &Section, strata: &Strata, faults: &mut Faults) {
    let ground = (!section.reinforcement.is_empty()).then(|| Line::new(&strata.ground()));
    for (i, element) in section.reinforcement.iter().enumerate() {
        if element.line.len() == 2 && ground.as_ref().is_some_and(|ground| element.buried_share(ground) == 0.0) {
            faults.add(format!("/section/reinforcement/{i}/line"), "lies wholly outside the soil");
        }
    }
}
