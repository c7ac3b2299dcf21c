//! A side of the model that leans or is ragged is no cliff.

use serde_json::{Value, json};
use slipfield::Job;

use crate::support::*;

const DIKE: [[f64; 2]; 4] = [[30.0, 0.0], [45.0, 5.0], [50.0, 5.0], [65.0, 0.0]];

fn in_clay(mut section: Value) -> Value {
    section["materials"] = json!([{"name": "clay", "unit_weight": 18, "cohesion": 5, "friction_angle": 25}]);
    json!({"section": section, "analysis": {"method": "bishop"}})
}

fn from_ground(ground: &[[f64; 2]]) -> Value {
    in_clay(json!({"ground": ground, "layers": [{"material": "clay", "bottom": -30}]}))
}

/// A dike on regions 10 m thick, from the top down, each between its own two values of x.
fn from_regions(ends: &[[f64; 2]]) -> Value {
    let region = |(&[left, right], order): (&[f64; 2], i32)| {
        let (top, bottom) = (f64::from(-10 * order), f64::from(-10 * order - 10));
        let dike = if order == 0 { &DIKE[..] } else { &[] };
        let polygon = [&[[left, bottom], [left, top]], dike, &[[right, top], [right, bottom]]].concat();
        json!({"material": "clay", "polygon": polygon})
    };
    in_clay(json!({"regions": ends.iter().zip(0..).map(region).collect::<Vec<_>>()}))
}

#[track_caller]
fn assert_as_plumb(job: &Value, sides: usize) {
    let result = analyze(job);
    assert_near(result.deterministic.factor_of_safety, 2.224, 0.02, job);
    assert_eq!(warned(&result, "side_trimmed").len(), sides, "{job}");
}

#[test]
fn a_leaning_side_is_trimmed_from_a_ground_line_or_a_region() {
    let bent = [[0.0, -30.0], [0.002, -12.0], [0.02, -11.9], [0.03, 0.0]];
    for left in [&[[0.0, -30.0], [0.03, 0.0]][..], &[[0.0, -30.0], [0.29, 0.0]], &[[0.0, -1.0], [0.04, 0.0]], &bent] {
        let ground = [left, &DIKE, &[[99.99, 0.0], [100.0, -30.0]]].concat();
        assert_as_plumb(&from_ground(&ground), 2);
        let polygon = [&ground[..], &[[0.0, -30.0]]].concat();
        assert_as_plumb(&in_clay(json!({"regions": [{"material": "clay", "polygon": polygon}]})), 2);
    }
}

#[test]
fn ragged_layers_are_trimmed_in_any_order() {
    let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    for order in orders {
        let ends = order.map(|steps| 0.03 * f64::from(steps)).map(|short| [short, 100.0 - short]);
        // Where each layer is longer than the one below, the ground runs level to the edge.
        assert_as_plumb(&from_regions(&ends), if order == [0, 1, 2] { 0 } else { 2 });
    }
}

#[test]
fn the_allowance_is_the_same_length_in_feet() {
    let job = from_ground(&[&[[0.0, -1.0], [0.15, 0.0]], &DIKE[..], &[[100.0, 0.0]]].concat());
    let trimmed = |units| warned(&analyze(&with(&job, "/units", json!(units))), "side_trimmed");
    assert!(trimmed("si").is_empty());
    assert!(trimmed("us")[0].contains("drops 1.00 ft between x = 0.150 and the edge at x = 0.000"));
}

#[test]
fn a_real_face_is_left_whole() {
    let surveyed = (0..=100).map(|step| [0.01 * f64::from(step), 0.05 * f64::from(step)]).chain([[30.0, 5.0]]);
    for ground in [
        vec![[-0.2, 0.0], [0.0, 0.0], [0.0, 5.0], [30.0, 5.0]],
        vec![[-30.0, 5.0], [-0.01, 5.0], [0.0, 0.0], [10.0, 0.0]],
        vec![[-0.04, 0.0], [0.0, 0.0], [0.0, 0.2], [0.6, 0.2]],
        surveyed.collect(),
    ] {
        let result = analyze(&with(&from_ground(&ground), "/section/layers/0/bottom", json!(-1)));
        assert!(warned(&result, "side_trimmed").is_empty(), "{ground:?}");
        assert!(result.modes[0].surface.points.iter().any(|point| point[1] < 0.1), "{ground:?}");
    }
}

#[test]
fn what_trimming_cannot_mend_is_refused_with_its_reason() {
    let refusal = |job| Job::from_value(job).unwrap_err().to_string();
    assert!(refusal(from_regions(&[[0.0, 100.0], [0.0, 99.0], [0.0, 100.0]])).contains("gap"));
    assert!(refusal(from_ground(&[[0.0, -10.0], [0.03, 0.0], [50.0, 0.0]])).contains("ground beyond a face's toe"));
}
