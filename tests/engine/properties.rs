//! What must hold on any section, tried on seeded random ones.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;
use serde_json::{Value, json};
use slipfield::{AnalysisResult, Job};

use crate::sections;
use crate::support::*;

/// Sections of every family but the surveyed hillsides, which are slow. Every third is by the default method.
fn jobs(first: u64) -> impl ParallelIterator<Item = Value> {
    (first..first + 18).into_par_iter().filter_map(|number| {
        let (family, job) = sections::job(number);
        let job = with(&job, "/analysis", if number % 3 == 0 { json!({}) } else { json!({"method": "bishop"}) });
        (family != "surveyed hillside" && Job::from_value(job.clone()).is_ok()).then_some(job)
    })
}

/// Allows three times the two estimates' scatter, and 0.03 in beta for the search.
#[track_caller]
fn assert_no_safer(before: &Value, after: &Value) {
    let [was, now] = [before, after].map(|job| analyze(job).system.expect("a system"));
    let scatter = was.cov.unwrap_or(0.0).hypot(now.cov.unwrap_or(0.0));
    let is_as_likely = now.probability_of_failure >= was.probability_of_failure * (1.0 - 3.0 * scatter);
    let is_close = now.beta.zip(was.beta).is_some_and(|(now, was)| now < was + 0.03);
    assert!(
        is_as_likely || is_close,
        "{} fell to {} in {after}",
        was.probability_of_failure,
        now.probability_of_failure
    );
}

#[test]
fn a_stronger_earthquake_is_never_safer() {
    jobs(5000).for_each(|job| {
        let [weak, strong] = [0.04, 0.06].map(|kh| with(&job, "/section/seismic/kh", json!(kh)));
        assert_no_safer(&weak, &strong);
    });
}

#[test]
fn weaker_soil_is_never_safer() {
    jobs(5100).for_each(|job| {
        let mut weaker = job.clone();
        let soil = &mut weaker["section"]["materials"][job["name"].as_str().unwrap().len() % 2];
        for strength in ["/cohesion/mean", "/friction_angle/mean"] {
            if let Some(mean) = soil.pointer_mut(strength) {
                *mean = json!(0.93 * mean.as_f64().unwrap());
            }
        }
        assert_no_safer(&job, &weaker);
    });
}

#[test]
fn a_smaller_least_depth_is_never_safer() {
    jobs(5200).for_each(|job| {
        let [deep, shallow] = [1.5, 0.3].map(|depth| with(&job, "/analysis/search/min_depth", json!(depth)));
        assert_no_safer(&deep, &shallow);
    });
}

#[test]
fn more_rain_is_never_safer() {
    (0..10).into_par_iter().for_each(|seed| {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let height = random.random_range(3.0..12.0);
        let run = height * random.random_range(1.2..2.2);
        let soil = |name: &str, random: &mut ChaCha8Rng| {
            json!({
                "name": name, "unit_weight": 19, "cohesion": lognormal(random.random_range(2.0..7.0), 0.3),
                "friction_angle": {"mean": random.random_range(28.0..35.0), "sd": 2},
                "suction_friction_angle": 17, "max_suction": random.random_range(10.0..50.0),
                "infiltration": {"conductivity": 1e-5, "moisture_deficit": random.random_range(0.1..0.25), "suction_head": 0.2},
            })
        };
        let job = json!({"analysis": {"method": if seed % 3 == 0 { "spencer" } else { "bishop" }}, "section": {
            "ground": [[-20, 0], [0, 0], [run, height], [run + 25.0, height]],
            "materials": [soil("upper", &mut random), soil("lower", &mut random)],
            "layers": [{"material": "upper", "bottom": [[0, -1.5], [run, height - 1.5]]}, {"material": "lower", "bottom": -8}],
            "water": {"table": [[0, -random.random_range(0.5..4.0)], [run, 0.2 * height]]},
            "wetting_front": {"suction": random.random_range(0.0..8.0)},
        }});
        let storms = [2, 8, 14, 40].map(|hours| with(&job, "/section/rainfall", json!([{"intensity": 20, "hours": hours}])));
        storms.windows(2).for_each(|pair| assert_no_safer(&pair[0], &pair[1]));
    });
}

/// Surfaces near each mode's: sagged or flattened about the chord, and stretched along it.
fn neighbours(result: &AnalysisResult, random: &mut ChaCha8Rng) -> Vec<Value> {
    let mut near = |mode: &slipfield::Mode| {
        let (points, scale) = (&mode.surface.points, 0.1 * mode.depth);
        if let Some(circle) = mode.surface.circle {
            let [x, y, radius] = [circle.center[0], circle.center[1], circle.radius]
                .map(|at| at + scale * random.random_range(-1.0..1.0));
            return json!({"circle": {"center": [x, y], "radius": radius}});
        }
        let ([first, last], sag) = ([points[0], points[points.len() - 1]], random.random_range(0.85..1.1));
        let chord = |x: f64| first[1] + (last[1] - first[1]) * (x - first[0]) / (last[0] - first[0]);
        json!({"points": points.iter().map(|&[x, y]| [x, chord(x) + sag * (y - chord(x))]).collect::<Vec<_>>()})
    };
    result.modes.iter().take(3).cycle().take(24).map(&mut near).collect()
}

