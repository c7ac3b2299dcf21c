//! Rankings and histories. Items are read through the same views that are documented for other tools; `classes`
//! says which to read, and how many there are.

use std::collections::HashMap;

use serde::Serialize;
use utoipa::ToSchema;

use super::classes::{Class, class_of};
use super::connection::Result;
use super::jobs::{JobRecord, RECORD};
use super::sql::{Sql, Time, sql};
use super::transaction::Store;
use super::values::{Paging, decode, from_word, route_key};
use crate::model::{Performance, word};
use crate::portfolio::{Location, RankingItem, Standing, Summary};

#[derive(Clone, Default)]
pub(crate) struct RankingFilter {
    pub portfolio: String,
    /// A run, in place of the baseline.
    pub run: Option<String>,
    pub status: Option<Standing>,
    pub performance: Option<Performance>,
    pub meets_target: Option<bool>,
    pub route: Option<String>,
}

/// The assets of a ranking that are alike in status, level and target.
pub(crate) struct Tally {
    name: String,
    pub class: Class,
    pub count: i64,
    pub risk: f64,
}

/// One entry of an asset's history: a job, and the main figures of its result.
#[derive(Serialize, ToSchema)]
pub(crate) struct Assessment {
    #[serde(flatten)]
    pub job: JobRecord,
    /// The name of the scenario that it ran under. Null for the baseline.
    pub scenario: Option<String>,
    /// The engine that gave the result.
    pub engine_version: Option<String>,
    #[serde(flatten)]
    pub summary: Summary,
}

#[derive(sqlx::FromRow)]
struct Figures {
    beta: Option<f64>,
    probability_of_failure: Option<f64>,
    track_probability: Option<f64>,
    annual_probability: Option<f64>,
    performance: Option<String>,
    factor_of_safety: Option<f64>,
    governing_mode: Option<String>,
    governing_depth: Option<f64>,
    important_variable: Option<String>,
    warnings: Option<i64>,
}

impl Figures {
    fn summary(self) -> Result<Summary> {
        Ok(Summary {
            beta: self.beta,
            probability_of_failure: self.probability_of_failure,
            track_probability: self.track_probability,
            annual_probability: self.annual_probability,
            performance: self.performance.map(from_word).transpose()?,
            factor_of_safety: self.factor_of_safety,
            governing_mode: self.governing_mode.map(from_word).transpose()?,
            governing_depth: self.governing_depth,
            important_variable: self.important_variable,
            warnings: self.warnings.unwrap_or(0) as u32,
        })
    }
}

#[derive(sqlx::FromRow)]
struct RankingRow {
    asset_id: String,
    name: Option<String>,
    route: Option<String>,
    chainage: Option<String>,
    lat: Option<f64>,
    lon: Option<f64>,
    status: String,
    risk: Option<f64>,
    consequence: f64,
    meets_target: Option<bool>,
    beta_change: Option<f64>,
    untouched: Option<String>,
    job_id: Option<String>,
    assessed_at: Option<Time>,
    error: Option<String>,
    sort_key: f64,
    #[sqlx(flatten)]
    figures: Figures,
}

impl RankingRow {
    fn item(self) -> Result<RankingItem> {
        Ok(RankingItem {
            asset: self.asset_id,
            name: self.name,
            status: from_word(self.status)?,
            risk: self.risk,
            consequence: self.consequence,
            summary: self.figures.summary()?,
            meets_target: self.meets_target,
            beta_change: self.beta_change,
            untouched: self.untouched,
            extrapolated: None,
            error: self.error,
            job: self.job_id,
            assessed_at: self.assessed_at.map(|time| time.0),
            location: self.lat.zip(self.lon).map(|(lat, lon)| Location { lat, lon }),
            route: self.route,
            chainage: self.chainage.as_deref().map(decode).transpose()?,
        })
    }
}

impl RankingFilter {
    /// A statement in which `$1` is the portfolio and `$2` the run.
    fn statement(&self, text: impl Into<String>) -> Sql {
        sql!(text, &self.portfolio, self.run.as_deref().unwrap_or(""))
    }

