//! Runs: a portfolio is assessed in chunks, which any worker may take.

use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

use riverqueue::{InsertManyItem, InsertOpts, JobArgs, WorkOutcome};
use serde::{Deserialize, Serialize};

use super::analysis::{Analysis, Ending};
use super::client::Queue;
use super::repairs::RepairWork;
use super::task::{Delivery, MAX_ATTEMPTS, Task, kept_crashing};
use crate::model::Job;
use crate::portfolio::{Asset, AssetJob, Portfolio, Scenario, Summary};
use crate::store::{
    self, Assessed, Finding, NewRun, Pending, Result, Reusable, Run, Source, Started, StoredPortfolio, Time, Tx,
};

/// Assessments are stored together about this often, which is all the work that a kill can lose.
const STORE_EVERY: Duration = Duration::from_secs(1);

/// A chunk that has been worked for this long goes back to the queue, where more urgent ones may be waiting.
const TURN: Duration = Duration::from_secs(5);

impl Queue {
    /// The portfolio must be locked.
    pub async fn start_run(&self, tx: &mut Tx, portfolio: &StoredPortfolio, new: &NewRun) -> Result<Started> {
        let started = tx.insert_run(portfolio, new).await?;
        if let Started::New { run, chunk_size } = &started {
            let chunks = 0..(run.total as usize).div_ceil(*chunk_size);
            self.enqueue(tx, chunks.map(|chunk| AssessChunk::task(run.id.clone(), chunk, *chunk_size)).collect())
                .await?;
        }
        Ok(started)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JobArgs)]
#[river(kind = "assess_chunk", queue = "runs")]
pub(super) struct AssessChunk {
    run: String,
    chunk: usize,
}

impl AssessChunk {
    /// The first 100 assets of every run come before the first 1,000 of any, those before the first 10,000, and those
    /// before the rest. A small run therefore never waits for the whole of a large one.
    pub fn task(run: String, chunk: usize, chunk_size: usize) -> InsertManyItem<Self> {
        let priority = (chunk * chunk_size).checked_ilog10().unwrap_or(0).clamp(1, 4);
        InsertManyItem::new(Self { run, chunk }, InsertOpts::default().with_priority(priority as i16))
    }
}

impl Task for AssessChunk {
    /// On a retry each asset is counted and stored alone, so that one that kills its worker fails and the rest do not.
    async fn perform(&self, delivery: &Delivery, is_retry: bool) -> Result<WorkOutcome> {
        let store = &delivery.queue().store;
        let Some((run, portfolio)) = store.join_run(&self.run).await? else { return Ok(WorkOutcome::Complete) };
        let (pending, scenario) = (store.pending_assets(&run.id, self.chunk).await?, run.scenario.0.clone());
        let has_changed = pending.iter().any(|asset| asset.input_hash.is_none());
        let latest = if has_changed { store.portfolio(&run.portfolio).await? } else { None };
        let with_repairs = run.repairs;
        let prepare = move || {
            let latest = latest.as_ref().map(|stored| &stored.portfolio);
            pending
                .into_iter()
                .map(|asset| Work::new(asset, &portfolio, latest, scenario.as_ref(), with_repairs))
                .collect()
        };
        let works: Vec<Work> = store::off_runtime(prepare).await?;
        let keys: Vec<&str> = works.iter().map(|work| work.reuse_key.as_str()).collect();
        let mut known = store.reusable(&keys).await?;
        // Repairs are analysed between the assets, on the same one thread.
        let mut ahead = if is_retry || with_repairs { HashMap::new() } else { start_ahead(&works, &known) };

        let (mut batch, taken_at, mut stored_at) = (Vec::new(), Instant::now(), Instant::now());
        for Work { pending, name, input_hash, input, reuse_key, job, untouched, repairs } in works {
            let started_at = Time::now();
            let source = if let Some(analysis) = known.get(&reuse_key) {
                metrics::counter!("slipfield_analyses_total", "outcome" => "reused").increment(1);
                Source::Reused(analysis.id.clone())
            } else {
                let ending = match ahead.remove(&reuse_key) {
                    Some(analysis) => analysis.ending(delivery, |_| store.run_is_live(&run.id)).await,
                    None => assess_alone(delivery, &run, &pending, job, is_retry).await?,
                };
                let Ending::Done(outcome) = ending else { return cut_short(delivery, &run, &batch, ending).await };
                let id = store::new_id();
                if let Ok(result) = &outcome {
                    let ranked_beta = Summary::of(result).ranked().map(|ranked| ranked.beta);
                    known.insert(reuse_key.clone(), Reusable { id: id.clone(), ranked_beta });
                }
                Source::Analysed(Finding { id, input, outcome, is_reusable: true })
            };
            let beta = known.get(&reuse_key).and_then(|analysis| analysis.ranked_beta);
            let repairs = match repairs.filter(|work| beta.is_some_and(|beta| beta < work.target_beta)) {
                Some(work) => {
                    // An asset that has just been analysed alone has had this attempt counted.
                    if is_retry && matches!(source, Source::Reused(_)) {
                        store.count_attempt(&run, &pending.id, 1).await?;
                    }
                    let assessed = work.assess(delivery, (&run, &pending.id), pending.attempts >= MAX_ATTEMPTS).await?;
                    if is_retry && matches!(assessed, Err(Ending::Interrupted)) {
                        store.count_attempt(&run, &pending.id, -1).await?;
                    }
                    match assessed {
                        Ok(assessed) => Some(assessed),
                        Err(ending) => return cut_short(delivery, &run, &batch, ending).await,
                    }
                }
                None => None,
            };
            batch.push(Assessed { asset: pending.id, name, input_hash, started_at, source, untouched, repairs });
            if is_retry || stored_at.elapsed() >= STORE_EVERY {
                record(delivery, &run, &std::mem::take(&mut batch)).await?;
                if !store.run_is_live(&run.id).await? {
                    return Ok(WorkOutcome::Complete);
                }
                if taken_at.elapsed() >= TURN {
                    return Ok(WorkOutcome::Snooze(Duration::ZERO));
                }
                stored_at = Instant::now();
            }
        }
        // Even with nothing to store: this chunk's assets may have been deleted, and been the last.
        record(delivery, &run, &batch).await.map(|()| WorkOutcome::Complete)
    }
}

