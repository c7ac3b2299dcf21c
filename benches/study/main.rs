//! How often the default search falls short of a much longer one.
//!
//! `cargo bench --bench study [-- METHOD [COUNT [FIRST]]]` compares it with `effort` 30 on random sections.
//! `cargo bench --bench study -- seeds` runs the synthetic reference cases on 20 seeds.

#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/engine/reference.rs"]
mod reference;
mod sections;

use std::process::ExitCode;

use rayon::prelude::*;
use serde_json::{Value, json};
use slipfield::Job;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let number = |at: usize, default: u64| arguments.get(at).map_or(default, |text| text.parse().expect("a count"));
    let holds = match arguments.first().map_or("spencer", String::as_str) {
        "seeds" => seeds(),
        method => efforts(method, number(2, 0)..number(2, 0) + number(1, 200)),
    };
    if holds { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Whether the default is within 0.03 on 98% of the sections, and within 0.15 on all.
fn efforts(method: &str, numbers: std::ops::Range<u64>) -> bool {
    let shortfall = |number: u64| {
        let (family, job) = sections::job(number);
        let [(default, warnings), (thorough, _)] = [1, 30].map(|effort| first_beta(&job, method, effort));
        if default - thorough > 0.03 {
            println!("{number:4} {family:24} beta {default:.3} against {thorough:.3}; warnings: {warnings:?}");
        }
        if default == thorough { 0.0 } else { default - thorough }
    };
    let shortfalls: Vec<f64> = numbers.into_par_iter().map(shortfall).collect();
    let within = shortfalls.iter().filter(|&&shortfall| shortfall <= 0.03).count();
    let worst = shortfalls.iter().copied().fold(0.0, f64::max);
    println!("{method}: {within} of {} within 0.03 of effort 30; the worst is {worst:.3} above it", shortfalls.len());
    within * 100 >= 98 * shortfalls.len() && worst < 0.15
}

/// Infinite when there is none. The warnings are those about the whole slope.
fn first_beta(job: &Value, method: &str, effort: u32) -> (f64, Vec<String>) {
    let mut job = job.clone();
    job["analysis"] = json!({"method": method, "search": {"effort": effort}});
    match slipfield::analyze(&Job::from_value(job).expect("a valid job")) {
        Ok(result) => (
            result.modes.first().and_then(|mode| mode.beta).unwrap_or(f64::INFINITY),
            result.warnings.into_iter().filter(|warning| warning.mode.is_none()).map(|warning| warning.code).collect(),
        ),
        Err(error) => (f64::INFINITY, vec![error.to_string()]),
    }
}

/// Whether every synthetic expectation holds on at least 19 of 20 seeds.
fn seeds() -> bool {
    let mut held: Vec<u32> = Vec::new();
    for seed in 0..20 {
        let mut cases = reference::cases("synthetic");
        cases.iter_mut().for_each(|case| case.job["analysis"]["seed"] = json!(seed));
        let findings = cases.par_iter().flat_map_iter(|case| case.expect.iter().zip(case.findings()));
        let holds: Vec<bool> =
            findings.map(|(expected, found)| found.is_ok_and(|found| expected.range().contains(&found))).collect();
        held.resize(holds.len(), 0);
        held.iter_mut().zip(holds).for_each(|(held, holds)| *held += u32::from(holds));
    }
    let (always, fewest) = (held.iter().filter(|&&held| held == 20).count(), held.iter().min().unwrap_or(&0));
    println!("{always} of {} expectations hold on all 20 seeds; the worst holds on {fewest}", held.len());
    *fewest >= 19
}
