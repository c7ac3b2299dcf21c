//! Pore pressures at the nodes of a mesh, and the water table and ponds that they imply.

use spade::{DelaunayTriangulation, FloatTriangulation, HasPosition, Point2, Triangulation};

use super::conversion::Read;
use super::geometry::{at_most, extent};
use crate::model::{Boundary, Line, Water};

const MAX_NODES: usize = 20_000;
/// The verticals on which the table is found, besides the ground's corners; and the steps down each.
const VERTICALS: u32 = 200;
const STEPS: u32 = 40;

struct Node([f64; 3]);

impl HasPosition for Node {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        Point2::new(self.0[0], self.0[1])
    }
}

/// Takes `[x, y, u]`. A pressure on the ground is a pond of that depth. With none, there is a table only if it is `needed`.
pub(super) fn water(mut nodes: Vec<[f64; 3]>, ground: &Line, unit_weight: f64, is_needed: bool) -> Read<Water> {
    at_most(nodes.len(), 50 * MAX_NODES, "nodes of pore pressure")?;
    // Of the nodes at one place, as on the two sides of a wall, the one with the greater pressure is kept.
    nodes.iter_mut().flatten().for_each(|value| *value = (*value * 1e6).round() / 1e6 + 0.0);
    nodes.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])).then(b[2].total_cmp(&a[2])));
    nodes.dedup_by(|b, a| a[..2] == b[..2]);
    at_most(nodes.len(), MAX_NODES, "nodes of pore pressure")?;
    let mesh = DelaunayTriangulation::<Node>::bulk_load_stable(nodes.iter().copied().map(Node).collect());
    let mesh = mesh.ok().filter(|mesh| mesh.num_inner_faces() > 0 && unit_weight > 0.0);
    let mesh = mesh.ok_or("its pore pressures cover no area, or its water has no weight")?;

    let ([left, right], interpolator) = (extent(ground), mesh.barycentric());
    let lowest = nodes.iter().map(|node| node[1]).fold(f64::MAX, f64::min);
    let is_on_ground = |node: &&[f64; 3]| (ground.y_at(node[0]) - node[1]).abs() < 1e-4;
    let mut xs: Vec<f64> =
        (0..=VERTICALS).map(|i| left + (right - left) * f64::from(i) / f64::from(VERTICALS)).collect();
    xs.extend(
        ground.points().iter().map(|point| point[0]).chain(nodes.iter().filter(is_on_ground).map(|node| node[0])),
    );
    xs.sort_by(f64::total_cmp);
    xs.dedup_by(|b, a| *b - *a < 1e-4);
    let level = |x: f64| {
        // Just inside the mesh, so that rounding cannot put a point outside it.
        let x = x.min(right - 1e-5).max(left + 1e-5);
        let top = ground.y_at(x).min(ground.y_before(x)) - 1e-5;
        let ys = (0..=STEPS).map(|step| top + (lowest + 1e-5 - top) * f64::from(step) / f64::from(STEPS));
        let head = |y: f64| Some([y, interpolator.interpolate(|node| node.data().0[2], place(x, y)?)? / unit_weight]);
        let mut above: Option<[f64; 2]> = None;
        for [y, head] in ys.filter_map(head) {
            if head >= 0.0 {
                return Some(above.map_or(y + head, |[over, suction]| y + (over - y) * head / (head - suction)));
            }
            above = Some([y, head]);
        }
        above.map(|[y, suction]| y + suction)
    };
    let table = Line::straightened(xs.into_iter().filter_map(|x| Some([x, level(x)?])), 1e-4);
    let has_pond = table.points().iter().chain(ground.points()).any(|&[x, _]| table.y_at(x) > ground.y_at(x) + 1e-3);
    let table = if has_pond || is_needed { table.points().to_vec() } else { Vec::new() };
    Ok(Water { pore_pressures: nodes, unit_weight: Some(unit_weight), ..Water::at(Boundary::Line(table)) })
}

/// `None` for a point that the triangulation cannot take.
fn place(x: f64, y: f64) -> Option<Point2<f64>> {
    let point = spade::mitigate_underflow(Point2::new(x, y));
    spade::validate_vertex(&point).ok().map(|()| point)
}
