//! Sections on which a search or FORM is easily misled.

use serde_json::{Value, json};
use slipfield::Shape;

use crate::reference;
use crate::sections;
use crate::support::*;

fn slope(material: Value, extra: Value, analysis: Value) -> Value {
    let mut section = json!({
        "ground": [[-20, 0], [0, 0], [16, 8], [50, 8]], "materials": [material], "layers": [{"material": "soil", "bottom": -10}],
    });
    section.as_object_mut().unwrap().extend(extra.as_object().unwrap().clone());
    json!({"section": section, "analysis": analysis})
}

#[test]
fn spencers_false_roots_are_not_reported() {
    for name in ["lips-rail-embankment", "slips-2-berm"] {
        let mut job = reference::case("papers", name).job;
        let rigorous = analyze(&job);
        job["analysis"] = json!({"method": "bishop"});
        let bishop = analyze(&job).modes[0].beta.unwrap();
        assert!((rigorous.modes[0].beta.unwrap() - bishop).abs() < 0.15, "{name}");
        assert!(rigorous.modes.iter().all(|mode| mode.beta.is_some_and(|beta| beta > 0.0)), "{name}");
    }
}

/// The indices are the least that any search has found, with `effort` 30 among them.
#[test]
fn the_search_reaches_minima_that_no_single_move_leads_to() {
    let on_the_limit_of_spencers_roots = [(36, 1.395), (70, 9.213), (76, 1.201), (101, 4.788)];
    let through_a_thin_seam = [(57, 1.607), (1313, 5.814)];
    for (number, best_known) in on_the_limit_of_spencers_roots.into_iter().chain(through_a_thin_seam) {
        let (family, job) = sections::drawn(number as usize % 8, number);
        assert_near(first_beta(&analyze(&job)), best_known, 0.03, family);
    }
}

/// The indices are the least that any search has found.
#[test]
fn a_slip_on_a_floor_leaves_it_where_that_is_cheapest() {
    // Both run on under the berm to the ditch.
    for (number, best_known) in [(10353, 5.233), (10458, 4.755)] {
        let beta = first_beta(&analyze(&sections::named("dike between two waters", number)));
        assert!(beta < best_known + 0.03, "{number}: {beta}");
    }
}

/// The slip enters the seam within a metre, and is 157 m long. The index is the least that any search has found.
#[test]
fn a_whole_hillside_slides_on_a_thin_seam() {
    let modes = analyze(&sections::named("wavy seam", 130223)).modes;
    assert_near(modes[0].beta.unwrap(), 4.322, 0.03, "beta");
    assert!(modes[0].surface.points.iter().any(|point| point[0] > 150.0));
}

/// The indices are the least that any search has found.
#[test]
fn a_minimum_beyond_a_hump_or_behind_a_scarp_is_found() {
    let sections = [("humped rock", 30099, 6.701), ("sheeted fill", 30224, 5.245), ("sheeted fill", 30209, 4.928)];
    for (family, number, best_known) in sections {
        let beta = first_beta(&analyze(&sections::named(family, number)));
        assert!(beta < best_known + 0.03, "{number}: {beta}");
    }
}

/// The indices are the least that any search has found.
#[test]
fn a_slip_that_is_small_beside_the_slope_is_found() {
    let to_the_end_of_a_seam = ("dipping seams", 10351, 7.119);
    let within_a_seam_where_it_crops_out = ("dipping seams", 10456, 2.704);
    let round_the_heel_of_a_wall = ("gravity wall", 20231, 2.196);
    let in_the_rock_at_the_toe = ("wavy seam", 130163, 7.369);
    for (family, number, best_known) in
        [to_the_end_of_a_seam, within_a_seam_where_it_crops_out, round_the_heel_of_a_wall, in_the_rock_at_the_toe]
    {
        let beta = first_beta(&analyze(&sections::named(family, number)));
        assert!(beta < best_known + 0.03, "{number}: {beta}");
    }
}

