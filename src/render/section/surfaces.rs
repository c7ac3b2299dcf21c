//! Draws the slip surfaces, with their labels.

use maud::{Markup, html};

use super::labels;
use super::legend::line_sample;
use super::sheet::Sheet;
use super::slips::{DETERMINISTIC, MOST_DRAWN, Slip};
use crate::model::{AnalysisResult, Point};
use crate::render::svg::Pen;

pub(super) fn draw(sheet: &mut Sheet, slips: &[Slip], result: Option<&AnalysisResult>) -> Markup {
    let paths: Vec<String> = slips.iter().map(|slip| sheet.trace(slip.points.clone())).collect();
    for slip in slips {
        let pixels: Vec<Point> = slip.points.iter().map(|point| sheet.frame.pixel(*point)).collect();
        sheet.labels.add(slip.label.clone(), slip.pen.colour, &from_the_middle(&pixels));
        sheet.legend.surfaces.push((line_sample(slip.pen), slip.meaning.clone()));
    }
    let count = result.map_or(sheet.job.analysis.surfaces.len(), |result| result.modes.len());
    if count > MOST_DRAWN {
        sheet.legend.surfaces.push((html! {}, format!("{} more are not drawn", count - MOST_DRAWN)));
    }
    // The likeliest mode goes over the others, and the dotted surface over that, since the two often coincide.
    let mut layers: Vec<_> = slips.iter().zip(&paths).rev().collect();
    layers.sort_by_key(|(slip, _)| slip.pen.dashes == DETERMINISTIC.dashes);
    html! {
        g stroke-opacity="0.75" { @for (slip, data) in &layers { (Pen::solid("#fff", slip.pen.width + 2.5).draw(data)) } }
        @for (slip, data) in &layers { (slip.pen.draw(data)) }
    }
}

/// Places to tie a label to, from the middle of a line outward.
fn from_the_middle(line: &[Point]) -> Vec<Point> {
    let points = labels::along(line, 2.0);
    let at = |step: usize| if step.is_multiple_of(2) { 15 + step / 2 } else { 14 - step / 2 };
    (0..27).filter_map(|step| points.get(points.len() * at(step) / 30).copied()).collect()
}
