//! Ground that must not move, and the probability that a slip reaches it.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{OverLength, Surface};

/// A stretch of ground that matters, such as the track. A slip reaches it if their ranges of x overlap.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Zone {
    /// What stands there.
    #[schema(example = "track", min_length = 1, max_length = 200)]
    pub name: String,
    /// The x of one end, in m or ft.
    pub from: f64,
    /// The x of the other end, in m or ft.
    pub to: f64,
}

impl Zone {
    /// From the smaller x to the greater.
    pub(crate) fn extent(&self) -> [f64; 2] {
        [self.from.min(self.to), self.from.max(self.to)]
    }
}

/// The slips that reach one zone.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct ZoneResult {
    /// The zone's name.
    pub name: String,
    /// That any slip which reaches it fails. Null with no random variable.
    pub probability_of_failure: Option<f64>,
    /// The index of that probability. Null when it is unknown, or exactly 0 or 1.
    pub beta: Option<f64>,
    /// The lowest at the means, of the slips that reach it. Null if none was found.
    pub factor_of_safety: Option<f64>,
    /// The likeliest of them. Null if none was found.
    pub surface: Option<Surface>,
    /// That such a slip fails anywhere in `section.length`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub over_length: Option<OverLength>,
}
