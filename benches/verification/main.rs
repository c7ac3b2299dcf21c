//! Writes `docs/verification.md`: each published figure beside Slipfield's, and the optimisers over 50 seeds.
//!
//! The prose is in `page.md`, which gives the command. Each `{{name}}` there becomes a table.

#[path = "../../tests/engine/reference.rs"]
mod reference;

use rayon::prelude::*;
use reference::{Case, Expectation};
use serde_json::{Value, json};
use slipfield::{AnalysisResult, Job};

const SEEDS: u32 = 50;

fn main() -> std::io::Result<()> {
    let mut tally = Tally::default();
    let mut page = include_str!("page.md").to_owned();
    for folder in [
        "papers",
        "published",
        "synthetic",
        "faults",
        "water",
        "rain",
        "strength",
        "reinforced",
        "design",
        "decisions",
        "fields",
    ] {
        page = page.replace(&format!("{{{{{folder}}}}}"), &tally.folder(folder));
    }
    page = page.replace("{{bounds}}", &tally.bounds()).replace("{{optimisers}}", &optimisers());
    let version = analyze(&reference::case("papers", "unsaturated-alpine-slope").job).engine_version;
    let summary = format!("Engine {version} meets {} of the {} expectations", tally.met, tally.count);
    std::fs::write("docs/verification.md", page.replace("{{summary}}", &summary))?;
    println!("{summary}. Wrote docs/verification.md.");
    if tally.met == tally.count { Ok(()) } else { Err(std::io::Error::other("some expectations are not met")) }
}

#[derive(Default)]
struct Tally {
    count: usize,
    met: usize,
}

impl Tally {
    fn folder(&mut self, folder: &str) -> String {
        let cases = reference::cases(folder);
        let findings: Vec<_> = cases.par_iter().map(Case::findings).collect();
        let section = |(case, findings): (&Case, Vec<_>)| {
            let row = |(expected, found)| format!("| {} {}", settings(case, expected), self.row(expected, found));
            let rows: String = case.expect.iter().zip(findings).map(row).collect();
            let head = "| Settings | Figure | Slipfield | Reference |\n|---|---|---|---|";
            format!("### {}\n\n`{}`. {}\n\n{head}\n{rows}", case.title, case.name, case.source)
        };
        cases.iter().zip(findings).map(section).collect::<Vec<_>>().join("\n").trim_end().into()
    }

    fn bounds(&mut self) -> String {
        let mut table = String::from("| Table | Figure | Slipfield | Reference |\n|---|---|---|---|\n");
        for case in reference::cases("bounds") {
            let system = json!(slipfield::kernels::system_bounds(case.job).expect("a valid request"));
            for expected in &case.expect {
                let found = reference::lookup(&system, &expected.path);
                table += &format!("| `{}` {}", case.name, self.row(expected, found));
            }
        }
        table.trim_end().into()
    }

    fn row(&mut self, expected: &Expectation, found: Result<f64, String>) -> String {
        let is_met = found.as_ref().is_ok_and(|found| expected.range().contains(found));
        (self.count, self.met) = (self.count + 1, self.met + usize::from(is_met));
        let ours = found.map_or_else(|why| why, |found| shown(&expected.path, found));
        let ours = if is_met { ours } else { format!("**{ours}, a miss**") };
        // A figure that the basis does not spell out is given before it.
        let is_spelt_out =
            ["published", "paper", "independent solver "].iter().any(|start| expected.basis.starts_with(start));
        let stated = expected.value.filter(|_| !is_spelt_out);
        let stated = stated.map(|value| format!("{}: ", shown(&expected.path, value))).unwrap_or_default();
        let basis = expected.basis.trim_start_matches("published: ");
        let basis = if basis.starts_with("best known") { "best known" } else { basis };
        format!("| {} | {ours} | {stated}{basis} |\n", figure(&expected.path))
    }
}

fn settings(case: &Case, expected: &Expectation) -> String {
    let analysis = &case.job_with(&expected.analysis)["analysis"];
    let word = |pointer: &str| analysis.pointer(pointer).and_then(Value::as_str);
    let shape = match analysis.pointer("/surfaces/0") {
        Some(given) if given.get("circle").is_some() => Some("given circle"),
        Some(_) => Some("given polyline"),
        None => word("/shape"),
    };
    let others = ["/reliability", "/fs_distribution", "/search/algorithm", "/simulation/method"].map(word);
    let swept = expected.path.strip_prefix("sweep.").and_then(|rest| {
        let value = analysis.pointer(&format!("/sweep/values/{}", rest.split('.').next()?))?;
        Some(format!("{} {value}", word("/sweep/variable")?))
    });
    let survived = analysis.pointer("/hazard/survived").map(|past| {
        format!("survived {}, strength loss {}", past["value"], past["strength_loss"].as_f64().unwrap_or(0.0))
    });
    let others = others.into_iter().chain([word("/hazard/variable"), survived.as_deref()]);
    let words = [word("/method"), shape].into_iter().chain(others).chain([swept.as_deref()]);
    words.flatten().collect::<Vec<_>>().join(", ")
}

fn figure(path: &str) -> String {
    let name = match path {
        "deterministic.factor_of_safety" => "F",
        "deterministic.beta" => "Beta of the least F",
        "modes.0.beta" => "First beta",
        "modes.0.probability_of_failure" => "First probability",
        "modes.length" => "Modes",
        "system.probability_of_failure" => "System probability",
        "system.simulation.probability_of_failure" => "Simulated probability",
        _ if path.starts_with("sweep.") => "System beta",
        _ => return format!("`{path}`"),
    };
    name.into()
}

fn shown(path: &str, value: f64) -> String {
    match value {
        _ if path.ends_with("length") => value.to_string(),
        _ if path.ends_with("beta") || path.ends_with("factor_of_safety") => format!("{value:.3}"),
        ..0.01 => format!("{value:.3e}"),
        _ => format!("{value:.4}"),
    }
}

fn optimisers() -> String {
    let mut table = String::from("| Case | Algorithm | Best | Mean | Worst | Evaluations |\n|---|---|---|---|---|---|");
    for name in ["mpso-1-homogeneous", "slips-3-congress-street"] {
        let case = reference::case("papers", name);
        for algorithm in ["auto", "slips", "lips", "pso", "mpso", "harmony", "genetic"] {
            eprintln!("{name}: {algorithm}");
            let run = |seed: u32| {
                let mut job = case.job.clone();
                job["analysis"]["seed"] = json!(seed);
                job["analysis"]["search"]["algorithm"] = json!(algorithm);
                let result = analyze(&job);
                (result.modes[0].beta.expect("an index"), result.effort.surfaces)
            };
            let (betas, counts): (Vec<f64>, Vec<u64>) = (0..SEEDS).into_par_iter().map(run).unzip();
            let [best, worst] = [f64::min, f64::max].map(|pick| betas.iter().copied().fold(f64::NAN, pick));
            let mean = betas.iter().sum::<f64>() / f64::from(SEEDS);
            let count = counts.iter().sum::<u64>() / u64::from(SEEDS);
            table += &format!("\n| `{name}` | `{algorithm}` | {best:.4} | {mean:.4} | {worst:.4} | {count} |");
        }
    }
    table
}

fn analyze(job: &Value) -> AnalysisResult {
    Job::from_value(job.clone()).and_then(|job| slipfield::analyze(&job)).expect("a result")
}
