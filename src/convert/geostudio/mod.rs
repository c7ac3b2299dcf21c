//! GeoStudio's `.gsz`: the model as one XML document, and a folder of results for each analysis that was solved.

mod job;
mod loads;
mod materials;
mod ply;
mod probability;
mod project;
mod reinforcement;
mod results;
mod search;
mod table;
mod water;
mod xml;

use self::project::Setup;
use self::results::Steps;
use self::xml::Element;
use super::archive::Archive;
use super::conversion::{Collector, MAX_ANALYSES, Read};
use crate::model::quoted;

/// The copies in the analyses' folders are of the model as it was when each was solved.
pub(super) fn model_in(archive: &mut Archive) -> Read<Option<Element>> {
    let names: Vec<String> =
        archive.names().filter(|name| name.ends_with(".xml") && !name.contains('/')).map(str::to_owned).collect();
    for name in names {
        let root = Element::parse(&archive.text(&name)?).map_err(|why| format!("{} {why}", quoted(&name)))?;
        if root.name == "GSIData" {
            return Ok(Some(root));
        }
    }
    Ok(None)
}

/// An analysis with time steps is listed at its governing one. Its other steps follow all the analyses.
pub(super) fn read(model: &Element, archive: &mut Archive, collector: &mut Collector) -> Read<()> {
    if model.find("Geometries").is_none() && model.find("GeometryItems").is_some() {
        return Err("the file has the layout of a GeoStudio before 2021; open it in a later one and save it".into());
    }
    if model.all("Analyses/Analysis").count() > MAX_ANALYSES {
        return Err(format!("the file is past the limit of {MAX_ANALYSES} analyses"));
    }
    let mut transient = Vec::new();
    for analysis in model.all("Analyses/Analysis").filter(|analysis| is_stability(analysis)) {
        let setup = Setup::new(model, analysis);
        let steps = Steps::find(&setup, archive);
        collector.add(setup.name(), |draft| {
            let steps = steps.as_ref().map_err(String::clone)?;
            steps.describe(draft);
            job::job(&setup, steps.governing(), archive, draft)
        })?;
        transient.extend(steps.ok().map(|steps| (setup, steps)));
    }
    for (setup, steps) in &transient {
        for step in steps.others() {
            if collector.has_room() {
                collector.add(&format!("{}, step {}", setup.name(), step.number), |draft| {
                    job::job(setup, Some(step), archive, draft)
                })?;
            }
        }
    }
    Ok(())
}

fn is_stability(analysis: &Element) -> bool {
    analysis.text("Kind").is_some_and(|kind| kind.starts_with("SLOPE"))
        || analysis.get("ComputedPhysics").is("SlopeStability")
}
