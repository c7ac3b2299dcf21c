//! What can be wrong with a job that is well-formed JSON.

mod advice;
mod faults;
mod quantities;
mod section;
mod settings;
mod water;

pub(crate) use advice::advice;

use self::faults::Faults;
use super::input::limits;
use super::{Analysis, Fault, Job, Material, Strata, figure, quoted, suggestion};

/// Every fault of a job, however it was made.
pub(crate) fn check(job: &Job) -> Vec<Fault> {
    let mut faults = Faults(section::size(job));
    if faults.0.is_empty() {
        faults.0 = limits(job, "");
    }
    if faults.0.is_empty() {
        numbers(job, &mut faults);
        let strata = geometry(job, &mut faults);
        sweep(job, strata.filter(|_| faults.0.is_empty()).as_ref(), &mut faults);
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

fn numbers(job: &Job, faults: &mut Faults) {
    section::all(&job.section, faults);
    water::all(&job.section, faults);
    settings::alone(&job.analysis, "/analysis", faults);
    settings::planar(job, faults);
}

fn geometry(job: &Job, faults: &mut Faults) -> Option<Strata> {
    let strata = Strata::new(&job.section, job.units).map_err(|found| faults.0.extend(found)).ok()?;
    section::infiltration(&job.section, &strata, faults);
    section::gradients(&job.section, &strata, faults);
    water::levels(job, &strata, faults);
    settings::ranges(&job.analysis.search, &strata, faults);
    Some(strata)
}

/// Each value must give a job that is valid itself. Without the strata of a sound job, only the name is checked.
fn sweep(job: &Job, strata: Option<&Strata>, faults: &mut Faults) {
    let Some(sweep) = &job.analysis.sweep else { return };
    for (i, &value) in sweep.values.iter().enumerate() {
        let Some(swept) = job.swept(value) else {
            let names: Vec<_> = job.section.quantities().iter().map(|(place, _)| place.name(&job.section)).collect();
            let others = ["rainfall.0.hours", "seismic.kh", "water.offset", "tension_crack.depth", "model_factor"];
            let known = names.iter().map(String::as_str).chain(others).filter(|name| *name != sweep.variable);
            let hint = suggestion(&sweep.variable, known);
            let detail = format!("{} is not a number that this section has or can take{hint}", quoted(&sweep.variable));
            return faults.add("/analysis/sweep/variable", detail);
        };
        let Some(strata) = strata else { return };
        let mut found = Faults(limits(&swept, ""));
        // Resolving the geometry is the slow part, and most numbers have no bearing on it. Zero may leave level ground
        // with nothing to slide.
        let (old, new) = (&job.section, &swept.section);
        let tables = [old, new].map(|section| section.water.as_ref().map(|water| (&water.table, &water.lines)));
        let is_moved =
            (&old.ground, &old.layers, &old.regions, tables[0]) != (&new.ground, &new.layers, &new.regions, tables[1]);
        if found.0.is_empty() {
            numbers(&swept, &mut found);
            if is_moved || value == 0.0 {
                geometry(&swept, &mut found);
            } else {
                section::gradients(new, strata, &mut found);
                water::levels(&swept, strata, &mut found);
            }
        }
        for Fault { pointer, detail } in found.0 {
            faults.add(format!("/analysis/sweep/values/{i}"), format!("at {}, {pointer} {detail}", figure(value)));
        }
    }
}
