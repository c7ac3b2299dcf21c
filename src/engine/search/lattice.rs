//! First polylines: for each floor, the path along it with the lowest F through a lattice across the slope.

use super::domain::Domain;
use super::graph::{Edge, Graph, Weighing};
use super::polyline::{Polyline, Segment, Vertex, width};
use super::scorer::{Goal, Scorer};
use super::searcher::Searcher;
use super::stations;
use super::trial::{Shape, Trial};
use crate::engine::equilibrium::Displacement;
use crate::engine::reliability::Precision;
use crate::model::{Error, Method};

/// Columns across a window, and nodes between the ground and the floor in each, at the default effort.
const COLUMNS: usize = 16;
const DEPTHS: usize = 7;
/// A column also has a node on each of so many other floors, so that a path can step from one to the next.
const OTHER_FLOORS: usize = 3;
/// Beyond every floor under a weaker soil, so many others get a lattice: their soil may yet prove the weaker.
const STRONG_FLOORS: usize = 4;
/// Faces that get a window of their own, if they are small beside the whole.
const FACES: usize = 8;
/// The normal score of the strength of the soil on the floor. Design points lie about this far out.
const WEAK: f64 = -2.5;
/// A vertex is left out of a first polyline if that moves it by less than this share of its width.
const NEGLIGIBLE: f64 = 0.012;

/// Where one lattice lies.
struct Window<'a> {
    domain: &'a Domain<'a>,
    floor: usize,
    x: [f64; 2],
}

/// The paths, as `method` rates them.
pub(super) fn paths(searcher: &Searcher, method: Method) -> Result<Vec<Trial>, Error> {
    let windows: Vec<Window> = searcher.domains.iter().flat_map(|domain| windows(searcher, domain)).collect();
    let found = searcher.score_each(method, &windows, |scorer, window| window.search(scorer))?;
    Ok(found.into_iter().flatten().collect())
}

/// For each floor, the whole slope and each small face, as far as the floor lies under them.
fn windows<'a>(searcher: &Searcher, domain: &'a Domain) -> Vec<Window<'a>> {
    let (ground, reach) = (&domain.profile.ground, stations::reach(domain));
    let mut faces: Vec<_> =
        domain.features.iter().filter(|feature| feature.stations[0] < feature.stations[1]).collect();
    faces.sort_by(|a, b| b.size.total_cmp(&a.size));
    let around = faces.iter().map(|face| [face.stations[0] - 0.7 * face.size, face.stations[1] + face.size]);
    let small: Vec<[f64; 2]> =
        around.filter(|[from, to]| to - from < 0.45 * (reach[1] - reach[0])).take(searcher.scaled(FACES)).collect();
    let mut windows = Vec::new();
    let mut strong = 0..searcher.scaled(STRONG_FLOORS);
    for (index, floor) in domain.floors.iter().enumerate().filter(|(_, floor)| floor.is_weak || strong.next().is_some())
    {
        // A slip may follow a seam from one outcrop to another, however far apart they are.
        let whole = floor.outcrops.iter().copied().fold(reach, |[from, to], at| [from.min(at), to.max(at)]);
        let cover = floor.x.map(|x| 2.0 * (ground.line.y_at(x) - floor.line.y_at(x)).max(0.0));
        let margin = cover[0].max(cover[1]).max(0.02 * (floor.x[1] - floor.x[0]));
        let mut spans: Vec<[f64; 2]> = Vec::new();
        for span in [whole, reach].into_iter().chain(small.iter().copied()) {
            let [from, to] = span.map(|station| ground.at(station)[0]);
            let x = [from.max(floor.x[0] - margin), to.min(floor.x[1] + margin)];
            let is_new = |known: &[f64; 2]| (known[0] - x[0]).abs() + (known[1] - x[1]).abs() > 0.5 * (x[1] - x[0]);
            if x[0] < x[1] && x[0] < floor.x[1] && x[1] > floor.x[0] && spans.iter().all(is_new) {
                spans.push(x);
            }
        }
        windows.extend(spans.into_iter().map(|x| Window { domain, floor: index, x }));
    }
    windows
}

