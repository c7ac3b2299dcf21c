//! Bounds on the probability that any of several modes fails.

use super::bivariate::{both_fail, estimates};
use super::multinormal::{self, Addition};
use crate::engine::variables::normal::{cdf, inverse_cdf};
use crate::model::{Bounds, Performance, System};

/// All three kinds of bounds and the multinormal estimate, for modes in any order.
pub(crate) fn system(betas: &[f64], correlation: &[Vec<f64>]) -> System {
    let mut order: Vec<usize> = (0..betas.len()).collect();
    order.sort_by(|&i, &j| betas[i].total_cmp(&betas[j]));
    let betas: Vec<f64> = order.iter().map(|&i| betas[i].clamp(-40.0, 40.0)).collect();
    let row = |&i: &usize| order.iter().map(|&j| correlation[i][j].clamp(-1.0, 1.0)).collect();
    let correlation: Vec<Vec<f64>> = order.iter().map(row).collect();
    let singles: Vec<f64> = betas.iter().map(|beta| cdf(-beta)).collect();
    let first = singles.first().copied().unwrap_or(0.0);

    let mut exact = Bounds { lower: first, upper: first };
    let (mut approximate, mut additions) = (exact, Vec::new());
    for i in 1..betas.len() {
        let joints: Vec<f64> = (0..i).map(|j| both_fail([betas[i], betas[j]], correlation[i][j])).collect();
        exact.add(singles[i], joints.iter().map(|&joint| [joint; 2]));
        approximate.add(singles[i], (0..i).map(|j| estimates([betas[i], betas[j]], correlation[i][j], joints[j])));
        let partner = (0..i).max_by(|&j, &k| joints[j].total_cmp(&joints[k])).unwrap_or(0);
        additions.push(Addition { partner, probability: singles[i] - joints[partner] });
    }
    let Bounds { lower, upper } = exact;
    let is_settled = upper - lower <= 1e-5 * lower.min(1.0 - lower);
    let multinormal =
        if is_settled { upper } else { multinormal::any_fails(&betas, &correlation, &additions).clamp(lower, upper) };

    let mut system = System {
        probability_of_failure: multinormal,
        cov: None,
        beta: None,
        performance: Performance::High,
        lower,
        upper,
        ditlevsen_approximate: approximate,
        unimodal: Bounds { lower: first, upper: unimodal_upper(&singles, &correlation).max(first) },
        multinormal,
        simulation: None,
        over_length: None,
    };
    system.set_probability(multinormal);
    if multinormal == first && system.beta.is_some() {
        // One mode governs, and its index is more precise than a probability close to 1.
        system.beta = Some(betas[0]);
        system.performance = Performance::of(betas[0]);
    }
    system
}

impl System {
    /// Sets the best estimate, with its index and level.
    pub(crate) fn set_probability(&mut self, probability: f64) {
        self.probability_of_failure = probability.clamp(0.0, 1.0);
        let beta = 0.0 - inverse_cdf(self.probability_of_failure);
        self.beta = beta.is_finite().then_some(beta);
        self.performance = Performance::of(beta);
    }
}

impl Bounds {
    /// Ditlevsen's step for one more mode, given the least and most that it shares with each earlier one.
    fn add(&mut self, single: f64, joints: impl Iterator<Item = [f64; 2]>) {
        let (largest, sum) = joints.fold((0.0, 0.0), |(largest, sum), [least, most]| (least.max(largest), sum + most));
        self.upper = (self.upper + (single - largest).max(0.0)).min(1.0);
        self.lower = (self.lower + (single - sum).max(0.0)).min(self.upper);
    }
}

/// Independent modes are the worst case unless some correlation is negative; then disjoint ones are.
fn unimodal_upper(singles: &[f64], correlation: &[Vec<f64>]) -> f64 {
    if correlation.iter().flatten().any(|rho| *rho < 0.0) {
        return singles.iter().sum::<f64>().min(1.0);
    }
    singles.iter().fold(0.0, |any, single| any + single * (1.0 - any))
}

#[cfg(test)]
mod tests {
    use rand::rngs::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::engine::variables::normal::pdf;

