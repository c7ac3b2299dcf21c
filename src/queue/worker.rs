//! A process's workers: their slots and their leases.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use jiff::Timestamp;
use rayon::{ThreadPool, ThreadPoolBuilder};
use riverqueue::{
    Job, JobArgs, MaintenanceConfig, QueueConfig, Retention, RunHandle, WorkContext, WorkError, WorkOutcome, Worker,
    WorkerTimeout, Workers,
};

use super::analysis::WATCH;
use super::jobs::Analyse;
use super::runs::AssessChunk;
use super::{Queue, client_for};
use crate::store::{self, Pool, Result};

/// A task whose worker has been silent this long is given to another.
const LEASE: Duration = Duration::from_secs(10);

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

/// The running workers of this process.
pub(crate) struct Workforce(RunHandle);

impl Workforce {
    pub fn start(queue: &Queue, limits: Limits) -> anyhow::Result<Self> {
        let second = Duration::from_secs(1);
        // PostgreSQL notifies the workers, so its poll is only a fallback.
        let poll = if matches!(queue.store.pool, Pool::Postgres(_)) { second / 2 } else { second / 25 };
        let slots = QueueConfig::new(limits.slots).with_fetch_poll_interval(poll);
        let maintenance = MaintenanceConfig::default()
            .with_rescue_after(LEASE)
            .with_elect_interval(second)
            .with_rescuer_interval(second)
            .with_scheduler_interval(second)
            .with_completed_job_retention(Retention::DeleteAfter(60 * second));
        let builder = client_for(&queue.store)
            .without_job_timeout()
            .soft_stop_timeout(limits.drain.max(second / 1000))
            .maintenance(maintenance)
            .queue("jobs", slots.clone())
            .queue("runs", slots);
        let threads = Arc::new(ThreadPoolBuilder::new().num_threads(limits.slots).build()?);
        let crew = Crew(Arc::new(Shared { queue: queue.clone(), limits, threads, busy: AtomicUsize::new(0) }));
        let mut workers = Workers::new();
        workers.add::<Analyse, _>(crew.clone())?;
        workers.add::<AssessChunk, _>(crew)?;
        Ok(Self(builder.workers(workers).build()?.start()?))
    }

    /// Works until `stop`, then takes nothing new, lets what is running end, and hands back what does not in time.
    pub async fn work_until(mut self, stop: impl Future<Output = ()>) -> anyhow::Result<()> {
        tokio::select! {
            ended = self.0.wait() => anyhow::bail!("the workers stopped: {:?}", ended.err()),
            () = stop => Ok(self.0.stop().await?),
        }
    }
}

/// Work that River can deliver. It must be safe to do twice, even at once.
pub(super) trait Task: JobArgs {
    /// `is_retry` is true if an earlier delivery died or failed.
    fn perform(&self, shift: &Shift, is_retry: bool) -> impl Future<Output = Result<WorkOutcome>> + Send;
}

/// One delivery of a task.
pub(super) struct Shift {
    shared: Arc<Shared>,
    context: WorkContext,
}

struct Shared {
    queue: Queue,
    limits: Limits,
    threads: Arc<ThreadPool>,
    /// The tasks in hand.
    busy: AtomicUsize,
}

#[derive(Clone)]
struct Crew(Arc<Shared>);

impl<T: Task> Worker<T> for Crew {
    type Error = sqlx::Error;

    async fn work(&self, context: WorkContext, job: Job<T>) -> Result<WorkOutcome> {
        let shift = Shift { shared: self.0.clone(), context };
        self.0.busy.fetch_add(1, Relaxed);
        let renew = async {
            loop {
                tokio::time::sleep(LEASE / 5).await;
                if let Err(error) = self.0.queue.store.renew_lease(job.row.id).await {
                    tracing::warn!(%error, "cannot renew a lease");
                }
            }
        };
        tokio::select! {
            outcome = job.args.perform(&shift, job.row.attempt > 1) => {
                outcome.inspect_err(|error| tracing::warn!(%error, "a task failed and will be tried again"))
            }
            never = renew => never,
        }
    }

    /// River asks this twice. When a task starts its lease is fresh, and it may run for as long as it renews it. The
    /// rescuer asks only once the lease has lapsed, and rescues only a task that has a timeout.
    fn timeout(&self, job: &Job<T>) -> WorkerTimeout {
        // Both by the clock that wrote `attempted_at`, to within the skew between machines.
        let has_lapsed = |renewed| Timestamp::now().duration_since(renewed).as_secs_f64() >= LEASE.as_secs_f64();
        if job.row.attempted_at.is_some_and(has_lapsed) { WorkerTimeout::After(LEASE) } else { WorkerTimeout::Disabled }
    }

    /// Spread out, so that a job does not keep sharing a process with the one that kills it.
    fn next_retry(&self, job: &Job<T>, _: &WorkError, _: Timestamp) -> Option<Duration> {
        let spread = f64::from(job.row.attempt - 1).clamp(0.1, 5.0);
        Some(Duration::from_secs_f64(2.0 * spread * rand::random::<f64>()))
    }
}

impl Drop for Shift {
    fn drop(&mut self) {
        self.shared.busy.fetch_sub(1, Relaxed);
    }
}

impl Shift {
    pub fn queue(&self) -> &Queue {
        &self.shared.queue
    }

    /// Every thread of the process, if it has no other task.
    pub fn spare_threads(&self) -> Option<Arc<ThreadPool>> {
        (self.shared.busy.load(Relaxed) == 1).then(|| self.shared.threads.clone())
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
                    tokio::time::sleep(2 * WATCH).await;
                }
                ended => return ended,
            }
        }
    }
}

/// The reason given once an analysis has used its attempts.
pub(super) fn kept_crashing() -> String {
    format!("its worker died {MAX_ATTEMPTS} times while running it; it may need more memory than a worker has")
}