impl Window<'_> {
    fn search(&self, scorer: &mut Scorer) -> Vec<Trial> {
        let (context, domain) = (scorer.context, self.domain);
        scorer.assessor.move_to(&context.variables.weakened(domain.floors[self.floor].material, WEAK));
        let mut graph = Graph::default();
        let displacement = Displacement::level(1.0, domain.profile.still_level(self.x));
        let weighing = Weighing { slope: context.slope, domain, state: &scorer.assessor.state, displacement };
        let finer = context.analysis.search.effort.powf(0.2);
        for column in self.columns((COLUMNS as f64 * finer) as usize, (DEPTHS as f64 * finer) as usize) {
            graph.add_column(weighing, &column, 0.0);
        }
        // On the hard base's lattice, the lowest of all paths is wanted too.
        let floors = [Some(Some(self.floor)), (self.floor == 0).then_some(None)];
        let paths = floors.into_iter().flatten().filter_map(|floor| lowest(&mut graph, floor));
        let trials = paths.filter_map(|path| {
            scorer.aim(Goal::Index, None);
            let line = Polyline::mended(domain, &simplified(domain, path))?;
            Trial::new(scorer, domain, Shape::Polyline(line), Precision::Ranking)
        });
        trials.collect()
    }

    fn columns(&self, count: usize, depths: usize) -> Vec<Vec<Vertex>> {
        let (domain, ground) = (self.domain, &self.domain.profile.ground);
        let (floor, gap) = (&domain.floors[self.floor], (self.x[1] - self.x[0]) / count as f64);
        let xs = (0..=count).map(|i| self.x[0] + gap * i as f64);
        let column = |x: f64| {
            let top = ground.line.y_at(x).min(ground.line.y_before(x));
            let bottom = floor.line.y_at(x).max(domain.floors[0].line.y_at(x)).max(top - 0.4 * (self.x[1] - self.x[0]));
            let free = (1..depths).map(|i| Vertex::inner([x, top + (bottom - top) * i as f64 / depths as f64], None));
            let others = (0..domain.floors.len()).filter(|&i| i != self.floor && domain.floors[i].is_weak);
            let on_floor = |i: usize| {
                let point = domain.floors[i].at(x);
                let is_here = (point[0] - x).abs() < gap / 2.0
                    && point[1] < ground.line.y_at(point[0]) - domain.profile.tolerance;
                (is_here && (i == self.floor || point[1] > bottom)).then(|| Vertex::inner(point, Some(i)))
            };
            let on_floors = on_floor(self.floor).into_iter().chain(others.filter_map(on_floor).take(OTHER_FLOORS));
            on_floors.chain(free.filter(|_| bottom < top)).collect::<Vec<_>>()
        };
        let mut columns: Vec<Vec<Vertex>> = xs.clone().map(column).collect();
        let loads = domain.profile.loads.iter().flat_map(|load| load.ends);
        let mut ends: Vec<f64> = xs.chain(loads).flat_map(|x| ground.stations_at(x)).collect();
        ends.extend(
            ground.corners.iter().chain(domain.ranges.as_flattened()).copied().chain(floor.outcrops.iter().copied()),
        );
        ends.extend(domain.force_stations());
        for tail in domain.tails().filter(|tail| tail[1] < ground.line.y_at(tail[0])) {
            let column = ((tail[0] - self.x[0]) / gap).round();
            if (0.0..=count as f64).contains(&column) {
                columns[column as usize].push(Vertex::inner(tail, None));
            }
        }
        ends.sort_by(f64::total_cmp);
        ends.dedup();
        for (station, end) in ends.into_iter().flat_map(|station| [(station, 0), (station, 1)]) {
            let vertex = Vertex::end(domain, end, station);
            let place = (vertex.point[0] - self.x[0]) / gap;
            let column = if end == 0 { (place + 0.25).floor() } else { (place - 0.25).ceil() };
            if vertex.end == Some((end, station)) && (0.0..=count as f64).contains(&column) {
                columns[column as usize].push(vertex);
            }
        }
        columns
    }
}

/// The path with the lowest F that runs along a floor, or else reaches the least depth. Each path's F is the next one
/// to beat (Dinkelbach 1967).
fn lowest(graph: &mut Graph, floor: Option<usize>) -> Option<Vec<Vertex>> {
    let (mut factor, mut best) = (2.0, None);
    for _ in 0..8 {
        let is_required = |edge: &Edge| edge.is_deep && (floor.is_none() || edge.floor == floor);
        let (path, work) = graph.cheapest(factor, is_required)?;
        if work.driving <= 0.0 {
            factor *= 4.0;
            continue;
        }
        let ratio = (work.resisting / work.driving).max(0.01);
        let is_settled = (ratio / factor - 1.0).abs() < 0.01;
        (factor, best) = (ratio, Some(path));
        if is_settled {
            break;
        }
    }
    best
}

/// A lattice's path with only the vertices that give it its shape.
fn simplified(domain: &Domain, mut path: Vec<Vertex>) -> Vec<Vertex> {
    loop {
        let offset = |i: usize| {
            let [a, b, c] = [path[i - 1], path[i], path[i + 1]];
            let runs_on =
                |from: &Vertex, to: &Vertex| Segment::new(domain, from, to, 0.0).and_then(|segment| segment.floor);
            let [before, after] = [runs_on(&a, &b), runs_on(&b, &c)];
            let ([x, y], [dx, dy]) = ([0, 1].map(|k| b.point[k] - a.point[k]), [0, 1].map(|k| c.point[k] - a.point[k]));
            match before.or(after) {
                Some(_) if before == after => 0.0,
                Some(_) => f64::INFINITY,
                None => (x * dy - y * dx).abs() / (dx * dx + dy * dy).sqrt(),
            }
        };
        let least = (1..path.len() - 1).min_by(|&a, &b| offset(a).total_cmp(&offset(b)));
        let Some(i) = least.filter(|&i| offset(i) < NEGLIGIBLE * width(&path) && (path.len() > 4 || offset(i) == 0.0))
        else {
            return path;
        };
        let removed = path.remove(i);
        path[i].follows |= removed.follows;
    }
}
