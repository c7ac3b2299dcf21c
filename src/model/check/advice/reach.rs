//! The section in reaches, along each of which the strata, the water table and the loads are all straight.

use crate::model::{Line, Load, Strata, StrataStrip, interpolate};

/// A part of a strip that is either under a pond or clear of one.
pub(super) struct Reach<'a> {
    pub(super) strip: &'a StrataStrip,
    pub(super) x: [f64; 2],
    /// The water table's elevations at the two values of x.
    pub(super) table: [f64; 2],
}

impl Reach<'_> {
    /// The elevations at this reach's ends of one of its strip's boundaries.
    pub(super) fn along(&self, boundary: [f64; 2]) -> [f64; 2] {
        self.x.map(|x| interpolate([self.strip.x[0], boundary[0]], [self.strip.x[1], boundary[1]], x))
    }

    /// The height of the water table over a boundary, at each end.
    pub(super) fn head(&self, boundary: [f64; 2]) -> [f64; 2] {
        let y = self.along(boundary);
        [self.table[0] - y[0], self.table[1] - y[1]]
    }

    /// The mean pressure of the loads on the ground at one end.
    pub(super) fn surcharge(&self, loads: &[Load], end: usize) -> f64 {
        let middle = self.x[0].midpoint(self.x[1]);
        let pressure = |load: &Load| {
            let last = load.pressure_to.as_ref().unwrap_or(&load.pressure);
            interpolate([load.from, load.pressure.mean()], [load.to, last.mean()], self.x[end])
        };
        loads.iter().filter(|load| (load.from - middle) * (load.to - middle) < 0.0).map(pressure).sum()
    }
}

/// From left to right.
pub(super) fn reaches<'a>(strata: &'a Strata, table: &Line, loads: &[Load]) -> Vec<Reach<'a>> {
    let mut breaks: Vec<f64> =
        table.points().iter().map(|point| point[0]).chain(loads.iter().flat_map(|load| [load.from, load.to])).collect();
    breaks.sort_by(f64::total_cmp);
    let (mut breaks, mut reaches) = (breaks.into_iter().peekable(), Vec::new());
    for strip in &strata.strips {
        let reach = |x: [f64; 2]| Reach { strip, x, table: [table.y_at(x[0]), table.y_before(x[1])] };
        let mut from = strip.x[0];
        for to in std::iter::from_fn(|| breaks.next_if(|&x| x < strip.x[1])).chain([strip.x[1]]) {
            if to <= from {
                continue;
            }
            let whole = reach([from, to]);
            let [first, last] = whole.head(strip.ground);
            let shore = from + (to - from) * first / (first - last);
            if from < shore && shore < to {
                reaches.extend([[from, shore], [shore, to]].map(reach));
            } else {
                reaches.push(whole);
            }
            from = to;
        }
    }
    reaches
}
