//! The modes and the system.

use maud::{Markup, html};

use super::table::{cells, table};
use crate::model::{AnalysisResult, Job, Mode, Point, StoppedBy, Surface};
use crate::render::figures::{self, NONE, fixed, index, number, probability};

/// A larger matrix would not fit the page.
const MOST_CORRELATED: usize = 16;

pub(super) fn modes(job: &Job, result: &AnalysisResult) -> Markup {
    let length = job.units.length();
    let (depth, area) = (format!("#Depth ({length})"), format!("#Area ({length}²)"));
    let row = |mode: &Mode| {
        cells![
            mode.rank,
            figures::shape(mode.kind),
            index(mode.beta),
            probability(mode.probability_of_failure),
            fixed(mode.factor_of_safety, 3),
            fixed(mode.depth, 2),
            fixed(mode.area, 1),
            figures::words(&mode.direction),
            mode.materials.join(", "),
        ]
    };
    let headings = ["Mode", "Shape", "#β", "#Probability", "#F", &depth, &area, "Moves", "Passes through"];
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
            }
        }
    }
}

pub(super) fn system(result: &AnalysisResult) -> Markup {
    let Some(system) = &result.system else { return html! {} };
    let bounds = |name: &str, lower, upper| cells![name, probability(lower), "", probability(upper)];
    let (approximate, unimodal) = (system.ditlevsen_approximate, system.unimodal);
    let rows = [
        cells![
            html! { strong { "Any surface: the best estimate" } },
            "",
            html! { strong { (probability(system.probability_of_failure)) } },
            ""
        ],
        cells!["Listed modes: multinormal", "", probability(system.multinormal), ""],
        bounds("Listed modes: Ditlevsen, exact joint probabilities", system.lower, system.upper),
        bounds("Listed modes: Ditlevsen, two-term joint estimates", approximate.lower, approximate.upper),
        bounds("Listed modes: unimodal", unimodal.lower, unimodal.upper),
    ];
    html! {
        section {
            h2 { "System probability of failure" }
            (table(&["Basis", "#Lower bound", "#Estimate", "#Upper bound"], rows))
            p.note {
                "The bounds cover only the listed modes, each taken as a plane in normal space, so the best estimate can fall outside them."
                @if let Some(simulation) = &system.simulation {
                    " The best estimate is from a simulation (" (figures::words(&simulation.method)) ", "
                    (simulation.samples) " samples"
                    @if let Some(cov) = simulation.cov { ", coefficient of variation " (fixed(cov, 3)) }
                    "), which stopped "
                    (if simulation.stopped_by == StoppedBy::TargetCov { "on reaching its target." } else { "at its limit of samples." })
                    @if simulation.is_upper_bound { " No sample failed, so the figure is a 95% upper bound." }
                }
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
            format!("Centre {}, radius {radius}, from {} to {}", point(&circle.center), point(first), point(last))
        }
        _ => super::inputs::points(&surface.points, point),
    };
    let modes = result.modes.iter().map(|mode| cells![format!("Mode\u{a0}{}", mode.rank), describe(&mode.surface)]);
    let rows = modes.chain([cells!["Lowest\u{a0}F", describe(&result.deterministic.surface)]]);
    let heading = format!("Coordinates ({})", job.units.length());
    html! { section.long.small { h2 { "Slip surfaces" } (table(&["Surface", &heading], rows)) } }
}
