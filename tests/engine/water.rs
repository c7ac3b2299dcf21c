//! Piezometric lines, tables that are cut off or corrected, points of pore pressure, and rain that raises it.

use serde_json::{Value, json};

use crate::support::*;

/// Silt over clay, with some values of its section set, and one surface in place of a search.
fn slope(method: &str, changes: &[(&str, Value)]) -> Value {
    let soak = json!({"conductivity": 1e-6, "moisture_deficit": 0.1, "suction_head": 0.4});
    let soil = |name: &str| {
        json!({"name": name, "unit_weight": 18, "saturated_unit_weight": 20, "cohesion": 25, "friction_angle": 28,
               "infiltration": soak})
    };
    let job = json!({
        "section": {
            "ground": [[-20, 0], [0, 0], [20, 10], [50, 10]],
            "materials": [soil("silt"), soil("clay")],
            "layers": [{"material": "silt", "bottom": -1}, {"material": "clay", "bottom": -9}],
        },
        "analysis": {"method": method, "slices": 200, "surfaces": [{"circle": {"center": [6, 19], "radius": 23}}]},
    });
    changes.iter().fold(job, |job, (pointer, value)| with(&job, &format!("/section/{pointer}"), value.clone()))
}

#[track_caller]
fn assert_same(methods: &[&str], one: &[(&str, Value)], other: &[(&str, Value)]) {
    for method in methods {
        let [one, other] = [one, other].map(|changes| factor(&slope(method, changes)));
        assert_near(one, other, 3e-4 * other, method);
    }
}

const METHODS: [&str; 5] = ["ordinary", "bishop", "janbu", "spencer", "morgenstern_price"];

#[test]
fn a_line_along_the_table_changes_nothing() {
    let table = json!([[0, -0.5], [25, 5]]);
    let water = json!({"table": table, "offset": 0.3});
    let own = ("materials/1/piezometric_line", json!("a"));
    let named = [("water", water.clone()), ("water/lines", json!({"a": table})), own.clone()];
    assert_same(&METHODS, &named, &[("water", water.clone())]);
    let alone =
        [("water", json!({"lines": {"a": table}, "offset": 0.3})), ("materials/0/piezometric_line", json!("a")), own];
    assert_same(&["bishop"], &alone, &[("water", water)]);
}

#[test]
fn a_head_between_two_lines_is_linear_over_the_thickness() {
    // From a head of 1 at the clay's top to 5 at its bottom, the pressure head is 0.5 - 1.5 y.
    let water = ("water", json!({"table": -20, "lines": {"upper": 1, "lower": 5}}));
    let between = ("materials/1/piezometric_line", json!({"top": "upper", "bottom": "lower"}));
    let corners = [[-20.0, -1.0], [50.0, -1.0], [50.0, -9.0], [-20.0, -9.0]];
    let points = corners.map(|[x, y]| [x, y, 9.81 * (0.5 - 1.5 * y)]);
    let by_points = [("water", json!({"table": -20, "pore_pressures": points})), ("materials/0/ru", json!(0))];
    assert_same(&METHODS, &[water, between], &by_points);
}

#[test]
fn a_table_with_no_ponds_is_one_drawn_along_the_ground() {
    for is_corrected in [false, true] {
        let cut = json!({"table": [[0, 1], [20, 5]], "offset": 2, "ponds": false, "phreatic_correction": is_corrected});
        let drawn = json!({"table": [[0, 0], [10, 5], [20, 7]], "phreatic_correction": is_corrected});
        let tolerance = if is_corrected { &METHODS[1..] } else { &METHODS };
        assert_same(tolerance, &[("water", cut)], &[("water", drawn)]);
    }
    let flooded = slope("bishop", &[("water", json!({"table": [[0, 30], [20, 50]], "ponds": false}))]);
    assert!(analyze(&flooded).warnings.iter().all(|warning| warning.code != "sloping_pond"));
}