#[test]
fn each_bench_under_a_thin_cover_has_a_mode_of_its_own() {
    for number in [10270, 20290, 30190, 40240] {
        let job = sections::named("thin cover", number);
        let berm = job["section"]["ground"][3][0].as_f64().unwrap();
        let of_lower_bench = first_beta(&analyze(&with(&job, "/analysis/search/crest_range", json!([0, berm]))));
        let modes = analyze(&job).modes;
        let is_on = |lower: bool| modes.iter().find(|mode| mode.surface.points.iter().all(|at| at[0] <= berm) == lower);
        assert_near(is_on(true).and_then(|mode| mode.beta).unwrap_or(f64::NAN), of_lower_bench, 0.03, number);
        assert_eq!(is_on(false).map(|mode| mode.rank), Some(1), "{number}");
    }
}

/// The indices are the least that any search has found.
#[test]
fn a_slip_that_a_bay_is_too_short_for_runs_on_past_the_next_nail() {
    for (number, best_known) in [(50218, 3.926), (50233, 2.796)] {
        let job = with(&sections::named("nailed cut", number), "/analysis/method", json!("bishop"));
        assert_near(first_beta(&analyze(&job)), best_known, 0.03, number);
    }
}

/// The indices are the least that any search has found.
#[test]
fn a_slip_that_follows_sharp_humps_or_turns_at_a_boundary_is_found() {
    for (family, number, best_known) in [
        // Over humps too sharp for a vertex.
        ("humped rock", 60264, 7.852),
        ("humped rock", 10419, 3.790),
        // Steeply through the sheets.
        ("sheeted fill", 60314, 6.148),
        // Up to the cover of a berm.
        ("thin cover", 110065, 7.852),
        // Up to the fill.
        ("loaded embankment", 30079, 2.546),
        ("loaded embankment", 101404, 2.546),
        ("loaded embankment", 101464, 3.318),
    ] {
        let beta = first_beta(&analyze(&sections::named(family, number)));
        assert!(beta < best_known + 0.03, "{number}: {beta}");
    }
}

/// The indices are the least that any search has found.
#[test]
fn the_smallest_slips_between_nails_are_found() {
    for (number, best_known) in [(60028, 3.394), (50249, 3.578)] {
        assert_near(first_beta(&analyze(&sections::job(number).1)), best_known, 0.03, number);
    }
}

/// The indices are the least that any search has found.
#[test]
fn on_an_intricate_section_a_mode_that_starts_behind_can_overtake_the_first() {
    for (number, best_known) in [(70174, 2.288), (40296, 7.829)] {
        assert_near(first_beta(&analyze(&sections::job(number).1)), best_known, 0.03, number);
    }
}

#[test]
fn a_slip_that_owes_its_index_to_a_downward_turn_is_warned_of() {
    let count = |job: Value| warned(&analyze(&job), "search_not_converged").len();
    for number in [100954, 50014] {
        assert_eq!(count(sections::named("loaded embankment", number)), 1, "{number}");
    }
    assert_eq!(count(sections::named("humped rock", 60264)), 0, "a slip that follows the rock");
}

#[test]
fn each_bay_between_sheets_has_a_mode_of_its_own() {
    let job = sections::named("sheeted fill", 10109);
    let modes = analyze(&with(&job, "/analysis/method", json!("bishop"))).modes;
    let sheets = job["section"]["reinforcement"].as_array().unwrap();
    let heads: Vec<f64> = sheets.iter().map(|sheet| sheet["line"][0][0].as_f64().unwrap()).collect();
    for bay in heads.windows(2) {
        let is_within = |mode: &&slipfield::Mode| mode.surface.points.iter().all(|at| at[0] > bay[0] && at[0] < bay[1]);
        assert_near(modes.iter().find(is_within).and_then(|mode| mode.beta).unwrap_or(f64::NAN), 5.056, 0.03, bay[0]);
    }
}

