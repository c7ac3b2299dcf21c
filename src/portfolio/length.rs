//! An asset's length, where its soils vary along the route.

use std::borrow::Cow;

use super::Earthwork;
use crate::model::{AnalysisResult, Job};

/// In metres.
pub(super) const USUAL_LENGTH: f64 = 100.0;

/// Gives the job its row's length, or the usual one, unless it has its own or that would change nothing.
pub(super) fn apply(job: &mut Job, row: Option<&Earthwork>) {
    if job.section.varies_along() {
        let usual = USUAL_LENGTH * job.units.metre();
        job.section.length = job.section.length.or(row.and_then(|row| row.length)).or(Some(usual));
    }
}

/// The result with the probabilities of the whole length, if it has one, in place of one section's.
pub(crate) fn whole_length(result: &AnalysisResult) -> Cow<'_, AnalysisResult> {
    if result.system.as_ref().is_none_or(|system| system.over_length.is_none()) {
        return Cow::Borrowed(result);
    }
    let mut whole = result.clone();
    if let Some(system) = &mut whole.system
        && let Some(own) = system.over_length.filter(|own| own.probability_of_failure > system.probability_of_failure)
    {
        system.set_probability(own.probability_of_failure);
    }
    for zone in &mut whole.zones {
        if let Some(own) = zone.over_length {
            (zone.probability_of_failure, zone.beta) = (Some(own.probability_of_failure), own.beta);
        }
    }
    let Some(annual) = &mut whole.annual else { return Cow::Owned(whole) };
    let of_zones = annual.zones.iter_mut().map(|zone| {
        (
            &mut zone.over_length,
            [&mut zone.probability_of_failure, &mut zone.without_survival],
            &mut zone.beta,
            &mut zone.fragility,
        )
    });
    let of_slope = (
        &mut annual.over_length,
        [&mut annual.probability_of_failure, &mut annual.without_survival],
        &mut annual.beta,
        &mut annual.fragility,
    );
    for (own, [probability, without_survival], beta, fragility) in of_zones.chain([of_slope]) {
        if let Some(own) = own.take() {
            (*probability, *beta, *fragility) = (own.probability_of_failure, own.beta, own.fragility);
            *without_survival = without_survival.max(*probability);
        }
    }
    Cow::Owned(whole)
}
