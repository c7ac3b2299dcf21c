//! The cheapest path through columns of nodes, by dynamic programming (Baker 1980).
//!
//! An edge costs the virtual work that its strength has to spare. Paths are extended edge by edge, so the rules on turns
//! are exact.

use std::ops::Range;

use super::domain::Domain;
use super::polyline::{Segment, Vertex};
use crate::engine::equilibrium::{Displacement, VirtualWork, Work};
use crate::engine::section::{Slope, State, Straight};

#[derive(Default)]
pub(super) struct Graph {
    nodes: Vec<Node>,
    /// The first node of each column.
    columns: Vec<usize>,
    edges: Vec<Edge>,
    scales: VirtualWork,
    /// For each edge, the cheapest path that ends with it: before, and after, it has met the requirement.
    best: Vec<[Step; 2]>,
}

struct Node {
    vertex: Vertex,
    /// The edges that end here.
    arrivals: Range<usize>,
    /// The least slope at which a path arrives, or infinity if none goes on from here.
    gentlest: f64,
}

pub(super) struct Edge {
    from: usize,
    to: usize,
    follows: bool,
    /// The steepest slope that may come before it, and its own last slope.
    slopes: [f64; 2],
    work: Work,
    pub(super) x: [f64; 2],
    /// The floor that it lies on.
    pub(super) floor: Option<usize>,
    /// Whether it reaches the least depth.
    pub(super) is_deep: bool,
}

#[derive(Clone, Copy)]
struct Step {
    cost: f64,
    /// Twice the edge before, and 1 more if the requirement had been met by its end. Past every edge for none.
    previous: u32,
}

/// The state of the soils, and the displacement, at which edges are weighed.
#[derive(Clone, Copy)]
pub(super) struct Weighing<'a> {
    pub(super) slope: &'a Slope,
    pub(super) domain: &'a Domain<'a>,
    pub(super) state: &'a State,
    pub(super) displacement: Displacement,
}

impl Graph {
    /// Replaces the graph with one through these columns of vertices.
    pub(super) fn build(&mut self, weighing: Weighing, columns: &[Vec<Vertex>], shortest: f64) {
        self.nodes.clear();
        self.columns.clear();
        self.edges.clear();
        for (i, column) in columns.iter().enumerate() {
            self.add_column(weighing, column, columns.get(i + 1).map_or(&[], Vec::as_slice), shortest);
        }
    }

    /// Adds a column, with an edge from each node of the last one wherever the rules let a path go on to the `next`.
    fn add_column(&mut self, weighing: Weighing, vertices: &[Vertex], next: &[Vertex], shortest: f64) {
        let Weighing { slope, domain, .. } = weighing;
        let before = self.columns.last().map_or(0..0, |&first| first..self.nodes.len());
        let (first_edge, least_depth) = (self.edges.len(), domain.least.depth * (1.0 - 1e-10));
        self.columns.push(self.nodes.len());
        self.scales.batch.start_batch(domain.direction());
        let mut pieces = Vec::with_capacity(before.len() * vertices.len());
        for vertex in vertices {
            let (arrivals, is_toe) = (self.edges.len(), matches!(vertex.end, Some((0, _))));
            // Off a floor a path only turns upward, so it arrives no more steeply than it can leave.
            let ahead = next.iter().map(|to| Straight::through(vertex.point, to.point).slope).fold(f64::MIN, f64::max);
            let steepest = if vertex.end.is_some() || vertex.floor.is_some() { f64::INFINITY } else { ahead + 1e-8 };
            for from in before.clone().filter(|&from| !is_toe && self.nodes[from].gentlest < f64::INFINITY) {
                let Node { vertex: start, gentlest, .. } = &self.nodes[from];
                // It may follow a floor's corners, or run straight across them.
                let way = |follows| Segment::new(domain, start, &Vertex { follows, ..*vertex }, shortest);
                let bent = start.floor.and(vertex.floor).and_then(|_| way(true)).filter(|way| !way.corners.is_empty());
                for Segment { corners, slopes, floor } in bent.into_iter().chain(way(false)) {
                    let (first, batch) = (self.scales.batch.pieces.len(), &mut self.scales.batch);
                    let slopes = [start.steepest_before(slopes[0]), slopes[1]];
                    let rest = corners.iter().copied().chain([vertex.point]);
                    let is_on_path = *gentlest <= slopes[0] && slopes[1] <= steepest;
                    let fits = is_on_path && batch.add_stretch(slope, start.point, rest);
                    let depth = fits.then(|| batch.depth_from(first, domain.profile));
                    if let Some(depth) = depth.filter(|&depth| depth <= domain.max_depth + domain.profile.tolerance) {
                        pieces.push(first..batch.pieces.len());
                        let (to, follows, work) = (self.nodes.len(), !corners.is_empty(), Work::default());
                        let (x, is_deep) = ([start.point[0], vertex.point[0]], depth >= least_depth);
                        self.edges.push(Edge { from, to, follows, slopes, work, x, floor, is_deep });
                    }
                }
            }
            let least = self.edges[arrivals..].iter().map(|edge| edge.slopes[1]).fold(f64::INFINITY, f64::min);
            let gentlest = vertex.end.map_or(least, |(end, _)| [f64::MIN, f64::INFINITY][end]);
            self.nodes.push(Node { vertex: *vertex, arrivals: arrivals..self.edges.len(), gentlest });
        }
        self.scales.weigh(slope, weighing.state, &weighing.displacement);
        for (edge, pieces) in self.edges[first_edge..].iter_mut().zip(pieces) {
            edge.work = self.scales.pieces[pieces].iter().copied().sum();
        }
    }

