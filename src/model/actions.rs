//! What acts on a section: loads, an earthquake, a crack's water and rain.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Quantity;

/// A pressure on the ground between two values of x.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Load {
    /// The x of one end, in m or ft.
    pub from: f64,
    /// The x of the other end, in m or ft.
    pub to: f64,
    /// kPa or psf at `from`.
    pub pressure: Quantity,
    /// kPa or psf at `to`. Default: the same as `pressure`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pressure_to: Option<Quantity>,
    /// Which way the pressure acts.
    #[serde(default)]
    pub direction: LoadDirection,
    /// From 0 to 1: the share that counts in SHANSEP's stress. Default 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1)]
    pub consolidation: Option<f64>,
    /// The share of it, from 0 to 1, that the pore water carries in each named material.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub excess_pore_pressure: BTreeMap<String, f64>,
    /// Degrees from the vertical at which a uniform, vertical load widens with depth on each side. Default 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 80)]
    pub spread: Option<f64>,
}

impl Load {
    /// Uniform and vertical.
    pub(crate) fn new([from, to]: [f64; 2], pressure: Quantity) -> Self {
        Self {
            from,
            to,
            pressure,
            pressure_to: None,
            direction: LoadDirection::Vertical,
            consolidation: None,
            excess_pore_pressure: BTreeMap::new(),
            spread: None,
        }
    }
}

/// Which way a load acts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum LoadDirection {
    /// Downward, per unit of horizontal width.
    #[default]
    Vertical,
    /// At right angles to the ground.
    Normal,
}

/// A pseudo-static earthquake.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Seismic {
    /// The horizontal force out of the slope, as a share of the soil's weight.
    pub kh: Quantity,
}

/// A vertical crack where the head of a slip comes within `depth` of the ground.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct TensionCrack {
    /// m or ft.
    #[schema(minimum = 0)]
    pub depth: f64,
    /// The share of its depth that holds water. Default 1, the cautious case.
    #[serde(default = "full")]
    #[schema(minimum = 0, maximum = 1)]
    pub water_fraction: f64,
}

fn full() -> f64 {
    1.0
}

/// The zone below the ground that rain has wetted.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct WettingFront {
    /// Vertical depth, in m or ft. Leave it out when `rainfall` gives it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub depth: Option<Quantity>,
    /// The suction left in the wetted zone, in kPa or psf. Default 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub suction: Option<Quantity>,
    /// From 0 to 1: the share of the front's depth, from below, in which water seeps parallel to the face. Default 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub saturation: Option<Quantity>,
}

/// A spell of steady rain.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Rain {
    /// mm/h or in/h.
    pub intensity: Quantity,
    /// How long it lasts.
    #[schema(minimum = 0, maximum = 100000)]
    pub hours: f64,
}