/// What becomes of a chunk when an analysis ends without an outcome.
async fn cut_short(delivery: &Delivery, run: &Run, batch: &[Assessed], ending: Ending) -> Result<WorkOutcome> {
    match ending {
        Ending::Interrupted => record(delivery, run, batch).await.map(|()| WorkOutcome::Snooze(Duration::ZERO)),
        _ => Ok(WorkOutcome::Complete),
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
    untouched: Option<String>,
    repairs: Option<RepairWork>,
}

impl Work {
    /// `portfolio` is as it was when the run began. `latest` is as it is now, if that differs.
    fn new(
        mut pending: Pending,
        portfolio: &Portfolio,
        latest: Option<&Portfolio>,
        scenario: Option<&Scenario>,
        with_repairs: bool,
    ) -> Self {
        let asset = store::decode::<Asset>(&pending.definition).map_err(|error| error.to_string());
        let make = |portfolio, scenario| {
            AssetJob::new(portfolio, asset.as_ref()?, scenario).map_err(|error| error.to_string())
        };
        // An asset that was edited during the run may need a soil that was added during it.
        let portfolio = latest.filter(|_| make(portfolio, None).is_err()).unwrap_or(portfolio);
        let json = |made: &Result<AssetJob, String>| store::encode(&made.as_ref().ok()?.job).ok();
        let made = make(portfolio, scenario);
        let input = json(&made);
        let input_hash = match scenario {
            None => input.as_deref().map(store::hash),
            Some(_) => pending.input_hash.take().or_else(|| json(&make(portfolio, None)).as_deref().map(store::hash)),
        };
        let input = input.unwrap_or_else(|| "null".to_owned());
        let repairs = match (&asset, &made, &input_hash) {
            (Ok(asset), Ok(made), Some(hash)) if with_repairs => {
                RepairWork::new(portfolio, asset, hash, made.annual_target)
            }
            _ => None,
        };
        let name = asset.ok().and_then(|asset| asset.name);
        let untouched = made.as_ref().ok().and_then(|made| made.untouched.clone());
        let (reuse_key, job) = (store::reuse_key(&input), made.map(|made| made.job));
        Self { pending, name, input_hash, reuse_key, input, job, untouched, repairs }
    }
}

/// Starts each input that has no result yet, once, and gives the analyses by their reuse keys.
fn start_ahead(works: &[Work], known: &HashMap<String, Reusable>) -> HashMap<String, Analysis> {
    let mut seen: HashSet<&String> = known.keys().collect();
    let new = works.iter().filter(|work| work.pending.attempts < MAX_ATTEMPTS && seen.insert(&work.reuse_key));
    let (keys, jobs): (Vec<_>, Vec<_>) =
        new.filter_map(|work| Some((work.reuse_key.clone(), work.job.clone().ok()?))).unzip();
    keys.into_iter().zip(Analysis::start_in_turn(jobs)).collect()
}

async fn assess_alone(
    delivery: &Delivery,
    run: &Run,
    asset: &Pending,
    job: Result<Job, String>,
    is_retry: bool,
) -> Result<Ending> {
    let store = &delivery.queue().store;
    let job = match job {
        _ if asset.attempts >= MAX_ATTEMPTS => return Ok(Ending::Done(Err(kept_crashing()))),
        Ok(job) => job,
        Err(reason) => return Ok(Ending::Done(Err(reason))),
    };
    if is_retry {
        store.count_attempt(run, &asset.id, 1).await?;
    }
    let ending = Analysis::start(job, None).ending(delivery, |_| store.run_is_live(&run.id)).await;
    if is_retry && matches!(ending, Ending::Interrupted) {
        store.count_attempt(run, &asset.id, -1).await?;
    }
    Ok(ending)
}

async fn record(delivery: &Delivery, run: &Run, batch: &[Assessed]) -> Result<()> {
    let write = || async {
        let mut tx = delivery.queue().store.begin_on(&run.portfolio).await?;
        tx.record_assessments(run, batch).await?;
        tx.commit().await
    };
    delivery.persist(write).await
}
