//! A constrained Delaunay triangulation of a section and the space about it.

use spade::handles::FixedVertexHandle;
use spade::{AngleLimit, ConstrainedDelaunayTriangulation, Point2, RefinementParameters, Triangulation};

use super::sizing::Sizing;
use crate::engine::triangles::{between, bounds, distance, nearest_share, turn};
use crate::model::Point;

/// The most vertices that a mesh may have.
pub(super) const MOST_VERTICES: usize = 30_000;

type Delaunay = ConstrainedDelaunayTriangulation<Point2<f64>>;

pub(super) struct Triangulated {
    pub(super) points: Vec<Point>,
    /// The vertices of each triangle, anticlockwise.
    pub(super) corners: Vec<[usize; 3]>,
    /// The vertices that lie on drains.
    pub(super) drained: Vec<usize>,
}

/// Triangles that follow the boundaries. None if they would be too many.
pub(super) fn triangulate(
    boundaries: &[[Point; 2]],
    drains: &[Vec<Point>],
    sizing: &Sizing,
    is_meshed: impl Fn(Point) -> bool,
) -> Option<Triangulated> {
    let mut mesh = Delaunay::new();
    let [least, most] = bounds(boundaries.iter().flatten().copied());
    // A frame keeps the boundaries off the hull, where rounding would leave slivers.
    let margin = distance(least, most);
    for x in [least[0] - margin, most[0] + margin] {
        for y in [least[1] - margin, most[1] + margin] {
            insert(&mut mesh, [x, y])?;
        }
    }
    let mut sides = Vec::new();
    for &boundary in boundaries {
        let vertices: Option<Vec<_>> = sizing.divide(boundary).into_iter().map(|at| insert(&mut mesh, at)).collect();
        sides.extend(vertices?.windows(2).map(|pair| [pair[0], pair[1]]).filter(|[from, to]| from != to));
    }
    for &[from, to] in &sides {
        mesh.try_add_constraint(from, to).first()?;
    }
    let mut drained = Vec::new();
    for pair in drains.iter().flat_map(|drain| drain.windows(2)).filter(|pair| pair[0] != pair[1]) {
        for point in sizing.divide([pair[0], pair[1]]) {
            match on_boundary(&mesh, &sides, point, 0.25 * sizing.at(point)) {
                Some(vertex) => drained.push(vertex.index()),
                None if is_meshed(point) => drained.push(insert(&mut mesh, point)?.index()),
                None => {}
            }
        }
    }
    fill(&mut mesh, sizing, is_meshed)?;
    let points = mesh.vertices().map(|vertex| vertex.position().into()).collect();
    let corners = mesh.inner_faces().map(|face| face.vertices().map(|vertex| vertex.index())).collect();
    Some(Triangulated { points, corners, drained })
}

fn insert(mesh: &mut Delaunay, point: Point) -> Option<FixedVertexHandle> {
    mesh.insert(spade::mitigate_underflow(point.into())).ok().filter(|_| mesh.num_vertices() <= MOST_VERTICES)
}

/// The nearer end of the nearest side, if that side is within reach of a point.
fn on_boundary(
    mesh: &Delaunay,
    sides: &[[FixedVertexHandle; 2]],
    point: Point,
    reach: f64,
) -> Option<FixedVertexHandle> {
    let gaps = sides.iter().map(|side| {
        let ends = side.map(|vertex| mesh.vertex(vertex).position().into());
        let share = nearest_share(ends, point);
        (distance(between(ends, share), point), side[usize::from(share > 0.5)])
    });
    gaps.filter(|(gap, _)| *gap < reach).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, vertex)| vertex)
}

/// Adds vertices until every triangle of the section is small enough and, unless it is tiny, well shaped.
fn fill(mesh: &mut Delaunay, sizing: &Sizing, is_meshed: impl Fn(Point) -> bool) -> Option<()> {
    loop {
        let shape = RefinementParameters::new()
            .with_angle_limit(AngleLimit::from_deg(20.0))
            .with_min_required_area(0.05 * sizing.size * sizing.size)
            .keep_constraint_edges()
            .with_max_additional_vertices(MOST_VERTICES.checked_sub(mesh.num_vertices())?);
        mesh.refine(shape);
        let before = mesh.num_vertices();
        for face in mesh.fixed_inner_faces().collect::<Vec<_>>() {
            let face = mesh.face(face);
            let ([a, b, c], middle) = (face.positions().map(Point::from), Point::from(face.center()));
            if turn(a, b, c) > 1.4 * sizing.at(middle).powi(2) && is_meshed(middle) {
                // The centre of its circle makes the best triangles, unless it lies outside.
                let centre = Point::from(face.circumcenter());
                let is_inside = [(a, b), (b, c), (c, a)].iter().all(|&(p, q)| turn(p, q, centre) > 0.1 * turn(a, b, c));
                insert(mesh, if is_inside { centre } else { middle })?;
            }
        }
        if mesh.num_vertices() == before {
            return Some(());
        }
    }
}