#[test]
fn seepage_parallel_to_an_infinite_slope() {
    // c / (γ z sin β cos β) + (1 - m γw / γ) tan φ / tan β
    let exact = |weight: f64, share: f64| {
        25.0 / (weight * 2.0 * 0.4) + (1.0 - share * 9.81 / weight) * 28f64.to_radians().tan() / 0.5
    };
    let planar =
        |changes: &[(&str, Value)]| factor(&with(&slope("bishop", changes), "/analysis", json!({"shape": "planar"})));
    let water = json!({"table": 100, "ponds": false, "phreatic_correction": true});
    assert_near(planar(&[("wetting_front/depth", json!(2)), ("water", water)]), exact(20.0, 1.0), 1e-9, "a table");
    let front = ("wetting_front", json!({"depth": 2, "saturation": 0.7}));
    assert_near(planar(std::slice::from_ref(&front)), exact(18.0, 0.7), 1e-9, "perched water");

    // A long slab on the front comes close to it.
    let long = slope("janbu", &[front, ("ground", json!([[-20, 0], [0, 0], [2000, 1000], [2050, 1000]]))]);
    let slab = with(&long, "/analysis/surfaces", json!([{"points": [[2, 1], [12, 4], [1980, 988], [1990, 995]]}]));
    let sliced = analyze(&slab).modes.into_iter().find(|mode| mode.surface.points[1][0] > 5.0).unwrap();
    assert_near(sliced.factor_of_safety, exact(18.0, 0.7), 0.015 * exact(18.0, 0.7), "a sliced slab");
}

#[test]
fn hydrostatic_points_equal_their_table_and_are_warned_of_where_they_stop() {
    let points = |bottom: f64| {
        json!([[-20.0, bottom], [50.0, bottom], [50.0, 10.0], [-20.0, 10.0]].map(|[x, y]| [x, y, 9.81 * (3.0 - y)]))
    };
    for (bottom, count) in [(-9.0, 0), (-2.0, 1)] {
        let water = [("water", json!({"table": 3, "pore_pressures": points(bottom)}))];
        assert_same(&METHODS, &water, &[("water/table", json!(3))]);
        assert_eq!(warned(&analyze(&slope("bishop", &water)), "pore_pressures_extrapolated").len(), count);
    }
    let raised = slope("bishop", &[("water", json!({"table": 3, "offset": 1, "pore_pressures": points(-9.0)}))]);
    assert_eq!(warned(&analyze(&raised), "pore_pressures_fixed").len(), 1);
}

#[test]
fn rain_raises_the_table_but_makes_no_pond() {
    // All 48 mm soaks in.
    let rain = ("rainfall", json!([{"intensity": 2, "hours": 24}]));
    let raised = |table: Value| [rain.clone(), ("water", json!({"table": table, "specific_yield": 0.016}))];
    let drawn = |table: Value| [rain.clone(), ("water/table", table)];
    assert_same(&METHODS[1..], &raised(json!(-1)), &drawn(json!([[0, 0], [4, 2]])));
    assert_same(&METHODS[1..], &raised(json!(1)), &drawn(json!([[2, 1], [8, 4]])));
}

#[test]
fn rain_that_weakens_nothing_is_warned_of() {
    let warnings = |changes: &[(&str, Value)]| {
        let job = with(&slope("bishop", changes), "/section/rainfall", json!([{"intensity": 20, "hours": 24}]));
        warned(&analyze(&job), "rain_has_no_effect").len()
    };
    let table = ("water/table", json!(0));
    assert_eq!(warnings(&[]) + warnings(std::slice::from_ref(&table)), 2);
    let recharge = [table.clone(), ("water/specific_yield", json!(0.1))];
    assert_eq!(warnings(&recharge), 0);
    assert_eq!(
        warnings(&[&recharge[..], &[("materials/0/ru", json!(0.2)), ("materials/1/ru", json!(0.2))]].concat()),
        1
    );
    assert_eq!(warnings(&[("wetting_front/saturation", json!(0.5))]), 0);
    assert_eq!(warnings(&[table, ("materials/0/suction_friction_angle", json!(15))]), 0);
}

#[test]
fn an_artesian_layer_that_lifts_its_cover_is_warned_of() {
    let warnings = |head: Value| {
        let changes =
            [("water", json!({"lines": {"a": 0}, "offset": head})), ("materials/1/piezometric_line", json!("a"))];
        warned(&analyze(&slope("bishop", &changes)), "soil_floats")
    };
    // 18 × 1 - 9.81 × 3
    assert!(warnings(json!(2))[0].contains("\"clay\" falls to -11.4 kPa"));
    assert!(warnings(json!({"mean": 0, "sd": 0.5}))[0].contains("when water.offset is 2.00 m"));
    assert!(warnings(json!(0.5)).is_empty());
}

