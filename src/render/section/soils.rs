//! The strata and the hard base.

use maud::{Markup, html};

use super::legend::TEXT_WIDTH;
use super::sheet::Sheet;
use crate::model::{Band, Material, Point, Property, Quantity, Strata, StrataStrip, Units};
use crate::render::figures;
use crate::render::svg::{self, Pen};

/// Seven tints and eight hatchings, so that 56 materials all differ, and neighbours differ in both.
const TINTS: [&str; 7] = ["#f3e7c9", "#dcd3c4", "#e3ead3", "#ecd5c3", "#dfe3e8", "#f7f1de", "#dccfdc"];
const HATCHINGS: [&str; 8] = [
    "M2 3h1.4M8 9h1.4",
    "M0 3h6M6 9h6",
    "M-1 13L13 -1",
    "M3 0v5M9 6v5",
    "M1 3h4M3 1v4",
    "M-1 -1L13 13",
    "M2 4l2.5 3l2.5 -3",
    "M4 6a2 2 0 1 0 4 0a2 2 0 1 0 -4 0",
];
const BOUNDARY: Pen = Pen::solid("#6b6457", 0.8);
const ROCK: &str = "rock";

pub(super) fn draw(sheet: &mut Sheet, strata: &Strata) -> Markup {
    let (frame, materials) = (sheet.frame, &sheet.job.section.materials);
    let strips = shown(sheet, strata);
    let path = |points: &[Point]| svg::path(points.iter().map(|point| frame.pixel(*point)));
    let mut fills = vec![String::new(); materials.len()];
    let mut edges: String =
        strips.windows(2).flat_map(|pair| walls(pair[0], pair[1])).map(|wall| path(&wall)).collect();
    for mut zone in zones(&strips) {
        edges += &path(&zone.bottom);
        zone.top.extend(zone.bottom.iter().rev());
        fills[zone.material] += &(path(&zone.top) + "Z");
    }
    let floor = |strip: &&StrataStrip| {
        let bottom = strip.bands.last().map_or(strip.ground, |band| band.bottom);
        [0, 1].map(|side| [strip.x[side], bottom[side]])
    };
    let mut base: Vec<Point> = strips.iter().flat_map(floor).collect();
    let shows_base = base.iter().any(|point| point[1] > frame.y[0]);
    base.extend([[frame.x[1], frame.y[0]], [frame.x[0], frame.y[0]]]);

    let drawn: Vec<_> = fills.iter().enumerate().filter(|(_, fill)| !fill.is_empty()).collect();
    let id = |index: usize| format!("soil-{index}");
    let paint = |id: &str| format!("url(#{id})");
    let swatch = |id: &str| html! { rect y="-8" width="42" height="16" fill=(paint(id)) stroke=(BOUNDARY.colour) stroke-width="0.8" {} };
    sheet
        .legend
        .section
        .extend(drawn.iter().map(|(index, _)| (swatch(&id(*index)), describe(&materials[*index], sheet.job.units))));
    sheet.legend.section.extend(shows_base.then(|| (swatch(ROCK), "Hard base".to_owned())));
    html! {
        defs {
            @for (index, _) in &drawn {
                @let tint = if materials[*index].impenetrable { "#b9bcc1" } else { TINTS[index % TINTS.len()] };
                (pattern(&id(*index), tint, HATCHINGS[index % HATCHINGS.len()]))
            }
            (pattern(ROCK, "#eceef0", "M0 0L12 12M12 0L0 12"))
        }
        @if shows_base { path d={(path(&base)) "Z"} fill=(paint(ROCK)) {} }
        @for (index, fill) in &drawn { path d=(fill) fill=(paint(&id(*index))) {} }
        (BOUNDARY.draw(&edges))
    }
}

/// Path data that encloses one material.
pub(super) fn outline(sheet: &Sheet, strata: &Strata, material: usize) -> String {
    let own = zones(&shown(sheet, strata)).into_iter().filter(|zone| zone.material == material);
    own.map(|zone| {
        svg::path(zone.top.iter().chain(zone.bottom.iter().rev()).map(|point| sheet.frame.pixel(*point))) + "Z"
    })
    .collect()
}

fn shown<'a>(sheet: &Sheet, strata: &'a Strata) -> Vec<&'a StrataStrip> {
    strata.strips.iter().filter(|strip| strip.x[1] > sheet.frame.x[0] && strip.x[0] < sheet.frame.x[1]).collect()
}

