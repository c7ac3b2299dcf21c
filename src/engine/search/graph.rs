//! The cheapest path through columns of nodes, by dynamic programming (Baker 1980).
//!
//! An edge costs the virtual work that its strength has to spare. Paths are extended edge by edge, so the rules on turns
//! are exact.

use std::ops::Range;

use super::domain::Domain;
use super::polyline::{Segment, Vertex};
use crate::engine::equilibrium::{Displacement, VirtualWork, Work};
use crate::engine::section::{Slope, State};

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
    /// The edge before, and whether the requirement had been met by its end.
    previous: Option<(u32, bool)>,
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
    pub(super) fn clear(&mut self) {
        self.nodes.clear();
        self.columns.clear();
        self.edges.clear();
    }

    /// Adds a column, with an edge from each node of the last one wherever the rules allow.
    pub(super) fn add_column(&mut self, weighing: Weighing, vertices: &[Vertex], shortest: f64) {
        let Weighing { slope, domain, .. } = weighing;
        let (before, first_edge) =
            (self.columns.last().map_or(0..0, |&first| first..self.nodes.len()), self.edges.len());
        self.columns.push(self.nodes.len());
        self.scales.batch.start_batch(domain.direction());
        let mut pieces = Vec::with_capacity(before.len() * vertices.len());
        for vertex in vertices {
            let arrivals = self.edges.len();
            for from in before.clone().filter(|_| !matches!(vertex.end, Some((0, _)))) {
                let Node { vertex: start, arrivals } = &self.nodes[from];
                if start.end.map_or(arrivals.is_empty(), |(end, _)| end == 1) {
                    continue;
                }
                // It may follow a floor's corners, or run straight across them.
                let way = |follows| Segment::new(domain, start, &Vertex { follows, ..*vertex }, shortest);
                let bent = start.floor.and(vertex.floor).and_then(|_| way(true)).filter(|way| !way.corners.is_empty());
                for Segment { corners, slopes, floor } in bent.into_iter().chain(way(false)) {
                    let (first, batch) = (self.scales.batch.pieces.len(), &mut self.scales.batch);
                    let fits = batch.add_stretch(slope, start.point, corners.iter().copied().chain([vertex.point]));
                    let depth = fits.then(|| batch.depth_from(first, domain.profile));
                    if let Some(depth) = depth.filter(|&depth| depth <= domain.max_depth + domain.profile.tolerance) {
                        pieces.push(first..batch.pieces.len());
                        let (to, follows, work) = (self.nodes.len(), !corners.is_empty(), Work::default());
                        let slopes = [start.steepest_before(slopes[0]), slopes[1]];
                        let is_deep = depth >= domain.least.depth * (1.0 - 1e-10);
                        let x = [start.point[0], vertex.point[0]];
                        self.edges.push(Edge { from, to, follows, slopes, work, x, floor, is_deep });
                    }
                }
            }
            self.nodes.push(Node { vertex: *vertex, arrivals: arrivals..self.edges.len() });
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
        const NONE: Step = Step { cost: f64::INFINITY, previous: None };
        self.best.clear();
        for edge in &self.edges {
            let start = &self.nodes[edge.from];
            let mut best = [if start.vertex.end.is_some() { Step { cost: 0.0, ..NONE } } else { NONE }, NONE];
            for before in start.arrivals.clone().filter(|&before| self.edges[before].slopes[1] <= edge.slopes[0]) {
                for (is_met, (best, step)) in [false, true].into_iter().zip(best.iter_mut().zip(&self.best[before])) {
                    if step.cost < best.cost {
                        *best = Step { cost: step.cost, previous: Some((before as u32, is_met)) };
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
        let steps = std::iter::successors(Some((last as u32, true)), |&(edge, is_met)| {
            self.best[edge as usize][usize::from(is_met)].previous
        });
        let path: Vec<&Edge> = steps.map(|(edge, _)| &self.edges[edge as usize]).collect();
        let arrivals = path.iter().rev().map(|edge| Vertex { follows: edge.follows, ..self.nodes[edge.to].vertex });
        let vertices = [self.nodes[path[path.len() - 1].from].vertex].into_iter().chain(arrivals).collect();
        self.best[last][1].cost.is_finite().then(|| (vertices, path.iter().map(|edge| edge.work).sum()))
    }
}
