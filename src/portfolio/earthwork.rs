//! What a register says of one slope.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::outside;
use crate::model::Fault;

/// On one face.
const MAX_NAIL_ROWS: f64 = 50.0;

/// A slope known only by its height, angle and soil, in the portfolio's units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Slope)]
pub(crate) struct Earthwork {
    /// From toe to crest, in m or ft.
    #[schema(minimum = 0.1, maximum = 999, example = 6.5)]
    pub height: f64,
    /// Degrees from the horizontal.
    #[schema(minimum = 2, maximum = 90, example = 26.6)]
    pub angle: f64,
    /// One of the portfolio's soils.
    #[schema(example = "glacial till", max_length = 200)]
    pub soil: String,
    /// How it was made. Every slip of a cutting is taken to reach the track, whatever its `setback`.
    #[serde(rename = "type", default, skip_serializing_if = "Option::is_none")]
    pub kind: Option<SlopeType>,
    /// The soil below the level of the toe. Default: the same soil.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(max_length = 200)]
    pub foundation_soil: Option<String>,
    /// Replaces the mean of `soil`'s cohesion, which keeps its cov. In kPa or psf.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0)]
    pub cohesion: Option<f64>,
    /// Likewise, in degrees.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 89)]
    pub friction_angle: Option<f64>,
    /// Likewise, in kN/m³ or pcf.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0)]
    pub unit_weight: Option<f64>,
    /// The depth of the water table below the toe, in m or ft; negative above it. Default: no water table.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub water_depth: Option<f64>,
    /// The depth of the water table below the crest, in m or ft. With `water_depth`, the table slopes between the two.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub water_depth_crest: Option<f64>,
    /// Pore pressure as a share of the soil column's weight.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1)]
    pub ru: Option<f64>,
    /// A pressure on the ground behind the crest, in kPa or psf.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0)]
    pub surcharge: Option<f64>,
    /// Along the route, in m or ft. Default 100 m.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0.1, maximum = 1000000)]
    pub length: Option<f64>,
    /// The width of the top, in m or ft. It gives an embankment a second face like the first.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0.1, maximum = 999)]
    pub crest_width: Option<f64>,
    /// From the crest to the surcharge and the track, in m or ft. With it, only slips that reach the track count.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 999)]
    pub setback: Option<f64>,
    /// The height of a berm against the toe, in m or ft.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 999)]
    pub berm_height: Option<f64>,
    /// The width of its top, in m or ft.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 999)]
    pub berm_width: Option<f64>,
    /// Of each soil nail, in m or ft. Nails need their spacing, bond and tensile capacity too.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0.1, maximum = 999)]
    pub nail_length: Option<f64>,
    /// Between nails, vertically and along the route, in m or ft.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0.1, maximum = 999)]
    pub nail_spacing: Option<f64>,
    /// The pull-out of one nail for each unit of its length, in kN/m or lb/ft.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1000000)]
    pub nail_bond: Option<f64>,
    /// The force at which one nail or its head breaks, in kN or lb.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 10000000)]
    pub nail_tensile: Option<f64>,
    /// Rain that soaks in raises the water by its depth over this. Default: rain does not raise it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0.001, maximum = 1)]
    pub specific_yield: Option<f64>,
    /// The share of the wetting front's depth that rain fills with water. Default 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1)]
    pub front_saturation: Option<f64>,
}

impl Earthwork {
    pub(super) fn has_water_table(&self) -> bool {
        self.water_depth.or(self.water_depth_crest).is_some()
    }

    /// The height and width of its berm, if it has one.
    pub(super) fn berm(&self) -> Option<[f64; 2]> {
        Some([self.berm_height?, self.berm_width?]).filter(|sizes| sizes.iter().all(|size| *size > 0.0))
    }

    /// Pointers are those of the asset.
    pub(super) fn check(&self) -> Vec<Fault> {
        let is_given = |size: Option<f64>| size.is_some_and(|size| size > 0.0);
        let fault = |is_wrong: bool, pointer, detail| is_wrong.then(|| Fault::new(pointer, detail));
        let has_no_track = self.setback.zip(self.crest_width).is_some_and(|(setback, width)| 2.0 * setback >= width);
        let nails = [self.nail_length, self.nail_spacing, self.nail_bond, self.nail_tensile];
        let faults = [
            outside("/slope/height", Some(self.height), 0.1..=999.0),
            outside("/slope/angle", Some(self.angle), 2.0..=90.0),
            outside("/slope/water_depth", self.water_depth, -999.0..=999.0),
            outside("/slope/water_depth_crest", self.water_depth_crest, -999.0..=999.0),
            outside("/slope/cohesion", self.cohesion, 0.0..=1e6),
            outside("/slope/friction_angle", self.friction_angle, 0.0..=89.0),
            outside("/slope/ru", self.ru, 0.0..=1.0),
            outside("/slope/surcharge", self.surcharge, 0.0..=1e6),
            outside("/slope/length", self.length, 0.1..=1e6),
            outside("/slope/crest_width", self.crest_width, 0.1..=999.0),
            outside("/slope/setback", self.setback, 0.0..=999.0),
            outside("/slope/berm_height", self.berm_height, 0.0..=999.0),
            outside("/slope/berm_width", self.berm_width, 0.0..=999.0),
            outside("/slope/specific_yield", self.specific_yield, 0.001..=1.0),
            outside("/slope/front_saturation", self.front_saturation, 0.0..=1.0),
            outside("/slope/nail_length", self.nail_length, 0.1..=999.0),
            outside("/slope/nail_spacing", self.nail_spacing, (self.height / MAX_NAIL_ROWS).max(0.1)..=999.0),
            outside("/slope/nail_bond", self.nail_bond, 0.0..=1e6),
            outside("/slope/nail_tensile", self.nail_tensile, 0.0..=1e7),
            fault(
                nails.iter().any(Option::is_some) && nails.contains(&None),
                "/slope/nail_length",
                "nails need all of nail_length, nail_spacing, nail_bond and nail_tensile",
            ),
            fault(has_no_track, "/slope/setback", "must be less than half of crest_width, to leave room for the track"),
            fault(self.berm_height >= Some(self.height), "/slope/berm_height", "must be less than the height"),
            fault(
                is_given(self.berm_height) && self.berm_width.is_none(),
                "/slope/berm_width",
                "is needed with berm_height",
            ),
            fault(
                is_given(self.berm_width) && self.berm_height.is_none(),
                "/slope/berm_height",
                "is needed with berm_width",
            ),
        ];
        faults.into_iter().flatten().collect()
    }
}

/// How a slope was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum SlopeType {
    /// Dug into the ground.
    Cutting,
    /// Built of fill.
    Embankment,
}
