//! The Uplift-Van method: two arcs and a bar.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};
use slipfield::{Job, Shape};

use crate::support::*;

fn arcs(left: [f64; 2], right: [f64; 2], tangent: f64) -> Value {
    json!({"uplift_van": {"left_center": left, "right_center": right, "tangent": tangent}})
}

fn given(job: &Value, surface: Value) -> Value {
    with(job, "/analysis/surfaces", json!([surface]))
}

fn dike() -> Value {
    serde_json::from_str(include_str!("../../examples/dike-uplift.json")).unwrap()
}

/// The dike with its soils at their means.
fn certain_dike() -> Value {
    let mut job = dike();
    for material in job["section"]["materials"].as_array_mut().unwrap() {
        if let Some(mean) = material.pointer("/shansep/ratio/mean").cloned() {
            material["shansep"]["ratio"] = mean;
        }
    }
    job
}

#[test]
fn a_load_on_level_clay_has_the_closed_form_for_f_and_for_beta() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..12 {
        let (depth, bar, sign) =
            (random.random_range(1.0..4.0), random.random_range(0.0..9.0), [-1.0, 1.0][random.random_range(0..2)]);
        let [toe, crest]: [f64; 2] = [0; 2].map(|_| depth * random.random_range(1.3..5.0));
        // The soil's own weight puts the same thrust on each end of the bar.
        let resists = |radius: f64| radius * radius * (1.0 - depth / radius).acos() / (radius - depth / 3.0);
        let drives = 100.0 * (2.0 * crest * depth - depth * depth) / 2.0 / (crest - depth / 3.0);
        let expected = 20.0 * (resists(toe) + bar + resists(crest)) / drives;
        let centers = [[-sign * bar, toe - depth], [0.0, crest - depth]];
        let [left, right] = if sign > 0.0 { centers } else { [centers[1], centers[0]] };
        let result = analyze(&json!({
            "section": {
                "ground": [[-60, 0], [60, 0]],
                "materials": [{"name": "clay", "unit_weight": 17, "cohesion": lognormal(20.0, 0.2)}],
                "layers": [{"material": "clay", "bottom": -10}],
                "loads": [{"from": 0, "to": sign * 40.0, "pressure": 100}],
            },
            "analysis": {"method": "uplift_van", "slices": 400, "surfaces": [arcs(left, right, -depth)]},
        }));
        assert_near(result.deterministic.factor_of_safety, expected, 1e-4 * expected, "F");
        let variance = 1.04f64.ln();
        assert_near(first_beta(&result), (expected.ln() - variance / 2.0) / variance.sqrt(), 2e-3, "beta");
    }
}

#[test]
fn two_arcs_with_one_centre_are_bishops_circle() {
    let sand = json!({"name": "clay", "unit_weight": 19, "friction_angle": lognormal(30.0, 0.1)});
    let wet = with(
        &with(&uniform_slope(), "/section/materials/0", sand),
        "/section/water",
        json!({"table": [[0, 1], [30, 5]]}),
    );
    let job = with(&with(&wet, "/section/seismic", json!({"kh": 0.05})), "/analysis/slices", json!(300));
    let circle = json!({"circle": {"center": [7, 20], "radius": 22}});
    let bishop = analyze(&given(&with(&job, "/analysis/method", json!("bishop")), circle.clone()));
    for surface in [arcs([7.0, 20.0], [7.0, 20.0], -2.0), circle] {
        let van = analyze(&given(&with(&job, "/analysis/method", json!("uplift_van")), surface));
        assert_near(van.deterministic.factor_of_safety, bishop.deterministic.factor_of_safety, 1e-4, "F");
        assert_near(first_beta(&van), first_beta(&bishop), 2e-3, "beta");
    }
}

