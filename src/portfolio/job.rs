//! The job that assesses an asset.

use serde_json::{Value, json};

use super::hazard::{ANNUAL_TARGET, NetworkHazard};
use super::template::{self, invalid};
use super::{Asset, Portfolio, Scenario, length, water};
use crate::model::{Error, Fault, Job, Material, Section};

/// The exact job for an asset, and how to judge its result.
#[derive(Clone, Debug)]
pub(crate) struct AssetJob {
    pub job: Job,
    /// Why the scenario, or else the hazard, cannot act on this asset.
    pub untouched: Option<String>,
    /// The index that its annual probability should reach, if it is ranked by that.
    pub annual_target: Option<f64>,
}

impl AssetJob {
    /// As things stand, or under a scenario. Pointers in its faults are those of the asset.
    ///
    /// A job built from a register row has no name, so equal rows give equal jobs and can share one result.
    pub(crate) fn new(portfolio: &Portfolio, asset: &Asset, scenario: Option<&Scenario>) -> Result<Self, Error> {
        let mut job = match (&asset.job, &asset.slope) {
            (Some(job), _) => own_job(portfolio, Value::clone(job))?,
            (None, Some(slope)) => {
                let section = template::section(portfolio, slope)?;
                Job { name: None, units: portfolio.units, section, analysis: portfolio.analysis.clone() }
            }
            (None, None) => return Err(Error::Invalid(asset.check())),
        };
        length::apply(&mut job, asset.slope.as_ref().filter(|_| asset.job.is_none()));
        let hazard = asset.hazard.as_deref().or(portfolio.hazard.as_ref());
        let is_raised = match scenario {
            Some(scenario) => asset.job.is_some() && scenario.raises_water(),
            None => job.analysis.hazard.is_none() && hazard.is_some_and(NetworkHazard::raises_water),
        };
        // A table that rises must make no pond where there is none, since a pond would hold the slope up.
        let must_drain = is_raised && (asset.job.is_none() || water::is_underground(&job));
        let as_given = must_drain.then(|| (job.section.water.clone(), job.section.rainfall.clone()));
        let (untouched, annual_target) = match (scenario, hazard) {
            (Some(scenario), _) => {
                // A scenario is one event, and what the slope survived as it is says nothing sure of it as changed.
                job.analysis.hazard = None;
                (scenario.apply(&mut job, asset.slope.as_ref(), portfolio.units), None)
            }
            (None, _) if job.analysis.hazard.is_some() => {
                (None, Some(hazard.map_or(ANNUAL_TARGET, |hazard| hazard.target_beta)))
            }
            (None, Some(hazard)) => {
                (hazard.apply(&mut job, asset.slope.as_ref(), portfolio.units).err(), Some(hazard.target_beta))
            }
            (None, None) => (None, None),
        };
        let Section { water, rainfall, .. } = &mut job.section;
        if as_given.is_some_and(|given| untouched.is_none() || (&given.0, &given.1) != (&*water, &*rainfall)) {
            water.iter_mut().for_each(|water| water.ponds = false);
        }
        if asset.job.is_none() {
            template::drain_at_the_ground(&mut job.section);
        }
        Ok(Self { job, untouched, annual_target })
    }
}

/// An asset's own job, with the soils and settings that it leaves to the portfolio.
fn own_job(portfolio: &Portfolio, mut value: Value) -> Result<Job, Error> {
    let borrowed = borrowed_soils(portfolio, &value["section"]);
    if let Some(section) = value.get_mut("section").and_then(Value::as_object_mut)
        && let Some(materials) = section.entry("materials").or_insert(json!([])).as_array_mut()
    {
        materials.extend(borrowed.iter().map(|soil| json!(soil)));
    }
    let has_analysis = !value["analysis"].is_null();
    let mut job = Job::from_value(value).map_err(|error| match error {
        Error::Invalid(faults) => {
            let within = |fault: Fault| Fault::new(format!("/job{}", fault.pointer), fault.detail);
            Error::Invalid(faults.into_iter().map(within).collect())
        }
        other => other,
    })?;
    if let Some(soil) = borrowed.first().filter(|_| job.units != portfolio.units) {
        return Err(invalid("/job/units", format!("must be the portfolio's units to use its soil \"{}\"", soil.name)));
    }
    if !has_analysis {
        job.analysis = portfolio.analysis.clone();
        let (search, scale) = (&mut job.analysis.search, job.units.metre() / portfolio.units.metre());
        search.min_depth = search.min_depth.map(|depth| depth * scale);
        search.min_area = search.min_area.map(|area| area * scale * scale);
    }
    Ok(job)
}

/// The portfolio's soils that a section's layers and regions name and its own materials do not.
fn borrowed_soils<'a>(portfolio: &'a Portfolio, section: &Value) -> Vec<&'a Material> {
    let lists = |list: &str, field: &str, soil: &Material| {
        section[list].as_array().is_some_and(|items| items.iter().any(|item| item[field] == soil.name))
    };
    let used = |soil: &&Material| lists("layers", "material", soil) || lists("regions", "material", soil);
    portfolio.soils.iter().filter(used).filter(|soil| !lists("materials", "name", soil)).collect()
}
