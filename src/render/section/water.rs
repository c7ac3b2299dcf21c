//! The groundwater: a table and its ponds, piezometric lines, points of pore pressure, and a flow net.

use maud::{Markup, html};

use super::legend::line_sample;
use super::sheet::Sheet;
use crate::model::{FlowNet, Line, Point, Pools, Seepage, Strata, Water};
use crate::render::figures::number;
use crate::render::svg::{self, INK, Pen, px};

pub(super) const WATER: &str = "#1f6fb5";
const POND: &str = "#cfe4f5";
const TABLE: Pen = Pen::solid(WATER, 1.3);
const PIEZOMETRIC: Pen = Pen { colour: WATER, width: 1.3, dashes: "9 3 2 3" };
const EQUIPOTENTIAL: Pen = Pen { colour: WATER, width: 0.8, dashes: "5 3" };
const DRAIN: Pen = Pen { colour: INK, width: 4.0, dashes: "3 2" };
/// Points of pore pressure are labelled with their values if they are no more than this many.
const MOST_LABELLED: usize = 20;

pub(super) fn draw(sheet: &mut Sheet, strata: &Strata, net: Option<&FlowNet>) -> Markup {
    let Some(water) = &sheet.job.section.water else { return html! {} };
    let pools = Pools::new(water, strata, sheet.job.units);
    html! {
        @if let Some(line) = water.mean_table() { (table(sheet, water, line)) }
        @if let Some((given, pools)) = water.seepage.as_ref().zip(pools) { (seepage(sheet, given, &pools, net)) }
        (piezometric_lines(sheet, water))
        (pore_pressures(sheet, &water.pore_pressures))
    }
}

fn table(sheet: &mut Sheet, water: &Water, table: Line) -> Markup {
    let (frame, table) = (sheet.frame, if water.ponds { table } else { table.cut_off_at(&sheet.ground) });
    let (points, x) = (frame.across(&table), frame.x[0] + 0.93 * (frame.x[1] - frame.x[0]));
    let is_hidden = points.iter().all(|point| point[1] < frame.y[0]);
    let is_raised = water.specific_yield.is_some() && !sheet.job.section.rainfall.is_empty();
    let meaning = if is_raised { "Water table before the rain" } else { "Water table" };
    explain_level(sheet, format!("{meaning}{}", if is_hidden { ", below this view" } else { "" }));
    html! { (ponds(sheet, &table)) (TABLE.draw(&sheet.trace(points))) (mark(sheet, [x, table.y_at(x)])) }
}

/// Fills the space between the ground and a line above it.
fn ponds(sheet: &Sheet, surface: &Line) -> Markup {
    let frame = sheet.frame;
    let outline = |line: &Line, edge: f64| {
        let closed = frame.across(line).into_iter().chain([[frame.x[1], edge], [frame.x[0], edge]]);
        svg::path(closed.map(|point| frame.pixel(point))) + "Z"
    };
    html! {
        clipPath id="air" { path d=(outline(&sheet.ground, frame.y[1])) {} }
        path d=(outline(surface, frame.y[0])) fill=(POND) clip-path="url(#air)" {}
    }
}

