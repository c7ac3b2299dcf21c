//! Rankings and histories. They are read through the same views that are documented for other tools.

use serde::Serialize;
use utoipa::ToSchema;

use super::jobs::RECORD;
use super::sql::{Sql, sql};
use super::{JobRecord, Paging, Result, Store, Time, Tx, decode, from_word};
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
    pub status: Standing,
    pub performance: Option<Performance>,
    pub meets_target: Option<bool>,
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
    fn select(&self, columns: &str) -> Sql {
        let select = format!("SELECT {columns} FROM rankings WHERE portfolio_id = $1 AND run_id = $2");
        // These have no risk and so sort first. Saying that lets the index stop there.
        let has_no_risk = matches!(self.status, Some(Standing::Failed | Standing::Unassessed));
        sql!(select, &self.portfolio, self.run.as_deref().unwrap_or(""))
            .push(if has_no_risk { "AND sort_key < -1e300" } else { "" })
            .push_with("AND status = ?", self.status.as_ref().map(word))
            .push_with("AND performance = ?", self.performance.as_ref().map(word))
            .push_with("AND route = ?", self.route.as_ref())
            .push(self.meets_target.map_or("", |meets| if meets { "AND meets_target" } else { "AND NOT meets_target" }))
    }
}

impl Store {
    /// Worst first, each with its sort key, from just after the given key and asset.
    pub async fn ranking(
        &self,
        filter: &RankingFilter,
        after: Option<(f64, &str)>,
        limit: Option<usize>,
    ) -> Result<Vec<(f64, RankingItem)>> {
        let select = filter
            .select("*")
            .push_with("AND (sort_key, asset_id) > (?,", after.map(|after| after.0))
            .push_with("?)", after.map(|after| after.1))
            .push("ORDER BY sort_key, asset_id")
            .push_with("LIMIT ?", limit);
        select.all(self).await?.into_iter().map(|row: RankingRow| Ok((row.sort_key, row.item()?))).collect()
    }

    pub async fn tallies(&self, filter: &RankingFilter) -> Result<Vec<Tally>> {
        let select = filter.select("status, performance, meets_target, count(*), sum(risk)").push("GROUP BY 1, 2, 3");
        let tally = |(status, performance, meets_target, count, risk): (_, Option<_>, _, _, Option<f64>)| {
            let (status, performance) = (from_word(status)?, performance.map(from_word).transpose()?);
            Ok(Tally { status, performance, meets_target, count, risk: risk.unwrap_or(0.0) })
        };
        select.all(self).await?.into_iter().map(tally).collect()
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

impl Tx {
    /// Enters ended assessments in a run's ranking, or in the baseline. A run's must come first, since both compare
    /// with the baseline as it stood.
    pub(super) async fn update_standings(&mut self, run: Option<&str>, jobs: &[&str]) -> Result<()> {
        let update = "UPDATE standings SET job_id = j.id, status = j.status, input_hash = j.input_hash, \
                      engine_version = r.engine_version, probability = r.probability_of_failure, beta = r.beta, \
                      performance = r.performance, \
                      previous_beta = (SELECT CASE WHEN b.status = 'failed' THEN b.previous_beta ELSE b.beta END \
                                       FROM standings b WHERE b.asset_id = j.asset_id AND b.run_id = '') \
                      FROM jobs j JOIN analyses r ON r.id = j.analysis_id \
                      WHERE standings.asset_id = j.asset_id AND standings.run_id = $1 AND j.id IN";
        // A late result for an old input must not displace one for the asset as it now stands.
        let unless_outdated = "AND NOT EXISTS (SELECT 1 FROM assets a WHERE a.id = j.asset_id \
                               AND a.input_hash = standings.input_hash AND a.input_hash <> j.input_hash)";
        let update = sql!(update, run.unwrap_or("")).list(jobs.iter().copied()).push(unless_outdated);
        update.run(self).await.map(drop)
    }
}
