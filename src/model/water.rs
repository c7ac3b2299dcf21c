//! Groundwater: a table, and the other sources of pore pressure.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::openapi::{ArrayBuilder, RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

use super::{Boundary, Point, PointSchema, Quantity};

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

/// The line, among `water.lines`, that gives a material its pore pressure.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum PiezometricLine {
    /// One line for the whole material.
    Named(String),
    /// One line for its top and another for its bottom.
    Between(PiezometricPair),
}

/// The head varies linearly over the material's thickness, from one line to the other.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PiezometricPair {
    /// The name of the line that holds at the material's top.
    pub top: String,
    /// The name of the line that holds at its bottom.
    pub bottom: String,
}

impl PiezometricLine {
    /// The names of the lines at the top and at the bottom.
    pub(crate) fn names(&self) -> [&String; 2] {
        match self {
            Self::Named(name) => [name, name],
            Self::Between(pair) => [&pair.top, &pair.bottom],
        }
    }
}

/// A line in the soil on which the head is that of a piezometric line.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ReferenceLine {
    /// Points `[x, y]`, extended level past both ends. One point is a level line.
    #[schema(value_type = Vec<PointSchema>, min_items = 1, max_items = 5000)]
    pub line: Vec<Point>,
    /// The one of `water.lines` that gives the head just above it. Default: the table.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub above: Option<String>,
    /// The same just below it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub below: Option<String>,
}

/// How water flows through a saturated material.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Permeability {
    /// Horizontal, in m/s or ft/s.
    #[schema(minimum = 1e-14, maximum = 100, example = 1e-6)]
    pub k: f64,
    /// Vertical over horizontal. Default 1.
    #[serde(default = "isotropic")]
    #[schema(minimum = 0.001, maximum = 1000)]
    pub ratio: f64,
}

fn isotropic() -> f64 {
    1.0
}

/// Steady seepage, solved by finite elements. A level fixes the head on its end of the section and on the submerged
/// ground joined to that end, and loads that ground. Water may seep out of the rest of the ground.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Seepage {
    /// The elevation of the water at the end with the least x, in m or ft. Without it that end is closed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub left: Option<Quantity>,
    /// The same at the end with the greatest x.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub right: Option<Quantity>,
    /// Closes both ends, so that water enters and leaves only through the ground.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub closed_ends: bool,
    /// Lines along which water is led away, so that its pressure cannot rise above zero.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schema(value_type = Vec<Vec<PointSchema>>, max_items = 100)]
    pub drains: Vec<Vec<Point>>,
    /// The side of an element within the slope, in m or ft. Default: one that suits the section.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(exclusive_minimum = 0, maximum = 1000000)]
    pub element_size: Option<f64>,
}

impl Seepage {
    /// The levels at the left and right ends.
    pub(crate) fn levels(&self) -> [Option<&Quantity>; 2] {
        [self.left.as_ref(), self.right.as_ref()]
    }
}

/// The steady seepage with every level at its mean.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct FlowNet {
    /// The flow through a unit length of the slope, in m²/s or ft²/s.
    pub discharge: f64,
    /// The lines within the soil on which the pore pressure is zero.
    #[schema(value_type = Vec<Vec<PointSchema>>)]
    pub free_surface: Vec<Vec<Point>>,
    /// Lines of equal head in the saturated soil, at equal steps.
    pub equipotentials: Vec<Equipotential>,
    /// The side of an element within the slope, as used.
    pub element_size: f64,
    /// The number of triangles in the mesh.
    pub elements: usize,
}

/// Where the total head has one value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Equipotential {
    /// As an elevation, in m or ft.
    pub head: f64,
    /// Its separate parts.
    #[schema(value_type = Vec<Vec<PointSchema>>)]
    pub lines: Vec<Vec<Point>>,
}

/// Describes `[x, y, u]` with its length, which a derived schema leaves out.
pub(super) struct PressurePointSchema;

impl PartialSchema for PressurePointSchema {
    fn schema() -> RefOr<Schema> {
        let triple = ArrayBuilder::new().items(f64::schema()).min_items(Some(3)).max_items(Some(3));
        triple.description(Some("`[x, y, u]`: a point, in m or ft, and its pore pressure, in kPa or psf.")).into()
    }
}

impl ToSchema for PressurePointSchema {
    fn name() -> std::borrow::Cow<'static, str> {
        "PressurePoint".into()
    }
}
