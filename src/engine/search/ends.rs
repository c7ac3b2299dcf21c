//! Slides a polyline's ends along the ground, for the minima that lie beyond a descent's reach.
//!
//! A slip on a floor has a minimum at each place where it can leave that cheaply: a ditch, a trough in a seam, the top
//! of a face. They have much the same shape.

use super::domain::Domain;
use super::polyline::{Polyline, Vertex, width};
use super::scorer::Scorer;
use super::stations;
use super::trial::{Shape, Trial};
use crate::engine::reliability::Precision;
use crate::engine::section::Straight;

/// Beside the stations, an end moves by so many steps either way, the longest being this share of the slip's width.
const STEPS: i32 = 5;
const FURTHEST: f64 = 0.25;
/// A least nearer than this share is the slip's own.
const NEAREST: f64 = 0.03;
/// So many of the stations are tried, the most important first.
const STATIONS: usize = 40;

/// The surfaces that are likelier than their neighbours as either end moves.
pub(super) fn slid(scorer: &mut Scorer, trial: &Trial) -> Vec<Trial> {
    let Shape::Polyline(line) = &trial.shape else { return Vec::new() };
    let (domain, count) = (&scorer.searcher.domains[trial.domain], scorer.searcher.scaled(STATIONS));
    let (vertices, stations, far) = (&line.vertices, line.stations(), stations::stations(domain, 1.0));
    // A wedge runs from an end to its foot: where the slip leaves a floor, or where it last crosses one.
    let along = |i: usize| vertices[i - 1].floor_to(&vertices[i], &domain.floors);
    let leaves = (1..vertices.len()).rev().find_map(|i| Some((i, along(i)?)));
    let crosses = (1..vertices.len() - 1).rev().find_map(|i| Some((i, vertices[i].floor?)));
    let mut feet = vec![(0, (1..vertices.len()).find_map(|i| Some((i - 1, along(i)?)))), (1, leaves)];
    feet.extend((crosses.map(|foot| foot.0) > leaves.map(|foot| foot.0)).then_some((1, crosses)));
    let mut found = Vec::new();
    for (end, foot) in feet {
        let (from, length) = (stations[end], stations[1] - stations[0]);
        let step = |i: i32| from + FURTHEST * length * f64::from(i * i.abs()) / f64::from(STEPS * STEPS);
        let mut row: Vec<f64> = (-STEPS..=STEPS).map(step).chain(far.iter().copied().take(count)).collect();
        row.sort_by(f64::total_cmp);
        let mut rate = |at: f64| {
            let shape = Shape::Polyline(with_end(domain, vertices, Vertex::end(domain, end, at), foot)?);
            trial.moved(scorer, shape, Precision::Ranking).filter(|found| found.is_settled)
        };
        let trials: Vec<_> = row.iter().map(|&at| rate(at)).collect();
        let score = |i: usize| trials.get(i).and_then(Option::as_ref).map_or(f64::INFINITY, Trial::score);
        let is_least = |&i: &usize| score(i) < score(i.wrapping_sub(1)) && score(i) <= score(i + 1);
        let others = (0..row.len()).filter(|&i| (row[i] - from).abs() > NEAREST * length);
        found.extend(others.filter(is_least).filter_map(|i| trials[i].clone()));
    }
    found
}

/// The same slip with another end. The wedge there keeps its shape, and its `foot` (a vertex and its floor) moves with it.
fn with_end(domain: &Domain, vertices: &[Vertex], new: Vertex, foot: Option<(usize, usize)>) -> Option<Polyline> {
    let (end, last) = (new.end?.0, vertices.len() - 1);
    let is_wide = |run: &[Vertex; 2]| width(run) > 1e3 * domain.profile.tolerance;
    let ordered = |other: Vertex| Some(if end == 0 { [new, other] } else { [other, new] }).filter(is_wide);
    let Some((foot, floor)) = foot else {
        return Polyline::mended(domain, &stretched(vertices, ordered(vertices[(1 - end) * last])?));
    };
    let wedge = if end == 0 { &vertices[..=foot] } else { &vertices[foot..] };
    let height =
        |[x, y]: [f64; 2]| Some(y - domain.floors[floor].at(x)[1]).filter(|&up| up > 1e3 * domain.profile.tolerance);
    let run = height(new.point)? * height(vertices[end * last].point).map_or(1.5, |height| width(wedge) / height);
    let moved = Vertex::on_floor(domain, floor, new.point[0] + if end == 0 { run } else { -run });
    let wedge = stretched(wedge, ordered(Vertex { follows: true, ..moved })?);
    let rest = if end == 0 { &vertices[foot + 1..] } else { &vertices[..foot] };
    let rest = rest.iter().filter(|own| (own.point[0] > moved.point[0]) == (end == 0));
    let rest: Vec<_> = rest.map(|own| Vertex { follows: own.follows || own.floor == Some(floor), ..*own }).collect();
    rest.iter().find(|own| own.end.is_some())?;
    Polyline::mended(domain, &if end == 0 { [wedge, rest] } else { [rest, wedge] }.concat())
}

/// A run of vertices between two new ends, sagging as much for its width as it did.
fn stretched(run: &[Vertex], ends: [Vertex; 2]) -> Vec<Vertex> {
    let (from, to) = (run[0].point, run[run.len() - 1].point);
    let (old, new) = (Straight::through(from, to), Straight::through(ends[0].point, ends[1].point));
    let scale = width(&ends) / width(run);
    let inner = run.iter().map(|vertex| vertex.point).filter(|&point| point != from && point != to).map(|[x, y]| {
        let moved = ends[0].point[0] + scale * (x - from[0]);
        Vertex::inner([moved, new.at(moved) + scale * (y - old.at(x))], None)
    });
    [ends[0]].into_iter().chain(inner).chain([ends[1]]).collect()
}
