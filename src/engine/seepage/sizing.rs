//! How large the elements are: even through the slope, smaller at drains and toes, and growing far from it.

use crate::engine::triangles::{between, bounds, distance, turn};
use crate::model::{Point, Strata};

/// The number of elements that the default size aims for, before any are added at corners and in thin layers.
const USUAL_COUNT: f64 = 2000.0;
/// Ground steeper than this is part of the slope.
const SLOPING: f64 = 0.08;
/// The most toes at which the mesh is made finer.
const MOST_TOES: usize = 6;
/// The size at a toe or the end of a drain, as a share of the usual one.
const FINEST: f64 = 0.25;
/// Bounds the work of dividing a segment that would need more nodes than a mesh may have.
const LEAST_STEP: f64 = 5e-6;

pub(super) struct Sizing {
    /// The side of an element within the slope.
    pub(super) size: f64,
    /// The number of elements at a size of 1.
    weighted_area: f64,
    /// The box about the sloping ground or, if there is none, the whole section.
    slope: [Point; 2],
    /// Elements are twice the size at this distance from that box.
    reach: f64,
    /// Points at which the flow crowds together.
    foci: Vec<Point>,
}

impl Sizing {
    /// Points are relative to `origin`, as the drains already are.
    pub(super) fn new(strata: &Strata, origin: Point, drains: &[Vec<Point>], size: Option<f64>) -> Self {
        let ground: Vec<Point> = strata.ground().iter().map(|[x, y]| [x - origin[0], y - origin[1]]).collect();
        let is_sloping = |pair: &&[Point]| (pair[1][1] - pair[0][1]).abs() > SLOPING * (pair[1][0] - pair[0][0]);
        let sloping: Vec<Point> = ground.windows(2).filter(is_sloping).flatten().copied().collect();
        let base = strata.strips.iter().filter_map(|strip| Some([strip.x[0], strip.bands.last()?.bottom[0]]));
        let whole = base.map(|[x, y]| [x - origin[0], y - origin[1]]).chain(ground.iter().copied());
        let slope = if sloping.is_empty() { bounds(whole) } else { bounds(sloping.into_iter()) };
        let reach = (slope[1][1] - slope[0][1]).max(0.05 * (slope[1][0] - slope[0][0]));

        // A toe is a hollow corner between long faces, or an end of the ground.
        let mut toes: Vec<(f64, Point)> = (ground.windows(3))
            .map(|at| (turn(at[0], at[1], at[2]) / distance(at[0], at[1]).max(distance(at[1], at[2])), at[1]))
            .filter(|(depth, _)| *depth > 0.1 * reach)
            .collect();
        toes.sort_by(|a, b| b.0.total_cmp(&a.0));
        let ends = drains.iter().flat_map(|drain| [drain.first(), drain.last()]).flatten().copied();
        let foci = toes.iter().take(MOST_TOES).map(|(_, toe)| *toe).chain(ends).collect();

        let mut sizing = Self { size: 1.0, weighted_area: 0.0, slope, reach, foci };
        sizing.weighted_area = sizing.weigh(strata, origin);
        sizing.size = size.unwrap_or(sizing.size_for(USUAL_COUNT));
        sizing
    }

    /// The size that gives about so many elements.
    pub(super) fn size_for(&self, count: f64) -> f64 {
        (self.weighted_area / count).sqrt()
    }

    /// The side of an element at a point.
    pub(super) fn at(&self, point: Point) -> f64 {
        let nearest = self.foci.iter().map(|&focus| distance(focus, point)).fold(f64::MAX, f64::min);
        (self.size * self.growth(point)).min(FINEST * self.size + 0.3 * nearest)
    }

    /// Points along a segment, each about an element from the next. The ends are the segment's own.
    pub(super) fn divide(&self, ends: [Point; 2]) -> Vec<Point> {
        let length = distance(ends[0], ends[1]);
        // The share of the length at each quarter of an element.
        let (mut shares, mut share) = (vec![0.0], 0.0);
        let quarters = loop {
            let step = (0.25 * self.at(between(ends, share)) / length).max(LEAST_STEP);
            shares.push(share + step);
            if share + step >= 1.0 {
                break (shares.len() - 2) as f64 + (1.0 - share) / step;
            }
            share += step;
        };
        let count = (quarters / 4.0).round().max(1.0);
        let inner = (1..count as usize).map(|i| {
            let at = quarters * i as f64 / count;
            between(ends, shares[at as usize] + (shares[at as usize + 1] - shares[at as usize]) * at.fract())
        });
        [ends[0]].into_iter().chain(inner).chain([ends[1]]).collect()
    }

    fn growth(&self, point: Point) -> f64 {
        let nearest = [0, 1].map(|axis| point[axis].clamp(self.slope[0][axis], self.slope[1][axis]));
        1.0 + distance(point, nearest) / self.reach
    }

    fn weigh(&self, strata: &Strata, origin: Point) -> f64 {
        const SAMPLES: u32 = 24;
        let shares = || (0..SAMPLES).map(|i| (f64::from(i) + 0.5) / f64::from(SAMPLES));
        let mut area = 0.0;
        for strip in &strata.strips {
            let Some(lowest) = strip.bands.last() else { continue };
            for across in shares() {
                let column = [strip.ground, lowest.bottom]
                    .map(|y| between([0, 1].map(|side| [strip.x[side] - origin[0], y[side] - origin[1]]), across));
                let cell = (strip.x[1] - strip.x[0]) * (column[0][1] - column[1][1]) / f64::from(SAMPLES * SAMPLES);
                area += shares().map(|down| cell / self.growth(between(column, down)).powi(2)).sum::<f64>();
            }
        }
        area / (3f64.sqrt() / 4.0)
    }
}
