//! Earlier stages and yield stresses, reference lines, and loads that the pore water carries. Each is held against
//! another way of saying the same, or a closed form.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use crate::support::*;

/// A fill 5 m high on clay, with one circle through both.
fn bank(clay: Value) -> Value {
    let mut clay = clay;
    (clay["name"], clay["unit_weight"]) = (json!("clay"), json!(16));
    json!({
        "section": {
            "materials": [clay, {"name": "fill", "unit_weight": 20, "cohesion": 5, "friction_angle": 30}],
            "regions": [
                {"material": "clay", "polygon": [[-30, 0], [40, 0], [40, -10], [-30, -10]]},
                {"material": "fill", "polygon": [[0, 0], [10, 5], [40, 5], [40, 0]]},
            ],
            "water": {"table": 0, "unit_weight": 10},
        },
        "analysis": {"method": "bishop", "slices": 200, "surfaces": [{"circle": {"center": [5, 9], "radius": 14}}]},
    })
}

fn shansep(pop: Value) -> Value {
    bank(json!({"shansep": {"ratio": 0.3, "exponent": 0.8, "pop": pop}}))
}

#[track_caller]
fn assert_same(job: &Value, other: &Value, what: &str) {
    assert_near(factor(job), factor(other), 2e-5, what);
}

#[test]
fn a_stage_holds_the_pop_and_later_ones_keep_the_greatest_stress() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..8 {
        let (job, low) = (shansep(json!(random.random_range(0.0..30.0))), random.random_range(-6.0..-1.0));
        let stage = |table: f64| json!({"water": {"table": table, "unit_weight": 10}});
        let referred = with(&job, "/section/water/reference_table", json!(low));
        assert_same(&with(&job, "/section/stages", json!([stage(low)])), &referred, "one stage");
        assert_same(&with(&job, "/section/stages", json!([stage(low), stage(-0.5)])), &referred, "a wetter one since");
        // With no POP, the order of the stages cannot matter.
        let [first, last] = [[low, 0.0], [0.0, low]]
            .map(|tables| with(&shansep(json!(0)), "/section/stages", json!(tables.map(stage))));
        assert_same(&first, &last, "a drier one since");
    }
}

#[test]
fn soil_or_a_load_that_was_removed_is_a_pop_of_its_weight() {
    let mut raised = shansep(json!(0))["section"]["regions"].clone();
    raised[1]["polygon"] = json!([[-30, 0], [-30, 1], [0, 1], [10, 6], [40, 6], [40, 0]]);
    let load =
        |share: f64| json!({"loads": [{"from": -30, "to": 40, "pressure": 20.0 / share, "consolidation": share}]});
    for stage in [json!({"regions": raised}), load(1.0), load(0.5)] {
        assert_same(&with(&shansep(json!(0)), "/section/stages", json!([stage])), &shansep(json!(20)), "20 kPa");
    }
}

