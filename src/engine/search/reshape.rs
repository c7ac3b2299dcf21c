//! Other shapes for a slip, from which a descent may reach another minimum.

use rand::RngExt;

use super::domain::Domain;
use super::polyline::{OVER_FLOOR, Polyline, SLOPES, Vertex};
use super::scorer::Scorer;
use super::trial::{Shape, Trial};
use crate::engine::random::{Purpose, stream};
use crate::engine::reliability::Precision;

/// Random polylines for one start: the most that are rated, and the most that are drawn.
const NEIGHBOURS: [usize; 2] = [2, 240];
/// The heights of the scarps that are tried, as shares of the slip's.
const SCARPS: [f64; 2] = [0.3, 0.55];
/// So many floors are followed to where they crop out, the greatest contrasts first.
const RUN_OUTS: usize = 2;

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

/// A polyline with a scarp at its crest, with a run along a floor to its outcrop, and in only three segments. A corner
/// changes the slope of the interslice forces, and so can make a minimum of its own, which no small move reaches.
pub(crate) fn cornered(domain: &Domain, shape: &Shape) -> Vec<Shape> {
    let Shape::Polyline(line) = shape else { return Vec::new() };
    let coarse = Polyline::mended(domain, &[0, 1, 2, 3].map(|i| line.vertices[i * (line.vertices.len() - 1) / 3]));
    let run_out = (1..domain.floors.len()).filter_map(|floor| run_out(domain, line, floor)).take(RUN_OUTS);
    SCARPS
        .into_iter()
        .filter_map(|share| scarp(domain, line, share))
        .chain(run_out)
        .chain(coarse)
        .map(Shape::Polyline)
        .collect()
}

/// The polyline that climbs from its lowest point to a floor almost as steeply as it may, and follows that to where it crops out.
fn run_out(domain: &Domain, line: &Polyline, floor: usize) -> Option<Polyline> {
    let outcrop = *domain.floors[floor].outcrops.iter().find(|&&at| at > line.stations()[1])?;
    let crest = Vertex { follows: true, ..Vertex::end(domain, 1, outcrop) };
    let lowest =
        (0..line.vertices.len()).min_by(|&a, &b| line.vertices[a].point[1].total_cmp(&line.vertices[b].point[1]))?;
    let from = line.vertices[lowest].point;
    let foot = domain.floors[floor]
        .crossing(from, [crest.point[0], from[1] + 0.9 * OVER_FLOOR * (crest.point[0] - from[0])])?;
    Polyline::mended(domain, &[&line.vertices[..=lowest], &[Vertex::inner(foot, Some(floor)), crest]].concat())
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
