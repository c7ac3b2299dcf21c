//! Circles, described so that every limit on them is a bound on one number.

use super::domain::Domain;
use super::scorer::Scorer;
use crate::engine::optimisers::simplex;
use crate::engine::surface::{Arc, Trace};
use crate::model::{Line, Point};

/// An arc between two points on the ground.
///
/// Critical circles graze the bottom of a weak layer, and F rises like a square root just below it. Measuring the
/// bulge against that boundary turns a narrow valley into the edge of a box.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Circle {
    /// The stations of the toe and the crest.
    pub(super) stations: [f64; 2],
    /// 0 is the shallowest admissible arc, and 1 the deepest that stays above the floor.
    pub(super) bulge: f64,
    pub(super) floor: usize,
}

impl Circle {
    pub(super) fn arc(&self, domain: &Domain) -> Option<Arc> {
        let chord = Chord::new(domain.ends(self.stations)?);
        let [flattest, deepest] = chord.limits(domain, self.floor)?;
        Some(chord.arc(flattest + self.bulge * (deepest - flattest)))
    }

    /// Whether the floor, rather than the hard base or an overhang, is what stops the arc going deeper.
    pub(super) fn feels_floor(&self, domain: &Domain) -> bool {
        let Some(chord) = domain.ends(self.stations).map(Chord::new) else { return false };
        chord.limits(domain, self.floor).zip(chord.limits(domain, 0)).is_some_and(|(own, free)| own[1] < free[1])
    }

    /// The arc between two stations that passes through a point, if it is admissible.
    pub(super) fn through(domain: &Domain, stations: [f64; 2], point: Point) -> Option<Self> {
        let chord = Chord::new(domain.ends(stations)?);
        let ([flattest, deepest], offset) = (chord.limits(domain, 0)?, chord.offset_through(chord.local(point)));
        let bulge = (chord.sag(offset) - flattest) / (deepest - flattest);
        (bulge > 0.0 && bulge <= 1.0).then_some(Self { stations, bulge, floor: 0 })
    }

    /// The same arc, measured against the hard base.
    pub(super) fn freed(&self, domain: &Domain) -> Option<Self> {
        let chord = Chord::new(domain.ends(self.stations)?);
        let ([flattest, own], [_, free]) = (chord.limits(domain, self.floor)?, chord.limits(domain, 0)?);
        Some(Self { floor: 0, bulge: (self.bulge * (own - flattest) / (free - flattest)).min(1.0), ..*self })
    }

    /// Moves downhill with a simplex whose first steps are `step` of the slip's width and last `shrinkage` of that.
    pub(super) fn refine(&self, scorer: &mut Scorer, domain: &Domain, step: f64, shrinkage: f64) -> (Self, f64) {
        let width = self.stations[1] - self.stations[0];
        let decode =
            |at: &[f64]| Self { stations: domain.confine([at[0], at[1]]), bulge: at[2].clamp(0.0, 1.0), ..*self };
        let mut cost = |at: &[f64]| {
            let circle = decode(at);
            // Outside the box, a gentle slope leads the simplex back.
            let outside = ((at[0] - circle.stations[0]).abs() + (at[1] - circle.stations[1]).abs()) / width
                + (at[2] - circle.bulge).abs();
            circle.cost(scorer, domain) + 0.05 * outside
        };
        let start = [self.stations[0], self.stations[1], self.bulge];
        let steps = [step * width, step * width, if self.bulge > 0.5 { -2.0 * step } else { 2.0 * step }];
        let (found, cost) = simplex::minimise(&mut cost, &start, &steps, shrinkage, 300);
        let mut best = (decode(&found), cost);
        // The least often lies exactly on a ground vertex or on the floor, which a simplex only approaches.
        for (end, side) in [(0, -1.0), (0, 1.0), (1, -1.0), (1, 1.0), (2, 1.0)] {
            let mut circle = best.0;
            let reach = side * (8.0 * step * shrinkage).max(0.01);
            match circle.stations.get(end).map(|&at| domain.profile.ground.vertex_between(at, at + reach * width)) {
                Some(Some(vertex)) => circle.stations[end] = vertex,
                None if circle.bulge < 1.0 && circle.bulge + reach > 1.0 => circle.bulge = 1.0,
                _ => continue,
            }
            circle.stations = domain.confine(circle.stations);
            let cost = circle.cost(scorer, domain);
            if cost < best.1 {
                best = (circle, cost);
            }
        }
        best
    }