#[test]
fn bishop_with_limited_normal_forces_is_the_sum_by_hand() {
    let ([x0, y0], radius, cohesion, tan_phi) = ([2.0, 10.5f64], 20.0f64, 100.0, 30f64.to_radians().tan());
    let [from, to] = [y0, y0 - 10.0].map(|above| (above / radius).acos());
    let (mut expected, step) = (2.0f64, (from + to) / 4000.0);
    for _ in 0..40 {
        let (mut resisting, mut driving) = (0.0, 0.0);
        for angle in (0..4000).map(|i| (f64::from(i) + 0.5) * step - from) {
            let stress = 19.0 * (((x0 + radius * angle.sin()) / 2.0).clamp(0.0, 10.0) - y0 + radius * angle.cos());
            let tilt = angle.max((tan_phi / expected).atan() / 2.0 - std::f64::consts::FRAC_PI_4).tan() / expected;
            resisting += cohesion + ((stress - cohesion * tilt) / (1.0 + tan_phi * tilt)).max(0.0) * tan_phi;
            driving += stress * angle.sin() * angle.cos();
        }
        expected = resisting / driving;
    }
    let soil = json!({"name": "clay", "unit_weight": 19, "cohesion": cohesion, "friction_angle": 30});
    let settings =
        json!({"method": "bishop", "slices": 1000, "surfaces": [{"circle": {"center": [x0, y0], "radius": radius}}]});
    let free = with(&with(&uniform_slope(), "/section/materials/0", soil), "/analysis", settings);
    assert_near(factor(&with(&free, "/analysis/limit_normal_force", json!(true))), expected, 1e-4 * expected, "F");
    assert!((factor(&free) / expected - 1.0).abs() > 5e-3, "the limits change nothing here");
    let ordinary = with(&free, "/analysis/method", json!("ordinary"));
    assert_eq!(factor(&with(&ordinary, "/analysis/limit_normal_force", json!(true))), factor(&ordinary));
}

#[test]
fn a_field_with_very_long_scales_has_the_index_of_a_plain_variable() {
    let soil = json!({"name": "clay", "unit_weight": 19, "cohesion": {"mean": 25, "cov": 0.1}, "friction_angle": 12});
    let job = with(&with(&uniform_slope(), "/section/materials/0", soil), "/section/seismic", json!({"kh": 0.1}));
    let job = with(&given(&job, arcs([-2.0, 1.0], [8.0, 14.0], -5.0)), "/analysis/method", json!("uplift_van"));
    let sheet = json!({"name": "sheet", "kind": "geosynthetic", "line": [[8, 3], [40, 3]], "tensile": 100, "application": "passive"});
    let job = with(&job, "/section/reinforcement", json!([sheet]));
    for (property, mean) in [("unit_weight", 19), ("friction_angle", 12)] {
        let pointer = format!("/section/materials/0/{property}");
        let plain = with(&job, &pointer, json!({"mean": mean, "cov": 0.15}));
        let field = with(&plain, &format!("{pointer}/fluctuation"), json!({"horizontal": 1e5, "vertical": 1e5}));
        assert_near(first_beta(&analyze(&field)), first_beta(&analyze(&plain)), 0.01, property);
    }
}

#[test]
fn once_a_pond_is_deep_its_depth_changes_nothing() {
    let job =
        with(&given(&uniform_slope(), arcs([-2.0, 1.0], [6.0, 20.0], -3.0)), "/analysis/method", json!("uplift_van"));
    let job = with(&job, "/analysis/slices", json!(400));
    let [deep, deeper] = [12, 60].map(|level| factor(&with(&job, "/section/water/table", json!(level))));
    assert_near(deeper, deep, 2e-3 * deep, "F under 50 m of water");
    let buoyant = factor(&with(&job, "/section/materials/0/unit_weight", json!(19.0 - 9.81)));
    assert_near(deep, buoyant, 0.03 * buoyant, "F with buoyant weights");
}

#[test]
fn an_exit_too_steep_for_bishop_in_sand_has_a_solution() {
    let sand = json!({"name": "clay", "unit_weight": 19, "friction_angle": 38});
    let job = with(&with(&uniform_slope(), "/section/materials/0", sand), "/analysis/method", json!("uplift_van"));
    let found = [4.0, 0.3, 0.05].map(|height| factor(&given(&job, arcs([-2.0, height], [6.0, 20.0], -3.0))));
    assert!(found.iter().all(|factor| (1.5..4.0).contains(factor)), "{found:?}");
    assert_near(found[2], found[1], 0.02 * found[1], "F as the exit nears the vertical");
}

