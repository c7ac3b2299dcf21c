//! The system probability in random fields, beside a plain Monte Carlo that searches every sample afresh.
//!
//! `cargo bench --features unstable-kernels --bench fields [-- METHOD [SAMPLES [COUNT [FIRST]]]]`
//!
//! Plain sampling cannot reach a rare failure, so each section gets the model factor at which a third of its samples fail.
//! The analysis also judges those very samples, which shows what its search misses without the Monte Carlo's scatter.

#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../study/sections.rs"]
mod sections;
mod soils;

use std::process::ExitCode;

use rayon::prelude::*;
use serde_json::json;
use slipfield::{Job, kernels};

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let number = |at: usize, default: u64| arguments.get(at).map_or(default, |text| text.parse().expect("a count"));
    let (method, samples, first) = (arguments.first().map_or("spencer", String::as_str), number(1, 1000), number(3, 0));
    let sections = (first..first + number(2, 30)).into_par_iter();
    let ratios: Vec<[f64; 2]> = sections.filter_map(|section| ratios(method, section, samples)).collect();
    println!("{method}: each Monte Carlo has a cov of {:.3}", (2.0 / samples as f64).sqrt());
    let within = [(0, "The estimate"), (1, "On the same samples")].map(|(i, what)| {
        let within = ratios.iter().filter(|own| (0.8..=1.2).contains(&own[i])).count();
        let given: Vec<f64> = ratios.iter().map(|own| own[i]).filter(|ratio| ratio.is_finite()).collect();
        let mean = given.iter().sum::<f64>() / given.len() as f64;
        println!("{what}: {within} of {} within 20%; the mean ratio is {mean:.3}", ratios.len());
        within
    });
    if within[0] == ratios.len() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// The estimate, and the share of the samples that the analysis fails, over the Monte Carlo's. `None` for a section
/// that was drawn with a region that crosses itself, and not a number if the analysis does not converge.
fn ratios(method: &str, number: u64, samples: u64) -> Option<[f64; 2]> {
    let (family, mut job) = soils::job(number);
    job["analysis"] = json!({"method": method, "seed": number});
    let searched = kernels::search_samples(&Job::from_value(job.clone()).ok()?, 0..samples);
    let mut factors: Vec<f64> = searched.expect("a section with fields").into_iter().flatten().collect();
    factors.sort_by(f64::total_cmp);
    let failures = factors.len() / 3;
    job["section"]["model_factor"] = json!(1.0 / factors[failures - 1].midpoint(factors[failures]));
    let job = Job::from_value(job).expect("a valid job");
    let Ok(result) = slipfield::analyze(&job).inspect_err(|error| println!("{number:5} {family:24} {error}")) else {
        return Some([f64::NAN; 2]);
    };
    let judged =
        kernels::judge_samples(&job, 0..samples).expect("a result").into_iter().filter(|(_, fails)| *fails).count();
    let ratios =
        [result.system?.probability_of_failure * samples as f64, judged as f64].map(|own| own / failures as f64);
    let doubts: Vec<_> =
        result.warnings.iter().map(|warning| &warning.code).filter(|code| code.ends_with("not_converged")).collect();
    println!("{number:5} {family:24} {ratios:.2?} {doubts:?}");
    Some(ratios)
}
