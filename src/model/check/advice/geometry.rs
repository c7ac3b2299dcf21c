//! What was assumed in order to make sense of the strata.

use std::collections::BTreeMap;

use crate::model::{Job, Strata, Units, Warning, quoted};

pub(super) fn trimmed_sides(strata: &Strata, units: Units, warnings: &mut Vec<Warning>) {
    for sliver in &strata.trimmed {
        let message = format!(
            "the ground drops {:.2} {} between x = {:.3} and the edge at x = {:.3}, which is taken for a side out of \
             plumb and left out; if it is a real face, draw the ground beyond its toe",
            sliver.drop,
            units.length(),
            sliver.brow,
            sliver.edge
        );
        warnings.push(Warning::new("side_trimmed", message));
    }
}

/// An impenetrable material needs a weight wherever a slip can pass under it.
pub(super) fn assumed_weights(job: &Job, strata: &Strata, warnings: &mut Vec<Warning>) {
    let materials = &job.section.materials;
    let mut spans = BTreeMap::new();
    for strip in &strata.strips {
        let carried = strip.bands.iter().rev().skip_while(|band| materials[band.material].impenetrable);
        for band in carried.filter(|band| materials[band.material].unit_weight.is_none()) {
            spans.entry(band.material).or_insert(strip.x)[1] = strip.x[1];
        }
    }
    for (i, [from, to]) in spans {
        let message = format!(
            "{} has no unit_weight and stands on soil between x = {from:.2} and {to:.2}, so it is taken to weigh {} {}; \
             give its own",
            quoted(&materials[i].name),
            job.units.assumed_unit_weight(),
            job.units.unit_weight()
        );
        warnings.push(Warning::new("weight_assumed", message));
    }
}
