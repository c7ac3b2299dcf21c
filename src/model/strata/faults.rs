//! What can be wrong with a section's lines and polygons.

use super::strip::ALIGNED;
use crate::model::{Boundary, Fault, Line, Point, Section};

/// The faults that must be mended before the geometry can be resolved.
pub(super) fn of(section: &Section) -> Vec<Fault> {
    let mut faults = Vec::new();
    let mut note = |pointer: String, detail: Option<String>| faults.extend(detail.map(|d| Fault::new(pointer, d)));
    if section.layers.is_empty() && section.regions.is_empty() {
        note("/section/layers".into(), Some("give `layers` under a `ground` line, or `regions`".into()));
    }
    if !section.ground.is_empty() || !section.layers.is_empty() {
        note("/section/ground".into(), ground(&section.ground));
    }
    for (i, layer) in section.layers.iter().enumerate() {
        note(format!("/section/layers/{i}/material"), unknown(section, &layer.material));
        note(format!("/section/layers/{i}/bottom"), boundary(&layer.bottom));
    }
    for (i, region) in section.regions.iter().enumerate() {
        note(format!("/section/regions/{i}/material"), unknown(section, &region.material));
        note(format!("/section/regions/{i}/polygon"), polygon(&region.polygon));
    }
    if let Some(water) = &section.water {
        note("/section/water/table".into(), boundary(&water.table).filter(|_| water.has_table()));
        for (name, line) in &water.lines {
            note(format!("/section/water/lines/{}", name.replace('~', "~0").replace('/', "~1")), boundary(line));
        }
        for (i, reference) in water.reference_lines.iter().enumerate() {
            note(format!("/section/water/reference_lines/{i}/line"), line(&reference.line));
        }
    }
    faults
}

fn unknown(section: &Section, name: &str) -> Option<String> {
    let names = || section.materials.iter().map(|material| material.name.as_str());
    if names().any(|known| known == name) {
        return None;
    }
    let distance = |known: &&str| strsim::damerau_levenshtein(&known.to_lowercase(), &name.to_lowercase());
    let nearest =
        if name.len() <= 800 { names().filter(|known| known.len() <= 800).min_by_key(distance) } else { None };
    let hint = nearest.map(|near| format!("; the nearest is \"{near}\"")).unwrap_or_default();
    Some(format!("no material is named \"{name}\"{hint}"))
}

fn ground(points: &[Point]) -> Option<String> {
    match points {
        [first, .., last] if first[0] != last[0] => line(points),
        _ => Some("needs at least two points, with different x at its ends".into()),
    }
}

fn boundary(boundary: &Boundary) -> Option<String> {
    match boundary {
        Boundary::Level(y) => unbounded(&[[0.0, *y]]),
        Boundary::Line(points) if points.is_empty() => Some("needs an elevation or at least one point".into()),
        Boundary::Line(points) => line(points),
    }
}

fn line(points: &[Point]) -> Option<String> {
    unbounded(points).or_else(|| {
        let [x, y] = Line::new(points).overhang()?;
        Some(format!("turns back on itself at [{x}, {y}]: x must run one way, with no overhang"))
    })
}

fn unbounded(points: &[Point]) -> Option<String> {
    let is_bounded = points.iter().flatten().all(|value| value.abs() <= 1e8);
    (!is_bounded).then(|| "coordinates must lie within 100,000,000 of zero".into())
}

fn polygon(points: &[Point]) -> Option<String> {
    if let Some(fault) = unbounded(points) {
        return Some(fault);
    }
    let mut edges: Vec<[Point; 2]> = edges(points).collect();
    edges.sort_by(|a, b| a[0][0].total_cmp(&b[0][0]));
    for (i, &[a, b]) in edges.iter().enumerate() {
        for &[c, d] in edges[i + 1..].iter().take_while(|other| other[0][0] <= b[0]) {
            if straddles([a, b], c, d) && straddles([c, d], a, b) {
                return Some(format!("crosses itself: the side from {a:?} to {b:?} cuts the one from {c:?} to {d:?}"));
            }
        }
    }
    let is_flat = points.windows(2).all(|pair| turn(points[0], pair[0], pair[1]).abs() < ALIGNED);
    is_flat.then(|| "has no area: it needs three points that are not in line".into())
}

/// The sides of a polygon, each from left to right.
pub(super) fn edges(points: &[Point]) -> impl Iterator<Item = [Point; 2]> {
    points.iter().zip(points.iter().cycle().skip(1)).map(|(&a, &b)| if a[0] <= b[0] { [a, b] } else { [b, a] })
}

fn straddles([a, b]: [Point; 2], c: Point, d: Point) -> bool {
    let clear = ALIGNED * (b[0] - a[0]).hypot(b[1] - a[1]);
    let (first, second) = (turn(a, b, c), turn(a, b, d));
    first.min(second) < -clear && first.max(second) > clear
}

fn turn(a: Point, b: Point, c: Point) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}
