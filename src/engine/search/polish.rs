//! Takes a polyline down to a minimum, by the cheapest path through a shrinking stencil about its vertices.
//!
//! Virtual work sees boundaries exactly, but not the tolls, a crack's water or interslice forces that change direction.
//! So the gradient of what it misses is differenced from the true cost, and added to the nodes. The true cost decides
//! every step.

use super::domain::Domain;
use super::graph::{Graph, Weighing};
use super::polyline::{Polyline, SHORTEST, Vertex, trace, width};
use super::scorer::Scorer;
use super::stencil::{divided, scarps, stencil};
use crate::engine::section::State;
use crate::engine::variables::dot;
use crate::model::Point;

/// One descent.
#[derive(Clone, Copy)]
pub(super) struct Stage {
    /// It first adds vertices up to this many segments.
    pub(super) segments: usize,
    /// The first and last sizes of the stencil, as shares of the slip's length.
    pub(super) steps: [f64; 2],
}

/// Two steps that gain less than this share of the cost's scale, per unit of stencil, show it to be too large.
const WORTHWHILE: f64 = 0.015;
/// The barrier's height, as a share of the cost's scale, per unit of stencil.
const BARRIER: f64 = 0.15;
const MAX_STEPS: usize = 80;

pub(super) fn polish(scorer: &mut Scorer, domain: &Domain, line: Polyline, stage: Stage) -> Polyline {
    let mut descent = Descent { scorer, domain, line, cost: f64::INFINITY, misses: Vec::new(), is_corrected: false };
    let (mut step, mut idle) = (stage.steps[0], 0);
    descent.scorer.refocus(domain, &descent.line.trace);
    descent.rescore(step);
    if stage.segments > 0 {
        let before = descent.line.clone();
        if scarps(domain, &before).fold(false, |gained, line| descent.offer(line.vertices) | gained) {
            descent.settle(&before);
        }
        descent.line = Polyline::new(domain, divided(domain, &descent.line, stage.segments)).unwrap_or(descent.line);
        descent.rescore(step);
    }
    descent.misses.resize(descent.line.vertices.len(), Miss::default());
    let (mut graph, mut state) = (Graph::default(), State::default());
    let mut older = [descent.line.vertices.clone(), descent.line.vertices.clone()];
    for turn in 0..MAX_STEPS {
        if step < stage.steps[1] || descent.scorer.should_stop(descent.cost) || !descent.cost.is_finite() {
            break;
        }
        let (before, was) = (descent.line.clone(), descent.cost);
        descent.step(&mut graph, &mut state, step, turn);
        let mut gain = was - descent.cost;
        if gain > 0.0 {
            descent.extrapolate(&older[turn % 2]);
            gain = was - descent.cost;
            gain *= descent.settle(&before);
            descent.is_corrected = false;
        }
        older[turn % 2].clone_from(&descent.line.vertices);
        idle = if gain < WORTHWHILE * step * descent.scorer.scale(was) { idle + 1 } else { 0 };
        if idle == 2 {
            (step, idle, descent.is_corrected) = (step / 2.5, 0, false);
        }
        descent.rescore(step);
    }
    descent.scorer.barrier = 0.0;
    descent.line
}

struct Descent<'a, 'b> {
    scorer: &'a mut Scorer<'b>,
    domain: &'a Domain<'a>,
    line: Polyline,
    cost: f64,
    /// For each vertex.
    misses: Vec<Miss>,
    /// Whether that was differenced at the present line.
    is_corrected: bool,
}

/// The gradients that virtual work misses at a vertex: by x and y, or by an end's station.
#[derive(Clone, Copy, Default)]
struct Miss {
    cost: Point,
    toll: Point,
}

impl Descent<'_, '_> {
    fn rescore(&mut self, step: f64) {
        let scale = self.scorer.scale(if self.cost.is_finite() { self.cost } else { 1.0 });
        self.scorer.barrier = BARRIER * step * scale;
        self.cost = self.scorer.cost(self.domain, &self.line.trace, f64::INFINITY);
    }

    /// Finds the new line's design point, going back toward the last line for as long as it has none. Gives the share
    /// of the move that is kept.
    fn settle(&mut self, before: &Polyline) -> f64 {
        for share in [1.0, 0.5, 0.25] {
            if self.scorer.refocus(self.domain, &self.line.trace) {
                return share;
            }
            let is_same_form = before.vertices.len() == self.line.vertices.len();
            let halfway = is_same_form.then(|| between(self.domain, &before.vertices, &self.line.vertices, 0.5));
            let Some(halfway) = halfway.and_then(|vertices| Polyline::new(self.domain, vertices)) else { break };
            if !self.scorer.cost(self.domain, &halfway.trace, f64::INFINITY).is_finite() {
                break;
            }
            self.line = halfway;
        }
        self.line = before.clone();
        0.0
    }

    /// Moves to the cheapest path through the stencil, if that gains.
    fn step(&mut self, graph: &mut Graph, state: &mut State, step: f64, turn: usize) {
        let (domain, tolls) = (self.domain, self.scorer.tolls);
        let Some((displacement, rate)) = self.scorer.displacement(domain, &self.line.trace, state) else { return };
        let weighing = Weighing { slope: self.scorer.context.slope, domain, state, displacement };
        let (size, shortest) = (step * self.line.length(), SHORTEST * width(&self.line.vertices));
        let mut nodes = Vec::new();
        graph.clear();
        for i in 0..self.line.vertices.len() {
            stencil(domain, &self.line.vertices, i, size, turn, &mut nodes);
            graph.add_column(weighing, &nodes, 0.95 * shortest);
        }
        let worthwhile = self.cost - WORTHWHILE * step * self.scorer.scale(self.cost);
        if tolls == [0.0; 2] {
            self.misses.iter_mut().for_each(|miss| miss.toll = [0.0; 2]);
            let before = self.cost;
            self.try_paths(graph, displacement.factor, rate, worthwhile);
            if self.cost < before || self.is_corrected {
                return;
            }
        }
        if !self.is_corrected {
            self.correct(graph, weighing, rate, 0.01 * size, tolls);
        }
        self.try_paths(graph, displacement.factor, rate, worthwhile);
    }

