//! The arcs between two points.

use super::Arc;
use crate::model::{Line, Point};

/// The line between an arc's ends. An arc on it is fixed by its centre's *offset* above the middle, or by its
/// *sag*: its greatest distance below the chord over half the chord's length.
pub(crate) struct Chord {
    ends: [Point; 2],
    middle: Point,
    pub(crate) half: f64,
    /// A unit vector from toe to crest.
    along: Point,
}

impl Chord {
    pub(crate) fn new(ends: [Point; 2]) -> Self {
        let [dx, dy] = [0, 1].map(|i| ends[1][i] - ends[0][i]);
        let length = (dx * dx + dy * dy).sqrt();
        Self {
            ends,
            middle: [0, 1].map(|i| ends[0][i].midpoint(ends[1][i])),
            half: length / 2.0,
            along: [dx / length, dy / length],
        }
    }

    pub(crate) fn sag(&self, offset: f64) -> f64 {
        self.half / ((offset * offset + self.half * self.half).sqrt() + offset)
    }

    /// The sag of the arc that has an area between it and the chord. That is 4/3 half² sag (1 + 0.178 sag²), to within 1%.
    pub(crate) fn sag_for_area(&self, area: f64) -> f64 {
        let parabolic = 0.75 * area / (self.half * self.half);
        (0..4).fold(parabolic, |sag, _| parabolic / (1.0 + 0.178 * sag * sag))
    }

    /// The least offset of an arc that has no overhang, and at least a radius.
    pub(crate) fn tightest(&self, radius: f64) -> f64 {
        let upright = self.half * self.along[1].abs() / self.along[0];
        upright.max((radius * radius - self.half * self.half).max(0.0).sqrt())
    }

    /// Infinite for a point that no arc can stay above.
    pub(crate) fn offset_to(&self, point: Point) -> f64 {
        self.offset_through(self.local(point))
    }

    pub(crate) fn arc(&self, sag: f64) -> Arc {
        let offset = self.half * (1.0 - sag * sag) / (2.0 * sag);
        Arc {
            center: [self.middle[0] - offset * self.along[1], self.middle[1] + offset * self.along[0]],
            radius: offset + sag * self.half,
            x: [self.ends[0][0], self.ends[1][0]],
        }
    }

    /// The distance along the chord from its middle, and the distance below it.
    fn local(&self, point: Point) -> Point {
        let [dx, dy] = [point[0] - self.middle[0], point[1] - self.middle[1]];
        [dx * self.along[0] + dy * self.along[1], dx * self.along[1] - dy * self.along[0]]
    }

    fn offset_through(&self, [along, below]: Point) -> f64 {
        if below > 0.0 {
            (self.half * self.half - along * along - below * below) / (2.0 * below)
        } else {
            f64::INFINITY
        }
    }

    /// The offset at which a deepening arc first touches a line between two values of x.
    pub(crate) fn first_contact(&self, line: &Line, [from, to]: [f64; 2]) -> f64 {
        if from >= to {
            return f64::NEG_INFINITY;
        }
        let mut last = self.local([from, line.y_at(from)]);
        let mut offset = self.offset_through(last);
        for &point in line.within(from, to).iter().chain([&[to, line.y_before(to)]]) {
            let next = self.local(point);
            // Along the segment, the offset is a quadratic over a linear function of the share; find its peak.
            let step = [next[0] - last[0], next[1] - last[1]];
            let power = self.half * self.half - last[0] * last[0] - last[1] * last[1];
            let (square, cross) = (step[0] * step[0] + step[1] * step[1], last[0] * step[0] + last[1] * step[1]);
            let constant = -(2.0 * cross * last[1] + power * step[1]) / square;
            let share = constant / (last[1] + (last[1] * last[1] + constant * step[1]).sqrt());
            if share > 0.0 && share < 1.0 {
                offset = offset.max(self.offset_through([last[0] + share * step[0], last[1] + share * step[1]]));
            }
            offset = offset.max(self.offset_through(next));
            last = next;
        }
        offset
    }
}
