//! The slip surface of the Uplift-Van method.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Point, PointSchema};

/// Two arcs that touch one level line, and the bar along that line between them. In m or ft.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct UpliftVan {
    /// `[x, y]` of the arc with the smaller x.
    #[schema(value_type = PointSchema)]
    pub left_center: Point,
    /// `[x, y]` of the other.
    #[schema(value_type = PointSchema)]
    pub right_center: Point,
    /// The elevation of the bar.
    pub tangent: f64,
}

impl UpliftVan {
    /// The values of x at which the arcs become vertical.
    pub(crate) fn extent(&self) -> [f64; 2] {
        let (left, right) = (self.left_center, self.right_center);
        [left[0] - (left[1] - self.tangent), right[0] + (right[1] - self.tangent)]
    }

    /// Beyond its extent, the elevation of the nearer centre.
    pub(crate) fn y_at(&self, x: f64) -> f64 {
        let [across, y] = match x {
            _ if x < self.left_center[0] => [self.left_center[0] - x, self.left_center[1]],
            _ if x > self.right_center[0] => [x - self.right_center[0], self.right_center[1]],
            _ => return self.tangent,
        };
        let radius = y - self.tangent;
        y - ((radius - across) * (radius + across)).max(0.0).sqrt()
    }
}
