//! A job's life. Each change of status is one conditional statement, so only the first ending counts.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::connection::Result;
use super::sql::{Sql, Time, sql};
use super::transaction::{Store, Tx};
use super::values::{Paging, decode, from_word, hash, new_id};
use crate::model::word;

/// Where a job or a run stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Status {
    Queued,
    Running,
    Succeeded,
    Failed,
    Cancelled,
}

impl Status {
    pub fn has_ended(self) -> bool {
        !matches!(self, Self::Queued | Self::Running)
    }
}

impl TryFrom<String> for Status {
    type Error = sqlx::Error;

    fn try_from(word: String) -> Result<Self> {
        from_word(word)
    }
}

/// A job without its input or result.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema, sqlx::FromRow)]
pub(crate) struct JobRecord {
    #[schema(example = "019b3c5e-7d10-7a4e-9c1b-52f0c6a1d3e8")]
    pub id: String,
    /// The job's own name, or its asset's.
    pub name: Option<String>,
    #[sqlx(try_from = "String")]
    pub status: Status,
    /// From 0 to 1.
    pub progress: f64,
    /// How many times a worker has started it. 0 for an assessment that reused a result.
    pub attempts: i64,
    /// The asset that it assesses.
    pub asset: Option<String>,
    /// The run that it belongs to.
    pub run: Option<String>,
    pub created_at: Time,
    pub started_at: Option<Time>,
    pub finished_at: Option<Time>,
    /// Why it failed.
    pub error: Option<String>,
}

pub(super) const RECORD: &str = "j.id, j.name, j.status, j.progress, j.attempts, j.asset_id AS asset, j.run_id AS run, \
                                 j.created_at, j.started_at, j.finished_at, j.error";

pub(crate) struct NewJob {
    pub name: Option<String>,
    /// The job as JSON.
    pub input: String,
    pub idempotency_key: Option<String>,
    pub asset: Option<String>,
}

/// What came of offering a job.
pub(crate) enum Submitted {
    New(JobRecord),
    /// Its idempotency key was already used, with the same input.
    Repeated(JobRecord),
    /// Its idempotency key was already used, with another input.
    KeyTaken,
    QueueFull,
}

/// A job that a worker has just taken.
#[derive(sqlx::FromRow)]
pub(crate) struct Attempt {
    pub input: String,
    pub attempts: i64,
    pub asset_id: Option<String>,
}

pub(crate) struct JobFilter {
    pub status: Option<Status>,
    pub asset: Option<String>,
}

/// The single jobs that have not ended.
pub(crate) struct Backlog {
    pub queued: i64,
    pub running: i64,
    pub oldest_queued: Option<Time>,
}

fn by_id(id: &str) -> Sql {
    sql!(format!("SELECT {RECORD} FROM jobs j WHERE id = $1"), id)
}

impl Tx {
    pub async fn insert_job(&mut self, job: &NewJob, max_queued: i64) -> Result<Submitted> {
        if let Some(earlier) = self.earlier_job(job).await? {
            return Ok(earlier);
        }
        let queued = sql!("SELECT count(*) FROM jobs WHERE run_id IS NULL AND status = 'queued'");
        if queued.value(&mut *self).await? >= Some(max_queued) {
            return Ok(Submitted::QueueFull);
        }
        let id = new_id();
        let insert = "INSERT INTO jobs (id, analysis_id, status, name, idempotency_key, asset_id, input_hash, created_at) \
                      VALUES ($1, $1, 'queued', $2, $3, $4, $5, $6) ON CONFLICT DO NOTHING";
        let (asset, input_hash) = (job.asset.as_ref(), job.asset.as_ref().map(|_| hash(&job.input)));
        let insert = sql!(insert, &id, job.name.as_ref(), job.idempotency_key.as_ref(), asset, input_hash, Time::now());
        if insert.run(&mut *self).await? == 0 {
            // Another request with this key has committed meanwhile.
            return Ok(self.earlier_job(job).await?.unwrap_or(Submitted::KeyTaken));
        }
        sql!("INSERT INTO analyses (id, input) VALUES ($1, $2)", &id, &job.input).run(&mut *self).await?;
        by_id(&id).first(self).await?.map(Submitted::New).ok_or(sqlx::Error::RowNotFound)
    }

    async fn earlier_job(&mut self, job: &NewJob) -> Result<Option<Submitted>> {
        let Some(key) = &job.idempotency_key else { return Ok(None) };
        let select =
            "SELECT j.id, a.input FROM jobs j JOIN analyses a ON a.id = j.analysis_id WHERE idempotency_key = $1";
        let Some((id, input)) = sql!(select, key).first::<(String, String)>(&mut *self).await? else { return Ok(None) };
        // As values, so that the order of keys does not matter.
        let is_same = decode::<serde_json::Value>(&input)? == decode::<serde_json::Value>(&job.input)?;
        let record: Option<JobRecord> = by_id(&id).first(self).await?;
        Ok(record.map(|record| match is_same && record.asset == job.asset {
            true => Submitted::Repeated(record),
            false => Submitted::KeyTaken,
        }))
    }

