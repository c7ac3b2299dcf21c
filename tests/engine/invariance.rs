//! Changes to a job that must not change its answer.

use serde_json::{Value, json};
use slipfield::AnalysisResult;

use crate::support::*;

/// Another way to write the same slope.
#[derive(Clone, Copy)]
struct Frame {
    flip: f64,
    shift: [f64; 2],
    is_us: bool,
}

const PLAIN: Frame = Frame { flip: 1.0, shift: [0.0; 2], is_us: false };

/// A section with one of nearly everything, and the settings to analyse it with: searches first, then given surfaces.
fn jobs(frame: Frame) -> Vec<Value> {
    let [length, stress] = if frame.is_us { [1.0 / 0.3048, 20.885_434] } else { [1.0; 2] };
    let weight = stress / length;
    let x = |x: f64| (frame.flip * x + frame.shift[0]) * length;
    let y = |y: f64| (y + frame.shift[1]) * length;
    let line = |points: &[[i32; 2]]| points.iter().map(|p| [x(p[0].into()), y(p[1].into())]).collect::<Vec<_>>();
    let section = json!({
        "ground": line(&[[-25, 0], [0, 0], [10, 6], [14, 6], [22, 11], [55, 12]]),
        "materials": [
            {"name": "fill", "unit_weight": {"mean": 19.0 * weight, "cov": 0.05}, "saturated_unit_weight": 20.0 * weight,
             "cohesion": lognormal(12.0 * stress, 0.3), "friction_angle": {"mean": 29, "sd": 2.5}},
            {"name": "clay", "unit_weight": 18.0 * weight, "cohesion": lognormal(45.0 * stress, 0.2),
             "cohesion_gradient": {"rate": 1.5 * weight, "datum": y(-1.0)}},
            {"name": "peat", "unit_weight": 14.0 * weight, "cohesion": lognormal(30.0 * stress, 0.2), "ru": 0.2,
             "friction_angle": 5},
        ],
        "layers": [{"material": "fill", "bottom": line(&[[0, -1], [40, 1]])}, {"material": "clay", "bottom": y(-7.0)}],
        "regions": [{"material": "peat", "polygon": line(&[[2, -2], [12, -2], [11, -3], [3, -3]])}],
        "water": {"table": line(&[[0, 1], [2, 1], [30, 5]]), "offset": {"mean": 0, "sd": 0.3 * length},
                  "unit_weight": 9.81 * weight},
        "loads": [{"from": x(23.0), "to": x(27.0), "pressure": lognormal(20.0 * stress, 0.2), "pressure_to": 10.0 * stress}],
        "seismic": {"kh": 0.02},
        "tension_crack": {"depth": length, "water_fraction": 0.5},
        "correlations": [{"between": ["fill.cohesion", "fill.friction_angle"], "rho": -0.3}],
    });
    let circle = json!([{"circle": {"center": [x(8.0), y(19.0)], "radius": 23.0 * length}}]);
    let polyline = json!([{"points": line(&[[-5, 0], [2, -4], [13, -4], [23, 3], [31, 13]])}]);
    let given = ["ordinary", "bishop"].map(|method| json!({"method": method, "surfaces": circle}));
    let settings = [json!({"method": "bishop"}), json!({})].into_iter().chain(given);
    (settings.chain(ANY_SHAPE_METHODS.map(|method| json!({"method": method, "surfaces": polyline}))))
        .map(|analysis| json!({"units": if frame.is_us { "us" } else { "si" }, "section": section, "analysis": analysis}))
        .collect()
}

/// A given surface must agree to `exact`. A search may end at a slightly different surface.
#[track_caller]
fn assert_same(changed: Vec<Value>, exact: f64) {
    static BASE: std::sync::LazyLock<Vec<AnalysisResult>> =
        std::sync::LazyLock::new(|| jobs(PLAIN).iter().map(analyze).collect());
    for (base, job) in BASE.iter().zip(changed) {
        let (result, what) = (analyze(&job), &job["analysis"]);
        let tolerance = if base.analysis.surfaces.is_empty() { 0.01 } else { exact };
        let factors = [&result, base].map(|result| result.deterministic.factor_of_safety);
        assert_near(factors[0], factors[1], tolerance / 4.0, format_args!("F with {what}"));
        assert_near(first_beta(&result), first_beta(base), tolerance, format_args!("beta with {what}"));
        assert_near(probability(&result) / probability(base), 1.0, 0.05, format_args!("probability with {what}"));
        assert_eq!(result.modes.len(), base.modes.len(), "modes with {what}");
    }
}

