//! A calculation's method, and its surface or its search.

use super::documents::Item;
use super::results::{circle, two_arcs};
use crate::convert::conversion::{Draft, Read};
use crate::convert::geometry::MAX_LINE_POINTS;
use crate::convert::window::{Body, Window, across, union};
use crate::model::{Analysis, Line, Method, Point, Surface, UpliftVan, quoted};

const KINDS: [&str; 6] =
    ["Bishop", "BishopBruteForce", "Spencer", "SpencerGenetic", "UpliftVan", "UpliftVanParticleSwarm"];
const SETTINGS: [&str; 4] = ["AnalysisType", "CalculationType", "ModelFactorMean", "ModelFactorStandardDeviation"];
/// In metres. Trials that come closer to the ground than this set no least depth.
const SHALLOW: f64 = 0.5;

/// In the oldest files, the `calculation` has the kind and not the `settings`.
pub(super) fn analysis(settings: Item, calculation: Item, ground: &Line, draft: &mut Draft) -> Read<Analysis> {
    let kind = settings.text("AnalysisType").or(calculation.text("AnalysisType")).ok_or("it has no method")?;
    let method = match kind {
        "Bishop" | "BishopBruteForce" => Method::Bishop,
        "Spencer" | "SpencerGenetic" => Method::Spencer,
        "UpliftVan" | "UpliftVanParticleSwarm" => Method::UpliftVan,
        _ => return Err(format!("the method {} is not supported", quoted(kind))),
    };
    settings.note_unknown(&[&KINDS[..], &SETTINGS].concat(), "the calculation's settings", draft);
    let (own, mut analysis) =
        (settings.get(kind), Analysis { method, limit_normal_force: method == Method::Bishop, ..Analysis::default() });
    if let Some(surface) = given(kind, own) {
        analysis.surfaces.push(surface);
        return Ok(analysis);
    }
    let stored = draft.stored_surface();
    let mut window = match kind {
        "BishopBruteForce" => grid(own).map(|trials| Window::around(trials.into_iter(), ground, stored)),
        "UpliftVanParticleSwarm" => areas(own).map(|trials| Window::around(trials.into_iter(), ground, stored)),
        "SpencerGenetic" => between_planes(own, ground),
        _ => None,
    }
    .unwrap_or_default();
    draft.note(match window.toe {
        Some(_) => "The search area is carried over as the ranges in which its slips enter and leave the ground, and their least depth and radius. More slips fit those, so a lower F may be found.",
        None => "No slip surface or search area is set that cuts the ground, so the whole section is searched.",
    });
    window.depth = window.depth.filter(|&depth| depth > SHALLOW);
    constrain(&mut window, own.get("SlipPlaneConstraints"), draft)?;
    analysis.search = window.search(ground, draft);
    Ok(analysis)
}

fn given(kind: &str, own: Item) -> Option<Surface> {
    let mut surface = Surface::default();
    match kind {
        "Bishop" => surface.circle = Some(circle(own)?),
        "Spencer" => surface.points = own.points("SlipPlane").ok().filter(|points| points.len() > 1)?,
        "UpliftVan" => {
            let plane = own.get("SlipPlane");
            let [first, second] = ["FirstCircleCenter", "SecondCircleCenter"].map(|it| plane.get(it).as_point().ok());
            surface.uplift_van = Some(two_arcs([first?, second?], first?[1] - plane.number("FirstCircleRadius").ok()?));
        }
        _ => return None,
    }
    Some(surface)
}

/// Some of the circles about a grid's points that touch its tangent lines, with those at its edges.
fn grid(own: Item) -> Option<Vec<UpliftVan>> {
    let (grid, lines) = (own.get("SearchGrid"), own.get("TangentLines"));
    let steps = |of: Item, first: f64, count: &str| {
        let (count, space) = (of.number(count).ok()?.max(1.0), of.number("Space").ok()?);
        Some(across([first, first + (count - 1.0) * space], count.min(12.0) as u32))
    };
    let [x, y] = grid.get("BottomLeft").as_point().ok()?;
    let centers = lattice(steps(grid, x, "NumberOfPointsInX")?, steps(grid, y, "NumberOfPointsInZ")?);
    let tangents = steps(lines, lines.number("BottomTangentLineZ").ok()?, "NumberOfTangentLines")?;
    Some(touching(centers.into_iter().map(|center| [center; 2]), tangents))
}

