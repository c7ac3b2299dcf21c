//! Circles, described so that every limit on them is a bound on one number.

use super::domain::Domain;
use super::scorer::Scorer;
use crate::engine::optimisers::simplex;
use crate::engine::surface::{Arc, Chord, Trace};
use crate::model::Point;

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
        let (chord, [flattest, deepest]) = sags(domain, self.stations, self.floor)?;
        Some(chord.arc(flattest + self.bulge * (deepest - flattest)))
    }

    /// Whether the floor, rather than the hard base or an overhang, is what stops the arc going deeper.
    pub(super) fn feels_floor(&self, domain: &Domain) -> bool {
        let deepest = |floor: usize| Some(sags(domain, self.stations, floor)?.1[1]);
        deepest(self.floor).is_some_and(|own| Some(own) < deepest(0))
    }

    /// The arc between two stations that passes through a point, if it is admissible.
    pub(super) fn through(domain: &Domain, stations: [f64; 2], point: Point) -> Option<Self> {
        let (chord, [flattest, deepest]) = sags(domain, stations, 0)?;
        let bulge = (chord.sag(chord.offset_to(point)) - flattest) / (deepest - flattest);
        (bulge > 0.0 && bulge <= 1.0).then_some(Self { stations, bulge, floor: 0 })
    }

    /// The same arc, measured against the hard base.
    pub(crate) fn freed(&self, domain: &Domain) -> Option<Self> {
        let ([flattest, own], [_, free]) =
            (sags(domain, self.stations, self.floor)?.1, sags(domain, self.stations, 0)?.1);
        Some(Self { floor: 0, bulge: (self.bulge * (own - flattest) / (free - flattest)).min(1.0), ..*self })
    }

    /// Moves downhill with a simplex whose first steps are `step` of the slip's width and last `shrinkage` of that.
    pub(crate) fn refine(&self, scorer: &mut Scorer, [step, shrinkage]: [f64; 2]) -> Self {
        let (domain, width) = (scorer.domain(), self.stations[1] - self.stations[0]);
        let mut cost_of = |circle: Self| circle.arc(domain).map_or(f64::INFINITY, |arc| scorer.cost(&Trace::Arc(arc)));
        let decode =
            |at: &[f64]| Self { stations: domain.confine([at[0], at[1]]), bulge: at[2].clamp(0.0, 1.0), ..*self };
        let mut cost = |at: &[f64]| {
            let circle = decode(at);
            // Outside the box, a gentle slope leads the simplex back.
            let outside = ((at[0] - circle.stations[0]).abs() + (at[1] - circle.stations[1]).abs()) / width
                + (at[2] - circle.bulge).abs();
            cost_of(circle) + 0.05 * outside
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
            let cost = cost_of(circle);
            if cost < best.1 {
                best = (circle, cost);
            }
        }
        best.0
    }
}

/// The least and greatest sag of an arc that is under the ground, deep and large enough, above the floor, and has no overhang.
fn sags(domain: &Domain, stations: [f64; 2], floor: usize) -> Option<(Chord, [f64; 2])> {
    let (ends, ground) = (domain.ends(stations)?, &domain.profile.ground);
    let (chord, [from, to]) = (Chord::new(ends), ends.map(|end| end[0]));
    let under_ground = ground.line.within(from, to).iter().map(|&vertex| chord.offset_to(vertex));
    let flattest =
        under_ground.fold(chord.first_contact(&domain.shallowest, [from, to]), f64::min).min(1e3 * chord.half);
    let floors = domain.floors[..1].iter().chain((floor > 0).then(|| &domain.floors[floor]));
    let contacts = floors.map(|floor| chord.first_contact(&floor.line, [from.max(floor.x[0]), to.min(floor.x[1])]));
    let deepest = chord.sag(contacts.fold(chord.tightest(domain.least.radius), f64::max));
    let lacking = domain.least.area - ground.area_over_chord(ends);
    let flattest = chord.sag(flattest).max(if lacking > 0.0 { 1.002 * chord.sag_for_area(lacking) } else { 0.0 });
    (flattest <= deepest && 2.0 * chord.half >= domain.least.length).then_some((chord, [flattest, deepest]))
}
