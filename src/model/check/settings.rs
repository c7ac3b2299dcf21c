//! The faults of an analysis's settings.

use super::faults::{Faults, MAX_LENGTH, Range};
use super::hazard;
use super::quantities::{AREA, DEPTH};
use crate::model::{
    Algorithm, Analysis, Hazard, Job, Line, Method, Search, Shape, Strata, Surface, UpliftVan, figure, word,
};

const ANY_SHAPE: &str = "spencer, morgenstern_price, janbu, janbu_corrected or load_factor";

pub(super) fn alone(analysis: &Analysis, prefix: &str, faults: &mut Faults) {
    uplift_van(analysis, prefix, faults);
    let arcs = if analysis.method == Method::UpliftVan { "arcs" } else { "circles" };
    let circles_only =
        || format!("the {} method takes only {arcs}; for a polyline use {ANY_SHAPE}", word(&analysis.method));
    if analysis.method.needs_circle() && analysis.shape == Some(Shape::NonCircular) {
        faults.add(format!("{prefix}/shape"), circles_only());
    }
    for (i, given) in analysis.surfaces.iter().enumerate() {
        let pointer = format!("{prefix}/surfaces/{i}");
        surface(given, &pointer, faults);
        if analysis.method.needs_circle() && !given.has_arcs() && !given.points.is_empty() && !given.is_slab() {
            faults.add(pointer, circles_only());
        }
    }
    for (field, [from, to]) in given_ranges(&analysis.search) {
        if from > to {
            faults.add(format!("{prefix}/search/{field}"), "must run from the smaller x to the greater");
        }
    }
    if let Some(Hazard { return_periods, survived, .. }) = &analysis.hazard {
        hazard::curve(return_periods, *survived, &format!("{prefix}/hazard"), faults);
    }
    if let Some(depth) = analysis.search.min_depth {
        faults.within(format_args!("{prefix}/search/min_depth"), depth, DEPTH);
    }
    for (field, limit) in [("min_radius", analysis.search.min_radius), ("min_length", analysis.search.min_length)] {
        if limit.is_some() && analysis.shape() == Shape::NonCircular {
            faults
                .add(format!("{prefix}/search/{field}"), "is for a search of circles or of two arcs, not of polylines");
        }
    }
    if let Some(area) = analysis.search.min_area {
        faults.within(format_args!("{prefix}/search/min_area"), area, AREA);
    }
}

/// The method and its shape go together.
fn uplift_van(analysis: &Analysis, prefix: &str, faults: &mut Faults) {
    let needs_method = "two arcs and a bar need the uplift_van method";
    if analysis.method != Method::UpliftVan {
        if analysis.shape == Some(Shape::UpliftVan) {
            faults.add(format!("{prefix}/shape"), needs_method);
        }
        for (i, _) in analysis.surfaces.iter().enumerate().filter(|(_, given)| given.uplift_van.is_some()) {
            faults.add(format!("{prefix}/surfaces/{i}/uplift_van"), needs_method);
        }
    } else if analysis.shape() == Shape::UpliftVan && analysis.search.algorithm != Algorithm::Auto {
        faults.add(format!("{prefix}/search/algorithm"), "must be auto for the uplift_van method");
    }
}

pub(super) fn planar(job: &Job, faults: &mut Faults) {
    let is_wetted = job.section.wetting_front.is_some() || !job.section.rainfall.is_empty();
    if job.analysis.shape == Some(Shape::Planar) && !is_wetted {
        faults.add("/analysis/shape", "planar slips lie on a wetting front: give `wetting_front` or `rainfall`");
    }
}

pub(super) fn ranges(search: &Search, strata: &Strata, faults: &mut Faults) {
    let [left, right] = strata.extent();
    for (field, [from, to]) in given_ranges(search) {
        if from <= to && (to < left || from > right) {
            let detail = format!("lies off the ground, which runs from x = {} to {}", figure(left), figure(right));
            faults.add(format!("/analysis/search/{field}"), detail);
        }
    }
}

fn given_ranges(search: &Search) -> impl Iterator<Item = (&'static str, [f64; 2])> {
    let ranges = [("toe_range", search.toe_range), ("crest_range", search.crest_range)];
    ranges.into_iter().filter_map(|(field, range)| Some((field, range?)))
}

fn surface(surface: &Surface, pointer: &str, faults: &mut Faults) {
    if let Some(circle) = surface.circle {
        faults.within(format_args!("{pointer}/circle/radius"), circle.radius, Range::above_zero(MAX_LENGTH));
        for (axis, value) in circle.center.into_iter().enumerate() {
            faults.within(format_args!("{pointer}/circle/center/{axis}"), value, Range::COORDINATE);
        }
    }
    if surface.by_bishop && surface.circle.is_none() {
        faults.add(format!("{pointer}/by_bishop"), "needs a `circle`");
    }
    if let Some(UpliftVan { left_center, right_center, tangent }) = surface.uplift_van {
        let at = format!("{pointer}/uplift_van");
        let mut numbers = left_center.into_iter().chain(right_center).chain([tangent]);
        match surface.circle {
            Some(_) => faults.add(at, "give `circle` or `uplift_van`, not both"),
            _ if !numbers.all(|value| faults.within(&at, value, Range::COORDINATE)) => {}
            _ if left_center[0] > right_center[0] => faults.add(at, "has its left_center to the right of the other"),
            _ if tangent >= left_center[1].min(right_center[1]) => {
                faults.add(at, "needs its tangent below both centres")
            }
            _ => {}
        }
    }
    let at = format!("{pointer}/points");
    match surface.points[..] {
        [] if surface.has_arcs() => {}
        [] => faults.add(pointer, "give `circle` or `points`"),
        [first, .., last] if first[0] != last[0] => {
            if surface.points.iter().flatten().all(|value| faults.within(&at, *value, Range::COORDINATE))
                && let Some([x, y]) = Line::new(&surface.points).overhang()
            {
                faults.add(at, format!("turns back on itself at [{x}, {y}]: x must run one way"));
            }
        }
        _ => faults.add(at, "needs at least two points, with different x at its ends"),
    }
}
