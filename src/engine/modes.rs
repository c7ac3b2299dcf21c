//! Gathers a slope's modes: from given surfaces or a search, and from the wetting front.

use std::sync::Arc;

use super::Control;
use super::context::Context;
use super::equilibrium::LEAST_M_ALPHA;
use super::fields::{self, FieldSystem};
use super::planar::{self, Plane};
use super::reliability::Rating;
use super::search::{self, Known, Minima, Searcher, Trial};
use super::solved::SolvedSurface;
use super::system::{self, Estimate, Failures, Pool, Pooled, Role, Use};
use crate::model::{Algorithm, Error, OverLength, Shape, Surface};

pub(super) struct Modes {
    /// Likeliest first, before any limit on their number.
    pub(super) all: Vec<SolvedSurface>,
    /// The surface with the lowest F at the means.
    pub(super) weakest: SolvedSurface,
    pool: Pool,
    /// In place of the pool, where the soils are random fields.
    in_fields: Option<FieldSystem>,
    /// The audit's estimate of the probability that any surface fails.
    pub(super) estimate: Option<Estimate>,
    pub(super) minima: Minima,
    /// The searched modes and their neighbours, for an analysis under another load to start from.
    pub(super) known: Known,
}

impl Modes {
    /// Nothing if no slip of the kinds that the job allows can lie where the searcher wants one.
    pub(super) fn gather_any(searcher: &Searcher, progress: &Control) -> Result<Option<Self>, Error> {
        let has_any =
            is_searched(searcher) && searcher.has_room() || fixed(searcher, &mut Pool::default())?.1.is_some();
        has_any.then(|| Self::gather(searcher, progress)).transpose()
    }

    pub(super) fn gather(searcher: &Searcher, progress: &Control) -> Result<Self, Error> {
        let analysis = searcher.analysis;
        let mut pool = Pool::default();
        let (mut all, weakest_fixed) = fixed(searcher, &mut pool)?;

        let is_searched = is_searched(searcher);
        let mut minima =
            if is_searched { search::search(searcher, &progress.part(0.0, 0.75))? } else { Minima::default() };
        let mut found = search::distinct(searcher, minima.of_index.clone());
        if analysis.search.algorithm == Algorithm::Auto {
            let adopted = search::adopt(searcher, &found, minima.weakest.clone())?;
            found = search::distinct(searcher, [found, adopted].concat());
        }
        let in_fields = in_fields(searcher, &all, &mut minima, &mut found)?;
        let estimate = match &in_fields {
            None if needs_pool(searcher) => audit(searcher, &minima, &mut pool, &mut found, Use::Alone)?,
            in_fields => in_fields.as_ref().and_then(|system| system.estimate),
        };
        progress.report(0.9);
        let known = Known::new(searcher, found.clone(), pool.spares());
        let lowest = minima.weakest.iter().chain(&found).min_by(|a, b| a.factor.total_cmp(&b.factor)).cloned();
        found.retain(|trial| !all.iter().any(|planar| planar.absorbs(searcher, trial)));

        // One past the limit shows that the list was cut short.
        let reported: Vec<&Trial> = lowest.iter().chain(found.iter().take(analysis.search.max_modes + 1)).collect();
        let solved =
            searcher.assess_each(&reported, |assessor, trial| SolvedSurface::searched(searcher, assessor, trial))?;
        let mut solved = solved.into_iter();
        let searched_weakest = solved.next().flatten();
        if is_searched && searched_weakest.is_none() {
            return Err(Error::NoSolution(nothing_found(searcher, &minima)));
        }
        all.extend(solved.flatten().filter(|solved| !matches!(solved.rating, Rating::Certain { fails: false })));
        all.sort_by(|a, b| a.score().total_cmp(&b.score()));
        let sliced = all.iter().filter(|mode| mode.description.kind != Shape::Planar);
        let candidates = searched_weakest.iter().chain(&weakest_fixed).chain(sliced);
        let weakest = candidates.min_by(|a, b| a.factor.total_cmp(&b.factor)).cloned().ok_or_else(|| {
            Error::NoSolution(
                "no planar slip is possible: the rain has wetted no face that is long enough for one".into(),
            )
        })?;
        pool.fallback = Some(Arc::clone(&weakest.slip));
        let mut modes = Self { all, weakest, pool, in_fields, estimate, minima, known };
        modes.correct(searcher, is_searched)?;
        Ok(modes)
    }

