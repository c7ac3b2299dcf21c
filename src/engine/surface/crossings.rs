//! Where a slip's slices cross reinforcement, and which of them carry line loads.

use std::ops::Range;

use crate::engine::section::{Element, Grip, PointForces, Straight};
use crate::model::{Orientation, Point};

/// A force on one slice.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Applied {
    pub(crate) origin: Origin,
    pub(crate) slice: usize,
    pub(crate) point: Point,
    /// Zero for an element that the slip would push.
    pub(crate) direction: Point,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Origin {
    LineLoad(usize),
    Element {
        index: usize,
        /// From the head to the crossing.
        distance: f64,
        /// Whether the head is in the soil that slides.
        head_moves: bool,
    },
}

impl Applied {
    /// Adds every force on a piece, whose base is `line` if it is straight. `base` gives the two ends of each slice's.
    #[inline(always)]
    pub(super) fn on_piece(
        x: [f64; 2],
        slices: Range<usize>,
        line: Option<Straight>,
        base: &impl Fn(usize) -> [Point; 2],
        forces: &PointForces,
        applied: &mut Vec<Applied>,
    ) {
        for (index, load) in
            forces.line_loads.iter().enumerate().filter(|(_, load)| (x[0]..x[1]).contains(&load.point[0]))
        {
            let slice = slices.start + slices.clone().skip(1).take_while(|&i| base(i)[0][0] <= load.point[0]).count();
            applied.push(Self { origin: Origin::LineLoad(index), slice, point: load.point, direction: load.direction });
        }
        let ends = match line {
            Some(line) => x.map(|x| [x, line.at(x)]),
            None => [base(slices.start)[0], base(slices.end - 1)[1]],
        };
        // An arc sags by less than half its chord.
        let sag = if line.is_some() { 0.0 } else { (x[1] - x[0] + (ends[1][1] - ends[0][1]).abs()) / 2.0 };
        let y = if ends[0][1] < ends[1][1] { [ends[0][1] - sag, ends[1][1]] } else { [ends[1][1] - sag, ends[0][1]] };
        for (index, element) in forces.elements.iter().enumerate() {
            let [across, up] = element.extent;
            if up[1] < y[0] || up[0] > y[1] || across[1] < x[0] || across[0] > x[1] {
                continue;
            }
            let [first, last] = [side(element, ends[0]), side(element, ends[1])];
            if (first < 0.0) == (last < 0.0) && first.abs() >= sag && last.abs() >= sag {
                continue;
            }
            let mut before = first;
            for slice in slices.clone() {
                let after = if slice + 1 == slices.end { last } else { side(element, base(slice)[1]) };
                if (before < 0.0) != (after < 0.0) {
                    let share = before / (before - after);
                    applied.extend(Self::crossing(index, element, slice, base(slice), share, line.is_some()));
                }
                before = after;
            }
        }
    }

    /// The element that this is the force of, unless the slip would push it.
    pub(crate) fn pulled_element(&self) -> Option<usize> {
        match self.origin {
            Origin::Element { index, .. } if self.direction != [0.0; 2] => Some(index),
            _ => None,
        }
    }

    /// An element's line passes through a slice's base, a `share` of the way along.
    fn crossing(
        index: usize,
        element: &Element,
        slice: usize,
        [from, to]: [Point; 2],
        share: f64,
        is_straight: bool,
    ) -> Option<Self> {
        let (head, along) = (element.head, element.along);
        let point = [0, 1].map(|i| from[i] + share * (to[i] - from[i]));
        let distance = along[0] * (point[0] - head[0]) + along[1] * (point[1] - head[1]);
        let slope = (to[1] - from[1]) / (to[0] - from[0]);
        let head_moves = along[1] < slope * along[0];
        let origin = Origin::Element { index, distance, head_moves };
        (distance > 0.0 && distance < element.length).then(|| Self {
            origin,
            slice,
            point,
            direction: direction(element, slope, head_moves, is_straight),
        })
    }
}

/// The distance of a point from an element's line. A corner on the line lies to one side, from either of its slices.
fn side(element: &Element, [x, y]: Point) -> f64 {
    element.along[0] * (y - element.head[1]) - element.along[1] * (x - element.head[0]) - 1e-9
}

/// The direction of an element's force on the soil that slides, over a base of the given slope.
fn direction(element: &Element, slope: f64, head_moves: bool, is_straight: bool) -> Point {
    let unit = |[x, y]: Point| [x, y].map(|part| part / (x * x + y * y).sqrt());
    let (axial, tangent) = (element.along.map(|part| if head_moves { part } else { -part }), unit([1.0, slope]));
    // A circle turns about its centre. Over a polyline's scarp, soil moves with the rest: outward as much as down.
    let movement = if is_straight { slope.min(1.0) } else { slope };
    let is_pulled = element.grip == Grip::Shear || element.is_prestressed || axial[0] + axial[1] * movement > 0.0;
    match element.orientation {
        _ if !is_pulled => [0.0; 2],
        Orientation::Axial => axial,
        Orientation::Tangent => tangent,
        Orientation::Bisector => unit([axial[0] + tangent[0], axial[1] + tangent[1]]),
        Orientation::Horizontal => [1.0, 0.0],
    }
}
