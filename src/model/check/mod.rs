//! What can be wrong with a job that is well-formed JSON.

mod advice;
mod faults;
mod fields;
mod hazard;
mod history;
mod quantities;
mod reinforcement;
mod section;
mod settings;
mod strength;
mod water;

pub(crate) use advice::advice;

use self::faults::Faults;
use super::input::limits;
use super::{Analysis, Fault, Job, Material, Point, Section, Strata, Survived, figure, quoted, suggestion};

/// Every fault of a job, however it was made.
pub(crate) fn check(job: &Job) -> Vec<Fault> {
    let mut faults = Faults(section::size(job));
    if faults.0.is_empty() {
        faults.0 = limits(job, "");
    }
    if faults.0.is_empty() {
        numbers(job, &mut faults);
        let strata = geometry(job, &mut faults);
        let strata = strata.filter(|_| faults.0.is_empty());
        sweep(job, strata.as_ref(), &mut faults);
        hazard_values(job, strata.as_ref(), &mut faults);
    }
    faults.0
}

/// The faults of materials outside a job. `prefix` is the pointer of their list.
pub(crate) fn check_materials(materials: &[Material], prefix: &str) -> Vec<Fault> {
    let past_limits = |(i, material)| limits(material, &format!("{prefix}/{i}"));
    let mut faults = Faults(materials.iter().enumerate().flat_map(past_limits).collect());
    if faults.0.is_empty() {
        section::materials(materials, prefix, &mut faults);
    }
    faults.0
}

/// The faults of settings that need no section to be seen. `prefix` is their pointer.
pub(crate) fn check_analysis(analysis: &Analysis, prefix: &str) -> Vec<Fault> {
    let mut faults = Faults(limits(analysis, prefix));
    if faults.0.is_empty() {
        settings::alone(analysis, prefix, &mut faults);
    }
    faults.0
}

/// The faults of a hazard curve outside a job. `prefix` is the pointer of its hazard.
pub(crate) fn check_hazard_curve(return_periods: &[Point], survived: Option<Survived>, prefix: &str) -> Vec<Fault> {
    let mut faults = Faults(Vec::new());
    hazard::curve(return_periods, survived, prefix, &mut faults);
    faults.0
}

fn numbers(job: &Job, faults: &mut Faults) {
    section::all(&job.section, faults);
    water::all(&job.section, faults);
    strength::water(&job.section, faults);
    reinforcement::all(&job.section, faults);
    settings::alone(&job.analysis, "/analysis", faults);
    settings::planar(job, faults);
    fields::all(job, faults);
}

fn geometry(job: &Job, faults: &mut Faults) -> Option<Strata> {
    let strata = Strata::new(&job.section, job.units).map_err(|found| faults.0.extend(found)).ok()?;
    section::infiltration(&job.section, &strata, faults);
    section::gradients(&job.section, &strata, faults);
    water::levels(job, &strata, faults);
    reinforcement::placed(&job.section, &strata, faults);
    settings::ranges(&job.analysis.search, &strata, faults);
    hazard::zones(&job.section, &strata, faults);
    if faults.0.is_empty() {
        history::all(job, &strata, faults);
    }
    Some(strata)
}

/// Each value must give a job that is valid itself. Without the strata of a sound job, only the name is checked.
fn sweep(job: &Job, strata: Option<&Strata>, faults: &mut Faults) {
    let Some(sweep) = &job.analysis.sweep else { return };
    for (i, &value) in sweep.values.iter().enumerate() {
        let Some(swept) = job.swept(value) else {
            return faults.add("/analysis/sweep/variable", no_such_number(&job.section, &sweep.variable));
        };
        let Some(strata) = strata else { return };
        at_value(job, strata, (&swept, value), &format!("/analysis/sweep/values/{i}"), faults);
    }
}

/// Likewise for the ends of a hazard curve, and the value that was survived.
fn hazard_values(job: &Job, strata: Option<&Strata>, faults: &mut Faults) {
    let Some(hazard) = &job.analysis.hazard else { return };
    let own = hazard.effects.is_empty().then(|| ("variable".to_owned(), &hazard.variable));
    let effects =
        hazard.effects.iter().enumerate().map(|(i, effect)| (format!("effects/{i}/variable"), &effect.variable));
    for (field, name) in effects.chain(own).filter(|(_, name)| job.section.with(name, 0.0).is_none()) {
        faults.add(format!("/analysis/hazard/{field}"), no_such_number(&job.section, name));
    }
    let Some(strata) = strata.filter(|_| faults.0.is_empty()) else { return };
    let ends =
        [0, hazard.return_periods.len() - 1].map(|i| (format!("return_periods/{i}/1"), hazard.return_periods[i][1]));
    for (field, value) in ends.into_iter().chain(hazard.survived.map(|past| ("survived/value".into(), past.value))) {
        let pointer = format!("/analysis/hazard/{field}");
        match job.at_hazard(value) {
            Some(moved) => at_value(job, strata, (&moved, value), &pointer, faults),
            None => faults.add(pointer, "moves a quantity beyond every number"),
        }
    }
}

fn no_such_number(section: &Section, variable: &str) -> String {
    let names: Vec<_> = section.quantities().iter().map(|(place, _)| place.name(section)).collect();
    let others = ["rainfall.0.hours", "seismic.kh", "water.offset", "tension_crack.depth", "model_factor"];
    let known = names.iter().map(String::as_str).chain(others).filter(|name| *name != variable);
    format!("{} is not a number that this section has or can take{}", quoted(variable), suggestion(variable, known))
}

/// Adds at `place` the faults of a sound job in which something has been set to a value.
fn at_value(job: &Job, strata: &Strata, (moved, value): (&Job, f64), place: &str, faults: &mut Faults) {
    let mut found = Faults(limits(moved, ""));
    // Resolving the geometry is the slow part, and most numbers have no bearing on it. Zero may leave level ground
    // with nothing to slide.
    let (old, new) = (&job.section, &moved.section);
    let tables = [old, new].map(|section| section.water.as_ref().map(|water| (&water.table, &water.lines)));
    let is_reshaped =
        (&old.ground, &old.layers, &old.regions, tables[0]) != (&new.ground, &new.layers, &new.regions, tables[1]);
    let is_reshaped = is_reshaped || (&old.stages, &old.preconsolidation) != (&new.stages, &new.preconsolidation);
    if found.0.is_empty() {
        numbers(moved, &mut found);
        if is_reshaped || value == 0.0 {
            geometry(moved, &mut found);
        } else {
            section::gradients(new, strata, &mut found);
            water::levels(moved, strata, &mut found);
        }
    }
    for Fault { pointer, detail } in found.0 {
        faults.add(place, format!("at {}, {pointer} {detail}", figure(value)));
    }
}
