//! What acts on the soil: rain, loads, an earthquake and a tension crack.

use maud::{Markup, html};

use super::sheet::Sheet;
use super::slips::Slip;
use super::water::WATER;
use crate::model::{AnalysisResult, Load, LoadDirection, Place, Point, Quantity, Shape};
use crate::render::figures::{self, number};
use crate::render::svg::{self, INK, Pen, px};

const FRONT: Pen = Pen { colour: WATER, width: 1.3, dashes: "2 3" };
pub(super) const ARROW: Pen = Pen::solid(INK, 1.1);
/// The length of the arrows under the greatest pressure, in pixels.
pub(super) const LOAD_HEIGHT: f64 = 26.0;

/// The wetted zone. Rain's depth is known only from a result, as that of its planar slip.
pub(super) fn wetting_front(sheet: &mut Sheet, result: Option<&AnalysisResult>) -> Markup {
    let (section, units) = (&sheet.job.section, sheet.job.units);
    if !section.rainfall.is_empty() {
        let total: f64 = section.rainfall.iter().map(|rain| rain.intensity.mean() * rain.hours).sum();
        let hours: f64 = section.rainfall.iter().map(|rain| rain.hours).sum();
        let meaning = format!("Rain: {} {} in {} h", number(total), units.pick("mm", "in"), number(hours));
        sheet
            .legend
            .section
            .push((Pen::solid(WATER, 1.3).draw("M12 -6l-4 12M20 -6l-4 12M28 -6l-4 12M36 -6l-4 12"), meaning));
    }
    let stated = section.wetting_front.as_ref().and_then(|front| front.depth.as_ref()).map(Quantity::mean);
    let found =
        result.and_then(|result| result.modes.iter().find(|mode| mode.kind == Shape::Planar)).map(|mode| mode.depth);
    let Some(depth) = stated.or(found) else { return html! {} };
    let ground = sheet.frame.across(&sheet.ground);
    let front = sheet.frame.across(&sheet.ground.raised(-depth));
    let zone = svg::path(ground.iter().chain(front.iter().rev()).map(|point| sheet.frame.pixel(*point))) + "Z";
    let wet = |data: &str| html! { path d=(data) fill=(WATER) fill-opacity="0.22" {} };
    let mut meaning = format!("Wetting front, {} {} deep", figures::fixed(depth, 2), units.length());
    let saturation = section.quantity(Place::FrontSaturation).map(Quantity::mean);
    meaning.extend(saturation.map(|share| format!(", the lower {}% saturated", figures::fixed(100.0 * share, 0))));
    let top = sheet.frame.across(&sheet.ground.raised(-depth * (1.0 - saturation.unwrap_or(0.0))));
    let perched = svg::path(top.iter().chain(front.iter().rev()).map(|point| sheet.frame.pixel(*point))) + "Z";
    sheet.legend.section.push((html! { (wet("M0 -7h42v11h-42Z")) (FRONT.draw("M0 4h42")) }, meaning));
    html! { (wet(&zone)) @if saturation.is_some() { (wet(&perched)) } (FRONT.draw(&sheet.trace(front))) }
}

pub(super) fn loads(sheet: &mut Sheet) -> Markup {
    let job = sheet.job;
    let ends = |load: &Load| [&load.pressure, load.pressure_to.as_ref().unwrap_or(&load.pressure)].map(Quantity::mean);
    let greatest = job.section.loads.iter().flat_map(ends).map(f64::abs).fold(f64::MIN_POSITIVE, f64::max);
    let mut data = String::new();
    let mut labels = Vec::new();
    for load in &job.section.loads {
        let [from, to] = ends(load);
        let arrows = load_arrows(sheet, load, [from / greatest, to / greatest]);
        let mut tails: Vec<Point> = arrows.iter().map(|[tail, _]| *tail).collect();
        data += &svg::path(tails.iter().copied());
        for [tail, tip] in arrows {
            sheet.labels.avoid_line(&[tail, tip]);
            data += &arrow(tail, tip);
        }
        sheet.labels.avoid_line(&tails);
        let size = if from == to { number(from) } else { format!("{} to {}", number(from), number(to)) };
        let middle = tails.len() / 2;
        tails.rotate_left(middle);
        labels.push((format!("{size} {}", job.units.stress()), tails));
    }
    for (text, anchors) in labels {
        sheet.labels.add(text, INK, &anchors);
    }
    if !job.section.loads.is_empty() {
        let sample: String = [5.0, 21.0, 37.0].map(|x| arrow([x, -7.0], [x, 7.0])).concat() + "M5 -7H37";
        let meaning = if data.is_empty() { "Load, beyond this view" } else { "Load" };
        sheet.legend.section.push((ARROW.draw(&sample), meaning.to_owned()));
    }
    ARROW.draw(&data)
}