fn pattern(id: &str, tint: &str, hatching: &str) -> Markup {
    html! {
        pattern id=(id) width="12" height="12" patternUnits="userSpaceOnUse" {
            rect width="12" height="12" fill=(tint) {}
            (Pen::solid("#9c9483", 0.8).draw(hatching))
        }
    }
}

/// Its name, and its mean weight and strength.
fn describe(material: &Material, units: Units) -> String {
    let gradient = material.cohesion_gradient.as_ref().map_or(String::new(), |gradient| {
        format!(" + {} per {}", figures::number(gradient.rate.mean()), units.length()).replace("+ −", "− ")
    });
    let cohesion = material.cohesion.clone().or(material.cohesion_gradient.as_ref().map(|_| Quantity::Constant(0.0)));
    let parts = [
        ("γ", &material.unit_weight, format!(" {}", units.unit_weight())),
        ("c", &cohesion, format!(" {}{gradient}", units.stress())),
        ("φ", &material.friction_angle, "°".to_owned()),
        ("tan φ", &material.tan_friction_angle, String::new()),
        ("SHANSEP S", &material.quantity(Property::ShansepRatio).cloned(), String::new()),
        ("m", &material.quantity(Property::ShansepExponent).cloned(), String::new()),
        ("POP", &material.quantity(Property::Pop).cloned(), format!(" {}", units.stress())),
        ("OCR", &material.quantity(Property::Ocr).cloned(), String::new()),
        ("power curve a", &material.quantity(Property::PowerA).cloned(), String::new()),
        ("b", &material.quantity(Property::PowerB).cloned(), String::new()),
        ("ru", &material.ru, String::new()),
    ];
    let values = parts.iter().filter_map(|(symbol, quantity, unit)| {
        Some(format!("{symbol} {}{unit}", figures::number(quantity.as_ref()?.mean())))
    });
    let notes = [
        (material.envelope.is_some(), "curved envelope"),
        (material.above_water.is_some(), "other above water"),
        (material.rapid_drawdown.is_some(), "undrained in drawdown"),
    ];
    let values = values.chain(notes.into_iter().filter(|note| note.0).map(|note| note.1.to_owned()));
    let values = if material.impenetrable { "impenetrable".to_owned() } else { values.collect::<Vec<_>>().join(", ") };
    format!("{}: {values}", svg::fitted(&material.name, (TEXT_WIDTH - svg::text_width(&values) - 10.0).max(90.0)))
}

/// One material over a run of strips.
struct Zone {
    material: usize,
    top: Vec<Point>,
    bottom: Vec<Point>,
}

/// Joins the bands of neighbouring strips, so that the file stays small and shows no seams.
fn zones(strips: &[&StrataStrip]) -> Vec<Zone> {
    let (mut open, mut closed): (Vec<Zone>, Vec<Zone>) = (Vec::new(), Vec::new());
    for strip in strips {
        let mut continued = Vec::new();
        for band in merged(&strip.bands) {
            let meets = |line: &[Point], y: f64| line.last().is_some_and(|end| (end[1] - y).abs() < 1e-6);
            let joins = |zone: &Zone| {
                zone.material == band.material && meets(&zone.top, band.top[0]) && meets(&zone.bottom, band.bottom[0])
            };
            let new = Zone { material: band.material, top: Vec::new(), bottom: Vec::new() };
            let mut zone = open.iter().position(joins).map_or(new, |at| open.remove(at));
            zone.top.extend([0, 1].map(|side| [strip.x[side], band.top[side]]));
            zone.bottom.extend([0, 1].map(|side| [strip.x[side], band.bottom[side]]));
            continued.push(zone);
        }
        closed.append(&mut open);
        open = continued;
    }
    closed.append(&mut open);
    closed
}

/// With no boundary between two bands of one material.
fn merged(bands: &[Band]) -> impl Iterator<Item = Band> {
    bands.chunk_by(|a, b| a.material == b.material).map(|run| Band { bottom: run[run.len() - 1].bottom, ..run[0] })
}

/// The vertical boundaries between different materials where two strips meet.
fn walls(left: &StrataStrip, right: &StrataStrip) -> Vec<[Point; 2]> {
    let pairs = left.bands.iter().flat_map(|a| right.bands.iter().map(move |b| (a, b)));
    let wall = |(a, b): (&Band, &Band)| {
        let (top, bottom) = (a.top[1].min(b.top[0]), a.bottom[1].max(b.bottom[0]));
        (a.material != b.material && top - bottom > 1e-6).then_some([[left.x[1], top], [left.x[1], bottom]])
    };
    pairs.filter_map(wall).collect()
}
