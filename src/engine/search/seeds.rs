//! First trials, drawn from the structure of the section, and the choice of those worth refining.

use super::{Bow, Goal, Polyline, Scorer, Searcher, Shape, Trial, stations};
use crate::engine::reliability::ROUGH;
use crate::model::Error;

/// A first trial. Those of one family have the same form and rest on the same floor.
pub(super) struct Seed {
    pub(super) trial: Trial,
    family: [usize; 2],
}

#[derive(Default)]
pub(super) struct Sowing {
    pub(super) seeds: Vec<Seed>,
    /// Circles on which the job's method has no solution, as Bishop's method rates them.
    pub(super) refused: Vec<Seed>,
}

/// The floors tried under each pair of stations. Where there are more, they take turns.
const FLOORS: usize = 10;

pub(super) fn sow(searcher: &Searcher) -> Result<Sowing, Error> {
    let density = searcher.analysis.search.effort.powf(0.3);
    let tasks: Vec<(usize, usize, [f64; 2])> = (searcher.domains.iter().enumerate())
        .flat_map(|(t, domain)| {
            stations::pairs(domain, density).into_iter().enumerate().map(move |(i, pair)| (t, i, pair))
        })
        .collect();
    let sown =
        searcher.score_each(&tasks, |scorer, &(domain, turn, pair)| between(searcher, scorer, domain, turn, pair))?;
    let (seeds, refused): (Vec<_>, Vec<_>) = sown.into_iter().map(|sowing| (sowing.seeds, sowing.refused)).unzip();
    Ok(Sowing { seeds: seeds.into_iter().flatten().collect(), refused: refused.into_iter().flatten().collect() })
}

fn between(searcher: &Searcher, scorer: &mut Scorer, index: usize, turn: usize, stations: [f64; 2]) -> Sowing {
    let domain = &searcher.domains[index];
    let spare = domain.floors.len().saturating_sub(FLOORS / 2).max(1);
    let floors = (0..domain.floors.len().min(FLOORS))
        .map(|i| if i < FLOORS / 2 { i } else { FLOORS / 2 + (i + turn * (FLOORS / 2)) % spare });
    let mut shapes = Vec::new();
    for (form, bulge) in [(0, 0.0), (1, 0.25), (1, 0.6)] {
        shapes.push(([0, form], Shape::Circle(Bow { stations, bulge, floor: 0 })));
    }
    for floor in floors {
        let grazing = Bow { stations, bulge: 1.0, floor };
        if floor == 0 || grazing.feels_floor(domain) {
            shapes.push(([floor, 2], Shape::Circle(grazing)));
        }
        let blocks = [48.0, 60.0].into_iter().filter(|_| searcher.wants_polylines());
        let blocks = blocks.filter_map(|angle| Polyline::block(domain, stations, floor, angle));
        shapes.extend(blocks.map(|block| ([floor, 3], Shape::Polyline(block))));
        let through = searcher.wants_polylines().then(|| Polyline::tip_to_tip(domain, stations, floor)).flatten();
        shapes.extend(through.map(|line| ([floor, 7], Shape::Polyline(line))));
    }
    if searcher.wants_polylines() {
        let wedges = [0.08, 0.35].into_iter().filter_map(|depth| Polyline::wedge(domain, stations, 0.65, depth));
        shapes.extend(wedges.map(|wedge| ([0, 4], Shape::Polyline(wedge))));
        // On a steep face, a plane may be the only surface on which Spencer's method has a solution.
        shapes.extend(Polyline::new(domain, stations, []).map(|plane| ([0, 5], Shape::Polyline(plane))));
    }

    scorer.aim(Goal::Index, None);
    let mut sowing = Sowing::default();
    let balances_moments = searcher.slope.method.is_rigorous();
    for (family, shape) in shapes {
        let arc = if let Shape::Circle(bow) = &shape { Some(*bow).filter(|_| balances_moments) } else { None };
        match (scorer.trial(index, shape, ROUGH), arc) {
            (Some(trial), _) => {
                sowing.seeds.push(Seed { family: if trial.is_settled { family } else { [0, 6] }, trial })
            }
            (None, Some(bow)) => {
                let by_bishop = scorer.second_opinion(|scorer| scorer.trial(index, Shape::Circle(bow), 0.1));
                sowing.refused.extend(by_bishop.map(|trial| Seed { trial, family: [0, 0] }));
            }
            (None, None) => {}
        }
    }
    sowing
}

/// Up to `count` seeds that are the best of their family in their neighbourhood, or the best of those that depend
/// most on one variable. Each family and each direction gets a turn before any gets a second.
pub(super) fn choose<'a>(
    seeds: impl Iterator<Item = &'a Seed>,
    cost: impl Fn(&Trial) -> f64,
    margin: impl Fn(f64) -> f64,
    count: usize,
) -> Vec<Trial> {
    let mut ranked: Vec<(f64, &Seed)> = seeds.map(|seed| (cost(&seed.trial), seed)).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let limit = ranked.first().map_or(0.0, |best| margin(best.0));
    let mut families = std::collections::BTreeMap::<_, (usize, Vec<[f64; 2]>)>::new();
    let (mut chosen, mut led) = (Vec::new(), std::collections::BTreeSet::new());
    let mut directions = [false; 2];
    for (cost, Seed { trial, family }) in ranked {
        let opens_direction = !std::mem::replace(&mut directions[trial.domain], true);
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
