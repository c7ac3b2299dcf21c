//! A process's workers: their slots, and when a task goes to another.

use std::sync::Arc;
use std::time::Duration;

use jiff::Timestamp;
use rayon::ThreadPoolBuilder;
use riverqueue::{
    Job, MaintenanceConfig, QueueConfig, Retention, RunHandle, WorkContext, WorkError, WorkOutcome, Worker,
    WorkerTimeout, Workers,
};

use super::client::{Queue, client_for};
use super::jobs::Analyse;
use super::lease::{LEASE, Leases};
use super::runs::AssessChunk;
use super::task::{Delivery, Limits, Shared, Task};
use crate::store::{Pool, Result};

/// The running workers of this process.
pub(crate) struct Workforce {
    river: RunHandle,
    shared: Arc<Shared>,
}

impl Workforce {
    pub fn start(queue: &Queue, limits: Limits) -> anyhow::Result<Self> {
        let second = Duration::from_secs(1);
        // PostgreSQL notifies the workers, so its poll is only a fallback.
        let poll = if matches!(queue.store.pool, Pool::Postgres { .. }) { second / 2 } else { second / 25 };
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
        let shared = Arc::new(Shared { queue: queue.clone(), limits, threads, leases: Leases::default() });
        let mut workers = Workers::new();
        workers.add::<Analyse, _>(Crew(shared.clone()))?;
        workers.add::<AssessChunk, _>(Crew(shared.clone()))?;
        Ok(Self { river: builder.workers(workers).build()?.start()?, shared })
    }

    /// Works until `stop`, then takes nothing new, lets what is running end, and hands back what does not in time.
    pub async fn work_until(mut self, stop: impl Future<Output = ()>) -> anyhow::Result<()> {
        tokio::spawn(async move { self.shared.leases.renew(&self.shared.queue.store).await });
        tokio::select! {
            ended = self.river.wait() => anyhow::bail!("the workers stopped: {:?}", ended.err()),
            () = stop => Ok(self.river.stop().await?),
        }
    }
}

struct Crew(Arc<Shared>);

impl<T: Task> Worker<T> for Crew {
    type Error = sqlx::Error;

    async fn work(&self, context: WorkContext, job: Job<T>) -> Result<WorkOutcome> {
        let delivery = Delivery::new(self.0.clone(), context, job.row.id);
        let outcome = job.args.perform(&delivery, job.row.attempt > 1).await;
        outcome.inspect_err(|error| tracing::warn!(%error, "a task failed and will be tried again"))
    }

    /// River asks this twice. When a task starts its lease is fresh, and it may run for as long as it renews it. The
    /// rescuer asks only once the lease has lapsed, and rescues only a task that has a timeout.
    fn timeout(&self, job: &Job<T>) -> WorkerTimeout {
        let has_lapsed = job.row.attempted_at.is_some_and(|renewed| self.0.leases.has_lapsed(renewed));
        if has_lapsed { WorkerTimeout::After(LEASE) } else { WorkerTimeout::Disabled }
    }

    /// Spread out, so that a job does not keep sharing a process with the one that kills it.
    fn next_retry(&self, job: &Job<T>, _: &WorkError, _: Timestamp) -> Option<Duration> {
        let spread = f64::from(job.row.attempt - 1).clamp(0.1, 5.0);
        Some(Duration::from_secs_f64(2.0 * spread * rand::random::<f64>()))
    }
}
