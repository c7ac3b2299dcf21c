//! Random fields and length: limits, closed forms, invariances and refusals.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};
use slipfield::{AnalysisResult, Error, Job};

use crate::reference::case;
use crate::support::*;

const FLUCTUATION: &str = "/section/materials/0/cohesion/fluctuation";

/// Cho's clay slope, by Bishop's method.
fn clay() -> Value {
    case("fields", "cho-undrained").job
}

/// The same on its likeliest circle alone.
fn one_circle() -> Value {
    let case = case("fields", "cho-undrained");
    case.job_with(&case.expect[1].analysis)
}

fn field(mean: f64, cov: f64, fluctuation: Value) -> Value {
    with(&lognormal(mean, cov), "/fluctuation", fluctuation)
}

/// Within three times the scatter of their difference.
#[track_caller]
fn assert_agree(a: &AnalysisResult, b: &AnalysisResult, what: &str) {
    let [first, second] = [a, b].map(|result| result.system.as_ref().unwrap().cov.unwrap());
    assert_near((probability(a) / probability(b)).ln(), 0.0, 3.0 * first.hypot(second), what);
}

#[test]
fn infinite_scales_give_the_plain_variable() {
    let plain = analyze(&with(&clay(), "/section/materials/0/cohesion", lognormal(23.0, 0.3)));
    for same in [json!({}), json!({"vertical": 1, "mean_share": 1})] {
        assert_eq!(analyze(&with(&clay(), FLUCTUATION, same)), plain);
    }
    let vast = analyze(&with(&clay(), FLUCTUATION, json!({"horizontal": 1e9, "vertical": 1e9})));
    assert_agree(&vast, &plain, "vast scales");
    assert_near(first_beta(&vast), first_beta(&plain), 2e-3, "beta");
    assert_near(vast.modes[0].design_point["clay.cohesion"], plain.modes[0].design_point["clay.cohesion"], 0.02, "cu");
}

#[test]
fn slices_and_threads_change_nothing() {
    let usual = analyze(&clay());
    assert_agree(&analyze(&with(&clay(), "/analysis/slices", json!(400))), &usual, "400 slices");
    let threads = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    assert_eq!(threads.install(|| analyze(&clay())), usual);
}

#[test]
fn mirroring_ragged_ground_changes_nothing_and_polylines_add_to_circles() {
    let job = |flip: f64, method: &str| {
        let ground =
            [[-12.0, 0.2], [-4.0, -0.1], [0.0, 0.0], [3.0, 2.6], [4.5, 2.9], [8.0, 6.1], [12.0, 5.8], [22.0, 6.3]];
        let scales = json!({"horizontal": 15, "vertical": 2});
        let soil = json!({"name": "till", "unit_weight": 19, "cohesion": field(6.0, 0.35, scales), "friction_angle": lognormal(28.0, 0.08)});
        let section = json!({"ground": ground.map(|[x, y]| [flip * x, y]), "materials": [soil], "layers": [{"material": "till", "bottom": -3}]});
        analyze(&json!({"section": section, "analysis": {"method": method, "slices": 20, "search": {"effort": 0.2}}}))
    };
    let [left, right] = [1.0, -1.0].map(|flip| job(flip, "spencer"));
    assert_agree(&left, &right, "mirrored");
    assert_near(first_beta(&left), first_beta(&right), 0.05, "beta");
    assert!(probability(&left) > probability(&job(-1.0, "bishop")));
    let (mode, map) = (&right.modes[0], &right.modes[0].design_fields[0]);
    let weakest = map.values.iter().flat_map(|row| row.iter().enumerate()).min_by(|a, b| a.1.total_cmp(b.1)).unwrap();
    let x = map.x[0] + (map.x[1] - map.x[0]) * (weakest.0 as f64 + 0.5) / map.values[0].len() as f64;
    assert!((mode.surface.points[0][0]..mode.surface.points.last().unwrap()[0]).contains(&x), "{x}");
}

