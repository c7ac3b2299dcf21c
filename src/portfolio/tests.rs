use serde_json::{Value, json};

use super::*;
use crate::model::{Boundary, Error, Job, Quantity, Units};

fn example() -> Portfolio {
    serde_json::from_str(include_str!("../../examples/portfolio.json")).unwrap()
}

/// The example's soils and settings, with no hazard.
pub(super) fn portfolio() -> Portfolio {
    Portfolio { hazard: None, ..example() }
}

fn job_for(portfolio: &Portfolio, asset: &Asset, scenario: Option<&Scenario>) -> Result<Job, Error> {
    AssetJob::new(portfolio, asset, scenario).map(|made| made.job)
}

/// A 6 m slope at 45° in till, with these fields changed.
fn row(changes: Value) -> Asset {
    let mut slope = json!({"height": 6, "angle": 45, "soil": "glacial till"});
    slope.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    serde_json::from_value(json!({"portfolio": "west", "slope": slope})).unwrap()
}

fn with_job(job: Value) -> Asset {
    serde_json::from_value(json!({"portfolio": "west", "job": job})).unwrap()
}

fn under(asset: &Asset, scenario: Value) -> Result<Job, String> {
    let scenario: Scenario = serde_json::from_value(scenario).unwrap();
    assert_eq!(scenario.check(), []);
    job_for(&portfolio(), asset, Some(&scenario)).map_err(|error| error.to_string())
}

fn baseline(asset: &Asset) -> Job {
    job_for(&portfolio(), asset, None).unwrap()
}

/// By a short search for circles, since these tests are built unoptimised.
fn factor(job: &Job) -> f64 {
    let analysis = serde_json::from_value(json!({"method": "bishop", "search": {"effort": 0.2}})).unwrap();
    crate::analyze(&Job { analysis, ..job.clone() }).unwrap().deterministic.factor_of_safety
}

fn mean(quantity: &Option<Quantity>) -> f64 {
    quantity.as_ref().unwrap().mean()
}

#[test]
fn the_template_is_as_documented() {
    assert_eq!(example().check(), []);
    let job = baseline(&row(json!({"foundation_soil": "Soft Clay", "water_depth": 1, "surcharge": 30, "ru": 0.2})));
    let section = json!(job.section);
    assert_eq!(section["ground"], json!([[-27.0, 0.0], [0.0, 0.0], [6.0, 6.0], [33.0, 6.0]]));
    assert_eq!(
        section["layers"],
        json!([{"material": "glacial till", "bottom": 0.0}, {"material": "soft clay", "bottom": -6.0}])
    );
    assert_eq!(section["water"], json!({"table": -1.0}));
    assert_eq!(section["loads"], json!([{"from": 6.0, "to": 33.0, "pressure": 30.0, "direction": "vertical"}]));
    assert_eq!([&section["materials"][0]["ru"], &section["materials"][1]["ru"]], [&json!(0.2), &Value::Null]);
    assert_eq!(job.analysis, portfolio().analysis);
}

#[test]
fn every_sound_row_gives_a_sound_job() {
    for height in [0.1, 6.0, 999.0] {
        for angle in [2, 45, 90] {
            for water_depth in [-999.0, -0.05, 0.0, 999.0] {
                let job = baseline(&row(json!({"height": height, "angle": angle, "water_depth": water_depth})));
                assert_eq!(Job::from_value(json!(job)).as_ref(), Ok(&job));
            }
        }
    }
}

#[test]
fn an_ru_of_zero_does_not_switch_off_the_water_table() {
    assert_eq!(baseline(&row(json!({"water_depth": 0, "ru": 0}))), baseline(&row(json!({"water_depth": 0}))));
}

#[test]
fn water_that_rises_above_the_toe_makes_no_pond() {
    let job = under(&row(json!({"water_depth": 1})), json!({"water_rise": 3})).unwrap();
    let table = Boundary::Line(vec![[-27.0, 0.0], [0.0, 0.0], [2.0, 2.0], [33.0, 2.0]]);
    assert_eq!(job.section.water.as_ref().unwrap().table, table);
    assert_eq!(job, baseline(&row(json!({"water_depth": -2}))));
}

