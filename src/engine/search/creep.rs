//! Takes a polyline along the edge of the method's solutions, which virtual work cannot see.

use super::domain::Domain;
use super::polyline::{Polyline, Vertex, width};
use super::scorer::Scorer;
use crate::engine::optimisers::evolution::{Evolution, Verdict};
use crate::engine::random::{Purpose, stream};

/// The trials in a leg.
const LEG: usize = 500;
/// It stops after three legs in a row that each gain less than this share of the cost's scale.
const WORTHWHILE: f64 = 3e-4;
/// Moves of the whole line, which its vertices would be slow to find one by one.
const BROAD: usize = 6;

/// The first `step` is a share of the slip's length.
pub(super) fn creep(scorer: &mut Scorer, domain: &Domain, start: &Polyline, step: f64, legs: usize) -> Polyline {
    let freedoms: usize =
        start.vertices.iter().map(|at| if at.end.is_some() || at.floor.is_some() { 1 } else { 2 }).sum();
    let mut evolution = Evolution::new(BROAD + freedoms, step * start.length());
    let mut random = stream(scorer.context.analysis.seed, Purpose::Restart, u64::MAX);
    scorer.refocus(domain, &start.trace);
    let (mut line, mut cost, mut idle) = (start.clone(), scorer.cost(domain, &start.trace, f64::INFINITY), 0);
    for _ in 0..legs {
        let mut gain = 0.0;
        evolution.run(LEG, &mut random, |by| {
            let Some(next) = moved(domain, &start.vertices, by) else { return Verdict::Refused(0) };
            match scorer.cost(domain, &next.trace, f64::INFINITY) {
                f64::INFINITY => Verdict::Refused(if scorer.tolls[1] > 0.0 { 1 } else { 2 }),
                found if found >= cost => Verdict::Worse,
                _ if !scorer.refocus(domain, &next.trace) => Verdict::Refused(3),
                found => {
                    gain += cost - found;
                    (cost, line) = (scorer.cost(domain, &next.trace, f64::MIN), next);
                    Verdict::Better
                }
            }
        });
        idle = if gain < WORTHWHILE * scorer.scale(cost) { idle + 1 } else { 0 };
        if idle == 3 || scorer.should_stop(cost) {
            break;
        }
    }
    line
}

fn moved(domain: &Domain, vertices: &[Vertex], by: &[f64]) -> Option<Polyline> {
    let (broad, mut own) = (&by[..BROAD], by[BROAD..].iter());
    let mut next = || own.next().copied().unwrap_or(0.0);
    let moved = vertices.iter().map(|vertex| {
        let along = (vertex.point[0] - vertices[0].point[0]) / width(vertices);
        let bow = 4.0 * along * (1.0 - along);
        let across = broad[0] * (1.0 - along) + broad[1] * along + broad[2] * bow + next();
        let up = 0.5 * bow * (broad[3] + broad[4] * (1.0 - along) + broad[5] * along);
        vertex.shifted(domain, across, || up + next())
    });
    let moved: Vec<Vertex> = moved.collect();
    moved.is_sorted_by(|a, b| a.point[0] < b.point[0]).then(|| Polyline::mended(domain, &moved))?
}
