//! The samplers, against a system whose probability is known.

use rayon::prelude::*;
use serde_json::{Value, json};
use slipfield::StoppedBy;

use crate::support::*;

const COV: f64 = 0.2;

/// Two faces of different undrained clays, parted by a wall. Each face's F is in proportion to its own strength.
fn two_clays(strength: f64) -> Value {
    let clay = |name, mean| json!({"name": name, "unit_weight": 19, "cohesion": lognormal(mean, COV)});
    json!({"analysis": {"method": "bishop", "slices": 20}, "section": {
        "materials": [clay("west", strength), clay("east", 1.05 * strength), {"name": "wall", "impenetrable": true}],
        "regions": [
            {"material": "west", "polygon": [[0, 0], [8, 8], [25, 8], [25, 0]]},
            {"material": "wall", "polygon": [[25, 0], [25, 8], [27, 8], [27, 0]]},
            {"material": "east", "polygon": [[27, 0], [27, 8], [44, 8], [52, 0]]},
        ],
    }})
}

fn exact(job: &Value) -> f64 {
    let (modes, variance) = (analyze(job).modes, (COV * COV).ln_1p());
    let [west, east] = ["west", "east"].map(|clay| {
        let factor = modes.iter().find(|mode| mode.materials == [clay]).expect("a mode in each face").factor_of_safety;
        normal_cdf((variance / 2.0 - factor.ln()) / variance.sqrt())
    });
    west + east - west * east
}

fn is_honest(sampler: &str, strength: f64) {
    const SEEDS: u32 = 100;
    let job = with(&two_clays(strength), "/analysis/simulation", json!({"method": sampler, "target_cov": 0.15}));
    let job = with(&job, "/analysis/search/effort", json!(0.3));
    let runs: Vec<_> = (0..SEEDS)
        .into_par_iter()
        .map(|seed| analyze(&with(&job, "/analysis/seed", json!(seed))).system.unwrap().simulation.unwrap())
        .collect();
    assert!(runs.iter().all(|run| run.stopped_by == StoppedBy::TargetCov && run.cov.unwrap() <= 0.15));
    let (count, exact) = (f64::from(SEEDS), exact(&two_clays(strength)));
    let mean = runs.iter().map(|run| run.probability_of_failure).sum::<f64>() / count;
    let squares: f64 = runs.iter().map(|run| (run.probability_of_failure / mean - 1.0).powi(2)).sum();
    let (scatter, stated) =
        ((squares / (count - 1.0)).sqrt(), runs.iter().map(|run| run.cov.unwrap()).sum::<f64>() / count);
    assert_near(scatter, stated, stated / 3.0, format_args!("scatter of {sampler}"));
    assert_near(mean / exact, 1.0, 3.5 * scatter / count.sqrt(), format_args!("mean of {sampler}, for {exact}"));
}

#[test]
fn monte_carlo_states_its_scatter_honestly() {
    is_honest("monte_carlo", 36.0);
}

#[test]
fn importance_sampling_states_its_scatter_honestly() {
    is_honest("importance", 55.0);
}

#[test]
fn subset_simulation_states_its_scatter_honestly() {
    is_honest("subset", 48.0);
}

#[test]
fn the_default_estimate_is_right_from_negative_beta_to_eight() {
    for strength in [20.0, 27.0, 40.0, 70.0, 130.0] {
        let job = two_clays(strength);
        let (found, exact) = (probability(&analyze(&job)), exact(&job));
        assert_near(found, exact, 0.05 * exact.min(1.0 - exact), format_args!("at strength {strength}"));
    }
}

#[test]
fn with_no_failure_seen_the_answer_is_an_upper_bound() {
    let job = with(&two_clays(100.0), "/analysis/simulation", json!({"method": "monte_carlo", "max_samples": 1000}));
    let run = analyze(&job).system.unwrap().simulation.unwrap();
    assert!(run.is_upper_bound && run.cov.is_none());
    assert_eq!((run.samples, run.stopped_by), (1000, StoppedBy::MaxSamples));
    assert_near(run.probability_of_failure, 0.003, 1e-5, "the rule of three");
}

#[test]
fn the_default_estimate_states_its_scatter_honestly() {
    let job = with(&crate::reference::case("synthetic", "benched-3").job, "/analysis", json!({"method": "bishop"}));
    let systems: Vec<_> = (0..40)
        .into_par_iter()
        .map(|seed| analyze(&with(&job, "/analysis/seed", json!(seed))).system.unwrap())
        .collect();
    let mean = |of: &dyn Fn(&slipfield::System) -> f64| systems.iter().map(of).sum::<f64>() / systems.len() as f64;
    let centre = mean(&|system| system.probability_of_failure);
    let (scatter, stated) = (
        mean(&|system| (system.probability_of_failure / centre - 1.0).powi(2)).sqrt(),
        mean(&|system| system.cov.unwrap()),
    );
    assert!(scatter < 1.2 * stated && scatter > 0.4 * stated, "{scatter} where {stated} is stated");
}
