//! Gathers a slope's modes: from given surfaces or a search, and from the wetting front.

use std::sync::Arc;

use super::Control;
use super::finding::Finding;
use super::probability::{Assessor, Rating, Slip};
use super::search::{self, Catch, Hunt, Trial};
use super::shallow::Plane;
use super::surface;
use super::system::{self, Pool};
use crate::model::{Algorithm, Error, Shape, Surface};

pub(super) struct Survey {
    /// Likeliest first, before any limit on their number.
    pub(super) modes: Vec<Finding>,
    /// The surface with the lowest F at the means.
    pub(super) weakest: Finding,
    pub(super) pool: Pool,
    /// The audit's estimate of the probability that any surface fails.
    pub(super) probability: Option<f64>,
    /// Of the circles on which the job's method has no solution, those that Bishop's finds weakest and likeliest.
    pub(super) refused: Vec<Trial>,
}

pub(super) fn survey(hunt: &Hunt, progress: &Control) -> Result<Survey, Error> {
    let analysis = hunt.analysis;
    let mut assessor = Assessor::new(hunt.slope, hunt.variables);
    let mut pool = Pool::default();
    let (mut modes, weakest_fixed) = fixed(hunt, &mut assessor, &mut pool)?;

    let is_searched = analysis.surfaces.is_empty() && analysis.shape() != Shape::Planar;
    let catch = if is_searched { hunt.search(&progress.part(0.0, 0.75))? } else { Catch::default() };
    let mut found = hunt.distinct(catch.minima.clone());
    let floats = analysis.search.algorithm == Algorithm::Auto;
    if floats {
        let adopted = hunt.adopt(&found, catch.weakest.clone())?;
        found = hunt.distinct([found, adopted].concat());
    }
    let mut probability = None;
    if needs_pool(hunt) {
        let spare = catch
            .weakest
            .iter()
            .chain(&catch.others)
            .filter(|trial| found.iter().all(|mode| mode.score() != trial.score()));
        found.iter().for_each(|trial| pool.add(hunt, &mut assessor, trial, true, floats));
        spare.for_each(|trial| pool.add(hunt, &mut assessor, trial, false, floats));
        probability = audit(hunt, &mut assessor, &mut pool, &mut found)?;
    }
    progress.report(0.9);
    let lowest = catch.weakest.iter().chain(&found).min_by(|a, b| a.factor.total_cmp(&b.factor)).cloned();
    found.retain(|trial| !modes.iter().any(|planar| planar.absorbs(hunt, trial)));

    // One past the limit shows that the list was cut short.
    let reported: Vec<&Trial> = lowest.iter().chain(found.iter().take(analysis.search.max_modes + 1)).collect();
    let workspace = || Assessor::new(hunt.slope, hunt.variables);
    let mut findings =
        hunt.control.map(&reported, workspace, |assessor, trial| Finding::searched(hunt, assessor, trial))?.into_iter();
    let searched_weakest = findings.next().flatten();
    if is_searched && searched_weakest.is_none() {
        return Err(Error::NoSolution(nothing_found(hunt, &catch)));
    }
    modes.extend(findings.flatten().filter(|finding| !matches!(finding.rating, Rating::Certain { fails: false })));
    modes.sort_by(|a, b| a.score().total_cmp(&b.score()));
    let candidates = searched_weakest
        .iter()
        .chain(&weakest_fixed)
        .chain(modes.iter().filter(|mode| mode.description.kind != Shape::Planar));
    let weakest = candidates.min_by(|a, b| a.factor.total_cmp(&b.factor)).cloned().ok_or_else(|| {
        Error::NoSolution(
            "no planar slip is possible: no wetted face is at least five times as long as the front is deep".into(),
        )
    })?;
    if pool.is_empty()
        && let Ok(given) = surface::place(hunt.slope, &weakest.description.surface, weakest.description.direction)
    {
        pool.watch(Arc::new(given.slices), hunt.variables.len());
    }
    Ok(Survey { modes, weakest, pool, probability, refused: catch.refused })
}

fn needs_pool(hunt: &Hunt) -> bool {
    !hunt.variables.is_empty() && (hunt.analysis.reliability.is_first_order() || hunt.analysis.simulation.is_some())
}

