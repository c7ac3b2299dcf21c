//! Takes a polyline down to a minimum, by the cheapest path through a shrinking stencil about its vertices.
//!
//! Virtual work sees boundaries exactly, but not the limits on a solution, a crack's water or interslice forces that
//! change direction. The true cost decides every step, and where it denies what the path promised, a slower
//! descent goes on.

use super::domain::Domain;
use super::graph::{Graph, Weighing};
use super::limits::along_limits;
use super::polyline::{Polyline, Vertex, shortest_allowed};
use super::scorer::{Goal, Scorer};
use super::stencil::{divided, stencil};
use crate::engine::optimisers::sqp::Pace;
use crate::engine::section::State;

/// One descent.
#[derive(Clone, Copy)]
pub(super) struct Stage {
    /// It first adds vertices up to this many segments.
    pub(super) segments: usize,
    /// The first and last sizes of the stencil, as shares of the slip's length.
    pub(super) steps: [f64; 2],
    /// The most steps along limits.
    pub(super) along: usize,
}

/// Two steps that gain less than this share of the cost's scale, per unit of stencil, show it to be too large.
const WORTHWHILE: f64 = 0.015;
/// A path's promise is denied if it is of this many worthwhile gains, and less than this share of it is kept.
const DENIED: [f64; 2] = [2.0, 0.1];
const MAX_STEPS: usize = 80;
/// So many of the last lines of a descent along limits are tried, for one that keeps them.
const TRIED: usize = 12;
/// The descent holds the design point's direction. Where that in truth turns into a gap, these shares of the way are tried.
const PART_WAY: [f64; 4] = [0.5, 0.25, 0.12, 0.05];

/// A line whose index is over `horizon` is not taken along limits.
pub(super) fn polish(scorer: &mut Scorer, start: &Polyline, stage: Stage, horizon: f64) -> Polyline {
    let domain = scorer.domain();
    let line = (stage.segments > 0).then(|| Polyline::new(domain, divided(domain, start, stage.segments)));
    let line = line.flatten().unwrap_or_else(|| start.clone());
    scorer.refocus(&line.trace);
    let cost = scorer.cost(&line.trace);
    let mut descent = Descent { scorer, domain, line, cost };
    let (mut graph, mut state) = (Graph::default(), State::default());
    let mut older = [descent.line.vertices.clone(), descent.line.vertices.clone()];
    let (mut step, mut idle, mut denied) = (stage.steps[0], 0, [true; 2]);
    for turn in 0..MAX_STEPS {
        if step < stage.steps[1] || descent.scorer.should_stop(descent.cost) || !descent.cost.is_finite() {
            break;
        }
        let (before, was) = (descent.line.clone(), descent.cost);
        let promised = descent.step(&mut graph, &mut state, step, turn).unwrap_or(0.0);
        let mut gain = was - descent.cost;
        if gain > 0.0 {
            descent.extrapolate(&older[turn % 2]);
            gain = descent.settle(before, was);
        }
        older[turn % 2].clone_from(&descent.line.vertices);
        let worthwhile = WORTHWHILE * step * descent.scorer.scale(was);
        denied[turn % 2] = promised > DENIED[0] * worthwhile && gain < DENIED[1] * promised;
        idle = if gain < worthwhile { idle + 1 } else { 0 };
        if idle == 2 {
            (step, idle) = (step / 2.5, 0);
        }
    }
    let is_far = descent.scorer.task.goal == Goal::DesignPoint
        && descent.scorer.task.guide.as_ref().is_some_and(|design| design.beta > horizon);
    if denied.contains(&true) && stage.along > 0 && !is_far && !descent.scorer.should_stop(descent.cost) {
        let (longest, worthwhile) = (3.0 * stage.steps[0], 4.0 * WORTHWHILE * stage.steps[1]);
        descent.follow_limits(Pace { steps: stage.along, longest, worthwhile });
    }
    descent.line
}

struct Descent<'a, 'b> {
    scorer: &'a mut Scorer<'b>,
    domain: &'a Domain<'a>,
    line: Polyline,
    cost: f64,
}

impl Descent<'_, '_> {
    /// Moves to the cheapest path through the stencil, or toward it, if that gains. Gives the gain that it promised.
    fn step(&mut self, graph: &mut Graph, state: &mut State, step: f64, turn: usize) -> Option<f64> {
        let (domain, from) = (self.domain, self.line.vertices.clone());
        let (displacement, rate) = self.scorer.displacement(&self.line.trace, state)?;
        let weighing = Weighing { slope: self.scorer.searcher.slope, domain, state, displacement };
        let columns: Vec<_> =
            (0..from.len()).map(|i| stencil(domain, &from, i, step * self.line.length(), turn)).collect();
        graph.build(weighing, &columns, shortest_allowed(&from));
        let (path, work) = graph.cheapest(displacement.factor, |edge| edge.is_deep).filter(|found| found.0 != from)?;
        let _ = self.offer(path.clone())
            || [0.45, 0.15].into_iter().any(|share| self.offer(between(domain, &from, &path, share)));
        Some(rate * (graph.through_first_nodes(&from).surplus(displacement.factor) - work.surplus(displacement.factor)))
    }

    /// Finds the new line's design point, or else goes back to the line before. Gives the gain that is kept.
    fn settle(&mut self, before: Polyline, was: f64) -> f64 {
        let mut gain = was - self.cost;
        if !self.scorer.refocus(&self.line.trace) {
            (self.line, gain) = (before, 0.0);
        }
        self.cost = self.scorer.cost_below(&self.line.trace, f64::MIN).unwrap_or(f64::INFINITY);
        gain
    }

    /// Repeats the movement since an older line for as long as it helps, which straightens a zigzag down a valley.
    fn extrapolate(&mut self, older: &[Vertex]) {
        let _ = (0..4).all(|_| self.offer(between(self.domain, older, &self.line.vertices, 2.0)));
    }

    /// Takes the last line on the way that has a solution to trust, if its cost is lower.
    fn follow_limits(&mut self, pace: Pace) {
        let (scorer, domain) = (&mut *self.scorer, self.domain);
        let (was, guide) = (scorer.settled_cost(&self.line.trace), scorer.task.guide.clone());
        let path = along_limits(scorer, &self.line, pace);
        let part_way = |end: &[Vertex]| PART_WAY.map(|share| (between(domain, &self.line.vertices, end, share), None));
        let lines = path.iter().take(TRIED).cloned().chain(path.first().into_iter().flat_map(|last| part_way(&last.0)));
        let mut lines = lines.filter_map(|(vertices, design)| Some((Polyline::mended(domain, &vertices)?, design)));
        let found = lines.find_map(|(line, design)| {
            scorer.task.guide = design.or_else(|| guide.clone());
            Some(scorer.settled_cost(&line.trace)).filter(|cost| cost.is_finite()).zip(Some(line))
        });
        match found {
            Some((cost, line)) if cost < was => self.line = line,
            _ => scorer.task.guide = guide,
        }
    }

    fn offer(&mut self, vertices: Vec<Vertex>) -> bool {
        let Some(line) = Polyline::new(self.domain, vertices) else { return false };
        let to_beat = self.cost - 1e-7;
        let cost = self.scorer.cost_below(&line.trace, to_beat).filter(|&cost| cost < to_beat);
        cost.map(|cost| (self.line, self.cost) = (line, cost)).is_some()
    }
}

/// Each vertex a share of the way from its place in one line to that in another.
fn between(domain: &Domain, from: &[Vertex], to: &[Vertex], share: f64) -> Vec<Vertex> {
    from.iter().zip(to).map(|(from, to)| from.toward(to, share, domain)).collect()
}
