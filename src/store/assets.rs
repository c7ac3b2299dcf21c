//! Assets. Each has a row in its portfolio's baseline ranking from the moment it exists.

use std::collections::HashMap;

use super::sql::{BATCH, On, params, sql};
use super::{Paging, Result, Store, Tx, decode, encode, hash};
use crate::model::Job;
use crate::portfolio::Asset;

/// An asset to be saved.
pub(crate) struct AssetRow {
    pub id: String,
    pub asset: Asset,
    input_hash: String,
}

impl AssetRow {
    /// `job` is what the asset and its portfolio now make. An assessment of any other job is stale.
    pub fn new(id: String, asset: Asset, job: &Job) -> Self {
        Self { id, asset, input_hash: encode(job).map(|input| hash(&input)).unwrap_or_default() }
    }
}

/// What saving some assets did.
#[derive(Default)]
pub(crate) struct Saved {
    pub created: usize,
    pub updated: usize,
    pub unchanged: usize,
    /// How many had a full job and now have a register row.
    pub jobs_replaced: usize,
    /// The ids that belong to another portfolio. If there are any, the transaction must not be committed.
    pub foreign: Vec<String>,
}

impl Tx {
    /// Creates or replaces assets, whose portfolio must be locked.
    pub async fn save_assets(&mut self, rows: &[AssetRow]) -> Result<Saved> {
        let mut saved = Saved::default();
        for batch in rows.chunks(BATCH) {
            self.save_batch(batch, &mut saved).await?;
        }
        self.refresh_statistics(saved.created).await?;
        Ok(saved)
    }

    async fn save_batch(&mut self, rows: &[AssetRow], saved: &mut Saved) -> Result<()> {
        let ids = || rows.iter().map(|row| row.id.as_str());
        let select = sql!("SELECT id, definition, input_hash FROM assets WHERE id IN").list(ids());
        let earlier: Vec<(String, String, String)> = select.all(&mut *self).await?;
        let earlier: HashMap<_, _> = earlier.iter().map(|(id, definition, hash)| (id, (definition, hash))).collect();
        let (mut assets, mut standings) = (Vec::new(), Vec::new());
        for AssetRow { id, asset, input_hash } in rows {
            let definition = encode(asset)?;
            match earlier.get(id) {
                None => saved.created += 1,
                Some(same) if *same == (&definition, input_hash) => {
                    saved.unchanged += 1;
                    continue;
                }
                Some((old, _)) => {
                    saved.updated += 1;
                    saved.jobs_replaced += usize::from(asset.job.is_none() && decode::<Asset>(old)?.job.is_some());
                }
            }
            let Asset { portfolio, name, route, chainage, location, consequence, .. } = asset;
            let (lat, lon) = (location.map(|place| place.lat), location.map(|place| place.lon));
            let (name, route, chainage) = (name.as_ref(), route.as_ref(), chainage.as_ref().map(encode).transpose()?);
            assets.push(params![id, portfolio, name, route, chainage, lat, lon, *consequence, definition, input_hash]);
            standings.push(params![id, "", portfolio, *consequence]);
        }
        let insert = "INSERT INTO assets (id, portfolio_id, name, route, chainage, lat, lon, consequence, definition, \
                      input_hash) VALUES";
        let or_update = "ON CONFLICT (id) DO UPDATE SET name = excluded.name, route = excluded.route, \
                         chainage = excluded.chainage, lat = excluded.lat, lon = excluded.lon, \
                         consequence = excluded.consequence, definition = excluded.definition, \
                         input_hash = excluded.input_hash WHERE assets.portfolio_id = excluded.portfolio_id";
        if self.insert_rows(insert, assets, or_update).await? < standings.len() as u64 {
            let select = sql!("SELECT id FROM assets WHERE portfolio_id <> $1 AND id IN", &rows[0].asset.portfolio);
            saved.foreign.extend(select.list(ids()).all::<(String,)>(self).await?.into_iter().map(|row| row.0));
            return Ok(());
        }
        let insert = "INSERT INTO standings (asset_id, run_id, portfolio_id, consequence) VALUES";
        let or_update = "ON CONFLICT (asset_id, run_id) DO UPDATE SET consequence = excluded.consequence \
                         WHERE standings.consequence <> excluded.consequence";
        self.insert_rows(insert, standings, or_update).await.map(drop)
    }

    /// Removes it from every ranking. Its assessments stay. False if there was none.
    pub async fn delete_asset(&mut self, id: &str) -> Result<bool> {
        self.lock_portfolio_of(id).await?;
        Ok(sql!("DELETE FROM assets WHERE id = $1", id).run(self).await? == 1)
    }

    pub async fn assets(&mut self, portfolio: &str, paging: &Paging) -> Result<Vec<(String, Asset)>> {
        list(self.into(), Some(portfolio), paging).await
    }
}

impl Store {
    pub async fn asset(&self, id: &str) -> Result<Option<Asset>> {
        let definition: Option<String> = sql!("SELECT definition FROM assets WHERE id = $1", id).value(self).await?;
        definition.as_deref().map(decode).transpose()
    }

    pub async fn assets(&self, portfolio: Option<&str>, paging: &Paging) -> Result<Vec<(String, Asset)>> {
        list(self.into(), portfolio, paging).await
    }
}

async fn list(on: On<'_>, portfolio: Option<&str>, paging: &Paging) -> Result<Vec<(String, Asset)>> {
    let rows: Vec<(String, String)> = sql!("SELECT id, definition FROM assets WHERE TRUE")
        .push_with("AND portfolio_id = ?", portfolio)
        .push_with("AND id > ?", paging.after.as_ref())
        .push_with("ORDER BY id LIMIT ?", Some(paging.limit))
        .all(on)
        .await?;
    rows.into_iter().map(|(id, definition)| Ok((id, decode(&definition)?))).collect()
}
