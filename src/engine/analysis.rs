//! One analysis of one section, from the job to the result.

use super::context::Context;
use super::modes::Modes;
use super::prepared::Prepared;
use super::reliability::Rating;
use super::search::{Known, Searcher};
use super::solved::SolvedSurface;
use super::system::{self, Estimate, bounds};
use super::zones::Zones;
use super::{Control, annual, warnings, water_warnings};
use crate::model::{self, AnalysisResult, Deterministic, Effort, Error, Job, System, Warning};

/// Changes whenever a result can.
pub(crate) const VERSION: &str = "0.8.0";

/// Everything but the sweep.
pub(super) fn analyse(job: &Job, prepared: Prepared, control: &Control) -> Result<AnalysisResult, Error> {
    let own = if job.analysis.hazard.is_some() { 0.25 } else { 1.0 };
    let seepage = prepared.slope.water.seepage.as_ref().map(|seepage| seepage.flow_net()).transpose()?.flatten();
    let found = as_given(job, &prepared, &control.part(0.0, own));
    prepared.slope.water.converged()?;
    let (mut result, known) = found?;
    if let Some(hazard) = &job.analysis.hazard {
        annual::add(job, hazard, known, &mut result, &control.part(own, 1.0))?;
    }
    Ok(AnalysisResult { seepage, ..result })
}

/// Also gives what its searches know: the slope's, and then each zone's.
fn as_given(job: &Job, prepared: &Prepared, whole: &Control) -> Result<(AnalysisResult, Vec<Known>), Error> {
    let own = 1.0 / (1 + job.section.zones.len()) as f64;
    let control = &whole.part(0.0, own);
    let searcher = Searcher::new(prepared.context(&job.analysis, control));
    let Context { variables, least, .. } = *searcher;
    let split = if job.analysis.simulation.is_some() { 0.3 } else { 1.0 };
    let found = Modes::gather(&searcher, &control.part(0.0, split))?;
    let listed = &found.all[..found.all.len().min(job.analysis.search.max_modes.max(job.analysis.surfaces.len()))];
    let of_zone =
        |searcher: &Searcher, found: &Modes, progress: &Control| system(searcher, found, &found.all, progress);
    let mut system =
        (!variables.is_empty()).then(|| system(&searcher, &found, listed, &control.part(split, 1.0))).transpose()?;
    let zones = Zones::assess(&searcher, &job.section, system.as_mut(), of_zone, &whole.part(own, 1.0))?;

    let mut notes = model::advice(job);
    notes.extend(water_warnings::all(&searcher, &job.section, listed.iter().chain([&found.weakest])));
    for (solved, rank) in listed.iter().zip(1..) {
        let own = warnings::of_mode(&searcher, solved);
        notes.extend(own.into_iter().map(|warning| Warning { mode: Some(rank), ..warning }));
    }
    notes.extend(warnings::of_slope(
        &searcher,
        &found,
        listed.len(),
        system.as_ref().and_then(|s| s.simulation.as_ref()),
    ));
    notes.extend(zones.warnings);
    let mut analysis = job.analysis.clone();
    analysis.shape = Some(job.analysis.shape());
    analysis.search.min_depth = Some(least.depth);
    analysis.search.min_area = Some(least.area);
    let mut assessor = searcher.assessor();
    control.proceed()?;
    let result = AnalysisResult {
        engine_version: VERSION.into(),
        units: job.units,
        analysis,
        variables: variables.transform.names.clone(),
        deterministic: Deterministic {
            factor_of_safety: found.weakest.factor,
            beta: found.weakest.rating.design_point().map(|design| design.beta),
            surface: found.weakest.description.surface.clone(),
        },
        modes: listed.iter().zip(1..).map(|(solved, rank)| solved.mode(rank, &mut assessor, &job.section)).collect(),
        correlation: (!variables.is_empty()).then(|| correlation(&listed.iter().collect::<Vec<_>>())),
        system,
        zones: zones.results,
        annual: None,
        sweep: None,
        seepage: None,
        warnings: notes,
        effort: Effort { surfaces: searcher.tried() + found.all.len() as u64 + zones.tried },
    };
    Ok((result, [found.known].into_iter().chain(zones.known).collect()))
}

