//! Cases that can be worked by hand.

use serde_json::{Value, json};

use crate::support::*;

const WEIGHT: f64 = 20.0;
const COHESION: f64 = 15.0;
const TAN_PHI: f64 = 0.5;

/// A slope 10 m high at 45°, with its toe at the origin.
fn slope(analysis: Value) -> Value {
    json!({"analysis": analysis, "section": {
        "ground": [[-20, 0], [0, 0], [10, 10], [50, 10]],
        "materials": [{"name": "soil", "unit_weight": WEIGHT, "cohesion": COHESION, "tan_friction_angle": TAN_PHI}],
        "layers": [{"material": "soil", "bottom": -10}],
    }})
}

fn factor(job: &Value) -> f64 {
    analyze(job).deterministic.factor_of_safety
}

/// The force along its base that drives a block, and the strength that resists it.
fn block(area: f64, run: f64, rise: f64) -> [f64; 2] {
    let length = run.hypot(rise);
    [WEIGHT * area * rise / length, COHESION * length + WEIGHT * area * run / length * TAN_PHI]
}

#[test]
fn on_a_plane_every_force_method_equals_the_rigid_block() {
    let [driving, resisting] = block(50.0, 20.0, 10.0);
    for method in ANY_SHAPE_METHODS {
        let job = slope(json!({"method": method, "surfaces": [{"points": [[0, 0], [20, 10]]}]}));
        assert_near(factor(&job), resisting / driving, 1e-7, method);
    }
}

#[test]
fn the_load_factor_method_solves_two_blocks() {
    let ([upper_drive, upper_hold], [lower_drive, lower_hold]) = (block(32.0, 8.0, 8.0), block(40.0, 10.0, 2.0));
    let (sin, cos) = (1f64.atan() - 0.2f64.atan()).sin_cos();
    // With k = 1/F, no thrust is left at the toe: (T₁ - k R₁)(cos Δ - k tan φ sin Δ) + T₂ - k R₂ = 0.
    let a = upper_hold * TAN_PHI * sin;
    let b = upper_hold * cos + upper_drive * TAN_PHI * sin + lower_hold;
    let c = upper_drive * cos + lower_drive;
    let job = slope(json!({"method": "load_factor", "surfaces": [{"points": [[0, 0], [10, 2], [18, 10]]}]}));
    assert_near(factor(&job), (b + (b * b - 4.0 * a * c).sqrt()) / (2.0 * c), 1e-7, "F");
}

#[test]
fn a_wetting_front_is_an_infinite_slope() {
    let job = with(&slope(json!({"shape": "planar"})), "/section/wetting_front", json!({"depth": 2, "suction": 5}));
    let job = with(&job, "/section/materials/0/suction_friction_angle", json!(15));
    let cohesion = COHESION + 5.0 * 15f64.to_radians().tan();
    assert_near(factor(&job), TAN_PHI + cohesion / (WEIGHT * 2.0 * 0.5), 1e-9, "F");
}

#[test]
fn light_rain_wets_to_its_depth_over_the_moisture_deficit() {
    let job = with(&slope(json!({"shape": "planar"})), "/section/rainfall", json!([{"intensity": 10, "hours": 24}]));
    let soaking = json!({"conductivity": 1e-4, "moisture_deficit": 0.2, "suction_head": 0.1});
    assert_near(analyze(&with(&job, "/section/materials/0/infiltration", soaking)).modes[0].depth, 1.2, 1e-9, "depth");
}

#[test]
fn beta_is_exact_and_signed_when_the_factor_is_a_lognormal_variable() {
    let circle = json!([{"circle": {"center": [3, 18], "radius": 20}}]);
    let variance = 0.04f64.ln_1p();
    for (mean, method) in [(25.0, "bishop"), (50.0, "ordinary"), (70.0, "janbu"), (180.0, "bishop")] {
        let clay = json!({"name": "soil", "unit_weight": WEIGHT, "cohesion": lognormal(mean, 0.2)});
        let result =
            analyze(&with(&slope(json!({"method": method, "surfaces": circle})), "/section/materials/0", clay));
        let beta = (result.modes[0].factor_of_safety.ln() - variance / 2.0) / variance.sqrt();
        assert_near(first_beta(&result), beta, 1e-5, method);
        assert_near(probability(&result) / normal_cdf(-beta), 1.0, 1e-3, format_args!("probability at beta {beta}"));
    }
}
