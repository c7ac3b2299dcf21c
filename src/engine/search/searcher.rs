//! What every part of one search shares.

use std::ops::Deref;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::domain::Domain;
use crate::engine::context::Context;

pub(crate) struct Searcher<'a> {
    context: Context<'a>,
    pub(super) domains: Vec<Domain<'a>>,
    pub(super) tried: AtomicU64,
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

    /// Whether there is anywhere that a slip could lie.
    pub(crate) fn has_room(&self) -> bool {
        !self.domains.is_empty()
    }
}
