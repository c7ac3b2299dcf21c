//! Runs: a portfolio is assessed in chunks, which any worker may take.

use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

use riverqueue::{JobArgs, WorkOutcome};
use serde::{Deserialize, Serialize};

use super::Queue;
use super::analysis::{Analysis, Ending};
use super::worker::{MAX_ATTEMPTS, Shift, Task, kept_crashing};
use crate::model::Job;
use crate::portfolio::{Asset, Portfolio, Scenario, job_for};
use crate::store::{self, Assessed, Finding, Pending, Result, Run, Source, StoredPortfolio, Time, Tx};

/// Assessments are stored together about this often, which is all the work that a kill can lose.
const STORE_EVERY: Duration = Duration::from_secs(1);

impl Queue {
    /// The portfolio must be locked.
    pub async fn start_run(
        &self,
        tx: &mut Tx,
        portfolio: &StoredPortfolio,
        scenario: Option<&Scenario>,
        due_at: Option<Time>,
    ) -> Result<Run> {
        let (run, chunks) = tx.insert_run(portfolio, scenario, due_at).await?;
        self.enqueue(tx, (0..chunks).map(|chunk| AssessChunk { run: run.id.clone(), chunk }).collect()).await?;
        Ok(run)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JobArgs)]
#[river(kind = "assess_chunk", queue = "runs")]
pub(super) struct AssessChunk {
    run: String,
    chunk: usize,
}

impl Task for AssessChunk {
    /// On a retry each asset is counted and stored alone, so that one that kills its worker fails and the rest do not.
    async fn perform(&self, shift: &Shift, is_retry: bool) -> Result<WorkOutcome> {
        let store = &shift.queue().store;
        let Some((run, portfolio)) = store.join_run(&self.run).await? else { return Ok(WorkOutcome::Complete) };
        let (pending, scenario) = (store.pending_assets(&run.id, self.chunk).await?, run.scenario.0.clone());
        let prepare =
            move || pending.into_iter().map(|asset| Work::new(asset, &portfolio, scenario.as_ref())).collect();
        let works: Vec<Work> = tokio::task::spawn_blocking(prepare).await.map_err(|_| sqlx::Error::WorkerCrashed)?;
        let keys: Vec<&str> = works.iter().map(|work| work.reuse_key.as_str()).collect();
        let mut known = store.reusable(&keys).await?;
        let mut ahead = if is_retry { HashMap::new() } else { start_ahead(&works, &known) };

        let (mut batch, mut stored_at) = (Vec::new(), Instant::now());
        for Work { pending, name, input_hash, input, reuse_key, job } in works {
            let started_at = Time::now();
            let source = if let Some(analysis) = known.get(&reuse_key) {
                metrics::counter!("slipfield_analyses_total", "outcome" => "reused").increment(1);
                Source::Reused(analysis.clone())
            } else {
                let ending = match ahead.remove(&reuse_key) {
                    Some(analysis) => analysis.ending(shift, |_| store.run_is_live(&run.id)).await,
                    None => assess_alone(shift, &run, &pending, job, is_retry).await?,
                };
                let outcome = match ending {
                    Ending::Done(outcome) => outcome,
                    Ending::Unwanted => return Ok(WorkOutcome::Complete),
                    Ending::Interrupted => {
                        return record(shift, &run, &batch).await.map(|()| WorkOutcome::Snooze(Duration::ZERO));
                    }
                };
                let id = store::new_id();
                if outcome.is_ok() {
                    known.insert(reuse_key, id.clone());
                }
                Source::Analysed(Finding { id, input, outcome, is_reusable: true })
            };
            batch.push(Assessed { asset: pending.id, name, input_hash, started_at, source });
            if is_retry || stored_at.elapsed() >= STORE_EVERY {
                record(shift, &run, &std::mem::take(&mut batch)).await?;
                if !store.run_is_live(&run.id).await? {
                    return Ok(WorkOutcome::Complete);
                }
                stored_at = Instant::now();
            }
        }
        // Even with nothing to store: this chunk's assets may have been deleted, and been the last.
        record(shift, &run, &batch).await.map(|()| WorkOutcome::Complete)
    }
}

/// An asset with the job that assesses it.
struct Work {
    pending: Pending,
    name: Option<String>,
    input_hash: Option<String>,
    /// `null` if no job could be made.
    input: String,
    reuse_key: String,
    job: Result<Job, String>,
}

impl Work {
    fn new(pending: Pending, portfolio: &Portfolio, scenario: Option<&Scenario>) -> Self {
        let asset = store::decode::<Asset>(&pending.definition).map_err(|error| error.to_string());
        let make = |scenario| job_for(portfolio, asset.as_ref()?, scenario).map_err(|error| error.to_string());
        let json = |job: &Result<Job, String>| store::encode(job.as_ref().ok()?).ok();
        let baseline = make(None);
        let baseline_input = json(&baseline);
        let input_hash = baseline_input.as_deref().map(store::hash);
        let (input, job) = match scenario.map(|scenario| make(Some(scenario))) {
            Some(changed) => (json(&changed), changed),
            None => (baseline_input, baseline),
        };
        let input = input.unwrap_or_else(|| "null".to_owned());
        let name = asset.ok().and_then(|asset| asset.name);
        Self { pending, name, input_hash, reuse_key: store::reuse_key(&input), input, job }
    }
}

/// Starts each input that has no result yet, once, and gives the analyses by their reuse keys.
fn start_ahead(works: &[Work], known: &HashMap<String, String>) -> HashMap<String, Analysis> {
    let mut seen: HashSet<&String> = known.keys().collect();
    let new = works.iter().filter(|work| work.pending.attempts < MAX_ATTEMPTS && seen.insert(&work.reuse_key));
    let (keys, jobs): (Vec<_>, Vec<_>) =
        new.filter_map(|work| Some((work.reuse_key.clone(), work.job.clone().ok()?))).unzip();
    keys.into_iter().zip(Analysis::start_in_turn(jobs)).collect()
}

async fn assess_alone(
    shift: &Shift,
    run: &Run,
    asset: &Pending,
    job: Result<Job, String>,
    is_retry: bool,
) -> Result<Ending> {
    let store = &shift.queue().store;
    let job = match job {
        _ if asset.attempts >= MAX_ATTEMPTS => return Ok(Ending::Done(Err(kept_crashing()))),
        Ok(job) => job,
        Err(reason) => return Ok(Ending::Done(Err(reason))),
    };
    if is_retry {
        store.count_attempt(&run.id, &asset.id, 1).await?;
    }
    let ending = Analysis::start(job, None).ending(shift, |_| store.run_is_live(&run.id)).await;
    if is_retry && matches!(ending, Ending::Interrupted) {
        store.count_attempt(&run.id, &asset.id, -1).await?;
    }
    Ok(ending)
}

async fn record(shift: &Shift, run: &Run, batch: &[Assessed]) -> Result<()> {
    let write = || async {
        let mut tx = shift.queue().begin().await?;
        tx.record_assessments(run, batch).await?;
        tx.commit().await
    };
    shift.persist(write).await
}
