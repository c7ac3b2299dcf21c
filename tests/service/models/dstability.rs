//! What a `.stix` file becomes.

use serde_json::{Value, json};

use super::files::{CLAY, DIKE, LENS, edited, stix};
use super::{analyses, assert_near, assert_refused, factor, has_note};
use crate::harness::Database;

/// The built file's first calculation, as an engineer would type it.
fn by_hand() -> Value {
    let shansep = json!({"ratio": 0.3, "exponent": 0.8, "pop": 0});
    let regions = json!([{"material": "clay", "polygon": CLAY}, {"material": "dike", "polygon": DIKE}, {"material": "peat", "polygon": LENS}]);
    let line = json!([[-30, 0], [12, 0]]);
    json!({"analysis": {"method": "bishop", "limit_normal_force": true}, "section": {
        "ground": [[-30, 4], [0, 4], [12, 0], [14, 0], [15, -1], [17, -1], [18, 0], [50, 0]],
        "regions": regions,
        "materials": [
            {"name": "dike", "unit_weight": 18, "saturated_unit_weight": 19, "shansep": shansep,
             "above_water": {"cohesion": 4.0 * 0.75f64.sqrt(), "friction_angle": 0.5f64.atan().to_degrees()}},
            {"name": "clay", "unit_weight": 15, "saturated_unit_weight": 16, "shansep": shansep},
            {"name": "peat", "unit_weight": 11, "saturated_unit_weight": 12, "shansep": {"ratio": 1, "exponent": 0.7, "pop": 0, "table": [[0, 5], [200, 70]]}},
        ],
        "water": {"table": [[-5, 3], [12, -0.5]], "lines": {"deep": 2}, "reference_lines": [{"line": [[0, -8]], "above": "deep", "below": "deep"}], "cap_at_total_stress": true},
        "loads": [{"from": -4, "to": -1.5, "pressure": 13, "spread": 30, "consolidation": 1, "excess_pore_pressure": {"clay": 0.8}}],
        "reinforcement": [{"name": "sheet", "kind": "geosynthetic", "line": [[10, 0.3], [-8, 0.3]], "tensile": 40, "application": "passive"}],
        "stages": [{"regions": regions, "water": {"table": -1.5}}],
        "preconsolidation": [
            {"name": "a", "stage": 0, "at": [20, -4], "region": 0, "pop": 20},
            {"name": "b", "stage": 0, "at": [0, 0], "above": line, "pop": 15},
            {"name": "c", "stage": 0, "at": [0, 0], "below": line, "pop": 18},
        ],
    }})
}

#[test]
fn both_layouts_give_the_job_that_would_be_typed() {
    let database = Database::sqlite();
    let server = database.serve(&["--workers", "0"]);
    let [new, old] = [false, true].map(|is_old| analyses(&server, &stix(is_old, 1.25)));
    let names = |analyses: &[Value]| Value::from_iter(analyses.iter().map(|analysis| analysis["name"].clone()));
    assert_eq!(names(&new), json!(["Flood / Circle", "Flood / Scatter", "Flood / Search"]));
    assert_eq!(names(&old), json!(["Daily", "Flood"]));
    let circle = json!({"circle": {"center": [7.0, 9.0], "radius": 13.0}});
    for analysis in [&new[0], &old[1]] {
        assert_eq!(analysis["stored"], json!({"factor_of_safety": 1.25, "beta": null, "surface": circle}));
        assert_eq!(analysis["job"]["analysis"]["surfaces"], json!([circle]));
        assert_near(&json!(factor(&analysis["job"], &circle)), factor(&by_hand(), &circle));
        assert!(has_note(analysis, "su table") && has_note(analysis, "spread") && has_note(analysis, "geotextile"));
    }
    assert!(old[0]["stored"].is_null() && old[0]["job"]["section"].get("stages").is_none());

    let clay = |analysis: &Value| analysis["job"]["section"]["materials"][0]["shansep"].clone();
    let scatter = &new[1]["job"]["section"];
    assert_eq!(clay(&new[1])["ratio"], json!({"mean": 0.4, "sd": 0.06, "distribution": "lognormal"}));
    assert_eq!(scatter["correlations"][0]["between"], json!(["Clay.shansep.ratio", "Clay.shansep.exponent"]));
    assert_near(&scatter["model_factor"]["mean"], (1.0 + (0.033f64 / 1.05).powi(2)) / 1.05);
    // The 5% quantile of a lognormal variable with that mean and scatter.
    assert_near(&clay(&new[2])["ratio"], 0.30949);
    let search = &new[2]["job"]["analysis"]["search"];
    assert_eq!((&search["crest_range"], &search["min_length"]), (&json!([-6.0, -3.0]), &json!(3.0)));
    assert!(search["toe_range"][0].as_f64() > Some(12.0) && search["min_radius"].as_f64() >= Some(13.0), "{search}");
}