fn seepage(sheet: &mut Sheet, given: &Seepage, pools: &Pools, net: Option<&FlowNet>) -> Markup {
    let (frame, ends) =
        (sheet.frame, [sheet.ground.points().first(), sheet.ground.points().last()].map(Option::<&Point>::copied));
    let (mut surface, mut marks) = (String::new(), Vec::new());
    for (end, level) in (0..2).filter_map(|end| Some((end, pools.means[end]?))) {
        let [from, to] = pools.reach(end, level).unwrap_or([ends[end].map_or(0.0, |end| end[0]); 2]);
        surface += &sheet.trace(vec![[from, level], [to, level]]);
        let [near, far] = [from.max(frame.x[0]), to.min(frame.x[1])];
        let inset = 8.0 / frame.scale;
        if near <= far {
            marks.push(mark(sheet, [near.midpoint(far).max(frame.x[0] + inset).min(frame.x[1] - inset), level]));
        }
    }
    let mut traced = |lines: &[Vec<Point>]| lines.iter().map(|line| sheet.trace(line.clone())).collect::<String>();
    surface += &traced(net.map_or(&[], |net| &net.free_surface));
    let drains = traced(&given.drains);
    explain_level(sheet, if net.is_some() { "Water level and free surface" } else { "Water level" }.into());
    let heads = net.map_or(&[][..], |net| &net.equipotentials);
    let lines = heads.iter().flat_map(|head| &head.lines);
    let equipotentials: String = lines.map(|line| svg::path(line.iter().map(|point| frame.pixel(*point)))).collect();
    if let [first, second, .., last] = heads {
        let [low, high, step] = [first.head, last.head, second.head - first.head].map(|head| format!("{head:.2}"));
        let meaning = format!("Equipotentials, {low} to {high} {} by {step}", sheet.job.units.length());
        sheet.legend.section.push((line_sample(EQUIPOTENTIAL), meaning));
    }
    if !given.drains.is_empty() {
        sheet.legend.section.push((line_sample(DRAIN), "Drain".into()));
    }
    html! {
        (ponds(sheet, &pools.surface())) (EQUIPOTENTIAL.draw(&equipotentials)) (TABLE.draw(&surface)) (DRAIN.draw(&drains))
        @for mark in marks { (mark) }
    }
}

fn piezometric_lines(sheet: &mut Sheet, water: &Water) -> Markup {
    if water.lines.is_empty() {
        return html! {};
    }
    let (frame, mut data) = (sheet.frame, String::new());
    for (name, line) in &water.lines {
        let line = line.line().raised(water.mean_offset());
        data += &sheet.trace(frame.across(&line));
        let along = [0.08, 0.85, 0.2, 0.7, 0.35, 0.55].map(|share| frame.x[0] + share * (frame.x[1] - frame.x[0]));
        let shown = along.into_iter().map(|x| [x, line.y_at(x)]).filter(|[_, y]| (frame.y[0]..frame.y[1]).contains(y));
        let anchors: Vec<Point> = shown.map(|point| frame.pixel(point)).collect();
        if !anchors.is_empty() {
            sheet.labels.add(svg::fitted(name, 150.0), WATER, &anchors);
        }
    }
    sheet.legend.section.push((line_sample(PIEZOMETRIC), "Piezometric line".into()));
    PIEZOMETRIC.draw(&data)
}

fn pore_pressures(sheet: &mut Sheet, points: &[[f64; 3]]) -> Markup {
    if points.is_empty() {
        return html! {};
    }
    let frame = sheet.frame;
    let cross = |[x, y]: Point| format!("M{} {}h5M{} {}v5", px(x - 2.5), px(y), px(x), px(y - 2.5));
    let is_shown =
        |[x, y, _]: &&[f64; 3]| (frame.x[0]..=frame.x[1]).contains(x) && (frame.y[0]..=frame.y[1]).contains(y);
    let mut data = String::new();
    for &[x, y, pressure] in points.iter().filter(is_shown) {
        data += &cross(frame.pixel([x, y]));
        if points.len() <= MOST_LABELLED {
            sheet.labels.add(number(pressure), WATER, &[frame.pixel([x, y])]);
        }
    }
    let [least, most] = svg::extent(points.iter().map(|point| point[2])).map(number);
    let meaning = format!("Pore pressure given, {least} to {most} {}", sheet.job.units.stress());
    sheet.legend.section.push((TABLE.draw(&cross([21.0, 0.0])), meaning));
    TABLE.draw(&data)
}

fn explain_level(sheet: &mut Sheet, meaning: String) {
    let sample = html! { g transform="translate(0 4)" { (line_sample(TABLE)) (triangle([21.0, 0.0])) } };
    sheet.legend.section.push((sample, meaning));
}

fn mark(sheet: &mut Sheet, point: Point) -> Markup {
    let [left, level] = sheet.frame.pixel(point);
    sheet.labels.reserve([[left - 6.0, level - 10.0], [left + 6.0, level]]);
    triangle([left, level])
}

/// The usual mark of a water level, standing on its point.
fn triangle([x, y]: Point) -> Markup {
    html! { path d={(svg::path([[x, y], [x - 5.5, y - 9.0], [x + 5.5, y - 9.0]])) "Z"} fill="#fff" stroke=(WATER) stroke-width="1.3" {} }
}