#[test]
fn a_table_below_the_crest_slopes_to_the_toe_and_makes_no_pond() {
    let table = |job: Job| json!(job.section.water.unwrap().table);
    let sloping = row(json!({"water_depth": 1, "water_depth_crest": 3}));
    assert_eq!(table(baseline(&sloping)), json!([[-27.0, -1.0], [0.0, -1.0], [6.0, 3.0], [33.0, 3.0]]));
    assert_eq!(
        table(under(&sloping, json!({"water_rise": 2})).unwrap()),
        json!([[-27.0, 0.0], [0.0, 0.0], [3.0, 3.0], [6.0, 5.0], [33.0, 5.0]])
    );
    assert_eq!(baseline(&row(json!({"water_depth_crest": 1}))), baseline(&row(json!({"water_depth": -5}))));
    for (angle, toe, crest) in [(90, 1, 1), (90, -1, 2), (2, 3, -1), (45, -9, -9), (45, 999, 0), (45, 0, 999)] {
        let job = baseline(&row(json!({"angle": angle, "water_depth": toe, "water_depth_crest": crest})));
        assert_eq!(Job::from_value(json!(job)).as_ref(), Ok(&job));
    }
}

#[test]
fn a_rows_own_strength_keeps_the_soils_cov_however_that_is_given() {
    let soil = json!({"name": "glacial till", "unit_weight": 20, "saturated_unit_weight": 22,
        "cohesion": {"mean": 8, "sd": 2}, "tan_friction_angle": {"distribution": "uniform", "min": 0.4, "max": 0.6}});
    let portfolio = Portfolio { soils: vec![serde_json::from_value(soil).unwrap()], ..portfolio() };
    let own = |changes| job_for(&portfolio, &row(changes), None).unwrap().section.materials.remove(0);
    let soil = own(json!({"cohesion": 2, "friction_angle": 45, "unit_weight": 10}));
    let spread = |quantity: &Option<Quantity>| quantity.as_ref().unwrap().random().unwrap().stated_sd();
    assert_eq!([mean(&soil.cohesion), spread(&soil.cohesion), mean(&soil.saturated_unit_weight)], [2.0, 0.5, 11.0]);
    assert!((mean(&soil.tan_friction_angle) - 1.0).abs() < 1e-12);
    assert!((spread(&soil.tan_friction_angle) - 0.4 / 12f64.sqrt()).abs() < 1e-12);
    assert_eq!(own(json!({"cohesion": 0})).cohesion, Some(Quantity::Constant(0.0)));
}

#[test]
fn softening_scales_cohesion_and_the_tangent_of_friction() {
    let job = under(&row(json!({})), json!({"strength_factor": 0.5, "kh": 0.1})).unwrap();
    let soil = &job.section.materials[0];
    assert_eq!((mean(&soil.cohesion), mean(&soil.unit_weight)), (3.0, 20.0));
    assert!((mean(&soil.friction_angle).to_radians().tan() - 0.5 * 34f64.to_radians().tan()).abs() < 1e-12);
    assert_eq!(job.section.seismic.unwrap().kh, Quantity::Constant(0.1));
}

fn own_section(units: &str) -> Value {
    json!({"units": units, "section": {
        "ground": [[0, 0], [30, 0], [60, 15], [90, 15]],
        "materials": [{"name": "sand", "unit_weight": 19, "friction_angle": 35}],
        "layers": [{"material": "sand", "bottom": -9}],
        "water": {"table": -2},
    }})
}

#[test]
fn an_asset_that_a_scenario_cannot_touch_keeps_its_job_and_says_why() {
    let storm = json!({"rainfall": [{"intensity": 10, "hours": 24}]});
    assert_eq!(under(&row(json!({})), storm.clone()).unwrap().section.rainfall.len(), 1);
    let cases = [
        (with_job(own_section("si")), storm, "\"sand\" has no infiltration"),
        (row(json!({})), json!({"water_rise": 1}), "neither a water level nor an ru"),
    ];
    for (asset, scenario, why) in cases {
        let made = AssetJob::new(&portfolio(), &asset, Some(&serde_json::from_value(scenario).unwrap())).unwrap();
        assert!(made.untouched.unwrap().contains(why));
        assert_eq!(made.job, baseline(&asset));
    }
    assert_eq!(Scenario { name: Some("calm".into()), ..Scenario::default() }.check().len(), 1);
}