#[test]
fn the_search_beats_every_circle_and_every_random_surface_and_can_be_sent_back() {
    let job = certain_dike();
    let result = analyze(&job);
    let (least, mode) = (result.deterministic.factor_of_safety, &result.modes[0]);
    let found = mode.surface.uplift_van.unwrap();
    assert!(mode.kind == Shape::UpliftVan && found.right_center[0] - found.left_center[0] > 3.0, "{mode:?}");
    assert_near(found.tangent, -5.0, 0.3, "the bar, on the aquifer");
    assert!(least < 0.97 * factor(&with(&job, "/analysis/method", json!("bishop"))));
    assert_near(factor(&given(&job, json!(mode.surface))), least, 1e-9, "F sent back");

    let (mut random, mut solved) = (ChaCha8Rng::seed_from_u64(2), 0);
    for _ in 0..150 {
        let mut near = |value: f64, reach: f64| value + reach * random.random_range(-1.0..1.0f64).powi(3);
        let [left, right] = [found.left_center, found.right_center].map(|center| center.map(|at| near(at, 4.0)));
        let trial = Job::from_value(given(&job, arcs(left, right, near(found.tangent, 1.0))));
        if let Ok(other) = trial.and_then(|trial| slipfield::analyze(&trial)) {
            assert!(other.deterministic.factor_of_safety > 0.997 * least, "{:?}", other.deterministic);
            solved += 1;
        }
    }
    assert!(solved > 75, "{solved}");
}

#[test]
fn the_search_gives_an_index_and_keeps_to_its_limits() {
    let result = analyze(&dike());
    assert!(
        result.modes[0].kind == Shape::UpliftVan && first_beta(&result) <= result.deterministic.beta.unwrap() + 1e-3
    );
    assert!(probability(&result) >= 0.8 * normal_cdf(-first_beta(&result)));

    for method in ["uplift_van", "bishop"] {
        let limits = json!({"method": method, "search": {"min_radius": 40, "min_length": 55, "effort": 0.3}});
        let result = analyze(&with(&certain_dike(), "/analysis", limits));
        let surface = &result.deterministic.surface;
        let radius = surface.uplift_van.map(|arcs| arcs.left_center[1] - arcs.tangent);
        let (first, last) = (surface.points[0], surface.points[surface.points.len() - 1]);
        assert!(radius.or(surface.circle.map(|circle| circle.radius)).unwrap() > 39.999, "{surface:?}");
        assert!((last[0] - first[0]).hypot(last[1] - first[1]) > 54.999, "{surface:?}");
        assert!(!warned(&result, "surface_at_search_limit").is_empty());
    }
}

#[test]
fn the_method_and_its_shape_go_together() {
    let sound = arcs([0.0, 5.0], [8.0, 20.0], -3.0);
    assert_eq!(refused_at(&given(&uniform_slope(), sound)), ["/analysis/surfaces/0/uplift_van"]);
    let van = with(&uniform_slope(), "/analysis/method", json!("uplift_van"));
    for wrong in [arcs([9.0, 5.0], [8.0, 20.0], -3.0), arcs([0.0, -4.0], [8.0, 20.0], -3.0)] {
        assert_eq!(refused_at(&given(&van, wrong)), ["/analysis/surfaces/0/uplift_van"]);
    }
    assert_eq!(refused_at(&given(&van, json!({"points": [[0, 0], [10, -1], [25, 10]]}))), ["/analysis/surfaces/0"]);
    assert_eq!(refused_at(&with(&van, "/analysis/search/algorithm", json!("pso"))), ["/analysis/search/algorithm"]);
    assert_eq!(
        refused_at(&with(&uniform_slope(), "/analysis/search/min_radius", json!(5))),
        ["/analysis/search/min_radius"]
    );
}
