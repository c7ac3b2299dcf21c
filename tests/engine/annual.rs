//! Zones, the annual probability and survival: closed forms, and what must always hold.

use serde_json::{Value, json};
use slipfield::{Annual, Error, Job};

use crate::support::{analyze, assert_near, lognormal, normal_cdf, probability, uniform_slope, warned, with};

/// A slip on which F is `cohesion / depth`, so that the two are a resistance and a load.
fn resistance_and_load(cohesion: Value, hazard: Value) -> Value {
    json!({
        "section": {
            "ground": [[-100, 0], [0, 0], [200, 200], [300, 200]],
            "materials": [{"name": "clay", "unit_weight": 2, "cohesion": cohesion}],
            "layers": [{"material": "clay", "bottom": -50}],
            "wetting_front": {"depth": 5},
        },
        "analysis": {"shape": "planar", "hazard": hazard},
    })
}

/// The year's greatest depth is N(5, 1).
fn normal_hazard() -> Value {
    let points: Vec<_> = (-14..=22).map(|i| f64::from(i) / 4.0).map(|z| [1.0 / normal_cdf(-z), 5.0 + z]).collect();
    json!({"variable": "wetting_front.depth", "return_periods": points})
}

fn annual(job: &Value) -> Annual {
    analyze(job).annual.expect("an annual probability")
}

#[test]
fn having_stood_takes_the_textbook_index_from_1_414_to_1_855() {
    let job = resistance_and_load(json!({"mean": 7, "sd": 1}), normal_hazard());
    assert_near(annual(&job).beta.unwrap(), 2f64.sqrt(), 0.01, "without survival");
    let updated = annual(&with(&job, "/analysis/hazard/survived", json!({"value": 6})));
    assert_near(updated.beta.unwrap(), 1.855, 0.01, "with survival");
    assert_near(updated.without_survival, normal_cdf(-(2f64.sqrt())), 0.001, "beside it");
    assert_near(updated.probability_of_standing.unwrap(), normal_cdf(1.0), 0.001, "that it stood");
    for point in updated.fragility {
        assert_near(point.probability_of_failure, normal_cdf(point.value - 7.0), 0.002, point.value);
    }
    // With a quarter of the strength lost, standing at 8 then is standing at 6 now.
    let weakened = annual(&with(&job, "/analysis/hazard/survived", json!({"value": 8, "strength_loss": 0.25})));
    assert_near(weakened.beta.unwrap(), 1.855, 0.01, "with a loss of strength");
}

#[test]
fn with_no_random_variable_it_is_the_chance_that_the_hazard_passes_the_strength() {
    let hazard = json!({"variable": "wetting_front.depth", "return_periods": [[2, 4], [10, 5], [100, 6]]});
    // The second lies beyond the last point, as far in Gumbel's variate as that is from the one before.
    for (strength, expected) in [(5.0, 0.1), (7.0, 9.582e-4)] {
        let found = annual(&resistance_and_load(json!(strength), hazard.clone())).probability_of_failure;
        assert_near(found / expected, 1.0, 0.03, strength);
    }
}

#[test]
fn a_slope_that_can_hardly_have_stood_gets_no_credit() {
    let hazard = with(&normal_hazard(), "/survived", json!({"value": 10.5}));
    let result = analyze(&resistance_and_load(json!({"mean": 7, "sd": 1}), hazard));
    assert_eq!(warned(&result, "survival_implausible").len(), 1);
    let annual = result.annual.unwrap();
    assert_eq!(annual.probability_of_failure, annual.without_survival);
}

#[test]
fn nor_does_one_that_the_hazard_cannot_harm() {
    let job = with(&uniform_slope(), "/section/water", json!({"table": -200}));
    let hazard = json!({"variable": "water.offset", "return_periods": [[2, 0.2], [100, 1]], "survived": {"value": 1}});
    let result = analyze(&with(&job, "/analysis", json!({"method": "bishop", "hazard": hazard})));
    assert_eq!(warned(&result, "hazard_has_no_effect").len(), 1);
    assert_near(result.annual.as_ref().unwrap().probability_of_failure / probability(&result), 1.0, 0.1, "the ratio");
}

fn with_track(method: &str, cohesion: f64) -> Value {
    let job = with(&uniform_slope(), "/section/materials/0/cohesion", lognormal(cohesion, 0.3));
    let zones = json!([{"name": "face", "from": 5, "to": 15}, {"name": "track", "from": 28, "to": 25}]);
    let job = with(&with(&job, "/section/zones", zones), "/section/water", json!({"table": [[0, -1], [20, 3]]}));
    with(&job, "/analysis", json!({"method": method}))
}