#[test]
fn a_rise_is_a_head_at_half_the_height_in_ru_until_the_soil_is_full() {
    let asset = row(json!({"ru": 0.1, "specific_yield": 0.05}));
    let ru = |scenario| mean(&under(&asset, scenario).unwrap().section.materials[0].ru);
    assert!((ru(json!({"water_rise": 0.6})) - 0.1 - 9.81 * 0.6 / (20.0 * 3.0)).abs() < 1e-12);
    assert_eq!([ru(json!({"water_rise": 9})), ru(json!({"water_rise": -9}))], [9.81 / 20.0, 0.0]);
    // All of 30 mm soaks in, and hardly any more of 3,000 mm than of 300 mm in an hour.
    let rain = |intensity: f64, hours: f64| ru(json!({"rainfall": [{"intensity": intensity, "hours": hours}]}));
    assert!((rain(1.0, 30.0) - ru(json!({"water_rise": 0.6}))).abs() < 1e-12);
    assert!(rain(3000.0, 1.0) == rain(300.0, 1.0) && rain(300.0, 1.0) < rain(1.0, 30.0));
}

#[test]
fn a_hazard_at_a_value_is_the_scenario_of_that_value() {
    let asset = row(json!({"ru": 0.1, "foundation_soil": "stiff clay", "water_depth": 1, "specific_yield": 0.05}));
    let cases = [
        (json!({"kind": "water_rise"}), json!({"water_rise": 0.5})),
        (json!({"kind": "kh"}), json!({"kh": 0.5})),
        (json!({"kind": "rain", "hours": 48}), json!({"rainfall": [{"intensity": 0.5, "hours": 48}]})),
    ];
    for (mut hazard, scenario) in cases {
        hazard["return_periods"] = json!([[2, 0.1], [100, 0.9]]);
        let portfolio = Portfolio { hazard: serde_json::from_value(hazard).unwrap(), ..portfolio() };
        let jobs =
            [job_for(&portfolio, &asset, None).unwrap().at_hazard(0.5).unwrap(), under(&asset, scenario).unwrap()];
        let [by_hazard, by_scenario] = jobs.map(|job| factor(&job));
        assert!((by_hazard / by_scenario - 1.0).abs() < 1e-3, "{by_hazard}, {by_scenario}");
        assert!(by_hazard < factor(&baseline(&asset)) - 0.01);
    }
}

#[test]
fn an_embankment_has_two_faces_with_the_track_between_and_a_berm_on_each() {
    let columns = json!({"crest_width": 10, "setback": 2, "surcharge": 30, "berm_height": 2, "berm_width": 3,
        "water_depth": 1, "water_depth_crest": 4});
    let job = baseline(&row(columns));
    let section = json!(job.section);
    let left = [[-30.0, 0.0], [-3.0, 0.0], [-1.0, 2.0], [2.0, 2.0], [6.0, 6.0]];
    let right = left.iter().rev().map(|[x, y]| [22.0 - x, *y]);
    assert_eq!(job.section.ground, left.into_iter().chain(right).collect::<Vec<_>>());
    assert_eq!(section["zones"], json!([{"name": "track", "from": 8.0, "to": 14.0}]));
    assert_eq!([&section["loads"][0]["from"], &section["loads"][0]["to"]], [8.0, 14.0]);
    let table = json!([[-30.0, -1.0], [0.0, -1.0], [6.0, 2.0], [16.0, 2.0], [22.0, -1.0], [52.0, -1.0]]);
    assert_eq!(section["water"], json!({"table": table, "ponds": false}));
    assert_eq!(Job::from_value(json!(job)).as_ref(), Ok(&job));

    let cutting = baseline(&row(json!({"type": "cutting", "setback": 2, "surcharge": 10}))).section;
    assert!(cutting.zones.is_empty() && cutting.loads[0].from == 8.0);
    for (faulty, field) in
        [(json!({"crest_width": 4, "setback": 2}), "setback"), (json!({"berm_width": 2}), "berm_height")]
    {
        assert_eq!(row(faulty).check()[0].pointer, format!("/slope/{field}"));
    }
}

#[test]
fn nails_go_into_each_face_and_strengthen_it() {
    let nailed = json!({"crest_width": 10, "nail_length": 6, "nail_spacing": 2, "nail_bond": 20, "nail_tensile": 100});
    let job = baseline(&row(nailed));
    let heads: Vec<_> = job.section.reinforcement.iter().map(|row| row.line[0]).collect();
    assert_eq!(heads, [[5.0, 5.0], [3.0, 3.0], [1.0, 1.0], [17.0, 5.0], [19.0, 3.0], [21.0, 1.0]]);
    assert!(factor(&job) > 1.1 * factor(&baseline(&row(json!({"crest_width": 10})))));
    assert_eq!(row(json!({"nail_length": 6})).check().len(), 1);
}

