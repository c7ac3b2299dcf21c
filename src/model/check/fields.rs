//! Where a random field has no meaning, and what cannot be analysed with one.

use super::faults::{Faults, MAX_LENGTH, Range};
use crate::model::{Algorithm, Fluctuation, Job, Place, Property, Quantity, Reliability, quoted, word};

/// For a scale along the route, and for the length.
const SHORTEST: f64 = 0.01;

/// The faults of one quantity's `fluctuation`, whose pointer is given.
pub(super) fn fluctuation(given: &Fluctuation, place: Place, pointer: &str, faults: &mut Faults) {
    use Property::{Cohesion, FrictionAngle, ShansepRatio, TanFrictionAngle, UnitWeight};
    if !matches!(place, Place::Material(_, Cohesion | FrictionAngle | TanFrictionAngle | ShansepRatio | UnitWeight)) {
        let detail = "only a material's own cohesion, friction_angle, tan_friction_angle, shansep.ratio or unit_weight can be a random field";
        return faults.add(pointer, detail);
    }
    for (field, scale) in [("horizontal", given.horizontal), ("vertical", given.vertical), ("along", given.along)] {
        if let Some(scale) = scale {
            faults.within(
                format_args!("{pointer}/{field}"),
                scale,
                Range { least: SHORTEST, ..Range::from_zero(f64::MAX) },
            );
        }
    }
}

pub(super) fn all(job: &Job, faults: &mut Faults) {
    let section = &job.section;
    if let Some(length) = section.length {
        faults.within("/section/length", length, Range { least: SHORTEST, ..Range::from_zero(MAX_LENGTH) });
    }
    let quantities = section.quantities();
    let varying: Vec<_> = quantities.iter().filter_map(|(place, given)| Some((*place, given.fluctuation()?))).collect();
    if varying.is_empty() {
        return;
    }
    correlations(job, &quantities, faults);
    let named = |place: Place| quoted(&place.name(section));
    let counts = |given: &Fluctuation| given.is_in_section() || section.length.is_some();
    if let Some((place, _)) = varying.iter().find(|(_, given)| counts(given))
        && job.analysis.hazard.as_ref().is_some_and(|hazard| hazard.survived.is_some())
    {
        let detail = format!("no credit for having stood can be worked out while {} is a random field", named(*place));
        faults.add("/analysis/hazard/survived", detail);
    }
    let fields = || varying.iter().filter(|(_, given)| given.is_in_section()).map(|(place, _)| *place);
    if let Some(first) = fields().next() {
        settings(job, &named(first), faults);
    }
    for place in fields() {
        let Place::Material(material, Property::UnitWeight) = place else { continue };
        let other = match &section.water {
            _ if section.materials[material].saturated_unit_weight.is_some() => "`saturated_unit_weight`",
            _ if !section.materials[material].excess_pore_pressure.is_empty() => "its `excess_pore_pressure`",
            _ if !(section.stages.is_empty() && section.preconsolidation.is_empty()) => {
                "`stages` or `preconsolidation`"
            }
            Some(water) if water.reference_table.is_some() => "`water.reference_table`",
            _ => continue,
        };
        faults.add(
            format!("{}/fluctuation", place.pointer()),
            format!("a field of unit weight cannot be used with {other}"),
        );
    }
}

/// `field` names one of the section's fields.
fn settings(job: &Job, field: &str, faults: &mut Faults) {
    let analysis = &job.analysis;
    let mut refuse = |pointer: &str, what: String, advice: &str| {
        faults.add(pointer, format!("{what} cannot be used with a random field, as {field} is{advice}"));
    };
    if analysis.reliability != Reliability::Form {
        refuse(
            "/analysis/reliability",
            format!("`{}`", word(&analysis.reliability)),
            "; use `form`, with `simulation` if you want samples",
        );
    }
    if analysis.search.algorithm != Algorithm::Auto && analysis.surfaces.is_empty() {
        refuse("/analysis/search/algorithm", format!("`{}`", word(&analysis.search.algorithm)), "; use `auto`");
    }
    if job.section.water.as_ref().is_some_and(|water| water.drawdown_to.is_some()) {
        refuse("/section/water/drawdown_to", "a rapid drawdown".into(), "");
    }
}

/// Two variables can be correlated at every point only if they vary alike from one point to the next.
fn correlations(job: &Job, quantities: &[(Place, &Quantity)], faults: &mut Faults) {
    let random = quantities.iter().filter(|(_, given)| given.random().is_some());
    let by_name: std::collections::HashMap<_, _> =
        random.map(|(place, given)| (place.name(&job.section), given.fluctuation())).collect();
    for (i, correlation) in job.section.correlations.iter().enumerate().filter(|(_, given)| given.rho != 0.0) {
        if let [Some(a), Some(b)] = correlation.between.each_ref().map(|name| by_name.get(name))
            && a != b
        {
            let [a, b] = correlation.between.each_ref().map(|name| quoted(name));
            let detail = format!("{a} and {b} can be correlated only if they have the same `fluctuation`");
            faults.add(format!("/section/correlations/{i}/between"), detail);
        }
    }
}
