//! Gathers a slope's modes: from given surfaces or a search, and from the wetting front.

use std::sync::Arc;

use super::Control;
use super::equilibrium::Slip;
use super::planar::{self, Plane};
use super::reliability::{Assessor, Rating};
use super::search::{Minima, Searcher, Trial};
use super::solved::SolvedSurface;
use super::surface;
use super::system::{self, Pool};
use crate::model::{Algorithm, Error, Shape, Surface};

pub(super) struct Modes {
    /// Likeliest first, before any limit on their number.
    pub(super) all: Vec<SolvedSurface>,
    /// The surface with the lowest F at the means.
    pub(super) weakest: SolvedSurface,
    pub(super) pool: Pool,
    /// The audit's estimate of the probability that any surface fails.
    pub(super) probability: Option<f64>,
    /// Of the circles on which the job's method has no solution, those that Bishop's finds weakest and likeliest.
    pub(super) refused: Vec<Trial>,
}

impl Modes {
    pub(super) fn gather(searcher: &Searcher, progress: &Control) -> Result<Self, Error> {
        let analysis = searcher.analysis;
        let mut assessor = Assessor::new(searcher.slope, searcher.variables);
        let mut pool = Pool::default();
        let (mut modes, weakest_fixed) = fixed(searcher, &mut assessor, &mut pool)?;

        let is_searched = analysis.surfaces.is_empty() && analysis.shape() != Shape::Planar;
        let minima = if is_searched { searcher.search(&progress.part(0.0, 0.75))? } else { Minima::default() };
        let mut found = searcher.distinct(minima.minima.clone());
        let floats = analysis.search.algorithm == Algorithm::Auto;
        if floats {
            let adopted = searcher.adopt(&found, minima.weakest.clone())?;
            found = searcher.distinct([found, adopted].concat());
        }
        let mut probability = None;
        if needs_pool(searcher) {
            let spare = minima
                .weakest
                .iter()
                .chain(&minima.others)
                .filter(|trial| found.iter().all(|mode| mode.score() != trial.score()));
            found.iter().for_each(|trial| pool.add(searcher, &mut assessor, trial, true, floats));
            spare.for_each(|trial| pool.add(searcher, &mut assessor, trial, false, floats));
            probability = audit(searcher, &mut assessor, &mut pool, &mut found)?;
        }
        progress.report(0.9);
        let lowest = minima.weakest.iter().chain(&found).min_by(|a, b| a.factor.total_cmp(&b.factor)).cloned();
        found.retain(|trial| !modes.iter().any(|planar| planar.absorbs(searcher, trial)));

        // One past the limit shows that the list was cut short.
        let reported: Vec<&Trial> = lowest.iter().chain(found.iter().take(analysis.search.max_modes + 1)).collect();
        let workspace = || Assessor::new(searcher.slope, searcher.variables);
        let mut solved_surfaces = searcher
            .control
            .map(&reported, workspace, |assessor, trial| SolvedSurface::searched(searcher, assessor, trial))?
            .into_iter();
        let searched_weakest = solved_surfaces.next().flatten();
        if is_searched && searched_weakest.is_none() {
            return Err(Error::NoSolution(nothing_found(searcher, &minima)));
        }
        modes.extend(
            solved_surfaces.flatten().filter(|solved| !matches!(solved.rating, Rating::Certain { fails: false })),
        );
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
            && let Ok(given) =
                surface::place(searcher.slope, &weakest.description.surface, weakest.description.direction)
        {
            pool.watch(Arc::new(given.slices), searcher.variables.len());
        }
        Ok(Self { all: modes, weakest, pool, probability, refused: minima.refused })
    }
}

fn needs_pool(searcher: &Searcher) -> bool {
    !searcher.variables.is_empty()
        && (searcher.analysis.reliability.is_first_order() || searcher.analysis.simulation.is_some())
}

