//! The probability that a slope fails in one year, and the curve behind it.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Surface;

/// The probability of failure in one year.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Annual {
    /// That any surface fails in a year, given what the slope has survived.
    pub probability_of_failure: f64,
    /// The index of that probability. Null when it is exactly 0 or 1.
    pub beta: Option<f64>,
    /// The same, with no credit for having stood.
    pub without_survival: f64,
    /// The probability that the model gives the slope of standing at the survived value.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub probability_of_standing: Option<f64>,
    /// The probability at each value of the hazard, with no credit for having stood. Between two, beta is linear.
    pub fragility: Vec<FragilityPoint>,
    /// One for each of the section's zones.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub zones: Vec<AnnualZone>,
    /// Present with `section.length`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub over_length: Option<AnnualOverLength>,
}

/// The probability that a slip reaches a zone in one year.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct AnnualZone {
    /// The zone's name.
    pub name: String,
    /// Given that no slip at all happened at the survived value.
    pub probability_of_failure: f64,
    /// The index of that probability. Null when it is exactly 0 or 1.
    pub beta: Option<f64>,
    /// The same, with no credit for having stood.
    pub without_survival: f64,
    /// The likeliest slip that reaches it, near the value of the hazard that adds most. Null if none can.
    pub surface: Option<Surface>,
    /// At the same values as the slope's own curve.
    pub fragility: Vec<FragilityPoint>,
    /// Present with `section.length`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub over_length: Option<AnnualOverLength>,
}

/// The probability of a failure anywhere in the earthwork's length in one year. The hazard is the same all along it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct AnnualOverLength {
    /// Never below that of one section.
    pub probability_of_failure: f64,
    /// The index of that probability. Null when it is exactly 0 or 1.
    pub beta: Option<f64>,
    /// At the same values as one section's curve.
    pub fragility: Vec<FragilityPoint>,
}

/// The probability of failure if the hazard takes one value.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct FragilityPoint {
    /// Of the hazard.
    pub value: f64,
    /// At that value.
    pub probability_of_failure: f64,
}
