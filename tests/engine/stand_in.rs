//! Circles on which a rigorous method has no solution, so that Bishop's stands in.

use serde_json::{Value, json};
use slipfield::{Error, Job};

use crate::sections;
use crate::support::*;

/// Its face can slide between the nails, on a circle whose steep crest is in tension.
fn nailed_cut() -> Value {
    sections::named("nailed cut", 10063)
}

#[test]
fn the_slip_counts_as_it_does_by_bishop_and_the_result_says_so() {
    for (number, method) in [(10063, "spencer"), (30148, "spencer"), (40093, "morgenstern_price")] {
        let job = sections::named("nailed cut", number);
        let [result, bishop] = [method, "bishop"].map(|method| analyze(&with(&job, "/analysis/method", json!(method))));
        assert_near(first_beta(&result), first_beta(&bishop), 0.03, number);
        assert_near(probability(&result) / probability(&bishop), 1.0, 0.15, number);
        assert_eq!(warned(&result, "method_not_converged").len(), 1);
        for mode in &result.modes {
            let is_told =
                result.warnings.iter().any(|own| own.code == "solved_by_bishop" && own.mode == Some(mode.rank));
            assert_eq!(is_told, mode.surface.by_bishop, "{number}, mode {}", mode.rank);
        }
        assert!(result.modes[0].surface.by_bishop && bishop.modes.iter().all(|mode| !mode.surface.by_bishop));
    }
}

#[test]
fn it_gives_the_lowest_factor_of_safety_with_no_random_variable() {
    let mut job = nailed_cut();
    for material in job["section"]["materials"].as_array_mut().unwrap() {
        for property in ["cohesion", "friction_angle"] {
            material[property] = material[property]["mean"].clone();
        }
    }
    for element in job["section"]["reinforcement"].as_array_mut().unwrap() {
        element["bond"] = element["bond"]["mean"].clone();
    }
    let (result, bishop) = (analyze(&job), factor(&with(&job, "/analysis/method", json!("bishop"))));
    assert_near(result.deterministic.factor_of_safety, bishop, 0.005, "F");
    assert!(result.system.is_none() && result.deterministic.surface.by_bishop);
    assert!(result.warnings.iter().any(|own| own.code == "solved_by_bishop" && own.mode.is_none()));
}

#[test]
fn a_given_circle_is_solved_by_bishop_only_if_it_says_so() {
    let mode = analyze(&nailed_cut()).modes.remove(0);
    let job = with(&nailed_cut(), "/analysis/surfaces", json!([mode.surface]));
    let again = analyze(&job);
    assert_eq!((again.modes[0].beta, again.modes[0].factor_of_safety), (mode.beta, mode.factor_of_safety));
    assert_eq!(warned(&again, "solved_by_bishop").len(), 2);

    let unmarked = with(&job, "/analysis/surfaces/0/by_bishop", json!(false));
    let refusal = slipfield::analyze(&Job::from_value(unmarked.clone()).unwrap());
    assert!(matches!(&refusal, Err(Error::NoSolution(why)) if why.contains("no solution")), "{refusal:?}");

    let by_ordinary = |job: &Value| factor(&with(job, "/analysis/method", json!("ordinary")));
    assert_eq!(by_ordinary(&job), by_ordinary(&unmarked));
    let polyline = with(&job, "/analysis/surfaces/0/circle", Value::Null);
    assert_eq!(refused_at(&polyline), ["/analysis/surfaces/0/by_bishop"]);
}

#[test]
fn a_named_optimiser_warns_of_the_circle_that_it_leaves_out() {
    let analysis = json!({"shape": "circular", "search": {"algorithm": "pso", "effort": 0.3}});
    let result = analyze(&with(&nailed_cut(), "/analysis", analysis));
    assert!(warned(&result, "method_not_converged")[0].contains("`bishop` gives F 1.0"), "{:?}", result.warnings);
}

#[test]
fn an_annual_probability_that_rests_on_it_is_in_doubt() {
    let hazard = json!({"variable": "seismic.kh", "return_periods": [[10, 0.01], [1000, 0.03]]});
    let job = with(&nailed_cut(), "/analysis/hazard", hazard);
    let doubts = |job: &Value| warned(&analyze(job), "hazard_point_not_converged").len();
    assert_eq!([doubts(&job), doubts(&with(&job, "/analysis/method", json!("bishop")))], [1, 0]);
}

#[test]
fn it_counts_in_random_fields() {
    // Of 300 samples that were each searched afresh, a third fail with this model factor.
    let job = with(&crate::soils::job(28).1, "/section/model_factor", json!(0.5341));
    assert_near(3.0 * probability(&analyze(&with(&job, "/analysis", json!({})))), 1.0, 0.2, "the ratio");
}
