//! Slides a polyline's ends along the ground, for the minima that lie beyond a descent's reach.
//!
//! A slip on a floor has a minimum at each place where it can leave that cheaply: a ditch, a trough in a seam, the top
//! of a face. A slip between reinforcement has one in each bay. They have much the same shape.

use super::domain::Domain;
use super::polyline::{Polyline, Vertex, width};
use super::scorer::Scorer;
use super::searcher::Searcher;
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

/// The surfaces that are likelier than their neighbours as either end moves, and the same shape in each bay between
/// reinforcement.
pub(super) fn slid(searcher: &Searcher, scorer: &mut Scorer, trial: &Trial) -> Vec<Trial> {
    let (Shape::Polyline(line), domain) = (&trial.shape, &searcher.domains[trial.domain]) else { return Vec::new() };
    let mut rate = |stations: [f64; 2]| {
        let shape = Shape::Polyline(with_ends(domain, line, stations)?);
        trial.moved(scorer, shape, Precision::Ranking).filter(|found| found.is_settled)
    };
    let mut found: Vec<Trial> = domain.bays().filter_map(&mut rate).collect();
    let ([toe, crest], far) = (line.stations(), stations::stations(domain, 1.0));
    for (end, from) in [toe, crest].into_iter().enumerate() {
        let step = |i: i32| from + FURTHEST * (crest - toe) * f64::from(i * i.abs()) / f64::from(STEPS * STEPS);
        let mut row: Vec<f64> =
            (-STEPS..=STEPS).map(step).chain(far.iter().copied().take(searcher.scaled(STATIONS))).collect();
        row.sort_by(f64::total_cmp);
        let row: Vec<_> =
            row.into_iter().map(|at| (at, rate(if end == 0 { [at, crest] } else { [toe, at] }))).collect();
        let score = |i: usize| row.get(i).and_then(|(_, own)| own.as_ref()).map_or(f64::INFINITY, Trial::score);
        let is_least = |&i: &usize| {
            (row[i].0 - from).abs() > NEAREST * (crest - toe)
                && score(i) < score(i.wrapping_sub(1))
                && score(i) <= score(i + 1)
        };
        found.extend((0..row.len()).filter(is_least).filter_map(|i| row[i].1.clone()));
    }
    found
}

/// The same slip between other stations. It keeps to its floor, and the wedge at either end keeps its shape.
fn with_ends(domain: &Domain, line: &Polyline, stations: [f64; 2]) -> Option<Polyline> {
    let (vertices, last) = (&line.vertices, line.vertices.len() - 1);
    let ends = [0, 1].map(|end| Vertex::end(domain, end, stations[end]));
    domain.ends(domain.confine(stations))?;
    let floor = |i: usize| vertices[i].floor_to(&vertices[i + 1], &domain.floors).map(|floor| (i, floor));
    let Some((first, after)) = (0..last).find_map(floor).zip((0..last).rev().find_map(floor)) else {
        return Polyline::mended(domain, &stretched(vertices, ends));
    };
    let wedge = |end: usize, wedge: &[Vertex], floor: usize| {
        let (old, new) = (vertices[end * last].point, ends[end].point);
        if old == new {
            return Some(wedge.to_vec());
        }
        let height = |[x, y]: [f64; 2]| {
            Some(y - domain.floors[floor].at(x)[1]).filter(|&up| up > 1e3 * domain.profile.tolerance)
        };
        let run = height(new)? * height(old).map_or(1.5, |height| width(wedge) / height);
        let foot = Vertex::on_floor(domain, floor, new[0] + if end == 0 { run } else { -run });
        let mut between = [Vertex { follows: true, ..foot }; 2];
        between[end] = ends[end];
        (width(&between) > 0.0).then(|| stretched(wedge, between))
    };
    let (toe, crest) = (wedge(0, &vertices[..=first.0], first.1)?, wedge(1, &vertices[after.0 + 1..], after.1)?);
    let span = [toe[toe.len() - 1].point[0], crest[0].point[0]];
    let middle = vertices[first.0 + 1..=after.0].iter().filter(|own| own.point[0] > span[0] && own.point[0] < span[1]);
    let middle = middle.map(|own| Vertex { follows: true, ..*own });
    (span[0] < span[1])
        .then(|| Polyline::mended(domain, &toe.into_iter().chain(middle).chain(crest).collect::<Vec<_>>()))?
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
