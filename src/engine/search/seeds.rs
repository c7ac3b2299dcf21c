//! First circles, drawn from the structure of the section, and the choice of those worth refining.

use super::circle::Circle;
use super::domain::Domain;
use super::modes::worth_listing;
use super::scorer::{Goal, Scorer};
use super::searcher::Searcher;
use super::stations;
use super::trial::{Objective, Shape, Task, Trial};
use crate::engine::reliability::Precision;
use crate::engine::uplift_van::Mechanism;
use crate::model::{self, Direction, Error, Method};

/// A first trial. Those of one family have the same form and rest on the same floor.
struct Seed {
    trial: Trial,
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
pub(super) fn starts(searcher: &Searcher, method: Method) -> Result<Vec<Task>, Error> {
    let sown = sow(searcher, method)?;
    let floors = searcher.domains.iter().map(|domain| domain.floors.len().min(FLOORS)).sum::<usize>();
    let chosen = objectives(searcher).flat_map(|objective| {
        let count = if objective == Objective::Modes { 14 + 3 * floors } else { 4 + floors };
        choose(sown.iter().flatten(), objective, searcher.scaled(count))
            .into_iter()
            .map(move |trial| (objective, trial))
    });
    Ok(chosen.collect())
}

/// Every seed that a method admits.
pub(crate) fn sown(searcher: &Searcher, method: Method) -> Result<Vec<Trial>, Error> {
    Ok(sow(searcher, method)?.into_iter().flatten().map(|seed| seed.trial).collect())
}

fn sow(searcher: &Searcher, method: Method) -> Result<Vec<Vec<Seed>>, Error> {
    let density = searcher.analysis.search.effort.powf(0.3);
    let pairs =
        |domain| stations::pairs(domain, density).into_iter().enumerate().map(move |(i, pair)| (domain, i, pair));
    let tasks: Vec<_> = searcher.domains.iter().flat_map(pairs).collect();

    searcher.score_each(method, &tasks, |scorer, &(domain, turn, pair)| between(scorer, domain, turn, pair))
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
    scorer.aim(Goal::Index, None);
    let seeds = circles.filter_map(|(form, circle)| {
        let trial = Trial::new(scorer, domain, Shape::Circle(circle), Precision::Ranking)?;
        Some(Seed { family: if trial.is_settled { [circle.floor, form] } else { [0, 3] }, trial })
    });
    let mut seeds: Vec<Seed> = seeds.collect();
    if let Some(ends) = domain.ends(stations).filter(|_| scorer.context.analysis.shape() == model::Shape::UpliftVan) {
        seeds.extend(Mechanism::seeds(domain.profile, stations, ends, turn).into_iter().filter_map(
            |(level, start)| {
                Some(Seed {
                    trial: Trial::new(scorer, domain, Shape::TwoArcs(start), Precision::Ranking)?,
                    family: [level, 6],
                })
            },
        ));
    }
    seeds
}

/// Up to `count` seeds that are the best of their family in their neighbourhood, or the best of those that depend
/// most on one variable. Each family and each direction gets a turn before any gets a second.
fn choose<'a>(seeds: impl Iterator<Item = &'a Seed>, objective: Objective, count: usize) -> Vec<Trial> {
    let mut ranked: Vec<(f64, &Seed)> = seeds.map(|seed| (objective.cost(&seed.trial), seed)).collect();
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
        let leads =
            trial.leading_variable().is_some_and(|variable| led.insert((trial.domain, variable, trial.is_settled)));
        if leads || !better.iter().any(is_near) {
            chosen.push((if leads { 0 } else { *picked }, trial));
            *picked += 1;
        }
        better.push([toe, crest]);
    }
    // The best few go first whatever their family.
    let order = |i: usize, turn: usize| if i < count / 3 { 0 } else { turn };
    let mut chosen: Vec<_> = chosen.into_iter().enumerate().map(|(i, (turn, trial))| (order(i, turn), trial)).collect();
    chosen.sort_by_key(|(turn, _)| *turn);
    chosen.into_iter().take(count).map(|(_, trial)| trial.clone()).collect()
}