    /// Removes an ended job that is not an assessment, with its input and result.
    pub async fn delete_job(&mut self, id: &str) -> Result<()> {
        let delete = "DELETE FROM jobs WHERE id = $1 AND asset_id IS NULL AND finished_at IS NOT NULL";
        if sql!(delete, id).run(&mut *self).await? == 1 {
            sql!("DELETE FROM analyses WHERE id = $1", id).run(self).await?;
        }
        Ok(())
    }
}

impl Store {
    /// The name of the scenario that an assessment ran under.
    pub async fn job_scenario(&self, id: &str) -> Result<Option<String>> {
        Ok(sql!("SELECT scenario FROM jobs WHERE id = $1", id).value::<Option<String>>(self).await?.flatten())
    }

    pub async fn job(&self, id: &str) -> Result<Option<JobRecord>> {
        by_id(id).first(self).await
    }

    /// Newest first. The assessments of runs are listed only by asset, since a run may have 200,000.
    pub async fn jobs(&self, filter: &JobFilter, paging: &Paging) -> Result<Vec<JobRecord>> {
        sql!(format!("SELECT {RECORD} FROM jobs j WHERE"))
            .push(if filter.asset.is_some() { "asset_id IS NOT NULL" } else { "run_id IS NULL" })
            .push_with("AND asset_id = ?", filter.asset.as_ref())
            .push_with("AND status = ?", filter.status.as_ref().map(word))
            .push_with("AND id < ?", paging.after.as_ref())
            .push_with("ORDER BY id DESC LIMIT ?", Some(paging.limit))
            .all(self)
            .await
    }

    pub async fn job_input(&self, id: &str) -> Result<Option<String>> {
        sql!("SELECT input FROM jobs j JOIN analyses a ON a.id = j.analysis_id WHERE j.id = $1", id).value(self).await
    }

    pub async fn job_result(&self, id: &str) -> Result<Option<String>> {
        let select = sql!("SELECT result FROM jobs j JOIN analyses a ON a.id = j.analysis_id WHERE j.id = $1", id);
        Ok(select.value(self).await?.flatten())
    }

    /// Marks a job as running. Gives nothing if it has ended or is gone.
    pub async fn start_job(&self, id: &str) -> Result<Option<Attempt>> {
        // Read first, so that no failure can come between counting the attempt and making it.
        let select = "SELECT input, attempts + 1 AS attempts, asset_id \
                      FROM jobs j JOIN analyses a ON a.id = j.analysis_id WHERE j.id = $1";
        let attempt = sql!(select, id).first(self).await?;
        let update = "UPDATE jobs SET status = 'running', attempts = attempts + 1, progress = 0, started_at = $2 \
                      WHERE id = $1 AND finished_at IS NULL";
        let has_started = sql!(update, id, Time::now()).run(self).await? == 1;
        Ok(attempt.filter(|_| has_started))
    }

    /// False once the job has ended, which tells its worker to stop.
    pub async fn report_progress(&self, id: &str, progress: f64) -> Result<bool> {
        let update = sql!("UPDATE jobs SET progress = $2 WHERE id = $1 AND finished_at IS NULL", id, progress);
        Ok(update.run(self).await? == 1)
    }

    /// Puts back a job whose worker is shutting down. That attempt is not held against it.
    pub async fn release_job(&self, id: &str) -> Result<()> {
        let update = "UPDATE jobs SET status = 'queued', attempts = attempts - 1, progress = 0, started_at = NULL \
                      WHERE id = $1 AND status = 'running'";
        sql!(update, id).run(self).await.map(drop)
    }

    /// Does nothing if the job has ended.
    pub async fn cancel_job(&self, id: &str) -> Result<()> {
        // In a transaction, since few of those may be open and this can wait behind a lost worker.
        let mut tx = self.begin().await?;
        let update = "UPDATE jobs SET status = 'cancelled', finished_at = $2 WHERE id = $1 AND finished_at IS NULL";
        sql!(update, id, Time::now()).run(&mut tx).await?;
        tx.commit().await
    }

    pub async fn backlog(&self) -> Result<Backlog> {
        let select = "SELECT count(*) FILTER (WHERE status = 'queued'), count(*) FILTER (WHERE status = 'running'), \
                      min(created_at) FILTER (WHERE status = 'queued') \
                      FROM jobs WHERE run_id IS NULL AND status IN ('queued', 'running')";
        let (queued, running, oldest_queued) = sql!(select).first(self).await?.unwrap_or((0, 0, None));
        Ok(Backlog { queued, running, oldest_queued })
    }
}
