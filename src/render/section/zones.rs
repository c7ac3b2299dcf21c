//! The stretches of ground that must not move.

use maud::{Markup, html};

use super::legend::line_sample;
use super::sheet::Sheet;
use crate::model::Point;
use crate::render::svg::{self, INK, Pen};

const ZONE: Pen = Pen::solid("#7a3e9d", 6.0);
/// The widest that a zone's name is drawn, in pixels.
const NAME_WIDTH: f64 = 140.0;

pub(super) fn draw(sheet: &mut Sheet) -> Markup {
    let (job, mut data) = (sheet.job, String::new());
    for zone in &job.section.zones {
        let [from, to] = zone.extent();
        let [from, to] = [from.max(sheet.frame.x[0]), to.min(sheet.frame.x[1])];
        if from <= to {
            let [first, last] = [[from, sheet.ground.y_at(from)], [to, sheet.ground.y_before(to)]];
            let line: Vec<Point> = [&[first], sheet.ground.within(from, to), &[last]].concat();
            let anchors = [from.midpoint(to), from, to].map(|x| sheet.frame.pixel([x, sheet.ground.y_at(x)]));
            data += &sheet.trace(line);
            sheet.labels.add(svg::fitted(&zone.name, NAME_WIDTH), INK, &anchors);
        }
    }
    if job.section.zones.is_empty() {
        return html! {};
    }
    let meaning = if data.is_empty() { "Zone, beyond this view" } else { "Zone that must not move" };
    sheet.legend.section.push((line_sample(ZONE), meaning.into()));
    ZONE.draw(&data)
}
