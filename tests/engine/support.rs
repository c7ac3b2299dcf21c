//! Jobs and assertions that the tests share.

use serde_json::{Value, json};
use slipfield::{AnalysisResult, Job};

pub const ANY_SHAPE_METHODS: [&str; 5] = ["janbu", "janbu_corrected", "spencer", "morgenstern_price", "load_factor"];

#[track_caller]
pub fn analyze(job: &Value) -> AnalysisResult {
    match Job::from_value(job.clone()).and_then(|job| slipfield::analyze(&job)) {
        Ok(result) => result,
        Err(error) => panic!("{error}\n{job}"),
    }
}

/// The job with the value at a JSON Pointer set, or added.
pub fn with(job: &Value, pointer: &str, value: Value) -> Value {
    let mut job = job.clone();
    let slot = pointer.split('/').skip(1).fold(&mut job, |outer, step| match step.parse::<usize>() {
        Ok(index) => &mut outer[index],
        Err(_) => &mut outer[step],
    });
    *slot = value;
    job
}

pub fn lognormal(mean: f64, cov: f64) -> Value {
    json!({"mean": mean, "cov": cov, "distribution": "lognormal"})
}

/// One soil, 10 m high at 1 in 2, facing left.
pub fn uniform_slope() -> Value {
    json!({"section": {
        "ground": [[-20, 0], [0, 0], [20, 10], [50, 10]],
        "materials": [
            {"name": "clay", "unit_weight": 19, "cohesion": lognormal(10.0, 0.3), "friction_angle": lognormal(24.0, 0.1)},
        ],
        "layers": [{"material": "clay", "bottom": -10}],
    }})
}

#[track_caller]
pub fn factor(job: &Value) -> f64 {
    analyze(job).deterministic.factor_of_safety
}

pub fn first_beta(result: &AnalysisResult) -> f64 {
    result.modes[0].beta.expect("the first mode has an index")
}

pub fn probability(result: &AnalysisResult) -> f64 {
    result.system.as_ref().expect("a system").probability_of_failure
}

/// The messages of the warnings with this code.
pub fn warned(result: &AnalysisResult, code: &str) -> Vec<String> {
    result.warnings.iter().filter(|warning| warning.code == code).map(|warning| warning.message.clone()).collect()
}

pub fn normal_cdf(z: f64) -> f64 {
    0.5 * libm::erfc(-z / std::f64::consts::SQRT_2)
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64, what: impl std::fmt::Display) {
    assert!((found - expected).abs() <= tolerance, "{what}: {found} is not within {tolerance} of {expected}");
}

/// The places of a job's faults.
#[track_caller]
pub fn refused_at(job: &Value) -> Vec<String> {
    match Job::from_value(job.clone()) {
        Err(slipfield::Error::Invalid(faults)) => faults.into_iter().map(|fault| fault.pointer).collect(),
        other => panic!("{other:?}"),
    }
}