    /// From the `probability` of one section.
    pub(super) fn over_length(&self, context: &Context, probability: f64) -> Option<OverLength> {
        system::over_length(
            context.variables,
            probability,
            self.all.iter().filter_map(|mode| mode.rating.design_point()),
        )
    }

    /// What a simulation works from.
    pub(super) fn failures<'a>(&'a self, searcher: &'a Searcher) -> Box<dyn Failures + 'a> {
        match self.in_fields.as_ref().zip(searcher.variables.fields.as_ref()) {
            Some((system, fields)) => Box::new(system.failures(searcher, fields)),
            None => Box::new(Pooled(searcher, &self.pool)),
        }
    }

    /// Gives each mode its own sampled probability, and holds the system's within the limits that those set it.
    fn correct(&mut self, context: &Searcher, is_searched: bool) -> Result<(), Error> {
        let Some(estimate) = self.estimate.as_mut().filter(|_| context.analysis.reliability.is_first_order()) else {
            return Ok(());
        };
        let sample = |(): &mut (), mode: &SolvedSurface| {
            let design = mode.rating.design_point()?;
            match &context.variables.fields {
                Some(_) if !is_searched && self.all.len() == 1 => Some(Ok(estimate.probability)),
                Some(fields) => fields::of_one_slip(context, fields, &mode.slip, !is_searched).transpose(),
                None => Some(system::of_one_slip(context, &mode.slip, design, !is_searched)),
            }
        };
        let corrected = context.control.map(&self.all, || (), sample)?;
        for (mode, corrected) in self.all.iter_mut().zip(corrected) {
            mode.corrected = corrected.transpose()?;
        }
        let each = || self.all.iter().filter_map(|mode| mode.corrected);
        if !is_searched && each().count() == self.all.len() {
            estimate.probability = estimate.probability.min(each().sum());
        }
        estimate.probability = each().fold(estimate.probability, f64::max);
        Ok(())
    }
}

pub(super) fn is_searched(context: &Context) -> bool {
    context.analysis.surfaces.is_empty() && context.analysis.shape() != Shape::Planar
}

/// Nothing unless the section has random fields. It moves the search's `modes` from uniform soils into those.
fn in_fields(
    searcher: &Searcher,
    fixed: &[SolvedSurface],
    minima: &mut Minima,
    modes: &mut Vec<Trial>,
) -> Result<Option<FieldSystem>, Error> {
    let slips = || fixed.iter().map(|solved| Arc::clone(&solved.slip)).collect();
    searcher
        .variables
        .fields
        .as_ref()
        .map(|fields| FieldSystem::new(searcher, fields, slips(), minima, modes))
        .transpose()
}

fn needs_pool(context: &Context) -> bool {
    !context.variables.is_empty()
        && context.variables.fields.is_none()
        && (context.analysis.reliability.is_first_order() || context.analysis.simulation.is_some())
}

