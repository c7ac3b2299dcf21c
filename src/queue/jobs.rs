//! Single jobs.

use std::time::Duration;

use riverqueue::{InsertManyItem, JobArgs, WorkOutcome};
use serde::{Deserialize, Serialize};

use super::analysis::{Analysis, Ending};
use super::client::Queue;
use super::task::{Delivery, MAX_ATTEMPTS, Task, kept_crashing};
use crate::model::Job;
use crate::store::{Finding, NewJob, Result, Submitted};

impl Queue {
    /// Once this returns a new job, the job is durable.
    pub async fn submit(&self, job: &NewJob, max_queued: i64) -> Result<Submitted> {
        let mut tx = self.store.begin().await?;
        let submitted = tx.insert_job(job, max_queued).await?;
        if let Submitted::New(record) = &submitted {
            self.enqueue(&mut tx, vec![Analyse::task(record.id.clone())]).await?;
        }
        tx.commit().await?;
        Ok(submitted)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JobArgs)]
#[river(kind = "analyse", queue = "jobs")]
pub(super) struct Analyse {
    job: String,
}

impl Analyse {
    pub fn task(job: String) -> InsertManyItem<Self> {
        Self { job }.into()
    }
}

impl Task for Analyse {
    async fn perform(&self, delivery: &Delivery, _: bool) -> Result<WorkOutcome> {
        let (queue, id) = (delivery.queue(), self.job.as_str());
        let Some(attempt) = queue.store.start_job(id).await? else { return Ok(WorkOutcome::Complete) };
        let ending = match Job::from_json(attempt.input.as_bytes()) {
            _ if attempt.attempts > MAX_ATTEMPTS => Ending::Done(Err(kept_crashing())),
            Ok(job) => {
                let analysis = Analysis::start(job, delivery.spare_threads());
                analysis.ending(delivery, |done| queue.store.report_progress(id, done)).await
            }
            Err(error) => Ending::Done(Err(error.to_string())),
        };
        let outcome = match ending {
            Ending::Done(outcome) => outcome,
            Ending::Unwanted => return Ok(WorkOutcome::Complete),
            Ending::Interrupted => {
                return queue.store.release_job(id).await.map(|()| WorkOutcome::Snooze(Duration::ZERO));
            }
        };
        let asset = attempt.asset_id.as_deref();
        let finding = Finding { id: id.to_owned(), input: attempt.input, outcome, is_reusable: asset.is_some() };
        let store = || async {
            let mut tx = match asset {
                Some(asset) => queue.store.begin_on_asset(asset).await?,
                None => queue.store.begin().await?,
            };
            let is_first = tx.finish_job(&finding, asset).await?;
            tx.commit().await.map(|()| is_first)
        };
        if delivery.persist(store).await? {
            tracing::info!(job = id, attempt = attempt.attempts, error = finding.outcome.as_ref().err(), "a job ended");
        }
        Ok(WorkOutcome::Complete)
    }
}