#[test]
fn a_yield_stress_at_a_point_gives_its_region_or_its_line_a_pop() {
    let states = |states: Value| with(&shansep(json!(3)), "/section/preconsolidation", states);
    // At 4 m under the level ground the effective stress is 24 kPa.
    for (field, value) in [("pop", 12.0), ("ocr", 1.5), ("yield_stress", 36.0)] {
        let state = json!([{"name": "boring", "at": [-20, -4], "region": 0, field: value}]);
        assert_same(&states(state), &shansep(json!(12)), field);
    }
    let on = |side: &str, y: f64, x: f64, pop: f64| json!({"name": format!("{side} {y} {x}"), "at": [x, y], side: [[-30, y], [40, y]], "pop": pop});
    assert_same(
        &states(json!([on("below", 0.0, 0.0, 12.0), on("above", 0.0, 0.0, 90.0)])),
        &shansep(json!(12)),
        "one line",
    );
    // From nothing at the top to 60 kPa at the bottom is 6 kPa for each metre, as an OCR of 2 is under level ground.
    let before = json!([{"regions": [shansep(json!(0))["section"]["regions"][0]]}]);
    let mut lines = json!([on("below", 0.0, 0.0, 0.0), on("above", -10.0, 0.0, 60.0)]);
    lines.as_array_mut().unwrap().iter_mut().for_each(|state| state["stage"] = json!(0));
    let by_ocr =
        with(&bank(json!({"shansep": {"ratio": 0.3, "exponent": 0.8, "ocr": 2}})), "/section/stages", before.clone());
    assert_same(&with(&states(lines), "/section/stages", before), &by_ocr, "between lines");
    let between = |far: f64| factor(&states(json!([on("below", 0.0, -1e6, 0.0), on("below", 0.0, far, 24.0)])));
    assert_near(between(1e6), factor(&shansep(json!(12))), 1e-4, "along a line");

    let pop = lognormal(15.0, 0.5);
    let strong = |job: Value| with(&job, "/section/materials/0/shansep/ratio", lognormal(0.4, 0.1));
    let own = analyze(&strong(shansep(pop.clone())));
    let given = analyze(&strong(states(json!([{"name": "boring", "at": [0, -4], "region": 0, "pop": pop}]))));
    assert_near(first_beta(&given), first_beta(&own), 1e-3, "beta");
    assert_near(
        given.modes[0].importance["boring.pop"],
        own.modes[0].importance["clay.shansep.pop"],
        1e-3,
        "importance",
    );
}

#[test]
fn a_table_of_strengths_is_a_ratio_where_it_is_straight_and_a_cohesion_where_it_is_level() {
    let table =
        |points: Value, pop: f64| bank(json!({"shansep": {"ratio": 1, "exponent": 0.8, "pop": pop, "table": points}}));
    assert_same(&table(json!([[0, 0], [1000, 300]]), 12.0), &shansep(json!(12)), "straight");
    assert_same(&table(json!([[0, 18], [1, 18]]), 0.0), &bank(json!({"cohesion": 18})), "level");
}

#[test]
fn reference_lines_interpolate_the_head_and_the_cap_leaves_no_negative_stress() {
    let drained = json!({"cohesion": 10, "friction_angle": 25});
    let water = |head: f64| json!({"table": 0, "unit_weight": 10, "lines": {"top": 0, "aquifer": [[-30, head], [40, head + 1.0]]}});
    let referenced = |head: f64, y: f64| {
        let lines = json!([{"line": [[0, y]], "above": "aquifer", "below": "aquifer"}]);
        with(&with(&bank(drained.clone()), "/section/water", water(head)), "/section/water/reference_lines", lines)
    };
    let pair = with(
        &bank(drained.clone()),
        "/section/materials/0/piezometric_line",
        json!({"top": "top", "bottom": "aquifer"}),
    );
    assert_same(&referenced(3.0, -10.0), &with(&pair, "/section/water", water(3.0)), "a clay over an aquifer");

    let capped = |job: Value| with(&job, "/section/water/cap_at_total_stress", json!(true));
    assert_same(&capped(referenced(3.0, -10.0)), &referenced(3.0, -10.0), "no uplift");
    let lifted = capped(referenced(5000.0, -10.0));
    assert_near(
        factor(&lifted),
        factor(&with(&bank(drained), "/section/materials/0/ru", json!(1))),
        1e-4,
        "all uplift",
    );
    assert_eq!(warned(&analyze(&lifted), "soil_floats").len(), 1);
}

#[test]
fn what_the_pore_water_carries_adds_no_strength() {
    let load = |share: f64| json!({"from": 10, "to": 40, "pressure": 15, "consolidation": share});
    let carried = with(&load(1.0), "/excess_pore_pressure", json!({"clay": 0.7}));
    let loaded = |load: Value| with(&shansep(json!(10)), "/section/loads", json!([load]));
    assert_same(&loaded(carried), &loaded(load(0.3)), "a load");
    // Under a fill that it has not begun to consolidate under, the clay has the strength of level ground: 0.3 × 6 z.
    let fresh = with(&shansep(json!(0)), "/section/materials/1/excess_pore_pressure", json!({"clay": 1}));
    assert_near(factor(&fresh), factor(&bank(json!({"cohesion_gradient": {"rate": 1.8, "datum": 0}}))), 1e-3, "a fill");
}

