//! Reinforcement, line loads, and the levels of water that strengths refer to.

use maud::{Markup, html};

use super::actions::{ARROW, LOAD_HEIGHT, arrow};
use super::legend::line_sample;
use super::sheet::Sheet;
use super::water::WATER;
use crate::model::{Boundary, Reinforcement, ReinforcementKind};
use crate::render::figures::{self, number};
use crate::render::svg::{INK, Pen};

const STEEL: &str = "#3d3d46";
const KINDS: [(ReinforcementKind, Pen, &str); 4] = [
    (ReinforcementKind::Nail, Pen::solid(STEEL, 1.8), "Nail"),
    (ReinforcementKind::Anchor, Pen::solid(STEEL, 1.1), "Anchor"),
    (ReinforcementKind::Geosynthetic, Pen { colour: STEEL, width: 1.6, dashes: "5 1.5" }, "Geosynthetic"),
    (ReinforcementKind::Pile, Pen::solid(STEEL, 4.5), "Pile"),
];
const BONDED: Pen = Pen::solid(STEEL, 3.6);

pub(super) fn elements(sheet: &mut Sheet) -> Markup {
    let elements = &sheet.job.section.reinforcement;
    let mut drawn = Vec::new();
    for (kind, pen, name) in KINDS {
        let data: String = elements
            .iter()
            .filter(|element| element.kind == kind)
            .map(|element| sheet.trace(element.line.clone()))
            .collect();
        if !data.is_empty() {
            sheet.legend.section.push((line_sample(pen), name.to_owned()));
            drawn.push(pen.draw(&data));
        }
    }
    let bonded_end = |element: &Reinforcement| {
        let (share, &[head, tail]) = (element.bond_length? / element.length(), element.line.first_chunk()?);
        Some(sheet.trace(vec![[0, 1].map(|i| tail[i] + share * (head[i] - tail[i])), tail]))
    };
    let bonded: String = elements.iter().filter_map(bonded_end).collect();
    if !bonded.is_empty() {
        sheet.legend.section.push((line_sample(BONDED), "Bonded length".to_owned()));
        drawn.push(BONDED.draw(&bonded));
    }
    html! { @for part in drawn { (part) } }
}

pub(super) fn line_loads(sheet: &mut Sheet) -> Markup {
    let (job, mut data) = (sheet.job, String::new());
    for load in &job.section.line_loads {
        let tip = sheet.frame.pixel([load.x, sheet.ground.y_at(load.x).max(sheet.ground.y_before(load.x))]);
        let (sin, cos) = load.angle.to_radians().sin_cos();
        let tail = [tip[0] - 1.3 * LOAD_HEIGHT * sin, tip[1] - 1.3 * LOAD_HEIGHT * cos];
        data += &arrow(tail, tip);
        sheet.labels.avoid_line(&[tail, tip]);
        sheet.labels.add(
            format!("{} {}", number(load.force.mean()), figures::force_per_length(job.units)),
            INK,
            &[tail],
        );
    }
    if data.is_empty() {
        return html! {};
    }
    let pen = Pen { width: 2.0, ..ARROW };
    sheet.legend.section.push((pen.draw(&arrow([21.0, -7.0], [21.0, 7.0])), "Line load".to_owned()));
    pen.draw(&data)
}

pub(super) fn other_tables(sheet: &mut Sheet) -> Markup {
    let Some(water) = &sheet.job.section.water else { return html! {} };
    let tables = [
        (water.drawdown_to.map(Boundary::Level), "9 3 2 3", "Water level after the drawdown"),
        (water.reference_table.clone(), "1 4", "Water table of the stress history"),
    ];
    let drawn = tables.into_iter().filter_map(|(table, dashes, meaning)| {
        let (pen, points) = (Pen { colour: WATER, width: 1.3, dashes }, sheet.frame.across(&table?.line()));
        sheet.legend.section.push((line_sample(pen), meaning.to_owned()));
        Some(pen.draw(&sheet.trace(points)))
    });
    html! { @for part in drawn { (part) } }
}
