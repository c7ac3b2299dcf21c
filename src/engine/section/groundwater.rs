//! A section's water: its table and ponds, and any field of pore pressure.

use super::profile::{NO_WATER, Profile, StillLevel, Straight, Strip};
use super::scattered::Scattered;
use super::state::State;
use crate::engine::seepage::SteadyFlow;
use crate::model::{Error, Job, Point, Strata, Water};

/// Everything about the water that is the same in every state.
pub(crate) struct Groundwater {
    pub(crate) has_table: bool,
    /// Whether a table above the ground stands there as a pond.
    pub(crate) has_ponds: bool,
    /// Whether the table's head takes the phreatic correction.
    pub(crate) is_corrected: bool,
    /// Whether rain raises the table.
    pub(crate) is_recharged: bool,
    /// Whether water is perched on the wetting front.
    pub(crate) is_perched: bool,
    /// The level to which it falls in a rapid drawdown.
    pub(crate) drawdown_to: Option<f64>,
    pub(crate) has_reference: bool,
    /// Whether the pore pressure is held to the total stress.
    pub(crate) is_capped: bool,
    pub(crate) reference_lines: Vec<ReferenceLine>,
    pub(crate) scattered: Option<Scattered>,
    pub(crate) seepage: Option<SteadyFlow>,
}

/// A line on which the head is known, as indices into a strip's lines.
pub(crate) struct ReferenceLine {
    pub(crate) line: usize,
    /// Those that give the head just above it and just below it. `None` is the table.
    pub(crate) heads: [Option<usize>; 2],
}

impl ReferenceLine {
    fn all(water: &Water) -> Vec<Self> {
        let named = |name: &Option<String>| water.lines.keys().position(|key| Some(key) == name.as_ref());
        let lines = water.reference_lines.iter().zip(water.lines.len()..);
        lines.map(|(given, line)| Self { line, heads: [&given.above, &given.below].map(named) }).collect()
    }
}

impl Groundwater {
    pub(super) fn new(job: &Job, strata: &Strata, origin: Point, weight: f64) -> Result<Self, Error> {
        let (section, water) = (&job.section, job.section.water.as_ref());
        let points = water.map(|water| &water.pore_pressures).filter(|points| !points.is_empty());
        let saturation = section.wetting_front.as_ref().and_then(|front| front.saturation.as_ref());
        Ok(Self {
            has_table: water.is_some_and(|water| water.has_table()),
            has_ponds: water.is_some_and(|water| water.ponds),
            is_corrected: water.is_some_and(|water| water.phreatic_correction),
            is_recharged: water.is_some_and(|water| water.specific_yield.is_some()) && !section.rainfall.is_empty(),
            is_perched: saturation.is_some_and(|share| share.high() > 0.0),
            drawdown_to: water.and_then(|water| water.drawdown_to).map(|level| level - origin[1]),
            has_reference: water.is_some_and(|water| water.reference_table.is_some()),
            is_capped: water.is_some_and(|water| water.cap_at_total_stress),
            reference_lines: water.map(ReferenceLine::all).unwrap_or_default(),
            scattered: points.map(|points| Scattered::new(points, origin, weight)).transpose()?,
            seepage: SteadyFlow::new(job, strata, origin)?,
        })
    }

    /// Fails if any seepage that has been asked for did not converge.
    pub(crate) fn converged(&self) -> Result<(), Error> {
        self.seepage.as_ref().map_or(Ok(()), SteadyFlow::converged)
    }

    /// Whether there is a water table, given or found by seepage.
    #[inline(always)]
    pub(crate) fn has_surface(&self) -> bool {
        self.has_table || self.seepage.is_some()
    }

    /// The given table, raised by its offset and by rain, before it is cut off at the ground.
    #[inline(always)]
    pub(crate) fn table(&self, strip: &Strip, state: &State) -> Straight {
        state.drawn_down.map_or(strip.table.raised(state.water_offset + state.recharge), Straight::level)
    }

    /// The surface of any open water, which lies wherever this is above the ground. Rain adds nothing to it.
    #[inline(always)]
    pub(crate) fn pond(&self, strip: &Strip, state: &State) -> Straight {
        match &self.seepage {
            Some(seepage) => {
                let levels = pools(seepage, state);
                let reaching = (0..2).filter(|&end| levels[end] >= strip.sills[end]).map(|end| levels[end]);
                Straight { intercept: reaching.fold(NO_WATER.intercept, f64::max), slope: 0.0 }
            }
            None if self.has_ponds => state.drawn_down.map_or(strip.table.raised(state.water_offset), Straight::level),
            None => NO_WATER,
        }
    }

    /// The lowest level of the water over a slip. Water below it is still.
    #[inline(always)]
    pub(crate) fn still(&self, lowest: &StillLevel, state: &State) -> f64 {
        let table = state.drawn_down.unwrap_or(lowest.table + state.water_offset);
        match &self.seepage {
            Some(seepage) => seepage.at(state.seepage_levels()).lowest_table(lowest.span),
            None if self.has_ponds => (table + state.recharge).min(lowest.ground.max(table)),
            None => (table + state.recharge).min(lowest.ground),
        }
    }

    /// 1 for level water or a pond a metre deep, fading to 0 for a buried table that falls by a metre. Under such a
    /// table the ordinary method keeps its published form, which no buoyant weight reproduces.
    pub(super) fn stillness(&self, profile: &Profile, state: &State, metre: f64) -> f64 {
        let ends = || profile.strips.iter().flat_map(|strip| strip.x.map(|x| (strip, x)));
        let depths = ends().map(|(strip, x)| self.pond(strip, state).at(x) - strip.ground.at(x));
        let levels: Vec<f64> = match &self.seepage {
            // The water falls from the higher level to the lower, or to the lowest ground.
            Some(seepage) => {
                let levels = pools(seepage, state).into_iter().filter(|level| level.is_finite());
                let lowest = profile.still_level(profile.extent()).ground;
                let outlet = (levels.clone().count() == 1).then(|| levels.clone().fold(lowest, f64::min));
                levels.chain(outlet).collect()
            }
            None if self.has_ponds => ends().map(|(strip, x)| strip.table.at(x)).collect(),
            None => ends().map(|(strip, x)| self.table(strip, state).at(x).min(strip.ground.at(x))).collect(),
        };
        let [low, high] = [f64::min, f64::max].map(|pick| levels.iter().copied().fold(f64::NAN, pick));
        (depths.fold(0.0, f64::max) / metre).max(1.0 - (high - low) / metre).min(1.0)
    }
}

#[inline(always)]
fn pools(seepage: &SteadyFlow, state: &State) -> [f64; 2] {
    let levels = state.seepage_levels();
    [seepage.level(0, levels[0]), seepage.level(1, levels[1])]
}
