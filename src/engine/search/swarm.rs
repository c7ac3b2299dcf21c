//! Surfaces as points of a box, for the optimisers that know nothing of slopes.

use super::optimisers::{self, Budget};
use super::{Bow, Domain, Function, Goal, Polyline, Scorer, Searcher, Shape, Trial, stations};
use crate::engine::random::{Purpose, stream};
use crate::engine::reliability::EXACT;
use crate::engine::section::Straight;
use crate::model::Algorithm;

/// The segments of a polyline in the box.
const SEGMENTS: usize = 12;

/// One run of an optimiser on one domain.
pub(super) struct Run {
    pub(super) domain: usize,
    pub(super) algorithm: Algorithm,
    pub(super) budget: Budget,
    pub(super) goal: Goal,
    pub(super) over_polylines: bool,
    pub(super) starts: Vec<Bow>,
}

impl Run {
    /// The optimiser's last population, best first.
    pub(super) fn go(&self, searcher: &Searcher, scorer: &mut Scorer) -> Vec<Trial> {
        let domain = &searcher.domains[self.domain];
        let [first, last] = stations::reach(domain);
        let within = |[from, to]: [f64; 2]| [from.max(first).min(to), to.min(last).max(from)];
        let mut bounds = vec![within(domain.ranges[0]), within(domain.ranges[1]), [0.0, 1.0]];
        bounds.extend(vec![[0.0, 1.0]; if self.over_polylines { SEGMENTS - 1 } else { 0 }]);
        let starts = self.starts.iter().filter_map(|bow| bow.freed(domain));
        let starts: Vec<Vec<f64>> = starts.map(|bow| vec![bow.stations[0], bow.stations[1], bow.bulge]).collect();

        scorer.aim(self.goal, None);
        let cost = &mut |point: &[f64]| {
            let trace = decode(domain, point).and_then(|shape| shape.trace(domain));
            trace.map_or(f64::INFINITY, |trace| scorer.cost(domain, &trace, f64::INFINITY))
        };
        let mut problem = Function { bounds, control: searcher.control, cost };
        let mut random = stream(searcher.analysis.seed, Purpose::Swarm, u64::from(self.goal == Goal::Factor));
        let outcome = optimisers::optimise(self.algorithm, &mut problem, &self.budget, &starts, &mut random);
        let holds_niches = matches!(self.algorithm, Algorithm::Slips | Algorithm::Lips);
        let kept = outcome.candidates.iter().take(if holds_niches { usize::MAX } else { 1 });
        kept.filter_map(|found| scorer.trial(self.domain, decode(domain, &found.x)?, EXACT)).collect()
    }
}

/// A point is the stations of the toe and the crest, then the depth, then for a polyline the turn at each vertex.
fn decode(domain: &Domain, point: &[f64]) -> Option<Shape> {
    let (stations, depth, turns) = ([point[0], point[1]], point[2], &point[3..]);
    if turns.is_empty() {
        return Some(Shape::Circle(Bow { stations, bulge: depth, floor: 0 }));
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
    Polyline::new(domain, stations, inner).map(Shape::Polyline)
}
