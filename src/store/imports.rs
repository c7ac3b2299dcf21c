//! The stored assets that an import's rows are set against.

use std::collections::HashMap;

use super::connection::Result;
use super::sql::{BATCH, On, sql};
use super::transaction::{Store, Tx};
use super::values::decode;
use crate::portfolio::{Asset, Stored};

impl Store {
    pub async fn stored_for_import(&self, portfolio: &str, ids: &[String]) -> Result<Stored> {
        let mut assets = HashMap::new();
        for batch in ids.chunks(BATCH) {
            assets.extend(with_ids(self.into(), batch).await?);
        }
        let select = "SELECT count(*) FILTER (WHERE consequence <> 1), count(*) FILTER (WHERE consequence = 1) \
                      FROM assets WHERE portfolio_id = $1 AND consequence < 1e300";
        let (other, one): (i64, i64) = sql!(select, portfolio).first(self).await?.unwrap_or_default();
        Ok(Stored { assets, with_consequence: other as usize, with_default: one as usize })
    }
}

impl Tx {
    /// Whether the assets with these ids are as they were.
    pub async fn still_holds(&mut self, ids: &[String], stored: &Stored) -> Result<bool> {
        for batch in ids.chunks(BATCH) {
            let now = with_ids(self.into(), batch).await?;
            if batch.iter().any(|id| now.get(id) != stored.assets.get(id)) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

async fn with_ids(on: On<'_>, ids: &[String]) -> Result<HashMap<String, Asset>> {
    let select = sql!("SELECT id, definition FROM assets WHERE id IN").list(ids.iter().map(String::as_str));
    let rows: Vec<(String, String)> = select.all(on).await?;
    rows.into_iter().map(|(id, definition)| Ok((id, decode(&definition)?))).collect()
}
