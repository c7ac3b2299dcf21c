//! The ways in which a polyline can change.
//!
//! Most moves keep some segments on their lines, so a stretch that lies on a seam, or at a limiting angle, stays
//! there while the rest of the surface improves.

use super::rules::{distance, toward};
use super::{Domain, Polyline};
use crate::engine::section::{Profile, Straight};
use crate::model::Point;

#[derive(Clone, Copy, Debug)]
pub(super) enum Move {
    /// The toe (0) or the crest (1) slides along the ground.
    End(usize),
    /// A vertex slides along its segment to the given neighbour.
    Slide(usize, usize),
    /// A vertex slides along the boundary that it lies on, or else straight down.
    Follow(usize),
    /// The segment after a vertex moves parallel to itself.
    Shift(usize),
    /// Everything from a vertex to the toe (0) or the crest (1) moves sideways.
    Carry(usize, usize),
}

impl Move {
    /// Every move of a polyline with so many segments.
    pub(super) fn all(segments: usize) -> Vec<Self> {
        let inner = (1..segments).flat_map(|i| {
            [
                Self::Slide(i, i - 1),
                Self::Slide(i, i + 1),
                Self::Follow(i),
                Self::Carry(i, usize::from(2 * i >= segments)),
            ]
        });
        [Self::End(0), Self::End(1)].into_iter().chain((0..segments).map(Self::Shift)).chain(inner).collect()
    }

    /// The polyline after a move of signed length `step`. With `snaps`, only a move that a boundary or a vertex of
    /// the section cuts short, stopped there.
    pub(super) fn apply(self, line: &Polyline, domain: &Domain, step: f64, snaps: bool) -> Option<Polyline> {
        let (profile, last) = (domain.profile, line.segments());
        let (mut stations, mut points) = (line.stations, line.points.clone());
        let mut slide_end = |end: usize, points: &mut [Point]| {
            let to = stations[end] + step;
            stations[end] = if snaps { profile.ground.vertex_between(stations[end], to)? } else { to };
            stations = domain.confine(stations);
            points[end * last] = domain.ends(stations)?[end];
            (stations != line.stations).then_some(())
        };
        let slide = |vertex: usize, neighbour: usize| {
            let (from, to) = (line.points[vertex], line.points[neighbour]);
            let share = (step / distance(from, to)).clamp(-0.7, 0.7);
            let moved = toward(from, to, share);
            if snaps { crossings(profile, from, moved).next() } else { Some(moved) }
        };
        match self {
            Self::End(end) => slide_end(end, &mut points)?,
            Self::Slide(vertex, neighbour) if vertex < last => points[vertex] = slide(vertex, neighbour)?,
            Self::Follow(vertex) if vertex < last => points[vertex] = follow(profile, points[vertex], step, snaps)?,
            Self::Shift(first) if first < last && last > 1 => {
                let (leader, follower, beyond) =
                    if first + 1 == last { (last, first, first - 1) } else { (first, first + 1, first + 2) };
                match leader {
                    _ if leader == 0 || leader == last => slide_end(leader / last, &mut points)?,
                    _ => points[leader] = slide(leader, leader - 1)?,
                }
                let slope = Straight::through(line.points[leader], line.points[follower]).slope;
                let moved = Straight { intercept: points[leader][1] - slope * points[leader][0], slope };
                let x = moved.meets(&Straight::through(line.points[follower], line.points[beyond]));
                points[follower] = [x, moved.at(x)];
            }
            Self::Carry(vertex, end) if vertex < last && !snaps => {
                slide_end(end, &mut points)?;
                let [dx, dy] = [0, 1].map(|i| points[end * last][i] - line.points[end * last][i]);
                let range = if end == 0 { 1..vertex + 1 } else { vertex..last };
                let (anchor, tip) = (line.points[vertex][0], line.points[end * last][0]);
                for point in &mut points[range] {
                    let rise = dy * (point[0] - anchor) / (tip - anchor);
                    *point = along_boundary(profile, *point, dx).unwrap_or([point[0] + dx, point[1] + rise]);
                }
            }
            _ => return None,
        }
        Polyline::new(domain, stations, points[1..last].iter().copied())
    }
}

/// The layer whose bottom a point lies on, in the strip that a move of `step` would enter.
fn boundary_under(profile: &Profile, [x, y]: Point, step: f64) -> Option<(usize, usize)> {
    let strip = profile.strip_at(x + profile.tolerance.copysign(step));
    let layer = profile.strips[strip]
        .layers
        .iter()
        .position(|layer| (layer.bottom.at(x) - y).abs() < 2.0 * profile.tolerance)?;
    Some((strip, layer))
}

/// The point `dx` further along the boundary that `point` lies on.
fn along_boundary(profile: &Profile, point: Point, dx: f64) -> Option<Point> {
    let (strip, layer) = boundary_under(profile, point, dx)?;
    let layer = profile.strips[strip].layers[layer];
    let (x, straight_on) = (point[0] + dx, layer.bottom.at(point[0] + dx));
    let same = profile.strips[profile.strip_at(x)].layers.iter().filter(|other| other.material == layer.material);
    let nearest =
        same.map(|other| other.bottom.at(x)).min_by(|a, b| (a - straight_on).abs().total_cmp(&(b - straight_on).abs()));
    Some([x, nearest.unwrap_or(straight_on)])
}

fn follow(profile: &Profile, point: Point, step: f64, snaps: bool) -> Option<Point> {
    let Some((strip, layer)) = boundary_under(profile, point, step) else {
        let (strip, to) = (&profile.strips[profile.strip_at(point[0])], point[1] - step / 4.0);
        let mut bottoms = strip.layers.iter().map(|layer| layer.bottom.at(point[0]));
        return Some([point[0], if snaps { bottoms.rfind(|y| (y - point[1]) * (y - to) < 0.0)? } else { to }]);
    };
    let strip = &profile.strips[strip];
    let dx = step / strip.layers[layer].bottom.slope.hypot(1.0);
    let to_edge = strip.x[usize::from(step > 0.0)] - point[0];
    along_boundary(profile, point, if snaps { Some(to_edge).filter(|edge| edge.abs() < dx.abs())? } else { dx })
}

/// Where the segment from one point to another crosses boundaries, nearest strip first. Its ends do not count.
pub(super) fn crossings(profile: &Profile, from: Point, to: Point) -> impl Iterator<Item = Point> {
    let (line, [first, last]) = (Straight::through(from, to), [from, to].map(|point| profile.strip_at(point[0])));
    let margin = 30.0 * profile.tolerance;
    let span = [from[0].min(to[0]) + margin, from[0].max(to[0]) - margin];
    (0..=first.abs_diff(last)).flat_map(move |i| {
        let strip = &profile.strips[if first < last { first + i } else { first - i }];
        // Deepest first: it is on the bottom of a weak layer that a vertex comes to rest.
        strip.layers.iter().rev().filter_map(move |layer| {
            let x = line.meets(&layer.bottom);
            let is_across = (line.slope - layer.bottom.slope).abs() > 1e-5;
            (is_across && x > span[0].max(strip.x[0]) && x < span[1].min(strip.x[1])).then(|| [x, layer.bottom.at(x)])
        })
    })
}
