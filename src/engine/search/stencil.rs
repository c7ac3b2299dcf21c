//! Where a polyline's vertices may move to, and where it gains new ones.

use super::domain::Domain;
use super::polyline::{Polyline, SHORTEST, Segment, Vertex, width};
use crate::engine::section::Straight;
use crate::engine::triangles::{between, distance, turn};
use crate::model::Point;

/// A surface is stiffer across than along, so that arm of the stencil is shorter.
const ACROSS: f64 = 0.35;
/// With no more segments than this a line travels far, and vertices on a floor's corners would hold it back.
pub(super) const COARSEST: usize = 6;
/// A vertex within this share of the width of the straight way past it is no corner.
const STRAIGHT: f64 = 1e-7;

/// The places to which a vertex may move: a cross that turns from step to step, and the floors within its reach.
pub(super) fn stencil(domain: &Domain, vertices: &[Vertex], i: usize, size: f64, step: usize) -> Vec<Vertex> {
    let (vertex, ground) = (vertices[i], &domain.profile.ground);
    let [x, y] = vertex.point;
    let mut nodes = Vec::with_capacity(16);
    nodes.push(Vertex { follows: false, ..vertex });
    if let Some((end, station)) = vertex.end {
        for to in [station - size, station + size] {
            let stops = domain.outcrops().chain(domain.bays().map(|bay| bay[end]));
            let stops = stops.filter(|at| (at - station) * (at - to) < -1e-12).take(2);
            let stations =
                [to, station + 0.4 * (to - station)].into_iter().chain(ground.vertex_between(station, to)).chain(stops);
            nodes.extend(stations.map(|station| Vertex::end(domain, end, station)));
        }
        return nodes;
    }
    let unit = |from: Point, to: Point| [0, 1].map(|k| (to[k] - from[k]) / distance(from, to));
    let tangent = unit(vertices[i - 1].point, vertices[i + 1].point);
    let [before, after] = [unit(vertices[i - 1].point, vertex.point), unit(vertex.point, vertices[i + 1].point)];
    let arms = match step % 3 {
        0 => [tangent, [-ACROSS * tangent[1], ACROSS * tangent[0]]],
        1 => [before, after],
        _ => [[1.0, 0.0], [0.0, 1.0]],
    };
    for [dx, dy] in arms {
        nodes.extend([size, -size].map(|by| Vertex::inner([x + by * dx, y + by * dy], None)));
    }
    let gap = |floor: &usize| distance(domain.floors[*floor].at(x), vertex.point);
    let mut near: Vec<usize> = (0..domain.floors.len()).filter(|floor| gap(floor) < size).collect();
    near.sort_by(|a, b| gap(a).total_cmp(&gap(b)));
    for &index in near.iter().take(2) {
        let floor = &domain.floors[index];
        let (below, run) =
            (floor.at(x), size * size / distance(floor.at(x - size), floor.at(x + size)).max(2.0 * size) * 2.0);
        let corners = floor.line.within(x - run, x + run).iter().copied().filter(|corner| corner[0] != x);
        let corner = corners.min_by(|a, b| (a[0] - x).abs().total_cmp(&(b[0] - x).abs()));
        for point in [below, floor.at(x - run), floor.at(x + run)].into_iter().chain(corner) {
            nodes.retain(|node| node.floor.is_some() || distance(node.point, point) > 0.02 * size);
            if nodes.iter().all(|node| node.point != point) {
                nodes.push(Vertex::inner(point, Some(index)));
            }
        }
    }
    let shallowest = [x, domain.shallowest.y_at(x)];
    nodes.extend(((shallowest[1] - y).abs() < size && shallowest[1] != y).then(|| Vertex::inner(shallowest, None)));
    nodes
}

/// Without the vertices that lie within a stretch on a floor, or within a share of its width of the straight way past them.
pub(super) fn simplified(domain: &Domain, mut path: Vec<Vertex>, share: f64) -> Vec<Vertex> {
    loop {
        let floor = |i: usize| Segment::between(domain, &path[i - 1], &path[i])?.floor;
        let offset = |i: usize| match ([floor(i), floor(i + 1)], [i - 1, i, i + 1].map(|k| path[k].point)) {
            ([None, None], [a, b, c]) => turn(a, b, c).abs() / distance(a, c),
            ([before, after], _) if before == after => 0.0,
            _ => f64::INFINITY,
        };
        let limit = width(&path) * if path.len() > 4 { share } else { STRAIGHT };
        let least = (1..path.len() - 1).map(|i| (i, offset(i))).min_by(|a, b| a.1.total_cmp(&b.1));
        let Some((i, _)) = least.filter(|least| least.1 < limit) else { return path };
        let ends = [path[i - 1].point, path[i + 1].point];
        path[i + 1].follows = floor(i).is_some_and(|floor| !domain.floors[floor].corners(ends[0], ends[1]).is_empty());
        path.remove(i);
    }
}

