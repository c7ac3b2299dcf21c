//! Anchors, nails, geosynthetics and piles.

use std::f64::consts::PI;

use super::project::{Points, Setup};
use super::xml::Element;
use crate::convert::conversion::{Draft, Read};
use crate::convert::geometry::{MAX_ITEMS, at_most, element_name};
use crate::model::{
    Application, Interface, Line, Orientation, Point, Quantity, Reinforcement, ReinforcementKind, Section, quoted,
};

const KNOWN: [&str; 20] = [
    "ID",
    "Name",
    "Color",
    "Type",
    "Spacing",
    "BondLength",
    "BondDiameter",
    "PulloutResistance",
    "PulloutReductionFactor",
    "TensileCapacity",
    "Tensile",
    "ReinforcementForceReductionFactor",
    "PlateCapacity",
    "ForceDistribution",
    "FofSDependent",
    "ShearForce",
    "ShearReductionFactor",
    "InterfaceAdhesion",
    "InterfaceShearAngle",
    "SurfaceAreaFactor",
];

pub(super) fn add(setup: &Setup, points: &Points, ground: &Line, section: &mut Section, draft: &mut Draft) -> Read<()> {
    let lines = setup.stability.all("ReinforcementLines/ReinforcementLine");
    at_most(lines.clone().count(), MAX_ITEMS, "lines of reinforcement")?;
    for line in lines {
        line.refuse_unknown(
            &["ID", "Reinforcement", "Point1Id", "Point2Id", "OnGroundSurface"],
            "a line of reinforcement",
        )?;
        let product = setup.model.with("Reinforcements/Reinforcement", "ID", line.text("Reinforcement"));
        let product = product.ok_or("a line of reinforcement has no properties")?;
        let mut ends = [points.at(line.text("Point1Id"))?, points.at(line.text("Point2Id"))?];
        let cover = |[x, y]: Point| ground.y_at(x - 1e-6).min(ground.y_at(x + 1e-6)) - y;
        if cover(ends[1]) < cover(ends[0]) - 1e-3 {
            ends.reverse();
        }
        let name = product.text("Name").unwrap_or("reinforcement");
        let elements =
            elements(product, name, ends, draft).map_err(|why| format!("the reinforcement {}: {why}", quoted(name)))?;
        for element in elements {
            section.reinforcement.push(Reinforcement { name: element_name(&element.name, section), ..element });
        }
    }
    Ok(())
}

/// One element for its pull, and another for its shear.
fn elements(product: &Element, name: &str, ends: [Point; 2], draft: &mut Draft) -> Read<Vec<Reinforcement>> {
    product.refuse_unknown(&KNOWN, "its properties")?;
    let kind = match product.text("Type") {
        None | Some("Anchor") => ReinforcementKind::Anchor,
        Some("Nail") => ReinforcementKind::Nail,
        Some("Geosynthetic") => ReinforcementKind::Geosynthetic,
        Some("Pile") => ReinforcementKind::Pile,
        Some(other) => return Err(format!("the type {} is not supported", quoted(other))),
    };
    let divisor = |field: &str| match product.optional(field)?.unwrap_or(1.0) {
        factor if factor > 0.0 => Ok(factor),
        factor => Err(format!("its {field} is {factor}, which nothing can be divided by")),
    };
    let plain = Reinforcement {
        spacing: product.optional("Spacing")?.filter(|_| kind != ReinforcementKind::Geosynthetic),
        application: if product.is("FofSDependent") { Application::Passive } else { Application::Active },
        ..Reinforcement::new(name.to_owned(), kind, ends)
    };
    let shear = product.or_zero("ShearForce")? / divisor("ShearReductionFactor")?;
    let dowel = (shear != 0.0).then(|| Reinforcement {
        name: format!("{name}, shear"),
        kind: ReinforcementKind::Pile,
        shear: Some(Quantity::Constant(shear)),
        orientation: Some(Orientation::Tangent),
        ..plain.clone()
    });
    if dowel.is_some() {
        draft.note(format!(
            "The shear force of {} acts along the slip surface, as an element of its own.",
            quoted(name)
        ));
    }
    if kind == ReinforcementKind::Pile {
        return Ok(dowel.into_iter().collect());
    }
    if product.text("ForceDistribution") != Some("Concentrated") {
        draft.note(format!(
            "The force of {} acts where the slip crosses it. GeoStudio spreads it over the slices along it.",
            quoted(name)
        ));
    }
    let tensile =
        product.optional("TensileCapacity")?.or(product.optional("Tensile")?).ok_or("it has no tensile capacity")?;
    let mut tie = Reinforcement {
        tensile: Some(Quantity::Constant(tensile / divisor("ReinforcementForceReductionFactor")?)),
        head: product.optional("PlateCapacity")?.map(Quantity::Constant),
        bond_length: product.optional("BondLength")?.filter(|_| kind == ReinforcementKind::Anchor),
        prestressed: kind == ReinforcementKind::Anchor,
        ..plain
    };
    tie.bond_length = tie.bond_length.map(|length| length.min(tie.length()));
    let (reduction, resistance) = (divisor("PulloutReductionFactor")?, product.or_zero("PulloutResistance")?);
    let [adhesion, angle] = [product.or_zero("InterfaceAdhesion")?, product.or_zero("InterfaceShearAngle")?];
    match (kind, product.optional("BondDiameter")?) {
        (ReinforcementKind::Geosynthetic, _) if resistance == 0.0 && adhesion + angle > 0.0 => {
            let share = product.optional("SurfaceAreaFactor")?.unwrap_or(2.0) / 2.0 / reduction;
            let [adhesion, friction_angle] = [share * adhesion, (share * angle.to_radians().tan()).atan().to_degrees()];
            let [adhesion, friction_angle] = [adhesion, friction_angle].map(|value| Some(Quantity::Constant(value)));
            tie.interface = Some(Interface { adhesion, friction_angle });
        }
        _ if resistance == 0.0 => return Err("it has no pull-out resistance".into()),
        (ReinforcementKind::Anchor | ReinforcementKind::Nail, Some(diameter)) => {
            tie.bond = Some(Quantity::Constant(resistance * PI * diameter / reduction));
        }
        _ => {
            tie.bond = Some(Quantity::Constant(resistance / reduction));
            draft.note(format!(
                "The pull-out resistance of {} is taken as a force for each unit of its length.",
                quoted(name)
            ));
        }
    }
    if !tie.prestressed {
        draft.note(format!(
            "{} carries nothing where a slip would push it. GeoStudio always counts its force.",
            quoted(name)
        ));
    }
    if kind != ReinforcementKind::Anchor && tie.head.is_none() {
        draft.note(format!("{} is taken to be fully anchored at the face.", quoted(name)));
    }
    Ok([tie].into_iter().chain(dowel).collect())
}
