//! The strips of a section in one frame, with water and loads.

use std::collections::BTreeMap;

use super::{Frame, Outline};
use crate::model::{Boundary, Direction, Line, LoadDirection, Point, Pools, Section, Strata};

/// A surface this close under a boundary, in metres, takes the material above it.
const ON_BOUNDARY: f64 = 1e-5;

/// A water level far below any section.
pub(crate) const NO_WATER: Straight = Straight { intercept: -1e30, slope: 0.0 };

/// The section as a slip moving in one direction sees it.
pub(crate) struct Profile {
    pub(crate) frame: Frame,
    /// Left to right. Ground, boundaries, water table, piezometric lines and loads are all straight within one.
    pub(crate) strips: Vec<Strip>,
    pub(crate) ground: Outline,
    /// The top of the hard base, with any impenetrable material that rests on it.
    pub(crate) base: Line,
    pub(crate) loads: Vec<Surcharge>,
    /// [`ON_BOUNDARY`] in the job's units.
    pub(crate) tolerance: f64,
}

pub(crate) struct Strip {
    pub(crate) x: [f64; 2],
    pub(crate) ground: Straight,
    /// [`NO_WATER`] when there is none.
    pub(crate) table: Straight,
    /// The table under which the stress history holds.
    pub(crate) reference: Straight,
    /// The piezometric lines, in the order of their names, and then the reference lines.
    pub(crate) lines: Vec<Straight>,
    /// The least seepage level, at the job's left end and at its right, whose pool reaches here.
    pub(crate) sills: [f64; 2],
    /// From the ground down. The last is penetrable.
    pub(crate) layers: Vec<Layer>,
    /// Indices of the loads that stand on it, but for those that spread.
    pub(crate) loads: Vec<usize>,
    /// The site whose wetting front applies here.
    pub(crate) site: usize,
}

/// One material within a strip, down to its bottom.
#[derive(Clone, Copy)]
pub(crate) struct Layer {
    pub(crate) material: usize,
    pub(crate) bottom: Straight,
    pub(crate) is_hard: bool,
}

/// Where a strip load stands.
pub(crate) struct Surcharge {
    /// The x of the ends that the job calls `from` and `to`.
    pub(crate) ends: [f64; 2],
    pub(crate) is_tapered: bool,
    pub(crate) is_normal: bool,
    /// Its partial factor.
    pub(crate) factor: f64,
    /// The share that the soil has consolidated under.
    pub(crate) consolidation: f64,
    /// The share that the pore water carries in each material. Empty if there is none.
    pub(crate) excess: Vec<f64>,
    /// How much it widens on each side for a unit of depth, if it does.
    pub(crate) spread: Option<f64>,
}

/// What decides the level of the still water over a slip, whatever the state.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct StillLevel {
    /// The lowest levels of the given table, before any offset, and of the ground.
    pub(super) table: f64,
    pub(super) ground: f64,
    /// The slip's least and greatest x, in the frame of a slip that moves left.
    pub(super) span: [f64; 2],
}

/// `y = intercept + slope * x`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Straight {
    pub(crate) intercept: f64,
    pub(crate) slope: f64,
}

impl Straight {
    pub(crate) fn level(intercept: f64) -> Self {
        Self { intercept, slope: 0.0 }
    }

    pub(crate) fn through(a: Point, b: Point) -> Self {
        let slope = (b[1] - a[1]) / (b[0] - a[0]);
        Self { intercept: a[1] - slope * a[0], slope }
    }

    #[inline(always)]
    pub(crate) fn at(&self, x: f64) -> f64 {
        self.intercept + self.slope * x
    }

    #[inline(always)]
    pub(crate) fn raised(self, by: f64) -> Self {
        Self { intercept: self.intercept + by, ..self }
    }

    /// Not finite for parallel lines.
    pub(crate) fn meets(&self, other: &Self) -> f64 {
        (other.intercept - self.intercept) / (self.slope - other.slope)
    }
}

impl Strip {
    /// The index of the layer that holds a point; one past the last for the hard base.
    #[inline(always)]
    pub(crate) fn layer_at(&self, [x, y]: Point, tolerance: f64) -> usize {
        self.layers.iter().take_while(|layer| y < layer.bottom.at(x) - tolerance).count()
    }

    /// The highest top and the lowest bottom of one of its materials.
    pub(crate) fn faces(&self, material: usize) -> [Straight; 2] {
        let is_own = |layer: &Layer| layer.material == material;
        let [first, last] = [self.layers.iter().position(is_own), self.layers.iter().rposition(is_own)];
        [self.top(first.unwrap_or(0)), self.top(last.map_or(0, |last| last + 1))]
    }

    /// The top of a layer, or of the hard base.
    pub(crate) fn top(&self, layer: usize) -> Straight {
        layer.checked_sub(1).map_or(self.ground, |above| self.layers[above].bottom)
    }
}

