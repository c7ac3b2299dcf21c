//! A triangulation in which a point is found quickly, for interpolating values given at its vertices.

use std::collections::HashMap;

use crate::model::Point;

/// Triangles that fill a convex area.
pub(super) struct Triangles {
    pub(super) points: Vec<Point>,
    /// The vertices of each triangle, anticlockwise.
    pub(super) corners: Vec<[usize; 3]>,
    /// The triangle across from each corner.
    pub(super) neighbours: Vec<[Option<usize>; 3]>,
    /// A triangle near each cell of a grid, from which a search starts.
    starts: Vec<usize>,
    cells: [usize; 2],
    origin: Point,
    per_length: [f64; 2],
}

/// A point as a weighted sum of three vertices.
#[derive(Clone, Copy)]
pub(super) struct Location {
    pub(super) corners: [usize; 3],
    pub(super) weights: [f64; 3],
}

impl Location {
    #[inline]
    pub(super) fn value(&self, values: &[f64]) -> f64 {
        let ([a, b, c], weights) = (self.corners, self.weights);
        weights[0] * values[a] + weights[1] * values[b] + weights[2] * values[c]
    }
}

/// Twice the area of a triangle, positive if it runs anticlockwise.
#[inline]
pub(super) fn turn(a: Point, b: Point, c: Point) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

pub(super) fn distance(a: Point, b: Point) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

/// The point a share of the way from one point to another.
pub(super) fn between([a, b]: [Point; 2], share: f64) -> Point {
    [0, 1].map(|axis| a[axis] + (b[axis] - a[axis]) * share)
}

