//! One analysis of one section, from the job to the result.

use super::finding::Finding;
use super::probability::{Assessor, Rating, Variables};
use super::search::{Hunt, min_depth};
use super::section::Slope;
use super::survey::{Survey, survey};
use super::system::{self, bounds};
use super::{Control, VERSION, warnings};
use crate::model::{self, AnalysisResult, Deterministic, Effort, Error, Job, System, Warning};

/// Everything but the sweep.
pub(super) fn assess(job: &Job, control: &Control) -> Result<AnalysisResult, Error> {
    let slope = Slope::new(job)?;
    let variables = Variables::new(&job.section, &slope)?;
    let hunt = Hunt::new(&slope, &variables, &job.analysis, control);
    let split = if job.analysis.simulation.is_some() { 0.3 } else { 1.0 };
    let survey = survey(&hunt, &control.part(0.0, split))?;
    let listed =
        &survey.modes[..survey.modes.len().min(job.analysis.search.max_modes.max(job.analysis.surfaces.len()))];
    let system =
        (!variables.is_empty()).then(|| system(&hunt, &survey, listed, &control.part(split, 1.0))).transpose()?;

    let materials: Vec<String> = job.section.materials.iter().map(|material| material.name.clone()).collect();
    let mut notes = model::advice(job);
    for (finding, rank) in listed.iter().zip(1..) {
        let own = warnings::of_mode(&hunt, finding, &materials);
        notes.extend(own.into_iter().map(|warning| Warning { mode: Some(rank), ..warning }));
    }
    notes.extend(warnings::of_slope(&hunt, &survey, listed.len(), system.as_ref().and_then(|s| s.simulation.as_ref())));
    let mut analysis = job.analysis.clone();
    analysis.shape = Some(job.analysis.shape());
    analysis.search.min_depth = Some(min_depth(&slope, &job.analysis.search));
    let mut assessor = Assessor::new(&slope, &variables);
    control.proceed()?;
    Ok(AnalysisResult {
        engine_version: VERSION.into(),
        units: job.units,
        analysis,
        variables: variables.transform.names.clone(),
        deterministic: Deterministic {
            factor_of_safety: survey.weakest.factor,
            beta: survey.weakest.rating.design().map(|design| design.beta),
            surface: survey.weakest.description.surface.clone(),
        },
        modes: listed.iter().zip(1..).map(|(finding, rank)| finding.mode(rank, &mut assessor, &materials)).collect(),
        correlation: (!variables.is_empty()).then(|| correlation(&listed.iter().collect::<Vec<_>>())),
        system,
        sweep: None,
        warnings: notes,
        effort: Effort { surfaces: hunt.tried() + survey.modes.len() as u64 },
    })
}

fn system(hunt: &Hunt, survey: &Survey, listed: &[Finding], progress: &Control) -> Result<System, Error> {
    if survey.modes.iter().any(Finding::is_certain_failure) {
        return Ok(certain(1.0));
    }
    let over = |findings: &[Finding]| {
        let rated: Vec<&Finding> = findings.iter().filter(|finding| finding.rating.design().is_some()).collect();
        let betas: Vec<f64> = rated.iter().map(|finding| finding.score()).collect();
        (!betas.is_empty()).then(|| bounds::system(&betas, &correlation(&rated)))
    };
    let is_unknown = |finding: &Finding| matches!(finding.rating, Rating::Unknown);
    let mut system = match over(listed) {
        Some(system) => system,
        None if !survey.modes.iter().chain([&survey.weakest]).any(is_unknown) => certain(0.0),
        None => {
            let factor = survey.weakest.factor;
            return Err(Error::NoSolution(format!(
                "the reliability method did not converge on any surface; the lowest F at the means is {factor:.3}"
            )));
        }
    };
    let is_first_order = hunt.analysis.reliability.is_first_order();
    match survey.probability.filter(|&probability| is_first_order && probability > 0.0) {
        Some(probability) if probability < 1.0 - 1e-9 => system.set_probability(probability),
        _ if survey.modes.len() > listed.len() => {
            system.set_probability(over(&survey.modes).map_or(system.multinormal, |all| all.probability_of_failure));
        }
        _ => {}
    }
    if let Some(settings) = &hunt.analysis.simulation {
        let run = system::simulate(hunt, &survey.pool, settings, system.probability_of_failure, progress)?;
        system.set_probability(run.probability_of_failure);
        system.simulation = Some(run);
    }
    Ok(system)
}

/// The system of a slope whose outcome no variable changes.
fn certain(probability: f64) -> System {
    let both = model::Bounds { lower: probability, upper: probability };
    System {
        probability_of_failure: probability,
        cov: None,
        beta: None,
        performance: model::Performance::of(if probability > 0.0 { f64::MIN } else { f64::MAX }),
        lower: probability,
        upper: probability,
        ditlevsen_approximate: both,
        unimodal: both,
        multinormal: probability,
        simulation: None,
    }
}

/// A mode with no index is independent of the others.
fn correlation(findings: &[&Finding]) -> Vec<Vec<f64>> {
    let between = |i: usize, j: usize| match (findings[i].rating.design(), findings[j].rating.design()) {
        (Some(a), Some(b)) if i != j => a.correlation(b) + 0.0,
        _ => f64::from(i == j),
    };
    (0..findings.len()).map(|i| (0..findings.len()).map(|j| between(i, j)).collect()).collect()
}
