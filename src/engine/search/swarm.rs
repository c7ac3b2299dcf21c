//! Surfaces as points of a box, for the optimisers that know nothing of slopes.

use super::circle::Circle;
use super::domain::Domain;
use super::modes::is_same_mode;
use super::polyline::Polyline;
use super::scorer::{Goal, Scorer};
use super::searcher::Searcher;
use super::trial::{Objective, Shape, Task, Trial};
use super::{seeds, stations};
use crate::engine::optimisers::{self, Budget, Function};
use crate::engine::random::{Purpose, stream};
use crate::engine::reliability::Precision;
use crate::engine::section::Straight;
use crate::model::{Algorithm, Error, Method};

/// The segments of a polyline in the box.
const SEGMENTS: usize = 12;

/// The named optimiser alone, with no seeds and no local finish.
pub(super) fn as_published(searcher: &Searcher) -> Result<Vec<Task>, Error> {
    let (algorithm, effort) = (searcher.analysis.search.algorithm, searcher.analysis.search.effort);
    let published = Budget::published(algorithm);
    let budget = Budget { evaluations: (published.evaluations as f64 * effort) as _, ..published };
    let over_polylines = searcher.wants_polylines();
    let runs = searcher.domains.iter().flat_map(|domain| {
        seeds::objectives(searcher).map(move |objective| Run {
            domain,
            algorithm,
            budget,
            objective,
            over_polylines,
            starts: Vec::new(),
        })
    });
    let runs: Vec<Run> = runs.collect();
    let found = searcher.score_each(searcher.slope.method, &runs, |scorer, run| run.go(scorer))?;
    Ok(runs
        .iter()
        .zip(found)
        .flat_map(|(run, trials)| trials.into_iter().map(|trial| (run.objective, trial)))
        .collect())
}

/// The niches of a Slips swarm that starts from the chosen circles, where they are new.
pub(super) fn niches(searcher: &Searcher, method: Method, starts: &[Task]) -> Result<Vec<Task>, Error> {
    let budget =
        Budget { population: searcher.scaled(20), evaluations: (300.0 * searcher.analysis.search.effort) as _ };
    let runs = searcher.domains.iter().map(|domain| {
        let own =
            starts.iter().filter(|(objective, trial)| *objective == Objective::Modes && trial.domain == domain.index);
        let circles =
            own.filter_map(|(_, trial)| if let Shape::Circle(circle) = trial.shape { Some(circle) } else { None });
        let starts = circles.take(budget.population / 2).collect();
        Run { domain, algorithm: Algorithm::Slips, budget, objective: Objective::Modes, over_polylines: false, starts }
    });
    let mut niches: Vec<Task> = Vec::new();
    for population in searcher.score_each(method, &runs.collect::<Vec<_>>(), |scorer, run| run.go(scorer))? {
        let limit = niches.len() + searcher.scaled(2);
        for trial in population {
            let is_known =
                |(_, known): &Task| known.score() <= trial.score() + 0.01 && is_same_mode(searcher, known, &trial);
            if niches.len() < limit && !starts.iter().chain(&niches).any(is_known) {
                niches.push((Objective::Modes, trial));
            }
        }
    }
    Ok(niches)
}

/// One run of an optimiser on one domain.
struct Run<'a> {
    domain: &'a Domain<'a>,
    algorithm: Algorithm,
    budget: Budget,
    objective: Objective,
    over_polylines: bool,
    starts: Vec<Circle>,
}

impl Run<'_> {
    /// The optimiser's last population, best first.
    fn go(&self, scorer: &mut Scorer) -> Vec<Trial> {
        let (domain, context) = (self.domain, scorer.context);
        let by_factor = self.objective == Objective::LowestFactor || context.variables.is_empty();
        let [first, last] = stations::reach(domain);
        let within = |[from, to]: [f64; 2]| [from.max(first).min(to), to.min(last).max(from)];
        let mut bounds = vec![within(domain.ranges[0]), within(domain.ranges[1]), [0.0, 1.0]];
        bounds.extend(vec![[0.0, 1.0]; if self.over_polylines { SEGMENTS - 1 } else { 0 }]);
        let starts = self.starts.iter().filter_map(|circle| circle.freed(domain));
        let starts: Vec<Vec<f64>> =
            starts.map(|circle| vec![circle.stations[0], circle.stations[1], circle.bulge]).collect();

        scorer.aim(if by_factor { Goal::Factor } else { Goal::Index }, None);
        let cost = &mut |point: &[f64]| {
            let trace = decode(domain, point).and_then(|shape| shape.trace(domain));
            trace.map_or(f64::INFINITY, |trace| scorer.cost(domain, &trace, f64::INFINITY))
        };
        let mut problem = Function { bounds, control: context.control, cost };
        let mut random = stream(context.analysis.seed, Purpose::Swarm, u64::from(by_factor));
        let outcome = optimisers::optimise(self.algorithm, &mut problem, &self.budget, &starts, &mut random);
        let holds_niches = matches!(self.algorithm, Algorithm::Slips | Algorithm::Lips);
        let kept = outcome.candidates.iter().take(if holds_niches { usize::MAX } else { 1 });
        kept.filter_map(|found| Trial::new(scorer, domain, decode(domain, &found.x)?, Precision::Final)).collect()
    }
}

/// A point is the stations of the toe and the crest, then the depth, then for a polyline the turn at each vertex.
fn decode(domain: &Domain, point: &[f64]) -> Option<Shape> {
    let (stations, depth, turns) = ([point[0], point[1]], point[2], &point[3..]);
    if turns.is_empty() {
        return Some(Shape::Circle(Circle { stations, bulge: depth, floor: 0 }));
    }
    let [toe, crest] = domain.ends(stations)?;
    let (chord, width) = (Straight::through(toe, crest), crest[0] - toe[0]);
    // The sag of a string under a load at each vertex, which is concave up whatever the loads.
    let sag =
        |i: usize| (1..SEGMENTS).map(|j| turns[j - 1].powi(2) * (i.min(j) * (SEGMENTS - i.max(j))) as f64).sum::<f64>();
    let scale = 0.5 * depth * width / (1..SEGMENTS).map(sag).fold(f64::MIN_POSITIVE, f64::max);
    let inner = (1..SEGMENTS).map(|i| {
        let x = toe[0] + width * i as f64 / SEGMENTS as f64;
        [x, chord.at(x) - scale * sag(i)]
    });
    Polyline::through(domain, stations, inner).map(Shape::Polyline)
}
