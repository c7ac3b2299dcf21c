//! Polylines that a search may try, and the rules that they keep.

use super::Terrain;
use crate::engine::section::Straight;
use crate::engine::surface::{Arc, Trace};
use crate::model::Point;

/// A concave-up polyline with a real turn at every vertex.
#[derive(Clone, Debug)]
pub(crate) struct Polyline {
    /// The stations of the toe and the crest.
    pub(super) stations: [f64; 2],
    /// From toe to crest.
    pub(super) points: Vec<Point>,
}

/// tan 45° against the slide, and tan 80° with it.
const SLOPES: [f64; 2] = [-1.0, 5.671];
/// cos 60°, the sharpest turn.
const SHARPEST: f64 = 0.500_001;
/// The shortest segment, as a share of the slip's width. It stops a sharp turn from posing as two.
const SHORTEST: f64 = 0.008;
/// The fewest segments in a reported surface.
const FEWEST: usize = 12;

impl Polyline {
    /// Takes the inner vertices, mends what can be mended, and refuses what still breaks a rule.
    ///
    /// Vertices are raised out of the hard base, those that are not on the lower hull are dropped, and a slip that is
    /// too shallow is deepened.
    pub(super) fn new(terrain: &Terrain, stations: [f64; 2], inner: impl IntoIterator<Item = Point>) -> Option<Self> {
        let stations = terrain.confine(stations);
        let [toe, crest] = terrain.ends(stations)?;
        let base = &terrain.profile.base;
        let mut points = Vec::with_capacity(20);
        let margin = terrain.profile.tolerance;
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
        let mut polyline = Self { stations, points };
        polyline.deepen(terrain)?;
        polyline.keeps_rules().then_some(polyline)
    }

    /// Chords of an arc, with a vertex at its lowest reach toward `floor_slope`.
    pub(super) fn along(terrain: &Terrain, stations: [f64; 2], arc: &Arc, segments: usize) -> Option<Self> {
        let [from, to] = arc.x.map(|x| ((x - arc.center[0]) / arc.radius).clamp(-1.0, 1.0).asin());
        let inner = |to: f64| {
            (1..segments).map(move |i| {
                let (sin, cos) = (from + (to - from) * i as f64 / segments as f64).sin_cos();
                [arc.center[0] + arc.radius * sin, arc.center[1] - arc.radius * cos]
            })
        };
        // Stopping short of a steep crest leaves a longer, flatter last segment.
        Self::new(terrain, stations, inner(to)).or_else(|| Self::new(terrain, stations, inner(0.75 * to + 0.25 * from)))
    }

    /// A passive wedge, a block that slides on a floor, and an active wedge.
    pub(super) fn block(terrain: &Terrain, stations: [f64; 2], floor: usize, crest_angle: f64) -> Option<Self> {
        let [toe, crest] = terrain.ends(stations)?;
        let floor = &terrain.floors[floor];
        let span = [toe[0].max(floor.x[0]), crest[0].min(floor.x[1])];
        if span[0] >= span[1] {
            return None;
        }
        let on = |x: f64| [x, floor.line.y_at(x) + terrain.profile.tolerance / 10.0];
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
        (last - first > 0.05 * (crest[0] - toe[0])).then(|| Self::new(terrain, stations, inner))?
    }

    /// Two planes, which meet `share` of the way to the crest and `depth` of the width below the chord.
    pub(super) fn wedge(terrain: &Terrain, stations: [f64; 2], share: f64, depth: f64) -> Option<Self> {
        let [toe, crest] = terrain.ends(stations)?;
        let [x, y] = [0, 1].map(|i| toe[i] + share * (crest[i] - toe[i]));
        Self::new(terrain, stations, [[x, y - depth * (crest[0] - toe[0])]])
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

    pub(super) fn trace(&self) -> Trace {
        Trace::Polyline(self.points.clone())
    }

    /// The same line with its longest segments halved until there are enough to report.
    pub(super) fn subdivided(&self) -> Trace {
        let mut points = self.points.clone();
        while points.len() <= FEWEST {
            let width = |&i: &usize| points[i][0] - points[i - 1][0];
            let at = (1..points.len()).max_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or(1);
            points.insert(at, [0, 1].map(|i| points[at - 1][i].midpoint(points[at][i])));
        }
        Trace::Polyline(points)
    }

    /// Stretches the polyline away from its chord until it has the least depth.
    fn deepen(&mut self, terrain: &Terrain) -> Option<()> {
        let (toe, crest, limit) = (self.points[0], self.points[self.segments()], &terrain.shallowest);
        let middle = self.points[self.points.len() / 2];
        if middle[1] <= limit.y_before(middle[0])
            || toe[1] <= limit.y_at(toe[0])
            || crest[1] <= limit.y_before(crest[0])
        {
            return Some(());
        }
        let (chord, trace) = (Straight::through(toe, crest), self.trace());
        let own = self.inner().iter().map(|point| [point[0], limit.y_at(point[0])]);
        let stretches = own.chain(limit.within(toe[0], crest[0]).iter().copied()).map(|[x, y]| {
            if y >= chord.at(x) { 0.0 } else { (chord.at(x) - y) / (chord.at(x) - trace.y_at(x)).max(0.0) }
        });
        let stretch = stretches.fold(f64::INFINITY, f64::min);
        if stretch > 1.0 {
            let last = self.segments();
            self.points[1..last].iter_mut().for_each(|[x, y]| *y = chord.at(*x) + stretch * (*y - chord.at(*x)));
        }
        stretch.is_finite().then_some(())
    }

    fn keeps_rules(&self) -> bool {
        let shortest = SHORTEST * (self.points[self.segments()][0] - self.points[0][0]);
        let mut last: Option<(Point, f64)> = None;
        self.points.windows(2).all(|pair| {
            let step = [pair[1][0] - pair[0][0], pair[1][1] - pair[0][1]];
            let length = distance(pair[0], pair[1]);
            let is_gentle = last
                .replace((step, length))
                .is_none_or(|(before, other)| before[0] * step[0] + before[1] * step[1] >= SHARPEST * length * other);
            is_gentle && length >= shortest && step[1] >= SLOPES[0] * step[0] && step[1] <= SLOPES[1] * step[0]
        })
    }
}

pub(super) fn distance(a: Point, b: Point) -> f64 {
    ((b[0] - a[0]).powi(2) + (b[1] - a[1]).powi(2)).sqrt()
}

/// Positive where the line turns upward at `b`.
fn turn(a: Point, b: Point, c: Point) -> f64 {
    (b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0])
}