#[test]
fn a_mode_with_only_patches_of_solutions_is_found_and_warned_of() {
    let result = analyze(&sections::drawn(1, 1489).1);
    // The whole hillside can slide on the same seam, with F 2.4 and a higher index.
    assert!(result.modes[0].factor_of_safety < 1.7, "{:?}", result.modes[0]);
    assert!(result.warnings.iter().any(|warning| warning.code == "reliability_not_converged"));
}

/// The index is the least that any search has found. A descent stops at 5.56, and no limit holds it there.
#[test]
fn a_mode_that_is_worse_where_spencers_method_cannot_solve_it_is_searched_longer() {
    assert_near(first_beta(&analyze(&sections::named("wavy seam", 150233))), 5.362, 0.03, "beta");
}

#[test]
fn a_pocket_that_spencers_method_can_hardly_solve_is_found_or_warned_of() {
    let job = sections::drawn(6, 2078).1;
    let by_bishop = first_beta(&analyze(&with(&job, "/analysis/method", json!("bishop"))));
    for seed in 0..3 {
        let result = analyze(&with(&job, "/analysis/seed", json!(seed)));
        let is_warned = result.warnings.iter().any(|warning| warning.code == "method_not_converged");
        assert!(is_warned || first_beta(&result) < by_bishop + 0.3, "seed {seed}: {}", first_beta(&result));
    }
}

#[test]
fn a_slip_that_fails_by_weak_clay_or_by_a_rare_load_counts_both() {
    let job = |cohesion: Value, pressure: Value| {
        slope(
            json!({"name": "soil", "unit_weight": 19, "cohesion": cohesion}),
            json!({"loads": [{"from": 16, "to": 26, "pressure": pressure}]}),
            json!({"method": "bishop", "surfaces": [{"circle": {"center": [8, 14], "radius": 20}}]}),
        )
    };
    // With no friction, the cohesion that the circle needs is linear in the load.
    let [bare, loaded] = [0, 100].map(|load| 1.0 / analyze(&job(json!(1), json!(load))).deterministic.factor_of_safety);
    for (load, load_cov, sd) in [(1.0, 5.0, 4.5), (2.0, 3.0, 5.4), (2.0, 4.0, 6.3)] {
        let variance = f64::ln_1p(load_cov * load_cov);
        let slab = |step: i32| {
            let z = f64::from(step) / 100.0;
            let needed = bare + (loaded - bare) / 100.0 * load * (z * variance.sqrt() - variance / 2.0).exp();
            (normal_cdf(z + 0.005) - normal_cdf(z - 0.005)) * normal_cdf((needed - 45.0) / sd)
        };
        let exact: f64 = (-700..700).map(slab).sum();
        let result = analyze(&job(json!({"mean": 45, "sd": sd}), lognormal(load, load_cov)));
        assert_near(probability(&result) / exact, 1.0, 0.08, load_cov);
    }
}

#[test]
fn a_planar_slip_below_the_mean_front_can_be_sent_back() {
    let job = json!({"analysis": {"method": "bishop"}, "section": {
        "ground": [[-15, 0], [0, 0], [12, 4.5], [30, 4.5]],
        "materials": [
            {"name": "fill", "unit_weight": 19, "cohesion": 8, "friction_angle": 30},
            {"name": "clay", "unit_weight": 18, "cohesion": lognormal(31.0, 0.15)},
        ],
        "layers": [{"material": "fill", "bottom": 0}, {"material": "clay", "bottom": -4.5}],
        "wetting_front": {"depth": {"mean": 1.2, "cov": 0.6, "distribution": "gumbel"}},
    }});
    let modes = analyze(&job).modes;
    let planar = modes.iter().find(|mode| mode.kind == Shape::Planar && mode.materials == ["clay"]).unwrap();
    let again = analyze(&with(&job, "/analysis/surfaces", json!([planar.surface])));
    assert_eq!(again.modes[0].beta, planar.beta);
}

