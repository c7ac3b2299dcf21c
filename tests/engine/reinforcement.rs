//! Reinforcement and line loads, against closed forms.

use rayon::prelude::*;
use serde_json::{Value, json};
use slipfield::ForceLimit;

use crate::sections;
use crate::support::*;

/// A vertical cut 6 m high, and a plane from its toe at 45°.
fn wedge(method: &str) -> Value {
    json!({"analysis": {"method": method, "surfaces": [{"points": [[0, 0], [6, 6]]}]}, "section": {
        "ground": [[-10, 0], [0, 0], [0, 6], [30, 6]],
        "materials": [{"name": "soil", "unit_weight": 20, "cohesion": 15, "friction_angle": 25}],
        "layers": [{"material": "soil", "bottom": -5}],
    }})
}

/// The wedge's resisting and driving forces, under another whose direction is in degrees from the x axis.
fn wedge_forces(force: f64, angle: f64) -> [f64; 2] {
    let (weight, (sin, cos)) = (360.0 / 2f64.sqrt(), (angle - 45.0).to_radians().sin_cos());
    [15.0 * 72f64.sqrt() + (weight - force * sin) * 25f64.to_radians().tan(), weight - force * cos]
}

fn nail(more: Value) -> Value {
    let mut nail = json!({"name": "nail", "kind": "nail", "line": [[0, 3], [10, 3]], "spacing": 2, "tensile": 120});
    nail.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    nail
}

#[test]
fn every_orientation_matches_the_rigid_wedge() {
    for (orientation, angle) in [("axial", -10.0), ("tangent", 45.0), ("bisector", 17.5), ("horizontal", 0.0)] {
        let line = json!([[0, 4], [10, 4.0 - 10.0 * 10f64.to_radians().tan()]]);
        let factor = |application: &str| {
            let element = nail(json!({"line": line, "orientation": orientation, "application": application}));
            analyze(&with(&wedge("janbu"), "/section/reinforcement", json!([element]))).deterministic.factor_of_safety
        };
        let [resisting, driving] = wedge_forces(60.0, angle);
        assert_near(factor("active"), resisting / driving, 1e-6, orientation);
        let passive = factor("passive");
        let [resisting, driving] = wedge_forces(60.0 / passive, angle);
        assert_near(passive, resisting / driving, 1e-6, orientation);
    }
}

#[test]
fn an_inclined_line_load_matches_the_rigid_wedge() {
    for angle in [-40.0, 0.0, 25.0] {
        let job = with(&wedge("janbu"), "/section/line_loads", json!([{"x": 2, "force": 50, "angle": angle}]));
        let [resisting, driving] = wedge_forces(50.0, angle - 90.0);
        assert_near(analyze(&job).deterministic.factor_of_safety, resisting / driving, 1e-6, angle);
    }
}

#[test]
fn a_mode_lists_each_force_and_what_limits_it() {
    let sheet = |pull_out: &str, value: Value| json!({"name": "sheet", "kind": "geosynthetic", "line": [[0, 3], [4, 3]], "tensile": 500, pull_out: value});
    let tan = |degrees: f64| degrees.to_radians().tan();
    // The plane crosses each 3 m from its head, under 60 kPa of soil.
    for (element, force, limit) in [
        (nail(json!({})), 60.0, ForceLimit::Tensile),
        (nail(json!({"bond": 10})), 35.0, ForceLimit::PullOut),
        (nail(json!({"bond": 10, "head": 5})), 17.5, ForceLimit::Head),
        (nail(json!({"kind": "anchor", "bond": 10, "bond_length": 4})), 20.0, ForceLimit::PullOut),
        (nail(json!({"line": [[10, 3], [0, 3]], "bond": 10, "head": 5})), 15.0, ForceLimit::Head),
        (nail(json!({"line": [[3, 6], [3, -2]]})), 0.0, ForceLimit::Slack),
        (
            json!({"name": "pile", "kind": "pile", "line": [[3, 6], [3, -2]], "spacing": 4, "shear": 100}),
            25.0,
            ForceLimit::Shear,
        ),
        (
            sheet("interface", json!({"adhesion": 2, "friction_angle": 20})),
            2.0 * (2.0 + 60.0 * tan(20.0)),
            ForceLimit::PullOut,
        ),
        (sheet("interaction", json!(0.8)), 1.6 * (15.0 + 60.0 * tan(25.0)), ForceLimit::PullOut),
    ] {
        let mode = analyze(&with(&wedge("janbu"), "/section/reinforcement", json!([element]))).modes.remove(0);
        let [crossing] = &mode.reinforcement[..] else { panic!("{mode:?}") };
        assert_near(crossing.force, force, 1e-6, &element);
        assert_near(crossing.point[0], 3.0, 1e-6, &element);
        assert_eq!(crossing.limited_by, limit, "{element}");
    }
}

#[test]
fn an_element_of_no_strength_changes_nothing() {
    let idle = json!([nail(json!({"tensile": 0, "line": [[8, 4], [20, 2]], "application": "passive"}))]);
    for job in [with(&uniform_slope(), "/analysis/method", json!("bishop")), uniform_slope()] {
        let (bare, nailed) = (analyze(&job), analyze(&with(&job, "/section/reinforcement", idle.clone())));
        assert_near(first_beta(&nailed), first_beta(&bare), 0.005, &job);
        let given = with(&job, "/analysis/surfaces", json!([bare.modes[0].surface]));
        assert_near(
            first_beta(&analyze(&with(&given, "/section/reinforcement", idle.clone()))),
            first_beta(&bare),
            1e-6,
            &job,
        );
    }
}

