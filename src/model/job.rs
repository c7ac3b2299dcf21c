//! A job: one cross-section and how to analyse it.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Analysis, Layer, LineLoad, Load, Material, Point, PointSchema, Preconsolidation, Quantity, Rain, Region,
    Reinforcement, Seismic, TensionCrack, Water, WettingFront, Zone,
};

/// One cross-section and how to analyse it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Job {
    /// A label for people.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(example = "Cutting 41, down side", max_length = 500)]
    pub name: Option<String>,
    /// The units of the job and of its result.
    #[serde(default)]
    pub units: Units,
    /// The ground, its soils, water and loads.
    pub section: Section,
    /// How to analyse it. Every setting has a default.
    #[serde(default)]
    pub analysis: Analysis,
}

/// `si` is m, kPa, kN/m³; `us` is ft, psf, pcf. Angles are degrees in both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Units {
    /// Metres, kilopascals and kN/m³.
    #[default]
    Si,
    /// Feet, pounds per square foot and pounds per cubic foot.
    Us,
}

impl Units {
    /// One metre in this system's unit of length.
    pub(crate) fn metre(self) -> f64 {
        self.pick(1.0, 1.0 / 0.3048)
    }

    pub(crate) fn water_unit_weight(self) -> f64 {
        self.pick(9.81, 62.4)
    }

    /// What an impenetrable material weighs when it is given no unit weight: that of concrete.
    pub(crate) fn assumed_unit_weight(self) -> f64 {
        self.pick(24.0, 150.0)
    }

    /// The length that falls in an hour of rain at unit intensity (1 mm/h or 1 in/h).
    pub(crate) fn rain_length(self) -> f64 {
        self.pick(0.001, 1.0 / 12.0)
    }

    pub(crate) fn length(self) -> &'static str {
        self.pick("m", "ft")
    }

    pub(crate) fn stress(self) -> &'static str {
        self.pick("kPa", "psf")
    }

    pub(crate) fn unit_weight(self) -> &'static str {
        self.pick("kN/m³", "pcf")
    }

    pub(crate) fn pick<T>(self, si: T, us: T) -> T {
        match self {
            Self::Si => si,
            Self::Us => us,
        }
    }
}

/// A two-dimensional cross-section. It needs `ground` with `layers`, or `regions`, or both.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Section {
    /// The ground line, in either direction. A repeated x is a vertical face.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schema(value_type = Vec<PointSchema>, max_items = 20000, example = json!([[0, 0], [10, 0], [30, 10], [55, 10]]))]
    pub ground: Vec<Point>,
    /// The soils and rocks, each with its own name.
    #[schema(min_items = 1, max_items = 100)]
    pub materials: Vec<Material>,
    /// Strata from the top down. The last bottom is the hard base.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schema(max_items = 100)]
    pub layers: Vec<Layer>,
    /// Bodies of soil that override the layers, later over earlier.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schema(max_items = 200)]
    pub regions: Vec<Region>,
    /// The groundwater, and any pond.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub water: Option<Water>,
    /// Strip loads on the ground.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schema(max_items = 100)]
    pub loads: Vec<Load>,
    /// Line loads on the ground.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schema(max_items = 100)]
    pub line_loads: Vec<LineLoad>,
    /// Nails, anchors, sheets and piles.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schema(max_items = 100)]
    pub reinforcement: Vec<Reinforcement>,
    /// A pseudo-static earthquake.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seismic: Option<Seismic>,
    /// A vertical crack at the head of every slip.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tension_crack: Option<TensionCrack>,
    /// The zone that rain has wetted. It adds planar slips parallel to each face.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wetting_front: Option<WettingFront>,
    /// Steps of rain, in order. They give the wetting front its depth.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schema(max_items = 1000)]
    pub rainfall: Vec<Rain>,
    /// Multiplies the factor of safety. Default 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub model_factor: Option<Quantity>,
    /// Correlations between the physical variables. Pairs not listed are independent.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schema(max_items = 2000)]
    pub correlations: Vec<Correlation>,
    /// Ground that must not move. Each gets a search and a probability of its own.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schema(max_items = 20)]
    pub zones: Vec<Zone>,
    /// What the section was before, oldest first. SHANSEP's yield stress keeps the greatest stress of any.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schema(max_items = 20)]
    pub stages: Vec<Stage>,
    /// The yield stress of regions, or along lines, in place of the materials' own `pop` or `ocr`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schema(max_items = 500)]
    pub preconsolidation: Vec<Preconsolidation>,
    /// Of the earthwork, along the route, in m or ft. It adds the probability of a failure anywhere in that length.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub length: Option<f64>,
}

impl Section {
    /// Whether the water gives a material a head: by its own line, the table, pore pressures or seepage.
    pub(crate) fn has_head_in(&self, material: &Material) -> bool {
        let is_everywhere =
            |water: &Water| water.has_table() || !water.pore_pressures.is_empty() || water.seepage.is_some();
        material.piezometric_line.is_some() || self.water.as_ref().is_some_and(is_everywhere)
    }
}

/// An earlier state of a section, with the same materials. Without `layers` or `regions` it has the present geometry.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Stage {
    /// A label for people.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(max_length = 200)]
    pub name: Option<String>,
    /// As the section's.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(value_type = Vec<PointSchema>, max_items = 20000)]
    pub ground: Vec<Point>,
    /// As the section's.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(max_items = 100)]
    pub layers: Vec<Layer>,
    /// As the section's.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(max_items = 200)]
    pub regions: Vec<Region>,
    /// Default: the present water, at its mean.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub water: Option<Water>,
    /// Default none. Only the share that has consolidated counts.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(max_items = 100)]
    pub loads: Vec<Load>,
}

/// The correlation of two physical variables.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Correlation {
    /// Two variables, named by their place.
    #[schema(min_items = 2, max_items = 2, example = json!(["clay.cohesion", "clay.friction_angle"]))]
    pub between: [String; 2],
    /// Pearson's coefficient, between -1 and 1.
    #[schema(minimum = -1, maximum = 1)]
    pub rho: f64,
}
