//! What is read and written in the queue's own table, where the queue has no call for it.

use super::connection::{Pool, Result};
use super::runs::RunAhead;
use super::sql::{On, sql};
use super::transaction::{Store, Tx};

impl Store {
    /// Tells the queue that the worker of these tasks is alive. Its rescuer goes by `attempted_at` and has no heartbeat.
    pub async fn renew_leases(&self, tasks: Vec<i64>) -> Result<()> {
        let (on, now, unless_locked) = match &self.pool {
            // A locked task is being ended, and must not hold up the rest.
            Pool::Postgres { queue, .. } => (On::Postgres(queue), "now()", "FOR UPDATE SKIP LOCKED)"),
            Pool::Sqlite { .. } => (self.into(), "strftime('%Y-%m-%d %H:%M:%f', 'now')", ")"),
        };
        let update = format!(
            "UPDATE river_job SET attempted_at = {now} \
             WHERE id IN (SELECT id FROM river_job WHERE state = 'running' AND id IN"
        );
        sql!(update).list(tasks).push(unless_locked).run(on).await.map(drop)
    }

    /// The runs that a worker is on just now.
    pub async fn runs_in_hand(&self) -> Result<Vec<RunAhead>> {
        let select = "SELECT id, portfolio_id AS portfolio, total - succeeded - failed AS remaining FROM runs \
                      WHERE id IN (SELECT args ->> 'run' FROM river_job WHERE state = 'running') ORDER BY id";
        sql!(select).all(self).await
    }
}

/// The field `name` of every task that has it and is still to be done.
fn awaited(name: &str) -> String {
    format!("SELECT args ->> '{name}' FROM river_job WHERE finalized_at IS NULL AND args ->> '{name}' IS NOT NULL")
}

impl Tx {
    /// The single jobs that have not ended and have no task.
    pub async fn stranded_jobs(&mut self) -> Result<Vec<String>> {
        let waiting = "SELECT id FROM jobs WHERE run_id IS NULL AND status IN ('queued', 'running')";
        sql!(format!("{waiting} EXCEPT {} ORDER BY 1", awaited("job"))).column(self).await
    }

    /// The chunks that unfinished runs have left, where those runs have no task.
    pub async fn stranded_chunks(&mut self) -> Result<Vec<(String, i64)>> {
        let select = format!(
            "SELECT DISTINCT run_id, chunk FROM standings WHERE job_id IS NULL AND chunk IS NOT NULL \
             AND run_id IN (SELECT id FROM runs WHERE finished_at IS NULL EXCEPT {}) ORDER BY 1, 2",
            awaited("run")
        );
        sql!(select).all(self).await
    }
}
