//! The system's probability: what it is made of, and its first-order bounds.

use maud::{Markup, html};

use super::table::{cells, table};
use crate::model::{AnalysisResult, StoppedBy, System};
use crate::render::breakdown::Breakdown;
use crate::render::figures::{self, fixed, probability};

pub(super) fn system(result: &AnalysisResult) -> Markup {
    let Some(system) = &result.system else { return html! {} };
    html! {
        section {
            h2 { "System probability of failure" }
            (estimate(system, Breakdown::of(result)))
            h3 { "First-order bounds" }
            (bounds(system))
        }
    }
}

fn estimate(system: &System, breakdown: Option<Breakdown>) -> Markup {
    let at_most =
        |value: f64| format!("{}{}", if system.is_upper_bound() { "at most " } else { "" }, probability(value));
    let mut rows = Vec::new();
    if let Some(Breakdown { rank, corrected, others }) = &breakdown {
        rows.push(cells![format!("Mode {rank}, corrected"), probability(*corrected)]);
        rows.push(cells!["Other surfaces add, listed or not", others.map_or("none seen".into(), at_most)]);
    }
    rows.push(cells![
        html! { strong { "Any surface: the best estimate" } },
        html! { strong { (at_most(system.probability_of_failure)) } }
    ]);
    html! {
        (table(&["Basis", "#Probability"], rows))
        p.note {
            @if let Some(cov) = system.scatter() { "The best estimate has a coefficient of variation of " (fixed(cov, 3)) "." }
            @if let Some(simulation) = &system.simulation {
                " It is from a simulation (" (figures::words(&simulation.method)) ", " (simulation.samples) " samples), which stopped "
                (if simulation.stopped_by == StoppedBy::TargetCov { "on reaching its target." } else { "at its limit of samples." })
                @if simulation.is_upper_bound { " No sample failed, so the figure is a 95% upper bound." }
                @if breakdown.is_some_and(|breakdown| breakdown.others.is_none()) { " The simulation gave less than that one mode." }
            }
        }
    }
}

fn bounds(system: &System) -> Markup {
    let row = |name: &str, lower, upper| cells![name, probability(lower), "", probability(upper)];
    let (approximate, unimodal) = (system.ditlevsen_approximate, system.unimodal);
    let rows = [
        cells!["Multinormal", "", probability(system.multinormal), ""],
        row("Ditlevsen, exact joint probabilities", system.lower, system.upper),
        row("Ditlevsen, two-term joint estimates", approximate.lower, approximate.upper),
        row("Unimodal", unimodal.lower, unimodal.upper),
    ];
    html! {
        (table(&["Listed modes alone", "#Lower bound", "#Estimate", "#Upper bound"], rows))
        p.note { "These take each listed mode as a plane in normal space, uncorrected, and count no other surface. They do not bound the best estimate." }
    }
}
