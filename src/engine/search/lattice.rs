//! First polylines: for each floor and face, the path along that floor with the lowest F through a lattice across the slope.

use super::graph::{Edge, Graph, Weighing};
use super::polyline::{Polyline, Vertex};
use super::scorer::{Goal, Scorer};
use super::searcher::Searcher;
use super::stencil::simplified;
use super::trial::{Shape, Trial};
use super::windows::{Window, windows};
use crate::engine::equilibrium::Displacement;
use crate::engine::reliability::Precision;
use crate::model::{Error, Method};

/// Columns across a window, and nodes between the ground and the floor in each, at the default effort.
const COLUMNS: usize = 16;
const DEPTHS: usize = 7;
/// A column also has a node on each of so many other floors, so that a path can step from one to the next.
const OTHER_FLOORS: usize = 3;
/// The run of the wedge by which a path leaves its floor, for each unit of cover: at the toe, and at the crest.
const WEDGES: [f64; 2] = [-1.5, 0.6];
/// A wedge shorter than this share of the gap between columns gets an end of its own.
const SHORT_WEDGE: f64 = 0.7;
/// The normal score of the strength of the soil on the floor, and twice that of the rest. Design points lie about
/// this far out.
const WEAK: f64 = -2.5;
/// A vertex is left out of a first polyline if that moves it by less than this share of its width.
const NEGLIGIBLE: f64 = 0.012;

/// The paths, as `method` rates them.
pub(super) fn paths(searcher: &Searcher, method: Method) -> Result<Vec<Trial>, Error> {
    let windows: Vec<Window> = searcher.domains.iter().flat_map(|domain| windows(searcher, domain)).collect();
    searcher.gather(method, &windows, |scorer, window| window.search(scorer))
}

impl Window<'_> {
    fn search(&self, scorer: &mut Scorer) -> Vec<Trial> {
        let (searcher, domain) = (scorer.searcher, self.domain);
        scorer.assessor.move_to(&searcher.variables.weakened(domain.floors[self.floor].material, WEAK));
        let displacement = Displacement::level(1.0, domain.profile.still_level(self.x));
        let weighing = Weighing { slope: searcher.slope, domain, state: &scorer.assessor.state, displacement };
        let (mut graph, finer) = (Graph::default(), searcher.analysis.search.effort.powf(0.2));
        graph.build(weighing, &self.columns((COLUMNS as f64 * finer) as usize, (DEPTHS as f64 * finer) as usize), 0.0);
        // On the hard base's lattice, the lowest of all paths is wanted too.
        let floors = [Some(self.floor), None].into_iter().take(if self.floor == 0 { 2 } else { 1 });
        let mut paths = Vec::new();
        for (floor, &under) in floors.flat_map(|floor| self.under.iter().map(move |under| (floor, under))) {
            paths.extend(lowest(&mut graph, floor, under).filter(|path| !paths.contains(path)));
        }
        let trials = paths.into_iter().filter_map(|path| {
            scorer.aim(domain.index, Goal::Index, None);
            let line = Polyline::mended(domain, &simplified(domain, path, NEGLIGIBLE))?;
            Trial::new(scorer, Shape::Polyline(line), Precision::Ranking)
        });
        trials.collect()
    }

    fn columns(&self, count: usize, depths: usize) -> Vec<Vec<Vertex>> {
        let (domain, ground) = (self.domain, &self.domain.profile.ground);
        let (floor, gap) = (&domain.floors[self.floor], (self.x[1] - self.x[0]) / count as f64);
        let xs = (0..=count).map(|i| self.x[0] + gap * i as f64);
        let deepest = (0.4 * (self.x[1] - self.x[0])).max(2.0 * domain.least.depth);
        let column = |x: f64| {
            let top = ground.line.y_at(x).min(ground.line.y_before(x));
            let bottom = floor.line.y_at(x).max(domain.floors[0].line.y_at(x)).max(top - deepest);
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
        let cover = |vertex: &Vertex| ground.line.y_at(vertex.point[0]) - vertex.point[1] - domain.profile.tolerance;
        let place = |vertex: &Vertex| (vertex.point[0] - self.x[0]) / gap;
        let add = |columns: &mut [Vec<Vertex>], column: f64, vertex| {
            columns.get_mut(column as usize).filter(|_| column >= 0.0).into_iter().for_each(|own| own.push(vertex));
        };
        // A slip turns where it clears reinforcement, and where its floor ends.
        let tips = floor.x.map(|x| Vertex::on_floor(domain, self.floor, x));
        for vertex in domain.tails().map(|tail| Vertex::inner(tail, None)).chain(tips).filter(|at| cover(at) > 0.0) {
            add(&mut columns, place(&vertex).round(), vertex);
        }
        let on_floor = columns.iter().zip(0..).flat_map(|(column, i)| column.iter().map(move |node| (*node, i)));
        for (node, i) in on_floor.filter(|(node, _)| node.floor == Some(self.floor)).collect::<Vec<_>>() {
            for (end, run) in WEDGES.map(|run| run * cover(&node)).into_iter().enumerate() {
                if run.abs() < SHORT_WEDGE * gap {
                    let station = ground.stations_at(node.point[0] + run)[0];
                    add(&mut columns, f64::from(i) + run.signum(), Vertex::end(domain, end, station));
                }
            }
        }
        let loads = domain.profile.loads.iter().flat_map(|load| load.ends);
        let mut ends: Vec<f64> = xs.chain(loads).flat_map(|x| ground.stations_at(x)).collect();
        ends.extend(ground.corners.iter().chain(domain.ranges.as_flattened()).chain(&floor.outcrops));
        ends.extend(domain.force_stations());
        ends.sort_by(f64::total_cmp);
        ends.dedup();
        for (station, end) in ends.into_iter().flat_map(|station| [(station, 0), (station, 1)]) {
            let vertex = Vertex::end(domain, end, station);
            let column = if end == 0 { (place(&vertex) + 0.25).floor() } else { (place(&vertex) - 0.25).ceil() };
            if vertex.end == Some((end, station)) {
                add(&mut columns, column, vertex);
            }
        }
        columns
    }
}

/// The path with the lowest F that runs along a floor, or else reaches the least depth, within a range of x. Each path's
/// F is the next one to beat (Dinkelbach 1967).
fn lowest(graph: &mut Graph, floor: Option<usize>, [from, to]: [f64; 2]) -> Option<Vec<Vertex>> {
    let is_within = |edge: &Edge| edge.x[0] <= to && edge.x[1] >= from;
    let is_required = |edge: &Edge| edge.is_deep && (floor.is_none() || edge.floor == floor) && is_within(edge);
    let (mut factor, mut best) = (2.0, None);
    for _ in 0..8 {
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
