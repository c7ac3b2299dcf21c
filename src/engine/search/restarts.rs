//! New starts for a descent, near a surface that is already known.

use rand::RngExt;

use super::refine::Quest;
use super::{Bow, Goal, Hunt, Judge, Polyline, Shape, Trial};
use crate::engine::probability::{EXACT, ROUGH};
use crate::engine::random::{Purpose, stream};
use crate::engine::surface::Trace;

impl Hunt<'_> {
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
                _ => {
                    let chords = Polyline::along(terrain, bow.stations, &bow.arc(terrain)?, segments)?;
                    Shape::Polyline(chords.shaken(terrain, &mut random, 0.1)?)
                }
            };
            judge.aim(Goal::Index, trial.rating.design());
            judge.trial(trial.terrain, shape, ROUGH).filter(|found| found.is_settled)
        });
        nearby.min_by(|a, b| quest.cost(a).total_cmp(&quest.cost(b)))
    }

    /// An admissible polyline near `line`, or else `line` itself.
    pub(super) fn restart(&self, judge: &mut Judge, trial: &Trial, line: &Polyline, attempt: u64) -> Polyline {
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
