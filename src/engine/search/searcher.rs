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
        Scorer::new(&self.context, self.slope.method, &self.tried)
    }

    /// Runs a task for each item, on as many threads as the job may use.
    pub(crate) fn score_each<T: Sync, R: Send>(
        &self,
        method: Method,
        items: &[T],
        task: impl Fn(&mut Scorer, &T) -> R + Sync,
    ) -> Result<Vec<R>, Error> {
        self.control.map(items, || Scorer::new(&self.context, method, &self.tried), task)
    }

    /// Whether there is anywhere that a slip could lie.
    pub(crate) fn has_room(&self) -> bool {
        !self.domains.is_empty()
    }

    pub(crate) fn wants_polylines(&self) -> bool {
        self.analysis.shape() == Shape::NonCircular
    }
}
