//! A polyline with corners put into it. One changes the slope of the interslice forces, and so can make a minimum of its
//! own, which no small move reaches.

use super::domain::Domain;
use super::polyline::{Polyline, SLOPES, Vertex};

/// The heights of the scarps that are tried, as shares of the slip's.
const SCARPS: [f64; 2] = [0.3, 0.55];

/// The line with a scarp at its crest, and in only three segments.
pub(super) fn cornered(domain: &Domain, line: &Polyline) -> Vec<Polyline> {
    let coarse = Polyline::mended(domain, &[0, 1, 2, 3].map(|i| line.vertices[i * (line.vertices.len() - 1) / 3]));
    SCARPS.into_iter().filter_map(|share| scarp(domain, line, share)).chain(coarse).collect()
}

/// The polyline that breaks off a share of its height short of the crest, and climbs to the ground almost as steeply
/// as it may.
fn scarp(domain: &Domain, line: &Polyline, share: f64) -> Option<Polyline> {
    let (ground, vertices) = (&domain.profile.ground, &line.vertices);
    let top = vertices[vertices.len() - 1].point[1];
    let y = top - share * (top - vertices.iter().map(|vertex| vertex.point[1]).fold(f64::MAX, f64::min));
    let kept = vertices.iter().rposition(|vertex| vertex.point[1] < y)?;
    let (below, above) = (vertices[kept], vertices.get(kept + 1)?);
    let foot = below.toward(above, (y - below.point[1]) / (above.point[1] - below.point[1]), domain);
    let crest = foot.point[0] + (ground.line.y_at(foot.point[0]).max(top) - y) / (0.99 * SLOPES[1]);
    let crest = Vertex::end(domain, 1, ground.stations_at(crest)[0]);
    Polyline::mended(domain, &[&vertices[..=kept], &[foot, crest]].concat())
}
