//! An asset as each of its repairs would leave it.

use serde_json::{Value, json};

use super::{Asset, AssetJob, Portfolio};
use crate::model::{Error, Job};

pub(crate) struct Repaired {
    pub name: String,
    pub cost: f64,
    /// Or why the repair cannot be made to this asset.
    pub job: Result<Job, Error>,
}

impl Repaired {
    /// The asset's own repairs or, for a register row, the portfolio's.
    pub(crate) fn all(portfolio: &Portfolio, asset: &Asset) -> Vec<Self> {
        let job_of = |repaired: Asset| AssetJob::new(portfolio, &repaired, None).map(|made| made.job);
        let own = asset.job.iter().flat_map(|job| asset.repairs.iter().map(move |repair| (job, repair)));
        let own = own.map(|(job, repair)| {
            let mut job = job.clone();
            json_patch::merge(&mut job, &json!({"section": repair.section}));
            Self {
                name: repair.name.clone(),
                cost: repair.cost,
                job: job_of(Asset { job: Some(job), ..asset.clone() }),
            }
        });
        let shared = asset.slope.iter().flat_map(|row| portfolio.repairs.iter().map(move |repair| (row, repair)));
        let shared = shared.map(|(row, repair)| Self {
            name: repair.name.clone(),
            cost: repair.cost_for(row, portfolio.units),
            job: repair.applied_to(row).and_then(|row| job_of(Asset { slope: Some(row), ..asset.clone() })),
        });
        own.chain(shared).collect()
    }
}

/// All that an asset's repairs depend on, beside its own job. Nothing if it has none.
pub(crate) fn repairs_basis(portfolio: &Portfolio, asset: &Asset) -> Option<Value> {
    let hazard = asset.hazard.as_deref().or(portfolio.hazard.as_ref());
    match &asset.slope {
        Some(row) if !portfolio.repairs.is_empty() => {
            let named = portfolio.repairs.iter().flat_map(|repair| repair.soils());
            let soils: Vec<_> = named.map(|(_, name)| portfolio.soil(name).ok()).collect();
            Some(json!([row, portfolio.repairs, soils, hazard]))
        }
        // A patch may name any of the portfolio's soils.
        None if !asset.repairs.is_empty() => Some(json!([asset.job, asset.repairs, portfolio.soils, hazard])),
        _ => None,
    }
}