#[test]
fn a_load_that_spreads_has_the_moment_of_its_stresses_on_the_base() {
    let (radius, height, widening) = (10.0f64, 6.0f64, 30f64.to_radians().tan());
    let reach = (radius * radius - height * height).sqrt();
    let stress = |x: f64| {
        let half = 1.0 + ((radius * radius - x * x).sqrt() - height) * widening;
        if (x - 4.0).abs() < half { 100.0 / half } else { 0.0 }
    };
    let step = 2.0 * reach / 1e5;
    let moment: f64 = (0..100_000).map(|i| -reach + (f64::from(i) + 0.5) * step).map(|x| x * stress(x) * step).sum();
    let job = json!({
        "section": {
            "ground": [[-30, 0], [30, 0]],
            "materials": [{"name": "clay", "unit_weight": 17, "cohesion": 10}],
            "layers": [{"material": "clay", "bottom": -10}],
            "loads": [{"from": 3, "to": 5, "pressure": 100, "spread": 30}],
        },
        "analysis": {"method": "bishop", "slices": 1000, "surfaces": [{"circle": {"center": [0, height], "radius": radius}}]},
    });
    let expected = 10.0 * radius * radius * 2.0 * (height / radius).acos() / moment;
    assert_near(factor(&job), expected, 2e-3 * expected, "F");
}

#[test]
fn dilatancy_above_the_water_is_that_of_the_soil_itself() {
    let own = json!({"name": "fill", "unit_weight": 20, "cohesion": 5, "friction_angle": 30, "dilatancy_angle": 0});
    let above = json!({"name": "fill", "unit_weight": 20, "cohesion": 99, "above_water": {"cohesion": 5, "friction_angle": 30, "dilatancy_angle": 0}});
    let [own, above] = [own, above].map(|fill| with(&shansep(json!(10)), "/section/materials/1", fill));
    assert_same(&above, &own, "F");
    assert!(factor(&own) < factor(&shansep(json!(10))) - 1e-3);
}

#[test]
fn a_history_that_cannot_be_is_refused_at_its_place() {
    let state = |more: Value| {
        let mut state = json!({"name": "boring", "at": [0, -4], "region": 0, "pop": 10});
        json_patch::merge(&mut state, &more);
        json!([state])
    };
    let cases = [
        ("/section/preconsolidation", state(json!({"stage": 0})), "/section/preconsolidation/0/stage"),
        ("/section/preconsolidation", state(json!({"region": 2})), "/section/preconsolidation/0/region"),
        ("/section/preconsolidation", state(json!({"ocr": 2})), "/section/preconsolidation/0/pop"),
        (
            "/section/preconsolidation",
            state(json!({"pop": null, "ocr": 2, "at": [-5, 1]})),
            "/section/preconsolidation/0/at",
        ),
        (
            "/section/stages",
            json!([{"regions": [{"material": "peat", "polygon": [[0, 0], [9, 0], [9, -5]]}]}]),
            "/section/stages/0/regions/0/material",
        ),
        (
            "/section/stages",
            json!([{"water": {"table": 0, "reference_lines": [{"line": [[0, -3]], "above": "x"}]}}]),
            "/section/stages/0/water/reference_lines/0/above",
        ),
        ("/section/materials/1/excess_pore_pressure", json!({"peat": 1}), "/section/materials/1/excess_pore_pressure"),
        (
            "/section/loads",
            json!([{"from": 0, "to": 5, "pressure": 9, "excess_pore_pressure": {"clay": 1}}]),
            "/section/loads/0/consolidation",
        ),
    ];
    for (pointer, value, place) in cases {
        assert_eq!(refused_at(&with(&shansep(json!(0)), pointer, value)), [place]);
    }
}