/// The given surfaces and the planar slips, and the weakest of them. They join the pool as they are.
fn fixed(hunt: &Hunt, assessor: &mut Assessor, pool: &mut Pool) -> Result<(Vec<Finding>, Option<Finding>), Error> {
    let (slope, analysis) = (hunt.slope, hunt.analysis);
    let workspace = || Assessor::new(slope, hunt.variables);
    let mut join_pool = |slip: Arc<dyn Slip>, finding: Option<&Finding>| {
        let by_form = finding.filter(|_| analysis.reliability.is_first_order());
        if needs_pool(hunt) {
            pool.add_fixed(assessor, slip, by_form.and_then(|finding| finding.rating.design()));
        }
    };
    let mut findings = Vec::new();
    let mut planes = Plane::all(slope, hunt.variables);
    let (mut named, mut sliced) = (Vec::new(), Vec::new());
    for (i, surface) in analysis.surfaces.iter().enumerate() {
        match surface::plane_drawn_by(slope, &planes, &hunt.variables.means, surface) {
            Some(plane) => named.push(plane),
            None => sliced.push((i, surface)),
        }
    }
    let solve = |assessor: &mut Assessor, (_, surface): &(usize, &Surface)| Finding::given(hunt, assessor, surface);
    for (outcome, (i, _)) in hunt.control.map(&sliced, workspace, solve)?.into_iter().zip(&sliced) {
        let (finding, given) = outcome.map_err(|why| Error::NoSolution(format!("/analysis/surfaces/{i} {why}")))?;
        join_pool(Arc::new(given.slices), Some(&finding));
        findings.push((finding, true));
    }
    let is_named = !analysis.surfaces.is_empty();
    if is_named {
        planes = named;
    }
    let planar = hunt.control.map(&planes, workspace, |assessor, plane| Finding::planar(hunt, assessor, plane))?;
    for (plane, finding) in planes.into_iter().zip(planar) {
        join_pool(Arc::new(plane), finding.as_ref());
        let exists = is_named || plane.is_reached(slope, &hunt.variables.means);
        findings.extend(finding.map(|finding| (finding, exists)));
    }
    let real = findings.iter().filter(|(_, exists)| *exists).map(|(finding, _)| finding);
    let weakest = real.min_by(|a, b| a.factor.total_cmp(&b.factor)).cloned();
    findings.retain(|(finding, exists)| match finding.rating {
        Rating::Index(_) | Rating::Certain { fails: true } => true,
        Rating::Certain { fails: false } => false,
        Rating::Unknown => *exists,
    });
    Ok((findings.into_iter().map(|(finding, _)| finding).collect(), weakest))
}

/// Audits the pool, and adds to `modes` whatever that shows the search to have missed.
fn audit(hunt: &Hunt, assessor: &mut Assessor, pool: &mut Pool, modes: &mut Vec<Trial>) -> Result<Option<f64>, Error> {
    if pool.is_empty() {
        return Ok(None);
    }
    let audit = system::audit(hunt, pool)?;
    let adopted = hunt.adopt(modes, audit.found)?;
    let first = modes.first().map_or(f64::INFINITY, Trial::score);
    let is_news = adopted.iter().any(|trial| trial.score() < first - 0.05);
    adopted.iter().for_each(|trial| pool.add(hunt, assessor, trial, true, true));
    *modes = hunt.distinct(modes.drain(..).chain(adopted).collect());
    Ok(Some(if is_news { system::audit(hunt, pool)?.probability } else { audit.probability }))
}

fn nothing_found(hunt: &Hunt, catch: &Catch) -> String {
    match catch.refused.iter().map(|trial| trial.factor).min_by(f64::total_cmp) {
        Some(factor) => format!(
            "the method did not converge on any admissible surface; Bishop's method gives F = {factor:.2} or less, so try `bishop` or `janbu`"
        ),
        None => format!(
            "no admissible surface can slide: check that the soil is deeper than min_depth ({:.3}) and any tension crack, and that toe_range and crest_range take in a face",
            search::min_depth(hunt.slope, &hunt.analysis.search)
        ),
    }
}
