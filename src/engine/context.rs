//! What every step of one analysis works from.

use super::Control;
use super::reliability::Assessor;
use super::section::{LeastSlip, Slope};
use super::variables::Variables;
use crate::model::{Analysis, Error, Method, Shape};

#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(super) slope: &'a Slope,
    pub(super) variables: &'a Variables,
    pub(super) analysis: &'a Analysis,
    pub(super) control: &'a Control,
    pub(super) least: LeastSlip,
    /// The range of x that a slip must reach, if only some slips count.
    pub(super) zone: Option<[f64; 2]>,
}

impl<'a> Context<'a> {
    pub(super) fn assessor(&self) -> Assessor<'a> {
        Assessor::new(self.slope, self.variables)
    }

    /// Runs a task for each item, on as many threads as the job may use.
    pub(super) fn assess_each<T: Sync, R: Send>(
        &self,
        items: &[T],
        task: impl Fn(&mut Assessor, &T) -> R + Sync,
    ) -> Result<Vec<R>, Error> {
        self.control.map(items, || self.assessor(), task)
    }

    /// The job's method, or a `simpler` one in place of a rigorous method, which has gaps in its solutions.
    pub(super) fn scout(&self, simpler: Method) -> Method {
        if self.slope.method.is_rigorous() { simpler } else { self.slope.method }
    }

    pub(super) fn wants_polylines(&self) -> bool {
        self.analysis.shape() == Shape::NonCircular
    }

    /// A count at this job's effort.
    pub(super) fn scaled(&self, count: usize) -> usize {
        (count as f64 * self.analysis.search.effort.sqrt()).ceil() as usize
    }
}
