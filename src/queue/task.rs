//! A task, and what it is given when a worker takes it.

use std::sync::Arc;
use std::time::Duration;

use rayon::ThreadPool;
use riverqueue::{JobArgs, WorkContext, WorkOutcome};

use super::client::Queue;
use super::lease::Leases;
use crate::store::{self, Result};

/// The starts after which an analysis is taken to be what kills its workers.
pub(super) const MAX_ATTEMPTS: i64 = 5;

pub(crate) struct Limits {
    /// How many single jobs run at once. As many chunks of runs do, so a job never waits for a run.
    pub slots: usize,
    /// For one analysis.
    pub time: Duration,
    /// How long running work may go on after the process is told to stop.
    pub drain: Duration,
}

/// Work that River can deliver. It must be safe to do twice, even at once.
pub(super) trait Task: JobArgs {
    /// `is_retry` is true if an earlier delivery died or failed.
    fn perform(&self, delivery: &Delivery, is_retry: bool) -> impl Future<Output = Result<WorkOutcome>> + Send;
}

/// What the workers of a process share.
pub(super) struct Shared {
    pub queue: Queue,
    pub limits: Limits,
    pub threads: Arc<ThreadPool>,
    pub leases: Leases,
}

/// One delivery of a task. Its lease is renewed until it is dropped.
pub(super) struct Delivery {
    shared: Arc<Shared>,
    context: WorkContext,
    task: i64,
}

impl Delivery {
    pub fn new(shared: Arc<Shared>, context: WorkContext, task: i64) -> Self {
        shared.leases.take(task);
        Self { shared, context, task }
    }

    pub fn queue(&self) -> &Queue {
        &self.shared.queue
    }

    /// Every thread of the process, if it has no other task.
    pub fn spare_threads(&self) -> Option<Arc<ThreadPool>> {
        (self.shared.leases.count() == 1).then(|| self.shared.threads.clone())
    }

    /// For one analysis.
    pub fn time_limit(&self) -> Duration {
        self.shared.limits.time
    }

    /// Ends when the process wants its tasks handed back.
    pub async fn interrupted(&self) {
        self.context.cancellation_token().cancelled().await;
    }

    /// Repeats a write while the database is away, so that a finished analysis is not thrown out.
    pub async fn persist<T, F: Future<Output = Result<T>>>(&self, write: impl Fn() -> F) -> Result<T> {
        loop {
            match write().await {
                Err(error) if store::is_transient(&error) && !self.context.cancellation_token().is_cancelled() => {
                    tracing::warn!(%error, "cannot store a result yet");
                    tokio::time::sleep(Duration::from_millis(500)).await;
                }
                ended => return ended,
            }
        }
    }
}

impl Drop for Delivery {
    fn drop(&mut self) {
        self.shared.leases.give_up(self.task);
    }
}

/// The reason given once an analysis has used its attempts.
pub(super) fn kept_crashing() -> String {
    format!("its worker died {MAX_ATTEMPTS} times while running it; it may need more memory than a worker has")
}
