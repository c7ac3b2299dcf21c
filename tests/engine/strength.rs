//! Strength models, rapid drawdown and partial factors, against their plain equivalents.

use serde_json::{Value, json};

use crate::support::*;

const METHODS: [&str; 7] =
    ["ordinary", "bishop", "janbu", "janbu_corrected", "spencer", "morgenstern_price", "load_factor"];

/// One soil on a circle that stays in compression, with these fields for its strength.
fn job(strength: Value, method: &str) -> Value {
    let mut soil = json!({"name": "soil", "unit_weight": 19});
    soil.as_object_mut().unwrap().extend(strength.as_object().unwrap().clone());
    json!({"analysis": {"method": method, "surfaces": [{"circle": {"center": [6, 22], "radius": 24}}]}, "section": {
        "ground": [[-20, 0], [0, 0], [20, 10], [50, 10]], "materials": [soil], "layers": [{"material": "soil", "bottom": -10}],
        "water": {"table": [[0, -0.5], [30, 3]]}, "tension_crack": {"depth": 1.5, "water_fraction": 0},
    }})
}

#[test]
fn a_straight_envelope_is_mohr_coulomb() {
    for method in METHODS {
        let plain = factor(&job(json!({"cohesion": 6, "tan_friction_angle": 0.5}), method));
        for strength in [
            json!({"envelope": {"points": [[0, 3], [20, 8], [40, 13]], "factor": 2}}),
            json!({"power_curve": {"a": 0.5, "b": 1, "c": 4, "d": 4}}),
            json!({"cohesion": 6, "tan_friction_angle": 0.5, "dilatancy_angle": 40, "above_water": {"cohesion": 6, "friction_angle": 0.5f64.atan().to_degrees()}}),
        ] {
            assert_near(factor(&job(strength.clone(), method)), plain, 1e-6, format_args!("{method}, {strength}"));
        }
    }
}

#[test]
fn a_searched_straight_envelope_has_mohr_coulombs_index() {
    let searched =
        |strength: Value| first_beta(&analyze(&with(&job(strength, "spencer"), "/analysis/surfaces", json!([]))));
    let plain = searched(json!({"cohesion": lognormal(6.0, 0.3), "tan_friction_angle": lognormal(0.55, 0.1)}));
    assert_near(
        searched(json!({"power_curve": {"a": lognormal(0.55, 0.1), "b": 1, "c": lognormal(6.0, 0.3)}})),
        plain,
        0.02,
        "beta",
    );
}

#[test]
fn no_dilatancy_gives_c_cos_phi_and_sin_phi() {
    let reduced = json!({"cohesion": 6.0 * 30f64.to_radians().cos(), "tan_friction_angle": 0.5});
    let given = json!({"cohesion": 6, "friction_angle": 30, "dilatancy_angle": 0});
    assert_near(factor(&job(given, "spencer")), factor(&job(reduced, "spencer")), 1e-9, "F");
}

#[test]
fn shansep_with_an_exponent_of_one_is_in_proportion_to_its_yield_stress() {
    let with_history = |history: Value| {
        let mut shansep = json!({"ratio": 0.3, "exponent": 1});
        shansep.as_object_mut().unwrap().extend(history.as_object().unwrap().clone());
        factor(&job(json!({"shansep": shansep}), "bishop"))
    };
    let normal = with_history(json!({"pop": 0}));
    assert_near(with_history(json!({"ocr": 2})), 2.0 * normal, 1e-6, "OCR");
    assert_near(
        with_history(json!({"pop": 50})),
        normal + factor(&job(json!({"cohesion": 15}), "bishop")),
        1e-6,
        "POP",
    );
}

#[test]
fn partial_factors_are_the_design_values_typed_in() {
    let loaded = |job: Value, by: f64| {
        let job = with(&job, "/section/loads", json!([{"from": 20, "to": 24, "pressure": 20.0 * by}]));
        with(&job, "/section/line_loads", json!([{"x": 18, "force": 30.0 * by}]))
    };
    for (given, design) in [
        (json!({"cohesion": 10, "tan_friction_angle": 0.5}), json!({"cohesion": 8, "tan_friction_angle": 0.4})),
        (json!({"cohesion": 56}), json!({"cohesion": 40})),
        (
            json!({"shansep": {"ratio": 0.42, "exponent": 0.8, "pop": 40}}),
            json!({"shansep": {"ratio": 0.3, "exponent": 0.8, "pop": 40}}),
        ),
    ] {
        let factored =
            with(&loaded(job(given.clone(), "bishop"), 1.0), "/analysis/partial_factors", json!("ec7_da1_c2"));
        assert_near(factor(&factored), factor(&loaded(job(design, "bishop"), 1.3)), 1e-9, &given);
    }
}

#[test]
fn a_drawdown_lies_between_its_drained_limit_and_nothing_and_has_a_design_point() {
    let drained = json!({"cohesion": 12, "friction_angle": lognormal(33.0, 0.08)});
    let drawn_down =
        |strength: Value| with(&job(strength, "spencer"), "/section/water", json!({"table": 9, "drawdown_to": 1}));
    let free = analyze(&drawn_down(drained.clone()));
    assert_near(
        free.deterministic.factor_of_safety,
        factor(&with(&job(drained.clone(), "spencer"), "/section/water", json!({"table": 1}))),
        2e-3,
        "F",
    );
    assert!(free.warnings.iter().any(|warning| warning.code == "drawdown_drained"));

    let clay =
        drawn_down(with(&drained, "/rapid_drawdown", json!({"cohesion": lognormal(20.0, 0.3), "friction_angle": 14})));
    let mode = analyze(&clay).modes.remove(0);
    assert!(mode.factor_of_safety < 0.9 * free.deterministic.factor_of_safety);
    let at = with(&clay, "/section/materials/0/friction_angle", json!(mode.design_point["soil.friction_angle"]));
    let at = with(
        &at,
        "/section/materials/0/rapid_drawdown/cohesion",
        json!(mode.design_point["soil.rapid_drawdown.cohesion"]),
    );
    assert_near(factor(&at), 1.0, 1e-5, "F at the design point");
}

#[test]
fn contradictions_are_refused_with_their_place() {
    let shansep = json!({"ratio": 0.3, "exponent": 0.8, "pop": 10});
    for (strength, place) in [
        (json!({"cohesion": 5, "shansep": shansep}), "shansep"),
        (json!({"shansep": with(&shansep, "/ocr", json!(2))}), "shansep/pop"),
        (json!({"shansep": shansep, "dilatancy_angle": 0}), "dilatancy_angle"),
        (json!({"envelope": {"points": [[0, 5], [10, 4]]}}), "envelope/points/1"),
    ] {
        assert_eq!(refused_at(&job(strength, "bishop")), [format!("/section/materials/0/{place}")]);
    }
    assert_eq!(
        refused_at(&with(&job(json!({"cohesion": 50}), "bishop"), "/section/water/drawdown_to", json!(8))),
        ["/section/water/drawdown_to"]
    );
}
