//! Storing what an analysis found: its JSON, and the same figures as typed rows.

use super::connection::Result;
use super::sql::{Time, params, sql};
use super::transaction::Tx;
use super::values::{encode, hash};
use crate::engine;
use crate::model::{AnalysisResult, word};
use crate::portfolio::{Fragility, Summary, whole_length};

/// A result, or why there is none.
pub(crate) type Outcome = std::result::Result<Box<AnalysisResult>, String>;

/// An input and what came of it.
pub(crate) struct Finding {
    /// The id of its row in `analyses`.
    pub id: String,
    pub input: String,
    pub outcome: Outcome,
    /// Only an assessment's result may be reused, since any other job can be deleted.
    pub is_reusable: bool,
}

/// Equal for two inputs just when this engine gives them the same result.
pub(crate) fn reuse_key(input: &str) -> String {
    hash(&format!("{} {input}", engine::VERSION))
}

impl Tx {
    /// Ends a single job. False, with nothing changed, if it had ended already.
    pub async fn finish_job(&mut self, finding: &Finding, asset: Option<&str>) -> Result<bool> {
        if let Some(asset) = asset {
            self.lock_portfolio_of(asset).await?;
        }
        let (status, error) = status_of(&finding.outcome);
        let update = "UPDATE jobs SET status = $2, error = $3, finished_at = $4, \
                      progress = CASE WHEN $2 = 'succeeded' THEN 1.0 ELSE progress END \
                      WHERE id = $1 AND finished_at IS NULL";
        if sql!(update, &finding.id, status, error, Time::now()).run(&mut *self).await? == 0 {
            return Ok(false);
        }
        self.save_findings(&[finding]).await?;
        if asset.is_some() {
            self.enter_in_baseline(&[&finding.id]).await?;
        }
        Ok(true)
    }

    pub(super) async fn save_findings(&mut self, findings: &[&Finding]) -> Result<()> {
        const COLUMNS: [&str; 20] = [
            "reuse_key",
            "result",
            "engine_version",
            "factor_of_safety",
            "beta",
            "probability_of_failure",
            "lower_bound",
            "upper_bound",
            "performance",
            "governing_mode",
            "governing_depth",
            "important_variable",
            "warnings",
            "annual_probability",
            "annual_beta",
            "annual_without_survival",
            "track_probability",
            "ranked_probability",
            "ranked_beta",
            "curve",
        ];
        let (mut analyses, mut modes, mut pairs) = (Vec::new(), Vec::new(), Vec::new());
        for Finding { id, input, outcome, is_reusable } in findings {
            let result = outcome.as_deref().ok();
            let summary = result.map(Summary::of).unwrap_or_default();
            // The typed rows are for the whole length. The bounds are only for one section.
            let system = result.and_then(|result| result.system.as_ref()).filter(|system| system.over_length.is_none());
            let whole = result.map(whole_length);
            let (annual, ranked) = (whole.as_ref().and_then(|result| result.annual.as_ref()), summary.ranked());
            analyses.push(params![
                id,
                input,
                result.filter(|_| *is_reusable).map(|_| reuse_key(input)),
                result.map(encode).transpose()?,
                result.map(|_| engine::VERSION),
                summary.factor_of_safety,
                summary.beta,
                summary.probability_of_failure,
                system.map(|system| system.lower),
                system.map(|system| system.upper),
                summary.performance.as_ref().map(word),
                summary.governing_mode.as_ref().map(word),
                summary.governing_depth,
                summary.important_variable,
                result.map(|result| result.warnings.len()),
                annual.map(|annual| annual.probability_of_failure),
                annual.and_then(|annual| annual.beta),
                annual.map(|annual| annual.without_survival),
                summary.track_probability,
                ranked.map(|ranked| ranked.probability),
                ranked.map(|ranked| ranked.beta),
                result.and_then(Fragility::of).as_ref().map(encode).transpose()?,
            ]);
            let Some(result) = result else { continue };
            modes.extend(result.modes.iter().map(|m| {
                let (kind, direction) = (word(&m.kind), word(&m.direction));
                params![
                    id,
                    m.rank,
                    kind,
                    direction,
                    m.beta,
                    m.probability_of_failure,
                    m.factor_of_safety,
                    m.area,
                    m.depth
                ]
            }));
            for (a, row) in result.correlation.iter().flatten().enumerate() {
                pairs.extend(row.iter().enumerate().skip(a + 1).map(|(b, rho)| params![id, a + 1, b + 1, *rho]));
            }
        }
        let insert = format!("INSERT INTO analyses (id, input, {}) VALUES", COLUMNS.join(", "));
        let updates = COLUMNS.map(|column| format!("{column} = excluded.{column}")).join(", ");
        self.insert_rows(&insert, analyses, &format!("ON CONFLICT (id) DO UPDATE SET {updates}")).await?;
        let insert = "INSERT INTO modes (analysis_id, rank, kind, direction, beta, probability_of_failure, \
                      factor_of_safety, area, depth) VALUES";
        self.insert_rows(insert, modes, "").await?;
        self.insert_rows("INSERT INTO mode_correlations (analysis_id, rank_a, rank_b, rho) VALUES", pairs, "").await?;
        self.save_zones_and_curves(findings).await
    }

    async fn save_zones_and_curves(&mut self, findings: &[&Finding]) -> Result<()> {
        let (mut zones, mut points) = (Vec::new(), Vec::new());
        for (id, result) in findings.iter().filter_map(|finding| Some((&finding.id, finding.outcome.as_ref().ok()?))) {
            let result = whole_length(result);
            for (i, zone) in result.zones.iter().enumerate() {
                let annual = result.annual.as_ref().and_then(|annual| annual.zones.get(i));
                let mut row = params![id, &zone.name, zone.probability_of_failure, zone.beta, zone.factor_of_safety];
                let (yearly, without) = annual.map(|own| (own.probability_of_failure, own.without_survival)).unzip();
                row.extend(params![yearly, annual.and_then(|own| own.beta), without]);
                zones.push(row);
            }
            let Some(annual) = &result.annual else { continue };
            let of_zones = annual.zones.iter().map(|zone| (zone.name.as_str(), &zone.fragility));
            for (zone, curve) in [("", &annual.fragility)].into_iter().chain(of_zones) {
                points.extend(curve.iter().map(|point| params![id, zone, point.value, point.probability_of_failure]));
            }
        }
        let insert = "INSERT INTO zones (analysis_id, name, probability_of_failure, beta, factor_of_safety, \
                      annual_probability, annual_beta, annual_without_survival) VALUES";
        self.insert_rows(insert, zones, "").await?;
        let insert = "INSERT INTO fragility (analysis_id, zone, value, probability_of_failure) VALUES";
        self.insert_rows(insert, points, "").await.map(drop)
    }
}

/// A job's status and error.
pub(super) fn status_of(outcome: &Outcome) -> (&'static str, Option<&String>) {
    match outcome {
        Ok(_) => ("succeeded", None),
        Err(reason) => ("failed", Some(reason)),
    }
}