    /// The work along the path through the first node of each column, whose `vertices` say where it follows a floor.
    pub(super) fn through_first_nodes(&self, vertices: &[Vertex]) -> Work {
        let edges = self.columns.windows(2).zip(&vertices[1..]).filter_map(|(pair, vertex)| {
            let arrivals = self.edges[self.nodes[pair[1]].arrivals.clone()].iter().filter(|edge| edge.from == pair[0]);
            arrivals.min_by_key(|edge| edge.follows != vertex.follows)
        });
        edges.map(|edge| edge.work).sum()
    }

    /// The path from a toe to a crest with the least surplus at `factor`, of those with an edge that `is_required`.
    /// Gives the vertices and their work.
    pub(super) fn cheapest(&mut self, factor: f64, is_required: impl Fn(&Edge) -> bool) -> Option<(Vec<Vertex>, Work)> {
        const NONE: Step = Step { cost: f64::INFINITY, previous: u32::MAX };
        self.best.clear();
        for edge in &self.edges {
            let start = &self.nodes[edge.from];
            let mut best = [if start.vertex.end.is_some() { Step { cost: 0.0, ..NONE } } else { NONE }, NONE];
            let arrivals = self.edges[start.arrivals.clone()].iter().zip(&self.best[start.arrivals.clone()]);
            for ((before, steps), i) in arrivals.zip(start.arrivals.start as u32..) {
                for met in (0..2).filter(|_| before.slopes[1] <= edge.slopes[0]) {
                    if steps[met].cost < best[met].cost {
                        best[met] = Step { cost: steps[met].cost, previous: 2 * i + met as u32 };
                    }
                }
            }
            if is_required(edge) {
                best = [NONE, if best[0].cost < best[1].cost { best[0] } else { best[1] }];
            }
            let cost = edge.work.surplus(factor);
            self.best.push(best.map(|step| Step { cost: step.cost + cost, ..step }));
        }
        let ends = (0..self.edges.len()).filter(|&i| self.nodes[self.edges[i].to].vertex.end.is_some());
        let last = ends.min_by(|&a, &b| self.best[a][1].cost.total_cmp(&self.best[b][1].cost))?;
        let back = |&at: &usize| Some(self.best.as_flattened().get(at)?.previous as usize);
        let steps = std::iter::successors(Some(2 * last + 1), back);
        let path: Vec<&Edge> = steps.map_while(|at| self.edges.get(at / 2)).collect();
        let arrivals = path.iter().rev().map(|edge| Vertex { follows: edge.follows, ..self.nodes[edge.to].vertex });
        let vertices = [self.nodes[path[path.len() - 1].from].vertex].into_iter().chain(arrivals).collect();
        self.best[last][1].cost.is_finite().then(|| (vertices, path.iter().map(|edge| edge.work).sum()))
    }
}
