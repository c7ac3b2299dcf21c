//! Whether a slope fails in one state of its soils.

use super::Pool;
use crate::engine::reliability::DesignPoint;
use crate::engine::search::{Pass, Scorer, Searcher, least_at_state};

/// What a simulation needs to know of a slope.
pub(crate) trait Failures: Sync {
    /// Of its standard normal space.
    fn dimensions(&self) -> usize;

    /// Design points to steer toward.
    fn leaders(&self) -> Vec<DesignPoint>;

    /// For one thread.
    fn test(&self) -> Box<dyn FailureTest + '_>;
}

pub(crate) trait FailureTest {
    /// The least F of the known surfaces.
    fn factor(&mut self, point: &[f64]) -> f64;

    /// A state in which that is above this is safe without a search.
    fn borderline(&self) -> f64;

    /// Whether any surface fails. A borderline state gets a search of its own.
    fn fails(&mut self, point: &[f64]) -> bool;
}

/// A slope of uniform soils, and its pool.
pub(crate) struct Pooled<'a>(pub(crate) &'a Searcher<'a>, pub(crate) &'a Pool);

impl Failures for Pooled<'_> {
    fn dimensions(&self) -> usize {
        self.0.variables.len()
    }

    fn leaders(&self) -> Vec<DesignPoint> {
        self.1.leaders()
    }

    fn test(&self) -> Box<dyn FailureTest + '_> {
        Box::new(PoolTest { pool: self.1, scorer: self.0.scorer(), list: Vec::new() })
    }
}

struct PoolTest<'a> {
    pool: &'a Pool,
    scorer: Scorer<'a>,
    list: Vec<(f64, usize)>,
}

impl FailureTest for PoolTest<'_> {
    fn factor(&mut self, point: &[f64]) -> f64 {
        self.pool.least(&mut self.scorer.assessor, point, &mut self.list).0
    }

    fn borderline(&self) -> f64 {
        1.0 + (2.0 * self.pool.shortfall).clamp(0.015, 0.1)
    }

    fn fails(&mut self, point: &[f64]) -> bool {
        let (factor, member) = self.pool.least(&mut self.scorer.assessor, point, &mut self.list);
        if factor < 1.0 || factor > self.borderline() {
            return factor < 1.0;
        }
        let trial = member.and_then(|member| self.pool.members[member].trial.as_ref());
        trial.is_some_and(|trial| least_at_state(&mut self.scorer, trial, &trial.shape, Pass::Near, 1.0).0 < 1.0)
    }
}
