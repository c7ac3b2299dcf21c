//! The faults of earlier stages, and of the yield stresses that refer to them.

use std::collections::BTreeSet;

use super::faults::{Faults, Range};
use super::{section, water};
use crate::model::{Fault, Job, Line, Preconsolidation, Section, Stage, Strata, Units, quoted};

/// It must follow the checks of the present section, and find them passed.
pub(super) fn all(job: &Job, present: &Strata, faults: &mut Faults) {
    let section = &job.section;
    if !section.stages.is_empty() && section.water.as_ref().is_some_and(|water| water.reference_table.is_some()) {
        faults.add("/section/water/reference_table", "give this table as a stage's water, since there are `stages`");
    }
    let stages = section.stages.iter().enumerate();
    let earlier: Vec<Option<Strata>> = stages.map(|(i, given)| stage(section, given, i, job.units, faults)).collect();
    let (mut names, mut places) = (BTreeSet::new(), BTreeSet::new());
    for (i, state) in section.preconsolidation.iter().enumerate() {
        let pointer = format!("/section/preconsolidation/{i}");
        if !names.insert(&state.name) {
            faults.add(format!("{pointer}/name"), format!("another entry is already named {}", quoted(&state.name)));
        }
        if state.region.is_some() && !places.insert((state.stage, state.region)) {
            faults.add(format!("{pointer}/region"), "already has an entry in this stage");
        }
        let (strata, stage) = match state.stage.map(|stage| earlier.get(stage).zip(section.stages.get(stage))) {
            None => (Some(present), None),
            Some(Some((strata, stage))) => (strata.as_ref(), Some(stage)),
            Some(None) => {
                faults.add(format!("{pointer}/stage"), format!("counts from 0, and there are {}", earlier.len()));
                continue;
            }
        };
        let regions = stage.filter(|stage| stage.has_geometry()).map_or(&section.regions, |stage| &stage.regions);
        preconsolidation(state, regions.len(), strata, &pointer, faults);
    }
}

fn stage(present: &Section, stage: &Stage, index: usize, units: Units, faults: &mut Faults) -> Option<Strata> {
    let (section, mut found) = (present.at_stage(stage), Faults(Vec::new()));
    section::all(&section, &mut found);
    water::all(&section, &mut found);
    if section.water.as_ref().is_some_and(|water| water.seepage.is_some()) {
        found.add("/section/water", "must be given as a table, lines or pore pressures: a stage solves no seepage");
    }
    if let Some(water) = &stage.water
        && (water.drawdown_to.is_some() || water.reference_table.is_some() || water.specific_yield.is_some())
    {
        found.add("/section/water", "takes no `drawdown_to`, `reference_table` or `specific_yield` in a stage");
    }
    let strata = Strata::resolved(&section, units).map_err(|more| found.0.extend(more)).ok();
    for Fault { pointer, detail } in found.0 {
        match pointer.strip_prefix("/section").filter(|rest| !rest.starts_with("/materials")) {
            Some(rest) => faults.add(format!("/section/stages/{index}{rest}"), detail),
            None => faults.add(format!("/section/stages/{index}"), format!("in this stage, {pointer} {detail}")),
        }
    }
    strata
}

fn preconsolidation(state: &Preconsolidation, regions: usize, strata: Option<&Strata>, at: &str, faults: &mut Faults) {
    let count = |given: [bool; 3]| given.into_iter().filter(|is_given| *is_given).count();
    if count([state.pop.is_some(), state.ocr.is_some(), state.yield_stress.is_some()]) != 1 {
        faults.add(format!("{at}/pop"), "give one of pop, ocr and yield_stress");
    }
    if count([state.region.is_some(), !state.above.is_empty(), !state.below.is_empty()]) != 1 {
        faults.add(format!("{at}/region"), "give one of region, above and below");
    }
    if state.region.is_some_and(|region| region >= regions) {
        faults.add(format!("{at}/region"), format!("counts from 0, and its stage has {regions}"));
    }
    for (side, points) in [("above", &state.above), ("below", &state.below)] {
        let pointer = format!("{at}/{side}");
        if points.iter().flatten().all(|&value| faults.within(&pointer, value, Range::COORDINATE))
            && (points.len() == 1 || Line::new(points).overhang().is_some())
        {
            faults.add(pointer, "needs at least two points, whose x runs one way");
        }
    }
    let (pointer, [x, y]) = (format!("{at}/at"), state.at);
    let is_bounded = state.at.iter().all(|&value| faults.within(&pointer, value, Range::COORDINATE));
    if let Some(strata) = strata.filter(|_| is_bounded && state.pop.is_none()) {
        let [left, right] = strata.extent();
        if !(left..=right).contains(&x) || y > Line::new(&strata.ground()).y_at(x) {
            faults.add(pointer, "must lie in the soil of its stage, for the stress there");
        }
    }
}