/// The given surfaces and the planar slips, and the weakest of them. They join the pool as they are.
fn fixed(
    searcher: &Searcher,
    assessor: &mut Assessor,
    pool: &mut Pool,
) -> Result<(Vec<SolvedSurface>, Option<SolvedSurface>), Error> {
    let (slope, analysis) = (searcher.slope, searcher.analysis);
    let workspace = || Assessor::new(slope, searcher.variables);
    let mut join_pool = |slip: Arc<dyn Slip>, solved: Option<&SolvedSurface>| {
        let by_form = solved.filter(|_| analysis.reliability.is_first_order());
        if needs_pool(searcher) {
            pool.add_fixed(assessor, slip, by_form.and_then(|solved| solved.rating.design_point()));
        }
    };
    let mut solved_surfaces = Vec::new();
    let mut planes = Plane::all(slope, searcher.variables);
    let (mut named, mut sliced) = (Vec::new(), Vec::new());
    for (i, surface) in analysis.surfaces.iter().enumerate() {
        match planar::plane_drawn_by(slope, &planes, &searcher.variables.means, surface) {
            Some(plane) => named.push(plane),
            None => sliced.push((i, surface)),
        }
    }
    let solve =
        |assessor: &mut Assessor, (_, surface): &(usize, &Surface)| SolvedSurface::given(searcher, assessor, surface);
    for (outcome, (i, _)) in searcher.control.map(&sliced, workspace, solve)?.into_iter().zip(&sliced) {
        let (solved, given) = outcome.map_err(|why| Error::NoSolution(format!("/analysis/surfaces/{i} {why}")))?;
        join_pool(Arc::new(given.slices), Some(&solved));
        solved_surfaces.push((solved, true));
    }
    let is_named = !analysis.surfaces.is_empty();
    if is_named {
        planes = named;
    }
    let planar =
        searcher.control.map(&planes, workspace, |assessor, plane| SolvedSurface::planar(searcher, assessor, plane))?;
    for (plane, solved) in planes.into_iter().zip(planar) {
        join_pool(Arc::new(plane), solved.as_ref());
        let exists = is_named || plane.is_reached(slope, &searcher.variables.means);
        solved_surfaces.extend(solved.map(|solved| (solved, exists)));
    }
    let real = solved_surfaces.iter().filter(|(_, exists)| *exists).map(|(solved, _)| solved);
    let weakest = real.min_by(|a, b| a.factor.total_cmp(&b.factor)).cloned();
    solved_surfaces.retain(|(solved, exists)| match solved.rating {
        Rating::Index(_) | Rating::Certain { fails: true } => true,
        Rating::Certain { fails: false } => false,
        Rating::Unknown => *exists,
    });
    Ok((solved_surfaces.into_iter().map(|(solved, _)| solved).collect(), weakest))
}

/// Audits the pool, and adds to `modes` whatever that shows the search to have missed.
fn audit(
    searcher: &Searcher,
    assessor: &mut Assessor,
    pool: &mut Pool,
    modes: &mut Vec<Trial>,
) -> Result<Option<f64>, Error> {
    if pool.is_empty() {
        return Ok(None);
    }
    let audit = system::audit(searcher, pool)?;
    let adopted = searcher.adopt(modes, audit.found)?;
    let first = modes.first().map_or(f64::INFINITY, Trial::score);
    let is_news = adopted.iter().any(|trial| trial.score() < first - 0.05);
    adopted.iter().for_each(|trial| pool.add(searcher, assessor, trial, true, true));
    *modes = searcher.distinct(modes.drain(..).chain(adopted).collect());
    Ok(Some(if is_news { system::audit(searcher, pool)?.probability } else { audit.probability }))
}

fn nothing_found(searcher: &Searcher, minima: &Minima) -> String {
    match minima.refused.iter().map(|trial| trial.factor).min_by(f64::total_cmp) {
        Some(factor) => format!(
            "the method did not converge on any admissible surface; Bishop's method gives F = {factor:.2} or less, so try `bishop` or `janbu`"
        ),
        None => format!(
            "no admissible surface can slide: check that the soil is deeper than min_depth ({:.3}) and any tension crack, and that toe_range and crest_range take in a face",
            searcher.min_depth()
        ),
    }
}
