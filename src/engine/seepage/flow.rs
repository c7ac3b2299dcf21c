//! The flow for one pair of levels.

use super::mesh::Mesh;
use super::solver::Heads;
use crate::engine::triangles::between;
use crate::model::{Point, interpolate};

/// The number of equal steps across the section at which the water table is kept.
const COLUMNS: usize = 1024;

pub(super) struct Flow {
    pub(super) heads: Heads,
    /// The highest saturated soil or open water at each column.
    table: Vec<f64>,
    left: f64,
    spacing: f64,
}

impl Flow {
    /// `pools` gives the least and greatest x of each pool, and its level.
    pub(super) fn new(mesh: &Mesh, heads: Heads, [left, right]: [f64; 2], pools: &[([f64; 2], f64)]) -> Self {
        let spacing = (right - left) / COLUMNS as f64;
        let nodes = mesh.elements.iter().flatten().copied();
        let mut table = vec![nodes.map(|node| mesh.elevation(node)).fold(0.0, f64::min); COLUMNS + 1];
        let mut raise = |a: Point, b: Point| {
            let [from, to] = [a[0].min(b[0]), a[0].max(b[0])].map(|x| (x - left) / spacing);
            let columns = table.iter_mut().enumerate().take((to + 1e-6) as usize + 1);
            for (column, level) in columns.skip((from - 1e-6).ceil() as usize).filter(|_| from < to) {
                *level = level.max(interpolate(
                    a,
                    b,
                    (left + column as f64 * spacing).clamp(a[0].min(b[0]), a[0].max(b[0])),
                ));
            }
        };
        for element in &mesh.elements {
            let wet = saturated_part(mesh, &heads.total, *element);
            wet.iter().zip(wet.iter().cycle().skip(1)).for_each(|(a, b)| raise(a.point, b.point));
        }
        pools.iter().for_each(|&([from, to], level)| raise([from, level], [to, level]));
        Self { heads, table, left, spacing }
    }

    #[inline]
    pub(super) fn table_at(&self, x: f64) -> f64 {
        let at = ((x - self.left) / self.spacing).clamp(0.0, COLUMNS as f64);
        let column = (at as usize).min(COLUMNS - 1);
        self.table[column] + (self.table[column + 1] - self.table[column]) * (at - column as f64)
    }

    pub(super) fn lowest_table(&self, [from, to]: [f64; 2]) -> f64 {
        let [first, last] = [from, to].map(|x| (((x - self.left) / self.spacing) as usize).min(COLUMNS));
        let inner = self.table.get(first + 1..=last).unwrap_or_default();
        inner
            .iter()
            .fold(self.table_at(from).min(self.table_at(to)), |least, &level| if level < least { level } else { least })
    }
}

/// A corner of the saturated part of an element.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub(super) point: Point,
    pub(super) head: f64,
    /// Whether it lies on the free surface.
    pub(super) is_free: bool,
}

/// The polygon within an element in which the pressure is not negative.
pub(super) fn saturated_part(mesh: &Mesh, heads: &[f64], nodes: [usize; 3]) -> Vec<Corner> {
    let pressure = |node: usize| heads[node] - mesh.elevation(node) + 1e-9 * mesh.size;
    let mut corners = Vec::new();
    for (from, to) in [(nodes[0], nodes[1]), (nodes[1], nodes[2]), (nodes[2], nodes[0])] {
        if pressure(from) >= 0.0 {
            corners.push(Corner { point: mesh.triangles.points[from], head: heads[from], is_free: false });
        }
        if (pressure(from) >= 0.0) != (pressure(to) >= 0.0) {
            // Both elements on a side then find the very same point.
            let (from, to) = (from.min(to), from.max(to));
            let share = pressure(from) / (pressure(from) - pressure(to));
            let point = between([from, to].map(|node| mesh.triangles.points[node]), share);
            corners.push(Corner { point, head: point[1], is_free: true });
        }
    }
    corners
}
