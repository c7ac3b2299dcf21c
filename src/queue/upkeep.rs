//! Taking over a store from an earlier release, and keeping it in order.

use std::time::{Duration, Instant};

use super::client::Queue;
use super::jobs::Analyse;
use super::runs::AssessChunk;
use crate::store::Result;

impl Queue {
    /// Makes this build the one that serves the store. Any number of processes may do this at once.
    pub async fn take_over(&self) -> Result<()> {
        loop {
            match self.adopt().await {
                // Another process is doing the same, and a large portfolio takes a while.
                Err(error) if crate::store::is_busy(&error) => tracing::warn!(%error, "waiting for the store"),
                ended => return ended,
            }
        }
    }

    async fn adopt(&self) -> Result<()> {
        while let Some(portfolio) = self.store.adopt_a_portfolio().await? {
            tracing::info!(portfolio, "the assets are checked against this release");
        }
        // Work has no task if that went to the tables of another installation.
        let mut tx = self.store.begin().await?;
        tx.announce_engine().await?;
        let jobs = tx.stranded_jobs().await?.into_iter().map(Analyse::task).collect();
        self.enqueue(&mut tx, jobs).await?;
        let chunks = tx.stranded_chunks().await?.into_iter();
        self.enqueue(&mut tx, chunks.map(|(run, chunk)| AssessChunk::task(run, chunk as usize, 1)).collect()).await?;
        tx.commit().await
    }

    /// Takes the steps of the runs' chores. It never returns.
    pub async fn do_chores(self) {
        loop {
            let started = Instant::now();
            let step = async {
                let Some((portfolio, run)) = self.store.next_chore().await? else { return Ok(false) };
                self.store.advance_chore(&portfolio, &run).await.map(|_| true)
            };
            let had_work = step.await.unwrap_or_else(|error| {
                tracing::warn!(%error, "cannot tidy the runs yet");
                false
            });
            // As long again, so that other writers have half the time.
            tokio::time::sleep(if had_work { started.elapsed() } else { Duration::from_secs(1) }).await;
        }
    }
}
