//! The size of the force that an element or a line load puts on a slice.

use super::stresses::Stresses;
use crate::engine::section::{Bonded, Element, Grip, Slope, State};
use crate::engine::surface::{Applied, Origin};
use crate::model::{Capacity, Direction, ForceLimit};

/// For each unit of length out of the plane, before any division by F, and what limits it if it is an element's.
pub(crate) fn force(slope: &Slope, direction: Direction, applied: &Applied, state: &State) -> (f64, ForceLimit) {
    let (index, distance, head_moves) = match applied.origin {
        Origin::LineLoad(load) => return (state.line_loads[load], ForceLimit::Tensile),
        Origin::Element { .. } if applied.pulled_element().is_none() => return (0.0, ForceLimit::Slack),
        Origin::Element { index, distance, head_moves } => (index, distance, head_moves),
    };
    let hold = Hold { slope, direction, state, element: &slope.point_forces(direction).elements[index], index };
    if hold.element.grip == Grip::Shear {
        return (hold.capacity(Capacity::Shear) / hold.element.spacing, ForceLimit::Shear);
    }
    let tensile = hold.capacity(Capacity::Tensile);
    let head = if hold.element.has_head { hold.capacity(Capacity::Head) } else { tensile };
    let toward_head = hold.pull_out([0.0, distance], head, tensile);
    let toward_tail = hold.pull_out([distance, hold.element.length], 0.0, tensile);
    let (front, behind) = if head_moves { (toward_head, toward_tail) } else { (toward_tail, toward_head) };
    let least = [(tensile, ForceLimit::Tensile), (behind, ForceLimit::PullOut), (front, ForceLimit::Head)].into_iter();
    let (force, limit) =
        least.fold((f64::MAX, ForceLimit::Tensile), |least, next| if next.0 < least.0 { next } else { least });
    (force / hold.element.spacing, limit)
}

/// An element in one state.
struct Hold<'a> {
    slope: &'a Slope,
    direction: Direction,
    state: &'a State,
    element: &'a Element,
    index: usize,
}

impl Hold<'_> {
    fn capacity(&self, capacity: Capacity) -> f64 {
        self.state.capacities[self.index][capacity as usize]
    }

    /// `held` and the pull-out between two distances from the head, added up only until it is `enough`.
    fn pull_out(&self, [from, to]: [f64; 2], mut held: f64, enough: f64) -> f64 {
        for part in &self.element.bonded {
            let span = [part.span[0].max(from), part.span[1].min(to)];
            if span[0] < span[1] && held < enough {
                held += (span[1] - span[0]) * self.per_length(part, span);
            }
        }
        held
    }

    /// Over a span of a bonded part.
    #[inline]
    fn per_length(&self, part: &Bonded, span: [f64; 2]) -> f64 {
        match self.element.grip {
            Grip::Bond => self.capacity(Capacity::Bond),
            Grip::Unlimited | Grip::Shear => f64::INFINITY,
            Grip::Interface | Grip::Interaction => 2.0 * self.on_sheet(part, span[0].midpoint(span[1])),
        }
    }

    /// The shear strength on either side of a sheet. Out of line, so that the loop over a nail stays small.
    #[inline(never)]
    fn on_sheet(&self, part: &Bonded, distance: f64) -> f64 {
        let (strip, point) = (&self.slope.profile(self.direction).strips[part.strip], self.element.at(distance));
        let Some(layer) = strip.layers.get(part.layer) else { return 0.0 };
        let at = Stresses::at(self.slope, self.direction, strip, part.layer, point, self.state);
        let stress = (at.effective() - at.surcharge).max(0.0);
        if self.element.grip == Grip::Interface {
            return self.capacity(Capacity::Adhesion) + stress * self.capacity(Capacity::InterfaceAngle);
        }
        let (strength, soil) = (&self.slope.materials[layer.material].strength, &self.state.soils[layer.material]);
        self.capacity(Capacity::Interaction) * strength.under(soil, stress, point[1])
    }
}