/// With normal fields the infinite slope's margin is normal, and Vanmarcke's variance function gives its scatter.
#[test]
fn a_planar_slip_matches_its_closed_form() {
    let (run, rise, depth, mean_share) = (20.0f64, 15.0f64, 2.0, 0.2);
    let reduction = |length: f64| (2.0 * length - 1.0 + (-2.0 * length).exp()) / (2.0 * length * length);
    let cohesion = json!({"mean": 9, "sd": 2, "fluctuation": {"horizontal": 8, "mean_share": mean_share}});
    let weight = json!({"mean": 19, "sd": 2.5, "fluctuation": {"horizontal": 30}});
    let result = analyze(&json!({
        "section": {
            "ground": [[-10, 0], [0, 0], [run, rise], [40, rise]],
            "materials": [{"name": "soil", "unit_weight": weight, "cohesion": cohesion, "tan_friction_angle": 0.5}],
            "layers": [{"material": "soil", "bottom": -5}],
            "wetting_front": {"depth": depth},
        },
        "analysis": {"shape": "planar"},
    }));
    let per_weight = depth * (rise / run - 0.5) / (1.0 + (rise / run).powi(2));
    let variances = [
        4.0 * (mean_share + (1.0 - mean_share) * reduction(run / 8.0)),
        (2.5 * per_weight).powi(2) * reduction(run / 30.0),
    ];
    let beta = (9.0 - 19.0 * per_weight) / (variances[0] + variances[1]).sqrt();
    assert_near(first_beta(&result), beta, 0.01, "beta");
    assert_near(probability(&result) / normal_cdf(-beta), 1.0, 0.08, "probability");
    assert_near(
        result.modes[0].importance["soil.cohesion"],
        variances[0] / (variances[0] + variances[1]),
        0.005,
        "importance",
    );
    assert_eq!(warned(&result, "planar_slips_average_fields").len(), 1);
}

/// A wrong gradient by any kind of field would leave the index above that of the samples.
#[test]
fn every_method_rates_every_kind_of_field_as_samples_do() {
    let scales = || json!({"horizontal": 30, "vertical": 5, "model": "gaussian"});
    let section = json!({
        "ground": [[-15, 0], [0, 0], [14, 7], [35, 7]],
        "materials": [
            {"name": "fill", "unit_weight": field(19.0, 0.12, scales()), "cohesion": field(8.0, 0.4, scales()), "friction_angle": field(30.0, 0.15, scales())},
            {"name": "clay", "unit_weight": 17, "shansep": {"ratio": field(0.42, 0.15, scales()), "exponent": 0.8, "pop": lognormal(90.0, 0.1)}},
        ],
        "layers": [{"material": "fill", "bottom": -1}, {"material": "clay", "bottom": -8}],
        "water": {"table": -0.5, "offset": {"mean": 0, "sd": 0.3}},
        "seismic": {"kh": lognormal(0.08, 0.2)},
        "reinforcement": [{"name": "nail", "kind": "nail", "line": [[10, 5], [26, 1]], "tensile": lognormal(40.0, 0.2), "application": "passive"}],
        "correlations": [{"between": ["fill.cohesion", "fill.friction_angle"], "rho": -0.3}],
    });
    for method in ["ordinary", "bishop"].into_iter().chain(ANY_SHAPE_METHODS) {
        let circle = json!({"circle": {"center": [6, 12], "radius": 16}});
        let analysis = json!({"method": method, "surfaces": [circle], "slices": 12, "search": {"effort": 0.1}});
        let result = analyze(&json!({"section": section, "analysis": analysis}));
        assert_near(first_beta(&result), result.system.as_ref().unwrap().beta.unwrap(), 0.05, method);
        assert!(result.modes[0].importance["fill.unit_weight"] > 0.02, "{method}");
    }
}

