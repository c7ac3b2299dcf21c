//! Strength models other than plain Mohr-Coulomb, and the partial factors on them.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Point, PointSchema, Quantity};

/// Undrained strength from the stress history: `ratio * stress * (yield stress / stress) ^ exponent`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Shansep {
    /// The normally consolidated strength over the vertical effective stress.
    pub ratio: Quantity,
    /// From 0 to 1.
    pub exponent: Quantity,
    /// The pre-overburden pressure, in kPa or psf. Give this or `ocr`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pop: Option<Quantity>,
    /// The overconsolidation ratio.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ocr: Option<Quantity>,
    /// The least strength, in kPa or psf. Default 0.
    #[serde(default)]
    pub minimum: f64,
    /// The vertical effective stress and the normally consolidated strength, from a stress of 0, level past the last.
    /// It takes the place of the stress, and `ratio` multiplies it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schema(value_type = Vec<PointSchema>, max_items = 200)]
    pub table: Vec<Point>,
}

/// The yield stress at one point. What it has over the stress there holds for a region, or for one side of a line.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Preconsolidation {
    /// The name that its variable starts from.
    #[schema(example = "boring 4, peat", min_length = 1, max_length = 200)]
    pub name: String,
    /// The one of `stages`, counted from 0, under whose stresses it holds. Default: the present.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stage: Option<usize>,
    /// Where it was found.
    #[schema(value_type = PointSchema)]
    pub at: Point,
    /// The one of that stage's `regions`, counted from 0, for which it holds. Give this, `above` or `below`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub region: Option<usize>,
    /// The line just above which it holds.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schema(value_type = Vec<PointSchema>, max_items = 5000)]
    pub above: Vec<Point>,
    /// The line just below which it holds.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schema(value_type = Vec<PointSchema>, max_items = 5000)]
    pub below: Vec<Point>,
    /// The pre-overburden pressure, in kPa or psf. Give this, `ocr` or `yield_stress`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pop: Option<Quantity>,
    /// The overconsolidation ratio at the point.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 1, maximum = 100)]
    pub ocr: Option<f64>,
    /// The yield stress at the point, in kPa or psf.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 1000000000)]
    pub yield_stress: Option<f64>,
}

/// A curved envelope: the strength is `a * (effective normal stress + d) ^ b + c`, in kPa or psf.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PowerCurve {
    /// The coefficient.
    pub a: Quantity,
    /// The exponent, above 0 and at most 1.
    pub b: Quantity,
    /// Default 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub c: Option<Quantity>,
    /// Default 0.
    #[serde(default)]
    pub d: f64,
}

/// A piecewise linear envelope, extended along its last segment.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Envelope {
    /// The effective normal stress and the strength, in kPa or psf, starting from a stress of 0.
    #[schema(value_type = Vec<PointSchema>, min_items = 2, max_items = 200)]
    pub points: Vec<Point>,
    /// Multiplies the strength. Default 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub factor: Option<Quantity>,
}

/// A straight envelope.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct MohrCoulomb {
    /// kPa or psf. Default 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cohesion: Option<Quantity>,
    /// Degrees. Default 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub friction_angle: Option<Quantity>,
    /// Degrees, for `above_water` alone. Default: the friction angle.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 89)]
    pub dilatancy_angle: Option<f64>,
}

/// Partial factors, by the name of a set or one by one. With them, every F is the overdesign factor.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum PartialFactors {
    /// A code's set.
    Named(FactorSet),
    /// The factors themselves.
    Given(Factors),
}

/// A code's set of partial factors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FactorSet {
    /// Eurocode 7, design approach 1, combination 2.
    Ec7Da1C2,
}

/// Partial factors. One left out is 1.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Factors {
    /// Divides the cohesion of a soil with friction.
    #[schema(minimum = 0.1, maximum = 10)]
    pub cohesion: f64,
    /// Divides the tangent of a friction angle, and a curved envelope.
    #[schema(minimum = 0.1, maximum = 10)]
    pub tan_friction_angle: f64,
    /// Divides the cohesion of a soil with no friction, and any other undrained strength.
    #[schema(minimum = 0.1, maximum = 10)]
    pub undrained: f64,
    /// Multiplies strip and line loads.
    #[schema(minimum = 0.1, maximum = 10)]
    pub loads: f64,
}

impl Default for Factors {
    fn default() -> Self {
        Self { cohesion: 1.0, tan_friction_angle: 1.0, undrained: 1.0, loads: 1.0 }
    }
}

impl PartialFactors {
    pub(crate) fn factors(self) -> Factors {
        match self {
            Self::Named(FactorSet::Ec7Da1C2) => {
                Factors { cohesion: 1.25, tan_friction_angle: 1.25, undrained: 1.4, loads: 1.3 }
            }
            Self::Given(factors) => factors,
        }
    }
}
