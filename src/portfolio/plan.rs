//! The repairs that remove the most risk within a budget, at most one for each asset: a multiple-choice knapsack.
//!
//! Repairs are first taken in order of benefit for their cost, which is exact but for the last few. The assets nearest
//! to that margin are then chosen afresh by dynamic programming over their benefits.

/// The assets that are chosen afresh. With no more than this in all, the plan is within `LOSS` of the best.
const CORE: usize = 200;
const LOSS: f64 = 0.005;
/// The share of the whole cost, or of the whole benefit, between two points of the curve.
const CURVE_STEP: f64 = 0.01;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Candidate {
    pub cost: f64,
    /// The risk that it removes.
    pub benefit: f64,
}

pub(crate) struct Choice {
    /// For each asset, which of its candidates is taken.
    pub taken: Vec<Option<usize>>,
    /// No plan within the budget has more benefit than this.
    pub bound: f64,
}

/// From one candidate of an asset to the next dearer one that is worth having.
struct Step {
    asset: usize,
    from: Option<usize>,
    to: usize,
    cost: f64,
    benefit: f64,
}

pub(crate) fn best_within(assets: &[Vec<Candidate>], budget: f64) -> Choice {
    let (Choice { mut taken, bound }, margin) = in_order_of_worth(assets, budget);
    let Some(margin) = margin else { return Choice { taken, bound } };

    // What it loses to treat an asset otherwise, when money is worth what the first repair left out would have made of it.
    let regret = |asset: usize| {
        let worth = |choice| chosen(assets, asset, choice).benefit - margin * chosen(assets, asset, choice).cost;
        let others = usable(&assets[asset], budget).map(Some).chain([None]).filter(|other| *other != taken[asset]);
        others.map(|other| worth(taken[asset]) - worth(other)).fold(f64::INFINITY, f64::min)
    };
    let mut core: Vec<(f64, usize)> = (0..assets.len()).map(|asset| (regret(asset), asset)).collect();
    core.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (core, rest) = core.split_at(CORE.min(core.len()));
    let spent: f64 = rest.iter().map(|&(_, asset)| chosen(assets, asset, taken[asset]).cost).sum();
    let afresh = by_benefit(&core.iter().map(|&(_, asset)| assets[asset].clone()).collect::<Vec<_>>(), budget - spent);
    let gain = |(&(_, asset), new): (&(f64, usize), &Option<usize>)| {
        chosen(assets, asset, *new).benefit - chosen(assets, asset, taken[asset]).benefit
    };
    if core.iter().zip(&afresh).map(gain).sum::<f64>() > 0.0 {
        core.iter().zip(afresh).for_each(|(&(_, asset), new)| taken[asset] = new);
    }
    spend_the_rest(assets, &mut taken, budget);
    Choice { taken, bound }
}

fn chosen(assets: &[Vec<Candidate>], asset: usize, choice: Option<usize>) -> Candidate {
    choice.map_or_else(Candidate::default, |index| assets[asset][index])
}

fn usable(candidates: &[Candidate], budget: f64) -> impl Iterator<Item = usize> {
    (0..candidates.len()).filter(move |&i| candidates[i].benefit > 0.0 && candidates[i].cost <= budget)
}

fn worth(step: &Step) -> f64 {
    step.benefit / step.cost
}

/// Those of every asset, with the most benefit for the cost first.
fn steps(assets: &[Vec<Candidate>], budget: f64) -> Vec<Step> {
    let mut steps = Vec::new();
    for (asset, candidates) in assets.iter().enumerate() {
        // Up the convex hull of benefit against cost.
        let mut from = None;
        loop {
            let held = chosen(assets, asset, from);
            let step = |to: usize| {
                let Candidate { cost, benefit } = candidates[to];
                Step { asset, from, to, cost: (cost - held.cost).max(0.0), benefit: benefit - held.benefit }
            };
            let better = usable(candidates, budget).map(step).filter(|step| step.benefit > 0.0);
            let Some(next) = better.max_by(|a, b| worth(a).total_cmp(&worth(b)).then(b.benefit.total_cmp(&a.benefit)))
            else {
                break;
            };
            from = Some(next.to);
            steps.push(next);
        }
    }
    steps.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
    steps
}

/// Costs, and the most benefit that each can buy, from nothing up to the best repair of every asset.
pub(crate) fn spending_curve(assets: &[Vec<Candidate>]) -> Vec<Candidate> {
    let add = |sum: &mut Candidate, step: &Step| {
        *sum = Candidate { cost: sum.cost + step.cost, benefit: sum.benefit + step.benefit };
        Some(*sum)
    };
    let sums: Vec<Candidate> = steps(assets, f64::MAX).iter().scan(Candidate::default(), add).collect();
    let (mut curve, mut kept) = (vec![Candidate::default()], Candidate::default());
    let Some(all) = sums.last() else { return curve };
    for (place, sum) in sums.iter().enumerate() {
        let is_far =
            sum.cost - kept.cost >= CURVE_STEP * all.cost || sum.benefit - kept.benefit >= CURVE_STEP * all.benefit;
        if is_far || place + 1 == sums.len() {
            curve.push(*sum);
            kept = *sum;
        }
    }
    curve
}

