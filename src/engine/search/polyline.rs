//! Polylines that a search may try, and the rules that they keep.

use super::domain::Domain;
use crate::engine::section::{Floor, Straight};
use crate::engine::surface::{Arc, Trace};
use crate::engine::triangles::{between, distance};
use crate::model::{Line, Point};

/// tan 45° against the slide, and tan 80° with it. A segment on a floor may have any slope.
pub(super) const SLOPES: [f64; 2] = [-1.0, 5.671];
/// cos 60°. A sharper corner is cut off.
const SHARPEST: f64 = 0.500_001;
/// tan 35°, the most that a polyline may turn downward where it meets a floor. Elsewhere it only turns upward.
const OVER_FLOOR: f64 = 0.7;
/// The shortest segment off a floor, as a share of the slip's width.
pub(super) const SHORTEST: f64 = 0.008;
/// A segment that is made so short may then shrink to this share of that, as the slip grows.
const SHRUNK: f64 = 0.9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Vertex {
    pub(super) point: Point,
    /// The floor that it lies on.
    pub(super) floor: Option<usize>,
    /// Whether the segment that ends here follows a floor round its corners, rather than running straight.
    pub(super) follows: bool,
    /// Which end of the slip it is, and its station.
    pub(super) end: Option<(usize, f64)>,
}

impl Vertex {
    pub(super) fn inner(point: Point, floor: Option<usize>) -> Self {
        Self { point, floor, follows: false, end: None }
    }

    pub(super) fn on_floor(domain: &Domain, floor: usize, x: f64) -> Self {
        Self::inner(domain.floors[floor].at(x), Some(floor))
    }

    /// The toe (0) or the crest (1), held within its range.
    pub(super) fn end(domain: &Domain, end: usize, station: f64) -> Self {
        let station = domain.confine([station; 2])[end];
        let point = domain.end(end, station);
        let floor = domain.floors.iter().position(|floor| floor.holds(point));
        Self { point, floor, follows: false, end: Some((end, station)) }
    }

    /// A share of the way to another place for the same vertex, along the ground or a floor if both are on it.
    pub(super) fn toward(&self, other: &Self, share: f64, domain: &Domain) -> Self {
        let point = between([self.point, other.point], share);
        let floor = self.floor_to(other, &domain.floors).or(other.floor.filter(|_| share > 1.0));
        let moved = match self.end.zip(other.end) {
            Some(((end, from), (_, to))) => Self::end(domain, end, from + share * (to - from)),
            None => floor.map_or(Self::inner(point, None), |floor| Self::on_floor(domain, floor, point[0])),
        };
        Self { follows: other.follows, ..moved }
    }

    /// Moved along the ground or its floor if it is on one, and otherwise `up` too.
    pub(super) fn shifted(&self, domain: &Domain, across: f64, up: impl FnOnce() -> f64) -> Self {
        let moved = match (self.end, self.floor) {
            (Some((end, station)), _) => Self::end(domain, end, station + across),
            (None, Some(floor)) => Self::on_floor(domain, floor, self.point[0] + across),
            (None, None) => Self::inner([self.point[0] + across, self.point[1] + up()], None),
        };
        Self { follows: self.follows, ..moved }
    }

    /// The floor that two vertices both lie on.
    pub(super) fn floor_to(&self, other: &Self, floors: &[Floor]) -> Option<usize> {
        let (own, theirs) = (self.floor?, other.floor?);
        let is_shared =
            |&floor: &usize| own == theirs || floors[floor].holds(self.point) && floors[floor].holds(other.point);
        [own, theirs].into_iter().find(is_shared)
    }

    /// The steepest slope that may come before a segment that leaves this vertex at `slope`.
    pub(super) fn steepest_before(&self, slope: f64) -> f64 {
        match self.floor {
            Some(_) if slope * OVER_FLOOR >= 1.0 => f64::INFINITY,
            Some(_) => (slope + OVER_FLOOR) / (1.0 - slope * OVER_FLOOR),
            None => slope + 1e-9,
        }
    }
}

/// The way from one vertex to the next.
pub(super) struct Segment<'a> {
    /// The floor's corners between them, if it follows one.
    pub(super) corners: &'a [Point],
    /// At its start and at its end.
    pub(super) slopes: [f64; 2],
    /// The floor that it lies on throughout.
    pub(super) floor: Option<usize>,
}

impl<'a> Segment<'a> {
    /// `None` if it breaks a rule.
    pub(super) fn new(domain: &'a Domain, from: &Vertex, to: &Vertex, shortest: f64) -> Option<Self> {
        let is_allowed =
            |own: &Self| (SLOPES[0]..=SLOPES[1]).contains(&own.slopes[0]) && distance(from.point, to.point) >= shortest;
        Self::between(domain, from, to).filter(|own| own.floor.is_some() || is_allowed(own))
    }

