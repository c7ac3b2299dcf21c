//! The faults of an analysis's settings.

use super::faults::{Faults, MAX_LENGTH, Range};
use super::hazard;
use super::quantities::{AREA, DEPTH};
use crate::model::{Analysis, Hazard, Job, Line, Search, Shape, Strata, Surface, figure, word};

const ANY_SHAPE: &str = "spencer, morgenstern_price, janbu, janbu_corrected or load_factor";

pub(super) fn alone(analysis: &Analysis, prefix: &str, faults: &mut Faults) {
    let circles_only =
        || format!("the {} method takes only circles; for a polyline use {ANY_SHAPE}", word(&analysis.method));
    if analysis.method.needs_circle() && analysis.shape == Some(Shape::NonCircular) {
        faults.add(format!("{prefix}/shape"), circles_only());
    }
    for (i, given) in analysis.surfaces.iter().enumerate() {
        let pointer = format!("{prefix}/surfaces/{i}");
        surface(given, &pointer, faults);
        if analysis.method.needs_circle() && given.circle.is_none() && !given.points.is_empty() && !given.is_slab() {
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
    if let Some(area) = analysis.search.min_area {
        faults.within(format_args!("{prefix}/search/min_area"), area, AREA);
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
    let at = format!("{pointer}/points");
    match surface.points[..] {
        [] if surface.circle.is_some() => {}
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
