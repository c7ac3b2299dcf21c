//! Assessing the repairs of an asset that misses its target.

use super::analysis::{Analysis, Ending};
use super::task::{Delivery, kept_crashing};
use crate::portfolio::{Asset, Portfolio, Repaired, Summary};
use crate::store::{self, AssessedRepairs, RepairOutcome, Result, Run};

/// An asset's repairs, ready to be analysed.
pub(super) struct RepairWork {
    hash: String,
    /// The asset's repairs are assessed if its index is below this.
    pub target_beta: f64,
    /// Each with the reuse key of its job.
    repairs: Vec<(Repaired, String)>,
}

impl RepairWork {
    /// Nothing if the asset has no repairs. `input_hash` is that of its own job.
    pub fn new(portfolio: &Portfolio, asset: &Asset, input_hash: &str, annual_target: Option<f64>) -> Option<Self> {
        let keyed = |repaired: Repaired| {
            let input = repaired.job.as_ref().ok().and_then(|job| store::encode(job).ok());
            (repaired, input.as_deref().map(store::reuse_key).unwrap_or_default())
        };
        Some(Self {
            hash: store::repairs_hash(portfolio, asset, input_hash)?,
            target_beta: annual_target.unwrap_or(portfolio.target_beta),
            repairs: Repaired::all(portfolio, asset).into_iter().map(keyed).collect(),
        })
    }

    /// Analyses each that has no result yet, unless the asset `has_crashed` its workers too often. The error is the
    /// ending that cut the work short.
    pub async fn assess(
        self,
        delivery: &Delivery,
        (run, asset): (&Run, &str),
        has_crashed: bool,
    ) -> Result<Result<AssessedRepairs, Ending>> {
        let store = &delivery.queue().store;
        let (earlier, mut outcomes) = (store.earlier_repairs(asset).await?, Vec::new());
        for (Repaired { name, cost, job }, reuse_key) in self.repairs {
            let known = earlier.iter().find(|outcome| outcome.reuse_key == reuse_key && outcome.after.is_ok());
            let after = match (known, job) {
                (Some(known), _) => known.after.clone(),
                (None, Err(why)) => Err(why.to_string()),
                (None, Ok(_)) if has_crashed => Err(kept_crashing()),
                (None, Ok(job)) => {
                    match Analysis::start(job, None).ending(delivery, |_| store.run_is_live(&run.id)).await {
                        Ending::Done(outcome) => outcome.and_then(|result| {
                            Summary::of(&result).ranked().ok_or("the repaired section has no random variable".into())
                        }),
                        other => return Ok(Err(other)),
                    }
                }
            };
            outcomes.push(RepairOutcome { name, cost, reuse_key, after });
        }
        Ok(Ok(AssessedRepairs { hash: self.hash, outcomes }))
    }
}