    /// `None` unless it advances all the way.
    #[inline]
    pub(super) fn between(domain: &'a Domain, from: &Vertex, to: &Vertex) -> Option<Self> {
        let (start, end, shared) = (from.point, to.point, from.floor_to(to, &domain.floors));
        let bends = shared.map_or(&[][..], |floor| domain.floors[floor].corners(start, end));
        let (corners, floor) = if to.follows || bends.is_empty() { (bends, shared) } else { (&[][..], None) };
        let slope = |a: Point, b: Point| (b[1] - a[1]) / (b[0] - a[0]);
        let slopes = [slope(start, *corners.first().unwrap_or(&end)), slope(*corners.last().unwrap_or(&start), end)];
        let advances =
            end[0] - start[0] > domain.profile.tolerance && corners.windows(2).all(|pair| pair[0][0] < pair[1][0]);
        advances.then_some(Self { corners, slopes, floor })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Polyline {
    /// Those that a search moves, from toe to crest.
    pub(super) vertices: Vec<Vertex>,
    /// The surface itself, with the corners of any floor that it follows, and with its own sharp ones cut off.
    pub(super) trace: Trace,
}

impl Polyline {
    /// `None` if it breaks a rule.
    pub(super) fn new(domain: &Domain, vertices: Vec<Vertex>) -> Option<Self> {
        let (shortest, mut before) = (shortest_allowed(&vertices), f64::MIN);
        for pair in vertices.windows(2) {
            let segment = Segment::new(domain, &pair[0], &pair[1], shortest)?;
            (std::mem::replace(&mut before, segment.slopes[1]) <= pair[0].steepest_before(segment.slopes[0]))
                .then_some(())?;
        }
        let trace = trace(domain, &vertices);
        let depths = domain.least.depth * (1.0 - 1e-9)..=domain.max_depth + domain.profile.tolerance;
        depths.contains(&trace.depth(domain.profile)).then_some(Self { vertices, trace })
    }

    /// Drops the vertices that break a rule, and deepens a slip that is too small.
    pub(super) fn mended(domain: &Domain, vertices: &[Vertex]) -> Option<Self> {
        let (shortest, crest) = (SHORTEST * width(vertices), vertices.last()?);
        let mut kept: Vec<Vertex> = Vec::with_capacity(vertices.len());
        for (next, after) in vertices.iter().zip(vertices[1..].iter().chain([crest])) {
            let is_crowded = |other: &Vertex| distance(other.point, next.point) < shortest;
            // Of two crowded vertices, it keeps the one from which the slip follows a floor.
            let leads = |from: &Vertex| after.follows && from.floor_to(after, &domain.floors).is_some();
            kept.pop_if(|last| last.end.is_none() && is_crowded(last) && leads(next) && !leads(last));
            if next.end.is_none() && (is_crowded(crest) || kept.last().is_some_and(is_crowded)) {
                continue;
            }
            while let [.., a, b] = &kept[..] {
                let [before, after] = [(a, b), (b, next)].map(|(from, to)| {
                    Segment::new(domain, from, to, 0.0)
                        .map_or([Straight::through(from.point, to.point).slope; 2], |segment| segment.slopes)
                });
                if before[1] <= b.steepest_before(after[0]) {
                    break;
                }
                kept.pop();
            }
            kept.push(*next);
        }
        deepen(domain, &mut kept)?;
        Self::new(domain, kept)
    }

    /// Through points that lie on no floor, unless they are raised out of the hard base.
    pub(super) fn through(domain: &Domain, stations: [f64; 2], inner: impl Iterator<Item = Point>) -> Option<Self> {
        let [toe, crest] = [0, 1].map(|end| Vertex::end(domain, end, stations[end]));
        let inner = inner.filter(|point| point[0] > toe.point[0] && point[0] < crest.point[0]).map(|point| {
            let below = Vertex::on_floor(domain, 0, point[0]);
            if point[1] > below.point[1] { Vertex::inner(point, None) } else { below }
        });
        domain.ends(stations)?;
        Self::mended(domain, &[toe].into_iter().chain(inner).chain([crest]).collect::<Vec<_>>())
    }

    /// Chords of an arc, up to `share` of its angle. Stopping short leaves a longer, flatter last segment.
    pub(super) fn along(domain: &Domain, stations: [f64; 2], arc: &Arc, segments: usize, share: f64) -> Option<Self> {
        let [from, to] = arc.x.map(|x| ((x - arc.center[0]) / arc.radius).clamp(-1.0, 1.0).asin());
        let inner = (1..segments).map(|i| {
            let (sin, cos) = (from + share * (to - from) * i as f64 / segments as f64).sin_cos();
            [arc.center[0] + arc.radius * sin, arc.center[1] - arc.radius * cos]
        });
        Self::through(domain, stations, inner)
    }

    pub(super) fn stations(&self) -> [f64; 2] {
        [self.vertices[0], self.vertices[self.vertices.len() - 1]].map(|vertex| vertex.end.map_or(0.0, |end| end.1))
    }

    pub(super) fn length(&self) -> f64 {
        distance(self.vertices[0].point, self.vertices[self.vertices.len() - 1].point)
    }
}

/// How far each segment is within the rules: on its turn, its slope and its length.
pub(super) fn rooms(domain: &Domain, vertices: &[Vertex], rooms: &mut Vec<f64>) -> Option<()> {
    let mut before: Option<f64> = None;
    for pair in vertices.windows(2) {
        let segment = Segment::between(domain, &pair[0], &pair[1])?;
        let ([slope, last], length) = (segment.slopes, distance(pair[0].point, pair[1].point));
        let angle = |from: f64, to: f64| {
            if to.is_finite() { (to - from) / ((1.0 + from * from) * (1.0 + to * to)).sqrt() } else { 1.0 }
        };
        rooms.push(before.replace(last).map_or(1.0, |before| angle(before, pair[0].steepest_before(slope))));
        rooms.extend(match segment.floor {
            Some(_) => [1.0, length / width(vertices) / SHORTEST],
            None => {
                [angle(SLOPES[0], slope).min(-angle(SLOPES[1], slope)), length / width(vertices) / SHORTEST - SHRUNK]
            }
        });
    }
    Some(())
}

/// The surface through some vertices, whatever rules they break.
pub(super) fn trace(domain: &Domain, vertices: &[Vertex]) -> Trace {
    let mut points = Vec::with_capacity(vertices.len() + 4);
    points.push(vertices[0].point);
    for pair in vertices.windows(2) {
        if let Some(floor) = pair[1].follows.then(|| pair[0].floor_to(&pair[1], &domain.floors)).flatten() {
            points.extend(domain.floors[floor].corners(pair[0].point, pair[1].point));
        }
        points.push(pair[1].point);
    }
    for i in (1..points.len() - 1).rev() {
        let [a, b] = [i - 1, i].map(|k| [0, 1].map(|axis| points[k + 1][axis] - points[k][axis]));
        let cosine = (a[0] * b[0] + a[1] * b[1]) / ((a[0] * a[0] + a[1] * a[1]) * (b[0] * b[0] + b[1] * b[1])).sqrt();
        if cosine < SHARPEST && a[0] * b[1] > a[1] * b[0] {
            let reach = 1.01 * SHORTEST * width(vertices) / (2.0 + 2.0 * cosine.max(-0.5)).sqrt();
            let cut = [points[i - 1], points[i + 1]]
                .map(|side| between([points[i], side], (reach / distance(points[i], side)).min(0.9)));
            points.splice(i..=i, cut);
        }
    }
    Trace::Polyline(points)
}

/// Stretches a polyline away from its chord until it has the least depth and area, if it can.
fn deepen(domain: &Domain, vertices: &mut [Vertex]) -> Option<()> {
    let points: Vec<Point> = vertices.iter().map(|vertex| vertex.point).collect();
    let (last, limit) = (points.len() - 1, &domain.shallowest);
    let (chord, line) = (Straight::through(points[0], points[last]), Line::new(&points));
    let own = points[1..last].iter().map(|point| [point[0], limit.y_at(point[0])]);
    let ends = [[points[0][0], limit.y_at(points[0][0])], [points[last][0], limit.y_before(points[last][0])]];
    let stretches = (own.chain(ends).chain(limit.within(points[0][0], points[last][0]).iter().copied()))
        .map(|[x, y]| if y >= chord.at(x) { 0.0 } else { (chord.at(x) - y) / (chord.at(x) - line.y_at(x)).max(0.0) });
    let sag: f64 =
        points.windows(3).map(|three| (chord.at(three[1][0]) - three[1][1]) * (three[2][0] - three[0][0]) / 2.0).sum();
    let lacking =
        (1.02 * domain.least.area - domain.profile.ground.area_over_chord([points[0], points[last]])).max(0.0);
    let stretch = stretches.fold(f64::INFINITY, f64::min).max(lacking / sag);
    if stretch > 1.0 && vertices.iter().all(|vertex| !vertex.follows) {
        for vertex in &mut vertices[1..last] {
            let [x, y] = vertex.point;
            *vertex = Vertex::inner([x, chord.at(x) + stretch * (y - chord.at(x))], None);
        }
    }
    (stretch < 100.0 || vertices.iter().any(|vertex| vertex.follows)).then_some(())
}

pub(super) fn shortest_allowed(vertices: &[Vertex]) -> f64 {
    SHRUNK * SHORTEST * width(vertices)
}

pub(super) fn width(vertices: &[Vertex]) -> f64 {
    vertices[vertices.len() - 1].point[0] - vertices[0].point[0]
}
