//! Takes a polyline down on its true cost, where virtual work cannot lead it.
//!
//! Spencer's method, and Morgenstern and Price's, have no solution on many surfaces, and the lowest lies on the edge of
//! the rest. So λ is a variable here, and the balance of moments a limit. Every surface then has a cost, and a
//! descent can follow that edge.

use nalgebra::DMatrix;

use super::polyline::{Polyline, Vertex, rooms, trace};
use super::scorer::{BACKSLIP_AT_MEANS, Goal, INDEX_PER_FACTOR, Scorer};
use crate::engine::equilibrium::{LEAST_M_ALPHA, MOST_BACKSLIP};
use crate::engine::optimisers::sqp::{self, Pace};
use crate::engine::reliability::{DesignPoint, Precision};
use crate::engine::triangles::distance;
use crate::engine::variables::dot;

/// The room kept within each rule, since a descent ends only near its limits.
const MARGIN: f64 = 2e-3;
/// The backslip aimed at. The design point turns a little as the line moves, so more room is kept there.
const BACKSLIP: [f64; 2] = [BACKSLIP_AT_MEANS - MARGIN, MOST_BACKSLIP[0] - 0.02];
/// The least rate of the moment residual by λ. Where that is zero, the root is about to vanish.
const LEAST_RATE: f64 = 4e-4;
/// A line that passes a limit by more is not worth solving.
const NEAR: f64 = 0.1;
/// Before the vertices' moves come those of λ at the means and in the goal's state, and that of the design point.
const OTHERS: usize = 3;
/// λ moves by so much for a move of 1; and a moment residual, and m-alpha, count this much as room.
const SCALES: [f64; 3] = [3.0, 20.0, 10.0];

/// F of the surface sliced last: at the means (0), or in the assessor's present state (1).
fn factor(Scorer { assessor, slices, .. }: &mut Scorer, at: usize) -> Option<f64> {
    if at == 0 { assessor.factor_at_means(slices) } else { assessor.factor(slices) }
}

/// A line, with its design point if the goal has one.
type Waypoint = (Vec<Vertex>, Option<DesignPoint>);

/// The lines on the way down that may keep the limits, the last first. They may break the rules by a little.
pub(super) fn along_limits(scorer: &mut Scorer, start: &Polyline, pace: Pace) -> Vec<Waypoint> {
    // The start may lie beyond the limits, where the descent so far has had no design point for it.
    scorer.assessor.solver.limit_backslip(f64::INFINITY);
    scorer.refocus(&start.trace);
    let design = scorer.task.guide.clone().filter(|_| scorer.task.goal == Goal::DesignPoint);
    let mut roots = [[0.0, 1.0]; 2];
    scorer.slice(&start.trace);
    for at in [0, 1] {
        let own = factor(scorer, at).and_then(|_| scorer.assessor.solver.imbalance(&scorer.slices));
        roots[at] =
            own.map_or(roots[0], |own| [scorer.assessor.solver.lambda(), (own.slips[0] + own.slips[1]).signum()]);
    }
    scorer.assessor.solver.limit_backslip(MOST_BACKSLIP[0]);
    let ranges = [0, 1].map(|end| scorer.domain().free_range(end, start.stations()[end]));
    let elements = scorer.elements_pulled();
    let mut problem = Problem { scorer, start, roots, ranges, elements, design, further: 0.0 };
    let guess = problem.curvature();
    let path = sqp::minimise(&mut |point| problem.read(point), guess, pace);
    problem.scorer.assessor.solver.freeze_lambda(None);
    let near = path.iter().rev().filter(|(_, excess)| *excess < NEAR);
    near.map(|(at, _)| (problem.moved(at), problem.design(at))).collect()
}

struct Problem<'a, 'b> {
    scorer: &'a mut Scorer<'b>,
    start: &'a Polyline,
    /// At the means and in the goal's state: the first λ, and the sign of the moment residual's slope there.
    roots: [[f64; 2]; 2],
    /// The stations between which each end stays.
    ranges: [[f64; 2]; 2],
    /// The reinforcement that holds the start. A line that pulls on other elements may be another mode.
    elements: Vec<usize>,
    /// It moves along its own direction, and the assessor's state is at the move `further`.
    design: Option<DesignPoint>,
    further: f64,
}

impl Problem<'_, '_> {
    fn moved(&self, point: &[f64]) -> Vec<Vertex> {
        let length = self.start.length();
        let mut moves = point[OTHERS..].iter().map(|by| by * length);
        let mut next = || moves.next().unwrap_or(0.0);
        self.start.vertices.iter().map(|vertex| vertex.shifted(self.scorer.domain(), next(), &mut next)).collect()
    }

