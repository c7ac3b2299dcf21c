//! A standing's class holds all that the filters of a ranking look at, so that they read an index and not every row.
//!
//! It is the status of one with no result. Otherwise it is three words: `stale`, `meets`, `misses` or `unrated` (which
//! has no probability to meet the target with); the level; and the engine. The engine is named and not judged, so a new
//! one rewrites nothing. The view `rankings` works the same things out from their sources.
//!
//! The baseline's classes are always right. A run's are too, unless it has the chore `classify`.

use super::changes::report_changes;
use super::connection::Result;
use super::sql::{BATCH, Sql, sql};
use super::transaction::Tx;
use super::values::from_word;
use crate::model::Performance;
use crate::portfolio::Standing;

/// What the standings of a class have in common.
#[derive(Clone, Copy)]
pub(crate) struct Class {
    pub status: Standing,
    pub performance: Option<Performance>,
    pub meets_target: Option<bool>,
}

impl Class {
    /// `engine` is the version that now serves.
    pub(super) fn read(class: &str, engine: &str) -> Result<Self> {
        let [verdict, level, made_by] = class.splitn(3, ' ').collect::<Vec<_>>()[..] else {
            return Ok(Self { status: from_word(class)?, performance: None, meets_target: None });
        };
        let is_current = verdict != "stale" && made_by == engine;
        Ok(Self {
            status: if is_current { Standing::Current } else { Standing::Stale },
            performance: (!level.is_empty()).then(|| from_word(level)).transpose()?,
            meets_target: (is_current && verdict != "unrated").then_some(verdict == "meets"),
        })
    }
}

/// The class of the assessment `job` with the figures in `result`, for the asset `a` of the portfolio `p`.
pub(super) fn class_of(job: &str, result: &str, probability: &str) -> String {
    let target = format!("COALESCE(CASE WHEN {job}.scenario IS NULL THEN a.annual_target END, p.target_beta)");
    let meets =
        format!("COALESCE(COALESCE({result}.ranked_beta, {result}.beta) >= {target}, {result}.{probability} = 0)");
    format!(
        "CASE WHEN {job}.status <> 'succeeded' THEN {job}.status ELSE \
         CASE WHEN {job}.input_hash IS DISTINCT FROM a.input_hash THEN 'stale' \
              WHEN {meets} THEN 'meets' WHEN NOT {meets} THEN 'misses' ELSE 'unrated' END \
         || ' ' || COALESCE({result}.performance, '') || ' ' || {result}.engine_version END"
    )
}

/// Corrects the standings whose class or route is out of date. The caller adds which to look at.
fn classify() -> Sql {
    let class = class_of("standings", "standings", "probability");
    sql!(format!(
        "UPDATE standings SET class = {class}, route_key = a.route_key \
         FROM assets a JOIN portfolios p ON p.id = a.portfolio_id WHERE a.id = standings.asset_id \
         AND (standings.class IS DISTINCT FROM {class} OR standings.route_key <> a.route_key)"
    ))
}

impl Tx {
    /// After these assets' jobs, targets or routes have changed.
    pub(super) async fn classify_assets(&mut self, portfolio: &str, assets: &[&str]) -> Result<()> {
        // A portfolio may have years of runs, which would hold its lock for minutes.
        let is_large = assets.len() > BATCH;
        for batch in assets.chunks(BATCH) {
            let scope = if is_large { "AND standings.run_id = '' AND a.id IN" } else { "AND a.id IN" };
            classify().push(scope).list(batch.iter().copied()).run(&mut *self).await?;
            for report in report_changes() {
                report.push("AND standings.asset_id IN").list(batch.iter().copied()).run(&mut *self).await?;
            }
        }
        if is_large { self.classify_runs_later(portfolio).await } else { Ok(()) }
    }

    pub(super) async fn classify_baseline(&mut self, portfolio: &str) -> Result<()> {
        let scope = "AND standings.portfolio_id = ? AND standings.run_id = '' AND a.portfolio_id = ?";
        classify().push_with(scope, Some(portfolio)).run_bulk(self).await?;
        for report in report_changes() {
            report.push_with("AND standings.portfolio_id = ?", Some(portfolio)).run_bulk(self).await?;
        }
        Ok(())
    }

    pub(super) async fn classify_runs_later(&mut self, portfolio: &str) -> Result<()> {
        let update = "UPDATE runs SET chore = 'classify', chore_after = '' \
                      WHERE portfolio_id = $1 AND COALESCE(chore, 'classify') = 'classify'";
        sql!(update, portfolio).run(self).await.map(drop)
    }

    /// Classifies a run's next assets, and gives the last of them.
    pub(super) async fn classify_some(&mut self, portfolio: &str, run: &str, after: &str) -> Result<Option<String>> {
        let select = "SELECT id FROM assets WHERE portfolio_id = $1 AND id > $2 ORDER BY id LIMIT 500";
        let mut assets: Vec<String> = sql!(select, portfolio, after).column(&mut *self).await?;
        classify().push_with("AND standings.run_id = ? AND a.id IN", Some(run)).list(&assets).run(self).await?;
        Ok(assets.pop())
    }
}
