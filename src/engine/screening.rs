//! A slope's probability alone, with no list of modes, and from known surfaces where there are any.

use super::modes::{Modes, audit, fixed, is_searched};
use super::reliability::Rating;
use super::search::{self, Known, Minima, Searcher, Trial};
use super::search_warnings::unsolved;
use super::solved::SolvedSurface;
use super::surface;
use super::system::{Pool, Use, over_length};
use super::warnings::doubts;
use crate::model::{Algorithm, Error, Surface};

/// An index that is lower by this much is that of another mechanism.
const NEWS: f64 = 0.1;

pub(super) struct Screening {
    /// With no random variable, 0 or 1.
    pub(super) probability: f64,
    /// Anywhere in the section's length, if it has one.
    pub(super) over_length: Option<f64>,
    pub(super) pool: Pool,
    /// The likeliest.
    pub(super) surface: Option<Surface>,
    /// Whether a surface that may be likelier has no solution or no index.
    pub(super) is_doubtful: bool,
    /// Whether a search found a likelier slip than the known surfaces led to.
    pub(super) is_news: bool,
    pub(super) known: Known,
}

impl Screening {
    /// It searches afresh if told to, or if no known surface is of any use.
    pub(super) fn of(searcher: &Searcher, known: &[&Known], must_search: bool, wanted: Use) -> Result<Self, Error> {
        if searcher.variables.fields.is_some() {
            return Self::in_fields(searcher);
        }
        let mut pool = Pool::default();
        let (given, weakest_given) = fixed(searcher, &mut pool)?;
        let is_searched = is_searched(searcher) && searcher.has_room();
        let (minima, is_news) = if is_searched { minima(searcher, known, must_search)? } else { Default::default() };
        if is_searched && minima.of_index.is_empty() && minima.weakest.is_empty() {
            return Err(Error::NoSolution("no admissible surface was found".into()));
        }
        let mut found = search::distinct(searcher, minima.of_index.clone());
        let is_random = !searcher.variables.is_empty();
        let estimate = if is_random { audit(searcher, &minima, &mut pool, &mut found, wanted)? } else { None };

        searcher.slope.water.converged()?;

        let searched = found.iter().map(|trial| (&trial.rating, trial.factor, trial.is_settled));
        let fixed = given.iter().chain(&weakest_given).map(|solved| (&solved.rating, solved.factor, true));
        let rated: Vec<_> = searched.chain(fixed).collect();
        let is_unknown = rated.iter().any(|(rating, _, is_settled)| !is_settled || matches!(rating, Rating::Unknown));
        let probability = match estimate {
            _ if !is_random => f64::from(
                given
                    .iter()
                    .map(|solved| solved.factor)
                    .chain(found.iter().map(|trial| trial.factor))
                    .any(|factor| factor < 1.0),
            ),
            _ if rated.iter().any(|(rating, ..)| matches!(rating, Rating::Certain { fails: true })) => 1.0,
            Some(estimate) => estimate.probability,
            None if is_unknown => return Err(Error::NoSolution("the reliability method did not converge".into())),
            None => 0.0,
        };
        let modes = found.iter().map(|trial| &trial.rating).chain(given.iter().map(|solved| &solved.rating));
        let over_length = over_length(searcher.variables, probability, modes.filter_map(Rating::design_point))
            .map(|whole| whole.probability_of_failure);
        let lowest = [Trial::score, |trial: &Trial| trial.factor].map(|measure: fn(&Trial) -> f64| {
            found.iter().chain(&minima.weakest).map(measure).fold(f64::INFINITY, f64::min)
        });
        let is_by_bishop = found.first().is_some_and(|trial| trial.method != searcher.slope.method);
        let is_refused = unsolved(searcher, &minima, lowest, is_by_bishop).is_some();
        let likeliest_given = given.iter().min_by(|a, b| a.score().total_cmp(&b.score()));
        let surface = likeliest(searcher, found.first(), likeliest_given);
        // A slope that nothing can fail has no modes, but its weakest surfaces may be those of a greater load.
        let modes = if found.is_empty() { [minima.of_index, minima.weakest].concat() } else { found };
        let known = Known::new(searcher, modes, pool.spares());
        Ok(Self {
            probability,
            over_length,
            pool,
            surface,
            is_doubtful: is_refused || is_random && is_unknown,
            is_news,
            known,
        })
    }

    /// The search is the least of the work in random fields, so nothing is carried from one load to the next.
    fn in_fields(searcher: &Searcher) -> Result<Self, Error> {
        let found = Modes::gather_any(searcher, searcher.control)?;
        searcher.slope.water.converged()?;
        let modes = found.as_ref().map_or(&[][..], |found| &found.all);
        let probability = match found.as_ref().and_then(|found| found.estimate) {
            _ if modes.iter().any(SolvedSurface::is_certain_failure) => 1.0,
            Some(estimate) => estimate.probability,
            None if modes.is_empty() => 0.0,
            None => return Err(Error::NoSolution("the reliability method did not converge".into())),
        };
        let designs = modes.iter().filter_map(|mode| mode.rating.design_point());
        let warnings = found.iter().flat_map(|found| doubts(searcher, found));
        Ok(Self {
            probability,
            over_length: over_length(searcher.variables, probability, designs)
                .map(|whole| whole.probability_of_failure),
            pool: Pool::default(),
            surface: modes.first().map(|mode| mode.description.surface.clone()),
            is_doubtful: warnings.into_iter().any(|warning| warning.code.ends_with("not_converged")),
            is_news: false,
            known: Known::default(),
        })
    }
}

/// Also says whether a search bettered the known surfaces.
fn minima(searcher: &Searcher, known: &[&Known], must_search: bool) -> Result<(Minima, bool), Error> {
    let floats = searcher.analysis.search.algorithm == Algorithm::Auto;
    let known: Vec<&Known> = known.iter().copied().filter(|known| floats && known.fits(searcher)).collect();
    let carried = search::carry(searcher, &known)?;
    if !must_search && carried.of_index.iter().any(|trial| trial.is_settled) {
        return Ok((carried, false));
    }
    let mut minima = search::search(searcher, &searcher.control.part(0.0, 0.0))?;
    let first = |minima: &Minima| minima.of_index.iter().map(Trial::score).fold(f64::INFINITY, f64::min);
    let is_news = !known.is_empty() && first(&minima) < first(&carried) - NEWS;
    minima.of_index.extend(carried.of_index);
    Ok((minima, is_news))
}

fn likeliest(searcher: &Searcher, found: Option<&Trial>, given: Option<&SolvedSurface>) -> Option<Surface> {
    match found.filter(|trial| given.is_none_or(|given| trial.score() < given.score())) {
        Some(trial) => Some(
            surface::describe(searcher.slope, &trial.trace.reported(), &trial.slices(searcher.slope), false).surface,
        ),
        None => given.map(|given| given.description.surface.clone()),
    }
}
