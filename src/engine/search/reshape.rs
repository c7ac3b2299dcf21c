//! Other shapes for a slip, from which a descent may reach another minimum.

use rand::RngExt;

use super::domain::Domain;
use super::polyline::{Polyline, SHORTEST, SLOPES, Vertex, width};
use super::scorer::Scorer;
use super::stencil::divided;
use super::trial::{Shape, Trial};
use crate::engine::random::{Purpose, stream};
use crate::engine::reliability::Precision;
use crate::engine::section::Straight;

/// Random polylines for one start: the most that are rated, and the most that are drawn.
const NEIGHBOURS: [usize; 2] = [2, 240];
/// The heights of the scarps that are tried, as shares of the slip's.
const SCARPS: [f64; 2] = [0.3, 0.55];
/// A slip is turned down at so many floors, the greatest contrasts first; and so many such shapes are kept.
const DOWNTURNS: [usize; 2] = [2, 4];
/// One is dropped if it costs more than its slip by this share of the cost's scale.
const DEARER: f64 = 0.12;
/// The lengths of a ledge, as shares of the slip's width; and the slope at which it rises from its floor.
const LEDGES: ([f64; 4], f64) = ([0.1, 0.2, 0.35, 0.55], 0.35);

/// The best of some random polylines near one. It finds a way in where the method has gaps.
pub(super) fn at_random(scorer: &mut Scorer, trial: &Trial, attempt: u64) -> Option<Trial> {
    let Shape::Polyline(line) = &trial.shape else { return None };
    let (domain, [toe, crest]) = (&scorer.searcher.domains[trial.domain], line.stations());
    let mut random = stream(scorer.searcher.analysis.seed, Purpose::Restart, attempt);
    let shapes = std::iter::repeat_with(|| {
        let reach = 0.4 * (crest - toe) * random.random_range(0.05..1.0);
        let mut offset =
            |chance: f64| if random.random_bool(chance) { reach * random.random_range(-1.0..1.0) } else { 0.0 };
        let stations = domain.confine([toe + offset(0.5), crest + offset(0.9)]);
        let kept = (4.0 / line.vertices.len() as f64).clamp(0.3, 0.8);
        let vertices = line.vertices.iter().filter_map(|vertex| {
            let [across, up] =
                [(); 2].map(|()| if random.random_bool(0.5) { reach * random.random_range(-0.5..0.5) } else { 0.0 });
            let across = vertex.end.map_or(across, |(end, station)| stations[end] - station);
            (vertex.end.is_some() || random.random_bool(if vertex.floor.is_some() { 0.8 } else { kept }))
                .then(|| vertex.shifted(domain, across, || up))
        });
        let mut vertices: Vec<Vertex> = vertices.collect();
        let last = vertices.len() - 1;
        let span = vertices[0].point[0]..vertices[last].point[0];
        vertices[1..last].sort_by(|a, b| a.point[0].total_cmp(&b.point[0]));
        vertices.retain(|vertex| vertex.end.is_some() || span.contains(&vertex.point[0]));
        domain.ends(stations).and_then(|_| Polyline::mended(domain, &vertices)).map(Shape::Polyline)
    });
    let trials =
        shapes.take(NEIGHBOURS[1]).flatten().filter_map(|shape| trial.moved(scorer, shape, Precision::Ranking));
    trials.filter(|found| found.is_settled).take(NEIGHBOURS[0]).min_by(|a, b| a.cost().total_cmp(&b.cost()))
}

/// A polyline with a scarp at its crest, with a downward turn at a floor, and in only three segments. A corner changes
/// the slope of the interslice forces, and so can make a minimum of its own, which no small move reaches. The scorer's
/// task picks the downward turns.
pub(crate) fn cornered(scorer: &mut Scorer, shape: &Shape) -> Vec<Shape> {
    let Shape::Polyline(line) = shape else { return Vec::new() };
    let (domain, own) = (scorer.domain(), shape.cost(scorer));
    let (limit, vertices) = (own + DEARER * scorer.scale(own), divided(domain, line, line.vertices.len() + 2));
    let ledges = (1..domain.floors.len()).filter_map(|floor| ledges(domain, &vertices, floor)).take(DOWNTURNS[0]);
    let lifted = (1..domain.floors.len()).filter_map(|floor| lifted(domain, &vertices, floor)).take(DOWNTURNS[0]);
    let mut turned: Vec<_> = ledges.flatten().chain(lifted).map(|line| (scorer.cost(&line.trace), line)).collect();
    turned.sort_by(|a, b| a.0.total_cmp(&b.0));
    let turned = turned.into_iter().filter(|(cost, _)| *cost < limit).take(scorer.searcher.scaled(DOWNTURNS[1]));
    let coarse = Polyline::mended(domain, &[0, 1, 2, 3].map(|i| line.vertices[i * (line.vertices.len() - 1) / 3]));
    let scarps = SCARPS.into_iter().filter_map(|share| broken_off(domain, &line.vertices, share));
    scarps.chain(turned.map(|(_, line)| line)).chain(coarse).map(Shape::Polyline).collect()
}

