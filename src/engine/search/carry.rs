//! Takes the surfaces of one search to the same section under another load.

use super::passes;
use super::plan::Minima;
use super::refine::{Pass, refine};
use super::searcher::Searcher;
use super::trial::{Objective, Trial};
use crate::model::{Direction, Error};

/// A mode whose index is within this of the first is moved to suit the new load. The rest stay where they are.
const WORTH_MOVING: f64 = 1.5;

/// What a search knows, apart from the searcher that found it.
#[derive(Clone, Default)]
pub(crate) struct Known {
    /// The direction and the number of floors of each domain, to which the trials refer.
    layout: Vec<(Direction, usize)>,
    modes: Vec<Trial>,
    others: Vec<Trial>,
}

impl Known {
    pub(crate) fn new(searcher: &Searcher, modes: Vec<Trial>, others: Vec<Trial>) -> Self {
        Self { layout: layout(searcher), modes, others }
    }

    pub(crate) fn fits(&self, searcher: &Searcher) -> bool {
        !self.modes.is_empty() && self.layout == layout(searcher)
    }
}

fn layout(searcher: &Searcher) -> Vec<(Direction, usize)> {
    searcher.domains.iter().map(|domain| (domain.direction(), domain.floors.len())).collect()
}

/// The minima nearest to the known surfaces, which must fit the searcher.
pub(crate) fn carry(searcher: &Searcher, known: &[&Known]) -> Result<Minima, Error> {
    let method = searcher.slope.method;
    let rate = |trials: Vec<&Trial>| {
        let rated =
            searcher.gather(method, &trials, |scorer, trial| trial.with_objective(Objective::Modes).rated(scorer))?;
        Ok::<_, Error>(passes::thin(searcher, rated, f64::MAX))
    };
    let modes = rate(known.iter().flat_map(|known| &known.modes).collect())?;
    let first = modes.first().map_or(0.0, Trial::score);
    let of_index = searcher.gather(method, &modes, |scorer, mode| {
        let is_moved = mode.score() < first.max(0.0) + WORTH_MOVING;
        [if is_moved { refine(scorer, mode, Pass::Fine, first) } else { mode.clone() }]
    })?;
    Ok(Minima { of_index, others: rate(known.iter().flat_map(|known| &known.others).collect())?, ..Minima::default() })
}
