//! Whether a slope fails in one state of its soils.

use super::Pool;
use crate::engine::search::{Scorer, Searcher, least_at_state};

pub(super) struct FailureTest<'a> {
    searcher: &'a Searcher<'a>,
    pool: &'a Pool,
    scorer: Scorer<'a>,
    list: Vec<(f64, usize)>,
}

impl<'a> FailureTest<'a> {
    pub(super) fn new(searcher: &'a Searcher<'a>, pool: &'a Pool) -> Self {
        Self { searcher, pool, scorer: searcher.scorer(), list: Vec::new() }
    }

    /// The least F of the pool.
    pub(super) fn factor(&mut self, point: &[f64]) -> f64 {
        self.pool.least(&mut self.scorer.assessor, point, &mut self.list).0
    }

    /// A state whose pool F is above this is safe without a search.
    pub(super) fn borderline(&self) -> f64 {
        1.0 + (2.0 * self.pool.shortfall).clamp(0.015, 0.1)
    }

    /// Whether any surface fails. A borderline state gets a search of its own.
    pub(super) fn fails(&mut self, point: &[f64]) -> bool {
        let (factor, member) = self.pool.least(&mut self.scorer.assessor, point, &mut self.list);
        if factor < 1.0 || factor > self.borderline() {
            return factor < 1.0;
        }
        let trial = member.and_then(|member| self.pool.members[member].trial.as_ref());
        trial.is_some_and(|trial| least_at_state(self.searcher, &mut self.scorer, trial, 1.0).0 < 1.0)
    }
}