    pub(super) fn cost(&self, scorer: &mut Scorer, domain: &Domain) -> f64 {
        self.arc(domain).map_or(f64::INFINITY, |arc| scorer.cost(domain, &Trace::Arc(arc), f64::INFINITY))
    }
}

/// The line between an arc's ends. An arc on it is fixed by its centre's *offset* above the middle, or by its
/// *sag*: its greatest distance below the chord over half the chord's length.
struct Chord {
    ends: [Point; 2],
    middle: Point,
    half: f64,
    /// A unit vector from toe to crest.
    along: Point,
}

impl Chord {
    fn new(ends: [Point; 2]) -> Self {
        let [dx, dy] = [0, 1].map(|i| ends[1][i] - ends[0][i]);
        let length = (dx * dx + dy * dy).sqrt();
        Self {
            ends,
            middle: [0, 1].map(|i| ends[0][i].midpoint(ends[1][i])),
            half: length / 2.0,
            along: [dx / length, dy / length],
        }
    }

    /// The least and greatest sag of an arc that is under the ground, deep and large enough, above the floor, and has no overhang.
    fn limits(&self, domain: &Domain, floor: usize) -> Option<[f64; 2]> {
        let span = [self.ends[0][0], self.ends[1][0]];
        let vertices = domain.profile.ground.line.within(span[0], span[1]).iter();
        let under_ground =
            vertices.map(|&vertex| self.offset_through(self.local(vertex))).fold(f64::INFINITY, f64::min);
        let flattest = under_ground.min(self.first_contact(&domain.shallowest, span)).min(1e3 * self.half);
        let mut deepest =
            (self.half * self.along[1].abs() / self.along[0]).max(self.first_contact(&domain.floors[0].line, span));
        if domain.least.radius > self.half {
            deepest = deepest.max((domain.least.radius.powi(2) - self.half * self.half).sqrt());
        }
        if floor > 0 {
            let floor = &domain.floors[floor];
            deepest = deepest.max(self.first_contact(&floor.line, [span[0].max(floor.x[0]), span[1].min(floor.x[1])]));
        }
        let [flattest, deepest] = [flattest, deepest].map(|offset| self.sag(offset));
        let flattest = flattest.max(self.sag_for_area(domain, flattest));
        (flattest <= deepest && 2.0 * self.half >= domain.least.length).then_some([flattest, deepest])
    }

    fn sag(&self, offset: f64) -> f64 {
        self.half / ((offset * offset + self.half * self.half).sqrt() + offset)
    }

    /// The sag at which the slip has the least area. A segment's is 4/3 half² sag (1 + 0.178 sag²), to within 1%.
    fn sag_for_area(&self, domain: &Domain, flattest: f64) -> f64 {
        let parabolic = 0.75 * (domain.least.area - domain.area_over_chord(self.ends)) / (self.half * self.half);
        let refine = |sag: f64, _| parabolic / (1.0 + 0.178 * sag * sag);
        if parabolic > flattest { 1.002 * (0..4).fold(parabolic, refine) } else { 0.0 }
    }

    fn arc(&self, sag: f64) -> Arc {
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

    /// Infinite for a point that no arc can stay above.
    fn offset_through(&self, [along, below]: Point) -> f64 {
        if below > 0.0 {
            (self.half * self.half - along * along - below * below) / (2.0 * below)
        } else {
            f64::INFINITY
        }
    }

    /// The offset at which a deepening arc first touches a line between two values of x.
    fn first_contact(&self, line: &Line, [from, to]: [f64; 2]) -> f64 {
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