#[test]
fn contradictory_water_is_refused_at_its_place() {
    let line = ("materials/0/piezometric_line", json!("a"));
    let seepage = |given: Value| {
        let k = json!({"k": 1e-6});
        vec![("water/seepage", given), ("materials/0/permeability", k.clone()), ("materials/1/permeability", k)]
    };
    let and = |changes: Vec<_>, more| [changes, vec![more]].concat();
    let faulty = [
        ("water/table", vec![("water", json!({"offset": 1}))]),
        ("materials/0/piezometric_line", vec![line.clone()]),
        ("materials/0/piezometric_line", vec![line, ("water/lines/a", json!(1)), ("materials/0/ru", json!(0.1))]),
        (
            "materials/0/piezometric_line/bottom",
            vec![("materials/0/piezometric_line", json!({"top": "a", "bottom": "b"})), ("water/lines/a", json!(1))],
        ),
        ("water/lines/a", vec![("water/lines/a", json!([[0, 0], [5, 1], [3, 2], [9, 2]]))]),
        ("water/phreatic_correction", vec![("water", json!({"lines": {"a": 1}, "phreatic_correction": true}))]),
        ("water/specific_yield", vec![("water", json!({"table": 1, "specific_yield": 0}))]),
        ("wetting_front/saturation", vec![("wetting_front", json!({"depth": 1, "saturation": 1.2}))]),
        ("water/pore_pressures", vec![("water/pore_pressures", json!([[0, 0, 1], [1, 1, 1], [2, 2, 1]]))]),
        ("water/pore_pressures/1", vec![("water/pore_pressures", json!([[0, 0, 1], [0, 0, 2], [2, 2, 1], [0, 2, 1]]))]),
        ("water/pore_pressures/0", vec![("water/pore_pressures", json!([[0, 0], [0, 1, 2], [2, 2, 1]]))]),
        ("materials/1/permeability", seepage(json!({"right": 5}))[..2].to_vec()),
        (
            "materials/1/permeability/k",
            and(
                and(seepage(json!({"right": 5})), ("materials/0/permeability/k", json!(1))),
                ("materials/1/permeability/k", json!(1e-12)),
            ),
        ),
        ("water/table", and(seepage(json!({"right": 5})), ("water/table", json!(1)))),
        ("water/ponds", and(seepage(json!({"right": 5})), ("water/ponds", json!(false)))),
        ("water/seepage", seepage(json!({}))),
        ("water/seepage", seepage(json!({"right": 5, "closed_ends": true}))),
        ("water/seepage/right", seepage(json!({"right": 11}))),
        ("water/seepage/drains/0", seepage(json!({"right": 5, "drains": [[[-10, 5], [0, 5]]]}))),
        ("water/seepage/element_size", seepage(json!({"right": 5, "element_size": 0.01}))),
    ];
    for (place, changes) in faulty {
        let outcome = slipfield::Job::from_value(slope("bishop", &changes)).and_then(|job| slipfield::analyze(&job));
        let Err(slipfield::Error::Invalid(faults)) = outcome else { panic!("{changes:?} was not refused") };
        assert_eq!(faults.iter().map(|fault| &fault.pointer[9..]).collect::<Vec<_>>(), [place], "{faults:?}");
    }
}

/// A section for each source of pore pressure, written with x multiplied by `flip`, moved by `shift` and in any unit.
fn sources(flip: f64, shift: f64, is_us: bool) -> Vec<Value> {
    let [length, stress] = if is_us { [1.0 / 0.3048, 20.885_434] } else { [1.0; 2] };
    let (x, y) = (|x: f64| (flip * x + 300.0 * shift) * length, |y: f64| (y + shift) * length);
    let line = |points: &[[i32; 2]]| points.iter().map(|p| [x(p[0].into()), y(p[1].into())]).collect::<Vec<_>>();
    let soil = |name: &str| {
        json!({"name": name, "unit_weight": 18.0 * stress / length, "saturated_unit_weight": 20.0 * stress / length,
               "cohesion": 22.0 * stress, "friction_angle": 28, "suction_friction_angle": 10, "max_suction": 20.0 * stress,
               "infiltration": {"conductivity": 1e-6 * length, "moisture_deficit": 0.03, "suction_head": 0.4 * length}})
    };
    let job = json!({"units": if is_us { "us" } else { "si" }, "section": {
        "ground": line(&[[-20, 0], [0, 0], [0, 1], [20, 10], [50, 11]]),
        "materials": [soil("silt"), soil("clay")],
        "layers": [{"material": "silt", "bottom": line(&[[0, -1], [40, 2]])}, {"material": "clay", "bottom": y(-9.0)}],
    }, "analysis": {"surfaces": [{"circle": {"center": [x(6.0), y(19.0)], "radius": 23.0 * length}}]}});
    let grid = (0..25).map(|i| [f64::from(i % 5 * 15 - 15), f64::from(i / 5 * 5 - 9)]);
    let points: Vec<_> = grid.map(|[a, b]| [x(a), y(b), (20.0 - 8.0 * b + a * (1.0 + 0.05 * b)) * stress]).collect();
    let (table, offset) = (line(&[[0, 1], [30, 5]]), 0.3 * length);
    let [low, high] = if flip > 0.0 { ["left", "right"] } else { ["right", "left"] };
    let rain = json!([{"intensity": if is_us { 2.0 / 25.4 } else { 2.0 }, "hours": 24}]);
    let changes = [
        vec![
            ("water", json!({"lines": {"a": table, "b": line(&[[0, 0], [10, 6]])}, "offset": offset})),
            ("materials/0/piezometric_line", json!("a")),
            ("materials/1/piezometric_line", json!({"top": "a", "bottom": "b"})),
        ],
        vec![
            (
                "water",
                json!({"table": table, "offset": offset, "ponds": false, "phreatic_correction": true, "specific_yield": 0.05}),
            ),
            ("wetting_front/saturation", json!(0.6)),
            ("rainfall", rain),
        ],
        vec![("water", json!({"table": y(0.5), "offset": offset, "pore_pressures": points}))],
        vec![
            (
                "water",
                json!({"seepage": {low: y(1.7), high: y(8.0), "drains": [line(&[[14, 3], [18, 3]])]}, "offset": 0}),
            ),
            ("materials/0/permeability", json!({"k": 1e-6 * length, "ratio": 0.3})),
            ("materials/1/permeability", json!({"k": 2e-7 * length})),
        ],
    ];
    let changed = |changes: Vec<(&str, Value)>| {
        let job = changes
            .into_iter()
            .fold(job.clone(), |job, (place, value)| with(&job, &format!("/section/{place}"), value));
        with(&job, "/section/water/unit_weight", json!(9.81 * stress / length))
    };
    changes.map(changed).to_vec()
}

