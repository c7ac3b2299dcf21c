//! What a `.gsz` file becomes.

use serde_json::{Value, json};

use super::files::{BANK, edited, gsz};
use super::{analyses, assert_near, assert_refused, factor, has_note};
use crate::harness::Database;

const STORED: [f64; 3] = [1.4, 1.6, 1.5];

fn by_hand(method: &str, table: Value) -> Value {
    json!({"analysis": {"method": method}, "section": {
        "materials": [{"name": "till", "unit_weight": 19, "cohesion": 8, "friction_angle": 27}],
        "regions": [{"material": "till", "polygon": BANK}],
        "water": {"table": table, "unit_weight": 9.807},
    }})
}

#[test]
fn each_analysis_and_time_step_gives_the_job_that_would_be_typed() {
    let database = Database::sqlite();
    let server = database.serve(&["--workers", "0"]);
    let found = analyses(&server, &gsz(STORED));
    let listed = found.iter().map(|analysis| json!([analysis["name"], analysis["stored"]["factor_of_safety"]]));
    assert_eq!(
        Value::from_iter(listed),
        json!([["Anchored & loaded", 1.4], ["Rising", 1.5], ["Rising, step 000", 1.6]])
    );
    let surface = &found[0]["stored"]["surface"];
    assert_near(&surface["circle"]["center"][0], 26.0);
    assert_near(&surface["circle"]["center"][1], 22.0);
    let (settings, search) = (&found[0]["job"]["analysis"], &found[0]["job"]["analysis"]["search"]);
    let window = json!([settings["shape"], search["crest_range"], search["toe_range"], search["min_depth"]]);
    assert_eq!(window, json!(["circular", [2.0, 14.0], [29.0, 40.0], 0.5]));

    let mut anchored = by_hand("spencer", json!([[0, 10], [45, 5]]));
    let tie = json!({"name": "tie", "kind": "anchor", "line": [[23, 10], [5, 5]], "spacing": 2, "tensile": 900, "bond": 20.0 * std::f64::consts::PI, "bond_length": 4});
    let more = json!({"seismic": {"kh": 0.05}, "loads": [{"from": 8, "to": 14, "pressure": 10, "pressure_to": 20}], "reinforcement": [tie]});
    json_patch::merge(&mut anchored["section"], &more);
    assert_near(&json!(factor(&found[0]["job"], surface)), factor(&anchored, surface));
    for (analysis, level) in [(&found[1], 9), (&found[2], 7)] {
        let (ours, expected) = (factor(&analysis["job"], surface), factor(&by_hand("bishop", json!(level)), surface));
        assert!((ours / expected - 1.0).abs() < 1e-3, "{ours} for {expected} with still water at {level}");
    }
    assert!(has_note(&found[0], "spreads it over the slices") && has_note(&found[1], "step 001"));

    let feet = edited(&edited(&gsz(STORED), "Metric", "Imperial"), "<UnitWaterWeight>9.807", "<UnitWaterWeight>62.4");
    assert_eq!(analyses(&server, &feet)[0]["job"]["units"], "us");
    assert_refused(&analyses(&server, &edited(&gsz(STORED), "Metric", "Imperial"))[0], "pcf");
}

#[test]
fn a_probabilistic_parameter_is_an_offset_from_the_materials_value() {
    let database = Database::sqlite();
    let server = database.serve(&["--workers", "0"]);
    let with = |function: &str| {
        let settings = format!(
            r#"<SampleSettings><Type>Probabilistic</Type><ProbabilisticModifiers><Modifier><Key>Materials[1].Applied.EffectivePhi</Key>
            <Entry Function="{function}"/></Modifier></ProbabilisticModifiers></SampleSettings>"#
        );
        analyses(&server, &edited(&gsz(STORED), "<SampleSettings/>", &settings)).remove(1)
    };
    let angle = |function: &str| with(function)["job"]["section"]["materials"][0]["friction_angle"].take();
    assert_eq!(
        angle("Normal(Mean=1,SD=2,Min=-4)"),
        json!({"mean": 28.0, "sd": 2.0, "distribution": "normal", "min": 23.0})
    );
    let skewed = angle("Log Normal(Mean=2,SD=0.2)");
    assert_eq!((&skewed["min"], &skewed["max"]), (&json!(27.0), &json!(30.0)));
    assert_near(&skewed["mean"], 29.0);
    assert_refused(&with("Spline(Fn=1)"), "Spline");
}

#[test]
fn what_is_lacking_is_refused_by_name_and_the_rest_still_converts() {
    let database = Database::sqlite();
    let server = database.serve(&["--workers", "0"]);
    let refusals = [
        ("<Method>Spencer", "<Method>Sarma", "Sarma"),
        (r#"Vertical="""#, r#"Vertical="0.1""#, "Vertical"),
        ("<Option>PiezoSurface", "<Option>Ru", "Ru"),
        ("<Seismic ", "<Control><IsRapidDrawdown>true</IsRapidDrawdown></Control><Seismic ", "IsRapidDrawdown"),
        ("<Seismic ", r#"<Struts><Strut Force="5"/></Struts><Seismic "#, "Struts"),
        ("<Spacing>2", "<ShearReductionFactor>0</ShearReductionFactor><Spacing>2", "ShearReductionFactor"),
        ("<Spacing>2", "<Type>Rope</Type><Spacing>2", "Rope"),
    ];
    for (from, to, words) in refusals {
        let found = analyses(&server, &edited(&gsz(STORED), from, to));
        assert_refused(&found[0], words);
        assert!(found[1]["job"].is_object() && found[0]["stored"]["factor_of_safety"] == 1.4);
    }
    assert_refused(&analyses(&server, &edited(&gsz(STORED), "MohrCoulomb", "HoekBrown"))[1], "HoekBrown");
    assert!(has_note(&analyses(&server, &edited(&gsz(STORED), "<Rf>0.7</Rf>", "<Creep>1</Creep>"))[0], "Creep"));

    let mut unsolved = gsz(STORED);
    unsolved.retain(|name, _| !name.starts_with("Rising"));
    let last = analyses(&server, &unsolved).remove(1);
    assert!(last["stored"].is_null() && last["job"]["section"] == analyses(&server, &gsz(STORED))[1]["job"]["section"]);
    unsolved.retain(|name, _| !name.starts_with("Seepage"));
    assert_refused(&analyses(&server, &unsolved)[1], "not in the file");
}