/// The share of the way along a segment at which it comes nearest to a point.
pub(super) fn nearest_share([a, b]: [Point; 2], point: Point) -> f64 {
    let (run, rise) = (b[0] - a[0], b[1] - a[1]);
    let along = (point[0] - a[0]) * run + (point[1] - a[1]) * rise;
    (along / (run * run + rise * rise).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

/// The least and the greatest coordinates of some points.
pub(super) fn bounds(points: impl Iterator<Item = Point>) -> [Point; 2] {
    points.fold([[f64::MAX; 2], [f64::MIN; 2]], |[least, most], [x, y]| {
        [[least[0].min(x), least[1].min(y)], [most[0].max(x), most[1].max(y)]]
    })
}

/// Swaps the diagonal of each pair of triangles for which `is_better` holds, until it holds for none. It is given the
/// two triangles, and their four vertices anticlockwise from one end of the present diagonal.
pub(super) fn swap_diagonals(
    points: &[Point],
    corners: &mut [[usize; 3]],
    is_better: impl Fn([usize; 2], [usize; 4]) -> bool,
) {
    const MOST_ROUNDS: usize = 100;
    for _ in 0..MOST_ROUNDS {
        let mut is_swapped = vec![false; corners.len()];
        for (own, across) in neighbours(corners).into_iter().enumerate() {
            for (corner, other) in
                (0..3).filter_map(|corner| Some((corner, across[corner].filter(|&other| other > own)?)))
            {
                let [b, c, a] = [0, 1, 2].map(|step| corners[own][(corner + step) % 3]);
                let d = corners[other].into_iter().find(|&d| d != a && d != c).unwrap_or(a);
                let is_sound = |[p, q, r]: [usize; 3]| {
                    turn(points[p], points[q], points[r]) > 1e-6 * turn(points[a], points[b], points[c])
                };
                let swapped = [[b, c, d], [d, a, b]];
                if !is_swapped[own]
                    && !is_swapped[other]
                    && is_better([own, other], [a, b, c, d])
                    && swapped.into_iter().all(is_sound)
                {
                    [corners[own], corners[other]] = swapped;
                    (is_swapped[own], is_swapped[other]) = (true, true);
                }
            }
        }
        if !is_swapped.contains(&true) {
            return;
        }
    }
}

/// The cotangent of the angle at `apex` of an anticlockwise triangle, once its x has been multiplied by `squeeze`.
pub(super) fn cotangent([apex, b, c]: [Point; 3], squeeze: f64) -> f64 {
    let dot = squeeze * squeeze * (b[0] - apex[0]) * (c[0] - apex[0]) + (b[1] - apex[1]) * (c[1] - apex[1]);
    dot / (squeeze * turn(apex, b, c))
}

/// The triangle across from each corner of each triangle.
fn neighbours(corners: &[[usize; 3]]) -> Vec<[Option<usize>; 3]> {
    let sides = |&[a, b, c]: &[usize; 3]| [(b, c), (c, a), (a, b)];
    let owners: HashMap<_, _> = corners.iter().zip(0..).flat_map(|(own, i)| sides(own).map(|side| (side, i))).collect();
    corners.iter().map(|own| sides(own).map(|(from, to)| owners.get(&(to, from)).copied())).collect()
}

impl Triangles {
    /// There must be a triangle. Searches are quickest within `area`.
    pub(super) fn new(points: Vec<Point>, corners: Vec<[usize; 3]>, area: [Point; 2]) -> Self {
        let size = [0, 1].map(|axis| (area[1][axis] - area[0][axis]).max(f64::MIN_POSITIVE));
        let count = 4.0 * corners.len() as f64;
        let cells =
            [size[0] / size[1], size[1] / size[0]].map(|shape| (count * shape).sqrt().clamp(1.0, count) as usize);
        let per_length = [0, 1].map(|axis| cells[axis] as f64 / size[axis]);
        let neighbours = neighbours(&corners);
        let mut own = Self { points, corners, neighbours, starts: Vec::new(), cells, origin: area[0], per_length };
        for cell in 0..cells[0] * cells[1] {
            let place = [cell % cells[0], cell / cells[0]];
            let middle = [0, 1].map(|axis| area[0][axis] + (place[axis] as f64 + 0.5) / per_length[axis]);
            let before = cell.checked_sub(if place[0] == 0 { cells[0] } else { 1 });
            own.starts.push(own.walk(before.map_or(0, |before| own.starts[before]), middle).0);
        }
        own
    }

    /// None outside the triangles.
    #[inline]
    pub(super) fn locate(&self, point: Point) -> Option<Location> {
        let cell = |axis: usize| {
            (((point[axis] - self.origin[axis]) * self.per_length[axis]) as usize).min(self.cells[axis] - 1)
        };
        self.walk(self.starts[cell(1) * self.cells[0] + cell(0)], point).1
    }

    /// Steps from triangle to triangle toward a point. It gives the last, and the point's place if that holds it.
    #[inline]
    fn walk(&self, mut triangle: usize, point: Point) -> (usize, Option<Location>) {
        for step in 0..4 * self.corners.len() {
            let corners = self.corners[triangle];
            let [a, b, c] = [self.points[corners[0]], self.points[corners[1]], self.points[corners[2]]];
            let parts = [turn(point, b, c), turn(point, c, a), turn(point, a, b)];
            let whole = parts[0] + parts[1] + parts[2];
            let is_beyond = |side: usize| parts[side] < -1e-9 * whole;
            if !(is_beyond(0) | is_beyond(1) | is_beyond(2)) {
                let weights = [parts[0] / whole, parts[1] / whole, parts[2] / whole];
                return (triangle, (whole > 0.0).then_some(Location { corners, weights }));
            }
            // Trying the sides in a changing order keeps the walk from going round in a circle.
            let side = (step / 16..step / 16 + 3).map(|side| side % 3).find(|&side| is_beyond(side)).unwrap_or(0);
            let Some(next) = self.neighbours[triangle][side] else { break };
            triangle = next;
        }
        (triangle, None)
    }

    /// The two vertices of the side across from a corner, anticlockwise.
    pub(super) fn side(&self, triangle: usize, corner: usize) -> [usize; 2] {
        [1, 2].map(|step| self.corners[triangle][(corner + step) % 3])
    }
}
