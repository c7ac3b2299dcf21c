//! The scales of the random fields, and the probabilities over the earthwork's length.

use maud::{Markup, html};

use super::table::{cells, table};
use crate::model::{AnalysisResult, Job};
use crate::render::figures::{given, index, probability, words};

pub(super) fn scales(job: &Job) -> Markup {
    let rows = job.section.quantities().into_iter().filter_map(|(place, quantity)| {
        let own = quantity.fluctuation()?;
        let [horizontal, vertical, along] =
            [own.horizontal, own.vertical, own.along].map(|scale| scale.map_or("infinite".into(), given));
        Some(cells![
            place.name(&job.section),
            words(&own.model),
            horizontal,
            vertical,
            along,
            given(own.mean_share.unwrap_or(0.0))
        ])
    });
    let rows: Vec<_> = rows.collect();
    html! {
        @if !rows.is_empty() {
            (table(&["Random field", "Model", "#Horizontal", "#Vertical", "#Along", "#Mean's share"], rows))
            p.note { "Scales of fluctuation, in " (job.units.length()) ". A field's design point is its average where the slip feels it." }
        }
    }
}

pub(super) fn over_length(job: &Job, result: &AnalysisResult) -> Markup {
    let (Some(length), Some(system)) = (job.section.length, &result.system) else { return html! {} };
    let slips = |zone: Option<&String>| zone.map_or("Any slip".into(), |name| format!("A slip that reaches {name}"));
    let as_given = [(None, system.over_length)]
        .into_iter()
        .chain(result.zones.iter().map(|zone| (Some(&zone.name), zone.over_length)));
    let as_given = as_given.filter_map(|(zone, own)| Some((slips(zone), own?.probability_of_failure, own?.beta)));
    let yearly = result.annual.iter().flat_map(|annual| {
        [(None, &annual.over_length)]
            .into_iter()
            .chain(annual.zones.iter().map(|zone| (Some(&zone.name), &zone.over_length)))
    });
    let yearly = yearly.filter_map(|(zone, own)| {
        own.as_ref().map(|own| (slips(zone) + ", in one year", own.probability_of_failure, own.beta))
    });
    let rows = as_given.chain(yearly).map(|(slips, chance, beta)| cells![slips, probability(chance), index(beta)]);
    html! {
        section {
            h2 { "Over the length" }
            (table(&[&format!("Anywhere in {} {}", given(length), job.units.length()), "#Probability", "#β"], rows))
            p.note { "Every other probability in this report is for one section." }
        }
    }
}
