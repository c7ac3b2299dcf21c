use std::f64::consts::TAU;

use rand::SeedableRng;

use super::*;

const ALL: [Algorithm; 6] =
    [Algorithm::Slips, Algorithm::Lips, Algorithm::Pso, Algorithm::Mpso, Algorithm::Harmony, Algorithm::Genetic];
const HIMMELBLAU_MINIMA: [[f64; 2]; 4] =
    [[3.0, 2.0], [-2.805118, 3.131312], [-3.77931, -3.283186], [3.584428, -1.848126]];

struct Function<F> {
    bounds: Vec<[f64; 2]>,
    value: F,
    calls: usize,
    break_after: usize,
}

impl<F: Fn(&[f64]) -> f64> Problem for Function<F> {
    fn bounds(&self) -> &[[f64; 2]] {
        &self.bounds
    }

    fn evaluate(&mut self, points: &[Vec<f64>], values: &mut [f64]) -> ControlFlow<()> {
        for (point, value) in points.iter().zip(values) {
            assert!(point.iter().zip(&self.bounds).all(|(x, [least, most])| (least..=most).contains(&x)));
            *value = (self.value)(point);
        }
        self.calls += points.len();
        if self.calls > self.break_after { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

fn function<F>(bounds: &[[f64; 2]], value: F) -> Function<F> {
    Function { bounds: bounds.to_vec(), value, calls: 0, break_after: usize::MAX }
}

fn minimise(algorithm: Algorithm, bounds: &[[f64; 2]], seed: u64, value: impl Fn(&[f64]) -> f64) -> Outcome {
    minimise_within(Budget::published(algorithm), algorithm, function(bounds, value), seed)
}

fn minimise_within(
    budget: Budget,
    algorithm: Algorithm,
    mut problem: Function<impl Fn(&[f64]) -> f64>,
    seed: u64,
) -> Outcome {
    let outcome = optimise(algorithm, &mut problem, &budget, &[], &mut ChaCha8Rng::seed_from_u64(seed));
    assert!(outcome.evaluations == problem.calls && problem.calls <= budget.evaluations);
    assert!(outcome.candidates.is_sorted_by_key(|candidate| candidate.value));
    outcome
}

fn minima_held(algorithm: Algorithm, scale: f64, seed: u64) -> usize {
    let himmelblau = |x: f64, y: f64| (x * x + y - 11.0).powi(2) + (x + y * y - 7.0).powi(2);
    let bounds = [[-6.0 * scale, 6.0 * scale], [-6.0, 6.0]];
    let found = minimise(algorithm, &bounds, seed, |p| himmelblau(p[0] / scale, p[1])).candidates;
    let is_held = |[x, y]: &&[f64; 2]| found.iter().any(|c| (c.x[0] / scale - x).hypot(c.x[1] - y) < 1e-3);
    HIMMELBLAU_MINIMA.iter().filter(is_held).count()
}

#[test]
fn the_niching_swarms_hold_all_four_of_himmelblaus_minima() {
    for seed in 0..10 {
        for (algorithm, scale) in [(Algorithm::Lips, 1.0), (Algorithm::Slips, 1.0), (Algorithm::Slips, 1000.0)] {
            assert_eq!(minima_held(algorithm, scale, seed), 4, "{algorithm:?} at scale {scale}, seed {seed}");
        }
    }
}

#[test]
fn every_optimiser_solves_standard_functions() {
    let sphere = |p: &[f64]| p.iter().map(|x| (x - 1.0).powi(2)).sum();
    let rastrigin = |p: &[f64]| p.iter().map(|x| x * x + 10.0 - 10.0 * (TAU * x).cos()).sum();
    // A niche settles only if it holds a whole neighbourhood of five, and Rastrigin's box has 25 basins.
    let crowd = Budget { population: 250, evaluations: 50_000 };
    let rosenbrock = |p: &[f64]| 100.0 * (p[1] - p[0] * p[0]).powi(2) + (1.0 - p[0]).powi(2);
    for (algorithm, seed) in ALL.into_iter().flat_map(|algorithm| (0..3).map(move |seed| (algorithm, seed))) {
        let least = |outcome: Outcome| outcome.candidates[0].value;
        let found = [
            least(minimise(algorithm, &[[-5.0, 5.0]; 5], seed, sphere)),
            least(minimise_within(crowd, algorithm, function(&[[-2.5, 2.5]; 2], rastrigin), seed)),
            least(minimise(algorithm, &[[-2.0, 2.0]; 2], seed, rosenbrock)),
        ];
        assert!(found[0] < 1e-4 && found[1] < 1e-3 && found[2] < 0.02, "{algorithm:?}, seed {seed}: {found:?}");
    }
}

#[test]
fn a_minimum_at_a_wall_of_a_mostly_inadmissible_box_is_found() {
    let pocket =
        |p: &[f64]| if p[0] < 0.05 && (p[1] - 0.5).abs() < 0.02 { p[0] + (p[1] - 0.51).abs() } else { f64::NAN };
    for algorithm in ALL {
        let best = &minimise(algorithm, &[[0.0, 1.0], [0.0, 1.0], [2.0, 2.0]], 1, pocket).candidates[0];
        assert!(best.value < 1e-4, "{algorithm:?}: {best:?}");
        assert_eq!(minimise(algorithm, &[[0.0, 1.0]], 1, |_| f64::INFINITY).candidates, []);
    }
}

#[test]
fn a_start_is_kept_a_break_stops_and_a_seed_repeats() {
    for algorithm in ALL {
        let run = || {
            let mut needle = function(&[[0.0, 1.0]], |p: &[f64]| if p[0] == 0.3 { -1.0 } else { p[0] });
            needle.break_after = 100;
            let budget = Budget { population: 10, evaluations: 1000 };
            optimise(algorithm, &mut needle, &budget, &[vec![7.0], vec![0.3]], &mut ChaCha8Rng::seed_from_u64(0))
        };
        let outcome = run();
        assert_eq!((outcome.candidates[0].value, outcome.stop), (-1.0, Stop::Interrupted), "{algorithm:?}");
        assert!(outcome.evaluations <= 110);
        assert_eq!(outcome, run());
    }
}

/// The last point of a descent from the origin.
fn descended(count: usize, mut problem: impl FnMut(&[f64]) -> Option<Vec<f64>>) -> Vec<f64> {
    let pace = sqp::Pace { steps: 100, longest: 0.5, worthwhile: 1e-10 };
    let (point, excess) = sqp::minimise(&mut problem, nalgebra::DMatrix::identity(count, count), pace).pop().unwrap();
    assert!(excess < 1e-5, "{excess}");
    point
}

#[test]
fn a_descent_follows_a_curved_limit_to_its_corner_with_another() {
    // On the unit sphere, with x₀ ≤ 0.5, the nearest point to all twos shares the rest of the radius equally.
    let squares = |x: &[f64], from: f64| x.iter().map(|x| (x - from).powi(2)).sum::<f64>();
    let found = descended(3, |x| Some(vec![squares(x, 2.0) / 10.0, 1.0 - squares(x, 0.0), 0.5 - x[0]]));
    for (found, exact) in found.iter().zip([0.5, 0.375f64.sqrt(), 0.375f64.sqrt()]) {
        assert!((found - exact).abs() < 1e-4, "{found} against {exact}");
    }
}

#[test]
fn a_descent_reaches_its_limits_from_outside() {
    let found = descended(2, |x| Some(vec![x[0] * x[0] + x[1] * x[1], x[0] + 2.0 * x[1] - 1.0]));
    assert!((found[0] - 0.2).abs() < 1e-4 && (found[1] - 0.4).abs() < 1e-4, "{found:?}");
}

#[test]
fn a_kink_or_a_wall_holds_only_its_own_variable() {
    let found = descended(3, |x| (x[1] <= 0.0).then(|| vec![5.0 * x[0].abs() - x[1] + (x[2] - 1.0).powi(2)]));
    assert!(found[0].abs() < 1e-4 && found[1].abs() < 1e-4 && (found[2] - 1.0).abs() < 1e-3, "{found:?}");
}
