//! A run's life, from its start to its end.

use serde::Serialize;
use utoipa::ToSchema;

use super::connection::Result;
use super::jobs::Status;
use super::portfolios::StoredPortfolio;
use super::removal::KEPT;
use super::sql::{BATCH, Sql, Time, sql};
use super::transaction::{Store, Tx};
use super::values::{Paging, decode, encode, new_id, route_key};
use crate::portfolio::{Portfolio, Scenario};

/// One reassessment of every asset in a portfolio, or on one of its routes.
#[derive(Debug, Serialize, ToSchema, sqlx::FromRow)]
pub(crate) struct Run {
    pub id: String,
    pub portfolio: String,
    /// `succeeded` once every asset has been tried, even if some failed.
    #[sqlx(try_from = "String")]
    pub status: Status,
    /// Null for a run that renews the baseline.
    #[sqlx(try_from = "Option<String>")]
    #[schema(value_type = Option<Scenario>)]
    pub scenario: StoredScenario,
    /// Null for a run of every asset.
    pub route: Option<String>,
    /// Whether it also assesses the repairs of the assets that miss their target.
    pub repairs: bool,
    /// The assets in the run.
    pub total: i64,
    /// Those with a result so far, reused or not.
    pub succeeded: i64,
    /// Those whose analysis failed.
    pub failed: i64,
    /// Those whose input this engine had already analysed.
    pub reused: i64,
    /// Those that the scenario, a part of it, or the hazard could not act on.
    pub untouched: i64,
    /// From 0 to 1.
    pub progress: f64,
    /// When the schedule called for it. Null for a run started by request.
    pub due_at: Option<Time>,
    pub created_at: Time,
    pub started_at: Option<Time>,
    pub finished_at: Option<Time>,
    /// Only when one run is asked for, and no worker is on it just now: the runs that the workers are on. If this stays
    /// empty, no worker is taking runs.
    #[sqlx(skip)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub waiting_for: Option<Vec<RunAhead>>,
}

/// A run that another is waiting for.
#[derive(Debug, Serialize, ToSchema, sqlx::FromRow)]
pub(crate) struct RunAhead {
    pub id: String,
    pub portfolio: String,
    /// The assets that it has yet to assess.
    pub remaining: i64,
}

#[derive(Debug, Serialize)]
pub(crate) struct StoredScenario(pub Option<Scenario>);

impl TryFrom<Option<String>> for StoredScenario {
    type Error = sqlx::Error;

    fn try_from(json: Option<String>) -> Result<Self> {
        json.as_deref().map(decode).transpose().map(Self)
    }
}

#[derive(Default)]
pub(crate) struct NewRun {
    pub scenario: Option<Scenario>,
    pub route: Option<String>,
    pub repairs: bool,
    pub due_at: Option<Time>,
    pub idempotency_key: Option<String>,
}

/// What came of asking for a run.
pub(crate) enum Started {
    New {
        run: Run,
        /// The assets in each chunk.
        chunk_size: usize,
    },
    /// Its idempotency key was already used, for the same portfolio and request.
    Repeated(Run),
    /// Its idempotency key was already used, for another.
    KeyTaken,
}

fn select() -> Sql {
    sql!(
        "SELECT id, portfolio_id AS portfolio, status, scenario, total, succeeded, failed, reused, due_at, created_at, \
         started_at, finished_at, route, repairs, untouched, \
         CASE WHEN total = 0 THEN 1.0 ELSE CAST(succeeded + failed AS DOUBLE PRECISION) / total END AS progress \
         FROM runs WHERE"
    )
    .push(KEPT)
}

pub(super) fn live(id: &str) -> Sql {
    sql!("SELECT 1 FROM runs WHERE id = $1 AND finished_at IS NULL", id)
}

