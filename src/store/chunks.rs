//! A run's work: its rows of `standings`, in numbered chunks. A row is done once it has a job.

use std::collections::{HashMap, HashSet};

use super::connection::Result;
use super::repairs::AssessedRepairs;
use super::results::{Finding, status_of};
use super::runs::{Run, live};
use super::sql::{Time, params, sql};
use super::transaction::{Store, Tx};
use super::values::new_id;

/// An asset that a run has yet to assess.
#[derive(sqlx::FromRow)]
pub(crate) struct Pending {
    pub id: String,
    /// The asset as JSON.
    pub definition: String,
    /// The hash of its job without a scenario, if its portfolio is as it was when the run began.
    pub input_hash: Option<String>,
    /// How often it has been started alone, after its chunk was interrupted.
    pub attempts: i64,
}

/// An asset that a run has assessed.
pub(crate) struct Assessed {
    pub asset: String,
    pub name: Option<String>,
    /// The hash of its job without the scenario.
    pub input_hash: Option<String>,
    pub started_at: Time,
    pub source: Source,
    /// Why the scenario, or else the hazard, could not act on it.
    pub untouched: Option<String>,
    pub repairs: Option<AssessedRepairs>,
}

pub(crate) enum Source {
    Analysed(Finding),
    /// The id of an analysis with the same input.
    Reused(String),
}

/// An analysis that has a result.
pub(crate) struct Reusable {
    pub id: String,
    /// The index that a target is judged by.
    pub ranked_beta: Option<f64>,
}

impl Tx {
    /// Stores assessments, passing over any that another worker has stored, and ends the run if none is left. Its
    /// portfolio must be locked.
    pub async fn record_assessments(&mut self, run: &Run, batch: &[Assessed]) -> Result<()> {
        if !live(&run.id).exists(&mut *self).await? {
            return Ok(());
        }
        let pending =
            sql!("SELECT asset_id FROM standings WHERE run_id = $1 AND job_id IS NULL AND asset_id IN", &run.id);
        let pending = pending.list(batch.iter().map(|item| item.asset.as_str())).column(&mut *self).await?;
        let pending: HashSet<String> = pending.into_iter().collect();

        // Even those passed over, since a later asset may reuse one.
        let findings = batch.iter().filter_map(|item| match &item.source {
            Source::Analysed(finding) => Some(finding),
            Source::Reused(_) => None,
        });
        let findings: Vec<&Finding> = findings.collect();
        let stored =
            sql!("SELECT 1 FROM analyses WHERE id IN").list(findings.iter().map(|finding| finding.id.as_str()));
        // They are there already if a commit went through and its reply was lost.
        if !stored.exists(&mut *self).await? {
            self.save_findings(&findings).await?;
        }
        self.hold_reused(batch).await?;

        let scenario = run.scenario.0.as_ref().map(|scenario| scenario.name.as_deref().unwrap_or("unnamed"));
        let (mut ids, mut jobs, mut failed, mut reused) = (Vec::new(), Vec::new(), 0_usize, 0_usize);
        let fresh = || batch.iter().filter(|item| pending.contains(&item.asset));
        for Assessed { asset, name, input_hash, started_at, source, untouched, .. } in fresh() {
            let (analysis, (status, error), attempts) = match source {
                Source::Analysed(finding) => (&finding.id, status_of(&finding.outcome), 1_usize),
                Source::Reused(analysis) => (analysis, ("succeeded", None), 0),
            };
            failed += usize::from(error.is_some());
            reused += 1 - attempts;
            let (id, name, input_hash, started) = (new_id(), name.as_ref(), input_hash.as_ref(), *started_at);
            let mut job = params![&id, analysis, name, status, 1.0, attempts, error, asset, &run.id, scenario];
            job.extend(params![input_hash, run.created_at, started, Time::now(), scenario.and(untouched.as_ref())]);
            jobs.push(job);
            ids.push(id);
        }
        let insert = "INSERT INTO jobs (id, analysis_id, name, status, progress, attempts, error, asset_id, run_id, \
                      scenario, input_hash, created_at, started_at, finished_at, untouched) VALUES";
        self.insert_rows(insert, jobs, "").await?;
        let ids: Vec<&str> = ids.iter().map(String::as_str).collect();
        self.enter_in_run(&run.id, &ids).await?;
        if scenario.is_none() {
            self.enter_in_baseline(&ids).await?;
        }
        self.save_repairs(fresh().filter_map(|item| Some((&item.asset, item.repairs.as_ref()?))).collect()).await?;
        let update = "UPDATE runs SET succeeded = succeeded + $2, failed = failed + $3, reused = reused + $4, \
                      untouched = untouched + $5 WHERE id = $1";
        let untouched = fresh().filter(|item| item.untouched.is_some()).count();
        sql!(update, &run.id, ids.len() - failed, failed, reused, untouched).run(&mut *self).await?;
        self.end_run_if_done(&run.portfolio, &run.id).await
    }

    /// Keeps the reused analyses from being removed. If one has just gone with another run, this fails, and the
    /// chunk's next delivery analyses that input afresh.
    async fn hold_reused(&mut self, batch: &[Assessed]) -> Result<()> {
        let reused = batch.iter().filter_map(|item| match &item.source {
            Source::Reused(analysis) => Some(analysis),
            Source::Analysed(_) => None,
        });
        let reused: HashSet<&String> = reused.collect();
        let select = sql!("SELECT id FROM analyses WHERE id IN").list(reused.iter().copied());
        let held: Vec<String> = select.push(self.locking("ORDER BY id FOR KEY SHARE")).column(self).await?;
        if held.len() == reused.len() { Ok(()) } else { Err(sqlx::Error::RowNotFound) }
    }
}

impl Store {
    pub async fn pending_assets(&self, run: &str, chunk: usize) -> Result<Vec<Pending>> {
        let select = "SELECT a.id, a.definition, s.attempts, CASE WHEN EXISTS (SELECT 1 FROM runs r JOIN portfolios p \
                      ON p.id = r.portfolio_id WHERE r.id = $1 AND p.definition = r.portfolio) \
                      THEN a.input_hash END AS input_hash \
                      FROM standings s JOIN assets a ON a.id = s.asset_id \
                      WHERE s.run_id = $1 AND s.chunk = $2 AND s.job_id IS NULL AND s.chunk IS NOT NULL ORDER BY a.id";
        sql!(select, run, chunk).all(self).await
    }

    /// Adds to the times that this asset has been started alone.
    pub async fn count_attempt(&self, run: &Run, asset: &str, change: i64) -> Result<()> {
        let mut tx = self.begin_on(&run.portfolio).await?;
        let update = "UPDATE standings SET attempts = attempts + $3 WHERE run_id = $1 AND asset_id = $2";
        sql!(update, &run.id, asset, change).run(&mut tx).await?;
        tx.commit().await
    }

    /// An analysis for each of these reuse keys that has one.
    pub async fn reusable(&self, keys: &[&str]) -> Result<HashMap<String, Reusable>> {
        let select = "SELECT reuse_key, id, COALESCE(ranked_beta, beta) FROM analyses \
                      WHERE reuse_key IS NOT NULL AND reuse_key IN";
        let rows = sql!(select).list(keys.iter().copied()).all(self).await?;
        Ok(rows.into_iter().map(|(key, id, ranked_beta)| (key, Reusable { id, ranked_beta })).collect())
    }
}
