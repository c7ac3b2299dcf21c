//! D-Stability's and GeoStudio's models, through the route and the commands.

mod commands;
mod damaged;
mod dstability;
mod files;
mod geostudio;

use serde_json::{Value, json};

use crate::harness::{Reply, Server};

fn send(server: &Server, file: &[u8]) -> Reply {
    server.send("POST", "/v1/convert", &[], file)
}

fn analyses(server: &Server, members: &files::Members) -> Vec<Value> {
    serde_json::from_value(send(server, &files::zip(members)).json(200)["analyses"].take()).unwrap()
}

/// F on one surface.
#[track_caller]
fn factor(job: &Value, surface: &Value) -> f64 {
    let mut job = job.clone();
    job["analysis"]["surfaces"] = json!([surface]);
    slipfield::analyze(&slipfield::Job::from_value(job).unwrap()).unwrap().deterministic.factor_of_safety
}

#[track_caller]
fn assert_near(found: &Value, expected: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() < 1e-4, "{found} for {expected}");
}

fn has_note(analysis: &Value, words: &str) -> bool {
    analysis["notes"].as_array().unwrap().iter().any(|note| note.as_str().unwrap().contains(words))
}

#[track_caller]
fn assert_refused(analysis: &Value, words: &str) {
    let is_named = analysis["error"].as_str().is_some_and(|why| why.contains(words));
    assert!(is_named && analysis.get("job").is_none(), "no {words:?} in {}", analysis["error"]);
}
