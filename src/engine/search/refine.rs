//! Takes a trial surface down to the nearest minimum.

use super::descent::{Stage, descend};
use super::{Goal, Hunt, Judge, Shape, Trial};
use crate::engine::probability::EXACT;

/// What a search is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quest {
    LowestFactor,
    Modes,
}

/// A surface, and what it is being refined for.
pub(super) type Task = (Quest, Trial);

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

impl Quest {
    pub(super) fn cost(self, trial: &Trial) -> f64 {
        if self == Self::LowestFactor { trial.factor } else { trial.score() }
    }
}

impl Hunt<'_> {
    /// Never worse than `trial`, except that a settled rating beats any estimate.
    pub(super) fn refine(&self, judge: &mut Judge, trial: &Trial, quest: Quest, pass: Pass) -> Trial {
        let terrain = &self.terrains[trial.terrain];
        let is_first_order = self.analysis.reliability.is_first_order();
        let goal = match trial.rating.design() {
            _ if quest == Quest::LowestFactor || self.variables.is_empty() => Goal::Factor,
            Some(_) if is_first_order && !trial.is_circle() => Goal::DesignPoint,
            _ => Goal::Index,
        };
        let scattered = match pass {
            Pass::Again(attempt) if attempt % 4 == 2 => self.rescue(judge, trial, quest, attempt),
            _ => None,
        };
        judge.aim(goal, trial.rating.design());
        let exact = (pass == Pass::Rough).then(|| judge.trial(trial.terrain, trial.shape.clone(), EXACT));
        let mut best = exact.flatten().unwrap_or_else(|| trial.clone());
        let mut keep = |judge: &mut Judge, shape: Shape| {
            let rank =
                |trial: &Trial, slack: f64| (quest == Quest::Modes && !trial.is_settled, quest.cost(trial) + slack);
            let found = judge.trial(trial.terrain, shape, EXACT);
            if let Some(found) = found.filter(|found| rank(found, 0.0) < rank(&best, 1e-3)) {
                best = found;
            }
        };
        match &trial.shape {
            Shape::Circle(bow) => {
                let (bow, _) = match pass {
                    Pass::Rough => bow.refine(judge, terrain, 0.08, 0.2),
                    Pass::Fine => bow.refine(judge, terrain, 0.03, 0.03),
                    Pass::Again(_) => bow.refine(judge, terrain, -0.05, 0.004),
                };
                keep(judge, Shape::Circle(bow));
            }
            Shape::Polyline(line) => {
                let (mut line, stages) = match pass {
                    Pass::Rough => (line.clone(), &[COARSE][..]),
                    Pass::Fine => (line.clone(), &FINE[..]),
                    Pass::Again(_) if let Some(Trial { shape: Shape::Polyline(start), .. }) = scattered => {
                        (start, &[COARSE, FINE[0], FINE[1]][..])
                    }
                    Pass::Again(attempt) => {
                        (self.restart(judge, trial, line, attempt), &[COARSE, FINE[0], FINE[1]][..])
                    }
                };
                for &stage in stages {
                    line = descend(judge, terrain, line, stage);
                    keep(judge, Shape::Polyline(line.clone()));
                }
            }
        }
        best
    }

    /// The least F near `trial` at the judge's present state, and its surface. It stops early once F is below `enough`.
    pub(crate) fn least_at_state(&self, judge: &mut Judge, trial: &Trial, enough: f64) -> (f64, Shape) {
        let terrain = &self.terrains[trial.terrain];
        judge.aim(Goal::State(enough), trial.rating.design());
        match &trial.shape {
            Shape::Circle(bow) => {
                let (bow, factor) = bow.refine(judge, terrain, 0.05, 0.1);
                (factor, Shape::Circle(bow))
            }
            Shape::Polyline(line) => {
                let line = descend(judge, terrain, line.clone(), AT_STATE);
                (judge.cost(terrain, line.trace(), f64::INFINITY), Shape::Polyline(line))
            }
        }
    }
}
