//! Warnings about a section's water and weights.

use serde_json::{Value, json};

use crate::reference::cases;
use crate::support::*;

/// The uniform slope with some values set, and one circle in place of a search.
fn slope(changes: &[(&str, Value)]) -> Value {
    let given = json!({"method": "bishop", "surfaces": [{"circle": {"center": [5, 22], "radius": 23}}]});
    let job = with(&uniform_slope(), "/analysis", given);
    changes.iter().fold(job, |job, (pointer, value)| with(&job, &format!("/section/{pointer}"), value.clone()))
}

#[track_caller]
fn assert_warns(job: &Value, code: &str, part: &str) {
    let messages = warned(&analyze(job), code);
    assert!(messages.iter().any(|message| message.contains(part)), "no {part:?} in {messages:?}");
}

#[track_caller]
fn assert_silent(job: &Value, code: &str) {
    assert_eq!(warned(&analyze(job), code), [""; 0]);
}

/// The slope with a block of another material behind its crest, between two elevations.
fn with_block(material: Value, [bottom, top]: [f64; 2]) -> Value {
    let region = json!({"material": material["name"], "polygon": [[35, bottom], [45, bottom], [45, top], [35, top]]});
    let clay = uniform_slope()["section"]["materials"][0].clone();
    slope(&[("materials", json!([clay, material])), ("regions", json!([region]))])
}

#[test]
fn soil_that_floats() {
    let foam = with_block(json!({"name": "foam", "unit_weight": 0.3, "cohesion": 30}), [5.0, 9.5]);
    let under = |water| with(&foam, "/section/water", water);
    let flooded = under(json!({"table": 9}));
    // 0.5 × 19 + 4.5 × 0.3 − 4 × 9.81, in the foam and in the clay that it rests on.
    assert_warns(&flooded, "soil_floats", "\"foam\" falls to -28.4 kPa at [35.00, 5.00]");
    assert_warns(
        &with(&flooded, "/section/materials/1/impenetrable", json!(true)),
        "soil_floats",
        "\"clay\" falls to -28.4",
    );
    // A pond adds as much weight as uplift.
    assert_warns(&under(json!({"table": 30})), "soil_floats", "-38.2 kPa");
    assert_silent(&under(json!({"table": 6})), "soil_floats");
    let uncertain = under(json!({"table": 6, "offset": {"mean": 0, "sd": 0.5}}));
    assert_warns(&uncertain, "soil_floats", "when water.offset is 2.00 m");
    assert_silent(&with(&flooded, "/section/materials/1/saturated_unit_weight", json!(11)), "soil_floats");

    let held = |to| with(&flooded, "/section/loads", json!([{"from": 30, "to": to, "pressure": 30}]));
    assert_silent(&held(45), "soil_floats");
    assert_warns(&held(40), "soil_floats", "[40.00, 5.00]");
}

#[test]
fn ru_under_a_pond() {
    let job = |ru: f64, table: Value| slope(&[("materials/0/ru", json!(ru)), ("water/table", table)]);
    for ru in [0.0, 0.49] {
        assert_warns(&job(ru, json!(6)), "ru_under_pond", "\"clay\" has ru and lies under a pond, 6.00 m deep");
    }
    assert_silent(&job(0.3, json!([[0, 0], [10, 5], [50, 7]])), "ru_under_pond");
    let fill = with_block(json!({"name": "fill", "unit_weight": 19, "cohesion": 30, "ru": 0.3}), [0.0, 10.0]);
    assert_silent(&with(&fill, "/section/water/table", json!(6)), "ru_under_pond");
}

#[test]
fn a_table_that_slopes_above_the_ground() {
    let job = |table: Value| slope(&[("water/table", table)]);
    // Only the ground's corner at the toe is under this one.
    assert_warns(
        &job(json!([[-20, -1], [50, 6]])),
        "sloping_pond",
        "1.00 m above the ground between x = -10.00 and 2.50",
    );
    let along_the_face = job(json!([[0, 0], [10, 5.02], [50, 7]]));
    assert_silent(&along_the_face, "sloping_pond");
    assert_warns(&with(&along_the_face, "/section/water/offset", json!(1)), "sloping_pond", "up to 1.02 m");
    assert_silent(&job(json!([[4, 2], [10, 5], [50, 7]])), "sloping_pond");

    let dam = json!([[-20, 0], [0, 0], [20, 10], [25, 10], [45, 0], [60, 0]]);
    assert_silent(&slope(&[("ground", dam), ("water/table", json!([[4, 2], [29, 8]]))]), "sloping_pond");
}

#[test]
fn a_table_below_the_base() {
    const CODE: &str = "water_table_below_base";
    let deep = slope(&[("water/table", json!(-12))]);
    assert_warns(&deep, CODE, "2.00 m below the hard base, so it has no effect");
    assert_silent(&slope(&[("water/table", json!([[0, -12], [30, -9], [50, -12]]))]), CODE);
    let on_rock = [
        ("materials", json!([deep["section"]["materials"][0], {"name": "rock", "impenetrable": true}])),
        ("layers", json!([{"material": "clay", "bottom": -10}, {"material": "rock", "bottom": -20}])),
        ("water/table", json!(-12)),
    ];
    assert_warns(&slope(&on_rock), CODE, "no effect");

    let offset = |offset| with(&deep, "/section/water/offset", offset);
    assert_silent(&offset(json!({"mean": 0, "sd": 1})), CODE);
    assert_warns(&offset(json!({"mean": 0, "sd": 1, "max": 1})), CODE, "when water.offset is 1.00 m");
    assert_silent(&with(&deep, "/analysis/sweep", json!({"variable": "water.offset", "values": [10]})), CODE);

    let suction = with(&deep, "/section/materials/0/suction_friction_angle", json!(15));
    let capped = |cap| with(&suction, "/section/materials/0/max_suction", json!(cap));
    assert_silent(&suction, CODE);
    assert_silent(&capped(50), CODE);
    assert_warns(&capped(10), CODE, "no effect");
    assert_warns(&with(&suction, "/section/water/table", json!(-110)), CODE, "only suction, of 981 kPa");
}

#[test]
fn a_wall_with_no_weight() {
    let wall = json!({"name": "wall", "impenetrable": true});
    let on_soil = with_block(wall.clone(), [6.0, 10.0]);
    assert_warns(&on_soil, "weight_assumed", "between x = 35.00 and 45.00, so it is taken to weigh 24 kN/m³");
    assert_warns(&with(&on_soil, "/units", json!("us")), "weight_assumed", "150 pcf");
    assert_silent(&with(&on_soil, "/section/materials/1/unit_weight", json!(23)), "weight_assumed");
    assert_silent(&with_block(wall, [-10.0, 10.0]), "weight_assumed");
}

#[test]
fn sound_sections_get_none_of_these() {
    let codes =
        ["side_trimmed", "weight_assumed", "soil_floats", "ru_under_pond", "sloping_pond", "water_table_below_base"];
    let mut found = Vec::new();
    for case in ["published", "papers", "synthetic"].into_iter().flat_map(cases) {
        let quick = json!({"method": "bishop", "reliability": "fosm", "slices": 10, "search": {"effort": 0.1}});
        let result = analyze(&with(&case.job, "/analysis", quick));
        found.extend(codes.iter().flat_map(|code| warned(&result, code)).map(|text| format!("{}: {text}", case.name)));
    }
    assert_eq!(found, [""; 0]);
}