#[test]
fn active_and_passive_forces_give_one_index() {
    let job = with(&wedge("spencer"), "/section/materials/0/cohesion", lognormal(25.0, 0.3));
    let [active, passive] = ["active", "passive"].map(|application| {
        let element = nail(json!({"bond": lognormal(12.0, 0.3), "application": application}));
        first_beta(&analyze(&with(
            &with(&job, "/analysis/method", json!("janbu")),
            "/section/reinforcement",
            json!([element]),
        )))
    });
    assert_near(active, passive, 1e-4, "beta");
}

#[test]
fn a_passive_nail_that_pulls_down_a_steep_plane_holds_it_by_friction() {
    let job = with(&wedge("janbu"), "/analysis/surfaces/0/points/1", json!([1.2, 6]));
    let (plane, dip, tan_phi) = (5f64.atan(), 0.4f64.atan(), 25f64.to_radians().tan());
    for force in [10.0, 300.0, 1500.0, 6000.0] {
        let element = nail(json!({"line": [[0, 3], [10, -1]], "tensile": 2.0 * force, "application": "passive"}));
        let result = analyze(&with(&job, "/section/reinforcement", json!([element])));
        // The force is divided by F, and the friction that it adds by F again.
        let (driving, friction) = (72.0 * plane.sin(), force * (plane + dip).sin() * tan_phi);
        let resisting = 15.0 * 6.0 / plane.sin() + 72.0 * plane.cos() * tan_phi + force * (plane + dip).cos();
        let exact = (resisting + (resisting * resisting + 4.0 * driving * friction).sqrt()) / (2.0 * driving);
        assert_near(result.deterministic.factor_of_safety, exact, 1e-4, force);
    }
}

#[test]
fn one_more_nail_never_makes_a_slope_less_safe() {
    (0..8).into_par_iter().for_each(|seed| {
        let job = with(
            &sections::named("nailed cut", seed),
            "/analysis/method",
            json!(if seed < 2 { "spencer" } else { "bishop" }),
        );
        let mut fewer = job.clone();
        fewer["section"]["reinforcement"].as_array_mut().unwrap().remove(seed as usize % 3);
        assert!(first_beta(&analyze(&job)) > first_beta(&analyze(&fewer)) - 0.03, "{job}");
    });
}

#[test]
fn the_slip_behind_the_elements_is_a_mode_of_its_own() {
    let row = |y: f64| json!({"name": format!("row {y}"), "kind": "nail", "line": [[y / 2.0, y], [y / 2.0 + 6.0, y - 1.0]], "tensile": lognormal(45.0, 0.2)});
    let job = json!({"section": {
        "ground": [[-20, 0], [0, 0], [4, 8], [40, 8]],
        "materials": [{"name": "soil", "unit_weight": 19, "cohesion": lognormal(8.0, 0.3), "friction_angle": lognormal(29.0, 0.08)}],
        "layers": [{"material": "soil", "bottom": -8}],
        "reinforcement": [row(0.5), row(2.0), row(3.5), row(5.0), row(6.5)],
    }});
    for method in ["bishop", "spencer", "janbu"] {
        let modes = analyze(&with(&job, "/analysis/method", json!(method))).modes;
        let pulled = |mode: &slipfield::Mode| mode.reinforcement.iter().filter(|crossing| crossing.force > 0.0).count();
        assert!(modes.iter().any(|mode| pulled(mode) <= 1 && mode.depth > 7.0), "behind, by {method}");
        assert!(modes.iter().any(|mode| pulled(mode) >= 4), "through, by {method}");
    }
}

#[test]
fn contradictions_are_refused_with_their_place() {
    for (element, place) in [
        (nail(json!({"line": [[0, 8], [10, 9]]})), "line"),
        (nail(json!({"shear": 5})), "shear"),
        (nail(json!({"name": "soil"})), "name"),
        (nail(json!({"bond_length": 11})), "bond_length"),
        (nail(json!({"kind": "geosynthetic", "bond": 1, "interaction": 0.5})), "interaction"),
        (json!({"name": "pile", "kind": "pile", "line": [[3, 6], [3, -2]]}), "shear"),
    ] {
        let job = with(&wedge("janbu"), "/section/reinforcement", json!([element]));
        assert_eq!(refused_at(&job), [format!("/section/reinforcement/0/{place}")]);
    }
}

#[test]
fn a_prestressed_anchor_pulls_where_the_slip_would_push_it() {
    let job = |prestressed: bool| {
        json!({
            "section": {
                "ground": [[-10, 0], [0, 0], [0, 10], [20, 10]],
                "materials": [{"name": "clay", "unit_weight": 20, "cohesion": 30}],
                "layers": [{"material": "clay", "bottom": -5}],
                "reinforcement": [{"name": "tie", "kind": "anchor", "line": [[0, 8], [8, 0]], "tensile": 100, "prestressed": prestressed}],
            },
            "analysis": {"method": "bishop", "slices": 500, "surfaces": [{"circle": {"center": [-20, 12], "radius": 23.3}}]},
        })
    };
    // With no friction, the driving moment changes by that of the force, which passes 16 / √2 m from the centre.
    let [slack, pulled] = [false, true].map(|prestressed| analyze(&job(prestressed)));
    assert_eq!([&slack, &pulled].map(|result| result.modes[0].reinforcement[0].force), [0.0, 100.0]);
    let resisting = 30.0 * 23.3 * 23.3 * ((2.0f64 / 23.3).acos() - (20.0f64 / 23.3).asin());
    let driving = |result: &slipfield::AnalysisResult| resisting / result.deterministic.factor_of_safety;
    assert_near(driving(&pulled) - driving(&slack), 100.0 * 16.0 / 2f64.sqrt(), 1.0, "the anchor's moment");
}
