//! The ways in which a polyline can gain a vertex.

use super::moves::crossings;
use super::rules::{SLOPES, distance, toward};
use super::{Domain, Polyline};
use crate::model::Point;

/// Polylines with one more vertex: a segment bent at its middle or where it crosses a boundary, or a corner cut off.
pub(super) fn growths(line: &Polyline, domain: &Domain) -> Vec<Polyline> {
    let (points, last) = (&line.points, line.segments());
    let with = |from: usize, to: usize, new: &[Point]| {
        let inner = points[1..from].iter().chain(new).chain(&points[to..last]).copied();
        Polyline::new(domain, line.stations, inner)
    };
    let mut grown = Vec::new();
    for (i, pair) in points.windows(2).enumerate() {
        let bend = 0.012 * distance(pair[0], pair[1]).powi(2) / (pair[1][0] - pair[0][0]);
        let bends = crossings(domain.profile, pair[0], pair[1]).take(3).chain([toward(pair[0], pair[1], 0.5)]);
        for [x, y] in bends {
            let room = 2.0 * (x - pair[0][0]).min(pair[1][0] - x) / (pair[1][0] - pair[0][0]);
            grown.extend(with(i + 1, i + 1, &[[x, y - bend * room]]));
        }
    }
    for i in 1..last {
        let reach = [points[i - 1], points[i + 1]].map(|neighbour| distance(points[i], neighbour));
        for cut in [0.3 * reach[0].min(reach[1]), 0.01 * line.length()] {
            let [before, after] =
                [(i - 1, reach[0]), (i + 1, reach[1])].map(|(to, reach)| toward(points[i], points[to], cut / reach));
            grown.extend(with(i, i + 1, &[before, after]));
        }
        // A corner on the bottom of a thin seam is better cut so as to climb through the seam gently.
        for (leaving, staying) in [(i + 1, i - 1), (i - 1, i + 1)] {
            let Some(exit) = crossings(domain.profile, points[i], points[leaving]).next() else { continue };
            for back in [0.1, 0.5].map(|share| toward(points[i], points[staying], share)) {
                grown.extend(with(i, i + 1, &if leaving > i { [back, exit] } else { [exit, back] }));
            }
        }
    }
    grown
}

/// Polylines that break off short of the crest and climb to the ground almost as steeply as they may.
///
/// In cohesive soil such a scarp can make a minimum of its own, which no small move reaches.
pub(super) fn scarps(line: &Polyline, domain: &Domain) -> Vec<Polyline> {
    let (ground, crest) = (&domain.profile.ground, line.points[line.segments()]);
    let lowest = line.points.iter().map(|point| point[1]).fold(f64::MAX, f64::min);
    let scarp = |share: f64| {
        let y = crest[1] - share * (crest[1] - lowest);
        let kept = line.points.iter().rposition(|point| point[1] < y)?;
        let (below, above) = (line.points[kept], *line.points.get(kept + 1)?);
        let foot = toward(below, above, (y - below[1]) / (above[1] - below[1]));
        let top = foot[0] + (ground.line.y_at(foot[0]).max(crest[1]) - y) / (0.99 * SLOPES[1]);
        let inner = line.points[1..=kept].iter().copied().chain([foot]);
        Polyline::new(domain, [line.stations[0], ground.stations_at(top)[0]], inner)
    };
    [0.1, 0.2, 0.35].into_iter().filter_map(scarp).collect()
}
