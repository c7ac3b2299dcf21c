//! Portfolios. Every write to a portfolio's assets, runs or standings first takes its lock, so none can deadlock.

use super::sql::{Sql, sql};
use super::{Paging, Result, Store, Time, Tx, decode, encode};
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
        select().push_with("WHERE id = ?", Some(id)).push(self.for_update()).first(self).await?.map(read).transpose()
    }

    /// Locks the portfolio that holds this asset, if there is one.
    pub(super) async fn lock_portfolio_of(&mut self, asset: &str) -> Result<()> {
        let select =
            sql!("SELECT id FROM portfolios WHERE id = (SELECT portfolio_id FROM assets WHERE id = $1)", asset);
        select.push(self.for_update()).value::<String>(self).await.map(drop)
    }

    /// Creates or replaces it, and holds its lock.
    pub async fn save_portfolio(&mut self, stored: &StoredPortfolio) -> Result<()> {
        let StoredPortfolio { id, portfolio, next_run_at } = stored;
        let upsert = "INSERT INTO portfolios (id, name, target_beta, definition, next_run_at) VALUES ($1, $2, $3, $4, $5) \
                      ON CONFLICT (id) DO UPDATE SET name = $2, target_beta = $3, definition = $4, next_run_at = $5";
        let upsert = sql!(upsert, id, portfolio.name.as_ref(), portfolio.target_beta, encode(portfolio)?, *next_run_at);
        upsert.run(self).await.map(drop)
    }

    pub async fn has_assets(&mut self, portfolio: &str) -> Result<bool> {
        sql!("SELECT 1 FROM assets WHERE portfolio_id = $1", portfolio).exists(self).await
    }

    /// Removes it with its assets, runs and rankings. Their assessments stay.
    pub async fn delete_portfolio(&mut self, id: &str) -> Result<()> {
        sql!("DELETE FROM portfolios WHERE id = $1", id).run(self).await.map(drop)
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
        Ok(select.all::<(String,)>(self).await?.into_iter().map(|row| row.0).collect())
    }
}
