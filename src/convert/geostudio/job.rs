//! One analysis, at one time step, as a job.

use super::project::Setup;
use super::results::Step;
use super::{loads, materials, probability, reinforcement, search, water};
use crate::convert::archive::Archive;
use crate::convert::conversion::{Draft, Read, unique};
use crate::convert::geometry::{self, MAX_ITEMS, at_most, extent};
use crate::model::{Job, Line, Material, Region, Section, Strata, Surface, Units, quoted};

/// Reading an analysis takes longer in a larger model, so this many of its elements count as a point.
const NODES_PER_POINT: usize = 100;
/// An analysis's fields that are read, or that only steer GeoStudio's solver.
const SETTINGS: [&str; 15] = [
    "ID",
    "Name",
    "Description",
    "Kind",
    "Method",
    "ParentID",
    "GeometryId",
    "SampleSettings",
    "ToSolve",
    "ExcludeInitDeformation",
    "TimeIncrements",
    "IterationControls",
    "UnderRelaxationCriteria",
    "ConvergenceCriteria",
    "ComputedPhysics",
];
/// The same of its stability item. Any other may be a load or a force.
const ITEMS: [&str; 17] = [
    "DataPoints",
    "SlipSurface",
    "PiezometricSurfaces",
    "PiezometricLines",
    "MaterialUsesPiezs",
    "Surcharges",
    "LineLoadPoints",
    "Seismic",
    "TensionCrack",
    "ReinforcementLines",
    "Control",
    "LambdaSettings",
    "Convergence",
    "InitialInputInfo",
    "ResultInputInfo",
    "IterationControls",
    "UnderRelaxationCriteria",
];

pub(super) fn job(setup: &Setup, step: Option<&Step>, archive: &mut Archive, draft: &mut Draft) -> Read<Job> {
    draft.stored = step.map(|step| step.stored(archive)).transpose()?.flatten();
    draft.count(setup.model.size() / NODES_PER_POINT)?;
    refuse_unsupported(setup, draft)?;
    let (units, points) = (setup.units()?, setup.points(draft)?);
    let (mut section, ids, strata) = soils(setup, units, draft)?;
    let ground = Line::new(&strata.ground());
    let mut analysis = search::analysis(setup, &points, &ground, draft)?;
    section.water = match setup.water.text("ResultInputInfo/Option") {
        None | Some("None") => None,
        Some("PiezoSurface" | "PiezoLine") => {
            let owner = |region: &Region| section.materials.iter().position(|soil| soil.name == region.material);
            let owners: Vec<usize> = section.regions.iter().filter_map(owner).collect();
            Some(water::from_lines(setup, &points, (&strata, &owners), (&ids, &mut section.materials), draft)?)
        }
        Some("Parent") => Some(water::from_seepage(setup, step, archive, (&ground, &section.materials), draft)?),
        Some(other) => return Err(format!("pore pressures from {} are not supported", quoted(other))),
    };
    loads::add(setup.stability, &points, &ground, &mut section, draft)?;
    let entry = draft.stored_surface().map(|surface| entry(surface, &ground));
    let entry = entry.or(analysis.search.crest_range.map(|[from, to]| from.midpoint(to)));
    section.tension_crack = loads::crack(setup.stability.get("TensionCrack"), &points, &ground, entry, draft)?;
    reinforcement::add(setup, &points, &ground, &mut section, draft)?;
    probability::add(setup.analysis.get("SampleSettings"), &ids, &mut section.materials, &mut analysis, draft)?;
    Ok(Job { name: None, units, section, analysis })
}

fn refuse_unsupported(setup: &Setup, draft: &mut Draft) -> Read<()> {
    if let Some(kind) = setup.analysis.text("Kind").filter(|kind| kind.contains("3D")) {
        return Err(format!("an analysis of the kind {} is not supported", quoted(kind)));
    }
    let is_factored = |field: &&str| ["Partial", "Factor", "LimitState"].iter().any(|part| field.contains(part));
    if let Some(field) = setup.analysis.unknown(&SETTINGS).find(is_factored) {
        return Err(format!("{} in the analysis is not supported", quoted(field)));
    }
    setup.analysis.note_unknown(&SETTINGS, "the analysis", draft);
    setup.stability.refuse_unknown(&ITEMS, "the analysis")?;
    setup.stability.get("Control").refuse_unknown(&["IsPiezPhreatic"], "the analysis")?;
    let known = ["ResultInputInfo", "InitialInputInfo", "UnitWaterWeight", "WaterBulkMod", "InitialWaterTables"];
    setup.water.note_unknown(&known, "the water's settings", draft);
    setup.water_weight().map(drop)
}

/// The regions and their materials; the id of each material; and strata whose materials are the regions.
fn soils<'a>(setup: &Setup<'a>, units: Units, draft: &mut Draft) -> Read<(Section, Vec<&'a str>, Strata)> {
    let mut regions = Vec::new();
    for (id, polygon) in setup.regions(draft)? {
        let given = setup.model.with("Materials/Material", "ID", Some(id)).ok_or("a region's material is missing")?;
        match given.text("SlopeModel") {
            Some("None") => draft.note(format!(
                "{} has no model of strength, so its regions are left out.",
                quoted(given.text("Name").unwrap_or(id))
            )),
            _ => regions.push((id, given, polygon)),
        }
    }
    let (mut section, mut ids) = (Section::default(), Vec::new());
    let strata = geometry::strata(regions.iter().map(|(.., polygon)| polygon), units)?;
    for (id, given, polygon) in &regions {
        if !ids.contains(id) {
            at_most(ids.len() + 1, MAX_ITEMS, "materials")?;
            let name = unique(given.text("Name").unwrap_or_default(), |name| {
                section.materials.iter().any(|it| it.name == name)
            });
            let tops = strata
                .strips
                .iter()
                .filter_map(|strip| strip.bands.iter().find(|band| regions[band.material].0 == *id));
            let top =
                tops.flat_map(|band| band.top).fold([f64::MAX, f64::MIN], |[low, high], y| [low.min(y), high.max(y)]);
            let material: Read<Material> = materials::read(given, name.clone(), top, units, draft);
            section.materials.push(material.map_err(|why| format!("the material {}: {why}", quoted(&name)))?);
            ids.push(*id);
        }
        let material =
            ids.iter().zip(&section.materials).find(|(known, _)| *known == id).map(|(_, it)| it.name.clone());
        section.regions.push(Region { material: material.unwrap_or_default(), polygon: polygon.clone() });
    }
    Ok((section, ids, strata))
}

/// The x of a surface's upper end.
fn entry(surface: &Surface, ground: &Line) -> f64 {
    let [left, right] = extent(&Line::new(&surface.points));
    if ground.y_at(left) >= ground.y_at(right) { left } else { right }
}