/// The same surface without the vertices at which it runs straight on, and then with new ones: where it crosses a
/// floor, and where bending is likely to gain the most.
pub(super) fn divided(domain: &Domain, line: &Polyline, segments: usize) -> Vec<Vertex> {
    let mut vertices = simplified(domain, line.vertices.clone(), STRAIGHT);
    let shortest = 1.1 * SHORTEST * width(&vertices);
    let segment = |from: &Vertex, to: &Vertex| Segment::new(domain, from, to, 0.0);
    let bend = |vertices: &[Vertex], i: usize| {
        let [before, after] = [i.checked_sub(1)?, i].map(|k| segment(&vertices[k], vertices.get(k + 1)?));
        Some((after?.slopes[0].atan() - before?.slopes[1].atan()).abs())
    };
    // A floor's sharpest corners become vertices, so that the surface can cut across a trough. A sharp hump may be
    // followed, but a vertex on it would break the rule on turns.
    let mut corners: Vec<(f64, Vertex)> = Vec::new();
    for (pair, way) in vertices.windows(2).filter_map(|pair| Some((pair, segment(&pair[0], &pair[1])?))) {
        for &[a, b, c] in [&[pair[0].point], way.corners, &[pair[1].point]].concat().array_windows() {
            let corner = Vertex { follows: true, ..Vertex::inner(b, way.floor) };
            if Straight::through(a, b).slope <= corner.steepest_before(Straight::through(b, c).slope) {
                corners.push(((Straight::through(a, c).at(b[0]) - b[1]).abs(), corner));
            }
        }
    }
    corners.sort_by(|a, b| b.0.total_cmp(&a.0));
    corners.truncate(if segments > COARSEST { segments } else { 0 });
    let segments = segments + corners.len();
    for (_, corner) in corners {
        vertices.insert(vertices.partition_point(|vertex| vertex.point[0] < corner.point[0]), corner);
    }
    for i in 1..vertices.len() {
        vertices[i].follows &=
            segment(&vertices[i - 1], &vertices[i]).is_some_and(|segment| !segment.corners.is_empty());
    }
    for (index, floor) in domain.floors.iter().enumerate() {
        for i in (1..vertices.len()).rev() {
            let (from, to) = (vertices[i - 1].point, vertices[i].point);
            let is_clear = |&point: &Point| distance(point, from).min(distance(point, to)) > shortest;
            let has_room = !vertices[i].follows && vertices.len() <= segments;
            if let Some(point) = floor.crossing(from, to).filter(|point| has_room && is_clear(point)) {
                vertices.insert(i, Vertex::inner(point, Some(index)));
            }
        }
    }
    while vertices.len() <= segments {
        let length = |i: usize| distance(vertices[i - 1].point, vertices[i].point);
        let turns = |i: usize| [i - 1, i].map(|k| bend(&vertices, k).unwrap_or(0.0));
        let floor = |i: usize| Segment::between(domain, &vertices[i - 1], &vertices[i])?.floor;
        // On a floor, only the stretch next to a corner has anything to gain.
        let beside = |i: usize| if turns(i)[0] > turns(i)[1] { i - 1 } else { (i + 1).min(vertices.len() - 1) };
        let reach = |i: usize| if floor(i).is_some() { length(i).min(length(beside(i))) } else { length(i) };
        let promise = |i: usize| reach(i) * (turns(i)[0] + turns(i)[1] + if floor(i).is_some() { 0.02 } else { 0.15 });
        let long = (1..vertices.len()).filter(|&i| reach(i) > 3.0 * shortest);
        let Some(i) = long.max_by(|&a, &b| promise(a).total_cmp(&promise(b))) else { break };
        let (from, to, [first, last]) = (vertices[i - 1], vertices[i], turns(i));
        let share = (0.5 - 0.15 * (last - first).abs() / (0.05 + first + last)) * reach(i) / length(i);
        let middle = between([from.point, to.point], if first > last { share } else { 1.0 - share });
        let vertex = match floor(i) {
            Some(floor) => Vertex { follows: to.follows, ..Vertex::on_floor(domain, floor, middle[0]) },
            None => Vertex::inner([middle[0], Straight::through(from.point, to.point).at(middle[0])], None),
        };
        vertices.insert(i, vertex);
    }
    vertices
}
