//! The open water at the two ends of a section with seepage. An end is indexed 0 on the left and 1 on the right.

use super::{Line, Point, Quantity, Strata, Units, Water};

/// A pool is held this far, in metres, under the highest ground, so that it stays on its own side.
const FREEBOARD: f64 = 1e-4;
/// Ground that falls by no more than this, in metres, beyond its highest point has no other side to flood.
const SLIGHT_FALL: f64 = 0.1;
/// Ground this little above a level, in metres, is at that level.
const AWASH: f64 = 1e-6;

/// How far the water at each end reaches over the ground.
#[derive(Clone, Debug)]
pub(crate) struct Pools {
    ground: Line,
    /// For each end, the highest ground from that end to each vertex.
    sills: [Vec<f64>; 2],
    /// Each level at its mean, with the mean offset.
    pub(crate) means: [Option<f64>; 2],
    /// The most that each level can be without running over the highest ground to the other side.
    pub(crate) ceilings: [f64; 2],
    /// The lowest and highest ground.
    pub(crate) relief: [f64; 2],
}

impl Pools {
    /// None without seepage.
    pub(crate) fn new(water: &Water, strata: &Strata, units: Units) -> Option<Self> {
        let (levels, ground) = (water.seepage.as_ref()?.levels(), Line::new(&strata.ground()));
        let highest_so_far = |most: &mut f64, point: &Point| {
            *most = most.max(point[1]);
            Some(*most - AWASH * units.metre())
        };
        let points = ground.points();
        let mut sills: [Vec<f64>; 2] = [
            points.iter().scan(f64::MIN, highest_so_far).collect(),
            points.iter().rev().scan(f64::MIN, highest_so_far).collect(),
        ];
        sills[1].reverse();
        let relief = [f64::min, f64::max].map(|pick| points.iter().map(|point| point[1]).fold(f64::NAN, pick));
        let means = levels.map(|level| Some(level?.mean() + water.mean_offset()));
        let is_one_pool = means[0] == means[1]
            && means[0] > Some(relief[1])
            && levels.into_iter().flatten().all(|level| Quantity::random(level).is_none());
        let ceilings = [(points.last()?, means[1]), (points.first()?, means[0])].map(|(far_end, other)| {
            let is_bank = other.is_none() && far_end[1] >= relief[1] - SLIGHT_FALL * units.metre();
            if is_bank || is_one_pool { f64::INFINITY } else { relief[1] - FREEBOARD * units.metre() }
        });
        Some(Self { ground, sills, means, ceilings, relief })
    }

    /// Whether a level is so high that it would run over the highest ground to the other side.
    pub(crate) fn overtops(&self, end: usize, level: f64) -> bool {
        level > self.ceilings[end].max(self.relief[1]) + 1e-9 * (self.relief[1] - self.relief[0])
    }

    /// The least level at which an end's pool reaches the stretch of ground that holds `x`.
    pub(crate) fn sill(&self, end: usize, x: f64) -> f64 {
        let next = self.ground.points().partition_point(|point| point[0] < x);
        self.sills[end][(next + end).saturating_sub(1).min(self.sills[end].len() - 1)]
    }

    /// The top of the pools at their means, and elsewhere the ground.
    pub(crate) fn surface(&self) -> Line {
        let mut points = self.ground.points().to_vec();
        for (end, level) in (0..2).filter_map(|end| Some((end, self.means[end]?))) {
            let Some([from, to]) = self.reach(end, level) else { continue };
            points.retain(|&[x, y]| x < from || x > to || y > level);
            let at = if end == 0 { 0 } else { points.len() };
            points.splice(at..at, [[from, level], [to, level]]);
        }
        Line::new(&points)
    }

    /// The least and greatest x of the ground that an end's pool covers, if any.
    pub(crate) fn reach(&self, end: usize, level: f64) -> Option<[f64; 2]> {
        let mut points = self.ground.points().to_vec();
        if end == 1 {
            points.reverse();
        }
        let covered = self.sills[end].iter().filter(|&&sill| sill <= level.min(self.ceilings[end])).count();
        let last = *points.get(covered.checked_sub(1)?)?;
        let shore = points.get(covered).map_or(last[0], |dry| {
            last[0] + (dry[0] - last[0]) * ((level - last[1]) / (dry[1] - last[1])).clamp(0.0, 1.0)
        });
        Some([points[0][0].min(shore), points[0][0].max(shore)])
    }
}
