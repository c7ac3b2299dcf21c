//! First circles, drawn from the structure of the section, and the choice of those worth refining.

use super::circle::Circle;
use super::domain::Domain;
use super::modes::worth_listing;
use super::scorer::{Goal, Scorer};
use super::searcher::Searcher;
use super::stations;
use super::trial::{Objective, Shape, Trial};
use crate::engine::reliability::{DesignPoint, Precision};
use crate::engine::uplift_van::Mechanism;
use crate::model::{self, Direction, Error, Method};

/// A first trial. Those of one family have the same form and rest on the same floor.
pub(crate) struct Seed {
    pub(crate) trial: Trial,
    family: [usize; 2],
}

/// The floors tried under each pair of stations. Where there are more, they take turns.
const FLOORS: usize = 10;

pub(super) fn objectives(searcher: &Searcher) -> impl Iterator<Item = Objective> + use<> {
    [Objective::Modes, Objective::LowestFactor].into_iter().take(if searcher.variables.is_empty() { 1 } else { 2 })
}

/// The highest cost at which a start may yet matter beside the best.
pub(super) fn margin(objective: Objective, best: f64) -> f64 {
    if objective == Objective::Modes { worth_listing(best) + 1.0 } else { 1.3 * best }
}

/// The seeds worth refining for each objective.
pub(super) fn starts(searcher: &Searcher, method: Method) -> Result<Vec<Trial>, Error> {
    let sown = sow(searcher, method)?;
    let floors = searcher.domains.iter().map(|domain| domain.floors.len().min(FLOORS)).sum::<usize>();
    let count = |objective| searcher.scaled(if objective == Objective::Modes { 14 + 3 * floors } else { 4 + floors });
    Ok(objectives(searcher).flat_map(|objective| choose(&sown, objective, count(objective))).collect())
}

/// Every seed that a method admits.
pub(crate) fn sow(searcher: &Searcher, method: Method) -> Result<Vec<Seed>, Error> {
    let density = searcher.analysis.search.effort.powf(0.3);
    let pairs = |domain| stations::pairs(domain, density).into_iter().enumerate().map(move |pair| (domain, pair));
    let pairs: Vec<_> = searcher.domains.iter().flat_map(pairs).collect();
    searcher.gather(method, &pairs, |scorer, &(domain, (turn, pair))| between(scorer, domain, turn, pair))
}

/// Circles of several depths, one that grazes each floor, and some that pass behind reinforcement.
fn between(scorer: &mut Scorer, domain: &Domain, turn: usize, stations: [f64; 2]) -> Vec<Seed> {
    let spare = domain.floors.len().saturating_sub(FLOORS / 2).max(1);
    let floors = (0..domain.floors.len().min(FLOORS))
        .map(|i| if i < FLOORS / 2 { i } else { FLOORS / 2 + (i + turn * (FLOORS / 2)) % spare });
    let free = [(0, 0.0), (1, 0.25), (1, 0.6)].map(|(form, bulge)| (form, Circle { stations, bulge, floor: 0 }));
    let grazing = floors.map(|floor| (2, Circle { stations, bulge: 1.0, floor }));
    let circles = free.into_iter().chain(grazing.filter(|(_, circle)| circle.floor == 0 || circle.feels_floor(domain)));
    // Of the arcs that pass just behind an element, the deepest clears them all, and the rest take turns.
    let mut behind: Vec<Circle> = domain.tails().filter_map(|tail| Circle::through(domain, stations, tail)).collect();
    behind.sort_by(|a, b| b.bulge.total_cmp(&a.bulge));
    let behind = [(4, behind.first()), (5, behind.get(1 + turn % behind.len().saturating_sub(1).max(1)))];
    let circles = circles.chain(behind.into_iter().filter_map(|(form, circle)| Some((form, *circle?))));
    let ends = domain.ends(stations).filter(|_| scorer.searcher.analysis.shape() == model::Shape::UpliftVan);
    let two_arcs = ends.into_iter().flat_map(|ends| Mechanism::seeds(domain.profile, stations, ends, turn));
    let shapes = circles.map(|(form, circle)| ([circle.floor, form], Shape::Circle(circle)));
    scorer.aim(domain.index, Goal::Index, None);
    let seeds =
        shapes.chain(two_arcs.map(|(level, arcs)| ([level, 6], Shape::TwoArcs(arcs)))).filter_map(|(family, shape)| {
            let trial = Trial::new(scorer, shape, Precision::Ranking)?;
            Some(Seed { family: if trial.is_settled || !trial.is_circle() { family } else { [0, 3] }, trial })
        });
    seeds.collect()
}

/// Up to `count` seeds that are the best of their family in their neighbourhood, or the best of those that depend
/// most on one variable. Each family and each direction gets a turn before any gets a second.
fn choose(seeds: &[Seed], objective: Objective, count: usize) -> Vec<Trial> {
    let mut ranked: Vec<(f64, &Seed)> = seeds.iter().map(|seed| (objective.cost(&seed.trial), seed)).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let limit = ranked.first().map_or(0.0, |best| margin(objective, best.0));
    let mut families = std::collections::BTreeMap::<_, (usize, Vec<[f64; 2]>)>::new();
    let (mut chosen, mut led) = (Vec::new(), std::collections::BTreeSet::new());
    let mut directions = [false; 2];
    for (cost, Seed { trial, family }) in ranked {
        let opens_direction =
            !std::mem::replace(&mut directions[usize::from(trial.direction == Direction::Left)], true);
        if cost > limit && !opens_direction {
            continue;
        }
        let (picked, better) = families.entry((trial.domain, *family)).or_default();
        let [toe, crest] = trial.shape.stations();
        let is_near = |&[a, b]: &[f64; 2]| (a - toe).abs().max((b - crest).abs()) < 0.2 * (b - a).max(crest - toe);
        let variable = trial.rating.design_point().and_then(DesignPoint::leading_variable);
        let leads = variable.is_some_and(|variable| led.insert((trial.domain, variable, trial.is_settled)));
        if leads || !better.iter().any(is_near) {
            // The best few go first whatever their family.
            chosen.push((if leads || chosen.len() < count / 3 { 0 } else { *picked }, trial));
            *picked += 1;
        }
        better.push([toe, crest]);
    }
    chosen.sort_by_key(|(turn, _)| *turn);
    chosen.into_iter().take(count).map(|(_, trial)| trial.with_objective(objective)).collect()
}
