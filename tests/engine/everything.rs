//! A section with every strength model and every kind of force: its invariances and its gradients.

use rayon::prelude::*;
use serde_json::{Value, json};

use crate::support::*;

/// For each method, the section as it stands and in a drawdown.
fn jobs(flip: f64, shift: f64, is_us: bool) -> Vec<Value> {
    let [length, stress] = if is_us { [1.0 / 0.3048, 20.885_434] } else { [1.0; 2] };
    let (weight, per_length, force) = (stress / length, stress * length, stress * length * length);
    let (x, y) = (|x: f64| (flip * x + shift) * length, |y: f64| (y + shift / 100.0) * length);
    let line = |points: &[[f64; 2]]| points.iter().map(|p| [x(p[0]), y(p[1])]).collect::<Vec<_>>();
    let envelope = [[0.0, 4.0], [30.0, 25.0], [200.0, 100.0]].map(|point| point.map(|value| value * stress));
    let section = json!({
        "ground": line(&[[-25.0, 0.0], [0.0, 0.0], [18.0, 10.0], [55.0, 10.0]]),
        "materials": [
            {"name": "rockfill", "unit_weight": 20.0 * weight, "power_curve": {"a": 1.4 * stress.powf(0.2), "b": 0.8, "c": 2.0 * stress, "d": stress}},
            {"name": "till", "unit_weight": 20.0 * weight, "envelope": {"points": envelope, "factor": 1.1}},
            {"name": "silt", "unit_weight": 19.0 * weight, "cohesion": 7.0 * stress, "friction_angle": 28, "dilatancy_angle": 4,
             "rapid_drawdown": {"cohesion": 15.0 * stress, "friction_angle": 13}},
            {"name": "clay", "unit_weight": 17.0 * weight, "shansep": {"ratio": 0.3, "exponent": 0.8, "pop": 60.0 * stress, "minimum": 5.0 * stress},
             "above_water": {"cohesion": 5.0 * stress, "friction_angle": 27}},
            {"name": "peat", "unit_weight": 12.0 * weight, "shansep": {"ratio": 0.4, "exponent": 0.9, "ocr": 2.5}},
        ],
        "layers": ([("rockfill", 8.0), ("till", 6.0), ("clay", 1.5), ("silt", -1.5), ("peat", -12.0)]
            .map(|(material, bottom)| json!({"material": material, "bottom": y(bottom)}))),
        "water": {"table": line(&[[0.0, 2.5], [5.0, 2.5], [30.0, 4.0]]), "reference_table": y(0.5), "offset": 0.1 * length, "unit_weight": 9.81 * weight},
        "loads": [{"from": x(19.0), "to": x(32.0), "pressure": 15.0 * stress, "consolidation": 0.4}],
        "line_loads": [{"x": x(20.0), "force": 30.0 * per_length, "angle": -15.0 * flip}],
        "reinforcement": [
            {"name": "nail", "kind": "nail", "line": line(&[[12.6, 7.0], [26.0, 3.2]]), "spacing": 2.0 * length, "tensile": 300.0 * force, "bond": 20.0 * per_length,
             "application": "passive"},
            {"name": "anchor", "kind": "anchor", "line": line(&[[5.4, 3.0], [33.0, -5.0]]), "spacing": 3.0 * length, "tensile": 200.0 * force, "head": 150.0 * force,
             "bond": 60.0 * per_length, "bond_length": 5.0 * length, "orientation": "bisector"},
            {"name": "grid", "kind": "geosynthetic", "line": line(&[[16.2, 9.0], [29.0, 9.0]]), "tensile": 90.0 * per_length, "interaction": 0.6},
            {"name": "sheet", "kind": "geosynthetic", "line": line(&[[9.0, 5.0], [25.5, 5.0]]), "tensile": 400.0 * per_length,
             "interface": {"adhesion": stress, "friction_angle": 20}, "orientation": "tangent", "application": "passive"},
            {"name": "tie", "kind": "anchor", "line": line(&[[7.2, 4.0], [35.0, 4.0]]), "spacing": length, "tensile": 15.0 * force, "orientation": "horizontal"},
            {"name": "pile", "kind": "pile", "line": line(&[[8.0, 4.4], [8.0, -9.0]]), "spacing": 2.0 * length, "shear": 80.0 * force},
        ],
    });
    let circle = json!([{"circle": {"center": [x(7.0), y(18.0)], "radius": 22.0 * length}}]);
    let each = ["ordinary", "bishop"].into_iter().chain(ANY_SHAPE_METHODS).flat_map(|method| {
        let factors = json!({"cohesion": 1.1, "tan_friction_angle": 1.05, "undrained": 1.2, "loads": 1.1});
        let analysis = json!({"method": method, "surfaces": circle, "partial_factors": factors, "reliability": "fosm"});
        let job = json!({"units": if is_us { "us" } else { "si" }, "section": section, "analysis": analysis});
        [with(&job, "/section/water/drawdown_to", json!(y(0.5))), job]
    });
    each.collect()
}

#[test]
fn mirroring_shifting_and_changing_units() {
    let plain: Vec<f64> = jobs(1.0, 0.0, false).iter().map(factor).collect();
    for changed in [jobs(-1.0, 0.0, false), jobs(1.0, 400_000.0, false), jobs(1.0, 0.0, true)] {
        plain.iter().zip(changed).for_each(|(plain, job)| assert_near(factor(&job), *plain, 1e-5, &job["analysis"]));
    }
}

/// With one random variable, the first-order second-moment index is (F - 1) over the gradient times the sd.
#[test]
fn gradients_match_the_change_in_the_factor_of_safety() {
    let of_materials = "0/unit_weight 0/power_curve/a 0/power_curve/b 0/power_curve/c 1/envelope/factor 2/cohesion 2/friction_angle \
        2/rapid_drawdown/cohesion 2/rapid_drawdown/friction_angle 3/unit_weight 3/shansep/ratio 3/shansep/exponent 3/shansep/pop \
        3/above_water/cohesion 3/above_water/friction_angle 4/shansep/ocr";
    let of_elements = "0/bond 1/head 2/interaction 3/interface/adhesion 3/interface/friction_angle 4/tensile 5/shear";
    let within = |list: &'static str, places: &'static str| {
        places.split_whitespace().map(move |place| format!("/section/{list}/{place}"))
    };
    let others = ["water/offset", "loads/0/pressure", "line_loads/0/force"].map(|place| format!("/section/{place}"));
    let places: Vec<String> =
        within("materials", of_materials).chain(within("reinforcement", of_elements)).chain(others).collect();
    jobs(1.0, 0.0, false).par_iter().for_each(|job| {
        let is_drawn_down = job.pointer("/section/water/drawdown_to").is_some();
        for place in
            places.iter().filter(|place| is_drawn_down == place.contains("drawdown") || place.contains("materials/2"))
        {
            let mean = job.pointer(place).and_then(Value::as_f64).unwrap();
            let [low, high] = [0.999, 1.001].map(|share| factor(&with(job, place, json!(share * mean))));
            if low == high {
                assert!(!is_drawn_down && place.contains("drawdown"), "{place} does nothing");
                continue;
            }
            let sd = 0.05 * mean * (0.002 / (high - low).abs()).max(1.0);
            let result = analyze(&with(job, place, json!({"mean": mean, "sd": sd, "distribution": "normal"})));
            let analytic = (result.deterministic.factor_of_safety - 1.0) / first_beta(&result) / sd;
            assert_near(
                analytic * 0.002 * mean / (high - low).abs(),
                1.0,
                5e-3,
                format_args!("{place}, {}", job["analysis"]),
            );
        }
    });
}