fn system(searcher: &Searcher, found: &Modes, listed: &[SolvedSurface], progress: &Control) -> Result<System, Error> {
    let system = of_section(searcher, found, listed, progress)?;
    Ok(System { over_length: found.over_length(searcher, system.probability_of_failure), ..system })
}

fn of_section(
    searcher: &Searcher,
    found: &Modes,
    listed: &[SolvedSurface],
    progress: &Control,
) -> Result<System, Error> {
    if found.all.iter().any(SolvedSurface::is_certain_failure) {
        return Ok(without_modes(1.0));
    }
    let over = |solved_surfaces: &[SolvedSurface]| {
        let rated: Vec<&SolvedSurface> =
            solved_surfaces.iter().filter(|solved| solved.rating.design_point().is_some()).collect();
        let betas: Vec<f64> = rated.iter().map(|solved| solved.score()).collect();
        (!betas.is_empty()).then(|| bounds::system(&betas, &correlation(&rated)))
    };
    let is_unknown = |solved: &SolvedSurface| matches!(solved.rating, Rating::Unknown);
    // In random fields each sample has a search of its own, which needs no mode's index.
    let sampled = found.estimate.filter(|estimate| searcher.variables.fields.is_some() && !estimate.is_unsettled());
    let mut system = match over(listed) {
        Some(system) => system,
        None if !found.all.iter().chain([&found.weakest]).any(is_unknown) => without_modes(0.0),
        None if let Some(estimate) = sampled => without_modes(estimate.probability),
        None => {
            let factor = found.weakest.factor;
            return Err(Error::NoSolution(format!(
                "the reliability method did not converge on any surface; the lowest F at the means is {factor:.3}"
            )));
        }
    };
    let is_first_order = searcher.analysis.reliability.is_first_order();
    match found.estimate.filter(|estimate| is_first_order && estimate.probability > 0.0) {
        Some(Estimate { probability, cov }) if probability < 1.0 - 1e-9 => {
            system.set_probability(probability);
            system.cov = Some(cov);
        }
        _ if found.all.len() > listed.len() => {
            system.set_probability(over(&found.all).map_or(system.multinormal, |all| all.probability_of_failure));
        }
        _ => {}
    }
    if let Some(settings) = &searcher.analysis.simulation {
        let run =
            system::simulate(searcher, &*found.failures(searcher), settings, system.probability_of_failure, progress)?;
        system.set_probability(run.probability_of_failure);
        (system.cov, system.simulation) = (run.cov, Some(run));
    }
    Ok(system)
}

/// The system of a slope on which no mode has an index, so that there is nothing to bound.
fn without_modes(probability: f64) -> System {
    let both = model::Bounds { lower: probability, upper: probability };
    System {
        probability_of_failure: probability,
        beta: None,
        performance: model::Performance::of(if probability > 0.0 { f64::MIN } else { f64::MAX }),
        lower: probability,
        upper: probability,
        ditlevsen_approximate: both,
        unimodal: both,
        multinormal: probability,
        cov: None,
        simulation: None,
        over_length: None,
    }
}

/// A mode with no index is independent of the others.
fn correlation(solved_surfaces: &[&SolvedSurface]) -> Vec<Vec<f64>> {
    let between =
        |i: usize, j: usize| match (solved_surfaces[i].rating.design_point(), solved_surfaces[j].rating.design_point())
        {
            (Some(a), Some(b)) if i != j => a.correlation(b) + 0.0,
            _ => f64::from(i == j),
        };
    (0..solved_surfaces.len()).map(|i| (0..solved_surfaces.len()).map(|j| between(i, j)).collect()).collect()
}
