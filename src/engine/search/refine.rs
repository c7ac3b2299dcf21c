//! Takes a trial surface down to the nearest minimum.

use rand::RngExt;

use super::descent::{Stage, descend};
use super::{Bow, Goal, Hunt, Judge, Polyline, Shape, Trial};
use crate::engine::probability::{EXACT, ROUGH};
use crate::engine::random::{Purpose, stream};
use crate::engine::surface::Trace;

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

    /// A polyline close to a circle, if there is an admissible one.
    pub(super) fn as_polyline(&self, judge: &mut Judge, trial: &Trial) -> Option<Trial> {
        let Trace::Arc(arc) = &trial.trace else { return None };
        judge.aim(Goal::Index, trial.rating.design());
        let terrain = &self.terrains[trial.terrain];
        let chords = [6, 4, 9, 3, 2]
            .into_iter()
            .filter_map(|count| Polyline::along(terrain, trial.shape.stations(), arc, count));
        chords.map(Shape::Polyline).find_map(|line| judge.trial(trial.terrain, line, EXACT))
    }

    /// The best of many random surfaces with ends near those of `trial`. It finds a way in where the method has gaps.
    pub(super) fn rescue(&self, judge: &mut Judge, trial: &Trial, quest: Quest, attempt: u64) -> Option<Trial> {
        let (terrain, [toe, crest]) = (&self.terrains[trial.terrain], trial.shape.stations());
        let mut random = stream(self.analysis.seed, Purpose::Restart, attempt);
        let nearby = (0..self.scaled(400)).filter_map(|_| {
            let stations = [toe, crest].map(|at| at + 0.4 * (crest - toe) * random.random_range(-1.0f64..1.0).powi(3));
            let bow = Bow { stations: terrain.confine(stations), bulge: random.random::<f64>().powi(3), floor: 0 };
            let segments = if self.wants_polylines() { random.random_range(1..9) } else { 1 };
            let shape = match segments {
                1 => Shape::Circle(bow),
                _ => Shape::Polyline(Polyline::along(terrain, bow.stations, &bow.arc(terrain)?, segments)?.shaken(
                    terrain,
                    &mut random,
                    0.1,
                )?),
            };
            judge.aim(Goal::Index, trial.rating.design());
            judge.trial(trial.terrain, shape, ROUGH).filter(|found| found.is_settled)
        });
        nearby.min_by(|a, b| quest.cost(a).total_cmp(&quest.cost(b)))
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

    /// An admissible polyline near `line`, or else `line` itself.
    fn restart(&self, judge: &mut Judge, trial: &Trial, line: &Polyline, attempt: u64) -> Polyline {
        let (terrain, mut random) =
            (&self.terrains[trial.terrain], stream(self.analysis.seed, Purpose::Restart, attempt));
        judge.refocus(terrain, line.trace());
        let reach = [0.04, 0.1, 0.2][attempt as usize % 3];
        let shake = |_| {
            let shaken = line.shaken(terrain, &mut random, reach)?;
            let pinned = (attempt % 2 == 1).then(|| shaken.through_corner(terrain, &mut random));
            let shaken = pinned.flatten().unwrap_or(shaken);
            judge.cost(terrain, shaken.trace(), f64::INFINITY).is_finite().then_some(shaken)
        };
        (0..30).find_map(shake).unwrap_or_else(|| line.clone())
    }
}
