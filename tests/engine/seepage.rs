//! Steady seepage against closed forms, finer meshes and given tables.

use serde_json::{Value, json};
use slipfield::FlowNet;

use crate::reference::case;
use crate::support::*;

fn soil(name: &str, k: f64, ratio: f64) -> Value {
    json!({"name": name, "unit_weight": 19, "cohesion": 20, "friction_angle": 30, "permeability": {"k": k, "ratio": ratio}})
}

/// The flow through a block 5 m long and 11 m high. A load gives it something to slide.
fn block(materials: Value, layers: &[(&str, f64)], regions: Value, [left, right]: [f64; 2]) -> FlowNet {
    let layers: Vec<_> =
        layers.iter().map(|(material, bottom)| json!({"material": material, "bottom": bottom})).collect();
    let section = json!({
        "ground": [[0, 11], [5, 11]], "materials": materials, "layers": layers, "regions": regions,
        "loads": [{"from": 1, "to": 2, "pressure": 50}], "water": {"seepage": {"left": left, "right": right}},
    });
    let surfaces = json!([{"circle": {"center": [2.5, 12], "radius": 2}}]);
    analyze(&json!({"section": section, "analysis": {"method": "bishop", "surfaces": surfaces}})).seepage.unwrap()
}

#[test]
fn a_rectangular_dam_passes_dupuits_discharge() {
    // Charny (1951) showed that it is exact, whatever the vertical permeability.
    for (ratio, right) in [(1.0, 5.0), (1.0, 0.0), (0.1, 2.0)] {
        let net = block(json!([soil("fill", 1e-5, ratio)]), &[("fill", 0.0)], json!([]), [10.0, right]);
        let exact = 1e-5 * (100.0 - right * right) / (2.0 * 5.0);
        assert_near(net.discharge, exact, 0.01 * exact, format_args!("ratio {ratio}, tailwater {right}"));
    }
}

#[test]
fn a_rectangular_dam_has_polubarinova_kochinas_seepage_face() {
    let net = block(json!([soil("fill", 1e-5, 1.0)]), &[("fill", 0.0)], json!([]), [10.0, 5.0]);
    let exit = net.free_surface.iter().flatten().filter(|point| point[0] > 4.999).map(|point| point[1]);
    assert_near(exit.fold(0.0, f64::max), 6.624, net.element_size, "the top of the seepage face");
}

#[test]
fn layers_with_a_free_surface_pass_girinskys_discharge() {
    let materials = json!([soil("silt", 1e-6, 1.0), soil("sand", 2e-5, 0.5)]);
    let net = block(materials, &[("silt", 3.0), ("sand", 0.0)], json!([]), [10.0, 4.0]);
    let potential = |head: f64| 2e-5 * 3.0 * (head - 1.5) + 1e-6 * (head - 3.0).powi(2) / 2.0;
    let exact = (potential(10.0) - potential(4.0)) / 5.0;
    assert_near(net.discharge, exact, 0.005 * exact, "discharge");
}

#[test]
fn confined_layers_add_in_parallel_and_in_series() {
    let seal = json!({"name": "seal", "impenetrable": true});
    let materials = json!([soil("cover", 1e-12, 1.0), seal, soil("silt", 1e-6, 0.2), soil("sand", 1e-4, 1.0)]);
    let sealed = [("cover", 9.0), ("seal", 3.0)];
    let parallel =
        block(materials.clone(), &[&sealed[..], &[("silt", 1.0), ("sand", 0.0)]].concat(), json!([]), [8.0, 6.0]);
    let exact = (2.0 * 1e-6 + 1e-4) * 2.0 / 5.0;
    assert_near(parallel.discharge, exact, 1e-6 * exact, "in parallel");

    let plug = json!([{"material": "silt", "polygon": [[1, 0], [3, 0], [3, 3], [1, 3]]}]);
    let series = block(materials, &[&sealed[..], &[("sand", 0.0)]].concat(), plug, [8.0, 6.0]);
    let exact = 3.0 * 2.0 / (2.0 / 1e-6 + 3.0 / 1e-4);
    assert_near(series.discharge, exact, 1e-6 * exact, "in series");
    // The head falls to 7 m after half of the resistance.
    let middle = series.equipotentials.iter().find(|line| (line.head - 7.0).abs() < 1e-6).unwrap();
    let exact = 1.0 + (0.5 * (2.0 / 1e-6 + 3.0 / 1e-4) - 1.0 / 1e-4) * 1e-6;
    middle.lines[0].iter().for_each(|point| assert_near(point[0], exact, 1e-6, "the middle equipotential"));
}

