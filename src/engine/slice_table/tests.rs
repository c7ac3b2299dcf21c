//! The sums of a textbook, redone from the table's columns alone.

use serde_json::{Value, json};

use super::slice_table;
use crate::model::{Job, Mode, Slice, SliceTable};

const METHODS: [&str; 7] =
    ["ordinary", "bishop", "janbu", "janbu_corrected", "spencer", "morgenstern_price", "load_factor"];

/// A slope that faces left, or right with a `sign` of −1.
fn plain(sign: f64) -> Value {
    let at = |x: f64, y: f64| [sign * x, y];
    json!({
        "section": {
            "ground": [at(-25.0, 0.0), at(0.0, 0.0), at(20.0, 10.0), at(50.0, 10.0)],
            "materials": [
                {"name": "fill", "unit_weight": 19, "cohesion": 8, "friction_angle": 30},
                {"name": "clay", "unit_weight": 19, "cohesion": 12, "friction_angle": 20},
            ],
            "layers": [{"material": "fill", "bottom": 4}, {"material": "clay", "bottom": -12}],
        },
        "analysis": {"surfaces": [{"circle": {"center": at(6.0, 20.0), "radius": 23}}]},
    })
}

/// With a pond, a crack full of water, loads, an earthquake and both kinds of reinforcement.
fn loaded(sign: f64) -> Value {
    let (mut job, at) = (plain(sign), |x: f64, y: f64| [sign * x, y]);
    let more = json!({
        "water": {"table": [at(3.0, 1.5), at(30.0, 6.0)]},
        "loads": [{"from": sign * 21.0, "to": sign * 24.0, "pressure": 20}],
        "line_loads": [{"x": sign * 15.0, "force": 30, "angle": sign * -20.0}],
        "seismic": {"kh": 0.05},
        "tension_crack": {"depth": 1.5},
        "model_factor": 1.05,
        "reinforcement": [
            {"name": "anchor", "kind": "anchor", "line": [at(8.0, 4.0), at(28.0, -2.0)], "tensile": 60},
            {"name": "nail", "kind": "nail", "line": [at(14.0, 7.0), at(30.0, 3.0)], "tensile": 45, "application": "passive"},
        ],
    });
    json_patch::merge(&mut job["section"], &more);
    job
}

fn table_of(mut job: Value, method: &str) -> (SliceTable, Mode) {
    job["analysis"]["method"] = json!(method);
    let job = Job::from_value(job).unwrap();
    let mode = crate::analyze(&job).unwrap().modes.remove(0);
    (slice_table(&job, &mode).unwrap(), mode)
}

fn sum(table: &SliceTable, of: impl Fn(&Slice) -> f64) -> f64 {
    table.items.iter().map(of).sum()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, what: &str) {
    assert!((found - expected).abs() <= 1e-4 * expected.abs().max(1.0), "{what}: {found} for {expected}");
}

/// The net force down and the net force with the slide.
fn applied(slice: &Slice) -> (f64, f64) {
    let down = slice.weight + slice.vertical_load - slice.reinforcement_vertical;
    (down, slice.horizontal_load - slice.reinforcement_horizontal)
}

/// The method's own formula, iterated from F = 1. It takes no normal force or strength from the table.
fn by_hand(table: &SliceTable, method: &str, sign: f64) -> f64 {
    let mut slices: Vec<&Slice> = table.items.iter().collect();
    slices.sort_by(|a, b| (sign * a.x).total_cmp(&(sign * b.x)));
    let mut factor = 1.0;
    for _ in 0..200 {
        let (mut resisting, mut driving, mut shear_before) = (0.0, 0.0, 0.0);
        for slice in &slices {
            let ((sin, cos), (down, out)) = (slice.base_angle.to_radians().sin_cos(), applied(slice));
            let (tan_phi, u) = (slice.friction_angle.to_radians().tan(), slice.pore_pressure);
            let is_rigorous = !["ordinary", "bishop", "janbu", "janbu_corrected"].contains(&method);
            let carried = down + if is_rigorous { slice.interslice_shear - shear_before } else { 0.0 };
            shear_before = slice.interslice_shear;
            let strength = match method {
                "ordinary" => {
                    slice.cohesion * slice.base_length + (down * cos - out * sin - u * slice.base_length) * tan_phi
                }
                _ => {
                    (slice.cohesion * slice.width + (carried - u * slice.width) * tan_phi)
                        / (cos + sin * tan_phi / factor)
                }
            };
            match table.center {
                Some([x, y]) => {
                    resisting += strength * (slice.x - x).hypot(y - slice.y);
                    driving += down * sign * (slice.x - x) + out * (y - slice.y) - slice.moment;
                }
                None => {
                    resisting += strength / cos;
                    driving += carried * sin / cos + out;
                }
            }
        }
        factor = resisting / driving;
    }
    factor * table.correction * table.model_factor
}

