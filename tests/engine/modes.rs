//! What counts as a mode, and what the search must find.

use serde_json::{Value, json};
use slipfield::{Direction, Shape};

use crate::reference::case;
use crate::support::*;

fn both_shapes(job: &Value) -> [Value; 2] {
    [with(job, "/analysis/method", json!("bishop")), job.clone()]
}

fn with_ground(ground: Value) -> Value {
    with(&uniform_slope(), "/section/ground", ground)
}

#[test]
fn a_uniform_slope_has_one_mode() {
    for job in both_shapes(&uniform_slope()) {
        let result = analyze(&job);
        assert_eq!(result.modes.len(), 1, "{job}");
        assert_eq!(result.modes[0].direction, Direction::Left);
    }
}

#[test]
fn two_identical_benches_are_two_modes_of_equal_beta() {
    let benches = with_ground(json!([[-20, 0], [0, 0], [10, 8], [70, 8], [80, 16], [110, 16]]));
    for job in both_shapes(&benches) {
        let result = analyze(&job);
        assert_eq!(result.modes.len(), 2, "{job}");
        assert_near(result.modes[1].beta.unwrap(), first_beta(&result), 0.01, &job);
        assert_near(
            (result.modes[0].surface.points[0][0] - result.modes[1].surface.points[0][0]).abs(),
            70.0,
            1.0,
            &job,
        );
    }
}

#[test]
fn two_faces_are_two_modes_of_equal_beta() {
    for job in both_shapes(&with_ground(json!([[-20, 0], [0, 0], [20, 10], [35, 10], [55, 0], [75, 0]]))) {
        let result = analyze(&job);
        assert_eq!(result.modes.len(), 2, "{job}");
        assert_near(result.modes[1].beta.unwrap(), first_beta(&result), 0.01, &job);
        assert_ne!(result.modes[0].direction, result.modes[1].direction);
    }
}

#[test]
fn a_non_circular_search_is_never_above_the_circular_one() {
    let layered = ["weak-seam-8", "undrained-layers-5", "benched-3"].map(|name| case("synthetic", name).job);
    for (i, job) in std::iter::once(uniform_slope()).chain(layered).enumerate() {
        for method in ANY_SHAPE_METHODS.into_iter().filter(|method| i == 0 || *method == "spencer") {
            let [circle, any] = ["circular", "non_circular"]
                .map(|shape| analyze(&with(&job, "/analysis", json!({"method": method, "shape": shape}))));
            assert!(first_beta(&any) <= first_beta(&circle) + 1e-9, "beta, {method}: {job}");
            assert!(
                any.deterministic.factor_of_safety <= circle.deterministic.factor_of_safety + 1e-9,
                "{method}: {job}"
            );
        }
    }
}

#[test]
fn how_far_the_ground_is_drawn_does_not_matter() {
    let far = with_ground(json!([[-2000, 0], [0, 0], [20, 10], [5000, 10]]));
    for (near, far) in both_shapes(&uniform_slope()).iter().zip(both_shapes(&far)) {
        assert_near(first_beta(&analyze(&far)), first_beta(&analyze(near)), 0.01, &far);
    }
}

#[test]
fn a_polyline_search_by_load_factor_says_that_it_may_stop_short() {
    let count =
        |analysis| warned(&analyze(&with(&uniform_slope(), "/analysis", analysis)), "search_not_converged").len();
    assert_eq!(count(json!({"method": "load_factor"})), 1);
    assert_eq!(count(json!({"method": "load_factor", "shape": "circular"})), 0);
    assert_eq!(count(json!({"method": "janbu"})), 0);
}

#[test]
fn a_mode_at_the_edge_of_the_section_is_warned_of() {
    let result = analyze(&with_ground(json!([[-20, 0], [0, 0], [20, 10], [20.5, 10]])));
    assert!(result.warnings.iter().any(|warning| warning.code == "surface_at_section_edge" && warning.mode == Some(1)));
}

#[test]
fn with_no_random_variable_there_are_modes_but_no_system() {
    let soil = json!({"name": "clay", "unit_weight": 19, "cohesion": {"mean": 10, "sd": 0}, "friction_angle": 24});
    let result = analyze(&with(&uniform_slope(), "/section/materials/0", soil));
    assert!(result.system.is_none() && result.correlation.is_none() && result.variables.is_empty());
    assert_eq!((result.modes[0].beta, result.modes[0].factor_of_safety), (None, result.deterministic.factor_of_safety));
}

#[test]
fn every_reliability_method_gives_modes_correlation_and_bounds() {
    let job = with(&case("papers", "slips-3-congress-street").job, "/analysis/samples", json!(4000));
    for reliability in ["form", "form_polar", "fosm", "monte_carlo", "pseudo_monte_carlo"] {
        let result = analyze(&with(&job, "/analysis/reliability", json!(reliability)));
        assert_near(first_beta(&result), 0.71, 0.08, reliability);
        let (system, count) = (result.system.unwrap(), result.modes.len());
        assert!(count >= 2 && result.correlation.unwrap().len() == count, "{reliability}");
        assert!(result.modes[0].probability_of_failure.unwrap() < system.lower && system.lower <= system.upper);
    }
}

#[test]
fn a_storm_moves_the_first_mode_of_the_rail_cutting_from_deep_to_shallow() {
    let job = serde_json::from_str(include_str!("../../examples/rail-cutting-storm.json")).unwrap();
    let sweep = analyze(&job).sweep.unwrap();
    let (start, end) = (&sweep[0], &sweep[sweep.len() - 1]);
    assert_eq!([start.first_mode_kind, end.first_mode_kind], [Some(Shape::Circular), Some(Shape::Planar)]);
    assert!(start.first_mode_depth.unwrap() > 5.0 && end.first_mode_depth.unwrap() < 3.0);
    assert!(end.beta.unwrap() < start.beta.unwrap() - 0.5);
}

#[test]
fn a_point_of_a_sweep_equals_the_job_at_that_value() {
    let job = with(&with(&uniform_slope(), "/section/water/table", json!(-3)), "/analysis/method", json!("bishop"));
    for (variable, pointer, value) in [
        ("clay.cohesion", "/section/materials/0/cohesion/mean", 14.0),
        ("clay.ru", "/section/materials/0/ru", 0.2),
        ("water.table", "/section/water/table", 2.0),
        ("water.offset", "/section/water/offset", 4.0),
        ("seismic.kh", "/section/seismic/kh", 0.1),
        ("tension_crack.depth", "/section/tension_crack/depth", 2.0),
    ] {
        let swept = analyze(&with(&job, "/analysis/sweep", json!({"variable": variable, "values": [value]})));
        let (point, direct) = (&swept.sweep.unwrap()[0], analyze(&with(&job, pointer, json!(value))));
        assert_eq!(point.factor_of_safety, Some(direct.deterministic.factor_of_safety), "{variable}");
        assert_eq!(point.probability_of_failure, Some(probability(&direct)), "{variable}");
    }
}