#[test]
fn a_seam_that_crops_out_twice_slides_as_a_block() {
    let seam = |drop: f64| json!([[-60, -14.0 - drop], [140, 36.0 - drop]]);
    let result = analyze(&json!({
        "section": {
            "ground": [[-60, 0], [0, 0], [20, 20], [140, 20]],
            "materials": [
                {"name": "rock", "unit_weight": 20, "cohesion": 300, "friction_angle": 40},
                {"name": "seam", "unit_weight": 20, "tan_friction_angle": {"mean": 0.4, "sd": 0.05}},
            ],
            "layers": [{"material": "rock", "bottom": seam(0.0)}, {"material": "seam", "bottom": seam(0.02)}, {"material": "rock", "bottom": -30}],
        },
        "analysis": {"method": "janbu"},
    }));
    // The seam dips at 1 in 4, so the block slides when tan φ falls to 0.25.
    assert!((result.modes[0].beta.unwrap() - 3.0).abs() < 0.03, "{:?}", result.modes[0].beta);
}

#[test]
fn water_that_has_yet_to_reach_a_slip_still_gives_it_an_index() {
    let soil = json!({"name": "soil", "unit_weight": 19, "cohesion": 3, "friction_angle": 27});
    let water = |offset: Value| json!({"water": {"table": [[0, -6], [16, 1]], "offset": offset}});
    let circle = json!({"method": "bishop", "surfaces": [{"circle": {"center": [2, 19], "radius": 19.2}}]});
    let mode = &analyze(&slope(soil.clone(), water(json!({"mean": 0, "sd": 2})), circle.clone())).modes[0];
    let at_design_point = analyze(&slope(soil, water(json!(2.0 * mode.beta.unwrap())), circle));
    assert!((at_design_point.deterministic.factor_of_safety - 1.0).abs() < 1e-6);
}

#[test]
fn a_slope_whose_bounded_variables_cannot_fail_it_has_probability_zero() {
    let soil = json!({
        "name": "soil", "cohesion": 30, "friction_angle": {"mean": 28, "cov": 0.2},
        "unit_weight": {"distribution": "beta", "mean": 15, "sd": 0.5, "min": 10, "max": 16},
    });
    let simulated = json!({"method": "bishop", "simulation": {"max_samples": 1000}});
    let run = analyze(&slope(soil.clone(), json!({}), simulated)).system.unwrap().simulation.unwrap();
    assert!(run.is_upper_bound && (run.probability_of_failure - 0.003).abs() < 1e-4);
    let result = analyze(&slope(soil, json!({}), json!({"method": "bishop"})));
    assert_eq!(result.system.unwrap().probability_of_failure, 0.0);
    assert!(result.modes.is_empty() && result.warnings.iter().any(|warning| warning.code == "no_failure_found"));
}

#[test]
fn a_submerged_slope_is_the_dry_one_with_buoyant_weight() {
    let soil = |weight: f64| json!({"name": "soil", "unit_weight": weight, "cohesion": 6, "friction_angle": 25});
    let circle = json!({"method": "bishop", "surfaces": [{"circle": {"center": [4, 17], "radius": 19}}]});
    let dry = analyze(&slope(soil(20.0 - 9.81), json!({}), circle.clone())).deterministic.factor_of_safety;
    for level in [8.0, 100.0] {
        let wet = analyze(&slope(soil(20.0), json!({"water": {"table": level}}), circle.clone()));
        assert!((wet.deterministic.factor_of_safety / dry - 1.0).abs() < 1e-3, "water at {level}");
    }
}

#[test]
fn a_vertical_cut_in_clay_stands_to_taylors_height() {
    let clay = json!({"name": "soil", "unit_weight": 20, "cohesion": 30});
    let wall = json!({"ground": [[-20, 0], [0, 0], [0, 5], [30, 5]]});
    let factor = analyze(&slope(clay, wall, json!({"method": "bishop"}))).deterministic.factor_of_safety;
    assert!((factor / (3.83 * 30.0 / (20.0 * 5.0)) - 1.0).abs() < 0.002, "{factor}");
}

