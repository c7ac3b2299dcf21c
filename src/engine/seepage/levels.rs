//! The levels of the water at one end for which the flow is solved.

use crate::model::{Pools, Strata};

/// The first step from the mean, and the longest among the ground's own levels, as shares of the slope's height.
const STEPS: [f64; 2] = [1.0 / 64.0, 1.0 / 12.0];
/// The shore moves by no more than this share of the section's width from one level to the next.
const SHORE_STEPS: u32 = 16;

pub(super) struct Levels {
    /// From the lowest up, as elevations of the job.
    pub(super) values: Vec<f64>,
    /// The index of the mean.
    pub(super) mean: usize,
}

impl Levels {
    pub(super) fn new(pools: &Pools, strata: &Strata, end: usize) -> Self {
        let Some(mean) = pools.means[end].map(|mean| mean.min(pools.ceilings[end])) else {
            return Self { values: vec![f64::NEG_INFINITY], mean: 0 };
        };
        let [lowest, highest] = pools.relief;
        let base =
            strata.strips.iter().flat_map(|strip| &strip.bands).flat_map(|band| band.bottom).fold(lowest, f64::min);
        let height = (highest - lowest).max(0.1 * (highest - base));
        let mut values = Vec::new();
        for (sign, limit) in
            [(-1.0, base.min(mean)), (1.0, pools.ceilings[end].min(mean.max(highest) + 100.0 * height))]
        {
            let (mut level, mut step) = (mean, STEPS[0] * height);
            while sign * (limit - level) > 0.0 {
                level = if sign * (limit - level) > 1.2 * step { level + sign * step } else { limit };
                values.push(level);
                let beyond = (lowest - level).max(level - highest).max(0.0);
                step = (1.5 * step).min(STEPS[1] * height + 0.5 * beyond);
            }
        }
        // Heads change quickly while a pool spreads over flat ground, and at a stroke as it spills into a hollow.
        let ([left, right], nudge) = (strata.extent(), 1e-5 * height);
        let sill = |i: u32| pools.sill(end, left + (right - left) * f64::from(i) / f64::from(SHORE_STEPS));
        for [here, next] in (0..SHORE_STEPS).map(|i| [sill(i), sill(i + 1)]) {
            if (next - here).abs() < 0.5 * STEPS[1] * height {
                values.extend([here - nudge, here + nudge].into_iter().filter(|&level| level < pools.ceilings[end]));
            }
        }
        values.push(mean);
        values.sort_by(f64::total_cmp);
        values.dedup();
        Self { mean: values.partition_point(|&level| level < mean), values }
    }

    /// A level held within those that are solved for.
    #[inline]
    pub(super) fn held(&self, level: f64) -> f64 {
        level.max(self.values[0]).min(self.values[self.values.len() - 1])
    }

    /// The indices on either side of a level, each with its weight.
    pub(super) fn about(&self, level: f64) -> [(usize, f64); 2] {
        let level = self.held(level);
        let below = self.values.partition_point(|&value| value <= level).saturating_sub(1);
        let share =
            self.values.get(below + 1).map_or(0.0, |above| (level - self.values[below]) / (above - self.values[below]));
        [(below, 1.0 - share), (below + 1, share)]
    }
}
