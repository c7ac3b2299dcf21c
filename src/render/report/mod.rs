//! The calculation report: one page that loads nothing, for a checker to read, print and sign.

mod annual;
mod fields;
mod findings;
mod fragility;
mod inputs;
mod slices;
mod strengths;
mod system;
mod table;
mod water;
mod zones;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::figures::{self, index, probability};
use super::section;
use crate::model::{AnalysisResult, Job, Method, Shape};

/// The report runs no script and loads nothing.
pub(crate) const REPORT_CSP: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

#[derive(Default)]
pub(crate) struct ReportOptions {
    /// The place among the modes of the one whose slices are listed.
    pub mode: usize,
    pub asset: Option<AssessedAsset>,
}

/// The asset that a result is for, and when it was assessed.
pub(crate) struct AssessedAsset {
    pub id: String,
    pub route: Option<String>,
    pub chainage: Option<String>,
    pub date: Option<jiff::Timestamp>,
    pub scenario: Option<String>,
}

/// A whole HTML document. Its only date is an asset's, so one result always gives the same bytes.
pub(crate) fn report(job: &Job, result: &AnalysisResult, options: &ReportOptions) -> String {
    let title = job.name.as_deref().unwrap_or("Unnamed slope");
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(REPORT_CSP);
                meta name="viewport" content="width=device-width, initial-scale=1";
                link rel="icon" href="data:,";
                title { (title) " – calculation report" }
                style { (PreEscaped(include_str!("report.css"))) }
            }
            body {
                header {
                    p.kicker { "Slope reliability calculation" }
                    h1 { (title) }
                    @if let Some(asset) = &options.asset { (identity(asset)) }
                    p.note {
                        "Slipfield engine " (result.engine_version) " · seed " (result.analysis.seed) " · "
                        (job.units.pick("SI units", "US customary units"))
                    }
                }
                (summary(result))
                figure { (section::drawing(job, Some(result))) }
                (warnings(result))
                (signatures())
                (findings::modes(job, result))
                (system::system(result))
                    (fields::over_length(job, result))
                (zones::zones(job, result))
                (annual::annual(result))
                (strengths::crossings(job, result))
                (findings::correlation(result))
                (findings::importance(job, result))
                (fragility::fragility(job, result))
                (inputs::quantities(job))
                (inputs::geometry(job))
                (inputs::settings(result, job.units))
                (conventions(job, result))
                (findings::coordinates(job, result))
                @if let Some(mode) = result.modes.get(options.mode) { (slices::slices(job, mode)) }
            }
        }
    };
    page.into_string()
}

fn identity(asset: &AssessedAsset) -> Markup {
    let date = asset.date.map(|date| date.strftime("%-d %B %Y, %H:%M UTC").to_string());
    let facts = [
        ("Asset", Some(&asset.id)),
        ("Route", asset.route.as_ref()),
        ("Chainage", asset.chainage.as_ref()),
        ("Scenario", asset.scenario.as_ref()),
        ("Assessed", date.as_ref()),
    ];
    html! { dl.identity { @for (name, value) in facts { @if let Some(value) = value { div { dt { (name) } dd { (value) } } } } } }
}

fn summary(result: &AnalysisResult) -> Markup {
    html! {
        dl.summary {
            @if let Some(system) = &result.system {
                @let is_bound = system.is_upper_bound();
                div {
                    dt { "Probability of failure" @if is_bound { ", at most" } }
                    dd {
                        (probability(system.probability_of_failure))
                        @if let Some(cov) = system.scatter() { " " small { "cov " (figures::fixed(cov, 3)) } }
                    }
                }
                div { dt { "System index β" @if is_bound { ", at least" } } dd { (index(system.beta)) } }
                div { dt { "Performance level" } dd { (figures::level(system.performance)) } }
            }
            @if let Some(whole) = result.system.as_ref().and_then(|system| system.over_length) {
                div { dt { "Over the length" } dd { (probability(whole.probability_of_failure)) } }
            }
            @if let Some(annual) = &result.annual {
                div { dt { "In one year" } dd { (probability(annual.probability_of_failure)) } }
            }
            div { dt { "Lowest F at the means" } dd { (index(result.deterministic.factor_of_safety)) } }
            div { dt { "Warnings" } dd { (result.warnings.len()) } }
        }
    }
}

fn warnings(result: &AnalysisResult) -> Markup {
    html! {
        section {
            h2 { "Warnings" }
            @if result.warnings.is_empty() { p { "None." } } @else {
                ul.warnings {
                    @for warning in &result.warnings {
                        li {
                            @if let Some(rank) = warning.mode { strong { "Mode " (rank) ": " } }
                            (with_code(&warning.message)) " " code.note { (warning.code) }
                        }
                    }
                }
            }
        }
    }
}