    /// Modes that share one factor, whose exact probabilities of failing and holding are single integrals.
    fn one_factor(betas: &[f64], loadings: &[f64]) -> (System, f64, f64) {
        let entry = |i: usize, j: usize| if i == j { 1.0 } else { loadings[i] * loadings[j] };
        let matrix: Vec<Vec<f64>> = (0..betas.len()).map(|i| (0..betas.len()).map(|j| entry(i, j)).collect()).collect();
        let (mut fails, mut holds) = (0.0, 0.0);
        for t in (-1600..=1600).map(|i| f64::from(i) / 100.0) {
            let margins = betas.iter().zip(loadings).map(|(beta, load)| (beta - load * t) / (1.0 - load * load).sqrt());
            fails += 0.01 * pdf(t) * margins.clone().fold(0.0, |any, margin| any + cdf(-margin) * (1.0 - any));
            holds += 0.01 * pdf(t) * margins.map(cdf).product::<f64>();
        }
        (system(betas, &matrix), fails, holds)
    }

    #[test]
    fn two_modes_are_exact() {
        for betas in [[0.0, 0.0], [0.0, 1.0], [-1.0, 2.0], [-2.0, -1.5], [3.0, 3.001], [8.0, 8.2], [12.0, 12.0]] {
            for loadings in [[0.0, 0.5], [0.7, -0.9], [0.999, 0.999], [0.6, 0.8], [-0.999, 0.999]] {
                let (system, exact, _) = one_factor(&betas, &loadings);
                assert!((system.lower / exact - 1.0).abs() < 1e-4, "{betas:?} {loadings:?}");
                assert!(betas[0] > 10.0 || (system.lower / exact - 1.0).abs() < 1e-10, "{betas:?} {loadings:?}");
                assert_eq!(system.lower, system.upper);
            }
        }
    }

    #[test]
    fn bounds_enclose_the_exact_probability_and_the_estimate_is_close() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for trial in 0..300 {
            let (count, least) = (rng.random_range(3..=10), [-3.0, -1.0, 0.5, 3.0, 8.0][trial % 5]);
            let weakest = [-0.99, 0.0, 0.9][trial % 3];
            let betas: Vec<f64> = (0..count).map(|_| least + rng.random_range(0.0..1.0)).collect();
            let loadings: Vec<f64> = (0..count).map(|_| rng.random_range(weakest..0.999)).collect();
            let (system, fails, holds) = one_factor(&betas, &loadings);
            let exact = Bounds { lower: system.lower, upper: system.upper };
            for Bounds { lower, upper } in [exact, system.ditlevsen_approximate, system.unimodal] {
                assert!(lower <= fails * (1.0 + 1e-9) && fails <= upper * (1.0 + 1e-9), "{trial}: {system:?} {fails}");
            }
            assert!((system.multinormal / fails - 1.0).abs() < 0.01, "{trial}: {system:?} {fails}");
            if (1e-6..0.5).contains(&holds) {
                assert!((system.beta.unwrap() - inverse_cdf(holds)).abs() < 0.03, "{trial}: {system:?} {holds}");
            }
        }
    }

    #[test]
    fn singular_matrices_have_their_exact_answers() {
        let fan = |angles: &[f64], beta: f64| {
            let matrix: Vec<Vec<f64>> = angles.iter().map(|a| angles.iter().map(|b| (a - b).cos()).collect()).collect();
            system(&vec![beta; angles.len()], &matrix).probability_of_failure
        };
        let (quarter, single) = (std::f64::consts::FRAC_PI_2, cdf(-1.0));
        assert_eq!(fan(&[0.0, 0.0, 0.0], 1.0), single);
        assert_eq!(fan(&[0.0, 2.0 * quarter], 1.0), 2.0 * single);
        assert!((fan(&[0.0, 2.0 * quarter], -1.0) - 1.0).abs() < 1e-15);
        let square = fan(&[0.0, quarter, 2.0 * quarter, 3.0 * quarter], 1.0);
        assert!((square - (1.0 - (1.0 - 2.0 * single).powi(2))).abs() < 1e-3, "{square}");
    }

    #[test]
    fn one_mode_keeps_its_index() {
        for beta in [-7.5, 0.0, 3.0, 30.0] {
            let system = system(&[beta], &[vec![1.0]]);
            assert_eq!((system.beta, system.lower, system.upper), (Some(beta), cdf(-beta), cdf(-beta)));
        }
        assert_eq!(system(&[-50.0], &[vec![1.0]]).performance, Performance::Hazardous);
        assert_eq!(system(&[50.0], &[vec![1.0]]).performance, Performance::High);
    }
}
