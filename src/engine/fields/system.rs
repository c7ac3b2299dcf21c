//! The order of the work, and what it leaves for a simulation.

use std::sync::Arc;

use super::estimate::{Budget, Sampler};
use super::growth::{self, Shortfalls};
use super::mixture::Mixture;
use super::pool::{Least, Member, Pool};
use super::soils::Soils;
use super::{modes, sowing};
use crate::engine::equilibrium::Slip;
use crate::engine::reliability::DesignPoint;
use crate::engine::search::{Minima, Scorer, Searcher, Trial};
use crate::engine::system::{Estimate, FailureTest, Failures};
use crate::engine::variables::Fields;
use crate::model::Error;

const SEARCHED: Budget = Budget { cov: 0.035, batches: [24, 200] };
const GIVEN: Budget = Budget { cov: 0.02, batches: [24, 200] };
/// For one of a search's modes, which is shown but not added up.
const MODE: Budget = Budget { cov: 0.05, batches: [14, 24] };
/// From this probability up, samples are drawn from the soils' own distribution.
const LIKELY: f64 = 0.35;

/// The surfaces of a slope with random fields, and the probability that any fails.
pub(crate) struct FieldSystem {
    pool: Pool,
    shortfalls: Shortfalls,
    /// Nothing if no surface has a design point.
    pub(crate) estimate: Option<Estimate>,
}

impl FieldSystem {
    /// Takes the slips that stay where they are, and what a search found in uniform soils. Its `modes` become those
    /// in the fields, and the surfaces that it refused get their indices there.
    pub(crate) fn new(
        searcher: &Searcher,
        fields: &Fields,
        fixed: Vec<Arc<dyn Slip>>,
        minima: &mut Minima,
        modes: &mut Vec<Trial>,
    ) -> Result<Self, Error> {
        let is_searched = !(minima.of_index.is_empty() && minima.weakest.is_empty());
        let searched = modes.iter().map(|trial| (Arc::new(trial.slices(searcher.slope)) as Arc<dyn Slip>, Some(trial)));
        let slips: Vec<_> = fixed.into_iter().map(|slip| (slip, None)).chain(searched).collect();
        let members = searcher.assess_each(&slips, |assessor, (slip, trial)| {
            Member::of_mode(assessor, &mut Soils::new(searcher.variables, fields), Arc::clone(slip), *trial)
        })?;
        let (mut pool, mut shortfalls) = (Pool { members: members.concat() }, Shortfalls::default());
        if is_searched {
            let others = minima.of_index.iter().chain(&minima.weakest).chain(&minima.others);
            sowing::sow(searcher, fields, &mut pool, others.cloned().collect())?;
            if !pool.members.is_empty() {
                shortfalls = growth::grow(searcher, fields, &mut pool)?;
            }
            *modes = modes::find(searcher, fields, &mut pool, modes)?;
            minima.refused = modes::rate_refused(searcher, fields, &minima.refused)?;
        }
        let estimate = estimate(searcher, fields, &pool, &shortfalls, if is_searched { SEARCHED } else { GIVEN })?;
        Ok(Self { pool, shortfalls, estimate })
    }

    pub(crate) fn failures<'a>(&'a self, searcher: &'a Searcher, fields: &'a Fields) -> impl Failures {
        InFields { searcher, fields, system: self }
    }
}

/// The probability that one slip fails. A given surface is sampled as fully as a system is.
pub(crate) fn of_one_slip(
    searcher: &Searcher,
    fields: &Fields,
    slip: &Arc<dyn Slip>,
    is_given: bool,
) -> Result<Option<f64>, Error> {
    let soils = &mut Soils::new(searcher.variables, fields);
    let pool = Pool { members: Member::of_mode(&mut searcher.assessor(), soils, Arc::clone(slip), None) };
    let found = estimate(searcher, fields, &pool, &Shortfalls::default(), if is_given { GIVEN } else { MODE })?;
    Ok(found.map(|found| found.probability))
}

fn estimate(
    searcher: &Searcher,
    fields: &Fields,
    pool: &Pool,
    shortfalls: &Shortfalls,
    budget: Budget,
) -> Result<Option<Estimate>, Error> {
    if pool.members.is_empty() {
        return Ok(None);
    }
    let mixture = Mixture::new(pool, &mut Soils::new(searcher.variables, fields));
    let mixture = &if shortfalls.probability > LIKELY || pool.least_beta() < 0.0 { mixture.unmoved() } else { mixture };
    Sampler { searcher, fields, pool, mixture, shortfalls }.estimate(budget).map(Some)
}

#[derive(Clone, Copy)]
struct InFields<'a> {
    searcher: &'a Searcher<'a>,
    fields: &'a Fields,
    system: &'a FieldSystem,
}

impl Failures for InFields<'_> {
    fn dimensions(&self) -> usize {
        self.fields.dimensions
    }

    fn leaders(&self) -> Vec<DesignPoint> {
        let soils = &mut Soils::new(self.searcher.variables, self.fields);
        Mixture::new(&self.system.pool, soils).design_points(soils)
    }

    fn test(&self) -> Box<dyn FailureTest + '_> {
        let soils = Soils::new(self.searcher.variables, self.fields);
        Box::new(Test { of: *self, scorer: self.searcher.scorer(), soils, list: Vec::new() })
    }
}

struct Test<'a> {
    of: InFields<'a>,
    scorer: Scorer<'a>,
    soils: Soils<'a>,
    list: Vec<(f64, usize)>,
}

impl Test<'_> {
    fn least(&mut self, point: &[f64]) -> Least {
        self.soils.point.copy_from_slice(point);
        self.soils.correlate();
        self.soils.realise(&mut self.scorer.assessor);
        self.of.system.pool.least(&mut self.scorer.assessor, &mut self.list)
    }
}

impl FailureTest for Test<'_> {
    fn factor(&mut self, point: &[f64]) -> f64 {
        self.least(point).factor
    }

    fn borderline(&self) -> f64 {
        (1.5 * self.of.system.shortfalls.greatest()).max(0.015).exp()
    }

    fn fails(&mut self, point: &[f64]) -> bool {
        let (Least { factor, start }, system) = (self.least(point), self.of.system);
        let start =
            start.filter(|_| factor <= self.borderline()).and_then(|member| system.pool.members[member].trial.as_ref());
        factor < 1.0 || start.is_some_and(|start| system.pool.fails_near(&mut self.scorer, start, &self.list))
    }
}
