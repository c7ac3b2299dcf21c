//! The free surface and the equipotentials of a flow, as lines to draw.

use std::collections::BTreeMap;

use super::flow::{Corner, saturated_part};
use super::mesh::Mesh;
use super::solver::Heads;
use crate::engine::triangles::between;
use crate::model::{Equipotential, FlowNet, Line, Point};

/// The number of equal drops of head between the highest and the lowest.
const DROPS: u32 = 10;

pub(super) fn flow_net(mesh: &Mesh, heads: &Heads, origin: Point) -> FlowNet {
    let parts: Vec<Vec<Corner>> =
        mesh.elements.iter().map(|element| saturated_part(mesh, &heads.total, *element)).collect();
    let lines = |crossings: &dyn Fn(&[Corner]) -> Vec<Point>| -> Vec<Vec<Point>> {
        let segments = parts.iter().filter_map(|part| crossings(part).try_into().ok());
        let world = |line: Vec<Point>| {
            let line = Line::straightened(line, 1e-3 * mesh.size);
            line.points().iter().map(|[x, y]| [x + origin[0], y + origin[1]]).collect()
        };
        joined(segments.collect()).into_iter().map(world).collect()
    };
    let [low, high] = [f64::min, f64::max].map(|pick| parts.iter().flatten().map(|at| at.head).fold(f64::NAN, pick));
    let steps = (1..DROPS).filter(|_| high - low > 1e-3 * mesh.size);
    let equipotential =
        |head: f64| Equipotential { head: head + origin[1], lines: lines(&|part| crossings(part, head)) };
    FlowNet {
        discharge: heads.discharge * mesh.permeability,
        free_surface: lines(&|part| part.iter().filter(|corner| corner.is_free).map(|corner| corner.point).collect()),
        equipotentials: steps.map(|i| equipotential(low + (high - low) * f64::from(i) / f64::from(DROPS))).collect(),
        element_size: mesh.size,
        elements: mesh.elements.len(),
    }
}

/// Where the sides of a polygon pass a head.
fn crossings(part: &[Corner], head: f64) -> Vec<Point> {
    let sides =
        part.iter().zip(part.iter().cycle().skip(1)).map(|(a, b)| if a.head < b.head { (a, b) } else { (b, a) });
    let crossed = sides.filter(|(low, high)| low.head < head && head <= high.head);
    crossed.map(|(low, high)| between([low.point, high.point], (head - low.head) / (high.head - low.head))).collect()
}

/// Strings together the segments that share an end.
fn joined(segments: Vec<[Point; 2]>) -> Vec<Vec<Point>> {
    let key = |point: Point| point.map(|value| (value as f32 + 0.0).to_bits());
    let mut ends: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (i, segment) in segments.iter().enumerate() {
        segment.iter().for_each(|&end| ends.entry(key(end)).or_default().push(i));
    }
    let (mut is_used, mut lines) = (vec![false; segments.len()], Vec::new());
    for first in 0..segments.len() {
        if std::mem::replace(&mut is_used[first], true) {
            continue;
        }
        let mut line = segments[first].to_vec();
        for _ in 0..2 {
            let mut last = key(line[line.len() - 1]);
            while let Some(&next) = ends[&last].iter().find(|&&next| !is_used[next]) {
                let far = segments[next][usize::from(key(segments[next][0]) == last)];
                (is_used[next], last) = (true, key(far));
                line.push(far);
            }
            line.reverse();
        }
        line.dedup_by_key(|point| key(*point));
        if line[0][0] > line[line.len() - 1][0] {
            line.reverse();
        }
        lines.extend((line.len() > 1).then_some(line));
    }
    lines
}
