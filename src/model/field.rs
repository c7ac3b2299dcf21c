//! Soil that varies from place to place, and what an analysis finds of it.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// Makes a soil's random variable a random field. The scales of fluctuation are those of the underlying normal field,
/// in m or ft, and one left out is infinite.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"horizontal": 40, "vertical": 4, "along": 50}))]
#[non_exhaustive]
pub struct Fluctuation {
    /// Level, in the plane of the section.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub horizontal: Option<f64>,
    /// With depth.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub vertical: Option<f64>,
    /// Along the route. It counts only with `section.length`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub along: Option<f64>,
    /// How the correlation falls with distance in the section.
    #[serde(default)]
    pub model: FluctuationModel,
    /// The share of the variance that is uncertainty of the soil's own mean, which no averaging removes. Default 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1)]
    pub mean_share: Option<f64>,
}

/// The correlation of two points, where a and b are their horizontal and vertical distances over those scales.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FluctuationModel {
    /// exp(−2√(a² + b²)).
    #[default]
    Exponential,
    /// exp(−π(a² + b²)).
    Gaussian,
    /// exp(−2|a| − 2|b|).
    SeparableExponential,
}

impl Fluctuation {
    /// With its default filled in, unless it leaves the variable the same everywhere.
    pub(crate) fn effective(self) -> Option<Self> {
        let varies = self.local_share() > 0.0 && (self.is_in_section() || self.along.is_some());
        varies.then_some(Self { mean_share: self.mean_share.or(Some(0.0)), ..self })
    }

    pub(crate) fn is_in_section(&self) -> bool {
        self.horizontal.is_some() || self.vertical.is_some()
    }

    /// Of two points of the section, whose horizontal and vertical distances are these shares of the scales.
    pub(crate) fn correlation(&self, [a, b]: [f64; 2]) -> f64 {
        let decay = match self.model {
            FluctuationModel::Exponential => 2.0 * (a * a + b * b).sqrt(),
            FluctuationModel::Gaussian => std::f64::consts::PI * (a * a + b * b),
            FluctuationModel::SeparableExponential => 2.0 * (a + b),
        };
        1.0 + self.local_share() * (-decay).exp_m1()
    }

    /// The share of the variance that is from place to place.
    pub(crate) fn local_share(&self) -> f64 {
        1.0 - self.mean_share.unwrap_or(0.0)
    }
}

/// A random field at a mode's design point: what to expect of it, given that the surface only just fails.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct DesignField {
    /// The variable's name.
    pub variable: String,
    /// The material within which the values hold.
    pub material: String,
    /// The least and greatest x of the cells.
    #[schema(value_type = Vec<f64>, min_items = 2, max_items = 2)]
    pub x: [f64; 2],
    /// Their least and greatest y.
    #[schema(value_type = Vec<f64>, min_items = 2, max_items = 2)]
    pub y: [f64; 2],
    /// The variable's mean, which it is close to beyond the cells.
    pub mean: f64,
    /// Equal cells, in rows from the bottom up, each from left to right.
    pub values: Vec<Vec<f64>>,
}

/// The probability of a failure anywhere in `section.length`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct OverLength {
    /// Never below that of one section.
    pub probability_of_failure: f64,
    /// The index of that probability. Null when it is exactly 0 or 1.
    pub beta: Option<f64>,
}