#[test]
fn longer_scales_are_less_safe_whatever_the_field() {
    let mut random = ChaCha8Rng::seed_from_u64(15);
    let marginals = [
        json!({"mean": 23, "cov": 0.25}),
        json!({"mean": 23, "cov": 0.3, "distribution": "gumbel"}),
        json!({"distribution": "uniform", "min": 10, "max": 36}),
        json!({"distribution": "triangular", "min": 8, "mode": 21, "max": 40}),
        json!({"distribution": "beta", "mean": 23, "sd": 6, "min": 5, "max": 50}),
        json!({"mean": 23, "cov": 0.3, "distribution": "lognormal", "max": 35}),
    ];
    for (marginal, model) in
        marginals.into_iter().zip(["exponential", "gaussian", "separable_exponential"].into_iter().cycle())
    {
        let [horizontal, vertical, mean_share] =
            [10.0..60.0, 1.0..5.0, 0.0..0.4].map(|range| random.random_range(range));
        let [short, long] = [1.0, 3.0].map(|times: f64| {
            let fluctuation = json!({"horizontal": times * horizontal, "vertical": times * vertical, "model": model, "mean_share": mean_share});
            analyze(&with(&one_circle(), "/section/materials/0/cohesion", with(&marginal, "/fluctuation", fluctuation)))
        });
        assert!(first_beta(&short) > first_beta(&long) && probability(&short) < probability(&long), "{marginal}");
        for result in [short, long] {
            assert_near(first_beta(&result), result.system.as_ref().unwrap().beta.unwrap(), 0.08, &marginal);
            assert_near(result.modes[0].alpha["clay.cohesion"], -1.0, 1e-9, &marginal);
        }
    }
}

#[test]
fn a_mode_whose_solutions_end_before_it_fails_is_counted_alike_on_every_seed() {
    // Spencer's method loses this slip along a wavy seam just above F = 1. Janbu's has no gaps, and nearly the same F.
    let job = with(&crate::soils::job(8).1, "/section/model_factor", json!(0.7744));
    let janbu = probability(&analyze(&with(&job, "/analysis", json!({"method": "janbu"}))));
    for seed in [1, 3, 8] {
        let result = analyze(&with(&job, "/analysis", json!({"seed": seed})));
        assert_near(probability(&result) / janbu, 1.0, 0.1, seed);
        assert!(result.modes[0].beta.is_some() || !warned(&result, "reliability_not_converged").is_empty());
    }
}

#[test]
fn two_arcs_and_a_bar_add_to_circles() {
    let [circles, arcs] =
        ["bishop", "uplift_van"].map(|method| analyze(&with(&clay(), "/analysis", json!({"method": method}))));
    assert!((1.0..2.5).contains(&(probability(&arcs) / probability(&circles))), "{:?}", arcs.system);
    assert_near(arcs.modes[0].corrected_probability.unwrap() / normal_cdf(-first_beta(&arcs)), 1.0, 0.2, "the mode");
}

#[test]
fn every_sampler_agrees_with_the_estimate() {
    let estimate = analyze(&clay());
    for method in ["monte_carlo", "importance", "subset"] {
        let simulation = json!({"method": method, "target_cov": 0.07, "max_samples": 8000});
        assert_agree(&analyze(&with(&clay(), "/analysis/simulation", simulation)), &estimate, method);
    }
}

#[test]
fn length_follows_the_outcrossing_formula() {
    let along = with(&one_circle(), "/section/materials/0/cohesion/fluctuation/along", json!(50));
    assert_eq!(warned(&analyze(&along), "along_ignored").len(), 1);
    let over = |job: &Value, length: f64| {
        let system = analyze(&with(job, "/section/length", json!(length))).system.unwrap();
        (system.probability_of_failure, system.beta.unwrap(), system.over_length.unwrap().probability_of_failure)
    };
    let (section, beta, whole) = over(&along, 500.0);
    let crossings = (500.0 - 50.0 / beta) * (-beta * beta / 2.0).exp() / (50.0 * std::f64::consts::TAU.sqrt());
    assert_near(whole, 1.0 - (1.0 - section) * (-crossings).exp(), 1e-9, "500 m");
    assert_eq!(over(&along, 10.0).2, section);
    assert_eq!(over(&one_circle(), 500.0).2, section);
    // An uncertain mean is the same all along, so it gains less from length.
    let gain = |mean_share: f64| {
        let (section, _, whole) =
            over(&with(&along, FLUCTUATION, json!({"along": 50, "mean_share": mean_share})), 500.0);
        whole / section
    };
    assert!(gain(0.0) > gain(0.6) && gain(0.6) > 1.5);
}

