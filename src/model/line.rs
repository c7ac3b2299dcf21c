//! A line across the section: the ground, a layer's bottom or a water table.

use super::{Boundary, Point, Water};

/// Points from left to right, extended level past both ends. A repeated x is a vertical step.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Line {
    points: Vec<Point>,
}

impl Line {
    /// Takes points in either direction.
    pub(crate) fn new(points: &[Point]) -> Self {
        let mut points = points.to_vec();
        points.dedup();
        if points.first().zip(points.last()).is_some_and(|(first, last)| first[0] > last[0]) {
            points.reverse();
        }
        Self { points }
    }

    /// Takes points from left to right, and leaves out those within `tolerance` of the line through their neighbours.
    pub(crate) fn straightened(points: impl IntoIterator<Item = Point>, tolerance: f64) -> Self {
        let mut kept: Vec<Point> = Vec::new();
        for next in points {
            match kept[..] {
                [.., last] if last[0] == next[0] && (last[1] - next[1]).abs() < tolerance => continue,
                [.., a, b]
                    if a[0] < b[0] && b[0] < next[0] && (interpolate(a, next, b[0]) - b[1]).abs() < tolerance =>
                {
                    kept.pop();
                }
                _ => {}
            }
            kept.push(next);
        }
        Self { points: kept }
    }

    pub(crate) fn points(&self) -> &[Point] {
        &self.points
    }

    pub(crate) fn raised(&self, by: f64) -> Self {
        Self { points: self.points.iter().map(|&[x, y]| [x, y + by]).collect() }
    }

    /// The lower of this line and the ground, from one end of the ground to the other.
    pub(crate) fn cut_off_at(&self, ground: &Self) -> Self {
        let (Some(first), Some(last)) = (ground.points.first(), ground.points.last()) else { return self.clone() };
        let mut xs: Vec<f64> = ground.points.iter().chain(self.within(first[0], last[0])).map(|at| at[0]).collect();
        xs.sort_by(f64::total_cmp);
        xs.dedup();
        let mut points = Vec::new();
        for span in xs.windows(2) {
            let [own, other] =
                [self, ground].map(|line| [[span[0], line.y_at(span[0])], [span[1], line.y_before(span[1])]]);
            let [before, after] = [0, 1].map(|end| own[end][1] - other[end][1]);
            let x = span[0] + (span[1] - span[0]) * before / (before - after);
            points.push([span[0], own[0][1].min(other[0][1])]);
            points.extend((span[0] < x && x < span[1]).then(|| [x, interpolate(own[0], own[1], x)]));
            points.push([span[1], own[1][1].min(other[1][1])]);
        }
        Self::new(&points)
    }

    /// The elevation at `x`; at a step, the one on its right.
    pub(crate) fn y_at(&self, x: f64) -> f64 {
        self.between(self.points.partition_point(|point| point[0] <= x), x)
    }

    /// The elevation at `x`; at a step, the one on its left.
    pub(crate) fn y_before(&self, x: f64) -> f64 {
        self.between(self.points.partition_point(|point| point[0] < x), x)
    }

    /// The vertices strictly between two values of x.
    pub(crate) fn within(&self, from: f64, to: f64) -> &[Point] {
        let first = self.points.partition_point(|point| point[0] <= from);
        &self.points[first..self.points.partition_point(|point| point[0] < to).max(first)]
    }

    /// The first point at which the line turns back on itself.
    pub(crate) fn overhang(&self) -> Option<Point> {
        self.points.windows(2).find(|pair| pair[1][0] < pair[0][0]).map(|pair| pair[1])
    }

    fn between(&self, next: usize, x: f64) -> f64 {
        match (self.points.get(next.wrapping_sub(1)), self.points.get(next)) {
            (Some(&a), Some(&b)) => interpolate(a, b, x),
            (Some(end), None) | (None, Some(end)) => end[1],
            (None, None) => 0.0,
        }
    }
}

/// The elevation at `x` of the straight line through two points.
pub(crate) fn interpolate(a: Point, b: Point, x: f64) -> f64 {
    if x == b[0] { b[1] } else { a[1] + (b[1] - a[1]) * (x - a[0]) / (b[0] - a[0]) }
}

impl Boundary {
    pub(crate) fn line(&self) -> Line {
        match self {
            Self::Level(y) => Line::new(&[[0.0, *y]]),
            Self::Line(points) => Line::new(points),
        }
    }
}

impl Water {
    /// The table, raised by its mean offset.
    pub(crate) fn mean_table(&self) -> Option<Line> {
        self.has_table().then(|| self.table.line().raised(self.mean_offset()))
    }
}
