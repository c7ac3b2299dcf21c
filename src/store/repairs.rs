//! What each repair would make of an asset. Only the figures are kept, and only the latest.

use serde::{Deserialize, Serialize};

use super::connection::Result;
use super::sql::{params, sql};
use super::transaction::{Store, Tx};
use super::values::{decode, encode, route_key};
use crate::engine;
use crate::portfolio::Ranked;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct RepairOutcome {
    pub name: String,
    pub cost: f64,
    /// That of the repaired asset's job.
    pub reuse_key: String,
    /// Or why there is none.
    pub after: std::result::Result<Ranked, String>,
}

/// The outcomes of all an asset's repairs.
pub(crate) struct AssessedRepairs {
    /// The asset's `repairs_hash` when they were made.
    pub hash: String,
    pub outcomes: Vec<RepairOutcome>,
}

/// An asset of the baseline, with what is known of its repairs.
#[derive(sqlx::FromRow)]
pub(crate) struct Repairable {
    pub asset_id: String,
    /// Null if it is unknown.
    pub risk: Option<f64>,
    /// Infinite if it is unknown.
    pub consequence: f64,
    pub target_beta: f64,
    pub has_repairs: bool,
    /// Null unless they were assessed for the asset as it now stands.
    outcomes: Option<String>,
}

impl Repairable {
    pub fn outcomes(&self) -> Result<Option<Vec<RepairOutcome>>> {
        self.outcomes.as_deref().map(decode).transpose()
    }
}

const SELECT: &str = "SELECT s.asset_id, CASE WHEN s.sort_key > -1e300 THEN 0 - s.sort_key END AS risk, s.consequence, \
    COALESCE(a.annual_target, p.target_beta) AS target_beta, a.repairs_hash IS NOT NULL AS has_repairs, r.outcomes \
    FROM assets a JOIN standings s ON s.asset_id = a.id AND s.run_id = '' JOIN portfolios p ON p.id = a.portfolio_id \
    LEFT JOIN repairs r ON r.asset_id = a.id AND r.repairs_hash = a.repairs_hash \
    AND r.engine_version = (SELECT version FROM engine)";

impl Tx {
    /// Nothing that came of an old input displaces the repairs of the asset as it now stands.
    pub(super) async fn save_repairs(&mut self, assets: Vec<(&String, &AssessedRepairs)>) -> Result<()> {
        let row = |(asset, repairs): (&String, &AssessedRepairs)| {
            Ok(params![asset, &repairs.hash, engine::VERSION, encode(&repairs.outcomes)?])
        };
        let insert = "INSERT INTO repairs (asset_id, repairs_hash, engine_version, outcomes) VALUES";
        let or_update = "ON CONFLICT (asset_id) DO UPDATE SET repairs_hash = excluded.repairs_hash, \
                         engine_version = excluded.engine_version, outcomes = excluded.outcomes \
                         WHERE excluded.repairs_hash = (SELECT repairs_hash FROM assets WHERE id = excluded.asset_id)";
        self.insert_rows(insert, assets.into_iter().map(row).collect::<Result<_>>()?, or_update).await.map(drop)
    }
}

impl Store {
    /// Those last stored, whether or not they still hold.
    pub async fn earlier_repairs(&self, asset: &str) -> Result<Vec<RepairOutcome>> {
        let json: Option<String> = sql!("SELECT outcomes FROM repairs WHERE asset_id = $1", asset).value(self).await?;
        json.as_deref().map_or(Ok(Vec::new()), decode)
    }

    pub async fn repairable(&self, asset: &str) -> Result<Option<Repairable>> {
        sql!(format!("{SELECT} WHERE a.id = $1"), asset).first(self).await
    }

    /// The current assets that miss their target.
    pub async fn below_target(&self, portfolio: &str, route: Option<&String>) -> Result<Vec<Repairable>> {
        let select = format!(
            "{SELECT} WHERE a.portfolio_id = $1 AND s.class LIKE 'misses %' \
             AND s.engine_version = (SELECT version FROM engine)"
        );
        let on_route = route.map(|route| route_key(Some(route)));
        sql!(select, portfolio).push_with("AND a.route_key = ?", on_route).push("ORDER BY a.id").all(self).await
    }
}