#[test]
fn zones_hazards_and_sweeps_see_the_field_and_the_length() {
    let job = with(&one_circle(), "/section/materials/0/cohesion/fluctuation/along", json!(50));
    let job = with(&job, "/section/length", json!(300));
    let zones = json!([{"name": "track", "from": 22, "to": 25}, {"name": "house", "from": 0, "to": 2}]);
    let hazard = json!({"variable": "seismic.kh", "return_periods": [[2, 0.005], [100, 0.05]]});
    let result = analyze(&with(&with(&job, "/section/zones", zones), "/analysis/hazard", hazard));
    let (system, annual) = (result.system.as_ref().unwrap(), result.annual.as_ref().unwrap());
    assert_eq!(result.zones[0].over_length, system.over_length);
    assert_eq!(result.zones[1].over_length.unwrap().probability_of_failure, 0.0);
    let whole = annual.over_length.as_ref().unwrap();
    assert_eq!(annual.zones[0].over_length.as_ref(), Some(whole));
    assert!(whole.probability_of_failure > 3.0 * annual.probability_of_failure);
    let (point, over) = (annual.fragility[2], whole.fragility[2]);
    let shaken = analyze(&with(&job, "/section/seismic", json!({"kh": point.value}))).system.unwrap();
    assert_eq!(point.probability_of_failure, shaken.probability_of_failure);
    assert_eq!(over.probability_of_failure, shaken.over_length.unwrap().probability_of_failure);
    let sweep = json!({"variable": "clay.cohesion.fluctuation.vertical", "values": [1, 4]});
    let points = analyze(&with(&job, "/analysis/sweep", sweep)).sweep.unwrap();
    assert!(points[0].probability_of_failure.unwrap() < 0.3 * system.probability_of_failure);
    assert_eq!(points[1].probability_of_failure, Some(system.probability_of_failure));
}

#[test]
fn what_has_no_meaning_is_refused_by_name() {
    let varying = |mean: f64| field(mean, 0.1, json!({"vertical": 2}));
    let hazard =
        json!({"variable": "seismic.kh", "return_periods": [[2, 0.01], [100, 0.05]], "survived": {"value": 0.01}});
    let heavy = with(&clay(), "/section/materials/0/unit_weight", varying(20.0));
    let heavy = with(&heavy, "/section/water", json!({"table": 4}));
    for (job, pointer, value, refused) in [
        (&clay(), "/section/model_factor", varying(1.0), "/section/model_factor/fluctuation"),
        (&clay(), "/section/materials/0/ru", varying(0.1), "/section/materials/0/ru/fluctuation"),
        (&clay(), FLUCTUATION, json!({"vertical": 0}), "/section/materials/0/cohesion/fluctuation/vertical"),
        (&clay(), FLUCTUATION, json!({"mean_share": 2}), "/section/materials/0/cohesion/fluctuation/mean_share"),
        (
            &clay(),
            "/section/stages",
            json!([{"loads": [{"from": 21, "to": 25, "pressure": varying(10.0)}]}]),
            "/section/stages/0/loads/0/pressure/fluctuation",
        ),
        (&clay(), "/section/length", json!(-5), "/section/length"),
        (&clay(), "/analysis/reliability", json!("fosm"), "/analysis/reliability"),
        (&clay(), "/analysis/search", json!({"algorithm": "pso"}), "/analysis/search/algorithm"),
        (&clay(), "/analysis/hazard", hazard, "/analysis/hazard/survived"),
        (&clay(), "/section/water", json!({"table": 9, "drawdown_to": 5}), "/section/water/drawdown_to"),
        (
            &heavy,
            "/section/materials/0/saturated_unit_weight",
            json!(21),
            "/section/materials/0/unit_weight/fluctuation",
        ),
        (
            &heavy,
            "/section/correlations",
            json!([{"between": ["clay.cohesion", "clay.unit_weight"], "rho": 0.3}]),
            "/section/correlations/0/between",
        ),
    ] {
        assert_eq!(refused_at(&with(job, pointer, value)), [refused]);
    }
    let sheet = json!([{"name": "grid", "kind": "geosynthetic", "line": [[14, 7], [24, 7]], "tensile": 30, "interaction": 0.7}]);
    for (pointer, value, words) in [
        (FLUCTUATION, json!({"horizontal": 0.2, "vertical": 0.05}), "past the limit of 50000"),
        ("/section/reinforcement", sheet, "pull-out of \"grid\""),
    ] {
        let refusal = slipfield::analyze(&Job::from_value(with(&clay(), pointer, value)).unwrap());
        assert!(
            matches!(&refusal, Err(Error::Invalid(faults)) if faults[0].pointer == FLUCTUATION && faults[0].detail.contains(words)),
            "{refusal:?}"
        );
    }
}