    fn design(&self, point: &[f64]) -> Option<DesignPoint> {
        self.design.clone().map(|design| DesignPoint { beta: design.beta + INDEX_PER_FACTOR * point[2], ..design })
    }

    /// A first guess: turning a segment or stretching it costs by the square of that, and by its length.
    fn curvature(&self) -> DMatrix<f64> {
        let vertices = &self.start.vertices;
        let count =
            OTHERS + vertices.iter().map(|at| 1 + usize::from(at.end.is_none() && at.floor.is_none())).sum::<usize>();
        let strain = |(old, new): (&[Vertex], &[Vertex])| {
            let scale = 1e6 / (distance(old[0].point, old[1].point) * self.start.length()).sqrt();
            [0, 1].map(|i| scale * (new[1].point[i] - new[0].point[i] - old[1].point[i] + old[0].point[i]))
        };
        let strains = (0..count).map(|k| {
            let moved = self.moved(&(0..count).map(|i| if i == k { 1e-6 } else { 0.0 }).collect::<Vec<_>>());
            vertices.windows(2).zip(moved.windows(2)).flat_map(strain).collect()
        });
        let strains: Vec<Vec<f64>> = strains.collect();
        DMatrix::from_fn(count, count, |i, j| dot(&strains[i], &strains[j]) + if i == j { 0.2 } else { 0.0 })
    }

    fn read(&mut self, point: &[f64]) -> Option<Vec<f64>> {
        let (domain, vertices, mut reading) = (self.scorer.domain(), self.moved(point), vec![0.0]);
        rooms(domain, &vertices, &mut reading)?;
        (self.scorer.slice(&trace(domain, &vertices)) && self.scorer.elements_pulled() == self.elements)
            .then_some(())?;
        let slices = &self.scorer.slices;
        let depth = slices.depth_from(0, domain.profile);
        let sizes =
            [depth / domain.least.depth, domain.max_depth / depth, slices.area(domain.profile) / domain.least.area];
        reading.extend(sizes.map(|ratio| (ratio - 1.0).min(1.0)));
        reading.iter_mut().for_each(|room| *room -= MARGIN);
        for (end, by) in [point[OTHERS], point[point.len() - 1]].into_iter().enumerate() {
            let [from, to] = self.ranges[end].map(|at| (at - self.start.stations()[end]) / self.start.length());
            reading.extend([by - from, to - by]);
        }
        if let Some(design) = (point[2] != self.further).then(|| self.design(point)).flatten() {
            self.further = point[2];
            self.scorer.assessor.move_to(&design.point());
        }
        let mut factor = self.solve(0, point, &mut reading)?;
        let m_alpha = self.scorer.assessor.solver.least_m_alpha(&self.scorer.slices);
        reading.push(SCALES[2] * (m_alpha - LEAST_M_ALPHA - MARGIN));
        if matches!(self.scorer.task.goal, Goal::DesignPoint | Goal::State(_)) {
            factor = self.solve(1, point, &mut reading)?;
        }
        reading[0] = match self.scorer.task.goal {
            Goal::Factor | Goal::State(_) => factor.ln(),
            Goal::DesignPoint => {
                reading.extend([factor.ln(), -factor.ln()]);
                point[2] + factor.ln() / (INDEX_PER_FACTOR * self.design.as_ref()?.steepness)
            }
            Goal::Index => {
                self.scorer.assessor.solver.freeze_lambda(None);
                self.scorer.rate(Precision::Descent).design_point()?.beta / INDEX_PER_FACTOR
            }
        };
        Some(reading)
    }

    /// The F that balances the forces. Adds the limits within which that is a root of the moments, and one to trust.
    fn solve(&mut self, at: usize, point: &[f64], rooms: &mut Vec<f64>) -> Option<f64> {
        let ([first, trend], scorer) = (self.roots[at], &mut *self.scorer);
        let lambda = first + SCALES[0] * point[at];
        scorer.assessor.solver.freeze_lambda(Some(lambda));
        let factor = factor(scorer, at).filter(|&factor| factor > 0.0 && factor.is_finite())?;
        if let Some(own) = scorer.assessor.solver.imbalance(&scorer.slices) {
            let [least, most] = if trend > 0.0 { own.slips } else { [-own.slips[1], -own.slips[0]] };
            let trust = least + BACKSLIP[at] * most - LEAST_RATE;
            rooms.extend([own.moment, -own.moment, trust].map(|room| SCALES[1] * room));
            // The solver finds a rising root only at a positive λ.
            rooms.extend([if trend > 0.0 { lambda - MARGIN } else { 1.0 }, BACKSLIP[at] - own.backslip_by_work]);
        }
        Some(factor)
    }
}
