//! What every part of one search shares.

use std::ops::Deref;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::domain::Domain;
use super::scorer::Scorer;
use crate::engine::context::Context;
use crate::model::{Error, Method, Shape};

pub(crate) struct Searcher<'a> {
    context: Context<'a>,
    pub(super) domains: Vec<Domain<'a>>,
    tried: AtomicU64,
}

impl<'a> Deref for Searcher<'a> {
    type Target = Context<'a>;

    fn deref(&self) -> &Context<'a> {
        &self.context
    }
}

impl<'a> Searcher<'a> {
    pub(crate) fn new(context: Context<'a>) -> Self {
        Self { context, domains: Domain::all(&context), tried: AtomicU64::new(0) }
    }

    /// The surfaces sliced so far.
    pub(crate) fn tried(&self) -> u64 {
        self.tried.load(Relaxed)
    }

    pub(crate) fn scorer(&self) -> Scorer<'_> {
        Scorer::new(&self.context, &self.domains, self.slope.method, &self.tried)
    }

    /// Runs a task for each item, on as many threads as the job may use, and strings together what they find.
    pub(crate) fn gather<T: Sync, R: IntoIterator + Send>(
        &self,
        method: Method,
        items: &[T],
        task: impl Fn(&mut Scorer, &T) -> R + Sync,
    ) -> Result<Vec<R::Item>, Error> {
        let scorer = || Scorer::new(&self.context, &self.domains, method, &self.tried);
        Ok(self.control.map(items, scorer, task)?.into_iter().flatten().collect())
    }

    /// The job's method, or a `simpler` one in place of a rigorous method, which has gaps in its solutions.
    pub(crate) fn scout(&self, simpler: Method) -> Method {
        if self.slope.method.is_rigorous() { simpler } else { self.slope.method }
    }

    /// Whether there is anywhere that a slip could lie.
    pub(crate) fn has_room(&self) -> bool {
        !self.domains.is_empty()
    }

    pub(crate) fn wants_polylines(&self) -> bool {
        self.analysis.shape() == Shape::NonCircular
    }
}
