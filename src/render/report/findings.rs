//! The modes.

use maud::{Markup, html};

use super::table::{cells, table};
use crate::model::{AnalysisResult, Job, Mode, Point, Surface};
use crate::render::figures::{self, NONE, fixed, index, number, probability};

/// A larger matrix would not fit the page.
const MOST_CORRELATED: usize = 16;

pub(super) fn modes(job: &Job, result: &AnalysisResult) -> Markup {
    let length = job.units.length();
    let (depth, area) = (format!("#Depth ({length})"), format!("#Area ({length}²)"));
    let is_corrected = result.is_corrected();
    let row = |mode: &Mode| {
        let mut row =
            cells![mode.rank, figures::shape(mode.kind), index(mode.beta), probability(mode.probability_of_failure)];
        row.extend(is_corrected.then(|| html! { (probability(mode.corrected_probability)) }));
        row.extend(cells![
            fixed(mode.factor_of_safety, 3),
            fixed(mode.depth, 2),
            fixed(mode.area, 1),
            figures::words(&mode.direction),
            mode.materials.join(", "),
        ]);
        row
    };
    let chances: &[&str] =
        if is_corrected { &["#First-order probability", "#Corrected probability"] } else { &["#Probability"] };
    let headings = [&["Mode", "Shape", "#β"], chances, &["#F", &depth, &area, "Moves", "Passes through"]].concat();
    html! {
        section {
            h2 { "Failure modes" }
            (table(&headings, result.modes.iter().map(row)))
            p.note {
                "Each mode is the " (if result.system.is_some() { "most likely" } else { "weakest" })
                " surface of one mechanism. F is at the means. The lowest F of any surface is "
                (fixed(result.deterministic.factor_of_safety, 3))
                @if let Some(beta) = result.deterministic.beta { ", and that surface has β " (index(beta)) }
                "."
                @if is_corrected { " The first-order probability is Φ(−β); the corrected one follows the curve of the limit state, by line sampling." }
            }
        }
    }
}

pub(super) fn correlation(result: &AnalysisResult) -> Markup {
    let Some(matrix) = result.correlation.as_ref().filter(|matrix| matrix.len() > 1) else { return html! {} };
    let shown = matrix.len().min(MOST_CORRELATED);
    let has_index = |rank: usize| result.modes.get(rank - 1).is_some_and(|mode| mode.beta.is_some());
    let shade = |rho: f64| {
        let colour = if rho < 0.0 { "196 78 0" } else { "0 76 122" };
        let strength = rho * rho;
        format!("background:rgb({colour}/{strength:.2});color:{}", if strength > 0.6 { "#fff" } else { "#000" })
    };
    html! {
        section {
            h2 { "Correlation between the modes" }
            table.heat {
                thead { tr { th { "Mode" } @for rank in 1..=shown { th { (rank) } } } }
                tbody { @for (rank, row) in (1..=shown).zip(matrix) {
                    tr { th scope="row" { (rank) }
                        @for (other, rho) in (1..=shown).zip(row) {
                            @if has_index(rank) && has_index(other) { td style=(shade(*rho)) { (index(*rho)) } }
                            @else { td { (NONE) } }
                        }
                    }
                } }
            }
            p.note {
                "Darker is stronger. Modes near 1 fail together; modes near 0 each add to the system's probability."
                @if shown < matrix.len() { " The first " (shown) " of " (matrix.len()) " modes are shown." }
            }
        }
    }
}

pub(super) fn importance(job: &Job, result: &AnalysisResult) -> Markup {
    let quantities = job.section.quantities();
    let known: Vec<_> =
        quantities.iter().map(|(place, quantity)| (place.name(&job.section), *place, quantity.mean())).collect();
    let rows = |mode: &Mode| {
        let mut shares: Vec<_> = mode.importance.iter().filter(|(_, share)| **share >= 0.0005).collect();
        shares.sort_by(|a, b| b.1.total_cmp(a.1));
        let row = |(name, share): (&String, &f64)| {
            let input = known.iter().find(|(known, ..)| known == name);
            cells![
                name,
                input.map_or("", |(_, place, _)| figures::unit(*place, job.units)),
                input.map_or(NONE.to_owned(), |(.., mean)| number(*mean)),
                mode.design_point.get(name).map_or(NONE.to_owned(), |value| number(*value)),
                index(mode.alpha.get(name).copied()),
                format!("{:.1}%", 100.0 * share),
                html! { div.bar style=(format!("width:{:.1}%", 100.0 * share)) {} },
            ]
        };
        shares.into_iter().map(row).collect::<Vec<_>>()
    };
    let modes: Vec<&Mode> = result.modes.iter().filter(|mode| !mode.importance.is_empty()).collect();
    html! {
        @if !modes.is_empty() {
            section.long {
                h2 { "What drives each mode" }
                p.note { "The design point is the likeliest state at failure. Variables with a share under 0.05% are left out." }
                @for mode in modes {
                    div.importance {
                        h3 { "Mode " (mode.rank) ", β " (index(mode.beta)) }
                        (table(&["Variable", "Unit", "#Mean", "#Design point", "#α", "#Share", ""], rows(mode)))
                    }
                }
            }
        }
    }
}

/// Enough to try each surface in another program.
pub(super) fn coordinates(job: &Job, result: &AnalysisResult) -> Markup {
    let point = |[x, y]: &Point| format!("({},\u{a0}{})", fixed(*x, 3), fixed(*y, 3));
    let describe = |surface: &Surface| match (surface.circle, &surface.points[..]) {
        (Some(circle), [first, .., last]) => {
            let radius = fixed(circle.radius, 3);
            let method = if surface.by_bishop { ", by Bishop's method" } else { "" };
            format!(
                "Centre {}, radius {radius}, from {} to {}{method}",
                point(&circle.center),
                point(first),
                point(last)
            )
        }
        (_, [first, .., last]) if let Some(arcs) = surface.uplift_van => {
            let ([left, right], tangent) =
                ([arcs.left_center, arcs.right_center].map(|at| point(&at)), fixed(arcs.tangent, 3));
            format!("Centres {left} and {right}, tangent at {tangent}, from {} to {}", point(first), point(last))
        }
        _ => super::table::points(&surface.points, point),
    };
    let modes = result.modes.iter().map(|mode| cells![format!("Mode\u{a0}{}", mode.rank), describe(&mode.surface)]);
    let rows = modes.chain([cells!["Lowest\u{a0}F", describe(&result.deterministic.surface)]]);
    let heading = format!("Coordinates ({})", job.units.length());
    html! { section.long.small { h2 { "Slip surfaces" } (table(&["Surface", &heading], rows)) } }
}