#[test]
fn a_scenario_is_converted_to_the_units_of_a_job() {
    let mut job = own_section("us");
    job["section"]["materials"][0]["infiltration"] =
        json!({"conductivity": 1e-5, "moisture_deficit": 0.2, "suction_head": 1});
    let job =
        under(&with_job(job), json!({"water_rise": 0.3048, "rainfall": [{"intensity": 25.4, "hours": 1}]})).unwrap();
    assert_eq!(job.units, Units::Us);
    assert!(!job.section.water.as_ref().unwrap().ponds);
    assert!((job.section.water.unwrap().table.line().y_at(0.0) + 1.0).abs() < 1e-12);
    assert!((job.section.rainfall[0].intensity.mean() - 1.0).abs() < 1e-12);
}

#[test]
fn a_full_job_borrows_the_portfolios_soils_and_settings() {
    let mut job = own_section("si");
    job["section"].as_object_mut().unwrap().remove("materials");
    let fault = |job: &Value| job_for(&portfolio(), &with_job(job.clone()), None).unwrap_err().to_string();
    assert!(fault(&job).contains("/job/section/"), "{}", fault(&job));
    job["section"]["layers"][0]["material"] = json!("stiff clay");
    let built = baseline(&with_job(job.clone()));
    assert_eq!((&built.section.materials[..], &built.analysis), (&portfolio().soils[2..3], &portfolio().analysis));
    job["units"] = json!("us");
    assert!(fault(&job).starts_with("/job/units"));
}

#[test]
fn exports_keep_every_asset_and_no_formula() {
    let item = |asset: &str, location| RankingItem {
        asset: asset.into(),
        name: Some("=SUM(A1);@x \"y\"".into()),
        status: Standing::Current,
        risk: Some(2.5),
        consequence: 5.0,
        summary: Summary { beta: Some(-0.5), ..Summary::default() },
        meets_target: Some(false),
        beta_change: None,
        untouched: None,
        extrapolated: None,
        error: None,
        job: None,
        assessed_at: None,
        location,
        route: None,
        chainage: None,
    };
    let items = [item("007", Some(Location { lat: 53.0, lon: -8.0 })), item("-1+1", None)];
    let text = ranking_csv(&items);
    let rows: Vec<_> = csv::Reader::from_reader(text.as_bytes()).records().map(Result::unwrap).collect();
    assert_eq!([&rows[0][0], &rows[0][1], &rows[0][6], &rows[0][18]], ["007", "'=SUM(A1);'@x \"y\"", "-0.5", "-8.0"]);
    assert_eq!(&rows[1][0], "'-1+1");
    let map: Value = serde_json::from_str(&ranking_geojson(&items)).unwrap();
    assert_eq!(map["features"][0]["geometry"]["coordinates"], json!([-8.0, 53.0]));
    assert_eq!((&map["features"][1]["geometry"], &map["features"][1]["id"]), (&Value::Null, &json!("-1+1")));
}

#[test]
fn an_asset_is_ranked_by_its_length_if_its_soil_varies_along_the_route() {
    assert_eq!(baseline(&row(json!({"length": 400}))).section.length, None);
    let mut portfolio = json!(portfolio());
    let till =
        portfolio["soils"].as_array_mut().unwrap().iter_mut().find(|soil| soil["name"] == "glacial till").unwrap();
    till["cohesion"]["fluctuation"] = json!({"along": 30});
    portfolio["analysis"] = json!({"method": "bishop", "search": {"effort": 0.2}});
    portfolio["hazard"] = json!({"kind": "kh", "return_periods": [[2, 0.005], [100, 0.03]]});
    let portfolio: Portfolio = serde_json::from_value(portfolio).unwrap();
    let [usual, long] = [json!({"angle": 30}), json!({"angle": 30, "length": 1000})].map(|changes| {
        let result = crate::analyze(&job_for(&portfolio, &row(changes), None).unwrap()).unwrap();
        let (summary, annual) = (Summary::of(&result), result.annual.as_ref().unwrap().over_length.as_ref().unwrap());
        assert_eq!(
            summary.probability_of_failure,
            Some(result.system.as_ref().unwrap().over_length.unwrap().probability_of_failure)
        );
        assert_eq!(summary.ranked().unwrap().probability, annual.probability_of_failure);
        let (point, curve) = (annual.fragility[1], Fragility::of(&result).unwrap());
        assert!(
            (curve.at(point.value).unwrap().ranked_probability() / point.probability_of_failure - 1.0).abs() < 0.01
        );
        annual.probability_of_failure
    });
    assert!(long > 2.0 * usual, "{usual} {long}");
}
