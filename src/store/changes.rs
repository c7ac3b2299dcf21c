//! A portfolio's feed of changes. Every entry is written under the portfolio's lock, so a reader that has seen one has
//! seen all before it.

use serde::Serialize;
use utoipa::ToSchema;

use super::connection::Result;
use super::jobs::Status;
use super::sql::{Sql, Time, sql};
use super::transaction::{Store, Tx};
use super::values::from_word;
use crate::model::Performance;

/// Something that happened to a portfolio's baseline, or a run that ended.
#[derive(Serialize, ToSchema)]
pub(crate) struct Change {
    /// It rises through the feed, with gaps.
    pub number: i64,
    pub at: Time,
    pub kind: ChangeKind,
    /// The run that ended, or that made the asset's assessment.
    pub run: Option<String>,
    /// How the run ended.
    pub status: Option<Status>,
    pub asset: Option<String>,
    /// The asset's assessment.
    pub job: Option<String>,
    /// The asset's level now.
    pub performance: Option<Performance>,
    /// Its level in its last entry. Null if it has none, or that was a failure.
    pub performance_before: Option<Performance>,
    /// Whether it meets its target now.
    pub meets_target: Option<bool>,
    /// Whether it did in its last entry.
    pub meets_target_before: Option<bool>,
    /// Why the analysis failed.
    pub error: Option<String>,
}

/// What an entry is about.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ChangeKind {
    RunEnded,
    /// An asset's first result, or a change in its level or in whether it meets its target.
    AssetChanged,
    AnalysisFailed,
}

#[derive(sqlx::FromRow)]
struct Row {
    number: i64,
    made_at: Time,
    run_id: Option<String>,
    asset_id: Option<String>,
    job_id: Option<String>,
    state_before: Option<String>,
    state: String,
    error: Option<String>,
}

/// What the feed would say of a standing: the verdict and level of its class, or which assessment failed.
const STATE: &str = "CASE WHEN standings.class = 'failed' THEN 'failed ' || standings.job_id ELSE \
                     substr(standings.class, 1, length(standings.class) - length(standings.engine_version) - 1) END";

impl Row {
    fn change(self) -> Result<Change> {
        let read = |state: Option<&str>| match state.and_then(|state| state.split_once(' ')) {
            Some((verdict @ ("meets" | "misses"), level)) => Ok::<_, sqlx::Error>((
                (!level.is_empty()).then(|| from_word(level)).transpose()?,
                Some(verdict == "meets"),
            )),
            _ => Ok((None, None)),
        };
        let (performance, meets_target) = read(Some(&self.state))?;
        let (performance_before, meets_target_before) = read(self.state_before.as_deref())?;
        let (kind, status) = match (&self.asset_id, self.state.starts_with("failed ")) {
            (None, _) => (ChangeKind::RunEnded, Some(from_word(self.state)?)),
            (Some(_), true) => (ChangeKind::AnalysisFailed, None),
            (Some(_), false) => (ChangeKind::AssetChanged, None),
        };
        Ok(Change {
            number: self.number,
            at: self.made_at,
            kind,
            run: self.run_id,
            status,
            asset: self.asset_id,
            job: self.job_id,
            performance,
            performance_before,
            meets_target,
            meets_target_before,
            error: self.error,
        })
    }
}

/// The statements that enter the baseline's standings which differ from their last entries. The caller adds to each
/// which standings to look at, and runs them in order.
pub(super) fn report_changes() -> [Sql; 2] {
    let differs = format!(
        "standings.run_id = '' AND standings.reported IS DISTINCT FROM {STATE} AND (standings.class = 'failed' OR \
         standings.class NOT LIKE 'stale %' AND standings.engine_version = (SELECT version FROM engine))"
    );
    let insert = format!(
        "INSERT INTO changes (portfolio_id, made_at, run_id, asset_id, job_id, state_before, state, error) \
         SELECT standings.portfolio_id, $1, j.run_id, standings.asset_id, j.id, standings.reported, {STATE}, j.error \
         FROM standings JOIN jobs j ON j.id = standings.job_id WHERE {differs}"
    );
    [sql!(insert, Time::now()), sql!(format!("UPDATE standings SET reported = {STATE} WHERE {differs}"))]
}

impl Tx {
    pub(super) async fn report_run_ended(&mut self, run: &str) -> Result<()> {
        let insert = "INSERT INTO changes (portfolio_id, made_at, run_id, state) \
                      SELECT portfolio_id, finished_at, id, status FROM runs WHERE id = $1";
        sql!(insert, run).run(self).await.map(drop)
    }
}

impl Store {
    /// From just beyond the given number.
    pub async fn changes(&self, portfolio: &str, beyond: i64, newest_first: bool, limit: usize) -> Result<Vec<Change>> {
        let order = if newest_first { "number < $2 ORDER BY number DESC" } else { "number > $2 ORDER BY number" };
        let select = format!("SELECT * FROM changes WHERE portfolio_id = $1 AND {order} LIMIT $3");
        sql!(select, portfolio, beyond, limit).all(self).await?.into_iter().map(Row::change).collect()
    }
}
