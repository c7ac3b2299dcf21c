//! Every expectation of the reference cases.

use serde_json::json;

use crate::reference::cases;

fn holds(folder: &str) {
    let (cases, mut misses) = (cases(folder), Vec::new());
    assert!(!cases.is_empty());
    for case in &cases {
        for (expected, found) in case.expect.iter().zip(case.findings()) {
            if !found.as_ref().is_ok_and(|found| expected.range().contains(found)) {
                let settings: String = json!(expected.analysis).to_string().chars().take(150).collect();
                misses.push(format!(
                    "{} ({}; {})\n  {settings}\n  {} is {found:?}, not {:?} ({})",
                    case.name,
                    case.title,
                    case.source,
                    expected.path,
                    expected.range(),
                    expected.basis
                ));
            }
        }
    }
    assert!(misses.is_empty(), "{} misses:\n{}", misses.len(), misses.join("\n"));
}

#[test]
fn published_benchmarks() {
    holds("published");
}

#[test]
fn the_papers_examples() {
    holds("papers");
}

#[test]
fn synthetic_sections() {
    holds("synthetic");
}

#[test]
fn sections_that_mislead() {
    holds("faults");
}

#[test]
fn sources_of_pore_pressure() {
    holds("water");
}

#[test]
fn rain_that_raises_pore_pressure() {
    holds("rain");
}

#[test]
fn zones_and_hazards() {
    holds("decisions");
}

#[test]
fn strength_models() {
    holds("strength");
}

#[test]
fn reinforced_slopes() {
    holds("reinforced");
}

#[test]
fn partial_factors() {
    holds("design");
}

#[test]
fn random_fields() {
    holds("fields");
}