#[test]
fn mirroring() {
    assert_same(jobs(Frame { flip: -1.0, ..PLAIN }), 1e-6);
}

#[test]
fn shifting_to_national_grid_coordinates() {
    assert_same(jobs(Frame { shift: [500_000.0, 1500.0], ..PLAIN }), 1e-6);
}

#[test]
fn changing_units() {
    assert_same(jobs(Frame { is_us: true, ..PLAIN }), 1e-6);
}

#[test]
fn splitting_a_layer_in_two() {
    let split = |mut job: Value| {
        let layers = job["section"]["layers"].as_array_mut().unwrap();
        layers.insert(1, json!({"material": "clay", "bottom": [[-10, -3.5], [30, -2.5]]}));
        layers.insert(0, json!({"material": "fill", "bottom": 4}));
        job
    };
    assert_same(jobs(PLAIN).into_iter().map(split).collect(), 1e-6);
}

#[test]
fn adding_a_variable_that_touches_no_surface() {
    let add = |mut job: Value| {
        let idle = json!({"name": "idle", "unit_weight": lognormal(20.0, 0.1), "cohesion": lognormal(5.0, 0.5)});
        job["section"]["materials"].as_array_mut().unwrap().insert(0, idle);
        job
    };
    let changed: Vec<_> = jobs(PLAIN).into_iter().map(add).collect();
    let mode = &analyze(&changed[0]).modes[0];
    assert_eq!(mode.importance.get("idle.cohesion").copied().unwrap_or(0.0), 0.0);
    assert_same(changed, 1e-6);
}

#[test]
fn sending_a_returned_surface_back() {
    let wetted = with(&uniform_slope(), "/section/wetting_front/depth", lognormal(3.0, 0.1));
    let searches = jobs(PLAIN).into_iter().take(2);
    for job in searches.chain([with(&wetted, "/analysis/method", json!("bishop")), wetted]) {
        let found = analyze(&job);
        let again = |surface| analyze(&with(&job, "/analysis/surfaces", json!([surface])));
        let factor = again(&found.deterministic.surface).deterministic.factor_of_safety;
        assert_near(factor, found.deterministic.factor_of_safety, 1e-6, &job);
        for mode in &found.modes {
            let back = again(&mode.surface).modes.into_iter().find(|back| back.kind == mode.kind).unwrap();
            assert_near(
                back.factor_of_safety,
                mode.factor_of_safety,
                1e-6,
                format_args!("mode {} of {job}", mode.rank),
            );
            assert_near(back.beta.unwrap(), mode.beta.unwrap(), 1e-5, format_args!("mode {} of {job}", mode.rank));
            assert_near(back.area, mode.area, 1e-6 * mode.area, &job);
        }
    }
}

#[test]
fn the_number_of_threads() {
    let mut jobs: Vec<_> = jobs(PLAIN).into_iter().take(2).collect();
    jobs.push(with(&jobs[0], "/analysis/simulation", json!({"target_cov": 0.2})));
    jobs.push(with(&jobs[0], "/analysis/sweep", json!({"variable": "seismic.kh", "values": [0, 0.1]})));
    jobs.push(with(&jobs[0], "/analysis/search", json!({"algorithm": "slips", "effort": 0.1})));
    for job in jobs {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            serde_json::to_string(&pool.install(|| analyze(&job))).unwrap()
        });
        assert!(one == three, "{}", job["analysis"]);
    }
}

#[test]
fn setting_the_variables_to_the_design_point_gives_a_factor_of_one() {
    for mut job in jobs(PLAIN).into_iter().skip(2) {
        let mode = analyze(&job).modes.remove(0);
        assert_near(mode.alpha.values().map(|alpha| alpha * alpha).sum(), 1.0, 1e-9, "alpha");
        assert_near(mode.importance.values().sum(), 1.0, 1e-9, "importance");
        for (name, value) in mode.design_point {
            let place = ["fill", "clay", "peat"]
                .iter()
                .enumerate()
                .fold(name, |name, (i, material)| name.replace(material, &format!("materials.{i}")));
            job = with(&job, &format!("/section/{}", place.replace('.', "/")), json!(value));
        }
        job["section"]["correlations"] = json!([]);
        assert_near(analyze(&job).deterministic.factor_of_safety, 1.0, 1e-4, &job["analysis"]);
    }
}
