//! The yield stress that a slice's base has from earlier stages, and from what was measured in them.

use std::ops::Range;

use super::stresses::Stresses;
use crate::engine::section::{Conditions, Slope, Soil, State};
use crate::engine::surface::Slices;
use crate::model::{Direction, Point};

/// What each slice of one slope has been through. That is the same in every state, so it is kept while the slice stays.
#[derive(Clone, Debug, Default)]
pub(super) struct Memory(Vec<Option<(Point, Past)>>);

#[derive(Clone, Copy, Debug, Default)]
struct Past {
    /// The effective stress in the stage from which the yield stress starts, unless that is the present.
    reference: Option<f64>,
    /// The greatest effective stress in the stages between that one and the present.
    since: f64,
    /// The POP, unless it is the soil's own: a constant, and the weights of some of the state's.
    pop: Option<(f64, [(usize, f64); 4])>,
}

impl Memory {
    /// Gives the conditions of some slices of one soil their yield stress.
    #[inline(never)]
    pub(super) fn apply(
        &mut self,
        slope: &Slope,
        (slices, range): (&Slices, Range<usize>),
        soil: &Soil,
        state: &State,
        conditions: &mut [Conditions],
    ) {
        let profile = slope.profile(slices.direction);
        self.0.resize(self.0.len().max(range.end), None);
        for (i, at) in range.zip(conditions) {
            // A base on a boundary belongs to the soil above it.
            let point = profile.frame.world([slices.x[i], slices.y[i] + 1.5 * profile.tolerance]);
            let past = self.0[i].filter(|(known, _)| *known == point).map_or_else(|| Past::at(slope, point), |it| it.1);
            self.0[i] = Some((point, past));
            let reference = past.reference.unwrap_or(at.reference).max(0.0);
            let stress = match past.pop {
                Some((constant, shares)) => {
                    reference + constant + shares.iter().map(|&(entry, share)| share * state.pops[entry]).sum::<f64>()
                }
                None => reference * soil.ocr + soil.pop,
            };
            let is_inherited = past.pop.is_some() || past.since > stress;
            *at = Conditions { reference, is_inherited, ..*at }.yielding_at(stress.max(past.since), soil);
        }
    }
}

impl Past {
    /// Goes back to the last stage that gives a yield stress for a point, or else the first in which it was soil.
    fn at(slope: &Slope, point: Point) -> Self {
        let mut past = Self::default();
        for (i, given) in slope.preconsolidation.iter().enumerate().rev() {
            if let Some(stage) = slope.stages.get(i) {
                let Some(stress) = consolidated_stress(stage, point) else { break };
                (past.since, past.reference) = (past.since.max(past.reference.unwrap_or(0.0)), Some(stress));
            }
            let Some(shares) = given.at(point) else { continue };
            let constant =
                shares.iter().flatten().filter(|(entry, _)| entry.per_stress != 0.0).map(|(entry, share)| {
                    let stress = consolidated_stress(slope.stages.get(i).unwrap_or(slope), entry.at).unwrap_or(0.0);
                    share * (entry.yield_stress + entry.per_stress * stress).max(0.0)
                });
            let weights = shares.map(|share| share.map_or((0, 0.0), |(entry, share)| (entry.index, share)));
            return Self { pop: Some((constant.sum(), weights)), ..past };
        }
        past
    }
}

/// The vertical effective stress at a point of the job, at the stated means. `None` where there is no soil.
fn consolidated_stress(stage: &Slope, point: Point) -> Option<f64> {
    let profile = stage.profile(Direction::Left);
    let ([x, y], [left, right], slack) = (profile.frame.local(point), profile.extent(), 10.0 * profile.tolerance);
    let strip = &profile.strips[profile.strip_at(x)];
    if x < left - slack || x > right + slack || y > strip.ground.at(x) + slack {
        return None;
    }
    let layer = strip.layer_at([x, y], 0.0).min(strip.layers.len().checked_sub(1)?);
    let stresses = Stresses::at(stage, Direction::Left, strip, layer, [x, y], &stage.stated);
    Some((stresses.effective() - stresses.unconsolidated).max(0.0))
}
