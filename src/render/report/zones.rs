//! The slips that reach each zone.

use maud::{Markup, html};

use super::table::{cells, table};
use crate::model::{AnalysisResult, Job, Zone, ZoneResult};
use crate::render::figures::{NONE, fixed, given, index, probability};

pub(super) fn zones(job: &Job, result: &AnalysisResult) -> Markup {
    if result.zones.is_empty() {
        return html! {};
    }
    let row = |(zone, found): (&Zone, &ZoneResult)| {
        let ends = found.surface.as_ref().and_then(|surface| surface.points.first().zip(surface.points.last()));
        cells![
            zone.name,
            format!("{} to {}", given(zone.from), given(zone.to)),
            probability(found.probability_of_failure),
            index(found.beta),
            index(found.factor_of_safety),
            ends.map_or(NONE.to_owned(), |(first, last)| format!("{} to {}", fixed(first[0], 1), fixed(last[0], 1))),
        ]
    };
    let [own, slip] = ["#x", "#Likeliest slip's x"].map(|name| format!("{name} ({})", job.units.length()));
    html! {
        section {
            h2 { "Zones" }
            (table(&["Zone", &own, "#Probability", "#β", "#Lowest F", &slip], job.section.zones.iter().zip(&result.zones).map(row)))
            p.note { "A slip reaches a zone if their ranges of x overlap. Debris that runs out, and later slips behind the first, are not counted." }
        }
    }
}
