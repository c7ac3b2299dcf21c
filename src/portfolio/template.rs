//! The section that a register row stands for.

use super::{Earthwork, Portfolio, SlopeType, strength};
use crate::model::{
    Application, Boundary, Error, Fault, Layer, Load, Material, Point, Quantity, Reinforcement, ReinforcementKind,
    Section, Water, Zone,
};

/// The zone whose slips alone count in a ranking.
pub(super) const TRACK: &str = "track";
/// Degrees below the horizontal.
const NAIL_INCLINATION: f64 = 15.0;

/// A face with its toe at the origin, and perhaps its mirror image, on a hard base one height below the toe.
pub(super) fn section(portfolio: &Portfolio, slope: &Earthwork) -> Result<Section, Error> {
    let height = slope.height;
    // To the micrometre, so that a vertical face is vertical and the job reads well.
    let run_to = |level: f64| (level / slope.angle.to_radians().tan() * 1e6).round() / 1e6;
    let (run, setback) = (run_to(height), slope.setback.unwrap_or(0.0));
    // Room for a deep circle that touches the base.
    let margin = (4.0 * height + run / 2.0).ceil();
    let foot = match slope.berm() {
        Some([top, width]) => vec![[-width, 0.0], [run_to(top) - width, top], [run_to(top), top]],
        None => vec![[0.0, 0.0]],
    };
    let (start, end) = (foot[0][0] - margin, run + setback + margin);
    // From the left edge to the crest, and then on to the right edge.
    let across = |near: Vec<Point>| -> Vec<Point> {
        let far: Vec<Point> = match slope.crest_width {
            Some(width) => near.iter().rev().map(|&point| on_far_face(point, run, width)).collect(),
            None => near.last().map(|&[_, y]| [end, y]).into_iter().collect(),
        };
        [near, far].concat()
    };
    let materials = materials(portfolio, slope)?;
    let bottoms = if materials.len() == 1 { vec![-height] } else { vec![0.0, -height] };
    let layer = |(soil, y): (&Material, f64)| Layer { material: soil.name.clone(), bottom: Boundary::Level(y) };
    let table = match (slope.water_depth.map(|depth| 0.0 - depth), slope.water_depth_crest.map(|depth| height - depth))
    {
        (Some(toe), Some(crest)) => Some(Boundary::Line(across(vec![[start, toe], [0.0, toe], [run, crest]]))),
        (toe, crest) => toe.or(crest).map(Boundary::Level),
    };
    let (from, to) = (run + setback, slope.crest_width.map_or(end, |width| run + width - setback));
    let load = |pressure| Load::new([from, to], Quantity::Constant(pressure));
    // A cutting's track is at its foot, where any slip can land.
    let has_track = slope.setback.is_some() && slope.kind != Some(SlopeType::Cutting);
    Ok(Section {
        ground: across([vec![[start, 0.0]], foot, vec![[run, height]]].concat()),
        layers: materials.iter().zip(bottoms).map(layer).collect(),
        materials,
        water: table
            .map(|table| Water { specific_yield: slope.specific_yield.map(Quantity::Constant), ..Water::at(table) }),
        loads: slope.surcharge.filter(|pressure| *pressure > 0.0).map(load).into_iter().collect(),
        reinforcement: nails(slope, run).unwrap_or_default(),
        zones: has_track.then(|| Zone { name: TRACK.into(), from, to }).into_iter().collect(),
        ..Section::default()
    })
}

/// A point of the near face, mirrored about the middle of a crest of this width.
fn on_far_face([x, y]: Point, run: f64, width: f64) -> Point {
    [2.0 * run + width - x, y]
}

