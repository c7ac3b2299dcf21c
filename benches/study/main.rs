//! How often the default search falls short of a much longer one.
//!
//! `cargo bench --bench study [-- METHOD [COUNT [FIRST]]]` compares it with `effort` 30 on random sections, and
//! with another release too if `SLIPFIELD_BASELINE` names its binary.
//! `cargo bench --bench study -- seeds` runs the synthetic reference cases on 20 seeds, or those of a folder named next.

#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/engine/reference.rs"]
mod reference;
#[expect(dead_code, reason = "the tests use the rest")]
mod sections;

use std::ffi::OsStr;
use std::process::{Command, ExitCode, Stdio};

use rayon::prelude::*;
use serde_json::{Value, json};
use slipfield::{AnalysisResult, Job};

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let number = |at: usize, default: u64| arguments.get(at).map_or(default, |text| text.parse().expect("a count"));
    let holds = match arguments.first().map_or("spencer", String::as_str) {
        "seeds" => seeds(arguments.get(1).map_or("synthetic", String::as_str)),
        method => efforts(method, number(2, 0)..number(2, 0) + number(1, 200)),
    };
    if holds { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Whether the default is within 0.03 of the best on 98% of the sections, and within 0.15 on all but those it warns of.
fn efforts(method: &str, numbers: std::ops::Range<u64>) -> bool {
    let baseline = std::env::var_os("SLIPFIELD_BASELINE");
    let shortfall = |number: u64| {
        let (family, mut job) = sections::job(number);
        job["analysis"] = json!({"method": method});
        let result = analyze(&job, 1)?;
        let least_area = result.analysis.search.min_area.unwrap_or(0.0);
        let (default, warnings) = first_beta(result);
        let thorough = analyze(&job, 30).map_or(f64::INFINITY, |result| first_beta(result).0);
        let other = baseline.as_ref().and_then(|binary| analyze_with(binary, &job));
        let other = other.map_or(f64::INFINITY, |result| rated_here(&job, result, least_area));
        let best = thorough.min(other);
        if default - best > 0.03 {
            println!(
                "{number:5} {family:24} beta {default:.3}, effort 30 {thorough:.3}, baseline {other:.3}; {warnings:?}"
            );
        }
        Some((if default == best { 0.0 } else { default - best }, !warnings.is_empty()))
    };
    let shortfalls: Vec<(f64, bool)> = numbers.into_par_iter().filter_map(shortfall).collect();
    let within = shortfalls.iter().filter(|(shortfall, _)| *shortfall <= 0.03).count();
    let [silent, warned] = [false, true].map(|is_warned| {
        shortfalls.iter().filter(|found| found.1 == is_warned).map(|found| found.0).fold(0.0, f64::max)
    });
    let count = shortfalls.len();
    println!(
        "{method}: {within} of {count} within 0.03; the worst is {silent:.3} above with no warning, {warned:.3} with one"
    );
    within * 100 >= 98 * count && silent < 0.15
}

/// `None` for a section that was drawn with a region that crosses itself.
fn analyze(job: &Value, effort: u32) -> Option<AnalysisResult> {
    let mut job = job.clone();
    job["analysis"]["search"] = json!({"effort": effort});
    let job = Job::from_value(job).ok()?;
    Some(slipfield::analyze(&job).unwrap_or_else(|error| panic!("{:?}: {error}", job.name)))
}

fn analyze_with(binary: &OsStr, job: &Value) -> Option<AnalysisResult> {
    let mut command = Command::new(binary);
    command.args(["analyze", "-", "--json", "--threads", "1"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.stderr(Stdio::null()).spawn().expect("the baseline's binary");
    serde_json::to_writer(child.stdin.take().expect("a pipe"), job).expect("a job that it reads");
    serde_json::from_slice(&child.wait_with_output().expect("its output").stdout).ok()
}

/// Another release's first mode as this one rates it, if it can, so that only the searches are compared. A sliver
/// that `min_area` rules out does not count.
fn rated_here(job: &Value, mut other: AnalysisResult, least_area: f64) -> f64 {
    other.modes.retain(|mode| mode.area >= least_area);
    let mut job = job.clone();
    job["analysis"]["surfaces"] = other.modes.iter().take(1).map(|mode| json!(mode.surface)).collect();
    let own = Job::from_value(job).and_then(|job| slipfield::analyze(&job)).ok().filter(|_| !other.modes.is_empty());
    own.map(|own| first_beta(own).0).filter(|beta| beta.is_finite()).unwrap_or_else(|| first_beta(other).0)
}

/// Infinite when there is none. The warnings are those that the method has left something out.
fn first_beta(result: AnalysisResult) -> (f64, Vec<String>) {
    let doubts = result.warnings.into_iter().map(|warning| warning.code).filter(|code| code.ends_with("not_converged"));
    (result.modes.first().and_then(|mode| mode.beta).unwrap_or(f64::INFINITY), doubts.collect())
}

/// Whether every expectation of a folder holds on at least 19 of 20 seeds.
fn seeds(folder: &str) -> bool {
    let mut held: Vec<u32> = Vec::new();
    for seed in 0..20 {
        let mut cases = reference::cases(folder);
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