#[test]
fn mirroring_shifting_and_changing_units() {
    let plain: Vec<f64> = sources(1.0, 0.0, false).iter().map(factor).collect();
    for jobs in [sources(-1.0, 0.0, false), sources(1.0, 1500.0, false), sources(1.0, 0.0, true)] {
        for (job, plain) in jobs.iter().zip(&plain) {
            // Rounding can give another mesh.
            let tolerance = if job["section"]["water"]["seepage"].is_null() { 1e-6 } else { 2e-3 };
            assert_near(factor(job), *plain, tolerance * plain, &job["section"]["water"]);
        }
    }
}

#[test]
fn gradients_match_the_change_in_the_factor_of_safety() {
    let jobs = sources(1.0, 0.0, false);
    let water =
        ["water/offset", "materials/1/saturated_unit_weight", "materials/0/unit_weight", "materials/0/max_suction"];
    let rain = ["water/specific_yield", "wetting_front/saturation", "rainfall/0/intensity"];
    let levels = ["water/seepage/left", "water/seepage/right"];
    let places =
        (0..4).flat_map(|i| water.map(|place| (i, place))).chain(rain.map(|p| (1, p))).chain(levels.map(|p| (3, p)));
    for ((i, place), method) in places.zip(METHODS.into_iter().cycle()) {
        let (job, pointer) = (with(&jobs[i], "/analysis/method", json!(method)), format!("/section/{place}"));
        let mean = job.pointer(&pointer).and_then(Value::as_f64).unwrap();
        let sliced = |value: Value| {
            let result = analyze(&with(&with(&job, &pointer, value), "/analysis/reliability", json!("fosm")));
            result.modes.into_iter().find(|mode| mode.surface.circle.is_some())
        };
        let (step, own) = (1e-5 * mean.max(0.01), sliced(json!(mean)).unwrap().factor_of_safety);
        let higher = if i == 3 && place.starts_with("water") {
            // A half-normal level has a mean one step higher, and keeps the levels at which the seepage is solved.
            let level = json!({"mean": mean, "sd": step * std::f64::consts::FRAC_PI_2.sqrt(), "min": mean});
            factor(&with(&job, &pointer, level))
        } else {
            sliced(json!(mean + step)).unwrap().factor_of_safety
        };
        let differenced = (higher - own).abs() / step;
        // The scatter is such as to give an index near 3. A surface that the variable does not touch has none.
        let sd = if differenced > 0.0 { (own - 1.0) / (3.0 * differenced) } else { 0.01 };
        let beta = sliced(json!({"mean": mean, "sd": sd})).and_then(|mode| mode.beta);
        let analytic = beta.map_or(0.0, |beta| (own - 1.0) / (sd * beta));
        assert_near(analytic, differenced, 1e-3 * differenced, format_args!("{place} of section {i}, by {method}"));
    }
}
