//! Pore pressures given at points, interpolated linearly over their Delaunay triangles.

use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation};

use crate::engine::triangles::{Triangles, between, bounds, cotangent, distance, nearest_share, swap_diagonals, turn};
use crate::model::{Error, Fault, Point};

/// Points are measured from the engine's origin, with x running to the right.
pub(crate) struct Scattered {
    triangles: Triangles,
    /// The pressure at each vertex, as a head of water.
    heads: Vec<f64>,
    /// The sides of the area that the points cover.
    hull: Vec<[usize; 2]>,
}

struct Reading(Point, f64);

impl HasPosition for Reading {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        spade::mitigate_underflow(self.0.into())
    }
}

impl Scattered {
    /// `weight` is the unit weight of water.
    pub(super) fn new(given: &[[f64; 3]], origin: Point, weight: f64) -> Result<Self, Error> {
        let readings = given.iter().map(|[x, y, u]| Reading([x - origin[0], y - origin[1]], u / weight));
        let mesh = DelaunayTriangulation::<Reading>::bulk_load_stable(readings.collect()).unwrap_or_default();
        let (points, heads): (Vec<Point>, Vec<f64>) = mesh.vertices().map(|at| (at.data().0, at.data().1)).unzip();
        let mut corners: Vec<_> = mesh.inner_faces().map(|face| face.vertices().map(|at| at.index())).collect();
        let area = bounds(points.iter().copied());
        let covered: f64 = corners.iter().map(|&[a, b, c]| turn(points[a], points[b], points[c])).sum();
        if covered <= 1e-9 * distance(area[0], area[1]).powi(2) || corners.is_empty() {
            let why = "needs at least three points that are not in line";
            return Err(Error::Invalid(vec![Fault::new("/section/water/pore_pressures", why)]));
        }
        // In a regular grid either diagonal of a cell will do. The one with the higher pressures is the cautious one,
        // and is the same whichever way the section faces.
        swap_diagonals(&points, &mut corners, |_, quad| {
            let ([a, b, c, d], own) = (quad.map(|i| points[i]), quad.map(|i| heads[i]));
            let on = |[from, to]: [usize; 2], [near, far]: [f64; 2]| (own[from] * far + own[to] * near) / (near + far);
            let is_tie = (cotangent([b, c, a], 1.0) + cotangent([d, a, c], 1.0)).abs() < 1e-6;
            is_tie && on([1, 3], [turn(a, b, c), turn(c, d, a)]) > on([0, 2], [turn(d, a, b), turn(b, c, d)]) + 1e-9
        });
        let hull = mesh.convex_hull().map(|side| side.vertices().map(|at| at.index())).collect();
        Ok(Self { triangles: Triangles::new(points, corners, area), heads, hull })
    }

    /// Beyond the points, the total head is that at the nearest place that they cover.
    #[inline]
    pub(crate) fn pressure_head(&self, point: Point) -> f64 {
        let beyond = || {
            let (nearest, head) = self.nearest(point);
            head + nearest[1] - point[1]
        };
        self.triangles.locate(point).map_or_else(beyond, |at| at.value(&self.heads))
    }

    /// How far a point lies outside the area covered.
    pub(crate) fn gap(&self, point: Point) -> f64 {
        self.triangles.locate(point).map_or_else(|| distance(self.nearest(point).0, point), |_| 0.0)
    }

    /// The nearest point of the hull, and the pressure head there.
    fn nearest(&self, point: Point) -> (Point, f64) {
        let on_side = |&[from, to]: &[usize; 2]| {
            let ends = [from, to].map(|i| self.triangles.points[i]);
            let share = nearest_share(ends, point);
            let nearest = between(ends, share);
            (distance(nearest, point), (nearest, self.heads[from] + (self.heads[to] - self.heads[from]) * share))
        };
        self.hull.iter().map(on_side).min_by(|a, b| a.0.total_cmp(&b.0)).map_or((point, 0.0), |(_, found)| found)
    }
}
