//! One calculation, with the stages that lead to it, as a job.

use super::documents::{Documents, Item};
use super::layers::Layers;
use super::scatter::Values;
use super::soils::{Need, Soils};
use super::{calculation, loads, results, states, water};
use crate::convert::conversion::{Draft, Read};
use crate::model::{Boundary, Job, Preconsolidation, Quantity, Section, Stage, Units, Water, quoted};

/// Reading a stage takes longer in a larger file, so this many of its values count as a point.
const VALUES_PER_POINT: usize = 1000;
const MAX_STAGES: usize = 20;
/// What a stage refers to. In the old layout it is its own calculation.
const LINKS: [&str; 14] = [
    "GeometryId",
    "DecorationsId",
    "SoilLayersId",
    "WaternetId",
    "WaternetCreatorSettingsId",
    "WaterMeshId",
    "WaterDefinitionType",
    "StateId",
    "StateCorrelationsId",
    "LoadsId",
    "ReinforcementsId",
    "CalculationSettingsId",
    "ResultId",
    "AnalysisType",
];

/// The calculation is on the last of the stages.
pub(super) fn job(documents: &Documents, stages: &[Item], calculation: Item, draft: &mut Draft) -> Read<Job> {
    draft.stored = results::read(documents, calculation, draft);
    draft.count(stages.len() * (documents.values / VALUES_PER_POINT))?;
    let (&present, earlier) = stages.split_last().ok_or("its scenario has no stage")?;
    present.note_unknown(&LINKS, "the stage", draft);
    let settings = documents.linked("calculationsettings", calculation, "CalculationSettingsId")?;
    let mut soils = Soils::new(documents, Values::of(settings)?)?;
    let mut layers = Layers::read(documents, present, draft)?;
    let analysis = calculation::analysis(settings, calculation, &layers.ground, draft)?;
    let water = water::read(documents, present, &layers.ground, draft)?;
    if let Some(water) = &water {
        layers.split(&water.table.line(), |soil| soils.is_split(soil))?;
    }
    if layers.all.iter().any(|layer| layer.is_dry_part) {
        draft.note("Where a soil has an undrained or tabulated strength of its own above the phreatic line, that part is another material. It stays where it is if the water is moved.");
    }
    let need = if water.is_some() { Need::Strength } else { Need::DryStrength };
    let given = documents.linked("loads", present, "LoadsId")?;
    let (regions, loads) = loads::regions_and_loads(given, &layers, &mut soils, (earlier.len(), need), draft)?;
    let mut section = Section { regions, loads, water, ..Section::default() };
    loads::add_passing(given, &layers, &mut section, draft)?;

    if soils.materials.iter().any(|material| material.shansep.is_some()) {
        (section.stages, section.preconsolidation) = history(documents, earlier, &mut soils, draft)?;
        states::add(documents, (present, None), &layers, &mut soils, &mut section.preconsolidation, draft)?;
    } else {
        section
            .loads
            .iter_mut()
            .filter(|load| load.excess_pore_pressure.is_empty())
            .for_each(|load| load.consolidation = None);
    }
    section.model_factor = model_factor(settings, soils.values, draft)?;
    (section.correlations, section.materials) = (soils.ties.correlations(draft)?, soils.materials);
    let reinforcement = documents.linked("reinforcements", present, "ReinforcementsId")?;
    loads::add_reinforcement(reinforcement, analysis.surfaces.is_empty(), &mut section, draft)?;
    if layers.is_excavated || section.regions.len() > layers.all.len() {
        section.ground = layers.ground.points().to_vec();
    }
    Ok(Job { name: None, units: Units::Si, section, analysis })
}

/// The earlier stages, less those that repeat the one before, and their states.
fn history(
    documents: &Documents,
    earlier: &[Item],
    soils: &mut Soils,
    draft: &mut Draft,
) -> Read<(Vec<Stage>, Vec<Preconsolidation>)> {
    let (mut stages, mut all) = (Vec::<Stage>::new(), Vec::new());
    for (i, &given) in earlier.iter().enumerate() {
        let name: Option<String> =
            given.label().map(|label| label.replace(char::is_control, " ").chars().take(200).collect());
        let mut add = || {
            let layers = Layers::read(documents, given, draft)?;
            let loads = documents.linked("loads", given, "LoadsId")?;
            if loads.list("LineLoads").next().is_some() {
                draft.note("The line loads of an earlier stage do not raise the yield stress.");
            }
            let (regions, loads) = loads::regions_and_loads(loads, &layers, soils, (i, Need::Weight), draft)?;
            // A stage with no water of its own would have the present water.
            let base = regions.iter().flat_map(|region| &region.polygon).map(|point| point[1]).fold(f64::MAX, f64::min);
            let water =
                water::read(documents, given, &layers.ground, draft)?.unwrap_or(Water::at(Boundary::Level(base)));
            let ground = if layers.is_excavated { layers.ground.points().to_vec() } else { Vec::new() };
            let stage = Stage { name: name.clone(), ground, layers: Vec::new(), regions, water: Some(water), loads };
            let known = all.len();
            states::add(documents, (given, Some(stages.len())), &layers, soils, &mut all, draft)?;
            if all.len() > known
                || stages.last().is_none_or(|last| Stage { name: name.clone(), ..last.clone() } != stage)
            {
                stages.push(stage);
            }
            Ok(())
        };
        add().map_err(|why: String| {
            format!("in the earlier stage {}, {why}", quoted(name.as_deref().unwrap_or_default()))
        })?;
        if stages.len() > MAX_STAGES {
            return Err(format!("it is past the limit of {MAX_STAGES} different earlier stages"));
        }
    }
    Ok((stages, all))
}

/// D-Stability's divides F, and only in a probabilistic calculation. The reciprocal of a lognormal variable is another,
/// with the same coefficient of variation.
fn model_factor(settings: Item, values: Values, draft: &mut Draft) -> Read<Option<Quantity>> {
    let (mean, sd) =
        (settings.optional("ModelFactorMean")?.unwrap_or(1.0), settings.or_zero("ModelFactorStandardDeviation")?);
    match values {
        Values::Design => {
            draft.note("Each stochastic parameter has its design value, the 5% quantile. No model factor is applied.")
        }
        Values::Mean => draft.note("Each stochastic parameter has its mean. No model factor is applied."),
        Values::Probabilistic if (mean, sd) != (1.0, 0.0) => {
            draft.note(format!(
                "The model factor of mean {mean}, which divides F, is given as its reciprocal, which multiplies it."
            ));
            let cov = sd / mean;
            let reciprocal = (1.0 + cov * cov) / mean;
            return Ok(Some(values.lognormal(reciprocal, cov * reciprocal)));
        }
        _ => {}
    }
    Ok(None)
}
