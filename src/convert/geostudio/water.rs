//! An analysis's pore pressures: from piezometric lines, or from a seepage analysis that was solved.

use std::collections::BTreeMap;

use super::project::{Points, Setup};
use super::results::{Step, seepage_folder};
use super::{ply, table};
use crate::convert::archive::Archive;
use crate::convert::conversion::{Draft, Read};
use crate::convert::geometry::{self, MAX_ITEMS, at_most, extent};
use crate::convert::mesh;
use crate::model::{Boundary, Line, Material, PiezometricLine, Quantity, Strata, Water, quoted};

/// The pressures that the stability analysis was solved with, or else those of its parent.
pub(super) fn from_seepage(
    setup: &Setup,
    step: Option<&Step>,
    archive: &mut Archive,
    (ground, materials): (&Line, &[Material]),
    draft: &mut Draft,
) -> Read<Water> {
    const UNSOLVED: &str =
        "its pore pressures come from an analysis whose results are not in the file; solve that and save the file";
    let step = step.ok_or(UNSOLVED)?;
    let names = |folder: String| [format!("{folder}{}/node.csv", step.number), format!("{folder}mesh.ply")];
    let mut sources = [step.folder.clone()].into_iter().chain(seepage_folder(setup, archive)).map(names);
    let [pressures, mesh] = sources.find(|names| names.iter().all(|name| archive.has(name))).ok_or(UNSOLVED)?;
    let places =
        ply::nodes(&archive.bytes(&mesh)?).ok_or_else(|| format!("the mesh {} cannot be read", quoted(&mesh)))?;
    let mut nodes = Vec::new();
    for [pressure, node] in table::read(archive, &pressures, [&["PoreWaterPressure"], &["Node"]])? {
        let Some(pressure) = pressure else { continue };
        let place = node.and_then(|node| places.get((node as usize).wrapping_sub(1)));
        let [x, y] = *place.ok_or("its pore pressures are of another mesh than the one in the file")?;
        nodes.push([x, y, pressure]);
    }
    draft.count(nodes.len())?;
    draft.note("The pore pressures are those that GeoStudio solved, at the nodes of its mesh. They do not follow any change to the job.");
    let needs_table = materials.iter().any(|material| material.saturated_unit_weight.is_some());
    let water = mesh::water(nodes, ground, setup.water_weight()?, needs_table)?;
    if water.has_table() {
        draft.note("The water table, and any pond on the ground, are found from those pressures.");
    }
    Ok(water)
}

/// Takes the id of each material, and the index of the material of each of the strata's regions.
pub(super) fn from_lines(
    setup: &Setup,
    points: &Points,
    (strata, owners): (&Strata, &[usize]),
    (ids, materials): (&[&str], &mut [Material]),
    draft: &mut Draft,
) -> Read<Water> {
    let own = setup.stability;
    let given = own.all("PiezometricSurfaces/PiezometricSurface").chain(own.all("PiezometricLines/PiezometricLine"));
    at_most(given.clone().count(), MAX_ITEMS, "piezometric lines")?;
    let (first, uses) =
        (given.clone().next().ok_or("it has no piezometric line")?, "MaterialUsesPiezs/MaterialUsesPiez");
    let is_assigned = own.all(uses).next().is_some();
    if !is_assigned {
        draft.note("No material is assigned to a piezometric line, so all of them take the first.");
    }
    let (mut lines, mut used) = (BTreeMap::new(), Vec::new());
    for (id, material) in ids.iter().zip(materials.iter_mut()) {
        let wanted = if is_assigned {
            own.with(uses, "ID", Some(id)).and_then(|it| it.text("UsesID"))
        } else {
            first.text("ID")
        };
        let found = given.clone().find(|line| wanted.is_some() && line.text("ID") == wanted);
        used.push(found.and(wanted).map(|id| format!("line {}", id.chars().take(20).collect::<String>())));
        let Some((line, Some(name))) = found.zip(used.last()) else { continue };
        line.refuse_unknown(&["ID", "DataPoints", "CapSuction", "MaxSuction", "Name", "Color"], "a piezometric line")?;
        let path = geometry::line(&points.of(line)?, "a piezometric line")?;
        draft.count(path.points().len())?;
        if extent(&path)[0] > strata.extent()[0] + 1e-3 || extent(&path)[1] < strata.extent()[1] - 1e-3 {
            draft.note("A piezometric line that stops short of the model's side is extended level.");
        }
        if line.is("CapSuction") && material.suction_friction_angle.is_some() {
            material.max_suction = Some(Quantity::Constant(line.or_zero("MaxSuction")?.abs()));
        }
        lines.insert(name.clone(), path);
    }
    let is_shared =
        lines.len() == 1 && used.iter().zip(&*materials).all(|(line, soil)| line.is_some() || soil.impenetrable);
    let boundary = |line: &Line| Boundary::Line(line.points().to_vec());
    let mut water = Water::at(lines.values().next().map_or(Boundary::Line(Vec::new()), boundary));
    (water.unit_weight, water.phreatic_correction) =
        (Some(setup.water_weight()?), own.get("Control").is("IsPiezPhreatic"));
    if is_shared {
        return Ok(water);
    }
    if water.phreatic_correction {
        return Err(
            "the phreatic correction is not supported unless every material has the same piezometric line".into()
        );
    }
    draft.note("The materials differ in their piezometric lines. The line of the one at the ground gives any pond, and the level of the saturated unit weights.");
    let lowest =
        strata.strips.iter().flat_map(|strip| &strip.bands).flat_map(|band| band.bottom).fold(f64::MAX, f64::min);
    let (dry, mut table) = (Line::new(&[[0.0, lowest]]), Vec::new());
    for strip in &strata.strips {
        let name = strip.bands.first().and_then(|top| used[owners[top.material]].as_ref());
        let (line, [from, to]) = (name.and_then(|name| lines.get(name)).unwrap_or(&dry), strip.x);
        table.extend([&[[from, line.y_at(from)]], line.within(from, to), &[[to, line.y_before(to)]]].concat());
    }
    water.table = boundary(&Line::straightened(table, 1e-9));
    water.lines = lines.iter().map(|(name, line)| (name.clone(), boundary(line))).collect();
    for (material, line) in materials.iter_mut().zip(used).filter(|(material, _)| !material.impenetrable) {
        if line.is_none() {
            draft.note(format!("{} has no piezometric line, and so no pore pressure.", quoted(&material.name)));
            material.ru = Some(Quantity::Constant(0.0));
        }
        material.piezometric_line = line.map(PiezometricLine::Named);
    }
    Ok(water)
}
