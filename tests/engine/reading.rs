//! Jobs as people send them: the same job, or every fault with its place.

use serde_json::{Value, json};
use slipfield::{Error, Fault, Job, Quantity};

use crate::support::*;

fn faults(job: Value) -> Vec<Fault> {
    match Job::from_value(job) {
        Err(Error::Invalid(faults)) => faults,
        other => panic!("{other:?}"),
    }
}

#[test]
fn encodings_quoted_numbers_and_nulls_give_the_clean_job() {
    let job = with(&with(&uniform_slope(), "/name", json!("Böschung 斜面")), "/analysis/slices", json!(30));
    let (clean, text) = (Job::from_value(job.clone()).unwrap(), job.to_string());
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let marked = format!("\u{feff}{text}\r\n");
    let changed = |pointer, value| with(&job, pointer, value).to_string().into_bytes();
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        changed("/section/materials/0/unit_weight", json!(" 19.0")),
        changed("/section/layers/0/bottom", json!("-1e1")),
        changed("/section/ground/1/0", json!("0")),
        changed("/analysis/slices", json!("30")),
        changed("/analysis/slices", json!(30.0)),
        changed("/analysis/method", Value::Null),
        changed("/section/loads", Value::Null),
    ] {
        assert_eq!(Job::from_json(&bytes).as_ref(), Ok(&clean), "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn broken_text_is_refused_with_its_cause() {
    let (deep, huge) = (vec![b'['; 100_000], vec![b' '; 9 << 20]);
    for (bytes, cause) in [
        (&b""[..], "empty"),
        (b"{\"section\": {", "cut short"),
        (b"{\n// a note\n}", "no comments"),
        (b"{'name': 1}", "double quotes"),
        (b"{\"a\": NaN}", "no NaN"),
        (b"{\"a\": 1,5}", "not a comma"),
        (b"{\n\"name\": \"B\xf6schung\"}", "line 2 is not UTF-8"),
        (br#"{"units": "si", "units": "us"}"#, "/units: is given twice"),
        (br#"{"name": "a\u0000"}"#, "/name: text must not hold the NUL"),
        (b"[]", "must be an object"),
        (&deep, "limit of 32 levels"),
        (&huge, "limit of 8 MiB"),
    ] {
        let message = Job::from_json(bytes).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn each_fault_is_named_once_at_its_place() {
    let clay = |field: &str| format!("/section/materials/0/{field}");
    let pair = |name: &str| json!([{"between": ["clay.cohesion", name], "rho": 0.5}]);
    let sweep = |variable: &str, value: i32| json!({"variable": variable, "values": [1, value]});
    let bow_tie = json!([{"material": "clay", "polygon": [[0, 0], [4, -4], [4, 0], [0, -4]]}]);
    // The place to set, its value, where below it the fault lies, and what the fault says.
    for (pointer, value, below, says) in [
        (&*clay("unit_weight"), json!(-19), "", "above 0, but is -19"),
        (&clay("unit_weight"), json!("19,5"), "", "decimal point"),
        (&clay("unit_weight"), Value::Null, "", "is required"),
        (&clay("cohesoin"), json!(5), "", "did you mean \"cohesion\""),
        (&clay("phi"), json!(5), "", "did you mean \"friction_angle\""),
        (&clay("friction_angle"), json!(90), "", "at most 89"),
        (&clay("cohesion_gradient"), json!({"rate": -2, "datum": 0}), "/rate", "below zero"),
        (&clay("tan_friction_angle"), json!(0.5), "", "not both"),
        (&clay("cohesion"), json!({"mean": 5, "sd": -1}), "/sd", "at least 0"),
        (&clay("cohesion"), json!({"mean": 5}), "/sd", "is required"),
        (&clay("cohesion/sd"), json!(1), "/../cov", "not both"),
        (&clay("cohesion/distribution"), json!("log-normal"), "", "did you mean \"lognormal\""),
        (&clay("cohesion"), json!({"distribution": "uniform", "min": 5, "max": 1}), "/max", "above min"),
        (
            &clay("cohesion"),
            json!({"distribution": "beta", "mean": 5, "sd": 5, "min": 0, "max": 10}),
            "/sd",
            "too large",
        ),
        ("/section/ground/1", json!([0, 0, 0]), "", "exactly 2"),
        ("/section/ground/2/0", json!("east"), "", "must be a number"),
        ("/section/ground", json!([[0, 0], [10, 0]]), "", "nothing can slide"),
        ("/section/ground", json!(vec![[0, 0]; 20_001]), "", "limit of 20000"),
        ("/section/layers/0/material", json!("Clay"), "", "\"clay\""),
        ("/section/regions", bow_tie, "/0/polygon", "crosses itself"),
        ("/section/water", json!({}), "/table", "is required"),
        ("/section/wetting_front", json!({}), "/depth", "unless `rainfall`"),
        ("/section/rainfall", json!([{"intensity": 5, "hours": 2}]), "/../materials/0/infiltration", "is required"),
        ("/section/correlations", pair("clay.friction"), "/0/between/1", "\"clay.friction_angle\""),
        ("/section/correlations", pair("clay.unit_weight"), "/0/between/1", "is a constant"),
        ("/analysis", json!({"method": "bishop", "shape": "non_circular"}), "/shape", "spencer, morgenstern_price"),
        (
            "/analysis",
            json!({"method": "ordinary", "surfaces": [{"points": [[0, 0], [25, 10]]}]}),
            "/surfaces/0",
            "janbu",
        ),
        ("/analysis/shape", json!("planar"), "", "wetting_front"),
        ("/analysis/slices", json!(1e6), "", "at most 2000"),
        ("/analysis/slices", json!(20.5), "", "whole number"),
        ("/analysis/seed", json!(-1), "", "at least 0"),
        ("/analysis/search/toe_range", json!([100, 200]), "", "off the ground"),
        ("/analysis/sweep", sweep("clay.cohesoin", 2), "/variable", "\"clay.cohesion\""),
        ("/analysis/sweep", sweep("clay.cohesion", -2), "/values/1", "at least 0"),
        ("/analysis/sweep", sweep("tension_crack.depth", -2), "/values/1", "at least 0"),
    ] {
        let found = faults(with(&uniform_slope(), pointer, value));
        let place = match below.strip_prefix("/..") {
            Some(sibling) => format!("{}{sibling}", pointer.rsplit_once('/').unwrap().0),
            None => format!("{pointer}{below}"),
        };
        assert!(matches!(&found[..], [one] if one.pointer == place && one.detail.contains(says)), "{place}: {found:?}");
    }
}

#[test]
fn faults_of_every_kind_come_in_one_refusal() {
    let changes = [
        ("/analysis/method", json!("spenser")),
        ("/colour", json!("red")),
        ("/section/layers/0/material", json!("sand")),
        ("/section/materials/0/cohesion/mean", json!("ten")),
        ("/section/materials/0/unit_weight", json!(-19)),
        ("/units", json!("metric")),
    ];
    let job = changes.iter().fold(uniform_slope(), |job, (pointer, value)| with(&job, pointer, value.clone()));
    let mut places: Vec<_> = faults(job).into_iter().map(|fault| fault.pointer).collect();
    places.sort();
    assert_eq!(places, changes.map(|(pointer, _)| pointer));
}

#[test]
fn no_value_in_any_place_makes_the_reader_panic() {
    fn pointers(value: &Value, at: String, all: &mut Vec<String>) {
        match value {
            Value::Object(fields) => fields.iter().for_each(|(key, inner)| pointers(inner, format!("{at}/{key}"), all)),
            Value::Array(items) => (0..).zip(items).for_each(|(i, inner)| pointers(inner, format!("{at}/{i}"), all)),
            _ => {}
        }
        all.push(at);
    }
    let job: Value = serde_json::from_str(include_str!("../../examples/rail-cutting-storm.json")).unwrap();
    let mut places = Vec::new();
    pointers(&job, String::new(), &mut places);
    let odd =
        [json!(null), json!(true), json!(""), json!([]), json!([[]]), json!({}), json!(0), json!(-1e308), json!(1e308)];
    for (place, value) in places.iter().flat_map(|place| odd.iter().map(move |value| (place, value))) {
        match Job::from_value(with(&job, place, value.clone())) {
            Ok(read) => assert_eq!(Job::from_value(json!(read)), Ok(read)),
            Err(error) => assert!(matches!(&error, Error::Invalid(faults) if !faults.is_empty()), "{place}: {error}"),
        }
    }
}

#[test]
fn a_job_changed_in_rust_is_checked_too() {
    let mut job = Job::from_value(uniform_slope()).unwrap();
    job.section.materials[0].ru = Some(Quantity::Constant(f64::NAN));
    job.analysis.slices = 0;
    assert_eq!(
        slipfield::analyze(&job).unwrap_err().to_string(),
        "/section/materials/0/ru: must be a finite number\n/analysis/slices: must be at least 5, but is 0"
    );
}

#[test]
fn likely_slips_of_unit_are_warned_of() {
    let given = json!({"method": "bishop", "surfaces": [{"circle": {"center": [5, 22], "radius": 23}}]});
    let job = with(&uniform_slope(), "/analysis", given);
    for (field, value, code) in [
        ("friction_angle", json!(0.52), "angle_in_radians"),
        ("unit_weight", json!(1900), "unusual_unit_weight"),
        ("cohesion", lognormal(10.0, 20.0), "cov_in_percent"),
    ] {
        let warns = |job: &Value| analyze(job).warnings.iter().any(|warning| warning.code == code);
        assert!(warns(&with(&job, &format!("/section/materials/0/{field}"), value)) && !warns(&job), "{code}");
    }
}