/// Polylines that keep as much of a slip as lets them climb steeply to a floor, and go on gently from there to a scarp.
fn ledges(domain: &Domain, vertices: &[Vertex], index: usize) -> Option<Vec<Polyline>> {
    let (floor, width, crest) = (&domain.floors[index], width(vertices), vertices[vertices.len() - 1].point[0]);
    let dip = Straight::through(floor.at(crest - width / 2.0), floor.at(crest + width / 2.0)).slope;
    let slope = 0.97 * Vertex::on_floor(domain, index, crest).steepest_before(dip).min(SLOPES[1]);
    let (climb, [from, _]) = (1..vertices.len() - 1).rev().find_map(|i| {
        let [x, y] = vertices[i].point;
        let can_turn = Straight::through(vertices[i - 1].point, [x, y]).slope <= vertices[i].steepest_before(slope);
        let top = floor.crossing([x, y], [x + width, y + slope * width]).filter(|top| top[0] > x + SHORTEST * width)?;
        can_turn.then(|| ([&vertices[..=i], &[Vertex::inner(top, Some(index))]].concat(), top))
    })?;
    let feet = LEDGES.0.map(|share| floor.at(from + share * width)).map(|[x, y]| [x, y + LEDGES.1 * (x - from)]);
    let feet = feet.into_iter().filter(|&[x, y]| y < domain.profile.ground.line.y_at(x));
    Some(feet.filter_map(|foot| with_scarp(domain, &climb, Vertex::inner(foot, None))).collect())
}

/// The polyline that rises to a floor where it passes closest beneath one, and turns down there.
fn lifted(domain: &Domain, vertices: &[Vertex], floor: usize) -> Option<Polyline> {
    let gap = |i: usize| domain.floors[floor].at(vertices[i].point[0])[1] - vertices[i].point[1];
    let i = (1..vertices.len() - 1).find(|&i| gap(i) > 0.0 && gap(i) < gap(i - 1).min(gap(i + 1)))?;
    let top = Vertex::on_floor(domain, floor, vertices[i].point[0]);
    Polyline::mended(domain, &[&vertices[..i], &[top], &vertices[i + 1..]].concat())
}

/// The polyline that ends in a scarp a share of its height short of the crest.
fn broken_off(domain: &Domain, vertices: &[Vertex], share: f64) -> Option<Polyline> {
    let top = vertices[vertices.len() - 1].point[1];
    let y = top - share * (top - vertices.iter().map(|vertex| vertex.point[1]).fold(f64::MAX, f64::min));
    let kept = vertices.iter().rposition(|vertex| vertex.point[1] < y)?;
    let (below, above) = (vertices[kept], vertices.get(kept + 1)?);
    let foot = below.toward(above, (y - below.point[1]) / (above.point[1] - below.point[1]), domain);
    with_scarp(domain, &vertices[..=kept], foot)
}

/// The polyline that goes on to a foot, and climbs from there to the ground almost as steeply as it may.
fn with_scarp(domain: &Domain, vertices: &[Vertex], foot: Vertex) -> Option<Polyline> {
    let (ground, [x, y]) = (&domain.profile.ground, foot.point);
    let reach = |at: f64| x + (ground.line.y_at(at).max(ground.line.y_at(x)) - y) / (0.99 * SLOPES[1]);
    // Rising ground recedes from it.
    let crest = Vertex::end(domain, 1, ground.stations_at(reach(reach(reach(x))))[0]);
    Polyline::mended(domain, &[vertices, &[foot, crest]].concat())
}
