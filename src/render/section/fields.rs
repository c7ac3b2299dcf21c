//! The random fields at the first mode's design point, shaded where they depart from their means.

use maud::{Markup, html};

use super::sheet::Sheet;
use super::soils;
use crate::model::{AnalysisResult, DesignField, Strata};
use crate::render::figures;
use crate::render::svg::{self, px};

const SHADE: &str = "#5b1f6e";
/// The steps from the mean to the furthest value, and the opacity of the last.
const STEPS: usize = 6;
const DARKEST: f64 = 0.6;

/// In each material, the field that matters most.
pub(super) fn draw(sheet: &mut Sheet, strata: &Strata, result: Option<&AnalysisResult>) -> Markup {
    let Some(mode) = result.and_then(|result| result.modes.first()) else { return html! {} };
    let share = |field: &DesignField| mode.importance.get(&field.variable).copied().unwrap_or(0.0);
    let leading = sheet.job.section.materials.iter().enumerate().filter_map(|(index, material)| {
        let own = mode.design_fields.iter().filter(|field| field.material == material.name);
        Some((index, own.max_by(|a, b| share(a).total_cmp(&share(b)))?))
    });
    html! {
        @for (index, field) in leading {
            @let id = format!("field-{index}");
            clipPath id=(id) { path d=(soils::outline(sheet, strata, index)) {} }
            g clip-path={"url(#" (id) ")"} fill=(SHADE) shape-rendering="crispEdges" { (shades(sheet, field)) }
        }
    }
}

fn shades(sheet: &mut Sheet, field: &DesignField) -> Markup {
    let departure = |value: f64| (value - field.mean).abs();
    let furthest = field.values.iter().flatten().copied().max_by(|a, b| departure(*a).total_cmp(&departure(*b)));
    let Some(furthest) = furthest.filter(|&value| departure(value) > 0.0) else { return html! {} };
    let step = |value: &f64| (STEPS as f64 * departure(*value) / departure(furthest)).round() as usize;
    let between = |[from, to]: [f64; 2], i: usize, count: usize| from + (to - from) * i as f64 / count as f64;
    let mut areas = vec![String::new(); STEPS + 1];
    for (row, values) in field.values.iter().enumerate() {
        let ([bottom, top], mut column) = ([row, row + 1].map(|i| between(field.y, i, field.values.len())), 0);
        for run in values.chunk_by(|a, b| step(a) == step(b)) {
            let [left, right] = [column, column + run.len()].map(|i| between(field.x, i, values.len()));
            let corners = [[left, bottom], [right, bottom], [right, top], [left, top]];
            areas[step(&run[0])] += &(svg::path(corners.map(|corner| sheet.frame.pixel(corner))) + "Z");
            column += run.len();
        }
    }
    let opacity = |step: usize| format!("{:.2}", DARKEST * step as f64 / STEPS as f64);
    let sample = html! {
        @for step in 1..=STEPS { rect x=(px(7.0 * (step - 1) as f64)) y="-8" width="7" height="16" fill=(SHADE) fill-opacity=(opacity(step)) {} }
    };
    let [mean, furthest] = [field.mean, furthest].map(figures::number);
    sheet.legend.section.push((sample, format!("As mode 1 fails: {mean} to {furthest} in {}", field.variable)));
    html! {
        @for (step, area) in areas.iter().enumerate().skip(1).filter(|(_, area)| !area.is_empty()) {
            path d=(area) fill-opacity=(opacity(step)) {}
        }
    }
}