impl Tx {
    /// The portfolio must be locked.
    pub async fn insert_run(&mut self, portfolio: &StoredPortfolio, new: &NewRun) -> Result<Started> {
        let (id, key, scenario) = (new_id(), new.idempotency_key.as_ref(), new.scenario.as_ref().map(encode));
        let insert = "INSERT INTO runs (id, portfolio_id, status, portfolio, scenario, due_at, created_at, idempotency_key, \
                      route, repairs) SELECT $1, id, 'queued', definition, $3, $4, $5, $6, $7, $8 FROM portfolios \
                      WHERE id = $2 ON CONFLICT DO NOTHING";
        let (route, now) = (new.route.as_ref(), Time::now());
        let insert = sql!(insert, &id, &portfolio.id, scenario.transpose()?, new.due_at, now, key, route, new.repairs);
        if insert.run(&mut *self).await? == 0 {
            let earlier: Option<Run> = select().push_with("AND idempotency_key = ?", Some(key)).first(self).await?;
            let same = earlier.filter(|run| {
                (&run.portfolio, &run.scenario.0, &run.route, run.repairs)
                    == (&portfolio.id, &new.scenario, &new.route, new.repairs)
            });
            return Ok(same.map_or(Started::KeyTaken, Started::Repeated));
        }
        let on_route = |sql: Sql| sql.push_with("AND route_key = ?", route.map(|route| route_key(Some(route))));
        let update = "UPDATE runs SET total = (SELECT count(*) FROM assets WHERE portfolio_id = $2";
        let update = on_route(sql!(update, &id, &portfolio.id)).push(") WHERE id = $1 RETURNING total");
        let total = update.value::<i64>(&mut *self).await?.unwrap_or(0) as usize;
        // Enough chunks to keep many workers busy to the end.
        let chunk_size = (total / 200).clamp(1, BATCH);
        let insert = "INSERT INTO standings (asset_id, run_id, portfolio_id, consequence, class, route_key, chunk) \
                      SELECT id, $1, portfolio_id, consequence, 'unassessed', route_key, \
                      (row_number() OVER (ORDER BY id) - 1) / $3 FROM assets WHERE portfolio_id = $2";
        on_route(sql!(insert, &id, &portfolio.id, chunk_size)).run_bulk(self).await?;
        self.refresh_statistics(total).await?;
        self.end_run_if_done(&portfolio.id, &id).await?;
        let run = select().push_with("AND id = ?", Some(&id)).first(self).await?;
        Ok(Started::New { run: run.ok_or(sqlx::Error::RowNotFound)?, chunk_size })
    }

    /// Does nothing if the run has ended. Its portfolio must be locked.
    pub async fn cancel_run(&mut self, run: &Run) -> Result<()> {
        let update = "UPDATE runs SET status = 'cancelled', finished_at = $2 WHERE id = $1 AND finished_at IS NULL";
        if sql!(update, &run.id, Time::now()).run(&mut *self).await? == 1 {
            self.report_run_ended(&run.id).await?;
        }
        self.prune_runs(&run.portfolio).await
    }

    /// Whether a run of the whole baseline is queued or running.
    pub async fn is_reassessing(&mut self, portfolio: &str) -> Result<bool> {
        let select = "SELECT 1 FROM runs WHERE portfolio_id = $1 AND scenario IS NULL AND route IS NULL \
                      AND finished_at IS NULL";
        sql!(select, portfolio).exists(self).await
    }

    pub(super) async fn end_run_if_done(&mut self, portfolio: &str, id: &str) -> Result<()> {
        // The last chunk is looked at first because it is the likeliest to be left.
        let left = "SELECT chunk FROM standings WHERE run_id = $1 AND job_id IS NULL AND chunk IS NOT NULL \
                    ORDER BY chunk DESC LIMIT 1";
        if sql!(left, id).value::<i64>(&mut *self).await?.is_none() {
            // The total falls if an asset was deleted before its turn.
            let update =
                "UPDATE runs SET status = 'succeeded', total = succeeded + failed, finished_at = $2 WHERE id = $1";
            sql!(update, id, Time::now()).run(&mut *self).await?;
            self.report_run_ended(id).await?;
            self.prune_runs(portfolio).await?;
        }
        Ok(())
    }
}

impl Store {
    pub async fn run(&self, id: &str) -> Result<Option<Run>> {
        select().push_with("AND id = ?", Some(id)).first(self).await
    }

    /// Newest first.
    pub async fn runs(&self, portfolio: &str, paging: &Paging) -> Result<Vec<Run>> {
        select()
            .push_with("AND portfolio_id = ?", Some(portfolio))
            .push_with("AND id < ?", paging.after.as_ref())
            .push_with("ORDER BY id DESC LIMIT ?", Some(paging.limit))
            .all(self)
            .await
    }

    /// Marks a run as running, and gives it with its portfolio as that was when it began. Nothing if it has ended.
    pub async fn join_run(&self, id: &str) -> Result<Option<(Run, Portfolio)>> {
        let Some(run) = self.run(id).await?.filter(|run| !run.status.has_ended()) else { return Ok(None) };
        if run.status == Status::Queued {
            let update = "UPDATE runs SET status = 'running', started_at = $2 WHERE id = $1 AND status = 'queued'";
            sql!(update, id, Time::now()).run(self).await?;
        }
        let portfolio: Option<String> = sql!("SELECT portfolio FROM runs WHERE id = $1", id).value(self).await?;
        portfolio.map(|json| Ok((run, decode(&json)?))).transpose()
    }

    pub async fn run_is_live(&self, id: &str) -> Result<bool> {
        live(id).exists(self).await
    }

    /// The assets that all unfinished runs have left.
    pub async fn run_backlog(&self) -> Result<i64> {
        let select =
            "SELECT CAST(COALESCE(sum(total - succeeded - failed), 0) AS BIGINT) FROM runs WHERE finished_at IS NULL";
        Ok(sql!(select).value(self).await?.unwrap_or(0))
    }
}
