//! A fragility curve, its integral over the hazard, and where it is too coarse.

use super::level::{Level, Outcome};
use crate::engine::system::Survivors;
use crate::engine::variables::{cdf, inverse_cdf};
use crate::engine::zones::SCATTER;
use crate::model::{FragilityPoint, Hazard};

/// The indices that stand for certain failure and for none, between levels.
pub(crate) const FRAGILITY_INDICES: [f64; 2] = [-6.0, 30.0];
/// The steps in which the stretch between two levels is integrated.
const STEPS: u32 = 24;
/// One stretch may put the annual probability out by this share.
const ANNUAL_ERROR: f64 = 0.025;
/// A reading between two levels may be out by this share, where the index is below `READ_BELOW`.
const READING_ERROR: f64 = 0.15;
const READ_BELOW: f64 = 5.0;
/// No stretch shorter than this in the reduced variate is halved for a reading's sake.
const SHORTEST: f64 = 0.4;

pub(super) struct Curve<'a> {
    knots: Vec<Knot<'a>>,
}

struct Knot<'a> {
    value: f64,
    probability: f64,
    beta: f64,
    survivors: Option<&'a Survivors>,
}

pub(super) struct Integral {
    /// Given that the slope stood, if it gets credit for that.
    pub(super) probability: f64,
    pub(super) without_survival: f64,
    /// What each stretch between levels adds to `probability`.
    stretches: Vec<f64>,
    /// The level at the top of the stretch that adds most.
    pub(super) weightiest: usize,
}

impl<'a> Curve<'a> {
    /// The curve of any slip, and then each zone's, which is nowhere above it. If the section has a length, the same
    /// curves over that follow.
    pub(super) fn all(levels: &'a [Level]) -> Vec<Self> {
        let mut curves = Self::of(levels, |outcome| Some(outcome.probability));
        if levels.iter().flat_map(|level| level.outcomes.iter().flatten()).any(|found| found.over_length.is_some()) {
            curves.extend(Self::of(levels, |outcome| outcome.over_length));
        }
        curves
    }

    fn of(levels: &'a [Level], probability: fn(&Outcome) -> Option<f64>) -> Vec<Self> {
        let own = |level: &Level, i: usize| level.outcomes[i].as_ref().and_then(probability);
        let count = levels.first().map_or(0, |level| level.outcomes.len());
        let whole = |k: usize| {
            let found = levels[k..].iter().find_map(|level| own(level, 0)).unwrap_or(1.0);
            (1..count).filter_map(|i| own(&levels[k], i)).filter(|zone| *zone > SCATTER * found).fold(found, f64::max)
        };
        let knot = |i: usize, k: usize| {
            let probability = own(&levels[k], i).filter(|_| i > 0).unwrap_or(1.0).min(whole(k));
            Knot {
                value: levels[k].value,
                probability,
                beta: (-inverse_cdf(probability)).clamp(FRAGILITY_INDICES[0], FRAGILITY_INDICES[1]),
                survivors: levels[k].outcomes[i].as_ref().map(|outcome| &outcome.survivors),
            }
        };
        (0..count).map(|i| Self { knots: (0..levels.len()).map(|k| knot(i, k)).collect() }).collect()
    }

    pub(super) fn points(&self) -> Vec<FragilityPoint> {
        let point = |knot: &Knot| FragilityPoint { value: knot.value, probability_of_failure: knot.probability };
        self.knots.iter().map(point).collect()
    }

    pub(super) fn top(&self) -> f64 {
        self.last().value
    }

    pub(super) fn room_to_rise(&self) -> f64 {
        1.0 - self.last().probability
    }

    /// Whether neither failing nor standing is anywhere likelier than elsewhere by this factor.
    pub(super) fn is_flat(&self, factor: f64) -> bool {
        let [least, most] =
            [f64::min, f64::max].map(|pick| self.knots.iter().map(|knot| knot.probability).fold(f64::NAN, pick));
        most > 0.0 && most <= factor * least && 1.0 - least <= factor * (1.0 - most)
    }

