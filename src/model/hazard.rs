//! A load that is different every year.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Point, PointSchema};

/// The greatest value that one quantity takes in a year.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Hazard {
    /// The quantity, named as in a sweep. With `effects` it is only a label.
    #[schema(example = "water.offset", min_length = 1, max_length = 500)]
    pub variable: String,
    /// Pairs of a period in years, above 1, and the value that is passed once in that time. Both must rise.
    #[schema(value_type = Vec<PointSchema>, min_items = 2, max_items = 100, example = json!([[2, 0.2], [100, 1.1]]))]
    pub return_periods: Vec<Point>,
    /// The worst that the slope is known to have stood.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub survived: Option<Survived>,
    /// For a hazard that moves several quantities at once.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schema(max_items = 110)]
    pub effects: Vec<Effect>,
}

/// A value of the hazard under which no slip of any size happened.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Survived {
    /// In the hazard's unit.
    pub value: f64,
    /// The share of every strength that has been lost since. The section has the strengths of today. Default 0.
    #[serde(default)]
    #[schema(minimum = 0, maximum = 0.9)]
    pub strength_loss: f64,
}

/// A quantity that follows the hazard: it is `at_zero + rate * hazard`, held between `min` and `max`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Effect {
    /// The quantity, named as in a sweep.
    #[schema(example = "clay.ru", max_length = 500)]
    pub variable: String,
    /// Its value when the hazard is 0.
    #[serde(default)]
    pub at_zero: f64,
    /// Its change for each unit of the hazard.
    pub rate: f64,
    /// The least that it can be.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub min: Option<f64>,
    /// The most that it can be.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
}

impl Effect {
    pub(crate) fn at(&self, hazard: f64) -> f64 {
        (self.at_zero + self.rate * hazard).min(self.max.unwrap_or(f64::MAX)).max(self.min.unwrap_or(f64::MIN))
    }
}

impl Hazard {
    /// The value at Gumbel's reduced variate, in which it is linear between the given points and beyond them.
    pub(crate) fn value_at(&self, variate: f64) -> f64 {
        extended(&self.curve().collect::<Vec<_>>(), variate)
    }

    /// The reduced variate of a value.
    pub(crate) fn variate_of(&self, value: f64) -> f64 {
        extended(&self.curve().map(|[variate, value]| [value, variate]).collect::<Vec<_>>(), value)
    }

    /// The probability that a year passes this value.
    pub(crate) fn exceedance(&self, value: f64) -> f64 {
        -(-(-self.variate_of(value)).exp()).exp_m1()
    }

    fn curve(&self) -> impl Iterator<Item = Point> {
        self.return_periods.iter().map(|&[years, value]| [-(-(-1.0 / years).ln_1p()).ln(), value])
    }
}

/// Linear through two or more points whose x rises, and along the end segments beyond them.
fn extended(points: &[Point], x: f64) -> f64 {
    let next = points.partition_point(|point| point[0] < x).clamp(1, points.len() - 1);
    let [[x0, y0], [x1, y1]] = [points[next - 1], points[next]];
    y0 + (y1 - y0) * (x - x0) / (x1 - x0)
}
