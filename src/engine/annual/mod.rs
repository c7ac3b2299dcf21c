//! The probability of failure in one year: a fragility curve, integrated over the hazard.
//!
//! The curve is worked out at a few values of the hazard, its `level`s. More are added where it bends, and further out
//! until rarer years can add nothing. Beta is linear between them.

mod curve;
mod level;

pub(crate) use self::curve::FRAGILITY_INDICES;
use self::curve::{Curve, Integral};
use self::level::{Level, Levels, Start};
use super::Control;
use super::search::Known;
use super::variables::index_of;
use crate::model::{self, AnalysisResult, Annual, AnnualOverLength, AnnualZone, Error, Hazard, Job, Warning, figure};

/// The reduced variate of the curve's first level, which 99 years in 100 pass.
const MILDEST: f64 = -1.53;
/// The first levels reach this far in the variate beyond the longest return period: to one 20 times as long.
const BEYOND: f64 = 3.0;
/// Further levels are this far apart in the variate, and stop at that of 10¹⁰ years.
const STRIDE: f64 = 7.0;
const RAREST: f64 = 23.0;
/// The years beyond the last level may be this share of the annual probability.
const TAIL: f64 = 0.01;
/// The level after one with this probability is searched, and none is needed after one with the second.
const NEARLY_LIKELY: f64 = 0.005;
const CERTAIN: f64 = 0.9999;
const MAX_LEVELS: usize = 24;
/// A model that gives the slope less chance than this of having stood is taken to be wrong.
const HARDLY: f64 = 0.01;
/// A curve that rises by less than this factor is flat.
const FLAT: f64 = 1.1;

/// Adds the annual figures to the result of the job as given, whose searches knew `known`: the slope's, then each zone's.
pub(super) fn add(
    job: &Job,
    hazard: &Hazard,
    known: Vec<Known>,
    result: &mut AnalysisResult,
    control: &Control,
) -> Result<(), Error> {
    let mut levels = Levels::new(job, known, control);
    let standing = hazard.survived.map(|survived| levels.survive(survived, HARDLY)).transpose()?;
    let longest = hazard.variate_of(hazard.return_periods[hazard.return_periods.len() - 1][1]);
    let last = longest.max(4.0) + BEYOND;
    let [mut lowest, highest] = [MILDEST, last].map(|variate| held(job, hazard, hazard.value_at(variate)));
    // A forecast may ask for no hazard at all.
    if lowest > 0.0 && lowest < highest / 3.0 {
        lowest = held(job, hazard, 0.0);
    }
    let between = |share: f64| held(job, hazard, hazard.value_at(MILDEST + share * (last - MILDEST)));
    let mut has_searched = false;
    for value in [lowest, between(0.25), between(0.5), between(0.75), highest] {
        // One level has a search of its own: the first at which failure is likely, where a mechanism that the hazard
        // brings on has shown itself.
        let is_searched = !has_searched && (value == highest || levels.reach(NEARLY_LIKELY));
        has_searched |= levels.add(value, if is_searched { Start::Search } else { Start::Carry })? && is_searched;
        if has_searched && levels.reach(CERTAIN) {
            break;
        }
    }
    while levels.all.len() < MAX_LEVELS {
        control.report(levels.all.len() as f64 / 12.0);
        let (curves, integrals) = integrated(hazard, &levels);
        let Some(value) = next_value(job, hazard, &curves, &integrals) else { break };
        if !levels.add(value, Start::Carry)? {
            break;
        }
    }

    let (curves, integrals) = integrated(hazard, &levels);
    let is_flat = curves[0].is_flat(FLAT);
    let chance = |integral: &Integral| if is_flat { integral.without_survival } else { integral.probability };
    let (whole, whole_without) = (chance(&integrals[0]), integrals[0].without_survival);
    let over_length = |i: usize, of_section: f64| {
        let [any, own] = [0, i].map(|i| 1 + job.section.zones.len() + i);
        let probability_of_failure = chance(integrals.get(own)?).min(chance(&integrals[any])).max(of_section);
        Some(AnnualOverLength {
            probability_of_failure,
            beta: index_of(probability_of_failure),
            fragility: curves[own].points(),
        })
    };
    let zones = job.section.zones.iter().zip(1..).map(|(zone, i)| {
        let probability_of_failure = chance(&integrals[i]).min(whole);
        AnnualZone {
            name: zone.name.clone(),
            probability_of_failure,
            beta: index_of(probability_of_failure),
            without_survival: integrals[i].without_survival.min(whole_without),
            surface: levels.all[integrals[i].weightiest].outcomes[i].as_ref().and_then(|found| found.surface.clone()),
            fragility: curves[i].points(),
            over_length: over_length(i, probability_of_failure),
        }
    });
    result.annual = Some(Annual {
        probability_of_failure: whole,
        beta: index_of(whole),
        without_survival: whole_without,
        probability_of_standing: standing,
        fragility: curves[0].points(),
        zones: zones.collect(),
        over_length: over_length(0, whole),
    });
    result.warnings.extend(warnings(hazard, &levels.all, standing, is_flat && whole < 0.99));
    result.effort.surfaces += levels.tried;
    Ok(())
}