    /// Looks at every row.
    pub(super) fn select_all(&self, columns: &str) -> Sql {
        self.statement(format!("SELECT {columns} FROM rankings WHERE portfolio_id = $1 AND run_id = $2"))
            .push_with("AND status = ?", self.status.as_ref().map(word))
            .push_with("AND performance = ?", self.performance.as_ref().map(word))
            .push_with("AND route = ?", self.route.as_ref())
            .push(self.meets_target.map_or("", |meets| if meets { "AND meets_target" } else { "AND NOT meets_target" }))
    }

    /// Looks at the first rows of each class, and takes the first of them all.
    fn select_among(&self, tallies: &[Tally], after: Option<(f64, &str)>, limit: usize) -> Sql {
        let mut select =
            self.statement("SELECT * FROM rankings WHERE run_id = $2 AND asset_id IN (SELECT asset_id FROM (");
        for (index, tally) in tallies.iter().enumerate() {
            let rows = select
                .push(if index == 0 { "" } else { "UNION ALL" })
                .push("SELECT * FROM (SELECT sort_key, asset_id FROM standings WHERE portfolio_id = $1 AND run_id = $2")
                .push_with("AND class = ?", Some(&tally.name))
                .push_with("AND route_key = ?", self.route_key());
            select = in_order(rows, after, Some(limit)).push(") AS one_class");
        }
        in_order(in_order(select.push(") AS all_classes"), None, Some(limit)).push(")"), None, None)
    }

    /// Each class, with the engine that now serves, its count and its risk.
    fn stored_tallies(&self) -> Sql {
        let select = "SELECT class, (SELECT version FROM engine), CAST(sum(assets) AS BIGINT), \
                      CAST(sum(risk) AS DOUBLE PRECISION) FROM tallies WHERE portfolio_id = $1 AND run_id = $2";
        self.statement(select).push_with("AND route_key = ?", self.route_key())
    }

    /// The same, from every row.
    fn fresh_tallies(&self) -> Sql {
        let select = format!(
            "SELECT {}, (SELECT version FROM engine), count(*), \
             sum(CASE WHEN s.sort_key > -1e300 THEN 0 - s.sort_key ELSE 0.0 END) \
             FROM assets a JOIN standings s ON s.asset_id = a.id JOIN portfolios p ON p.id = a.portfolio_id \
             WHERE a.portfolio_id = $1 AND s.run_id = $2",
            class_of("s", "s", "probability")
        );
        self.statement(select).push_with("AND a.route_key = ?", self.route_key())
    }

    pub(super) fn route_key(&self) -> Option<i64> {
        self.route.as_ref().map(|route| route_key(Some(route)))
    }

    pub(super) fn admits(&self, class: &Class) -> bool {
        self.status.is_none_or(|status| status == class.status)
            && self.performance.is_none_or(|level| Some(level) == class.performance)
            && self.meets_target.is_none_or(|meets| Some(meets) == class.meets_target)
    }

    fn admits_all(&self) -> bool {
        self.status.is_none() && self.performance.is_none() && self.meets_target.is_none() && self.route.is_none()
    }
}

fn in_order(select: Sql, after: Option<(f64, &str)>, limit: Option<usize>) -> Sql {
    select
        .push_with("AND (sort_key, asset_id) > (?,", after.map(|after| after.0))
        .push_with("?)", after.map(|after| after.1))
        .push("ORDER BY sort_key, asset_id")
        .push_with("LIMIT ?", limit)
}

impl Store {
    /// Worst first, each with its sort key, from just after the given key and asset.
    pub async fn ranking(
        &self,
        filter: &RankingFilter,
        after: Option<(f64, &str)>,
        limit: Option<usize>,
    ) -> Result<Vec<(f64, RankingItem)>> {
        let select = match limit {
            Some(limit) if !filter.admits_all() && self.is_classified(filter).await? => {
                match &self.count_classes(filter, filter.stored_tallies()).await?[..] {
                    [] => return Ok(Vec::new()),
                    tallies => filter.select_among(tallies, after, limit),
                }
            }
            _ => in_order(filter.select_all("*"), after, limit),
        };
        select.all(self).await?.into_iter().map(|row: RankingRow| Ok((row.sort_key, row.item()?))).collect()
    }

