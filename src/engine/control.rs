//! The handle through which a running analysis is stopped and watched.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use crate::model::Error;

/// Stops an analysis and reads its progress, from any thread. Clones share one state.
#[derive(Clone, Debug)]
pub(crate) struct Control {
    shared: Arc<Shared>,
    is_parallel: bool,
    /// The part of the whole progress that this handle reports on.
    span: [f64; 2],
}

#[derive(Debug, Default)]
struct Shared {
    cancelled: AtomicBool,
    /// The bits of a non-negative float, which order as the float does.
    progress: AtomicU64,
}

impl Control {
    /// Runs on the calling thread alone.
    pub(crate) fn sequential() -> Self {
        Self { shared: Arc::default(), is_parallel: false, span: [0.0, 1.0] }
    }

    /// Runs on the current rayon pool. The result is the same.
    pub(crate) fn parallel() -> Self {
        Self { is_parallel: true, ..Self::sequential() }
    }

    pub(crate) fn cancel(&self) {
        self.shared.cancelled.store(true, Relaxed);
    }

    /// From 0 to 1, never falling.
    pub(crate) fn progress(&self) -> f64 {
        f64::from_bits(self.shared.progress.load(Relaxed))
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.shared.cancelled.load(Relaxed)
    }

    pub(super) fn proceed(&self) -> Result<(), Error> {
        if self.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// A handle whose progress fills the given shares of this one's.
    pub(super) fn part(&self, from: f64, to: f64) -> Self {
        Self { span: [self.whole(from), self.whole(to)], ..self.clone() }
    }

    pub(super) fn report(&self, done: f64) {
        self.shared.progress.fetch_max(self.whole(done).to_bits(), Relaxed);
    }

    fn whole(&self, done: f64) -> f64 {
        self.span[0] + (self.span[1] - self.span[0]) * done.clamp(0.0, 1.0)
    }

    /// Runs a task for each item and keeps their order. A task must not depend on what another left in its workspace.
    pub(super) fn map<T: Sync, W, R: Send>(
        &self,
        items: &[T],
        workspace: impl Fn() -> W + Sync,
        task: impl Fn(&mut W, &T) -> R + Sync,
    ) -> Result<Vec<R>, Error> {
        let run = |workspace: &mut W, item: &T| (!self.is_cancelled()).then(|| task(workspace, item));
        let results: Option<Vec<R>> = if self.is_parallel && items.len() > 1 && rayon::current_num_threads() > 1 {
            items.par_iter().with_max_len(items.len().div_ceil(32)).map_init(&workspace, run).collect()
        } else {
            let mut workspace = workspace();
            items.iter().map(|item| run(&mut workspace, item)).collect()
        };
        self.proceed()?;
        results.ok_or(Error::Cancelled)
    }
}
