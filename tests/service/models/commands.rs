//! `slipfield convert`, `analyze` and `compare` on model files.

use serde_json::Value;

use super::factor;
use super::files::{edited, stix, zip};
use crate::harness::{output_of, slipfield};

#[test]
fn a_model_is_listed_converted_analysed_and_compared() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &[&str]| output_of(slipfield().current_dir(folder.path()).args(arguments));
    let write = |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
    write("stale.stix", &zip(&stix(false, 9.0)));
    let list = run(&["convert", "stale.stix"]);
    assert!(list.contains("9.000") && list.contains("uplift_van") && list.contains("  - 1, 2, 3: "), "{list}");
    let job: Value = serde_json::from_str(&run(&["convert", "stale.stix", "--analysis", "1"])).unwrap();
    let all: Value = serde_json::from_str(&run(&["convert", "stale.stix", "--json"])).unwrap();
    assert_eq!(all["analyses"][0]["job"], job);

    let ours = factor(&job, &job["analysis"]["surfaces"][0]);
    write("fresh.stix", &zip(&stix(true, 1.01 * ours)));
    let summary = run(&["analyze", "fresh.stix"]);
    let lines = format!("Stored in the file      F {:.3}\nOurs on that surface    F {ours:.3}\n", 1.01 * ours);
    assert!(summary.starts_with("Flood\n") && summary.contains(&lines) && summary.contains("su table"), "{summary}");
    assert!(run(&["analyze", "stale.stix", "--analysis", "1"]).contains("They DIFFER"));

    write("nailed.stix", &zip(&edited(&stix(true, ours), r#""Nails":[]"#, r#""Nails":[{}]"#)));
    write("short.gsz", b"PK");
    let table = run(&["compare", "."]);
    for part in
        ["-1.0%", "(DIFFERS)", "(refused: D-Stability's nails", "refused: the file is cut short", "1 of 3 agree"]
    {
        assert!(table.contains(part), "no {part:?} in\n{table}");
    }
    for (arguments, words) in [
        (["analyze", "nailed.stix", "--analysis=2"], "nails"),
        (["convert", "fresh.stix", "--analysis=0"], "from 1 to 2"),
    ] {
        let output = slipfield().current_dir(folder.path()).args(arguments).output().unwrap();
        assert!(
            output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains(words),
            "{output:?}"
        );
    }
}
