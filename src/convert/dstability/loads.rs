//! A stage's loads and how far each layer has consolidated under them; its earthquake and its reinforcement.

use std::collections::BTreeMap;

use super::documents::Item;
use super::layers::Layers;
use super::soils::{Need, Soils};
use crate::convert::conversion::{Draft, Read, unique};
use crate::convert::geometry::{MAX_ITEMS, MAX_REGIONS, at_most, element_name};
use crate::model::{
    Application, LineLoad, Load, Material, Quantity, Region, Reinforcement, ReinforcementKind, Section, Seismic, quoted,
};

/// In metres: wide enough not to be taken for the rounding of one line.
const FORBIDDEN_WIDTH: f64 = 0.06;

/// A stage's layers as regions, and its strip loads. They go together, since the consolidation that the file gives for
/// each layer is given for each material in a job. `stage` tells this stage's fills from those of any other.
pub(super) fn regions_and_loads(
    given: Item,
    layers: &Layers,
    soils: &mut Soils,
    (stage, need): (usize, Need),
    draft: &mut Draft,
) -> Read<(Vec<Region>, Vec<Load>)> {
    given.refuse_unknown(&["UniformLoads", "LineLoads", "LayerLoads", "Trees", "Earthquake"], "the loads")?;
    at_most(given.list("UniformLoads").count(), MAX_ITEMS, "uniform loads")?;
    at_most(given.list("LayerLoads").count(), MAX_REGIONS, "layer loads")?;
    let (mut strips, mut fills) = (Vec::new(), BTreeMap::new());
    for load in given.list("UniformLoads") {
        load.refuse_unknown(&["Start", "End", "Magnitude", "Spread", "Consolidations"], "a uniform load")?;
        if load.number("Magnitude")? != 0.0 && load.number("Start")? != load.number("End")? {
            if load.list("Consolidations").count() < layers.all.iter().filter(|layer| !layer.is_dry_part).count() {
                draft.note("A layer with no degree of consolidation under a load is taken to be fully consolidated.");
            }
            strips.push((load, unconsolidated(load, layers)?));
        }
    }
    for load in given.list("LayerLoads") {
        let shares = unconsolidated(load, layers)?;
        if shares.iter().any(|&share| share > 0.0) {
            fills.extend(layers.positions(load.id("LayerId")).map(|layer| (layer, shares.clone())));
        }
    }

    let (mut variants, mut materials) = (BTreeMap::<&String, Vec<Vec<f64>>>::new(), Vec::new());
    for (i, layer) in layers.all.iter().enumerate() {
        let carried: Vec<f64> =
            strips.iter().map(|(_, shares)| shares).chain(fills.values()).map(|shares| shares[i]).collect();
        let known = variants.entry(&layer.soil).or_default();
        let variant = known.iter().position(|known| *known == carried).unwrap_or(known.len());
        known.extend((variant == known.len()).then_some(carried));
        let variant = if fills.contains_key(&i) { format!("fill {i} of stage {stage}") } else { variant.to_string() };
        let (variant, need) = if layer.is_dry_part { (variant + " dry", Need::DryPart) } else { (variant, need) };
        materials.push(soils.material(&layer.soil, variant, need, draft)?);
    }
    let names: Vec<String> = materials.iter().map(|&material| soils.materials[material].name.clone()).collect();
    let by_name =
        |shares: &[f64]| names.iter().cloned().zip(shares.to_vec()).filter(|(_, share)| *share > 0.0).collect();
    for (&layer, shares) in &fills {
        soils.materials[materials[layer]].excess_pore_pressure = by_name(shares);
        draft.note("Under a layer that has not consolidated, the excess pore pressure is a share of that layer's effective weight straight above.");
    }
    let mut loads = Vec::new();
    for (load, shares) in &strips {
        let spread = load.optional("Spread")?.filter(|&angle| angle != 0.0);
        if spread.is_some() {
            draft.note(
                "A load's spread is taken as the angle from the vertical at which it widens evenly on each side.",
            );
        }
        let plain =
            Load::new([load.number("Start")?, load.number("End")?], Quantity::Constant(load.number("Magnitude")?));
        loads.push(Load { consolidation: Some(1.0), excess_pore_pressure: by_name(shares), spread, ..plain });
    }
    let regions =
        layers.all.iter().zip(names).map(|(layer, material)| Region { material, polygon: layer.polygon.clone() });
    Ok((regions.collect(), loads))
}

