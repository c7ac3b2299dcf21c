//! Where an arc of an Uplift-Van surface meets its bar.

use super::TwoArcs;
use crate::engine::section::Profile;
use crate::model::Point;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Hinge {
    pub(crate) center: Point,
    /// From the centre down to the thrust on the bar, which acts at a third of the soil's height there.
    pub(crate) arm: f64,
    pub(crate) height: f64,
}

impl Hinge {
    /// At the toe and at the crest.
    pub(super) fn both(surface: &TwoArcs, profile: &Profile) -> [Self; 2] {
        surface.arcs().map(|arc| {
            let (x, ground) = (arc.center[0], &profile.ground.line);
            let is_within = surface.x[0] < x && x < surface.x[1];
            let height = if is_within { ground.y_at(x).min(ground.y_before(x)) - surface.whole.tangent } else { 0.0 };
            let height = height.max(0.0);
            Self { center: arc.center, arm: arc.radius - height / 3.0, height }
        })
    }
}
