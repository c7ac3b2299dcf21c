//! The ground line, measured along its length so that vertical faces need no special case.

use crate::model::{Line, Point};

/// The ground, with each point named by its *station*: the distance to it along the ground.
pub(crate) struct Outline {
    pub(crate) line: Line,
    stations: Vec<f64>,
    /// The stations of the vertices that give the ground its shape, with the noise of a survey left out.
    pub(crate) corners: Vec<f64>,
    /// From the lowest point to the highest.
    pub(crate) height: f64,
}

/// A vertex is a corner if leaving it out would move the ground by this share of its height, or by this many metres.
const CORNER: [f64; 2] = [0.025, 0.3];
const MAX_CORNERS: usize = 40;

impl Outline {
    pub(super) fn new(points: &[Point], metre: f64) -> Self {
        let line = Line::new(points);
        let points = line.points();
        let mut stations = vec![0.0];
        for pair in points.windows(2) {
            stations.push(stations[stations.len() - 1] + (pair[1][0] - pair[0][0]).hypot(pair[1][1] - pair[0][1]));
        }
        let heights = || points.iter().map(|point| point[1]);
        let height = heights().fold(f64::NEG_INFINITY, f64::max) - heights().fold(f64::INFINITY, f64::min);
        let corners =
            corners(points, (CORNER[0] * height).min(CORNER[1] * metre)).into_iter().map(|i| stations[i]).collect();
        Self { line, stations, corners, height }
    }

    pub(crate) fn length(&self) -> f64 {
        self.stations[self.stations.len() - 1]
    }

    /// The point at a station, held within the section.
    pub(crate) fn at(&self, station: f64) -> Point {
        let next = self.stations.partition_point(|&s| s <= station).clamp(1, self.stations.len() - 1);
        let [a, b] = [self.line.points()[next - 1], self.line.points()[next]];
        let share = (station - self.stations[next - 1]) / (self.stations[next] - self.stations[next - 1]);
        if share >= 1.0 { b } else { [0, 1].map(|i| a[i] + (b[i] - a[i]) * share.max(0.0)) }
    }

    /// The first and last stations at `x`. They differ on a vertical face.
    pub(crate) fn stations_at(&self, x: f64) -> [f64; 2] {
        let points = self.line.points();
        [points.partition_point(|p| p[0] < x), points.partition_point(|p| p[0] <= x)].map(|next| {
            let (Some(a), Some(b)) = (points.get(next.wrapping_sub(1)), points.get(next)) else {
                return if next == 0 { 0.0 } else { self.length() };
            };
            self.stations[next - 1] + (self.stations[next] - self.stations[next - 1]) * (x - a[0]) / (b[0] - a[0])
        })
    }

    /// The station of a point on the ground, or of the ground above it.
    pub(crate) fn station_of(&self, [x, y]: Point) -> f64 {
        let [first, last] = self.stations_at(x);
        let (before, after) = (self.line.y_before(x), self.line.y_at(x));
        (first + (y - before) * (after - before).signum()).min(last).max(first)
    }

    /// The area between the ground and the line from a toe to a crest. It is negative where the ground is lower.
    pub(crate) fn area_over_chord(&self, [toe, crest]: [Point; 2]) -> f64 {
        let ground = &self.line;
        let (mut last, mut area) = ([toe[0], ground.y_at(toe[0])], 0.0);
        for &next in ground.within(toe[0], crest[0]).iter().chain([&[crest[0], ground.y_before(crest[0])]]) {
            (area, last) = (area + (next[0] - last[0]) * next[1].midpoint(last[1]), next);
        }
        area - (crest[0] - toe[0]) * toe[1].midpoint(crest[1])
    }

    /// The first vertex passed on the way from one station to another.
    pub(crate) fn vertex_between(&self, from: f64, to: f64) -> Option<f64> {
        let margin = 1e-9 * self.length();
        if to > from {
            self.stations.get(self.stations.partition_point(|&s| s <= from + margin)).copied().filter(|&s| s < to)
        } else {
            let next = self.stations.partition_point(|&s| s < from - margin);
            self.stations.get(next.wrapping_sub(1)).copied().filter(|&s| s > to)
        }
    }
}

/// Douglas and Peucker's simplification, taking the furthest vertex first so that it can stop at a limit.
fn corners(points: &[Point], tolerance: f64) -> Vec<usize> {
    let mut kept = vec![0, points.len() - 1];
    while kept.len() < MAX_CORNERS {
        let offsets = kept.windows(2).flat_map(|ends| {
            let [a, b] = [points[ends[0]], points[ends[1]]];
            let (dx, dy) = (b[0] - a[0], b[1] - a[1]);
            let length = dx.hypot(dy);
            (ends[0] + 1..ends[1])
                .map(move |i| (i, (dx * (points[i][1] - a[1]) - dy * (points[i][0] - a[0])).abs() / length))
        });
        match offsets.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((i, offset)) if offset > tolerance => kept.insert(kept.partition_point(|&k| k < i), i),
            _ => break,
        }
    }
    kept
}
