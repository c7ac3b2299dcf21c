//! Takes a trial surface down to the nearest minimum.

use rand::RngExt;

use super::descent::{Stage, descend};
use super::{FOUND, Goal, Hunt, Judge, Polyline, Shape, Trial};
use crate::engine::random::{Purpose, stream};
use crate::engine::surface::Trace;
use crate::model::Reliability;

/// What a search is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quest {
    LowestFactor,
    Modes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pass {
    /// Enough to tell which valley it is in.
    Rough,
    Fine,
    /// A fresh start nearby, in case it stopped on a crease. The number picks the start.
    Again(u64),
}

const ROUGH: Stage = Stage { segments: 6, steps: [0.05, 0.01] };
const FINE: [Stage; 2] = [Stage { segments: 10, steps: [0.02, 0.005] }, Stage { segments: 16, steps: [0.01, 0.001] }];
const AT_STATE: Stage = Stage { segments: 12, steps: [0.03, 0.006] };

impl Quest {
    pub(super) fn cost(self, trial: &Trial) -> f64 {
        if self == Self::LowestFactor { trial.factor } else { trial.score() }
    }
}

impl Hunt<'_> {
    /// Never worse than `trial`.
    pub(super) fn refine(&self, judge: &mut Judge, trial: &Trial, quest: Quest, pass: Pass) -> Trial {
        let terrain = &self.terrains[trial.terrain];
        let is_first_order = matches!(self.analysis.reliability, Reliability::Form | Reliability::FormPolar);
        let goal = match trial.rating.design() {
            _ if quest == Quest::LowestFactor || self.variables.is_empty() => Goal::Factor,
            Some(_) if is_first_order && !trial.is_circle() => Goal::DesignPoint,
            _ => Goal::Index,
        };
        judge.aim(goal, trial.rating.design());
        let mut best = trial.clone();
        let mut keep = |judge: &mut Judge, shape: Shape| {
            if let Some(found) =
                judge.trial(trial.terrain, shape, FOUND).filter(|found| quest.cost(found) < quest.cost(&best) + 1e-3)
            {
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
                    Pass::Rough => (line.clone(), &[ROUGH][..]),
                    Pass::Fine => (line.clone(), &FINE[..]),
                    Pass::Again(attempt) => (self.shaken(trial, line, attempt), &[ROUGH, FINE[0], FINE[1]][..]),
                };
                for &stage in stages {
                    line = descend(judge, terrain, line, stage);
                    keep(judge, Shape::Polyline(line.clone()));
                }
            }
        }
        best
    }

    /// A polyline close to a circle, if there is an admissible one.
    pub(super) fn as_polyline(&self, judge: &mut Judge, trial: &Trial) -> Option<Trial> {
        let Trace::Arc(arc) = &trial.trace else { return None };
        judge.aim(Goal::Index, trial.rating.design());
        [6, 4, 9, 3].into_iter().find_map(|segments| {
            let line = Polyline::along(&self.terrains[trial.terrain], trial.shape.stations(), arc, segments)?;
            judge.trial(trial.terrain, Shape::Polyline(line), FOUND)
        })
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
                (judge.cost(terrain, &line.trace(), f64::INFINITY), Shape::Polyline(line))
            }
        }
    }

    /// The polyline with about half of its vertices left out, and its ends moved a little.
    fn shaken(&self, trial: &Trial, line: &Polyline, attempt: u64) -> Polyline {
        let mut random = stream(self.analysis.seed, Purpose::Restart, attempt);
        let reach = 0.06 * line.length();
        let shake = |_| {
            let stations = line
                .stations
                .map(|at| if random.random_bool(0.5) { at + reach * random.random_range(-1.0..1.0) } else { at });
            let inner: Vec<_> = line.inner().iter().copied().filter(|_| random.random_bool(0.45)).collect();
            Polyline::new(&self.terrains[trial.terrain], stations, inner)
        };
        (0..10).find_map(shake).unwrap_or_else(|| line.clone())
    }
}
