//! Random shapes for a slip, from which a descent may reach another minimum.

use rand::RngExt;

use super::polyline::{Polyline, Vertex};
use super::scorer::{Goal, Scorer};
use super::searcher::Searcher;
use super::trial::{Shape, Task, Trial};
use crate::engine::random::{Purpose, stream};
use crate::engine::reliability::Precision;

/// Random polylines for one start: the most that are rated, and the most that are drawn.
const NEIGHBOURS: [usize; 2] = [2, 240];

/// The best of some random polylines near one. It finds a way in where the method has gaps.
pub(super) fn at_random(
    searcher: &Searcher,
    scorer: &mut Scorer,
    (objective, trial): &Task,
    attempt: u64,
) -> Option<Trial> {
    let Shape::Polyline(line) = &trial.shape else { return None };
    let (domain, [toe, crest]) = (&searcher.domains[trial.domain], line.stations());
    let mut random = stream(searcher.analysis.seed, Purpose::Restart, attempt);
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
    let trials = shapes.take(NEIGHBOURS[1]).flatten().filter_map(|shape| {
        scorer.aim(Goal::Index, trial.rating.design_point());
        Trial::new(scorer, domain, shape, Precision::Ranking).filter(|found| found.is_settled)
    });
    trials.take(NEIGHBOURS[0]).min_by(|a, b| objective.cost(a).total_cmp(&objective.cost(b)))
}
