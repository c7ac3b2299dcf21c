//! Runs the engine off the async runtime, and watches it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

use rayon::ThreadPool;
use tokio::sync::oneshot;

use super::task::Delivery;
use crate::engine::{self, Control};
use crate::model::Job;
use crate::store::{Outcome, Result};

/// How often a worker reports progress and asks whether it should stop.
const WATCH: Duration = Duration::from_millis(250);

/// An analysis that is running or waiting for its turn. Dropping it stops it.
pub(super) struct Analysis {
    control: Control,
    outcome: oneshot::Receiver<Outcome>,
}

/// How an analysis ended.
pub(super) enum Ending {
    Done(Outcome),
    /// It was cancelled, or another worker ended it.
    Unwanted,
    /// This process is stopping.
    Interrupted,
}

impl Analysis {
    /// Starts a job on the given threads, or else on one of its own.
    pub fn start(job: Job, threads: Option<Arc<ThreadPool>>) -> Self {
        let (analysis, work) =
            Self::new(job, if threads.is_some() { Control::parallel() } else { Control::sequential() });
        tokio::task::spawn_blocking(move || match threads {
            Some(threads) => threads.install(work),
            None => work(),
        });
        analysis
    }

    /// Starts jobs one after another on one thread. They must be awaited in the same order.
    ///
    /// A thread that slept between jobs would often be woken on a busy core while another stood idle.
    pub fn start_in_turn(jobs: impl IntoIterator<Item = Job>) -> Vec<Self> {
        let (analyses, works): (_, Vec<_>) = jobs.into_iter().map(|job| Self::new(job, Control::sequential())).unzip();
        tokio::task::spawn_blocking(move || works.into_iter().for_each(|work| work()));
        analyses
    }

    /// Waits, for up to the time limit. `is_wanted` is given the progress a few times a second.
    pub async fn ending<F>(mut self, delivery: &Delivery, is_wanted: impl Fn(f64) -> F) -> Ending
    where
        F: Future<Output = Result<bool>>,
    {
        let unwanted = async {
            tokio::time::sleep(WATCH).await;
            // While the database is away the work goes on.
            while is_wanted(self.control.progress()).await.unwrap_or(true) {
                tokio::time::sleep(WATCH).await;
            }
        };
        let limit = delivery.time_limit();
        let (ending, label) = tokio::select! {
            outcome = &mut self.outcome => match outcome {
                Ok(Ok(result)) => (Ending::Done(Ok(result)), "succeeded"),
                Ok(Err(reason)) => (Ending::Done(Err(reason)), "failed"),
                Err(_) => (Ending::Done(Err("the engine crashed; the worker's log has the cause".into())), "crashed"),
            },
            () = tokio::time::sleep(limit) => {
                let reason = format!("the analysis passed the time limit of {} s", limit.as_secs());
                (Ending::Done(Err(reason)), "timed_out")
            }
            () = unwanted => (Ending::Unwanted, "cancelled"),
            () = delivery.interrupted() => (Ending::Interrupted, "interrupted"),
        };
        metrics::counter!("slipfield_analyses_total", "outcome" => label).increment(1);
        ending
    }

    /// The analysis, and the blocking work that brings it to an end.
    fn new(job: Job, control: Control) -> (Self, impl FnOnce() + Send) {
        let (sender, outcome) = oneshot::channel();
        let analysis = Self { control: control.clone(), outcome };
        let work = move || {
            if sender.is_closed() {
                return;
            }
            let started = Instant::now();
            let ended = catch_unwind(AssertUnwindSafe(|| engine::analyze_with(&job, &control)));
            metrics::histogram!("slipfield_analysis_duration_seconds").record(started.elapsed());
            // A panic sends nothing, and nobody may be waiting any more.
            if let Ok(ended) = ended {
                let _ = sender.send(ended.map(Box::new).map_err(|error| error.to_string()));
            }
        };
        (analysis, work)
    }
}

impl Drop for Analysis {
    fn drop(&mut self) {
        self.control.cancel();
    }
}