/// The given surfaces and the planar slips, and the weakest of them. They join the pool as they are.
pub(super) fn fixed(context: &Context, pool: &mut Pool) -> Result<(Vec<SolvedSurface>, Option<SolvedSurface>), Error> {
    let Context { slope, analysis, variables, .. } = *context;
    let mut planes = Plane::all(slope, variables);
    let (mut named, mut sliced) = (Vec::new(), Vec::new());
    for (i, surface) in analysis.surfaces.iter().enumerate() {
        match planar::plane_drawn_by(slope, &planes, &variables.means, surface) {
            Some(plane) => named.push(plane),
            None => sliced.push((i, surface)),
        }
    }
    let given = context.assess_each(&sliced, |assessor, &(i, surface): &(usize, &Surface)| {
        let solved = SolvedSurface::given(context, assessor, surface);
        solved.map(|solved| (solved, true)).map_err(|why| Error::NoSolution(format!("/analysis/surfaces/{i} {why}")))
    })?;
    let mut found = given.into_iter().collect::<Result<Vec<_>, _>>()?;
    let is_named = !analysis.surfaces.is_empty();
    if is_named {
        planes = named;
    }
    let planar = context.assess_each(&planes, |assessor, plane| {
        Some((SolvedSurface::planar(context, assessor, plane)?, is_named || plane.is_reached(slope, &variables.means)))
    })?;
    found.extend(planar.into_iter().flatten());
    found.retain(|(solved, _)| context.zone.is_none_or(|zone| solved.reaches(zone)));
    let mut assessor = context.assessor();
    for (solved, _) in found.iter().filter(|_| needs_pool(context)) {
        let by_form = solved.rating.design_point().filter(|_| analysis.reliability.is_first_order());
        pool.add_fixed(&mut assessor, Arc::clone(&solved.slip), by_form);
    }
    let real = found.iter().filter(|(_, exists)| *exists).map(|(solved, _)| solved);
    let weakest = real.min_by(|a, b| a.factor.total_cmp(&b.factor)).cloned();
    found.retain(|(solved, exists)| match solved.rating {
        Rating::Index(_) | Rating::Certain { fails: true } => true,
        Rating::Certain { fails: false } => false,
        Rating::Unknown => *exists,
    });
    Ok((found.into_iter().map(|(solved, _)| solved).collect(), weakest))
}

/// Fills and audits the pool, and adds to `modes` whatever that shows the search to have missed.
pub(super) fn audit(
    searcher: &Searcher,
    minima: &Minima,
    pool: &mut Pool,
    modes: &mut Vec<Trial>,
    wanted: Use,
) -> Result<Option<Estimate>, Error> {
    let spare =
        minima.weakest.iter().chain(&minima.others).filter(|trial| modes.iter().all(|mode| mode.trace != trial.trace));
    pool.add(searcher, modes.iter(), Role::Mode)?;
    pool.add(searcher, spare, Role::Other)?;
    if pool.is_empty() {
        return Ok(None);
    }
    let audit = system::audit(searcher, pool, wanted)?;
    let adopted = search::adopt(searcher, modes, audit.found)?;
    let first = modes.first().map_or(f64::INFINITY, Trial::score);
    let is_news = adopted.iter().any(|trial| trial.score() < first - 0.05);
    pool.add(searcher, adopted.iter(), Role::Mode)?;
    *modes = search::distinct(searcher, modes.drain(..).chain(adopted).collect());
    Ok(Some(if is_news { system::audit(searcher, pool, wanted)?.estimate } else { audit.estimate }))
}

/// Why the search refused a trial.
pub(super) fn refusal(context: &Context, trial: &Trial) -> &'static str {
    let (mut assessor, mut slices) = (context.assessor(), trial.slices(context.slope));
    slices.method = context.slope.method;
    match assessor.factor_at_means(&slices) {
        None => assessor.solver.refusal(&slices, &context.variables.means),
        Some(_) if assessor.solver.least_m_alpha(&slices) < LEAST_M_ALPHA => {
            "m-alpha falls below 0.2 on its steepest slices"
        }
        Some(_) => "the solution lies too near a false root",
    }
}

fn nothing_found(context: &Context, minima: &Minima) -> String {
    match minima.refused.iter().min_by(|a, b| a.factor.total_cmp(&b.factor)) {
        Some(circle) => format!(
            "the method did not converge on any admissible surface: on the worst, {}. A simpler method gives F = {:.2} or less, so try `bishop` or `janbu`",
            refusal(context, circle),
            circle.factor
        ),
        None => format!(
            "no admissible surface can slide: check that the soil has room for min_depth ({:.3}) and min_area ({:.3}), and that toe_range and crest_range take in a face",
            context.least.depth, context.least.area
        ),
    }
}