/// A reference case with the surface of its first expectation.
fn on_its_surface(name: &str) -> Value {
    let case = case("water", name);
    case.job_with(&case.expect[0].analysis)
}

#[test]
fn halving_the_elements_moves_the_factor_of_safety_by_under_half_a_percent() {
    for name in ["acads-5-seepage", "dam-with-drain", "duncan-wright-homogeneous-dam", "duncan-wright-underseepage"] {
        let job = on_its_surface(name);
        let coarse = analyze(&job);
        let (net, expected) = (coarse.seepage.unwrap(), coarse.deterministic.factor_of_safety);
        let fine = analyze(&with(&job, "/section/water/seepage/element_size", json!(net.element_size / 2.0)));
        assert!(fine.seepage.unwrap().elements > 3 * net.elements, "{name}");
        assert_near(fine.deterministic.factor_of_safety, expected, 0.005 * expected, name);
    }
}

#[test]
fn still_water_equals_a_level_table() {
    let job = with(&on_its_surface("acads-5-seepage"), "/section/materials/0/saturated_unit_weight", json!(22));
    for (level, method) in [(24.6, "ordinary"), (29.0, "spencer"), (31.0, "bishop"), (40.0, "morgenstern_price")] {
        let [seeping, still] = [json!({"seepage": {"left": level, "right": level}}), json!({"table": level})]
            .map(|water| factor(&with(&with(&job, "/section/water", water), "/analysis/method", json!(method))));
        assert_near(seeping, still, 5e-4 * still, format_args!("{method} at {level}"));
    }
}

#[test]
fn an_uncertain_level_fails_the_slope_where_a_known_one_does() {
    for (name, end, sd) in [("duncan-wright-homogeneous-dam", "left", 1.5), ("acads-5-seepage", "right", 0.5)] {
        let (mut job, pointer) = (on_its_surface(name), format!("/section/water/seepage/{end}"));
        job = with(&job, "/section/model_factor", json!(1.04 / factor(&job)));
        let level = json!({"mean": job.pointer(&pointer), "sd": sd});
        let result = analyze(&with(&with(&job, &pointer, level), "/analysis/simulation", json!({"target_cov": 0.05})));
        let failing = result.modes[0].design_point[&format!("water.seepage.{end}")];
        // The shore moves from node to node, so the two agree only to the accuracy of the mesh.
        assert_near(factor(&with(&job, &pointer, json!(failing))), 1.0, 0.005, name);
        assert_near(probability(&result) / normal_cdf(-first_beta(&result)), 1.0, 0.15, name);
    }
}

#[test]
fn a_level_that_can_overtop_is_warned_of() {
    let warnings = |sd: f64| {
        let job = with(&on_its_surface("dam-with-drain"), "/section/water/seepage/left", json!({"mean": 40, "sd": sd}));
        warned(&analyze(&with(&job, "/analysis/reliability", json!("fosm"))), "overtopping_not_counted").len()
    };
    assert_eq!([warnings(1.0), warnings(3.0)], [0, 1]);
}

#[test]
fn the_example_dike_is_the_same_on_any_number_of_threads_and_in_a_sweep() {
    let job = serde_json::from_str(include_str!("../../examples/dike-seepage.json")).unwrap();
    let surfaces = json!([{"circle": {"center": [37, 17], "radius": 20.5}}]);
    let sweep = json!({"variable": "water.seepage.left", "values": [2, 4.5]});
    let job = with(&job, "/analysis", json!({"method": "bishop", "surfaces": surfaces, "sweep": sweep}));
    let [one, three] = [1, 3]
        .map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| analyze(&job)));
    assert!(one == three);
    let [low, high] = [0, 1].map(|i| one.sweep.as_ref().unwrap()[i].probability_of_failure.unwrap());
    assert!(low < probability(&one) && probability(&one) < high, "{low}, {}, {high}", probability(&one));
}