    /// Offers the cheapest path, until the cost is `enough`. Near a limit the toll is too steep for its gradient to
    /// hold, so its price is bracketed until two paths can be mixed into one that slides along the limit.
    fn try_paths(&mut self, graph: &mut Graph, factor: f64, rate: f64, enough: f64) {
        let (from, domain) = (self.line.vertices.clone(), self.domain);
        let mut price = self.scorer.barrier;
        // The price, the rise in toll and the path: of the last that neared the limit, and the last that left it.
        let mut bracket: [Option<(f64, f64, Vec<Vertex>)>; 2] = [None, None];
        for _ in 0..5 {
            let toll = |i: usize, node: &Vertex| {
                let (offset, miss) = (node.offset_from(&from[i]), &self.misses[i]);
                (dot(&miss.cost, &offset) + price * dot(&miss.toll, &offset)) / rate
            };
            let Some((path, _)) = graph.cheapest(factor, |edge| edge.is_deep, toll) else { return };
            let rise: f64 = (0..from.len()).map(|i| dot(&self.misses[i].toll, &path[i].offset_from(&from[i]))).sum();
            // A path that oversteps a limit may still show the way.
            let shares = [1.0, 0.45, 0.15].into_iter().take(if bracket == [None, None] { 3 } else { 1 });
            for share in shares.filter(|_| path != from) {
                if self.offer(if share == 1.0 { path.clone() } else { between(domain, &from, &path, share) }) {
                    break;
                }
            }
            if self.cost < enough || self.misses.iter().all(|miss| miss.toll == [0.0; 2]) {
                return;
            }
            bracket[usize::from(rise <= 0.0)] = Some((price, rise, path));
            price = match &bracket {
                [Some(near), Some(away)] => (near.0 * away.0).sqrt(),
                [Some(_), None] => 4.0 * price,
                _ => price / 4.0,
            };
        }
        if let [Some((_, rise, near)), Some((_, fall, away))] = &bracket {
            let mixed = between(domain, near, away, rise / (rise - fall));
            self.offer(between(domain, &from, &mixed, 0.4));
            self.offer(mixed);
        }
    }

    /// Differences the true cost and the virtual work at each vertex.
    fn correct(&mut self, graph: &mut Graph, weighing: Weighing, rate: f64, nudge: f64, tolls: [f64; 2]) {
        let (domain, mut vertices) = (self.domain, self.line.vertices.clone());
        let to_beat = if tolls[1] > 0.0 { f64::INFINITY } else { f64::MIN };
        for i in 0..vertices.len() {
            let (vertex, near) = (vertices[i], i.saturating_sub(1)..(i + 2).min(vertices.len()));
            let is_pinned = vertices[i..near.end].iter().any(|vertex| vertex.follows);
            let surplus = |graph: &mut Graph, vertices: &[Vertex]| {
                Some(rate * graph.work_along(weighing, &vertices[near.clone()])?.surplus(weighing.displacement.factor))
            };
            let before = surplus(graph, &vertices);
            let mut slopes = |moved: &dyn Fn(f64) -> Vertex| {
                let slopes = [nudge, -nudge].into_iter().find_map(|by| {
                    vertices[i] = Vertex { follows: vertex.follows, ..moved(by) };
                    let change = self.scorer.cost(domain, &trace(domain, &vertices), to_beat) - self.cost;
                    let toll = self.scorer.tolls[0] + self.scorer.tolls[1] - tolls[0] - tolls[1];
                    let missed = change - self.scorer.barrier * toll - surplus(graph, &vertices)? + before?;
                    missed.is_finite().then_some([missed / by, toll / by])
                });
                slopes.unwrap_or_default()
            };
            let [x, y] = vertex.point;
            let along = |by: f64| vertex.shifted(domain, by, || 0.0);
            // Leaving a floor that it follows is a jump, which has no gradient.
            let up = if vertex.end.is_some() || is_pinned {
                [0.0; 2]
            } else {
                slopes(&|by| Vertex::inner([x, y + by], None))
            };
            let across = if vertex.end.is_some() && is_pinned { [0.0; 2] } else { slopes(&along) };
            let [cost, toll] = [0, 1].map(|k| [across[k] - up[k] * (along(nudge).point[1] - y) / nudge, up[k]]);
            (self.misses[i], vertices[i]) = (Miss { cost, toll }, vertex);
        }
        self.is_corrected = true;
    }

    /// Repeats the movement since an older line for as long as it helps, which straightens a zigzag down a valley.
    fn extrapolate(&mut self, older: &[Vertex]) {
        for _ in 0..4 {
            if !self.offer(between(self.domain, older, &self.line.vertices, 2.0)) {
                return;
            }
        }
    }

    fn offer(&mut self, vertices: Vec<Vertex>) -> bool {
        let Some(line) = Polyline::new(self.domain, vertices) else { return false };
        let to_beat = self.cost - 1e-7;
        let cost = self.scorer.cost(self.domain, &line.trace, to_beat);
        if cost < to_beat {
            (self.line, self.cost) = (line, cost);
        }
        cost < to_beat
    }
}

/// Each vertex a share of the way from its place in one line to that in another.
fn between(domain: &Domain, from: &[Vertex], to: &[Vertex], share: f64) -> Vec<Vertex> {
    from.iter().zip(to).map(|(from, to)| from.toward(to, share, domain)).collect()
}
