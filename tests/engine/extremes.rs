//! Valid jobs far from anything sensible give a sound result or a stated reason, and never a panic or NaN.

use std::panic::catch_unwind;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;
use serde_json::{Value, json};
use slipfield::{AnalysisResult, Error, Job};

use crate::support::ANY_SHAPE_METHODS;

#[test]
fn extreme_jobs_never_panic_or_return_nan() {
    // A longer hunt: EXTREME_JOBS=5000 cargo test --test engine extreme
    let count = std::env::var("EXTREME_JOBS").map_or(150, |count| count.parse().unwrap());
    let outcome = |seed: u64| {
        let job = Draw(ChaCha8Rng::seed_from_u64(seed)).job();
        let answered = catch_unwind(|| match Job::from_value(job.clone()).and_then(|job| slipfield::analyze(&job)) {
            Ok(result) => {
                assert_sound(&result);
                true
            }
            Err(Error::NoSolution(_)) => false,
            Err(error) => panic!("{error}"),
        });
        answered.map_err(|_| format!("seed {seed}: {job}"))
    };
    let outcomes: Vec<_> = (0..count).into_par_iter().map(outcome).collect();
    let failures: Vec<_> = outcomes.iter().filter_map(|outcome| outcome.clone().err()).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    let answered = outcomes.iter().filter(|outcome| **outcome == Ok(true)).count();
    assert!(answered as u64 > count / 2, "only {answered} of {count} jobs had a result");
}

fn assert_sound(result: &AnalysisResult) {
    // JSON would hide a NaN as null.
    let text = format!("{result:?}");
    assert!(!text.split(|c: char| !c.is_alphabetic()).any(|word| word == "NaN" || word == "inf"), "not finite");
    assert!(result.deterministic.factor_of_safety >= 0.0, "negative F");
    let mut probabilities: Vec<_> = result.modes.iter().filter_map(|mode| mode.probability_of_failure).collect();
    assert!(probabilities.is_sorted_by(|a, b| a >= b), "modes out of order");
    if let Some(system) = &result.system {
        assert!(system.lower <= system.upper, "crossed bounds");
        probabilities.extend([system.lower, system.upper, system.probability_of_failure]);
    }
    assert!(probabilities.iter().all(|p| (0.0..=1.0).contains(p)), "not a probability");
}

struct Draw(ChaCha8Rng);