/// Sets what stands between backticks as code.
fn with_code(message: &str) -> Markup {
    html! { @for (place, part) in message.split('`').enumerate() { @if place % 2 == 1 { code { (part) } } @else { (part) } } }
}

/// Those that bear on this job. Programs differ on them by several per cent.
fn conventions(job: &Job, result: &AnalysisResult) -> Markup {
    let (section, analysis) = (&job.section, &result.analysis);
    let searched = |shape| analysis.surfaces.is_empty() && analysis.shape() == shape;
    let is_random = !result.variables.is_empty();
    let rules = [
        (
            true,
            "Limit equilibrium in two dimensions. A property has one value throughout its material. Depths are vertical.",
        ),
        (true, method_rule(analysis.method)),
        (!analysis.limits_normal_force(), "A negative effective normal force on a slice is kept, not set to zero."),
        (
            analysis.limits_normal_force(),
            "The effective normal force on a slice is held between zero and that under a passive wedge.",
        ),
        (true, "A surface within 0.01 mm of a boundary takes the material above it."),
        (searched(Shape::Circular), "Searched circles do not overhang or enter the hard base."),
        (
            searched(Shape::NonCircular),
            "Searched polylines may follow any boundary. Elsewhere they are concave upward, with segments from 45° against the slide to 80° with it.",
        ),
        (
            section.materials.iter().any(|material| material.ru.is_some()),
            "In a material with ru, pore pressure is ru times the weight of the soil column, whatever the water table.",
        ),
        (
            section.seismic.is_some(),
            "The seismic force is kh times the soil's weight, acting out of the slope at each slice's centroid.",
        ),
        (
            section.wetting_front.is_some() || !section.rainfall.is_empty(),
            "Planar slips lie on the wetting front and are treated as infinite slopes. Soil above the front keeps only the front's suction.",
        ),
        (!section.rainfall.is_empty(), "The depth of the wetting front comes from Green-Ampt infiltration."),
        (
            is_random,
            "β is negative when the slope fails at the medians. A normal strength or weight that falls below zero is held at zero.",
        ),
        (
            !section.correlations.is_empty(),
            "Correlations are between the physical variables, and are carried into normal space by Nataf's transformation.",
        ),
        (
            is_random,
            "Performance levels are those of the US Army Corps of Engineers: hazardous below β 1.5, then unsatisfactory, poor from 2, below average from 2.5, above average from 3, good from 4 and high from 5.",
        ),
    ];
    let rules = rules
        .into_iter()
        .filter_map(|(applies, rule)| applies.then_some(rule))
        .chain(water::rules(section))
        .chain(strengths::rules(job));
    html! { section { h2 { "Conventions" } ul { @for rule in rules { li { (rule) } } } } }
}

fn method_rule(method: Method) -> &'static str {
    match method {
        Method::Ordinary => {
            "Moments about the centre, with no interslice forces. The effective normal force is W cos α − u l."
        }
        Method::UpliftVan => {
            "Bishop's moments on each arc, with level thrusts on the bar at a third of the soil's height."
        }
        Method::Bishop => "Moments about the centre, with level interslice forces.",
        Method::Janbu => "Force equilibrium, with level interslice forces and no correction for depth.",
        Method::JanbuCorrected => {
            "Force equilibrium with level interslice forces, times 1 + b (d/L − 1.4 (d/L)²), where b is 0.69 if φ = 0, 0.31 if c = 0, and otherwise 0.5."
        }
        Method::Spencer => {
            "Force and moment equilibrium, with parallel interslice forces. The root taken is the one continuous from level forces."
        }
        Method::MorgensternPrice => {
            "Force and moment equilibrium, with a half-sine interslice function. The root taken is the one continuous from level forces."
        }
        Method::LoadFactor => {
            "Force equilibrium, with each interslice force parallel to the base of the slice above it."
        }
    }
}

/// It comes early, as on a cover sheet. At the end it could be left alone on a page that says nothing of what was signed.
fn signatures() -> Markup {
    html! {
        section {
            h2 { "Sign-off" }
            table.signatures {
                thead { tr { td {} th { "Name" } th { "Signature" } th { "Date" } } }
                tbody { @for role in ["Prepared by", "Checked by", "Approved by"] { tr { th scope="row" { (role) } td {} td {} td {} } } }
            }
        }
    }
}