#[test]
fn what_is_lacking_is_refused_by_name_and_the_rest_still_converts() {
    let database = Database::sqlite();
    let server = database.serve(&["--workers", "0"]);
    let with = |from: &str, to: &str| analyses(&server, &edited(&stix(true, 1.25), from, to));
    let refusals = [
        (r#""Nails":[]"#, r#""Nails":[{"Length":5}]"#, "nails"),
        (r#""Trees":[]"#, r#""Trees":[{"Force":5}]"#, "trees"),
        (r#""Trees":[]"#, r#""Ships":[{"Force":5}]"#, "Ships"),
        (r#""IsEnabled":false"#, r#""IsEnabled":true"#, "VerticalFactor"),
        (r#""Magnitude":13.0"#, r#""Magnitude":"13,0""#, "Magnitude"),
        (r#""TopHeadLineId":"q""#, r#""TopHeadLineId":"z""#, "no head line"),
    ];
    for (from, to, words) in refusals {
        let found = with(from, to);
        assert_refused(&found[1], words);
        assert!(found[0]["job"].is_object() && found[1]["stored"]["factor_of_safety"] == 1.25);
    }
    assert!(has_note(
        &with(r#""ModelFactorMean""#, r#""MinimumEffectiveStress":2,"ModelFactorMean""#)[1],
        "MinimumEffectiveStress"
    ));
    assert_eq!(with(r#""NaN""#, "NaN"), analyses(&server, &stix(true, 1.25)));

    let wall = r#""ForbiddenLines":[{"Start":{"X":5,"Z":9},"End":{"X":5,"Z":-6}}]"#;
    let walled = analyses(&server, &edited(&stix(false, 1.25), r#""ForbiddenLines":[]"#, wall));
    let mut job = walled[2]["job"].clone();
    job["analysis"]["search"]["effort"] = json!(0.1);
    let result = slipfield::analyze(&slipfield::Job::from_value(job).unwrap()).unwrap();
    let near_wall = result.deterministic.surface.points.iter().filter(|point| (point[0] - 5.0).abs() < 0.1);
    assert!(near_wall.map(|point| point[1]).reduce(f64::max).unwrap() < -5.999);
}

#[test]
fn a_mesh_of_still_water_is_a_level_table() {
    let database = Database::sqlite();
    let server = database.serve(&["--workers", "0"]);
    let level = edited(&stix(false, 1.25), r#"[{"X":-5.0,"Z":3.0},{"X":12.0,"Z":-0.5}]"#, r#"[{"X":0,"Z":2}]"#);
    let mut meshed = edited(&level, r#""WaternetId":"b""#, r#""WaterMeshId":"m","WaterDefinitionType":"WaterMesh""#);
    let node = |&[x, z]: &[f64; 2]| json!({"Point": {"X": x, "Z": z}, "TotalPorePressure": 9.81 * (2.0 - z)});
    let elements = [CLAY, DIKE].map(|corners| json!({"NodeResults": corners.iter().map(node).collect::<Value>()}));
    meshed.insert("watermeshes/watermeshes.json".into(), json!({"Id": "m", "Elements": elements}).to_string().into());
    let [level, meshed] = [level, meshed].map(|members| analyses(&server, &members).remove(0));
    let [expected, found] = [&level, &meshed].map(|analysis| factor(&analysis["job"], &level["stored"]["surface"]));
    assert!(has_note(&meshed, "mesh") && (found / expected - 1.0).abs() < 2e-3, "{found} for {expected}");
}

#[test]
fn a_table_above_the_phreatic_line_is_a_material_of_its_own() {
    let database = Database::sqlite();
    let server = database.serve(&["--workers", "0"]);
    let (drained, table) = (r#"Level":"MohrCoulombAdvanced""#, r#"Level":"SuTable""#);
    let split = analyses(&server, &edited(&stix(false, 1.25), drained, table)).remove(0);
    let mut typed = by_hand();
    let materials = typed["section"]["materials"].as_array_mut().unwrap();
    materials[0]["above_water"].take();
    materials.push(json!({"name": "crust", "unit_weight": 18, "shansep": materials[2]["shansep"]}));
    let crust = json!([[-30, 3], [-30, 4], [0, 4], [12, 0], [67.0 / 7.0, 0], [-5, 3]]);
    typed["section"]["regions"].as_array_mut().unwrap().push(json!({"material": "crust", "polygon": crust}));
    let circle = &split["stored"]["surface"];
    assert_near(&json!(factor(&split["job"], circle)), factor(&typed, circle));
    assert!(has_note(&split, "another material"));
}