#[test]
fn a_zone_is_never_likelier_than_the_system_and_survival_never_raises_a_figure() {
    for (method, cohesion, survived) in
        [("bishop", 6.0, 0.0), ("bishop", 12.0, 0.08), ("bishop", 20.0, 0.2), ("spencer", 12.0, 0.05)]
    {
        let plain = with_track(method, cohesion);
        let hazard = json!({"variable": "seismic.kh", "return_periods": [[5, 0.02], [500, 0.2]], "survived": {"value": survived}});
        let result = analyze(&with(&plain, "/analysis/hazard", hazard));
        let [face, track] = [0, 1].map(|zone| result.zones[zone].probability_of_failure.unwrap());
        assert!(
            track < 0.9 * face && face <= probability(&result) && face > 0.85 * probability(&result),
            "{:?}",
            result.zones
        );
        assert!(result.zones[1].surface.as_ref().unwrap().points.last().unwrap()[0] > 25.0 - 1e-6);

        let annual = result.annual.unwrap();
        assert!(0.0 < annual.probability_of_failure && annual.probability_of_failure < annual.without_survival);
        for zone in &annual.zones {
            assert!(zone.probability_of_failure <= zone.without_survival.min(annual.probability_of_failure));
            let mut points = zone.fragility.iter().zip(&annual.fragility);
            assert!(
                points.all(
                    |(own, any)| own.value == any.value && own.probability_of_failure <= any.probability_of_failure
                )
            );
        }
        let as_given = analyze(&with(&plain, "/section/zones", json!([])));
        assert_eq!((&result.system, &result.modes), (&as_given.system, &as_given.modes));
    }
}

#[test]
fn a_zone_is_the_same_in_a_mirror_and_counts_only_the_given_surfaces_that_reach_it() {
    let job = with_track("bishop", 10.0);
    let mirrored = with(&job, "/section/ground", json!([[-50, 10], [-20, 10], [0, 0], [20, 0]]));
    let mirrored = with(&mirrored, "/section/water/table", json!([[-20, 3], [0, -1]]));
    let mirrored = with(&mirrored, "/section/zones", json!([{"name": "track", "from": -28, "to": -25}]));
    assert_near(analyze(&mirrored).zones[0].beta.unwrap(), analyze(&job).zones[1].beta.unwrap(), 0.02, "beta");

    let result = analyze(&with(&job, "/analysis/surfaces", json!([{"circle": {"center": [4, 22], "radius": 22.4}}])));
    assert_eq!([0, 1].map(|zone| result.zones[zone].probability_of_failure), [Some(probability(&result)), Some(0.0)]);
    assert_eq!(warned(&result, "zone_not_reached").len(), 1);
}

#[test]
fn a_hazard_or_a_zone_that_makes_no_sense_is_refused_in_its_place() {
    let hazard = json!({"variable": "seismic.kh", "return_periods": [[2, 0.01], [100, 0.1]]});
    let job = with(&with_track("bishop", 10.0), "/analysis/hazard", hazard);
    let cases = [
        ("/analysis/hazard/variable", json!("seismic.k"), ""),
        ("/analysis/hazard/return_periods", json!([[2, 0.01]]), ""),
        ("/analysis/hazard/return_periods/0/0", json!(1), ""),
        ("/analysis/hazard/return_periods/1/0", json!(2), ""),
        ("/analysis/hazard/return_periods/1/1", json!(0.01), ""),
        ("/analysis/hazard/return_periods/1/1", json!(7), ""),
        ("/analysis/hazard/survived", json!({"value": -1}), "/value"),
        ("/analysis/hazard/survived", json!({"value": 0, "strength_loss": 1}), "/strength_loss"),
        ("/analysis/hazard/effects", json!([{"variable": "sand.ru", "rate": 1}]), "/0/variable"),
        ("/section/zones/1/name", json!("face"), ""),
        ("/section/zones/1", json!({"name": "far", "from": 60, "to": 70}), ""),
    ];
    for (pointer, value, within) in cases {
        let Err(Error::Invalid(faults)) = Job::from_value(with(&job, pointer, value)) else { panic!("{pointer}") };
        assert_eq!(faults[0].pointer, format!("{pointer}{within}"), "{faults:?}");
    }
}
