//! A job: one cross-section and how to analyse it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::water::PressurePointSchema;
use super::{
    Analysis, Envelope, LineLoad, MohrCoulomb, Permeability, PiezometricLine, Point, PointSchema, PowerCurve,
    Preconsolidation, Quantity, ReferenceLine, Reinforcement, Seepage, Shansep, Zone,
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

/// A soil or rock. Its strength is Mohr-Coulomb, or else one of `shansep`, `power_curve` and `envelope`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Material {
    /// The name that layers, regions and variables refer to.
    #[schema(example = "clay", min_length = 1, max_length = 200)]
    pub name: String,
    /// kN/m³ or pcf. Only an impenetrable material may leave it out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unit_weight: Option<Quantity>,
    /// kN/m³ or pcf, used below the water table.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub saturated_unit_weight: Option<Quantity>,
    /// kPa or psf. Default 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cohesion: Option<Quantity>,
    /// Degrees. Default 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub friction_angle: Option<Quantity>,
    /// The tangent of the friction angle, in place of the angle.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tan_friction_angle: Option<Quantity>,
    /// Cohesion that grows with depth below a datum.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cohesion_gradient: Option<CohesionGradient>,
    /// Undrained strength from the stress history.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shansep: Option<Shansep>,
    /// A curved envelope.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub power_curve: Option<PowerCurve>,
    /// A piecewise linear envelope.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub envelope: Option<Envelope>,
    /// Another strength above the water table.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub above_water: Option<MohrCoulomb>,
    /// Degrees. Below the friction angle, it reduces the Mohr-Coulomb strength. Default: the friction angle.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 89)]
    pub dilatancy_angle: Option<f64>,
    /// The R envelope, for `water.drawdown_to`. Without it the soil drains freely.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rapid_drawdown: Option<MohrCoulomb>,
    /// Pore pressure as a share of the soil column's weight. It replaces the water table in this material.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ru: Option<Quantity>,
    /// Takes the pore pressure in this material from `water.lines`, in place of any other source.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub piezometric_line: Option<PiezometricLine>,
    /// For a new fill: the share of its weight, from 0 to 1, that the pore water carries in each named material below.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub excess_pore_pressure: BTreeMap<String, f64>,
    /// For `water.seepage`. An impenetrable material without it is watertight.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub permeability: Option<Permeability>,
    /// Degrees: the angle at which strength grows with suction above the water table.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub suction_friction_angle: Option<Quantity>,
    /// kPa or psf: the cap on hydrostatic suction, and the suction itself when there is no water table.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_suction: Option<Quantity>,
    /// How rain soaks in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub infiltration: Option<Infiltration>,
    /// No slip surface enters it, so it needs no strength.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub impenetrable: bool,
}

/// Adds `rate * max(0, datum - y)` to the cohesion.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct CohesionGradient {
    /// kPa per m, or psf per ft.
    pub rate: Quantity,
    /// The elevation where the growth starts, in m or ft.
    pub datum: f64,
}

/// Green-Ampt properties.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Infiltration {
    /// Saturated conductivity, in m/s or ft/s.
    pub conductivity: Quantity,
    /// The share of the soil's volume that fills as the front passes, from 0 to 1.
    pub moisture_deficit: Quantity,
    /// Suction at the front as a head of water, in m or ft.
    pub suction_head: Quantity,
}

/// An elevation, or a line of points that extends level past its ends.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Boundary {
    /// A level line at this elevation, in m or ft.
    Level(f64),
    /// Points `[x, y]`, in either direction.
    #[schema(value_type = Vec<PointSchema>)]
    Line(Vec<Point>),
}

impl Boundary {
    fn absent() -> Self {
        Self::Line(Vec::new())
    }

    fn is_absent(&self) -> bool {
        *self == Self::absent()
    }
}

/// A stratum, from the lowest boundary above it down to its own bottom.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Layer {
    /// The name of a material.
    #[schema(example = "clay")]
    pub material: String,
    /// Where the layer ends.
    pub bottom: Boundary,
}

/// A body of one material.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Region {
    /// The name of a material.
    #[schema(example = "peat")]
    pub material: String,
    /// Its outline, in either direction, open or closed.
    #[schema(value_type = Vec<PointSchema>, min_items = 3, max_items = 5000)]
    pub polygon: Vec<Point>,
}

/// Groundwater. It needs `table`, `lines`, `pore_pressures` or `seepage`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Water {
    /// Where the water table lies. The pressure head is the vertical distance to it. A line with no points is none.
    #[serde(default = "Boundary::absent", skip_serializing_if = "Boundary::is_absent")]
    pub table: Boundary,
    /// Raises the table, its ponds, the named lines and the seepage levels, in m or ft. Default 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub offset: Option<Quantity>,
    /// Default 9.81 kN/m³ or 62.4 pcf.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unit_weight: Option<f64>,
    /// Whether a table above the ground is a pond. If not, it is cut off at the ground. Default true.
    #[serde(default = "ponded", skip_serializing_if = "Clone::clone")]
    pub ponds: bool,
    /// Multiplies the table's pressure head by cos² of its slope, as for flow parallel to it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub phreatic_correction: bool,
    /// Rain that soaks in raises the table by its depth over this, up to the ground.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub specific_yield: Option<Quantity>,
    /// The table under which SHANSEP's `pop` or `ocr` holds. Default: the present stresses.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reference_table: Option<Boundary>,
    /// The level to which the water falls in a rapid drawdown, in m or ft.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub drawdown_to: Option<f64>,
    /// Piezometric lines by name, for a material's `piezometric_line`. They make no pond.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub lines: BTreeMap<String, Boundary>,
    /// Lines in the soil on which the head is known. From the table down, it varies linearly between them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schema(max_items = 50)]
    pub reference_lines: Vec<ReferenceLine>,
    /// Holds the pore pressure on a slip to the total vertical stress, as where it lifts the ground.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub cap_at_total_stress: bool,
    /// Pore pressures at points, interpolated linearly. They replace the table's, which still gives the pond.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schema(value_type = Vec<PressurePointSchema>, max_items = 20000)]
    pub pore_pressures: Vec<[f64; 3]>,
    /// Finds the pore pressures from the water levels at the two ends, in place of a table.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seepage: Option<Seepage>,
}

fn ponded() -> bool {
    true
}

impl Water {
    /// A water table and nothing else.
    pub(crate) fn at(table: Boundary) -> Self {
        Self {
            table,
            offset: None,
            unit_weight: None,
            ponds: true,
            phreatic_correction: false,
            specific_yield: None,
            reference_table: None,
            drawdown_to: None,
            lines: BTreeMap::new(),
            reference_lines: Vec::new(),
            cap_at_total_stress: false,
            pore_pressures: Vec::new(),
            seepage: None,
        }
    }

    pub(crate) fn has_table(&self) -> bool {
        !self.table.is_absent()
    }

    pub(crate) fn mean_offset(&self) -> f64 {
        self.offset.as_ref().map_or(0.0, Quantity::mean)
    }
}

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
