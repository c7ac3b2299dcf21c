//! The probability in one year, the hazard that it assumes, and the fragility curve behind it.

use maud::{Markup, html};

use super::fragility::chart;
use super::table::{cells, table};
use crate::model::{AnalysisResult, Annual, Effect, FragilityPoint, Hazard};
use crate::render::figures::{given, index, number, probability};

pub(super) fn annual(result: &AnalysisResult) -> Markup {
    let (Some(annual), Some(hazard)) = (&result.annual, &result.analysis.hazard) else { return html! {} };
    let row = |name: String, chance: f64, beta: Option<f64>, without: f64| {
        cells![name, probability(chance), index(beta), probability(without)]
    };
    let whole = row("Any slip".into(), annual.probability_of_failure, annual.beta, annual.without_survival);
    let zones = annual.zones.iter().map(|zone| {
        row(format!("A slip that reaches {}", zone.name), zone.probability_of_failure, zone.beta, zone.without_survival)
    });
    let readings: Vec<_> =
        annual.fragility.iter().map(|point| ([point.value, point.probability_of_failure], false)).collect();
    html! {
        section {
            h2 { "Annual probability of failure" }
            (table(&["In one year", "#Probability", "#β", "#Without survival"], [whole].into_iter().chain(zones)))
            (assumptions(hazard, annual))
            figure { (chart(&readings, true, &hazard.variable)) }
            (curve(hazard, annual))
        }
    }
}

fn assumptions(hazard: &Hazard, annual: &Annual) -> Markup {
    let periods =
        hazard.return_periods.iter().map(|&[years, value]| format!("{} once in {} years", given(value), given(years)));
    html! {
        p.note {
            "The year's greatest " (hazard.variable) " passes " (periods.collect::<Vec<_>>().join(", "))
            ", and is linear in Gumbel's reduced variate between and beyond these."
            @for Effect { variable, at_zero, rate, min, max } in &hazard.effects {
                " It makes " (variable) " " (number(*at_zero)) " plus " (number(*rate)) " times its value"
                @if let Some(min) = min { ", at least " (number(*min)) }
                @if let Some(max) = max { ", at most " (number(*max)) }
                "."
            }
            @if let Some((survived, standing)) = hazard.survived.zip(annual.probability_of_standing) {
                " The slope is known to have stood at " (given(survived.value)) ", and to have lost "
                (number(100.0 * survived.strength_loss)) "% of its strength since. The model gives that a probability of "
                (probability(standing)) ". The curve below takes no credit for it."
            }
        }
    }
}

fn curve(hazard: &Hazard, annual: &Annual) -> Markup {
    let value = format!("#{}", hazard.variable);
    let zones: Vec<String> = annual.zones.iter().map(|zone| format!("#Reaches {}", zone.name)).collect();
    let headings =
        [value.as_str(), "#Return period (years)", "#Any slip"].into_iter().chain(zones.iter().map(String::as_str));
    let row = |(i, point): (usize, &FragilityPoint)| {
        let years = 1.0 / hazard.exceedance(point.value);
        let mut row = cells![number(point.value), number(years), probability(point.probability_of_failure)];
        let own = annual.zones.iter().map(|zone| zone.fragility.get(i).map(|point| point.probability_of_failure));
        row.extend(own.map(|chance| html! { (probability(chance)) }));
        row
    };
    table(&headings.collect::<Vec<_>>(), annual.fragility.iter().enumerate().map(row))
}