fn integrated<'a>(hazard: &Hazard, levels: &'a Levels) -> (Vec<Curve<'a>>, Vec<Integral>) {
    let curves = Curve::all(&levels.all);
    let integrals = curves.iter().map(|curve| curve.integrate(hazard, levels.credit())).collect();
    (curves, integrals)
}

/// Where another level would help most: further out, or else where a curve bends. Nothing if they are good enough.
fn next_value(job: &Job, hazard: &Hazard, curves: &[Curve], integrals: &[Integral]) -> Option<f64> {
    let top = curves[0].top();
    let (variate, rarer) = (hazard.variate_of(top), hazard.exceedance(top));
    let may_add = |(curve, integral): (&Curve, &Integral)| rarer * curve.room_to_rise() > TAIL * integral.probability;
    if variate < RAREST - 0.1 && curves.iter().zip(integrals).any(may_add) {
        let further = held(job, hazard, hazard.value_at((variate + STRIDE).min(RAREST)));
        if hazard.variate_of(further) > variate + 0.1 {
            return Some(further);
        }
    }
    let coarsest = curves.iter().zip(integrals).filter_map(|(curve, integral)| curve.coarsest(hazard, integral));
    coarsest.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, value)| value)
}

/// The value, or the nearest to it that the job can take. Those of the return periods are known to be sound.
fn held(job: &Job, hazard: &Hazard, value: f64) -> f64 {
    let is_sound = |value: f64| job.at_hazard(value).is_some_and(|moved| model::check(&moved).is_empty());
    let ends = [0, hazard.return_periods.len() - 1].map(|i| hazard.return_periods[i][1]);
    let (mut sound, mut unsound) = (value.clamp(ends[0], ends[1]), value);
    if sound == value || is_sound(value) {
        return value;
    }
    // Most ranges end at zero.
    if sound * value <= 0.0 && is_sound(0.0) && !is_sound(1e-6 * value) {
        return 0.0;
    }
    for _ in 0..12 {
        let middle = sound.midpoint(unsound);
        *(if is_sound(middle) { &mut sound } else { &mut unsound }) = middle;
    }
    sound
}

fn warnings(hazard: &Hazard, levels: &[Level], standing: Option<f64>, is_flat: bool) -> Vec<Warning> {
    let mut warnings = Vec::new();
    let listed = |has: &dyn Fn(&Level) -> bool| {
        let values: Vec<_> =
            levels.iter().filter(|level| has(level)).map(|level| format!("{:.4}", level.value)).collect();
        (!values.is_empty()).then(|| values.join(", "))
    };
    if let Some(values) = listed(&|level| level.outcomes.iter().any(Option::is_none)) {
        let message = format!(
            "The analysis has no solution where the hazard is {values}. There the slope takes the probability of the next value up that has one, or else 1, and a zone takes the slope's."
        );
        warnings.push(Warning::new("hazard_point_failed", message));
    }
    if let Some(values) = listed(&|level| level.outcomes.iter().flatten().any(|found| found.is_doubtful)) {
        let message = format!(
            "Where the hazard is {values}, a surface that may be the likeliest has no solution or no index, so the annual probability may be too low. Run `bishop` too."
        );
        warnings.push(Warning::new("hazard_point_not_converged", message));
    }
    if let Some((survived, standing)) = hazard.survived.zip(standing).filter(|(_, standing)| *standing < HARDLY) {
        let message = format!(
            "The model gives the slope a probability of {standing:.1e} of standing at {}, so the model is wrong or the slope did not stand. The annual probability takes no credit for it.",
            figure(survived.value)
        );
        warnings.push(Warning::new("survival_implausible", message));
    }
    if is_flat {
        let message = "The probability hardly changes with the hazard, so this hazard is not what would fail the slope. The annual probability is that of the section, with no credit for having stood.";
        warnings.push(Warning::new("hazard_has_no_effect", message));
    }
    warnings
}