/// The tail and tip of each arrow, in pixels. `shares` are the pressures at its ends over the greatest one.
fn load_arrows(sheet: &Sheet, load: &Load, shares: [f64; 2]) -> Vec<[Point; 2]> {
    let frame = sheet.frame;
    let (left, right) = (load.from.min(load.to).max(frame.x[0]), load.from.max(load.to).min(frame.x[1]));
    if left >= right {
        return Vec::new();
    }
    let gaps = ((right - left) * frame.scale / 16.0).ceil();
    let arrow = |step: u32| {
        // Just inside its ends, so that a load at the top of a vertical face stands on the top.
        let x = left + (right - left) * (f64::from(step) / gaps).clamp(1e-6, 1.0 - 1e-6);
        let share = shares[0] + (shares[1] - shares[0]) * (x - load.from) / (load.to - load.from);
        let length = LOAD_HEIGHT * (0.3 + 0.7 * share.abs());
        let ahead = (right - left) * 1e-7;
        let tilt = match load.direction {
            LoadDirection::Vertical => 0.0,
            LoadDirection::Normal => (sheet.ground.y_at(x + ahead) - sheet.ground.y_at(x)).atan2(ahead),
        };
        let tip = frame.pixel([x, sheet.ground.y_at(x)]);
        [[tip[0] - length * tilt.sin(), tip[1] - length * tilt.cos()], tip]
    };
    (0..=gaps as u32).map(arrow).collect()
}

pub(super) fn arrow(tail: Point, tip: Point) -> String {
    let back = (tail[1] - tip[1]).atan2(tail[0] - tip[0]);
    let barb = |turn: f64| [tip[0] + 6.0 * (back + turn).cos(), tip[1] + 6.0 * (back + turn).sin()];
    svg::path([tail, tip]) + &svg::path([barb(-0.45), tip, barb(0.45)])
}

/// An arrow both ways in the top corner, since the force acts out of either face.
pub(super) fn earthquake(sheet: &mut Sheet) -> Markup {
    let Some(seismic) = &sheet.job.section.seismic else { return html! {} };
    let [left, top] = sheet.frame.area()[0];
    let symbol = ARROW.draw(&(arrow([21.0, 0.0], [2.0, 0.0]) + &arrow([21.0, 0.0], [40.0, 0.0])));
    let size = format!("kh {}", number(seismic.kh.mean()));
    sheet.labels.reserve([[left, top], [left + 62.0 + svg::text_width(&size), top + 22.0]]);
    sheet.legend.section.push((symbol.clone(), format!("Earthquake: {size}, out of the slope")));
    html! { g transform={"translate(" (px(left + 10.0)) " " (px(top + 12.0)) ")"} { (symbol) (svg::text([48.0, 0.0], "start", &size)) } }
}

/// A wedge at the head of each slip that ends in a crack; with no such slip, one behind the crest.
pub(super) fn cracks(sheet: &mut Sheet, slips: &[Slip]) -> Markup {
    let Some(crack) = sheet.job.section.tension_crack.as_ref().filter(|crack| crack.depth > 0.0) else {
        return html! {};
    };
    let ends = slips.iter().filter(|slip| slip.kind != Some(Shape::Planar)).flat_map(|slip| {
        [slip.points.first_chunk::<2>().copied(), slip.points.last_chunk::<2>().map(|[a, b]| [*b, *a])]
    });
    let mut cracks: Vec<[Point; 2]> =
        ends.flatten().filter(|[top, foot]| top[0] == foot[0] && top[1] > foot[1]).collect();
    if cracks.is_empty() {
        let ground = sheet.frame.across(&sheet.ground);
        let middle = (sheet.frame.x[0] + sheet.frame.x[1]) / 2.0;
        let higher = |a: &&Point, b: &&Point| {
            a[1].total_cmp(&b[1]).then((b[0] - middle).abs().total_cmp(&(a[0] - middle).abs()))
        };
        cracks.extend(ground.iter().max_by(higher).map(|&[x, y]| {
            let behind =
                if sheet.ground.y_at(x + crack.depth) >= sheet.ground.y_at(x - crack.depth) { 1.0 } else { -1.0 };
            let x = x + behind * crack.depth;
            let top = sheet.ground.y_at(x).min(y);
            [[x, top], [x, top - crack.depth]]
        }));
    }
    let wedge = |[top, foot]: [Point; 2]| {
        let part = |share: f64| {
            let (y, half) = (foot[1] + (top[1] - foot[1]) * share, 2.0 + 2.0 * share);
            svg::path([[foot[0] + 2.0, foot[1]], [foot[0] - 2.0, foot[1]], [foot[0] - half, y], [foot[0] + half, y]])
                + "Z"
        };
        html! {
            path d=(part(1.0)) fill="#fff" stroke=(INK) stroke-width="0.8" {}
            path d=(part(crack.water_fraction)) fill=(WATER) {}
        }
    };
    let water = figures::fixed(100.0 * crack.water_fraction, 0);
    let meaning =
        format!("Tension crack, {} {} deep, {water}% full of water", number(crack.depth), sheet.job.units.length());
    sheet.legend.section.push((wedge([[21.0, -8.0], [21.0, 8.0]]), meaning));
    html! { @for ends in cracks { (wedge(ends.map(|end| sheet.frame.pixel(end)))) } }
}