#[test]
fn each_method_redone_by_hand_gives_the_factor_of_safety() {
    for (method, sign) in METHODS.into_iter().flat_map(|method| [(method, 1.0), (method, -1.0)]) {
        for job in [plain(sign), loaded(sign)] {
            let (table, mode) = table_of(job, method);
            assert!(table.items.is_sorted_by(|a, b| a.x < b.x));
            assert_near(by_hand(&table, method, sign), mode.factor_of_safety, method);
            assert_near(table.factor_of_safety, mode.factor_of_safety, method);
            assert_near(sum(&table, |slice| slice.weight), 19.0 * mode.area, method);
        }
    }
}

#[test]
fn a_circle_that_bishops_method_stands_in_on_has_its_table() {
    let mut job = loaded(1.0);
    job["analysis"]["surfaces"][0]["by_bishop"] = json!(true);
    let ((table, _), (bishop, _)) = (table_of(job, "spencer"), table_of(loaded(1.0), "bishop"));
    assert_eq!((table.balance, table.center), (bishop.balance, bishop.center));
    assert_near(table.factor_of_safety, bishop.factor_of_safety, "F");
    assert_near(by_hand(&table, "bishop", 1.0), bishop.factor_of_safety, "by hand");
}

#[test]
fn the_rigorous_methods_leave_no_force_or_moment_over() {
    for method in ["spencer", "morgenstern_price"] {
        let (table, _) = table_of(loaded(1.0), method);
        let (last, factor) = (table.items.last().unwrap(), table.factor_of_safety / table.model_factor);
        assert!(last.interslice_normal.abs() + last.interslice_shear.abs() < 0.01, "{last:?}");
        let about_the_origin = sum(&table, |slice| {
            let ((sin, cos), (down, out)) = (slice.base_angle.to_radians().sin_cos(), applied(slice));
            let (normal, shear) =
                (slice.normal_force + slice.pore_pressure * slice.base_length, slice.shear_strength / factor);
            slice.x * (normal * cos + shear * sin - down) - slice.y * (shear * cos - normal * sin - out) + slice.moment
        });
        assert!(about_the_origin.abs() < 1e-5 * sum(&table, |slice| slice.weight * slice.x.abs()), "{method}");
    }
    let (table, _) = table_of(loaded(1.0), "spencer");
    let tilt = |slice: &Slice| slice.interslice_shear / slice.interslice_normal;
    table.items[1..40].iter().for_each(|slice| assert_near(tilt(slice), tilt(&table.items[20]), "parallel"));
}

