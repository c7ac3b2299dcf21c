//! Assets. Each has a row in its portfolio's baseline ranking from the moment it exists.

use std::collections::HashMap;

use super::connection::Result;
use super::sql::{BATCH, On, params, sql};
use super::transaction::{Store, Tx};
use super::values::{Paging, decode, encode, hash, off_runtime, route_key};
use crate::portfolio::{Asset, AssetJob, Portfolio, repairs_basis};

/// Differs between two builds if they might make different jobs of one asset.
pub(super) const RECIPE: &str = env!("SLIPFIELD_RECIPE");

/// An asset to be saved.
pub(crate) struct AssetRow {
    pub id: String,
    pub asset: Asset,
    derived: Derived,
}

/// What follows from an asset and its portfolio.
#[derive(Default, PartialEq, sqlx::FromRow)]
struct Derived {
    input_hash: String,
    annual_target: Option<f64>,
    untouched: Option<String>,
    repairs_hash: Option<String>,
}

impl AssetRow {
    /// `made` is what the asset and its portfolio now make. An assessment of any other job is stale.
    pub fn new(id: String, asset: Asset, portfolio: &Portfolio, made: AssetJob) -> Self {
        let AssetJob { job, untouched, annual_target } = made;
        let input_hash = encode(&job).map(|input| hash(&input)).unwrap_or_default();
        let repairs_hash = repairs_hash(portfolio, &asset, &input_hash);
        Self { id, asset, derived: Derived { input_hash, annual_target, untouched, repairs_hash } }
    }
}

