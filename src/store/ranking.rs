//! Rankings and histories. Items are read through the same views that are documented for other tools; `classes`
//! says which to read, and how many there are.

use serde::Serialize;
use utoipa::ToSchema;

use super::classes::Class;
use super::connection::Result;
use super::jobs::{JobRecord, RECORD};
use super::sql::{Sql, Time, sql};
use super::transaction::Store;
use super::values::{Paging, decode, from_word, route_key};
use crate::model::{Performance, word};
use crate::portfolio::{Location, RankingItem, Standing, Summary};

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
    fn select(&self, columns: &str) -> Sql {
        self.statement(format!("SELECT {columns} FROM rankings WHERE portfolio_id = $1 AND run_id = $2"))
            .push_with("AND status = ?", self.status.as_ref().map(word))
            .push_with("AND performance = ?", self.performance.as_ref().map(word))
            .push_with("AND route = ?", self.route.as_ref())
            .push(self.meets_target.map_or("", |meets| if meets { "AND meets_target" } else { "AND NOT meets_target" }))
    }

    /// Looks at the first rows of each class, and takes the first of them all.
    fn select_among(&self, classes: &[(String, Tally)], after: Option<(f64, &str)>, limit: usize) -> Sql {
        let mut select =
            self.statement("SELECT * FROM rankings WHERE run_id = $2 AND asset_id IN (SELECT asset_id FROM (");
        for (index, (class, _)) in classes.iter().enumerate() {
            let rows = select
                .push(if index == 0 { "" } else { "UNION ALL" })
                .push("SELECT * FROM (SELECT sort_key, asset_id FROM standings WHERE portfolio_id = $1 AND run_id = $2")
                .push_with("AND class = ?", Some(class))
                .push_with("AND route_key = ?", self.route_key());
            select = in_order(rows, after, Some(limit)).push(") AS one_class");
        }
        in_order(in_order(select.push(") AS all_classes"), None, Some(limit)).push(")"), None, None)
    }

    fn route_key(&self) -> Option<i64> {
        self.route.as_ref().map(|route| route_key(Some(route)))
    }

    fn admits(&self, class: &Class) -> bool {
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
        let classes = if limit.is_none() || filter.admits_all() { None } else { self.classes(filter).await? };
        let select = match classes.zip(limit) {
            Some((classes, _)) if classes.is_empty() => return Ok(Vec::new()),
            Some((classes, limit)) => filter.select_among(&classes, after, limit),
            None => in_order(filter.select("*"), after, limit),
        };
        select.all(self).await?.into_iter().map(|row: RankingRow| Ok((row.sort_key, row.item()?))).collect()
    }

    pub async fn tallies(&self, filter: &RankingFilter) -> Result<Vec<Tally>> {
        if let Some(classes) = self.classes(filter).await? {
            return Ok(classes.into_iter().map(|(_, tally)| tally).collect());
        }
        let select = filter.select("status, performance, meets_target, count(*), sum(risk)").push("GROUP BY 1, 2, 3");
        let tally = |(status, level, meets_target, count, risk): (String, Option<String>, _, _, Option<f64>)| {
            let (status, performance) = (from_word(status)?, level.map(from_word).transpose()?);
            Ok(Tally { class: Class { status, performance, meets_target }, count, risk: risk.unwrap_or(0.0) })
        };
        select.all(self).await?.into_iter().map(tally).collect()
    }

    /// The classes that pass the filter, by name. Nothing for a run whose classes cannot be relied on just now.
    async fn classes(&self, filter: &RankingFilter) -> Result<Option<Vec<(String, Tally)>>> {
        if let Some(run) = &filter.run
            && !sql!("SELECT 1 FROM runs WHERE id = $1 AND chore IS NULL", run).exists(self).await?
        {
            return Ok(None);
        }
        let select = "SELECT class, (SELECT version FROM engine), CAST(sum(assets) AS BIGINT), \
                      CAST(sum(risk) AS DOUBLE PRECISION) FROM tallies WHERE portfolio_id = $1 AND run_id = $2";
        let select = filter.statement(select).push_with("AND route_key = ?", filter.route_key());
        let mut classes = Vec::new();
        for (name, engine, count, risk) in
            select.push("GROUP BY 1 ORDER BY 1").all::<(String, String, _, _)>(self).await?
        {
            let class = Class::read(&name, &engine)?;
            if filter.admits(&class) {
                classes.push((name, Tally { class, count, risk }));
            }
        }
        Ok(Some(classes))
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
             governing_mode, governing_depth, important_variable, warnings \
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
