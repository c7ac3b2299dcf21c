//! The ranking of a portfolio, and its forms for spreadsheets and maps.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use utoipa::ToSchema;

use super::{Chainage, Location};
use crate::model::{AnalysisResult, Performance, Shape};
use crate::render;

/// What a ranking needs from a result. With no random variable, only the factor of safety and the mode are known.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub(crate) struct Summary {
    /// The system's reliability index. Null when the probability is unknown, or exactly 0 or 1.
    pub beta: Option<f64>,
    /// The probability that any surface fails.
    pub probability_of_failure: Option<f64>,
    /// The level of that index.
    pub performance: Option<Performance>,
    /// The lowest at the means.
    pub factor_of_safety: Option<f64>,
    /// The form of the most likely mode.
    pub governing_mode: Option<Shape>,
    /// Its depth, in m or ft.
    pub governing_depth: Option<f64>,
    /// The variable with the largest share in it.
    pub important_variable: Option<String>,
    /// How many warnings the result has.
    pub warnings: u32,
}

impl Summary {
    pub(crate) fn of(result: &AnalysisResult) -> Self {
        let (system, mode) = (result.system.as_ref(), result.modes.first());
        let variable = mode.and_then(|mode| mode.importance.iter().max_by(|a, b| a.1.total_cmp(b.1)));
        Self {
            beta: system.and_then(|system| system.beta),
            probability_of_failure: system.map(|system| system.probability_of_failure),
            performance: system.map(|system| system.performance),
            factor_of_safety: Some(result.deterministic.factor_of_safety),
            governing_mode: mode.map(|mode| mode.kind),
            governing_depth: mode.map(|mode| mode.depth),
            important_variable: variable.map(|(name, _)| name.clone()),
            warnings: result.warnings.len() as u32,
        }
    }
}

/// One asset in a ranking.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub(crate) struct RankingItem {
    /// The asset's id.
    pub asset: String,
    /// The asset's name.
    pub name: Option<String>,
    /// Whether the figures can be relied on.
    pub status: Standing,
    /// The probability of failure times the consequence. Null if either is unknown.
    pub risk: Option<f64>,
    /// What a failure would cost.
    pub consequence: f64,
    #[serde(flatten)]
    pub summary: Summary,
    /// Whether beta reaches the portfolio's target. Null unless the status is `current` and there is a probability.
    pub meets_target: Option<bool>,
    /// Beta less that of the assessment before; in a scenario's ranking, less that of the baseline.
    pub beta_change: Option<f64>,
    /// Why the analysis failed.
    pub error: Option<String>,
    /// The job that holds the input and the whole result.
    pub job: Option<String>,
    /// When it was assessed.
    pub assessed_at: Option<Timestamp>,
    /// Where it is.
    pub location: Option<Location>,
    /// The line or road that it lies on.
    pub route: Option<String>,
    /// How far along the route it lies.
    pub chainage: Option<Chainage>,
}

/// Whether an asset's figures can be relied on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Standing {
    /// Assessed as it now stands.
    Current,
    /// The asset, its soils, the settings or the engine have changed since.
    Stale,
    /// Its last analysis failed.
    Failed,
    /// It has not been assessed.
    Unassessed,
}

/// New columns go at the end, because users' sheets refer to them by position.
const COLUMNS: [&str; 21] = [
    "asset",
    "name",
    "status",
    "risk",
    "consequence",
    "probability_of_failure",
    "beta",
    "performance",
    "meets_target",
    "beta_change",
    "factor_of_safety",
    "governing_mode",
    "governing_depth",
    "important_variable",
    "warnings",
    "route",
    "chainage",
    "lat",
    "lon",
    "assessed_at",
    "error",
];

/// A row for each item, safe to open in a spreadsheet.
pub(crate) fn ranking_csv(items: &[RankingItem]) -> String {
    let row = |item: &RankingItem| {
        let mut fields = json!(item);
        fields["lat"] = json!(item.location.map(|place| place.lat));
        fields["lon"] = json!(item.location.map(|place| place.lon));
        if let Some(Chainage::Distance(distance)) = item.chainage {
            // As it was typed: 610, not 610.0.
            fields["chainage"] = distance.to_string().parse().unwrap_or_default();
        }
        COLUMNS.iter().map(|column| fields[column].take()).collect()
    };
    render::csv(COLUMNS, items.iter().map(row))
}

/// An RFC 7946 feature for each item. One with no location has a null geometry, so that none is left out.
pub(crate) fn ranking_geojson(items: &[RankingItem]) -> String {
    let mut text = String::from(r#"{"type":"FeatureCollection","features":["#);
    for (index, item) in items.iter().enumerate() {
        let mut properties = json!(item);
        if let Value::Object(fields) = &mut properties {
            fields.shift_remove("location");
        }
        let geometry = item.location.map(|place| json!({"type": "Point", "coordinates": [place.lon, place.lat]}));
        let feature = json!({"type": "Feature", "id": item.asset, "geometry": geometry, "properties": properties});
        text.push_str(if index == 0 { "" } else { "," });
        text.push_str(&feature.to_string());
    }
    text + "]}"
}
