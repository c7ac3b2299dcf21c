//! The ranking of a portfolio, and its forms for spreadsheets and maps.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use utoipa::ToSchema;

use super::template::TRACK;
use super::{Chainage, Location, whole_length};
use crate::engine::inverse_cdf;
use crate::model::{AnalysisResult, Performance, Shape};
use crate::render;

/// What a ranking needs from a result. With no random variable, only the factor of safety and the mode are known.
/// If the section has a length, every probability and index is that of a failure anywhere in it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub(crate) struct Summary {
    /// The system's reliability index. Null when the probability is unknown, or exactly 0 or 1.
    pub beta: Option<f64>,
    /// The probability that any surface fails.
    pub probability_of_failure: Option<f64>,
    /// The probability that a slip reaches the zone named `track`, if there is one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub track_probability: Option<f64>,
    /// With a hazard, the probability in one year: of a slip that reaches the track if there is one, or else of any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub annual_probability: Option<f64>,
    /// The level of the system's index.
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
        let result = whole_length(result);
        let (system, mode) = (result.system.as_ref(), result.modes.first());
        let variable = mode.and_then(|mode| mode.importance.iter().max_by(|a, b| a.1.total_cmp(b.1)));
        let track = result.zones.iter().position(|zone| zone.name == TRACK);
        Self {
            track_probability: track.and_then(|zone| result.zones[zone].probability_of_failure),
            annual_probability: result.annual.as_ref().map(|annual| {
                let own = track.and_then(|zone| annual.zones.get(zone));
                own.map_or(annual.probability_of_failure, |zone| zone.probability_of_failure)
            }),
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

    pub(crate) fn ranked(&self) -> Option<Ranked> {
        let probability = self.annual_probability.or(self.track_probability).or(self.probability_of_failure)?;
        Some(Ranked { probability, beta: (0.0 - inverse_cdf(probability)).clamp(-CERTAIN, CERTAIN) })
    }
}

/// The index that stands for a probability of exactly 0, and its negative for 1.
const CERTAIN: f64 = 40.0;

/// The probability that an asset's risk, place and target go by: the annual one, or else the track's, or else the system's.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Ranked {
    pub probability: f64,
    pub beta: f64,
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
    /// The consequence times the first there is of `annual_probability`, `track_probability` and
    /// `probability_of_failure`. Null if either is unknown.
    pub risk: Option<f64>,
    /// What a failure would cost.
    pub consequence: f64,
    #[serde(flatten)]
    pub summary: Summary,
    /// Whether the index of that same probability reaches the target. Null unless the status is `current` and there is a probability.
    pub meets_target: Option<bool>,
    /// Beta less that of the assessment before; in a scenario's ranking, less that of the baseline.
    pub beta_change: Option<f64>,
    /// Why the scenario, a part of it, or the hazard cannot act on this asset, whose figures are therefore without it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub untouched: Option<String>,
    /// In a forecast: true if the value lies beyond the asset's fragility curve.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extrapolated: Option<bool>,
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
const COLUMNS: [&str; 25] = [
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
    "annual_probability",
    "track_probability",
    "untouched",
    "extrapolated",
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