impl Profile {
    pub(super) fn new(strata: &Strata, section: &Section, pools: Option<&Pools>, frame: Frame, metre: f64) -> Self {
        let local = |points: &[Point]| {
            let mut points: Vec<Point> = points.iter().map(|&point| frame.local(point)).collect();
            frame.order(&mut points);
            points
        };
        let water = section.water.as_ref();
        let table = water.filter(|water| water.has_table()).map(|water| Line::new(&local(water.table.line().points())));
        let reference = water
            .and_then(|water| water.reference_table.as_ref())
            .map(|table| Line::new(&local(table.line().points())));
        let lines = water.iter().flat_map(|water| water.lines.values());
        let references = water.iter().flat_map(|water| &water.reference_lines).map(|given| Line::new(&given.line));
        let lines = lines.map(Boundary::line).chain(references);
        let lines: Vec<Line> = lines.map(|line| Line::new(&local(line.points()))).collect();
        let loads: Vec<Surcharge> = (section.loads.iter())
            .map(|load| Surcharge {
                ends: [load.from, load.to].map(|x| frame.local_x(x)),
                is_tapered: load.pressure_to.is_some(),
                is_normal: load.direction == LoadDirection::Normal,
                factor: 1.0,
                consolidation: load.consolidation.unwrap_or(0.0),
                excess: by_material(section, &load.excess_pore_pressure),
                spread: load.spread.filter(|&angle| angle > 0.0).map(|angle| angle.to_radians().tan()),
            })
            .collect();
        let bends =
            table.iter().chain(&reference).chain(&lines).map(Line::points).filter(|points| points.len() > 1).flatten();
        let mut breaks: Vec<f64> = bends.map(|point| point[0]).chain(loads.iter().flat_map(|load| load.ends)).collect();
        breaks.sort_by(f64::total_cmp);

        let tolerance = ON_BOUNDARY * metre;
        let mut strips = Vec::new();
        for strip in &strata.strips {
            let straight =
                |y: [f64; 2]| Straight::through(frame.local([strip.x[0], y[0]]), frame.local([strip.x[1], y[1]]));
            let layers = layers(section, strip.bands.iter().map(|band| (band.material, straight(band.bottom))));
            let mut ends = strip.x.map(|x| frame.local_x(x));
            frame.order(&mut ends);
            for x in split(ends, &breaks, tolerance).windows(2) {
                let middle = x[0].midpoint(x[1]);
                let covers = |i: &usize| (loads[*i].ends[0] - middle) * (loads[*i].ends[1] - middle) < 0.0;
                let water = |table: &Line| {
                    let [a, b] = [x[0].midpoint(middle), x[1].midpoint(middle)].map(|x| [x, table.y_at(x)]);
                    Straight::through(a, b)
                };
                strips.push(Strip {
                    x: [x[0], x[1]],
                    ground: straight(strip.ground),
                    table: table.as_ref().map_or(NO_WATER, water),
                    reference: reference.as_ref().map_or(NO_WATER, water),
                    lines: lines.iter().map(water).collect(),
                    sills: [0, 1].map(|end| {
                        pools.map_or(f64::MAX, |pools| pools.sill(end, frame.world([middle, 0.0])[0]) - frame.origin[1])
                    }),
                    layers: layers.clone(),
                    loads: (0..loads.len()).filter(covers).filter(|&i| loads[i].spread.is_none()).collect(),
                    site: 0,
                });
            }
        }
        strips.sort_by(|a, b| a.x[0].total_cmp(&b.x[0]));
        let base = strips.iter().flat_map(|strip| strip.x.map(|x| [x, strip.top(strip.layers.len()).at(x)]));
        let base = Line::straightened(base, tolerance / 100.0);
        let ground = Outline::new(Line::straightened(local(&strata.ground()), tolerance / 100.0).points(), metre);
        Self { frame, strips, ground, base, loads, tolerance }
    }

    /// The index of the strip that holds `x`; at a joint, the one on the right.
    #[inline(always)]
    pub(crate) fn strip_at(&self, x: f64) -> usize {
        self.strips.partition_point(|strip| strip.x[1] <= x).min(self.strips.len() - 1)
    }

    /// Over a slip between two values of x.
    pub(crate) fn still_level(&self, [from, to]: [f64; 2]) -> StillLevel {
        let span = if self.frame.direction == Direction::Left { [from, to] } else { [-to, -from] };
        let mut lowest = StillLevel { table: f64::MAX, ground: f64::MAX, span };
        for strip in &self.strips[self.strip_at(from + self.tolerance)..] {
            let least = |line: Straight| line.at(strip.x[0].max(from)).min(line.at(strip.x[1].min(to)));
            (lowest.table, lowest.ground) =
                (lowest.table.min(least(strip.table)), lowest.ground.min(least(strip.ground)));
            if strip.x[1] >= to - self.tolerance {
                break;
            }
        }
        lowest
    }

    /// The least and greatest x.
    pub(crate) fn extent(&self) -> [f64; 2] {
        [self.strips[0].x[0], self.strips[self.strips.len() - 1].x[1]]
    }
}

/// Shares by name as one for each material, or none at all.
pub(super) fn by_material(section: &Section, shares: &BTreeMap<String, f64>) -> Vec<f64> {
    let materials = section.materials.iter().filter(|_| !shares.is_empty());
    materials.map(|material| shares.get(&material.name).copied().unwrap_or(0.0)).collect()
}

/// The layers that a slip can carry: not those on the base that it cannot enter.
fn layers(section: &Section, bands: impl Iterator<Item = (usize, Straight)>) -> Vec<Layer> {
    let mut layers: Vec<Layer> = bands
        .map(|(material, bottom)| Layer { material, bottom, is_hard: section.materials[material].impenetrable })
        .collect();
    while layers.pop_if(|layer| layer.is_hard).is_some() {}
    layers
}

fn split([from, to]: [f64; 2], breaks: &[f64], tolerance: f64) -> Vec<f64> {
    let inside = breaks[breaks.partition_point(|&x| x <= from)..].iter().take_while(|&&x| x < to - tolerance);
    let mut cuts: Vec<f64> = [from].iter().chain(inside).copied().collect();
    cuts.dedup_by(|b, a| *b - *a < tolerance);
    cuts.push(to);
    cuts
}
