//! Polylines that a search may try.

use rand::RngExt;
use rand::rngs::ChaCha8Rng;
use rand::seq::IteratorRandom;

use super::Domain;
use super::rules::{chamfered, deepen, distance, keeps_rules};
use crate::engine::section::Straight;
use crate::engine::surface::{Arc, Trace};
use crate::model::Point;

/// A concave-up polyline with a real turn at every vertex.
#[derive(Clone, Debug)]
pub(crate) struct Polyline {
    /// The stations of the toe and the crest.
    pub(super) stations: [f64; 2],
    /// The vertices that a search moves, from toe to crest.
    pub(super) points: Vec<Point>,
    /// The surface itself, in which a corner that turns too sharply is cut off. So a search can move such a corner
    /// as one vertex.
    trace: Trace,
}

impl Polyline {
    /// Takes the inner vertices, mends what can be mended, and refuses what still breaks a rule.
    ///
    /// Vertices are raised out of the hard base, those that are not on the lower hull are dropped, and a slip that is
    /// too shallow is deepened.
    pub(super) fn new(domain: &Domain, stations: [f64; 2], inner: impl IntoIterator<Item = Point>) -> Option<Self> {
        let stations = domain.confine(stations);
        let [toe, crest] = domain.ends(stations)?;
        let base = &domain.profile.base;
        let mut points = Vec::with_capacity(20);
        let margin = domain.profile.tolerance;
        let inner = inner.into_iter().map(|[x, y]| [x, y.max(base.y_at(x))]);
        for next in [toe].into_iter().chain(inner.filter(|point| point[0] < crest[0] - margin)).chain([crest]) {
            if points.last().is_some_and(|last: &Point| next[0] <= last[0] + margin / 2.0) {
                continue;
            }
            while matches!(points[..], [.., a, b] if turn(a, b, next) < 1e-7 * (next[0] - a[0]) * (b[0] - a[0])) {
                points.pop();
            }
            points.push(next);
        }
        deepen(&mut points, domain)?;
        let mut surface = chamfered(&points);
        if surface.len() > points.len() {
            deepen(&mut surface, domain)?;
        }
        keeps_rules(&surface).then_some(Self { stations, points, trace: Trace::Polyline(surface) })
    }

    /// Chords of an arc.
    pub(super) fn along(domain: &Domain, stations: [f64; 2], arc: &Arc, segments: usize) -> Option<Self> {
        let [from, to] = arc.x.map(|x| ((x - arc.center[0]) / arc.radius).clamp(-1.0, 1.0).asin());
        let inner = |to: f64| {
            (1..segments).map(move |i| {
                let (sin, cos) = (from + (to - from) * i as f64 / segments as f64).sin_cos();
                [arc.center[0] + arc.radius * sin, arc.center[1] - arc.radius * cos]
            })
        };
        // Stopping short of a steep crest leaves a longer, flatter last segment.
        Self::new(domain, stations, inner(to)).or_else(|| Self::new(domain, stations, inner(0.75 * to + 0.25 * from)))
    }

