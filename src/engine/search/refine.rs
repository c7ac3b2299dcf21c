//! Takes a trial surface down to the nearest minimum.

use super::descent::{Stage, descend};
use super::{Goal, Scorer, Searcher, Shape, Trial};
use crate::engine::reliability::EXACT;

/// What a search is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Objective {
    LowestFactor,
    Modes,
}

/// A surface, and what it is being refined for.
pub(super) type Task = (Objective, Trial);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pass {
    /// Enough to tell which valley it is in.
    Rough,
    Fine,
    /// A fresh start nearby, in case it stopped on a crease. The number picks the start.
    Again(u64),
}

const COARSE: Stage = Stage { segments: 6, steps: [0.05, 0.01] };
const FINE: [Stage; 2] = [Stage { segments: 10, steps: [0.02, 0.005] }, Stage { segments: 16, steps: [0.01, 0.001] }];
const AT_STATE: Stage = Stage { segments: 12, steps: [0.03, 0.006] };

impl Objective {
    pub(super) fn cost(self, trial: &Trial) -> f64 {
        if self == Self::LowestFactor { trial.factor } else { trial.score() }
    }
}

impl Searcher<'_> {
    /// Never worse than `trial`, except that a settled rating beats any estimate.
    pub(super) fn refine(&self, scorer: &mut Scorer, trial: &Trial, objective: Objective, pass: Pass) -> Trial {
        let domain = &self.domains[trial.domain];
        let is_first_order = self.analysis.reliability.is_first_order();
        let goal = match trial.rating.design_point() {
            _ if objective == Objective::LowestFactor || self.variables.is_empty() => Goal::Factor,
            Some(_) if is_first_order && !trial.is_circle() => Goal::DesignPoint,
            _ => Goal::Index,
        };
        let scattered = match pass {
            Pass::Again(attempt) if attempt % 4 == 2 => self.rescue(scorer, trial, objective, attempt),
            _ => None,
        };
        scorer.aim(goal, trial.rating.design_point());
        let exact = (pass == Pass::Rough).then(|| scorer.trial(trial.domain, trial.shape.clone(), EXACT));
        let mut best = exact.flatten().unwrap_or_else(|| trial.clone());
        let mut keep = |scorer: &mut Scorer, shape: Shape| {
            let rank = |trial: &Trial, slack: f64| {
                (objective == Objective::Modes && !trial.is_settled, objective.cost(trial) + slack)
            };
            let found = scorer.trial(trial.domain, shape, EXACT);
            if let Some(found) = found.filter(|found| rank(found, 0.0) < rank(&best, 1e-3)) {
                best = found;
            }
        };
        match &trial.shape {
            Shape::Circle(bow) => {
                let (bow, _) = match pass {
                    Pass::Rough => bow.refine(scorer, domain, 0.08, 0.2),
                    Pass::Fine => bow.refine(scorer, domain, 0.03, 0.03),
                    Pass::Again(_) => bow.refine(scorer, domain, -0.05, 0.004),
                };
                keep(scorer, Shape::Circle(bow));
            }
            Shape::Polyline(line) => {
                let (mut line, stages) = match pass {
                    Pass::Rough => (line.clone(), &[COARSE][..]),
                    Pass::Fine => (line.clone(), &FINE[..]),
                    Pass::Again(_) if let Some(Trial { shape: Shape::Polyline(start), .. }) = scattered => {
                        (start, &[COARSE, FINE[0], FINE[1]][..])
                    }
                    Pass::Again(attempt) => {
                        (self.restart(scorer, trial, line, attempt), &[COARSE, FINE[0], FINE[1]][..])
                    }
                };
                for &stage in stages {
                    line = descend(scorer, domain, line, stage);
                    keep(scorer, Shape::Polyline(line.clone()));
                }
            }
        }
        best
    }

    /// The least F near `trial` at the scorer's present state, and its surface. It stops early once F is below `enough`.
    pub(crate) fn least_at_state(&self, scorer: &mut Scorer, trial: &Trial, enough: f64) -> (f64, Shape) {
        let domain = &self.domains[trial.domain];
        scorer.aim(Goal::State(enough), trial.rating.design_point());
        match &trial.shape {
            Shape::Circle(bow) => {
                let (bow, factor) = bow.refine(scorer, domain, 0.05, 0.1);
                (factor, Shape::Circle(bow))
            }
            Shape::Polyline(line) => {
                let line = descend(scorer, domain, line.clone(), AT_STATE);
                (scorer.cost(domain, line.trace(), f64::INFINITY), Shape::Polyline(line))
            }
        }
    }
}
