//! Where each material lies.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Point, PointSchema};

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
    pub(super) fn absent() -> Self {
        Self::Line(Vec::new())
    }

    pub(super) fn is_absent(&self) -> bool {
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