/// Rows down each face to its toe or its berm, from half a spacing below the crest.
fn nails(slope: &Earthwork, run: f64) -> Option<Vec<Reinforcement>> {
    let (length, spacing, bond, tensile) =
        (slope.nail_length?, slope.nail_spacing?, slope.nail_bond?, slope.nail_tensile?);
    let (sin, cos) = NAIL_INCLINATION.to_radians().sin_cos();
    let lowest = slope.berm().map_or(0.0, |[top, _]| top);
    let levels = (0..).map(|row| slope.height - spacing * (f64::from(row) + 0.5)).take_while(|level| *level > lowest);
    let near: Vec<[Point; 2]> = levels
        .map(|y| [run * y / slope.height, y])
        .map(|[x, y]| [[x, y], [x + length * cos, y - length * sin]])
        .collect();
    let mirrored = |width: f64| near.iter().map(move |line| line.map(|point| on_far_face(point, run, width)));
    let lines = near.iter().copied().chain(slope.crest_width.into_iter().flat_map(mirrored));
    let row = |(line, number): ([Point; 2], u32)| Reinforcement {
        spacing: Some(spacing),
        tensile: Some(Quantity::Constant(tensile)),
        bond: Some(Quantity::Constant(bond)),
        application: Application::Passive,
        ..Reinforcement::new(format!("nails {number}"), ReinforcementKind::Nail, line)
    };
    Some(lines.zip(1..).map(row).collect())
}

/// The faults of a row that only its portfolio's soils show.
pub(super) fn check_soils(portfolio: &Portfolio, slope: &Earthwork) -> Vec<Fault> {
    match materials(portfolio, slope) {
        Err(Error::Invalid(faults)) => faults,
        _ => Vec::new(),
    }
}

/// The slope's soil, then the foundation's if it is another.
fn materials(portfolio: &Portfolio, slope: &Earthwork) -> Result<Vec<Material>, Error> {
    let find = |pointer, name| portfolio.soil(name).cloned().map_err(|detail| invalid(pointer, detail));
    let mut materials = vec![find("/slope/soil", &slope.soil)?];
    if materials[0].impenetrable {
        return Err(invalid("/slope/soil", format!("\"{}\" is impenetrable, so it cannot slide", slope.soil)));
    }
    strength::apply(&mut materials[0], slope).map_err(|fault| Error::Invalid(vec![fault]))?;
    if let Some(name) = &slope.foundation_soil {
        materials.push(find("/slope/foundation_soil", name)?);
        materials.dedup_by(|a, b| a.name == b.name);
    }
    if let Some(ru) = slope.ru {
        // In a job ru replaces the water table, so a row's table keeps the foundation, and survives an ru of 0.
        let reach = if slope.has_water_table() { 1 } else { 2 };
        for material in materials.iter_mut().take(reach).filter(|material| !material.impenetrable) {
            material.ru = (ru > 0.0).then_some(Quantity::Constant(ru));
        }
    }
    Ok(materials)
}

/// Makes a table that is above the ground run along it. Left there it would be a pond, which holds the slope up.
pub(super) fn drain_at_the_ground(section: &mut Section) {
    let Some(water) = &mut section.water else { return };
    // A plain face has its table redrawn. Any other, and a table that the engine will raise, is cut off there.
    let (&[start, toe, crest, end], true) = (&section.ground[..], water.ponds) else { return water.ponds = false };
    water.table = match &water.table {
        Boundary::Level(table) if *table <= 0.0 => return,
        Boundary::Level(table) => {
            let level = table.min(crest[1]);
            Boundary::Line(vec![start, toe, [crest[0] * level / crest[1], level], [end[0], level]])
        }
        Boundary::Line(points) => {
            let &[_, [_, low], [_, high], _] = &points[..] else { return };
            let (over_toe, over_crest) = (low - toe[1], high - crest[1]);
            let share = over_toe / (over_toe - over_crest);
            let spring: Option<Point> = (over_toe * over_crest < 0.0).then(|| crest.map(|whole| share * whole));
            let (low, high) = (low.min(toe[1]), high.min(crest[1]));
            let ends = [[[start[0], low], [toe[0], low]], [[crest[0], high], [end[0], high]]];
            Boundary::Line(ends[0].into_iter().chain(spring).chain(ends[1]).collect())
        }
    };
}

pub(super) fn invalid(pointer: &str, detail: String) -> Error {
    Error::Invalid(vec![Fault::new(pointer, detail)])
}
