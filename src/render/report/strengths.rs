//! Strength models, reinforcement and partial factors: as given, and what each mode asks of the elements.

use std::collections::BTreeMap;

use maud::{Markup, html};

use super::table::{cells, points, table};
use crate::model::{Analysis, AnalysisResult, Boundary, Crossing, Job, Material, Point, Preconsolidation};
use crate::render::figures::{self, fixed, given, number, words};

fn point([x, y]: &Point) -> String {
    format!("({},\u{a0}{})", given(*x), given(*y))
}

/// Rows of the geometry's table, for what is not a quantity.
pub(super) fn rows(job: &Job, boundary: impl Fn(&Boundary) -> String) -> Vec<Vec<Markup>> {
    let (section, mut rows) = (&job.section, Vec::new());
    for material in &section.materials {
        let constants = [
            material
                .shansep
                .as_ref()
                .map(|shansep| format!("SHANSEP, with a least strength of {}", given(shansep.minimum))),
            material.power_curve.as_ref().map(|curve| format!("power curve, with d = {}", given(curve.d))),
            material.envelope.as_ref().map(|envelope| format!("envelope through {}", points(&envelope.points, point))),
            (material.shansep.as_ref().filter(|shansep| !shansep.table.is_empty()))
                .map(|shansep| format!("normally consolidated strength through {}", points(&shansep.table, point))),
            (material.above_water.as_ref().and_then(|dry| dry.dilatancy_angle))
                .map(|angle| format!("dilatancy angle {}° above the water", given(angle))),
            excess(&material.excess_pore_pressure),
            material.dilatancy_angle.map(|angle| format!("dilatancy angle {}°", given(angle))),
        ];
        rows.extend(constants.into_iter().flatten().map(|text| cells![material.name, text]));
    }
    if let Some(water) = &section.water {
        rows.extend(water.reference_table.as_ref().map(|table| cells!["Reference table", boundary(table)]));
        rows.extend(water.drawdown_to.map(|level| cells!["Rapid drawdown", format!("to {}", given(level))]));
    }
    for (order, load) in section.loads.iter().enumerate() {
        rows.extend(
            load.consolidation.map(|share| cells![format!("loads.{order}"), format!("consolidation {}", given(share))]),
        );
    }
    for (order, load) in section.loads.iter().enumerate() {
        let spread = load.spread.map(|angle| format!("spreads at {}°", given(angle)));
        rows.extend(
            spread
                .into_iter()
                .chain(excess(&load.excess_pore_pressure))
                .map(|text| cells![format!("loads.{order}"), text]),
        );
    }
    for (order, stage) in section.stages.iter().enumerate() {
        let table = stage
            .water
            .as_ref()
            .filter(|water| water.has_table())
            .map(|water| format!("; water table {}", boundary(&water.table)));
        let name = stage.name.as_deref().unwrap_or("An earlier stage");
        rows.push(cells![
            format!("stages.{order}"),
            format!("{name}{}. The job has the rest", table.unwrap_or_default())
        ]);
    }
    rows.extend(section.preconsolidation.iter().map(|state| cells![state.name, preconsolidation(state)]));
    for (order, load) in section.line_loads.iter().enumerate() {
        rows.push(cells![
            format!("line_loads.{order}"),
            format!("at x = {}, {}° from vertical", given(load.x), given(load.angle))
        ]);
    }
    for element in &section.reinforcement {
        let bonded =
            element.bond_length.map(|length| format!(", bonded over its last {}", given(length))).unwrap_or_default();
        let (line, spacing) = (points(&element.line, point), given(element.spacing.unwrap_or(1.0)));
        let (kind, application, orientation) =
            (words(&element.kind), words(&element.application), words(&element.orientation()));
        let bonded = if element.prestressed { bonded + ", prestressed" } else { bonded };
        rows.push(cells![
            element.name,
            format!("{kind} {line}, at a spacing of {spacing}{bonded}; {application}, {orientation}")
        ]);
    }
    rows
}