    /// A passive wedge, a block that slides on a floor, and an active wedge.
    pub(super) fn block(domain: &Domain, stations: [f64; 2], floor: usize, crest_angle: f64) -> Option<Self> {
        let [toe, crest] = domain.ends(stations)?;
        let floor = &domain.floors[floor];
        let span = [toe[0].max(floor.x[0]), crest[0].min(floor.x[1])];
        if span[0] >= span[1] {
            return None;
        }
        let on = |x: f64| [x, floor.line.y_at(x) + domain.profile.tolerance / 10.0];
        let quarters = [0.25, 0.75].map(|share| on(span[0] + share * (span[1] - span[0])));
        let dip = Straight::through(quarters[0], quarters[1]).slope.atan().to_degrees();
        let angles = [(dip - 40.0).max(-25.0), crest_angle.max(dip + 10.0).min(dip + 55.0).min(78.0)];
        let [passive, active] = [(toe, angles[0]), (crest, angles[1])].map(|([x, y], angle)| {
            let slope = angle.to_radians().tan();
            Straight { intercept: y - slope * x, slope }
        });
        let xs =
            || [span[0]].into_iter().chain(floor.line.within(span[0], span[1]).iter().map(|p| p[0])).chain([span[1]]);
        let landing = |ray: Straight, xs: &mut dyn Iterator<Item = f64>| {
            let mut last = None;
            for x in xs {
                if on(x)[1] >= ray.at(x) {
                    return Some(last.map_or(x, |last| Straight::through(on(last), on(x)).meets(&ray)));
                }
                last = Some(x);
            }
            None
        };
        let (first, last) = (landing(passive, &mut xs())?, landing(active, &mut xs().rev())?);
        let inner = [0.0, 0.33, 0.67, 1.0].map(|share| on(first + share * (last - first)));
        (last - first > 0.05 * (crest[0] - toe[0])).then(|| Self::new(domain, stations, inner))?
    }

    /// Straight through a lens, from one end of its floor to the other.
    pub(super) fn tip_to_tip(domain: &Domain, stations: [f64; 2], floor: usize) -> Option<Self> {
        let ([toe, crest], points) = (domain.ends(stations)?, domain.floors[floor].line.points());
        let tips = [points[0], points[points.len() - 1]].map(|[x, y]| [x, y + domain.profile.tolerance / 10.0]);
        (toe[0] < tips[0][0] && tips[1][0] < crest[0]).then(|| Self::new(domain, stations, tips))?
    }

    /// Two planes, which meet `share` of the way to the crest and `depth` of the width below the chord.
    pub(super) fn wedge(domain: &Domain, stations: [f64; 2], share: f64, depth: f64) -> Option<Self> {
        let [toe, crest] = domain.ends(stations)?;
        let [x, y] = [0, 1].map(|i| toe[i] + share * (crest[i] - toe[i]));
        Self::new(domain, stations, [[x, y - depth * (crest[0] - toe[0])]])
    }

    /// With about half of its vertices left out, and its ends moved by up to `reach` of its length.
    pub(super) fn shaken(&self, domain: &Domain, random: &mut ChaCha8Rng, reach: f64) -> Option<Self> {
        let reach = reach * self.length();
        let stations = self
            .stations
            .map(|at| if random.random_bool(0.6) { at + reach * random.random_range(-1.0..1.0) } else { at });
        let kept = (4.0 / self.segments() as f64).clamp(0.3, 0.8);
        Self::new(domain, stations, self.inner().iter().copied().filter(|_| random.random_bool(kept)))
    }

    /// Made to pass through the tip of a lens, or another corner of a floor, that lies close by.
    pub(super) fn through_corner(&self, domain: &Domain, random: &mut ChaCha8Rng) -> Option<Self> {
        let ([toe, crest], reach) = (self.trace.span(), 0.15 * self.length());
        let corners = domain.floors.iter().flat_map(|floor| floor.line.within(toe, crest));
        let corner = *corners.filter(|&&[x, y]| (self.trace.y_at(x) - y).abs() < reach).choose(random)?;
        let mut inner: Vec<Point> =
            self.inner().iter().copied().filter(|&point| distance(point, corner) > reach).collect();
        inner.insert(inner.partition_point(|point| point[0] < corner[0]), corner);
        Self::new(domain, self.stations, inner)
    }

    pub(super) fn segments(&self) -> usize {
        self.points.len() - 1
    }

    pub(super) fn inner(&self) -> &[Point] {
        &self.points[1..self.segments()]
    }

    pub(super) fn length(&self) -> f64 {
        distance(self.points[0], self.points[self.segments()])
    }

    pub(super) fn trace(&self) -> &Trace {
        &self.trace
    }
}

/// Positive where the line turns upward at `b`.
fn turn(a: Point, b: Point, c: Point) -> f64 {
    (b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0])
}
