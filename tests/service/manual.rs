//! The commands of the manual, as a reader would type them.

use std::path::Path;
use std::process::Command;

use crate::harness::{Database, file, output_of};

/// Runs a page's shell blocks in an empty folder beside the examples, and gives what they print. Lines that build,
/// test or start the service are left out: this test is already inside those.
fn follow(page: &str, folder: &Path) -> String {
    let database = Database::sqlite();
    let server = database.serve(&[]);
    std::os::unix::fs::symlink(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples"), folder.join("examples"))
        .unwrap();
    let page = file(page).replace("http://127.0.0.1:8080", &server.url).replace("cargo run --release --", "slipfield");
    let blocks = page.split("```sh\n").skip(1).filter_map(|rest| rest.split("```").next());
    let is_inside = |line: &&str| ["scripts/", "cargo ", "slipfield serve"].iter().any(|start| line.starts_with(start));
    let script: Vec<&str> = blocks.flat_map(str::lines).filter(|line| !is_inside(line)).collect();
    let binaries = Path::new(env!("CARGO_BIN_EXE_slipfield")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    output_of(shell.current_dir(folder).env("PATH", path).env("no_proxy", "*").args(["-ec", &script.join("\n")]))
}

#[test]
fn the_readme_analyses_and_posts_congress_street() {
    let printed = follow("README.md", tempfile::tempdir().unwrap().path());
    assert!(printed.contains("Congress Street cut") && printed.contains("succeeded"), "{printed}");
}

#[test]
fn the_first_analysis_gives_a_summary_a_drawing_a_report_and_a_reply() {
    let folder = tempfile::tempdir().unwrap();
    let printed = follow("docs/first-analysis.md", folder.path());
    assert!(printed.starts_with("Cutting 41") && printed.contains("succeeded"), "{printed}");
    assert!(["cutting.svg", "cutting.html"].iter().all(|name| folder.path().join(name).exists()));
}

#[test]
fn the_example_portfolio_goes_from_its_register_to_a_plan() {
    let printed = follow("docs/decisions.md", tempfile::tempdir().unwrap().path());
    let plan = printed.split("asset,repair,cost,risk_before").nth(1).expect("a plan");
    assert!(plan.lines().count() > 4 && printed.contains("run_ended"), "{printed}");
}
