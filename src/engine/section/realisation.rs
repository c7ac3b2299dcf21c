//! One outcome of a section's random fields: a value for each cell of a grid over each material that has one.

use std::sync::Arc;

use crate::model::{Direction, Point};

#[derive(Clone, Debug)]
pub(crate) struct Realisation {
    /// For each material, in the order of [`Varied`].
    pub(crate) grids: Arc<[[Option<Grid>; 4]]>,
    /// The plain variables' values, and then every cell's, as the equations use them.
    pub(crate) values: Vec<f64>,
}

/// What a field can be of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Varied {
    Cohesion,
    TanPhi,
    ShansepRatio,
    Weight,
}

impl Varied {
    pub(crate) const STRENGTHS: [Self; 3] = [Self::Cohesion, Self::TanPhi, Self::ShansepRatio];
}

/// Equal cells in the frame of a slip that moves left, in rows from the bottom up. The outermost run on for ever.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    pub(crate) corner: Point,
    /// Cells in a unit of x, and of y.
    pub(crate) density: [f64; 2],
    /// Columns and rows.
    pub(crate) counts: [usize; 2],
    /// Where its cells start among a realisation's values.
    pub(crate) first: usize,
}

impl Grid {
    pub(crate) fn cells(&self) -> std::ops::Range<usize> {
        self.first..self.first + self.counts[0] * self.counts[1]
    }

    /// Visits each cell that a line passes through, with the shares of the way at which it enters and leaves.
    #[inline(always)]
    pub(crate) fn along(&self, direction: Direction, line: [Point; 2], mut visit: impl FnMut(usize, [f64; 2])) {
        let sign = if direction == Direction::Left { 1.0 } else { -1.0 };
        let place =
            |[x, y]: Point| [(sign * x - self.corner[0]) * self.density[0], (y - self.corner[1]) * self.density[1]];
        let last = self.counts.map(|count| (count - 1) as i32);
        let cell = |at: Point| [(at[0] as i32).min(last[0]).max(0), (at[1] as i32).min(last[1]).max(0)];
        let (from, to) = (place(line[0]), place(line[1]));
        let (at, end) = (cell(from), cell(to));
        let (mut index, mut entry) = (self.first + at[1] as usize * self.counts[0] + at[0] as usize, 0.0);
        if at[0] != end[0] || at[1] != end[1] {
            // For each axis: the sides still to pass, the share of the way at the next, and that from one to another.
            let mut sides = [0, 1].map(|k| (end[k] - at[k]).abs());
            let rates = [0, 1].map(|k| 1.0 / (to[k] - from[k]));
            let mut next = [0, 1].map(|k| (f64::from(at[k] + i32::from(end[k] > at[k])) - from[k]) * rates[k]);
            let steps =
                [(end[0] - at[0]).signum() as isize, (end[1] - at[1]).signum() as isize * self.counts[0] as isize];
            for _ in 0..sides[0] + sides[1] {
                let axis = usize::from((sides[0] == 0) | (sides[1] > 0) & (next[1] < next[0]));
                visit(index, [entry, next[axis]]);
                (index, entry) = (index.wrapping_add_signed(steps[axis]), next[axis]);
                (sides[axis], next[axis]) = (sides[axis] - 1, next[axis] + rates[axis].abs());
            }
        }
        visit(index, [entry, 1.0]);
    }

    /// Whether another has the same cells, wherever its values lie.
    pub(crate) fn matches(&self, other: &Self) -> bool {
        (self.corner, self.density, self.counts) == (other.corner, other.density, other.counts)
    }
}