impl Draw {
    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.0.random_range(0..options.len())].clone()
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.0.random_bool(probability)
    }

    /// The usual value more often than not.
    fn number(&mut self, usual: f64, extremes: &[f64]) -> f64 {
        if self.chance(0.6) { usual } else { self.pick(extremes) }
    }

    fn quantity(&mut self, usual: f64, extremes: &[f64]) -> Value {
        let (mean, cov) = (self.number(usual, extremes), self.number(0.2, &[0.0, 1e-12, 1.0, 20.0]));
        let (min, max) = (mean * 0.2, mean * 1.04);
        let family = self.pick(&["normal", "lognormal", "gumbel"]);
        match self.0.random_range(0..12) {
            0..5 => json!(mean),
            5..8 => json!({"distribution": family, "mean": mean, "cov": cov}),
            8 => json!({"distribution": family, "mean": mean, "cov": 0.3, "min": min, "max": max}),
            9 => json!({"distribution": "uniform", "min": min, "max": max}),
            10 => json!({"distribution": "triangular", "min": min, "mode": max, "max": max}),
            _ => json!({"distribution": "beta", "mean": mean, "cov": cov.min(0.17), "min": min, "max": max}),
        }
    }

    fn job(&mut self) -> Value {
        let size = self.number(10.0, &[0.01, 0.5, 3000.0]);
        let origin = self.number(0.0, &[-1e6, 7e6]);
        let mut ground = vec![[origin, 0.0]];
        for _ in 0..self.pick(&[1, 2, 3, 3, 5, 30]) {
            let [x, y] = ground[ground.len() - 1];
            let run = if ground.len() == 1 { 2.0 } else { self.number(2.0, &[0.0, 1e-4, 0.2, 300.0]) };
            let rise = if run == 0.0 || ground.len() == 1 { 1.0 } else { self.pick(&[0.0, 0.0, 1.0, -1.0, 1e-3]) };
            ground.push([x + run * size, y + rise * size]);
        }
        let section = self.section(&ground, size);
        let analysis = self.analysis(&section, origin, size);
        json!({"units": self.pick(&["si", "si", "us"]), "section": section, "analysis": analysis})
    }

    fn section(&mut self, ground: &[[f64; 2]], size: f64) -> Value {
        let (left, right) = (ground[0][0], ground[ground.len() - 1][0]);
        let lowest = ground.iter().fold(0.0, |lowest, point| point[1].min(lowest));
        let count = self.0.random_range(1..=3);
        let mut materials: Vec<_> = (0..count).map(|i| self.material(i, size)).collect();
        let layer = |i: usize| {
            let level = lowest + size * (0.5 - i as f64 * self.number(0.5, &[1e-6, 0.01, 100.0]));
            let bottom = if self.chance(0.3) { json!([[left, level], [right, level - size]]) } else { json!(level) };
            json!({"material": format!("m{i}"), "bottom": bottom})
        };
        let mut section = json!({"ground": ground, "layers": (0..count).map(layer).collect::<Vec<_>>()});
        materials.push(json!({"name": "rock", "impenetrable": true}));
        section["materials"] = json!(materials);
        let boulder = [[0.5, -0.2], [1.5, -0.2], [1.2, 0.4]].map(|[x, y]| [left + x * size, y * size]);
        let (load_end, wetting) =
            (left + size * self.number(2.0, &[1e-3, 1e3]), self.pick(&["rainfall", "wetting_front"]));
        let extras = [
            ("regions", json!([{"material": self.pick(&["rock", "m0"]), "polygon": boulder}])),
            (
                "water",
                json!({"table": size * self.pick(&[-50.0, 0.0, 0.5, 1.0, 50.0]), "offset": self.quantity(0.1, &[0.0, 100.0])}),
            ),
            (
                "loads",
                json!([{"from": left, "to": load_end, "pressure": self.quantity(20.0, &[0.0, 1e7]),
                              "direction": self.pick(&["vertical", "normal"])}]),
            ),
            ("seismic", json!({"kh": self.quantity(0.1, &[0.0, 1.9])})),
            ("tension_crack", json!({"depth": size * self.number(0.1, &[0.0, 1.0, 50.0])})),
            ("model_factor", self.quantity(1.0, &[1e-3, 90.0])),
            match wetting {
                "rainfall" => (
                    wetting,
                    json!([{"intensity": self.quantity(10.0, &[0.0, 9e3]), "hours": self.number(24.0, &[0.0, 1e5])}]),
                ),
                _ => (wetting, json!({"depth": self.quantity(0.1 * size, &[0.0, 1e-9, 1e4])})),
            },
        ];
        extras.into_iter().filter(|_| self.chance(0.25)).for_each(|(key, value)| section[key] = value);
        section
    }

    fn material(&mut self, index: usize, size: f64) -> Value {
        let mut material = json!({
            "name": format!("m{index}"),
            "unit_weight": self.quantity(19.0, &[1e-6, 5.0, 9e5]),
            "cohesion": self.quantity(size, &[0.0, 0.0, 1e-9, 1e7]),
            "friction_angle": self.quantity(28.0, &[0.0, 0.0, 1e-6, 85.0]),
            "infiltration": {
                "conductivity": self.quantity(1e-6, &[0.0, 1e-15, 1.0]),
                "moisture_deficit": self.quantity(0.2, &[0.0, 0.95]),
                "suction_head": self.quantity(0.2, &[0.0, 1e3]),
            },
        });
        let extras = [
            ("ru", self.quantity(0.2, &[0.0, 0.95])),
            ("cohesion_gradient", json!({"rate": self.quantity(1.0, &[0.0, 1e5]), "datum": size})),
            ("suction_friction_angle", self.quantity(15.0, &[0.0, 85.0])),
            ("max_suction", self.quantity(20.0, &[0.0, 1e7])),
        ];
        extras.into_iter().filter(|_| self.chance(0.2)).for_each(|(key, value)| material[key] = value);
        material
    }

    fn analysis(&mut self, section: &Value, origin: f64, size: f64) -> Value {
        let method = if self.chance(0.4) { self.pick(&["ordinary", "bishop"]) } else { self.pick(&ANY_SHAPE_METHODS) };
        let published = self.pick(&["slips", "lips", "pso", "mpso", "harmony", "genetic"]);
        let other = self.pick(&["form_polar", "fosm", "monte_carlo", "pseudo_monte_carlo"]);
        let mut analysis = json!({
            "method": method,
            "reliability": if self.chance(0.7) { "form" } else { other },
            "fs_distribution": self.pick(&["normal", "lognormal"]),
            "samples": self.pick(&[10, 50]),
            "slices": self.pick(&[5, 20, 20, 50]),
            "search": {
                "algorithm": if self.chance(0.9) { "auto" } else { published },
                "effort": 0.1,
                "max_modes": self.pick(&[1, 10, 100]),
                "min_depth": size * self.number(0.05, &[0.0, 0.0, 1.0]),
            },
            "seed": self.pick(&[0, u64::MAX]),
        });
        if self.chance(0.15) {
            let sampler = self.pick(&["auto", "monte_carlo", "importance", "subset"]);
            analysis["simulation"] = json!({"method": sampler, "max_samples": 200});
        }
        if self.chance(0.1) {
            analysis["search"]["toe_range"] = json!([origin, origin + size * self.pick(&[0.0, 1.0])]);
        }
        if section.get("wetting_front").is_some() && self.chance(0.3) {
            analysis["shape"] = json!("planar");
        }
        analysis
    }
}
