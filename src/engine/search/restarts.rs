//! New starts for a descent, near a surface that is already known.

use rand::RngExt;

use super::refine::Objective;
use super::{Bow, Goal, Polyline, Scorer, Searcher, Shape, Trial};
use crate::engine::random::{Purpose, stream};
use crate::engine::reliability::{EXACT, ROUGH};
use crate::engine::surface::Trace;

impl Searcher<'_> {
    /// A polyline close to a circle, if there is an admissible one.
    pub(super) fn as_polyline(&self, scorer: &mut Scorer, trial: &Trial) -> Option<Trial> {
        let Trace::Arc(arc) = &trial.trace else { return None };
        scorer.aim(Goal::Index, trial.rating.design_point());
        let domain = &self.domains[trial.domain];
        let chords =
            [6, 4, 9, 3, 2].into_iter().filter_map(|count| Polyline::along(domain, trial.shape.stations(), arc, count));
        chords.map(Shape::Polyline).find_map(|line| scorer.trial(trial.domain, line, EXACT))
    }

    /// The best of many random surfaces with ends near those of `trial`. It finds a way in where the method has gaps.
    pub(super) fn rescue(
        &self,
        scorer: &mut Scorer,
        trial: &Trial,
        objective: Objective,
        attempt: u64,
    ) -> Option<Trial> {
        let (domain, [toe, crest]) = (&self.domains[trial.domain], trial.shape.stations());
        let mut random = stream(self.analysis.seed, Purpose::Restart, attempt);
        let nearby = (0..self.scaled(400)).filter_map(|_| {
            let stations = [toe, crest].map(|at| at + 0.4 * (crest - toe) * random.random_range(-1.0f64..1.0).powi(3));
            let bow = Bow { stations: domain.confine(stations), bulge: random.random::<f64>().powi(3), floor: 0 };
            let segments = if self.wants_polylines() { random.random_range(1..9) } else { 1 };
            let shape = match segments {
                1 => Shape::Circle(bow),
                _ => {
                    let chords = Polyline::along(domain, bow.stations, &bow.arc(domain)?, segments)?;
                    Shape::Polyline(chords.shaken(domain, &mut random, 0.1)?)
                }
            };
            scorer.aim(Goal::Index, trial.rating.design_point());
            scorer.trial(trial.domain, shape, ROUGH).filter(|found| found.is_settled)
        });
        nearby.min_by(|a, b| objective.cost(a).total_cmp(&objective.cost(b)))
    }

    /// An admissible polyline near `line`, or else `line` itself.
    pub(super) fn restart(&self, scorer: &mut Scorer, trial: &Trial, line: &Polyline, attempt: u64) -> Polyline {
        let (domain, mut random) = (&self.domains[trial.domain], stream(self.analysis.seed, Purpose::Restart, attempt));
        scorer.refocus(domain, line.trace());
        let reach = [0.04, 0.1, 0.2][attempt as usize % 3];
        let shake = |_| {
            let shaken = line.shaken(domain, &mut random, reach)?;
            let pinned = (attempt % 2 == 1).then(|| shaken.through_corner(domain, &mut random));
            let shaken = pinned.flatten().unwrap_or(shaken);
            scorer.cost(domain, shaken.trace(), f64::INFINITY).is_finite().then_some(shaken)
        };
        (0..30).find_map(shake).unwrap_or_else(|| line.clone())
    }
}