/// Changes with anything that could change what an asset's repairs cost or buy. Nothing if it has none.
pub(crate) fn repairs_hash(portfolio: &Portfolio, asset: &Asset, input_hash: &str) -> Option<String> {
    repairs_basis(portfolio, asset).map(|basis| hash(&format!("{input_hash} {basis}")))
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
        let (mut saved, mut changed) = (Saved::default(), Vec::new());
        for batch in rows.chunks(BATCH) {
            self.save_batch(batch, &mut saved, &mut changed).await?;
        }
        if let (Some(row), []) = (rows.first(), &saved.foreign[..]) {
            self.classify_assets(&row.asset.portfolio, &changed).await?;
        }
        self.refresh_statistics(saved.created).await?;
        Ok(saved)
    }

    /// Adds to `changed` the assets that have another job, target or route than before.
    async fn save_batch<'a>(
        &mut self,
        rows: &'a [AssetRow],
        saved: &mut Saved,
        changed: &mut Vec<&'a str>,
    ) -> Result<()> {
        let ids = || rows.iter().map(|row| row.id.as_str());
        #[derive(sqlx::FromRow)]
        struct Earlier {
            id: String,
            definition: String,
            route_key: i64,
            #[sqlx(flatten)]
            derived: Derived,
        }
        let select = "SELECT id, definition, route_key, input_hash, annual_target, untouched, repairs_hash FROM assets \
                      WHERE id IN";
        let earlier: Vec<Earlier> = sql!(select).list(ids()).all(&mut *self).await?;
        let earlier: HashMap<_, _> = earlier.iter().map(|old| (&old.id, old)).collect();
        let (mut assets, mut standings) = (Vec::new(), Vec::new());
        for AssetRow { id, asset, derived } in rows {
            let (definition, route_key) = (encode(asset)?, route_key(asset.route.as_ref()));
            match earlier.get(id) {
                None => saved.created += 1,
                Some(old) if (&old.definition, &old.derived, old.route_key) == (&definition, derived, route_key) => {
                    saved.unchanged += 1;
                    continue;
                }
                Some(old) => {
                    saved.updated += 1;
                    saved.jobs_replaced +=
                        usize::from(asset.job.is_none() && decode::<Asset>(&old.definition)?.job.is_some());
                    let is_classed_alike = (&old.derived.input_hash, old.derived.annual_target, old.route_key)
                        == (&derived.input_hash, derived.annual_target, route_key);
                    changed.extend((!is_classed_alike).then_some(id.as_str()));
                }
            }
            let Asset { portfolio, name, route, chainage, location, .. } = asset;
            // One that is unknown could be of any size, so it sorts first.
            let consequence = &asset.known_consequence().unwrap_or(f64::INFINITY);
            let (lat, lon) = (location.map(|place| place.lat), location.map(|place| place.lon));
            let (name, route, chainage) = (name.as_ref(), route.as_ref(), chainage.as_ref().map(encode).transpose()?);
            assets.push(params![
                id,
                portfolio,
                name,
                route,
                chainage,
                lat,
                lon,
                *consequence,
                definition,
                &derived.input_hash,
                route_key,
                derived.annual_target,
                derived.untouched.as_ref(),
                derived.repairs_hash.as_ref()
            ]);
            standings.push(params![id, "", portfolio, *consequence, "unassessed", route_key]);
        }
        let insert = "INSERT INTO assets (id, portfolio_id, name, route, chainage, lat, lon, consequence, definition, \
                      input_hash, route_key, annual_target, untouched, repairs_hash) VALUES";
        let or_update = "ON CONFLICT (id) DO UPDATE SET name = excluded.name, route = excluded.route, \
                         chainage = excluded.chainage, lat = excluded.lat, lon = excluded.lon, \
                         consequence = excluded.consequence, definition = excluded.definition, \
                         input_hash = excluded.input_hash, route_key = excluded.route_key, \
                         annual_target = excluded.annual_target, untouched = excluded.untouched, \
                         repairs_hash = excluded.repairs_hash \
                         WHERE assets.portfolio_id = excluded.portfolio_id";
        if self.insert_rows(insert, assets, or_update).await? < standings.len() as u64 {
            let select = sql!("SELECT id FROM assets WHERE portfolio_id <> $1 AND id IN", &rows[0].asset.portfolio);
            saved.foreign.extend(select.list(ids()).column::<String>(self).await?);
            return Ok(());
        }
        let insert = "INSERT INTO standings (asset_id, run_id, portfolio_id, consequence, class, route_key) VALUES";
        let or_update = "ON CONFLICT (asset_id, run_id) DO UPDATE SET consequence = excluded.consequence \
                         WHERE standings.consequence <> excluded.consequence";
        self.insert_rows(insert, standings, or_update).await.map(drop)
    }

    /// Hashes the jobs that this build makes of these assets, given as ids and JSON. They share a locked portfolio.
    pub(super) async fn rehash(&mut self, assets: Vec<(String, String)>) -> Result<()> {
        let Some((_, first)) = assets.first() else { return Ok(()) };
        let Some(stored) = self.lock_portfolio(&decode::<Asset>(first)?.portfolio).await? else { return Ok(()) };
        let row = move |(id, definition): (String, String)| {
            let asset = decode(&definition)?;
            Ok(match AssetJob::new(&stored.portfolio, &asset, None) {
                Ok(made) => AssetRow::new(id, asset, &stored.portfolio, made),
                // No result is current for it, and its next assessment says why.
                Err(_) => AssetRow { id, asset, derived: Derived::default() },
            })
        };
        let rows = off_runtime(move || assets.into_iter().map(row).collect::<Result<Vec<_>>>()).await??;
        self.save_assets(&rows).await.map(drop)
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
    /// Hashes again the assets of one portfolio that another build last hashed, so that a result is current only if it
    /// is for the job that this build makes. Gives the portfolio, or nothing if none is left.
    pub async fn adopt_a_portfolio(&self) -> Result<Option<String>> {
        let select = sql!("SELECT id FROM portfolios WHERE recipe <> $1 ORDER BY id LIMIT 1", RECIPE);
        let Some(id) = select.value::<String>(self).await? else { return Ok(None) };
        let mut tx = self.begin_on(&id).await?;
        let update = sql!("UPDATE portfolios SET recipe = $2 WHERE id = $1 AND recipe <> $2", &id, RECIPE);
        if update.run(&mut tx).await? == 1 {
            let mut paging = Paging { after: None, limit: 1000 };
            loop {
                let assets = definitions((&mut tx).into(), Some(&id), &paging).await?;
                let Some((last, _)) = assets.last() else { break };
                paging.after = Some(last.clone());
                tx.rehash(assets).await?;
            }
            tx.classify_baseline(&id).await?;
        }
        tx.commit().await.map(|()| Some(id))
    }

    /// A transaction that holds the lock of this asset's portfolio, if there is such an asset.
    pub async fn begin_on_asset(&self, id: &str) -> Result<Tx> {
        match sql!("SELECT portfolio_id FROM assets WHERE id = $1", id).value::<String>(self).await? {
            Some(portfolio) => self.begin_on(&portfolio).await,
            None => self.begin().await,
        }
    }

    pub async fn asset(&self, id: &str) -> Result<Option<Asset>> {
        let definition: Option<String> = sql!("SELECT definition FROM assets WHERE id = $1", id).value(self).await?;
        definition.as_deref().map(decode).transpose()
    }

    pub async fn assets(&self, portfolio: Option<&str>, paging: &Paging) -> Result<Vec<(String, Asset)>> {
        list(self.into(), portfolio, paging).await
    }
}

async fn list(on: On<'_>, portfolio: Option<&str>, paging: &Paging) -> Result<Vec<(String, Asset)>> {
    let rows = definitions(on, portfolio, paging).await?;
    rows.into_iter().map(|(id, definition)| Ok((id, decode(&definition)?))).collect()
}

async fn definitions(on: On<'_>, portfolio: Option<&str>, paging: &Paging) -> Result<Vec<(String, String)>> {
    sql!("SELECT id, definition FROM assets WHERE TRUE")
        .push_with("AND portfolio_id = ?", portfolio)
        .push_with("AND id > ?", paging.after.as_ref())
        .push_with("ORDER BY id LIMIT ?", Some(paging.limit))
        .all(on)
        .await
}
