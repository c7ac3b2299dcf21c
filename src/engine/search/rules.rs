//! The rules that a searched polyline keeps, beyond being concave up.

use super::Domain;
use crate::engine::section::Straight;
use crate::model::{Line, Point};

/// tan 45° against the slide, and tan 80° with it.
pub(super) const SLOPES: [f64; 2] = [-1.0, 5.671];
/// cos 60°, the sharpest turn.
const SHARPEST: f64 = 0.500_001;
/// The shortest segment, as a share of the slip's width.
const SHORTEST: f64 = 0.008;
/// The fewest segments in a reported surface.
const FEWEST: usize = 12;

pub(super) fn keeps_rules(points: &[Point]) -> bool {
    let shortest = SHORTEST * width(points);
    let is_allowed = |pair: &[Point]| {
        let [run, rise] = [0, 1].map(|i| pair[1][i] - pair[0][i]);
        run * run + rise * rise >= shortest * shortest && rise >= SLOPES[0] * run && rise <= SLOPES[1] * run
    };
    points.windows(2).all(is_allowed) && points.windows(3).all(|three| !is_sharp(three))
}

/// The polyline with each corner that is too sharp cut off by the shortest segment allowed.
pub(super) fn chamfered(points: &[Point]) -> Vec<Point> {
    let mut cut = Vec::with_capacity(points.len() + 2);
    cut.push(points[0]);
    for three in points.windows(3) {
        if is_sharp(three) {
            let reach = 1.01 * SHORTEST * width(points) / (2.0 + 2.0 * cosine(three).max(-0.5)).sqrt();
            cut.extend([three[0], three[2]].map(|side| toward(three[1], side, reach / distance(three[1], side))));
        } else {
            cut.push(three[1]);
        }
    }
    cut.push(points[points.len() - 1]);
    cut
}

/// Stretches a polyline away from its chord until it has the least depth, if it can.
pub(super) fn deepen(points: &mut [Point], domain: &Domain) -> Option<()> {
    let (last, limit) = (points.len() - 1, &domain.shallowest);
    let (toe, middle, crest) = (points[0], points[points.len() / 2], points[last]);
    if middle[1] <= limit.y_before(middle[0]) || toe[1] <= limit.y_at(toe[0]) || crest[1] <= limit.y_before(crest[0]) {
        return Some(());
    }
    let (chord, line) = (Straight::through(toe, crest), Line::new(points));
    let own = points[1..last].iter().map(|point| [point[0], limit.y_at(point[0])]);
    let stretches = own
        .chain(limit.within(toe[0], crest[0]).iter().copied())
        .map(|[x, y]| if y >= chord.at(x) { 0.0 } else { (chord.at(x) - y) / (chord.at(x) - line.y_at(x)).max(0.0) });
    let stretch = stretches.fold(f64::INFINITY, f64::min);
    if stretch > 1.0 {
        points[1..last].iter_mut().for_each(|[x, y]| *y = chord.at(*x) + stretch * (*y - chord.at(*x)));
    }
    (stretch <= 1.0 || stretch < 100.0 && last > 1).then_some(())
}

/// The same line with its widest segments halved until there are enough to report.
pub(super) fn subdivided(points: &[Point]) -> Vec<Point> {
    let mut points = points.to_vec();
    while points.len() <= FEWEST {
        let at = (1..points.len()).max_by(|&a, &b| width(&points[a - 1..=a]).total_cmp(&width(&points[b - 1..=b])));
        let at = at.unwrap_or(1);
        points.insert(at, toward(points[at - 1], points[at], 0.5));
    }
    points
}

pub(super) fn distance(a: Point, b: Point) -> f64 {
    ((b[0] - a[0]).powi(2) + (b[1] - a[1]).powi(2)).sqrt()
}

/// The point a share of the way from one to another.
pub(super) fn toward(from: Point, to: Point, share: f64) -> Point {
    [0, 1].map(|i| from[i] + share * (to[i] - from[i]))
}

fn width(points: &[Point]) -> f64 {
    points[points.len() - 1][0] - points[0][0]
}

fn is_sharp(three: &[Point]) -> bool {
    cosine(three) < SHARPEST
}

/// Of the turn at the middle one of three points.
fn cosine(three: &[Point]) -> f64 {
    let [a, b] = [0, 1].map(|k| [0, 1].map(|i| three[k + 1][i] - three[k][i]));
    (a[0] * b[0] + a[1] * b[1]) / ((a[0] * a[0] + a[1] * a[1]) * (b[0] * b[0] + b[1] * b[1])).sqrt()
}
