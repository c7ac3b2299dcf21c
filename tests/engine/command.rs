//! `slipfield analyze`, run as a user runs it.

use std::io::Write;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::support::*;

fn start(arguments: &[&str]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_slipfield"));
    command.arg("analyze").args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().unwrap()
}

/// The exit code, the output and the errors.
fn finish(mut child: Child, input: Option<&Value>) -> (Option<i32>, String, String) {
    if let Some(job) = input {
        child.stdin.take().unwrap().write_all(job.to_string().as_bytes()).unwrap();
    }
    let output = child.wait_with_output().unwrap();
    (output.status.code(), String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn the_summary_shows_the_verdict_and_the_modes() {
    let (code, text, errors) = finish(start(&["examples/congress-street.json"]), None);
    assert_eq!((code, &*errors), (Some(0), ""));
    for part in
        ["Factor of safety", "Probability of failure", "(hazardous)", "   1  0.71  ", "Correlation of the modes"]
    {
        assert!(text.contains(part), "no {part:?} in\n{text}");
    }
}

#[test]
fn json_from_standard_input_equals_the_librarys_result() {
    let job = with(&uniform_slope(), "/analysis/method", json!("bishop"));
    let (_, text, _) = finish(start(&["-", "--json", "--threads", "1"]), Some(&job));
    assert_eq!(text.trim_end(), serde_json::to_string_pretty(&analyze(&job)).unwrap());
}

#[test]
fn bad_input_exits_with_two_and_names_the_cause() {
    let (code, text, errors) = finish(start(&["-"]), Some(&with(&uniform_slope(), "/unit", json!("si"))));
    assert_eq!((code, &*text), (Some(2), ""));
    assert!(errors.contains("/unit: unknown field; did you mean \"units\"?"), "{errors}");
    let (code, _, errors) = finish(start(&["no-such-job.json"]), None);
    assert!(code == Some(2) && errors.contains("no-such-job.json"), "{errors}");
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut child = start(&["-"]);
    drop(child.stdout.take());
    let (code, _, errors) = finish(child, Some(&with(&uniform_slope(), "/analysis/method", json!("bishop"))));
    assert_eq!((code, &*errors), (Some(0), ""));
}

#[test]
fn the_drawing_and_the_report_are_written_and_a_bad_path_loses_no_result() {
    let folder = tempfile::tempdir().unwrap();
    let [svg, report, nowhere] = ["a.svg", "a.html", "none/a.svg"].map(|name| folder.path().join(name));
    let run = |flags: &[&str]| finish(start(&[&["examples/congress-street.json"], flags].concat()), None);
    assert_eq!(run(&["--svg", svg.to_str().unwrap(), "--report", report.to_str().unwrap()]).0, Some(0));
    let drawing = std::fs::read_to_string(svg).unwrap();
    assert!(drawing.starts_with("<svg") && drawing.contains("1: β 0.71"));
    assert!(std::fs::read_to_string(report).unwrap().contains(&drawing));
    let (code, text, errors) = run(&["--svg", nowhere.to_str().unwrap()]);
    assert!(code == Some(2) && errors.contains("cannot write") && text.contains("(hazardous)"), "{errors}");
}
