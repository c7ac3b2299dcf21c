//! The slices of one mode, with every force on them, so that a checker can redo its sum.

use serde::Serialize;
use utoipa::ToSchema;

use super::Point;

/// A mode's slices, at the means. F is `correction` × `model_factor` × Σ `resisting` / Σ `driving`.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub(crate) struct SliceTable {
    /// From left to right. A planar slip has one, of unit width.
    pub items: Vec<Slice>,
    pub factor_of_safety: f64,
    /// What `resisting` and `driving` are.
    pub balance: Balance,
    /// The point that moments are about, as x and y. Null for a balance of forces.
    #[schema(value_type = Option<Vec<f64>>)]
    pub center: Option<Point>,
    /// Janbu's correction, or 1.
    pub correction: f64,
    pub model_factor: f64,
}

/// The equation that a table of slices adds up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Balance {
    /// About the centre of the circle.
    Moments,
    /// Horizontal forces.
    Forces,
    /// Uplift-Van's: horizontal forces on the bar, and on each arc moments about its centre over the arm of the bar's thrust.
    Thrusts,
}

/// One slice. Forces are for a unit length of slope, and signs follow the slide, whichever way that goes.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub(crate) struct Slice {
    /// Of the middle of the base.
    pub x: f64,
    /// Likewise.
    pub y: f64,
    pub width: f64,
    /// In degrees, positive where the base rises toward the crest.
    pub base_angle: f64,
    pub base_length: f64,
    /// At the base.
    pub material: String,
    /// Of the soil.
    pub weight: f64,
    /// Downward: ponds, strip loads and line loads.
    pub vertical_load: f64,
    /// With the slide: the earthquake, inclined loads, and still water on the top, on the sides and in a crack.
    pub horizontal_load: f64,
    /// Upward. A passive force has been divided by F.
    pub reinforcement_vertical: f64,
    /// Against the slide, likewise.
    pub reinforcement_horizontal: f64,
    /// Of the loads and the reinforcement about the middle of the base, positive if it tips the slice toward the toe.
    pub moment: f64,
    /// The mean on the base.
    pub pore_pressure: f64,
    /// As used: with any suction, gradient or partial factor. On a curved envelope, that of its tangent.
    pub cohesion: f64,
    /// In degrees, likewise.
    pub friction_angle: f64,
    /// Effective, on the base.
    pub normal_force: f64,
    /// The greatest shear force that the base can carry.
    pub shear_strength: f64,
    /// Horizontal, in compression, on the side toward the crest. It leaves out still water, which is among the loads.
    pub interslice_normal: f64,
    /// Downward on this slice, on the same side.
    pub interslice_shear: f64,
    /// This slice's term above the line, in the sum for F.
    pub resisting: f64,
    /// Its term below the line.
    pub driving: f64,
}
