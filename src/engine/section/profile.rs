//! The strips of a section in one frame, with water and loads.

use super::{Frame, Outline};
use crate::model::{Line, LoadDirection, Point, Section, Strata};

/// A surface this close under a boundary, in metres, takes the material above it.
const ON_BOUNDARY: f64 = 1e-5;

/// The section as a slip moving in one direction sees it.
pub(crate) struct Profile {
    pub(crate) frame: Frame,
    /// Left to right. Ground, boundaries, water table and loads are all straight within one.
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
    /// Far below the section when there is no water.
    pub(crate) table: Straight,
    /// From the ground down. The last is penetrable.
    pub(crate) layers: Vec<Layer>,
    /// Indices of the loads that stand on it.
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
}

/// `y = intercept + slope * x`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Straight {
    pub(crate) intercept: f64,
    pub(crate) slope: f64,
}

impl Straight {
    pub(crate) fn through(a: Point, b: Point) -> Self {
        let slope = (b[1] - a[1]) / (b[0] - a[0]);
        Self { intercept: a[1] - slope * a[0], slope }
    }

    #[inline(always)]
    pub(crate) fn at(&self, x: f64) -> f64 {
        self.intercept + self.slope * x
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

    /// The top of a layer, or of the hard base.
    pub(crate) fn top(&self, layer: usize) -> Straight {
        layer.checked_sub(1).map_or(self.ground, |above| self.layers[above].bottom)
    }
}

impl Profile {
    pub(super) fn new(strata: &Strata, section: &Section, frame: Frame, metre: f64) -> Self {
        let local = |points: &[Point]| {
            let mut points: Vec<Point> = points.iter().map(|&point| frame.local(point)).collect();
            frame.order(&mut points);
            points
        };
        let table = section.water.as_ref().map(|water| Line::new(&local(water.table.line().points())));
        let loads: Vec<Surcharge> = (section.loads.iter())
            .map(|load| Surcharge {
                ends: [load.from, load.to].map(|x| frame.local_x(x)),
                is_tapered: load.pressure_to.is_some(),
                is_normal: load.direction == LoadDirection::Normal,
            })
            .collect();
        let bends =
            table.iter().flat_map(Line::points).filter(|_| table.as_ref().is_some_and(|t| t.points().len() > 1));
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
                    table: table.as_ref().map_or(Straight { intercept: -1e30, slope: 0.0 }, water),
                    layers: layers.clone(),
                    loads: (0..loads.len()).filter(covers).collect(),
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

    /// The lowest level of the water table between two values of x, before any offset.
    pub(crate) fn lowest_table(&self, [from, to]: [f64; 2]) -> f64 {
        let strips = self.strips[self.strip_at(from + self.tolerance)..].iter();
        let ends = |strip: &Strip| strip.table.at(strip.x[0].max(from)).min(strip.table.at(strip.x[1].min(to)));
        let lowest = strips.take_while(|strip| strip.x[0] < to - self.tolerance).map(ends).reduce(f64::min);
        lowest.unwrap_or(f64::MIN)
    }

    /// The least and greatest x.
    pub(crate) fn extent(&self) -> [f64; 2] {
        [self.strips[0].x[0], self.strips[self.strips.len() - 1].x[1]]
    }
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
