//! Surfaces as points of a box, for the optimisers that know nothing of slopes.

use super::circle::Circle;
use super::domain::Domain;
use super::modes::uncovered;
use super::polyline::Polyline;
use super::scorer::{Goal, Scorer};
use super::searcher::Searcher;
use super::trial::{Objective, Shape, Trial};
use super::{seeds, stations};
use crate::engine::optimisers::{self, Budget, Function};
use crate::engine::random::{Purpose, stream};
use crate::engine::reliability::Precision;
use crate::engine::section::Straight;
use crate::model::{Algorithm, Error, Method};

/// The segments of a polyline in the box.
const SEGMENTS: usize = 12;

/// The named optimiser alone, with no seeds and no local finish.
pub(super) fn as_published(searcher: &Searcher) -> Result<Vec<Trial>, Error> {
    let (algorithm, effort) = (searcher.analysis.search.algorithm, searcher.analysis.search.effort);
    let published = Budget::published(algorithm);
    let budget = Budget { evaluations: (published.evaluations as f64 * effort) as _, ..published };
    let run = Run { algorithm, budget, turns: if searcher.wants_polylines() { SEGMENTS - 1 } else { 0 } };
    let runs = searcher.domains.iter().flat_map(|domain| seeds::objectives(searcher).map(move |own| (domain, own)));
    let runs: Vec<_> = runs.collect();
    searcher.gather(searcher.slope.method, &runs, |scorer, &(domain, objective)| run.go(scorer, domain, objective, &[]))
}

/// The niches of a Slips swarm that starts from the chosen circles, where they are new.
pub(super) fn niches(searcher: &Searcher, method: Method, seeds: &[Trial]) -> Result<Vec<Trial>, Error> {
    let evaluations = (300.0 * searcher.analysis.search.effort) as _;
    let run =
        Run { algorithm: Algorithm::Slips, budget: Budget { population: searcher.scaled(20), evaluations }, turns: 0 };
    searcher.gather(method, &searcher.domains, |scorer, domain| {
        let own = seeds.iter().filter(|seed| seed.is_for_modes() && seed.domain == domain.index);
        let circles = own.filter_map(|seed| if let Shape::Circle(circle) = seed.shape { Some(circle) } else { None });
        let starts = circles.take(run.budget.population / 2).filter_map(|circle| circle.freed(domain));
        let starts: Vec<_> = starts.map(|circle| vec![circle.stations[0], circle.stations[1], circle.bulge]).collect();
        uncovered(searcher, seeds, run.go(scorer, domain, Objective::Modes, &starts).into_iter())
    })
}

struct Run {
    algorithm: Algorithm,
    budget: Budget,
    /// The vertices between a polyline's ends, or none for a circle.
    turns: usize,
}

impl Run {
    /// The optimiser's last population, best first.
    fn go(&self, scorer: &mut Scorer, domain: &Domain, objective: Objective, starts: &[Vec<f64>]) -> Vec<Trial> {
        let (searcher, [first, last]) = (scorer.searcher, stations::reach(domain));
        let by_factor = objective == Objective::LowestFactor || searcher.variables.is_empty();
        let mut bounds = domain.ranges.map(|[from, to]| [from.max(first).min(to), to.min(last).max(from)]).to_vec();
        bounds.resize(3 + self.turns, [0.0, 1.0]);
        scorer.aim(domain.index, if by_factor { Goal::Factor } else { Goal::Index }, None);
        let cost = &mut |point: &[f64]| decode(domain, point).map_or(f64::INFINITY, |shape| shape.cost(scorer));
        let mut problem = Function { bounds, control: searcher.control, cost };
        let mut random = stream(searcher.analysis.seed, Purpose::Swarm, u64::from(by_factor));
        let outcome = optimisers::optimise(self.algorithm, &mut problem, &self.budget, starts, &mut random);
        let holds_niches = matches!(self.algorithm, Algorithm::Slips | Algorithm::Lips);
        let kept = outcome.candidates.iter().take(if holds_niches { usize::MAX } else { 1 });
        let trials = kept.filter_map(|found| Trial::new(scorer, decode(domain, &found.x)?, Precision::Final));
        trials.map(|trial| Trial { objective, ..trial }).collect()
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