    fn last(&self) -> &Knot<'a> {
        &self.knots[self.knots.len() - 1]
    }

    /// Beyond its ends the curve is level. `standing` is the probability that the slope stood, if that earns credit.
    pub(super) fn integrate(&self, hazard: &Hazard, standing: Option<f64>) -> Integral {
        // The factor by which having stood changes the probability, as one knot's lines tell it.
        let relief = |knot: &Knot, beta: f64| Some(knot.survivors?.share(beta - knot.beta)? / standing?);
        let end = |knot: &Knot, years: f64| {
            [1.0, relief(knot, knot.beta).unwrap_or(1.0)].map(|relief| years * knot.probability * relief)
        };
        let first = end(&self.knots[0], 1.0 - hazard.exceedance(self.knots[0].value));
        let last = end(self.last(), hazard.exceedance(self.top()));
        let (mut without_survival, mut stretches) = (first[0] + last[0], Vec::new());
        for [low, high] in self.knots.array_windows() {
            let value = |step: u32| low.value + (high.value - low.value) * f64::from(step) / f64::from(STEPS);
            let mut sum = 0.0;
            for step in (0..STEPS).filter(|_| low.probability + high.probability > 0.0) {
                let along = (f64::from(step) + 0.5) / f64::from(STEPS);
                let beta = low.beta + along * (high.beta - low.beta);
                let part = cdf(-beta) * (hazard.exceedance(value(step)) - hazard.exceedance(value(step + 1)));
                without_survival += part;
                sum += part
                    * match (relief(low, beta), relief(high, beta)) {
                        (Some(below), Some(above)) => below + along * (above - below),
                        (below, above) => below.or(above).unwrap_or(1.0),
                    };
            }
            stretches.push(sum);
        }
        let without_survival = without_survival.min(1.0);
        let weightiest =
            (0..stretches.len()).max_by(|&a, &b| stretches[a].total_cmp(&stretches[b])).map_or(0, |i| i + 1);
        let given_standing = standing.map(|_| first[1] + stretches.iter().sum::<f64>() + last[1]);
        let probability = given_standing.map_or(without_survival, |own| own.min(without_survival));
        Integral { probability, without_survival, stretches, weightiest }
    }

    /// The middle of the stretch that is most in error, after that error as a multiple of what is allowed.
    pub(super) fn coarsest(&self, hazard: &Hazard, integral: &Integral) -> Option<(f64, f64)> {
        let width = |i: usize| self.knots[i + 1].value - self.knots[i].value;
        let gradient = |i: usize| (self.knots[i + 1].beta - self.knots[i].beta) / width(i);
        let count = self.knots.len() - 1;
        let error = |i: usize| {
            let [low, high] = [&self.knots[i], &self.knots[i + 1]];
            // How far a parabola through a neighbouring level lies from the straight line, at the middle.
            let bow = |j: usize| (gradient(i) - gradient(j)).abs() * width(i).powi(2) / (4.0 * (width(i) + width(j)));
            let bow = [i.wrapping_sub(1), i + 1].into_iter().filter(|&j| j < count).map(bow).fold(0.0, f64::max);
            let is_step = [low, high].iter().any(|knot| FRAGILITY_INDICES.contains(&knot.beta))
                && (low.beta - high.beta).abs() > 4.0;
            let middle = low.beta.midpoint(high.beta);
            let bow = bow.min((low.beta - high.beta).abs() / 2.0);
            let share = if is_step { f64::MAX } else { cdf(bow - middle) / cdf(-middle) - 1.0 };
            let years = hazard.exceedance(low.value) - hazard.exceedance(high.value);
            let most = years * (high.probability - low.probability).abs();
            let annual = if is_step { most } else { most.min(share * integral.stretches[i]) };
            let is_read = low.beta.min(high.beta) < READ_BELOW
                && hazard.variate_of(high.value) - hazard.variate_of(low.value) > SHORTEST
                && hazard.exceedance(low.value) > 1e-4;
            let reading = if is_read { (share / READING_ERROR).min(10.0) } else { 0.0 };
            reading.max(annual / (ANNUAL_ERROR * integral.probability).max(1e-12))
        };
        let stretches = (0..count).map(|i| (error(i), self.knots[i].value.midpoint(self.knots[i + 1].value)));
        stretches.filter(|(error, _)| *error > 1.0).max_by(|a, b| a.0.total_cmp(&b.0))
    }
}
