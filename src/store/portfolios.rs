//! Portfolios.

use super::assets::RECIPE;
use super::connection::Result;
use super::sql::{Sql, Time, sql};
use super::transaction::{Store, Tx};
use super::values::{Paging, decode, encode};
use crate::portfolio::Portfolio;

pub(crate) struct StoredPortfolio {
    pub id: String,
    pub portfolio: Portfolio,
    /// When its schedule is next due.
    pub next_run_at: Option<Time>,
}

type Row = (String, String, Option<Time>);

fn select() -> Sql {
    sql!("SELECT id, definition, next_run_at FROM portfolios")
}

fn read((id, definition, next_run_at): Row) -> Result<StoredPortfolio> {
    Ok(StoredPortfolio { id, portfolio: decode(&definition)?, next_run_at })
}

impl Tx {
    /// Reads a portfolio and holds its lock until the transaction ends.
    pub async fn lock_portfolio(&mut self, id: &str) -> Result<Option<StoredPortfolio>> {
        select()
            .push_with("WHERE id = ?", Some(id))
            .push(self.locking("FOR NO KEY UPDATE"))
            .first(self)
            .await?
            .map(read)
            .transpose()
    }

    /// Locks the portfolio that holds this asset, if there is one.
    pub(super) async fn lock_portfolio_of(&mut self, asset: &str) -> Result<()> {
        let select =
            sql!("SELECT id FROM portfolios WHERE id = (SELECT portfolio_id FROM assets WHERE id = $1)", asset);
        select.push(self.locking("FOR NO KEY UPDATE")).value::<String>(self).await.map(drop)
    }

    /// Creates or replaces it, and holds its lock.
    pub async fn save_portfolio(&mut self, stored: &StoredPortfolio) -> Result<()> {
        let StoredPortfolio { id, portfolio, next_run_at } = stored;
        let select = sql!("SELECT 1 FROM portfolios WHERE id = $1 AND target_beta <> $2", id, portfolio.target_beta);
        let has_new_target = select.exists(&mut *self).await?;
        let upsert = "INSERT INTO portfolios (id, name, target_beta, definition, next_run_at, recipe) \
                      VALUES ($1, $2, $3, $4, $5, $6) \
                      ON CONFLICT (id) DO UPDATE SET name = $2, target_beta = $3, definition = $4, next_run_at = $5";
        let (name, definition) = (portfolio.name.as_ref(), encode(portfolio)?);
        sql!(upsert, id, name, portfolio.target_beta, definition, *next_run_at, RECIPE).run(&mut *self).await?;
        if has_new_target {
            self.classify_baseline(id).await?;
            self.classify_runs_later(id).await?;
        }
        self.prune_runs(id).await
    }

    pub async fn has_assets(&mut self, portfolio: &str) -> Result<bool> {
        sql!("SELECT 1 FROM assets WHERE portfolio_id = $1", portfolio).exists(self).await
    }

    /// Removes it with its assets, runs and rankings. Their assessments stay.
    pub async fn delete_portfolio(&mut self, id: &str) -> Result<()> {
        // In one statement, where the cascade would make one for each asset.
        sql!("DELETE FROM standings WHERE portfolio_id = $1", id).run_bulk(self).await?;
        sql!("DELETE FROM portfolios WHERE id = $1", id).run_bulk(self).await
    }
}

impl Store {
    pub async fn portfolio(&self, id: &str) -> Result<Option<StoredPortfolio>> {
        select().push_with("WHERE id = ?", Some(id)).first(self).await?.map(read).transpose()
    }

    pub async fn portfolios(&self, paging: &Paging) -> Result<Vec<StoredPortfolio>> {
        let select = select().push_with("WHERE id > ?", paging.after.as_ref());
        select.push_with("ORDER BY id LIMIT ?", Some(paging.limit)).all(self).await?.into_iter().map(read).collect()
    }

    /// The ids of those whose schedule is due.
    pub async fn due_portfolios(&self) -> Result<Vec<String>> {
        let select = sql!("SELECT id FROM portfolios WHERE next_run_at <= $1 ORDER BY next_run_at", Time::now());
        select.column(self).await
    }
}