#[test]
fn no_admissible_given_surface_beats_the_search() {
    let compared = jobs(5300).map(|job| {
        let searched = analyze(&job);
        let limits = &searched.analysis.search;
        let given = neighbours(&searched, &mut ChaCha8Rng::seed_from_u64(1)).into_iter().filter_map(|surface| {
            slipfield::analyze(&Job::from_value(with(&job, "/analysis/surfaces", json!([surface]))).ok()?).ok()
        });
        let is_admissible = |result: &AnalysisResult| {
            let is_large =
                |mode: &slipfield::Mode| Some(mode.depth) >= limits.min_depth && Some(mode.area) >= limits.min_area;
            let breaks_a_rule = |code: &str| ["low_m_alpha", "surface_follows_hard_boundary"].contains(&code);
            result.modes.first().is_some_and(is_large)
                && !result.warnings.iter().any(|warning| breaks_a_rule(&warning.code))
        };
        let betas: Vec<f64> = given.filter(is_admissible).filter_map(|result| result.modes[0].beta).collect();
        assert!(betas.iter().all(|&beta| beta > first_beta(&searched) - 0.03), "{betas:?} on {job}");
        betas.len()
    });
    assert!(compared.sum::<usize>() > 150);
}

#[test]
fn a_seam_through_scattered_picks_is_followed() {
    (0..12).into_par_iter().for_each(|seed| {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let picks = random.random_range(3..40);
        let pick = |i: i32| {
            let (x, scatter) = (120.0 * f64::from(i) / f64::from(picks), if i % picks == 0 { 0.0 } else { 0.15 });
            [x, x / 5.0 + scatter * random.random_range(-1.0..1.0)]
        };
        let seam: Vec<[f64; 2]> = (0..=picks).map(pick).collect();
        let job = json!({"section": {
            "ground": [[-20, 0], [0, 0], [12, 10], [82, 24], [140, 24]],
            "materials": [
                {"name": "rock", "unit_weight": 22, "cohesion": 100, "friction_angle": 35},
                {"name": "seam", "unit_weight": 19, "friction_angle": {"mean": 14, "sd": 1.5}},
            ],
            "layers": [
                {"material": "rock", "bottom": seam.iter().map(|[x, y]| [*x, y + 0.05]).collect::<Vec<_>>()},
                {"material": "seam", "bottom": seam}, {"material": "rock", "bottom": -10},
            ],
        }});
        let along = analyze(&with(&job, "/analysis/surfaces", json!([{"points": seam}])));
        assert!(first_beta(&analyze(&job)) < first_beta(&along) + 0.01, "{job}");
    });
}

#[test]
fn under_still_water_every_method_gives_the_buoyant_slope() {
    let soil =
        |name: &str, weight: f64| json!({"name": name, "unit_weight": weight, "cohesion": 9, "friction_angle": 27});
    let ground = json!([[-30, 0], [0, 0], [0, 1.5], [16, 10], [50, 10]]);
    for (level, method) in [-1.0, 0.7, 6.0, 11.0, 90.0].into_iter().flat_map(|level| {
        ["ordinary", "bishop"].into_iter().chain(ANY_SHAPE_METHODS).map(move |method| (level, method))
    }) {
        let job = |weight: f64| {
            json!({
                "analysis": {"method": method, "slices": 200, "surfaces": [{"circle": {"center": [4, 17], "radius": 20}}]},
                "section": {
                    "ground": ground, "materials": [soil("dry", 20.0), soil("wet", weight)],
                    "layers": [{"material": "dry", "bottom": level}, {"material": "wet", "bottom": -10}],
                },
            })
        };
        let wet = with(&job(20.0), "/section/water/table", json!(level));
        let [wet, buoyant] = [wet, job(20.0 - 9.81)].map(|job| analyze(&job).deterministic.factor_of_safety);
        assert_near(wet / buoyant, 1.0, 2e-4, format_args!("{method} with water at {level}"));
    }
}

#[test]
fn the_system_is_at_least_as_likely_as_each_corrected_mode() {
    jobs(5400).for_each(|job| {
        let result = analyze(&job);
        let corrected =
            result.modes.iter().filter(|mode| mode.beta.is_some()).map(|mode| mode.corrected_probability.unwrap());
        assert!(corrected.fold(0.0, f64::max) <= probability(&result), "{job}");
        assert!(result.system.unwrap().cov.is_some_and(|cov| cov < 0.5), "{job}");
    });
}
