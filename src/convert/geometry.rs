//! Polygons and lines, as both programs draw them.

use super::conversion::{Read, faulty, unique};
use crate::model::{Band, Error, Line, Material, Point, Region, Section, Strata, StrataStrip, Units};

/// A job's own limits, which are held before the work that they bound.
pub(super) const MAX_REGIONS: usize = 200;
pub(super) const MAX_LINE_POINTS: usize = 5000;
pub(super) const MAX_ITEMS: usize = 100;

pub(super) fn at_most(count: usize, limit: usize, what: &str) -> Read<()> {
    if count > limit { Err(format!("it has {count} {what}, past the limit of {limit}")) } else { Ok(()) }
}

pub(super) fn area(polygon: &[Point]) -> f64 {
    let cross = |[o, a, b]: [Point; 3]| (a[0] - o[0]) * (b[1] - o[1]) - (a[1] - o[1]) * (b[0] - o[0]);
    polygon.windows(2).map(|side| cross([polygon[0], side[0], side[1]])).sum::<f64>().abs() / 2.0
}

/// What lies where. A band's material is the index of its region.
pub(super) fn strata<'a>(polygons: impl Iterator<Item = &'a Vec<Point>>, units: Units) -> Read<Strata> {
    let mut section = Section::default();
    for (i, polygon) in polygons.enumerate() {
        at_most(polygon.len(), MAX_LINE_POINTS, "points in one polygon")?;
        section.materials.push(Material { name: i.to_string(), ..Material::default() });
        section.regions.push(Region { material: i.to_string(), polygon: polygon.clone() });
    }
    if section.regions.is_empty() {
        return Err("it has no soil".into());
    }
    Strata::resolved(&section, units).map_err(|faults| faulty(Error::Invalid(faults)))
}

/// The parts of one of the strata's materials that lie above a line.
pub(super) fn parts_above(strata: &Strata, material: usize, line: &Line) -> Vec<Vec<Point>> {
    let own = |strip: &StrataStrip| strip.bands.iter().filter(|band| band.material == material).count();
    let flipped = |line: &Line| Line::new(&line.points().iter().map(|&[x, y]| [x, -y]).collect::<Vec<_>>());
    let mut parts = Vec::new();
    for run in strata.strips.chunk_by(|a, b| own(a) == own(b)) {
        for nth in 0..own(&run[0]) {
            let edge = |side: fn(&Band) -> [f64; 2]| {
                let band = |strip: &StrataStrip| {
                    strip.bands.iter().filter(|band| band.material == material).nth(nth).map(side)
                };
                let ends = run.iter().filter_map(|strip| band(strip).map(|y| [[strip.x[0], y[0]], [strip.x[1], y[1]]]));
                Line::straightened(ends.flatten(), 1e-9)
            };
            let top = edge(|band| band.top);
            let floor = flipped(&flipped(&line.cut_off_at(&top)).cut_off_at(&flipped(&edge(|band| band.bottom))));
            let floor = Line::straightened(floor.points().iter().copied(), 1e-9);
            parts.push(top.points().iter().chain(floor.points().iter().rev()).copied().collect::<Vec<_>>());
        }
    }
    parts.retain(|part| area(part) > 1e-4);
    parts
}

/// Refuses a line that turns back on itself.
pub(super) fn line(points: &[Point], what: &str) -> Read<Line> {
    at_most(points.len(), MAX_LINE_POINTS, "points in one line")?;
    let line = Line::new(points);
    match line.overhang() {
        _ if points.is_empty() => Err(format!("{what} has no points")),
        Some([x, y]) => Err(format!("{what} turns back on itself at [{x}, {y}]")),
        None => Ok(line),
    }
}

/// The least and greatest x.
pub(super) fn extent(line: &Line) -> [f64; 2] {
    [line.points().first(), line.points().last()].map(|end| end.map_or(0.0, |point| point[0]))
}

/// A name that no material or element of a section has.
pub(super) fn element_name(name: &str, section: &Section) -> String {
    let taken = || section.materials.iter().map(|it| &it.name).chain(section.reinforcement.iter().map(|it| &it.name));
    unique(name, |name| taken().any(|known| known == name))
}
