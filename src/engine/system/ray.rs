//! One line of line sampling, followed to where the pool's surfaces fail.

use super::Pool;
use crate::engine::reliability::{Assessor, DesignPoint, crossing};
use crate::engine::variables::{cdf, dot};

/// The step, in standard deviations, along a line on which a failed slope can stand again.
const SCAN: f64 = 0.2;
/// So far past its design point, or past the medians, such a line is followed.
const REACH: f64 = 3.5;

pub(super) struct Line {
    /// Its share of the round's estimate.
    pub(super) probability: f64,
    /// How far along it failure starts.
    pub(super) reach: f64,
    /// The state there, and the member that fails. `None` when it fails already where the leader's share starts.
    pub(super) limit: Option<(Vec<f64>, usize)>,
    /// Where the leader's share starts.
    pub(super) start: f64,
    /// The leader that it is parallel to, and its point nearest the origin.
    pub(super) leader: usize,
    pub(super) foot: Vec<f64>,
}

/// A line parallel to a leader's direction, within that leader's share of normal space.
pub(super) struct Ray<'a> {
    leader: &'a DesignPoint,
    index: usize,
    foot: Vec<f64>,
    /// Uniform from 0 to 1, and independent of the foot.
    phase: f64,
    start: f64,
    /// Nothing beyond this adds to the probability.
    end: f64,
}

/// Whether the slope stands again beyond a leader's design point. It can when rising water becomes a pond, or when one
/// strength is held at zero and carries another, correlated with it, upward.
pub(super) fn recovers(assessor: &mut Assessor, pool: &Pool, leader: &DesignPoint) -> bool {
    let variables = assessor.variables;
    let may_turn = |i: usize| match variables.places()[i] {
        place if place.is_water_level() => leader.alpha[i].abs() > 0.3,
        _ => variables.floors[i].is_finite() && variables.transform.is_correlated(i),
    };
    let stands =
        |beta: f64| pool.least(assessor, &DesignPoint { beta, ..leader.clone() }.point(), &mut Vec::new()).0 >= 1.0;
    let mut further = (1..=8).map(|i| leader.beta + (REACH - leader.beta.min(0.0)) * f64::from(i) / 8.0);
    (0..variables.len()).any(may_turn) && further.any(stands)
}

impl<'a> Ray<'a> {
    pub(super) fn new(leaders: &'a [DesignPoint], index: usize, mut foot: Vec<f64>) -> Self {
        let leader = &leaders[index];
        let along = dot(&foot, &leader.alpha);
        foot.iter_mut().zip(&leader.alpha).for_each(|(at, alpha)| *at -= along * alpha);
        let rivals = leaders.iter().enumerate().filter(|(other, _)| *other != index);
        let entries = rivals.map(|(_, rival)| (leader.beta - rival.margin(&foot)) / (1.0 - rival.correlation(leader)));
        let start = entries.fold(leader.beta.min(0.0) - 8.0, f64::max);
        Self { leader, index, foot, phase: cdf(along), start, end: leader.beta.max(0.0) + 6.0 }
    }

    fn at(&self, reach: f64) -> Vec<f64> {
        self.foot.iter().zip(&self.leader.alpha).map(|(foot, alpha)| foot + reach * alpha).collect()
    }

    /// The line if nothing fails on it.
    fn unfailing(&self) -> Line {
        let Self { index: leader, start, .. } = *self;
        Line { probability: 0.0, reach: f64::INFINITY, limit: None, start, leader, foot: self.foot.clone() }
    }

    /// To the first failure, beyond which the slope is taken to stay failed.
    pub(super) fn follow(&self, assessor: &mut Assessor, pool: &Pool) -> Line {
        let Self { leader, start, end, .. } = *self;
        if start >= end {
            return self.unfailing();
        }
        let mut list = Vec::new();
        pool.shortlist(assessor.variables, &self.at(leader.beta.max(start)), &mut list);
        let (mut reach, mut governing) = (f64::INFINITY, 0);
        let mut present = None;
        for &(margin, i) in &list {
            let member = &pool.members[i];
            let mut factor = |reach: f64| {
                let point = self.at(reach);
                if present.replace(reach) != Some(reach) {
                    assessor.move_to(&point);
                }
                member.factor(assessor, member.design.margin(&point))
            };
            let steepness = member.design.steepness * member.design.correlation(leader).max(0.3);
            let guess = if reach.is_finite() {
                reach + (factor(reach).ln() / steepness).max(-1.0)
            } else {
                leader.beta.max(start) + margin
            };
            if guess < reach {
                let found = crossing(|reach| Some(factor(reach)), guess, steepness, [start, reach.min(end)], 0.01);
                if let Some(found) = found.filter(|&found| found < reach) {
                    (reach, governing) = (found, i);
                }
            }
            if reach <= start {
                break;
            }
        }
        let limit = (reach > start && reach.is_finite()).then(|| (self.at(reach), governing));
        Line { probability: cdf(-reach), reach, limit, ..self.unfailing() }
    }

    /// Step by step from a random start, adding up the density wherever it fails.
    pub(super) fn scan(&self, assessor: &mut Assessor, pool: &Pool) -> Line {
        let (beta, mut list) = (self.leader.beta, Vec::new());
        let [from, to] = [self.start.max(if beta > 1.0 { beta - 2.5 } else { -4.5 }), beta.max(1.0) + REACH];
        let mut line = self.unfailing();
        for reach in (0..).map(|i| from + SCAN * (f64::from(i) + self.phase)).take_while(|&reach| reach < to) {
            let (factor, member) = pool.least(assessor, &self.at(reach), &mut list);
            if factor < 1.0 {
                line.probability += SCAN * (-reach * reach / 2.0).exp() / std::f64::consts::TAU.sqrt();
            }
            if factor < 1.0 && line.reach.is_infinite() {
                (line.reach, line.limit) = (reach, member.map(|member| (self.at(reach), member)));
            }
        }
        line
    }
}