#[test]
fn a_strip_load_on_level_clay_gives_fellenius_circle_and_a_warning_for_the_wedge() {
    let clay = json!({"name": "soil", "unit_weight": 18, "cohesion": 20});
    let strip = json!({"ground": [[-30, 0], [30, 0]], "loads": [{"from": 0, "to": 5, "pressure": 100}]});
    let [circle, wedge] =
        ["bishop", "spencer"].map(|method| analyze(&slope(clay.clone(), strip.clone(), json!({"method": method}))));
    assert!((circle.deterministic.factor_of_safety / (5.52 * 20.0 / 100.0) - 1.0).abs() < 0.002);
    assert!(circle.warnings.is_empty() && wedge.warnings.iter().any(|warning| warning.code == "sharp_corner"));
}

#[test]
fn a_pool_that_fails_a_bank_only_at_middle_levels_is_counted_from_below_within_and_above() {
    let job = reference::case("faults", "critical-pool").job;
    let job = with(&job, "/analysis/method", json!("bishop"));
    // An independent search finds F under 1 for levels from 2.40 to 4.59.
    for mean in [0.0, 3.5, 7.0] {
        let exact = normal_cdf((4.59 - mean) / 2.0) - normal_cdf((2.40 - mean) / 2.0);
        assert_near(probability(&analyze(&with(&job, "/section/water/table", json!(mean)))) / exact, 1.0, 0.15, mean);
    }
}

#[test]
fn a_sand_that_stands_alike_dry_and_drowned_still_fails_at_the_levels_between() {
    let circle = json!({"method": "bishop", "surfaces": [{"circle": {"center": [3, 18], "radius": 18.5}}]});
    let sand = json!({"name": "soil", "unit_weight": 19, "friction_angle": 33});
    let job = slope(sand, json!({"water": {"table": -8}, "model_factor": 0.625}), circle);
    let at = |offset: Value| with(&job, "/section/water/offset", offset);
    assert_near(factor(&at(json!(24))), factor(&job), 1e-4, "drowned");
    let beta = first_beta(&analyze(&at(json!({"mean": 0, "sd": 3}))));
    assert_near(factor(&at(json!(3.0 * beta))), 1.0, 1e-3, "at the design point");
    assert!((2.5..3.0).contains(&beta), "{beta}");
}

#[test]
fn limits_that_may_hide_something_worse_are_named() {
    let codes = |job: &Value| analyze(job).warnings.into_iter().map(|warning| warning.code).collect::<Vec<_>>();
    let veneer = reference::case("faults", "thin-veneer").job;
    assert!(
        codes(&with(&veneer, "/analysis/search/min_depth", json!(0.5)))
            .contains(&"layer_thinner_than_min_depth".into())
    );
    assert!(codes(&reference::case("faults", "undrained-too-low").job).contains(&"polyline_far_below_circle".into()));
    assert!(codes(&uniform_slope()).is_empty());
    for method in ["bishop", "spencer"] {
        let held =
            analyze(&with(&uniform_slope(), "/analysis", json!({"method": method, "search": {"min_area": 150}})));
        assert_near(held.modes[0].area, 152.0, 3.0, method);
        assert!(held.warnings.iter().any(|warning| warning.message.contains("`min_area`")), "{method}");
    }
}

#[test]
fn a_refused_surface_gets_its_reason() {
    let clay = json!({"name": "soil", "unit_weight": 20, "cohesion": 30});
    let circle = json!({"surfaces": [{"circle": {"center": [0, 5], "radius": 4}}]});
    let job = slope(clay, json!({"ground": [[-20, 0], [0, 0], [0, 5], [30, 5]]}), circle);
    let refusal = slipfield::analyze(&slipfield::Job::from_value(job).unwrap()).unwrap_err().to_string();
    assert!(refusal.contains("no slope of the interslice forces balances both"), "{refusal}");
}
