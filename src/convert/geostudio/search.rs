//! An analysis's method, and its surfaces or its search.

use super::project::{Points, Setup};
use super::xml::Element;
use crate::convert::conversion::{Draft, Read};
use crate::convert::geometry::at_most;
use crate::convert::window::{Body, Window, union};
use crate::model::{Analysis, Line, Method, Point, Shape, Surface, quoted};

/// The settings of each kind of search, whether or not it is the one chosen.
const KNOWN: [&str; 14] = [
    "Option",
    "DirectionOfSlip",
    "EntryExit",
    "EntryExit3D",
    "Grid",
    "Radius",
    "Block",
    "Axis",
    "Limit",
    "FullySpecifiedSlips",
    "MinimumDepth",
    "MinimumVolume",
    "IsOptimizationOn",
    "NumberOfSlicesPerSlip",
];
/// GeoStudio's, where a file gives none.
const LEAST_DEPTH: f64 = 0.1;

pub(super) fn analysis(setup: &Setup, points: &Points, ground: &Line, draft: &mut Draft) -> Read<Analysis> {
    let method = match setup.analysis.text("Method").unwrap_or_default() {
        "Spencer" => Method::Spencer,
        "Morgenstern-Price" => Method::MorgensternPrice,
        "Bishop" => Method::Bishop,
        "Janbu" => Method::Janbu,
        "Ordinary" => Method::Ordinary,
        other => return Err(format!("the method {} is not supported", quoted(other))),
    };
    let own = setup.stability.get("SlipSurface");
    own.note_unknown(&KNOWN, "the slip surface's settings", draft);
    setup.stability.get("LambdaSettings").note_unknown(
        &["LambdaValues", "LambdaSearchMethod"],
        "the settings of lambda",
        draft,
    );
    if own.get("Radius").is("UseLeftAngle") || own.get("Radius").is("UseRightAngle") {
        draft.note("The projection angles at the ends of a slip are not applied.");
    }
    let (option, mut analysis) =
        (own.text("Option").unwrap_or("EntryExit"), Analysis { method, ..Analysis::default() });
    if option == "FullySpecified" {
        let slips = own.all("FullySpecifiedSlips/FullySpecifiedSlip");
        at_most(slips.clone().count(), 200, "slip surfaces")?;
        for slip in slips {
            let points = points.of(slip)?;
            draft.count(points.len())?;
            analysis.surfaces.extend((points.len() > 1).then(|| Surface { points, ..Surface::default() }));
        }
        if own.is("IsOptimizationOn") {
            draft.note("The given surfaces are not optimised.");
        }
        return if analysis.surfaces.is_empty() { Err("it has no slip surface".into()) } else { Ok(analysis) };
    }
    let stored = draft.stored_surface();
    let (body, is_polyline) =
        (stored.and_then(|it| Body::under(it, ground)), stored.is_some_and(|it| it.circle.is_none()));
    if !(own.is("IsOptimizationOn") || option.contains("Block") || is_polyline) {
        analysis.shape = Some(Shape::Circular);
    } else if method.needs_circle() {
        draft.note("This method takes only circles here, so the search is for circles.");
    } else {
        draft.note("The search is for polylines of any shape, in place of GeoStudio's blocks or optimisation.");
    }
    let mut window = if option == "EntryExit" { entry_and_exit(own)? } else { Window::default() };
    if window.toe.is_none() {
        draft.note(format!(
            "The search {} is not carried over: the section is searched between its slip surface limits.",
            quoted(option)
        ));
        let limits = [own.or_zero("Limit/XLeft")?, own.or_zero("Limit/XRight")?];
        let limits = (limits[0] < limits[1]).then_some(limits);
        (window.toe, window.crest) = (limits, limits);
    }
    let is_face = |pair: &[Point]| {
        window.toe.is_some_and(|[from, to]| pair[0][0] == pair[1][0] && (from..=to).contains(&pair[0][0]))
    };
    if option == "EntryExit" && ground.points().windows(2).any(is_face) {
        draft.note("The exit range is one of x, so it takes in the whole of a vertical face. A slip that leaves higher up may be found.");
        window.length = shortest_chord(own)?.filter(|_| analysis.shape() == Shape::Circular);
    }
    window.depth = Some(own.optional("MinimumDepth")?.unwrap_or(LEAST_DEPTH));
    analysis.search = window.search(ground, draft);
    analysis.search.min_area = own.optional("MinimumVolume")?.map(|area| body.map_or(area, |body| area.min(body.area)));
    Ok(analysis)
}

/// The one or two points that bound the left range, or the right.
fn bounds(own: &Element, side: &str) -> Read<Vec<Point>> {
    let end = |end: &str| own.get(&format!("EntryExit/{side}Side{end}Pt")).as_point();
    let is_point = own.text(&format!("EntryExit/{side}Option")) == Some("Point");
    Ok(end("Left")?.into_iter().chain(end("Right")?.filter(|_| !is_point)).collect())
}

fn entry_and_exit(own: &Element) -> Read<Window> {
    let range = |side: &str| bounds(own, side).map(|ends| ends.iter().map(|point| [point[0]; 2]).reduce(union));
    let Some((left, right)) = range("Left")?.zip(range("Right")?) else { return Ok(Window::default()) };
    let [crest, toe] = if own.text("DirectionOfSlip") == Some("RightToLeft") { [right, left] } else { [left, right] };
    Ok(Window { crest: Some(crest), toe: Some(toe), ..Window::default() })
}

/// From one range to the other.
fn shortest_chord(own: &Element) -> Read<Option<f64>> {
    let (left, right) = (bounds(own, "Left")?, bounds(own, "Right")?);
    Ok(left.iter().flat_map(|a| right.iter().map(|b| (b[0] - a[0]).hypot(b[1] - a[1]))).reduce(f64::min))
}