/// The same for a centre in each of two areas.
fn areas(own: Item) -> Option<Vec<UpliftVan>> {
    let centers = |area: Item| {
        let ([x, y], width, height) =
            (area.get("TopLeft").as_point().ok()?, area.number("Width").ok()?, area.number("Height").ok()?);
        Some(lattice(across([x, x + width], 4), across([y - height, y], 4)))
    };
    let (first, second, band) =
        (centers(own.get("SearchAreaA"))?, centers(own.get("SearchAreaB"))?, own.get("TangentArea"));
    let (top, height) = (band.number("TopZ").ok()?, band.number("Height").ok()?);
    // Where the areas overlap, the centres still keep the order of the areas.
    let middle = |centers: &[Point]| centers.iter().map(|center| center[0]).sum::<f64>();
    let order = middle(&second) - middle(&first);
    let pairs = first.iter().flat_map(|&a| second.iter().map(move |&b| [a, b]));
    let pairs = pairs.filter(|[a, b]| (b[0] - a[0]) * order >= 0.0);
    Some(touching(pairs, across([top - height, top], 5)))
}

fn lattice(xs: impl Iterator<Item = f64>, ys: impl Iterator<Item = f64> + Clone) -> Vec<Point> {
    xs.flat_map(|x| ys.clone().map(move |y| [x, y])).collect()
}

fn touching(centers: impl Iterator<Item = [Point; 2]>, tangents: impl Iterator<Item = f64> + Clone) -> Vec<UpliftVan> {
    let each = |pair: [Point; 2]| {
        tangents.clone().filter(move |&y| y < pair[0][1].min(pair[1][1])).map(move |y| two_arcs(pair, y))
    };
    centers.flat_map(each).collect()
}

/// From the ends of the two planes that bound a genetic search.
fn between_planes(own: Item, ground: &Line) -> Option<Window> {
    let [a, b] = ["SlipPlaneA", "SlipPlaneB"].map(|plane| {
        let points = own.points(plane).ok().filter(|points| points.len() <= MAX_LINE_POINTS)?;
        let (left, right) = (points.first()?[0], points.last()?[0]);
        let depth = Body::under(&Surface { points, ..Surface::default() }, ground).map_or(0.0, |body| body.depth);
        Some(([left.min(right); 2], [left.max(right); 2], depth))
    });
    let (a, b) = a.zip(b)?;
    let (left, right) = (union(a.0, b.0), union(a.1, b.1));
    let level = |range: [f64; 2]| ground.y_at(range[0]) + ground.y_at(range[1]);
    let [crest, toe] = if level(left) >= level(right) { [left, right] } else { [right, left] };
    Some(Window { crest: Some(crest), toe: Some(toe), depth: Some(a.2.min(b.2)), ..Window::default() })
}

/// Zone A holds the slip's entry and zone B its exit.
fn constrain(window: &mut Window, limits: Item, draft: &mut Draft) -> Read<()> {
    for (zone, range) in [("A", &mut window.crest), ("B", &mut window.toe)] {
        if limits.is(&format!("IsZone{zone}ConstraintsEnabled")) {
            let left = limits.number(&format!("XLeftZone{zone}"))?;
            let zone = [left, left + limits.number(&format!("WidthZone{zone}"))?];
            let both = range.map(|own| [own[0].max(zone[0]), own[1].min(zone[1])]).filter(|both| both[0] <= both[1]);
            *range = Some(both.unwrap_or(zone));
        }
    }
    if limits.is("IsSizeConstraintsEnabled") {
        let (depth, length) = (limits.or_zero("MinimumSlipPlaneDepth")?, limits.or_zero("MinimumSlipPlaneLength")?);
        window.depth = window.depth.into_iter().chain((depth > 0.0).then_some(depth)).reduce(f64::max);
        window.length = (length > 0.0).then_some(length);
    }
    if limits.is("IsEnabled") {
        draft.note("The limits on the angle between slices and on the line of thrust are not applied.");
    }
    Ok(())
}