#[test]
fn the_columns_hold_what_the_job_gave() {
    let (table, mode) = table_of(loaded(1.0), "bishop");
    let (toe, crest) = (mode.surface.points[0][0], &table.items[table.items.len() - 1]);
    let (pond, line) = (9.81 * 1.5 * (1.5 - toe), 30.0 * 20f64.to_radians().cos());
    assert_near(sum(&table, |slice| slice.vertical_load), pond + 60.0 + line, "the vertical loads");
    // The pond pushes back on the face as hard as the water in the crack pushes out.
    let quake = 0.05 * sum(&table, |slice| slice.weight);
    assert_near(sum(&table, |slice| slice.horizontal_load), quake + 30.0 * 20f64.to_radians().sin(), "horizontal");
    let pulls = table.items.iter().map(|slice| slice.reinforcement_vertical.hypot(slice.reinforcement_horizontal));
    assert_near(pulls.sum(), 60.0 + 45.0 * 1.05 / mode.factor_of_safety, "the reinforcement");
    let wet = table.items.iter().find(|slice| slice.x > 8.0).unwrap();
    assert_near(wet.pore_pressure, 9.81 * (1.5 + (wet.x - 3.0) / 6.0 - wet.y), "the pore pressure");
    assert_eq!((&*wet.material, wet.cohesion, wet.friction_angle), ("clay", 12.0, 20.0));
    assert_eq!((&*crest.material, crest.cohesion, crest.pore_pressure), ("fill", 8.0, 0.0));
}

#[test]
fn other_strengths_and_a_hard_base_add_up_too() {
    let soil = |more: Value| {
        let mut soil = json!({"name": "clay", "unit_weight": 19});
        json_patch::merge(&mut soil, &more);
        json!({"materials": [soil], "layers": [{"material": "clay", "bottom": -12}], "water": {"table": 8}})
    };
    let mut drawn_down =
        soil(json!({"cohesion": 5, "friction_angle": 30, "rapid_drawdown": {"cohesion": 15, "friction_angle": 14}}));
    drawn_down["water"]["drawdown_to"] = json!(2);
    let changes = [
        soil(json!({"power_curve": {"a": 1.5, "b": 0.8, "c": 2}})),
        soil(json!({"shansep": {"ratio": 0.3, "exponent": 0.8, "pop": 30}})),
        drawn_down,
        json!({"layers": [{"material": "fill", "bottom": 4}, {"material": "clay", "bottom": -1}]}),
    ];
    for (change, method) in changes.iter().flat_map(|change| METHODS.map(|method| (change, method))) {
        let mut job = plain(1.0);
        json_patch::merge(&mut job["section"], change);
        let (table, mode) = table_of(job, method);
        assert_near(table.factor_of_safety, mode.factor_of_safety, &format!("{method} {change}"));
    }
}

#[test]
fn two_arcs_over_lifted_ground_add_up_and_show_the_capped_pressure() {
    let mut job: Value = serde_json::from_str(include_str!("../../../examples/dike-uplift.json")).unwrap();
    job["section"]["water"]["lines"]["aquifer"] = json!(3.5);
    job["section"]["materials"][1]["above_water"] = json!({"friction_angle": 35});
    job["analysis"]["surfaces"] =
        json!([{"uplift_van": {"left_center": [12, 15], "right_center": [30, 1], "tangent": -5.2}}]);
    let (table, mode) = table_of(job, "uplift_van");
    assert_near(table.factor_of_safety, mode.factor_of_safety, "F");
    let lifted = table.items.iter().find(|slice| (20.0..25.0).contains(&slice.x)).unwrap();
    assert_near(lifted.pore_pressure * lifted.width, lifted.weight, "the pore pressure under the bar");
}

#[test]
fn a_planar_slip_is_one_slice_of_unit_width() {
    let mut job = plain(-1.0);
    job["section"]["wetting_front"] = json!({"depth": 1.2});
    job["analysis"] = json!({"shape": "planar"});
    let (table, mode) = table_of(job, "spencer");
    let [slice] = &table.items[..] else { panic!("{table:?}") };
    assert_near(slice.weight, 19.0 * 1.2, "the weight");
    let driving = slice.weight * slice.base_angle.to_radians().sin();
    assert_near(slice.shear_strength / driving, mode.factor_of_safety, "F");
}

#[test]
fn a_result_that_the_slices_do_not_bear_out_gets_no_table() {
    let job = Job::from_value(plain(1.0)).unwrap();
    let mut mode = crate::analyze(&job).unwrap().modes.remove(0);
    mode.factor_of_safety *= 1.01;
    assert!(slice_table(&job, &mode).unwrap_err().to_string().contains("run the job again"));
}