/// Also gives the benefit for each unit of cost of the first step that did not fit, if any did not.
fn in_order_of_worth(assets: &[Vec<Candidate>], budget: f64) -> (Choice, Option<f64>) {
    let (mut taken, mut left, mut bound, mut margin) = (vec![None; assets.len()], budget, 0.0, None);
    for step in &steps(assets, budget) {
        if margin.is_none() {
            bound += if step.cost <= left { step.benefit } else { left * worth(step) };
        }
        if step.cost > left {
            margin = margin.or(Some(worth(step)));
        } else if taken[step.asset] == step.from {
            (taken[step.asset], left) = (Some(step.to), left - step.cost);
        }
    }
    (Choice { taken, bound }, margin)
}

/// The cheapest way to each benefit, counted in units so small that rounding them all down loses at most `LOSS`.
fn by_benefit(assets: &[Vec<Candidate>], budget: f64) -> Vec<Option<usize>> {
    // The best plan has at least half of this.
    let bound = in_order_of_worth(assets, budget).0.bound;
    let units = (2.0 * assets.len() as f64 / LOSS) as usize;
    let in_units = |candidate: Candidate| (candidate.benefit / bound * units as f64) as usize;
    let mut cheapest = vec![f64::INFINITY; units + 1];
    cheapest[0] = 0.0;
    let mut choices: Vec<Vec<Option<u8>>> = Vec::new();
    for candidates in assets {
        let (before, mut choice) = (cheapest.clone(), vec![None; units + 1]);
        for index in usable(candidates, budget) {
            let (cost, gain) = (candidates[index].cost, in_units(candidates[index]));
            for total in gain..=units {
                if before[total - gain] + cost < cheapest[total] {
                    (cheapest[total], choice[total]) = (before[total - gain] + cost, u8::try_from(index).ok());
                }
            }
        }
        choices.push(choice);
    }
    let mut total = cheapest.iter().rposition(|cost| *cost <= budget).unwrap_or(0);
    let mut taken = vec![None; assets.len()];
    for asset in (0..assets.len()).rev() {
        taken[asset] = choices[asset][total].map(usize::from);
        total -= in_units(chosen(assets, asset, taken[asset]));
    }
    taken
}

/// Gives what is left to repairs too small for the rounding to have seen.
fn spend_the_rest(assets: &[Vec<Candidate>], taken: &mut [Option<usize>], budget: f64) {
    let mut left = budget - (0..assets.len()).map(|asset| chosen(assets, asset, taken[asset]).cost).sum::<f64>();
    for (asset, candidates) in assets.iter().enumerate() {
        for (index, candidate) in candidates.iter().enumerate() {
            let held = chosen(assets, asset, taken[asset]);
            if candidate.benefit > held.benefit && candidate.cost - held.cost <= left {
                (taken[asset], left) = (Some(index), left - (candidate.cost - held.cost));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    /// Benefits that span many powers of ten as risks do, or that nearly follow the costs, which is the hard case.
    fn portfolio(random: &mut ChaCha8Rng, count: usize, follows_cost: bool) -> Vec<Vec<Candidate>> {
        let candidate = |random: &mut ChaCha8Rng| {
            let cost = f64::from(random.random_range(0..40)) * 1000.0;
            let spread = 10f64.powf(random.random_range(-2.0..5.0)) - 0.1;
            Candidate { cost, benefit: if follows_cost { cost + random.random_range(0.0..2000.0) } else { spread } }
        };
        (0..count).map(|_| (0..random.random_range(0..4)).map(|_| candidate(random)).collect()).collect()
    }

    /// Over every whole thousand of the budget.
    fn optimum(assets: &[Vec<Candidate>], budget: f64) -> f64 {
        let mut best = vec![0.0; (budget / 1000.0) as usize + 1];
        for candidates in assets {
            let before = best.clone();
            for candidate in candidates {
                let cost = (candidate.cost / 1000.0) as usize;
                for spent in cost..best.len() {
                    best[spent] = f64::max(best[spent], before[spent - cost] + candidate.benefit);
                }
            }
        }
        best[best.len() - 1]
    }

    #[test]
    fn each_point_of_the_curve_is_the_best_plan_for_its_cost() {
        let assets = portfolio(&mut ChaCha8Rng::seed_from_u64(2), 30, false);
        let curve = spending_curve(&assets);
        for Candidate { cost, benefit } in &curve[1..] {
            assert!((benefit - optimum(&assets, *cost)).abs() < 1e-9 * benefit, "{cost}");
        }
        assert!(curve.len() > 10 && (curve[curve.len() - 1].benefit / optimum(&assets, 2e6) - 1.0).abs() < 1e-9);
    }

    #[test]
    fn a_plan_keeps_to_its_budget_and_is_within_one_per_cent_of_the_best() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for round in 0..404 {
            let count = if round < 400 { round % 25 } else { 600 };
            let assets = portfolio(&mut random, count, round % 2 == 0);
            let budget = random.random_range(0.0..1.0_f64).powi(2) * 20_000.0 * count as f64;
            let Choice { taken, bound } = best_within(&assets, budget);
            let each = || taken.iter().enumerate().map(|(asset, choice)| chosen(&assets, asset, *choice));
            let (benefit, best) = (each().map(|repair| repair.benefit).sum::<f64>(), optimum(&assets, budget));
            assert!(each().map(|repair| repair.cost).sum::<f64>() <= budget, "round {round}");
            assert!(
                benefit >= 0.99 * best && bound >= best * (1.0 - 1e-12),
                "round {round}: {benefit}, {best}, {bound}"
            );
        }
    }
}