    /// Those of these assets in a run's ranking or the baseline, by id.
    pub async fn items(&self, run: Option<&str>, assets: Vec<&str>) -> Result<HashMap<String, RankingItem>> {
        let run = run.unwrap_or("");
        let rows = sql!("SELECT * FROM rankings WHERE run_id = $1 AND asset_id IN", run).list(assets).all(self).await?;
        rows.into_iter().map(|row: RankingRow| Ok((row.asset_id.clone(), row.item()?))).collect()
    }

    /// The last risk that the baseline knew, of the ranking's assets that failed or that an ended run never reached.
    pub async fn carried_risk(&self, filter: &RankingFilter) -> Result<f64> {
        let ended = |run| sql!("SELECT 1 FROM runs WHERE id = $1 AND finished_at IS NOT NULL", run);
        let has_ended = match &filter.run {
            Some(run) => ended(run).exists(self).await?,
            None => false,
        };
        let statuses = [Standing::Failed].into_iter().chain(has_ended.then_some(Standing::Unassessed));
        let classes =
            statuses.filter(|&status| filter.admits(&Class { status, performance: None, meets_target: None }));
        // For these assets the two are the same, but only the class has an index.
        let column = if self.is_classified(filter).await? { "AND s.class IN" } else { "AND s.status IN" };
        // PostgreSQL refuses a product that underflows.
        let select = "SELECT sum(COALESCE(b.probability, b.earlier_probability) * s.consequence) FROM standings s \
                      JOIN standings b ON b.asset_id = s.asset_id AND b.run_id = '' \
                      WHERE s.portfolio_id = $1 AND s.run_id = $2 AND s.consequence BETWEEN 1e-100 AND 1e300 \
                      AND COALESCE(b.probability, b.earlier_probability) > 1e-200";
        let select = filter.statement(select).push(column).list(classes.map(|status| word(&status)));
        let sum: Option<Option<f64>> = select.push_with("AND b.route_key = ?", filter.route_key()).value(self).await?;
        Ok(sum.flatten().unwrap_or(0.0))
    }

    pub async fn tallies(&self, filter: &RankingFilter) -> Result<Vec<Tally>> {
        let select = if self.is_classified(filter).await? { filter.stored_tallies() } else { filter.fresh_tallies() };
        self.count_classes(filter, select).await
    }

    /// Whether the ranking's stored classes can be relied on just now.
    async fn is_classified(&self, filter: &RankingFilter) -> Result<bool> {
        let Some(run) = &filter.run else { return Ok(true) };
        sql!("SELECT 1 FROM runs WHERE id = $1 AND chore IS NULL", run).exists(self).await
    }

    /// The classes that pass the filter, of those that `select` gives.
    async fn count_classes(&self, filter: &RankingFilter, select: Sql) -> Result<Vec<Tally>> {
        let rows: Vec<(String, String, i64, f64)> = select.push("GROUP BY 1 ORDER BY 1").all(self).await?;
        let mut tallies = Vec::new();
        for (name, engine, count, risk) in rows {
            let class = Class::read(&name, &engine)?;
            if filter.admits(&class) {
                tallies.push(Tally { name, class, count, risk });
            }
        }
        Ok(tallies)
    }

    /// Newest first.
    pub async fn history(&self, asset: &str, paging: &Paging) -> Result<Vec<Assessment>> {
        #[derive(sqlx::FromRow)]
        struct Row {
            #[sqlx(flatten)]
            job: JobRecord,
            scenario: Option<String>,
            engine_version: Option<String>,
            #[sqlx(flatten)]
            figures: Figures,
        }
        let select = format!(
            "SELECT {RECORD}, scenario, engine_version, beta, probability_of_failure, performance, factor_of_safety, \
             governing_mode, governing_depth, important_variable, warnings, track_probability, \
             CASE WHEN annual_probability IS NOT NULL THEN ranked_probability END AS annual_probability \
             FROM jobs j JOIN analyses a ON a.id = j.analysis_id WHERE j.asset_id = $1"
        );
        let select = sql!(select, asset).push_with("AND j.id < ?", paging.after.as_ref());
        let rows = select.push_with("ORDER BY j.id DESC LIMIT ?", Some(paging.limit)).all(self).await?;
        let entry = |Row { job, scenario, engine_version, figures }| {
            Ok(Assessment { job, scenario, engine_version, summary: figures.summary()? })
        };
        rows.into_iter().map(entry).collect()
    }
}
