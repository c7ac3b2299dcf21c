//! The straight boundaries that a mesh must follow: the ground, the base, the ends, and where materials meet.

use std::collections::BTreeMap;

use crate::model::{Line, Point, Strata, StrataStrip};

/// The boundaries as segments that meet only at their ends, with `origin` taken from every point. Elevations closer
/// than `tolerance` become one.
pub(super) fn segments(strata: &Strata, origin: Point, tolerance: f64) -> Vec<[Point; 2]> {
    let strips = &strata.strips;
    let joints: Vec<Joint> = (0..=strips.len())
        .map(|i| Joint::new([i.checked_sub(1).map(|left| &strips[left]), strips.get(i)], tolerance))
        .collect();
    let mut segments: Vec<[Point; 2]> = joints.iter().flat_map(Joint::walls).collect();
    // Each run of boundary between the same two materials, under the materials above and below it.
    let mut runs: BTreeMap<[Option<usize>; 2], Vec<Vec<Point>>> = BTreeMap::new();
    for (strip, sides) in strips.iter().zip(joints.windows(2)) {
        let material = |band: Option<usize>| Some(strip.bands.get(band?)?.material);
        let lines = strip.bands.first().map(|band| band.top).into_iter().chain(strip.bands.iter().map(|b| b.bottom));
        for (i, y) in lines.enumerate() {
            let [from, to] = [0, 1].map(|side| sides[side].point(y[side]));
            let own = runs.entry([material(i.checked_sub(1)), material(Some(i))]).or_default();
            match own.iter_mut().rev().take(2 * strip.bands.len()).find(|run| run.last() == Some(&from)) {
                Some(run) => run.push(to),
                None => own.push(vec![from, to]),
            }
        }
    }
    for run in runs.into_values().flatten() {
        segments.extend(Line::straightened(run, tolerance / 100.0).points().windows(2).map(|pair| [pair[0], pair[1]]));
    }
    segments.into_iter().map(|ends| ends.map(|[x, y]| [x - origin[0], y - origin[1]])).collect()
}

/// The vertical between two strips, or at an end.
struct Joint<'a> {
    x: f64,
    strips: [Option<&'a StrataStrip>; 2],
    /// Where boundaries meet it, from the bottom up.
    levels: Vec<f64>,
}

impl<'a> Joint<'a> {
    fn new(strips: [Option<&'a StrataStrip>; 2], tolerance: f64) -> Self {
        let bands = |side: usize| strips[side].into_iter().flat_map(|strip| &strip.bands);
        let mut levels: Vec<f64> = (0..2)
            .flat_map(|side| bands(side).flat_map(move |band| [band.top[1 - side], band.bottom[1 - side]]))
            .collect();
        levels.sort_by(f64::total_cmp);
        levels.dedup_by(|b, a| *b - *a < tolerance);
        let x = strips[1].map(|strip| strip.x[0]).or(strips[0].map(|strip| strip.x[1])).unwrap_or_default();
        Self { x, strips, levels }
    }

    fn point(&self, y: f64) -> Point {
        [self.x, self.levels[self.levels.partition_point(|&level| level <= y).saturating_sub(1)]]
    }

    /// The parts of it that have a different material, or none, on each side.
    fn walls(&self) -> impl Iterator<Item = [Point; 2]> {
        let material = |side: usize, y: f64| {
            let mut bands = self.strips[side]?.bands.iter();
            bands.find(|band| band.bottom[1 - side] < y && y < band.top[1 - side]).map(|band| band.material)
        };
        let is_wall = move |pair: &&[f64]| {
            let middle = pair[0].midpoint(pair[1]);
            material(0, middle) != material(1, middle)
        };
        self.levels.windows(2).filter(is_wall).map(|pair| [[self.x, pair[0]], [self.x, pair[1]]])
    }
}