/// For each layer, the share of a load that the pore water carries.
fn unconsolidated(load: Item, layers: &Layers) -> Read<Vec<f64>> {
    at_most(load.list("Consolidations").count(), MAX_REGIONS, "degrees of consolidation under one load")?;
    let mut shares = vec![0.0; layers.all.len()];
    for given in load.list("Consolidations") {
        for layer in layers.positions(given.id("LayerId")) {
            shares[layer] = (100.0 - given.number("Degree")?) / 100.0;
        }
    }
    Ok(shares)
}

/// Adds the line loads and the earthquake, which leave no mark on a later stage.
pub(super) fn add_passing(given: Item, layers: &Layers, section: &mut Section, draft: &mut Draft) -> Read<()> {
    if given.list("Trees").any(|tree| tree.or_zero("Force") != Ok(0.0)) {
        return Err("wind on trees is not supported".into());
    }
    at_most(given.list("LineLoads").count(), MAX_ITEMS, "line loads")?;
    for load in given.list("LineLoads").filter(|load| load.or_zero("Magnitude") != Ok(0.0)) {
        if load.or_zero("Angle")? != 0.0 {
            return Err("an inclined line load is not supported".into());
        }
        let force = Quantity::Constant(load.number("Magnitude")?);
        section.line_loads.push(LineLoad { x: load.get("Location").number("X")?, force, angle: 0.0 });
        draft.note(
            "A line load acts on the ground, with no spread. It raises no pore pressure and no undrained strength.",
        );
    }
    let quake = given.get("Earthquake");
    if quake.is("IsEnabled") {
        quake.refuse_unknown(&["IsEnabled", "HorizontalFactor", "Consolidations"], "the earthquake")?;
        if unconsolidated(quake, layers)?.iter().any(|&share| share != 0.0) {
            return Err("excess pore pressure from an earthquake is not supported".into());
        }
        section.seismic = Some(Seismic { kh: Quantity::Constant(quake.or_zero("HorizontalFactor")?.abs()) });
        draft.note("The earthquake acts out of the slope, whatever its sign.");
    }
    Ok(())
}

/// Adds the geotextiles and, for a search, the forbidden lines.
pub(super) fn add_reinforcement(given: Item, is_searched: bool, section: &mut Section, draft: &mut Draft) -> Read<()> {
    if given.list("Nails").next().is_some() {
        return Err("D-Stability's nails, which bend and shear, are not supported".into());
    }
    given.refuse_unknown(&["Geotextiles", "ForbiddenLines"], "the reinforcement")?;
    at_most(given.list("Geotextiles").chain(given.list("ForbiddenLines")).count(), MAX_ITEMS, "reinforcements")?;
    let ends = |item: Item| Ok::<_, String>([item.get("Start").as_point()?, item.get("End").as_point()?]);
    for sheet in given.list("Geotextiles") {
        let name = element_name(sheet.label().unwrap_or("geotextile"), section);
        let (tensile, ramp) = (sheet.number("TensileStrength")?, sheet.or_zero("ReductionArea")?);
        draft.note(format!(
            "The geotextile {} pulls along its own line, with a force that is divided by F.",
            quoted(&name)
        ));
        section.reinforcement.push(Reinforcement {
            tensile: Some(Quantity::Constant(tensile)),
            head: (ramp > 0.0).then_some(Quantity::Constant(0.0)),
            bond: (ramp > 0.0).then(|| Quantity::Constant(tensile / ramp)),
            application: Application::Passive,
            ..Reinforcement::new(name, ReinforcementKind::Geosynthetic, ends(sheet)?)
        });
    }
    let material = unique("forbidden line", |name| section.materials.iter().any(|material| material.name == name));
    for line in given.list("ForbiddenLines").filter(|_| is_searched) {
        let [a, b] = ends(line)?;
        let scale = FORBIDDEN_WIDTH / 2.0 / (b[0] - a[0]).hypot(b[1] - a[1]);
        let beside = |[x, y]: [f64; 2], side: f64| [x + side * scale * (b[1] - a[1]), y - side * scale * (b[0] - a[0])];
        let polygon = vec![beside(a, 1.0), beside(b, 1.0), beside(b, -1.0), beside(a, -1.0)];
        section.regions.push(Region { material: material.clone(), polygon });
        draft.note(format!("A forbidden line is an impenetrable wall {FORBIDDEN_WIDTH} m thick."));
    }
    if section.regions.last().is_some_and(|last| last.material == material) {
        let unit_weight = section.materials.first().and_then(|soil| soil.unit_weight.clone());
        section.materials.push(Material { name: material, unit_weight, impenetrable: true, ..Material::default() });
    }
    Ok(())
}
