//! Forces that act at a point: nails, anchors, sheets and piles, and line loads.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Line, Point, PointSchema, Quantity};

/// A row of nails, anchors or piles, or a sheet. Capacities are those of one element, in kN or lb.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Reinforcement {
    /// The name that its variables start from.
    #[schema(example = "row 1", min_length = 1, max_length = 200)]
    pub name: String,
    /// What it is.
    pub kind: ReinforcementKind,
    /// Its two ends, the head first.
    #[schema(value_type = Vec<PointSchema>, min_items = 2, max_items = 2)]
    pub line: Vec<Point>,
    /// Out of the plane, in m or ft. Default 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub spacing: Option<f64>,
    /// The force at which it breaks. All but a pile need it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tensile: Option<Quantity>,
    /// The capacity of the plate or connection. Default: `tensile`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub head: Option<Quantity>,
    /// The pull-out for each unit of length. Default: unlimited.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bond: Option<Quantity>,
    /// The length at the far end over which it is bonded, in m or ft. Default: all of it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bond_length: Option<f64>,
    /// A sheet's pull-out, from the strength on each of its faces.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub interface: Option<Interface>,
    /// A sheet's pull-out, as a share of the soil's strength on each of its faces.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub interaction: Option<Quantity>,
    /// A pile's force where it is crossed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shear: Option<Quantity>,
    /// Whether the force is divided by F.
    #[serde(default)]
    pub application: Application,
    /// The direction of the force. Default `axial`, but `horizontal` for a pile.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub orientation: Option<Orientation>,
    /// Whether it is locked off under load, and so pulls even where the slip would push it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub prestressed: bool,
}

/// A kind of reinforcement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ReinforcementKind {
    /// Bonded along its length.
    Nail,
    /// Bonded over its far end.
    Anchor,
    /// A sheet or a grid.
    Geosynthetic,
    /// It resists in shear.
    Pile,
}

/// The strength between a sheet and the soil.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Interface {
    /// kPa or psf. Default 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub adhesion: Option<Quantity>,
    /// Degrees. Default 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub friction_angle: Option<Quantity>,
}

/// How a force enters the factor of safety.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Application {
    /// In full, as a load.
    #[default]
    Active,
    /// Divided by F, as a strength.
    Passive,
}

/// The direction of a force where the slip surface crosses its element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Orientation {
    /// Along the element.
    Axial,
    /// Along the slip surface.
    Tangent,
    /// Midway between those two.
    Bisector,
    /// Level.
    Horizontal,
}

/// A force on the ground, for each unit of length out of the plane.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct LineLoad {
    /// Where it acts, in m or ft.
    pub x: f64,
    /// kN/m or lb/ft.
    pub force: Quantity,
    /// Degrees from straight down, positive toward greater x. Default 0.
    #[serde(default)]
    #[schema(minimum = -90, maximum = 90)]
    pub angle: f64,
}

/// An element that a slip surface crosses.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Crossing {
    /// The element's name.
    pub name: String,
    /// Where it is crossed.
    #[schema(value_type = PointSchema)]
    pub point: Point,
    /// What it can carry there at the means, over its spacing: kN/m or lb/ft.
    pub force: f64,
    /// What limits that.
    pub limited_by: ForceLimit,
}

/// What limits an element's force.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ForceLimit {
    /// It breaks.
    Tensile,
    /// It pulls out of the ground behind the surface.
    PullOut,
    /// The soil in front of the surface strips off it, with its head.
    Head,
    /// A pile's shear.
    Shear,
    /// The slip would push it, so it carries nothing.
    Slack,
}

impl Reinforcement {
    /// With no capacity yet.
    pub(crate) fn new(name: String, kind: ReinforcementKind, line: [Point; 2]) -> Self {
        Self {
            name,
            kind,
            line: line.to_vec(),
            spacing: None,
            tensile: None,
            head: None,
            bond: None,
            bond_length: None,
            interface: None,
            interaction: None,
            shear: None,
            application: Application::default(),
            orientation: None,
            prestressed: false,
        }
    }

    pub(crate) fn length(&self) -> f64 {
        self.line.first().zip(self.line.last()).map_or(0.0, |(head, tail)| (tail[0] - head[0]).hypot(tail[1] - head[1]))
    }

    /// The share of its length that lies within the section and not above the ground, to a hundredth.
    pub(crate) fn buried_share(&self, ground: &Line) -> f64 {
        let (&[head, tail], [first, .., last]) = (&self.line[..], ground.points()) else { return 0.0 };
        let is_buried = |step: &u32| {
            let [x, y] = [0, 1].map(|i| head[i] + (tail[i] - head[i]) * (f64::from(*step) + 0.5) / 100.0);
            (first[0]..=last[0]).contains(&x) && y <= ground.y_at(x).max(ground.y_before(x))
        };
        (0..100).filter(is_buried).count() as f64 / 100.0
    }

    /// The direction asked for, or its kind's default.
    pub(crate) fn orientation(&self) -> Orientation {
        self.orientation.unwrap_or(if self.kind == ReinforcementKind::Pile {
            Orientation::Horizontal
        } else {
            Orientation::Axial
        })
    }
}