fn excess(shares: &BTreeMap<String, f64>) -> Option<String> {
    let shares: Vec<String> =
        shares.iter().map(|(material, share)| format!("{} in {material}", given(*share))).collect();
    (!shares.is_empty()).then(|| format!("the pore water carries a share of {}", shares.join(", ")))
}

fn preconsolidation(state: &Preconsolidation) -> String {
    let value = match (state.ocr, state.yield_stress) {
        (Some(ocr), _) => format!("OCR {}", given(ocr)),
        (_, Some(stress)) => format!("yield stress {}", given(stress)),
        _ => "POP".into(),
    };
    let place = match state.region {
        Some(region) => format!("in region {region}"),
        None if state.below.is_empty() => format!("above {}", points(&state.above, point)),
        None => format!("below {}", points(&state.below, point)),
    };
    let stage = state.stage.map(|stage| format!(" of stages.{stage}")).unwrap_or_default();
    format!("{value} at {}, which holds {place}{stage}", point(&state.at))
}

pub(super) fn partial_factors(analysis: &Analysis) -> Option<Vec<Markup>> {
    let factors = analysis.partial_factors?.factors();
    let [cohesion, friction, undrained, loads] =
        [factors.cohesion, factors.tan_friction_angle, factors.undrained, factors.loads].map(given);
    let text = format!(
        "c′ / {cohesion}, tan φ′ / {friction}, undrained strength / {undrained}, loads × {loads}. Every F is the overdesign factor"
    );
    Some(cells!["Partial factors", text])
}

pub(super) fn crossings(job: &Job, result: &AnalysisResult) -> Markup {
    if job.section.reinforcement.is_empty() {
        return html! {};
    }
    let rows = result.modes.iter().flat_map(|mode| {
        let row = |Crossing { name, point: [x, y], force, limited_by }: &Crossing| {
            cells![
                mode.rank,
                name,
                format!("({},\u{a0}{})", fixed(*x, 2), fixed(*y, 2)),
                number(*force),
                words(limited_by)
            ]
        };
        let none = mode.reinforcement.is_empty().then(|| cells![mode.rank, "none", "", "", ""]);
        mode.reinforcement.iter().map(row).chain(none).collect::<Vec<_>>()
    });
    let force = format!("#Force ({})", figures::force_per_length(job.units));
    html! {
        section.long {
            h2 { "Reinforcement that each mode crosses" }
            (table(&["Mode", "Element", "At", &force, "Limited by"], rows))
            p.note { "Forces are capacities at the means, over the spacing, before a passive one is divided by F." }
        }
    }
}

/// The conventions that bear on this job.
pub(super) fn rules(job: &Job) -> impl Iterator<Item = &'static str> {
    let (section, any) = (&job.section, |has: fn(&Material) -> bool| job.section.materials.iter().any(has));
    let rules = [
        (
            any(|material| material.shansep.is_some()),
            "SHANSEP's vertical effective stress counts the soil, any pond and the consolidated share of loads.",
        ),
        (
            !section.stages.is_empty(),
            "The yield stress is at least the effective stress of each stage since the one in which it was given.",
        ),
        (
            any(|material| material.power_curve.is_some() || material.envelope.is_some()),
            "A curved envelope is read at the method's own effective normal stress, held at zero.",
        ),
        (
            section.water.as_ref().is_some_and(|water| water.drawdown_to.is_some()),
            "Rapid drawdown follows the three stages of Duncan, Wright and Wong (1990).",
        ),
        (
            !section.reinforcement.is_empty(),
            "An element carries the least of its tensile capacity, its pull-out behind the surface, and its head with its pull-out in front. None is pushed unless it is prestressed, and planar slips ignore them all.",
        ),
    ];
    rules.into_iter().filter(|rule| rule.0).map(|rule| rule.1)
}
