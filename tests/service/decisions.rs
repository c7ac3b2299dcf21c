//! From a hazard to a plan: annual rankings, forecasts, repairs and the feed of changes.

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::harness::{Server, file, on_each_store};
use crate::samples::{portfolio, put_quick_assets, quick_job};

const WEST: &str = "/v1/portfolios/west";

const REGISTER: &str =
    "id,height,angle,soil,water_depth,water_depth_crest,ru,crest_width,setback,length,consequence,route
wet,7,24,clay,1,4,,,,200,1000,R1
bank,6,30,till,0.5,3,,12,3,,5000,R1
ru,6,22,clay,,,0.15,,,,2000,R2
dry,8,30,clay,,,,,,,100,R2
safe,3,14,till,3,6,,,,,9000,R2
";

fn west() -> Value {
    let mut west = portfolio();
    west["hazard"] =
        json!({"kind": "water_rise", "return_periods": [[2, 0.2], [100, 1.1]], "survived": {"value": 0.3}});
    west["repairs"] = json!([
        {"name": "regrade", "add": {"angle": -4}, "cost": {"per_metre": 300, "per_square_metre": 40}},
        {"name": "drain", "add": {"water_depth_crest": 1.5}, "cost": {"fixed": 1000, "per_metre": 100}},
    ]);
    west
}

fn set_up(server: &Server) {
    server.put(WEST, west()).json(201);
    server.post(&format!("{WEST}/import"), REGISTER).json(200);
}

fn run(server: &Server, body: Value) -> Value {
    server.once(&server.post(&format!("{WEST}/runs"), body).location(), "succeeded")
}

fn by_asset(server: &Server, query: &str) -> HashMap<String, Value> {
    let items = server.list(&format!("{WEST}/ranking?limit=2{query}"));
    assert!(items.is_sorted_by(|a, b| a["risk"].is_null() || a["risk"].as_f64() >= b["risk"].as_f64()), "{items:?}");
    items.into_iter().map(|item| (item["asset"].as_str().unwrap().to_owned(), item)).collect()
}

fn under(server: &Server, scenario: Value) -> HashMap<String, Value> {
    let run = run(server, json!({"scenario": scenario}));
    assert_eq!(run["failed"], 0);
    by_asset(server, &format!("&run={}", run["id"].as_str().unwrap()))
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

#[test]
fn with_a_hazard_the_risk_the_order_and_the_target_are_annual() {
    on_each_store(|database| {
        let server = database.serve(&[]);
        set_up(&server);
        assert_eq!(run(&server, json!({}))["untouched"], 1);
        let ranking = by_asset(&server, "");
        for item in ranking.values() {
            let annual = number(&item["annual_probability"]);
            assert_eq!(item["risk"], annual * number(&item["consequence"]));
            assert_eq!(item["meets_target"], annual < 1.3e-6, "{item}");
        }
        let (dry, bank) = (&ranking["dry"], &ranking["bank"]);
        assert!(dry["untouched"].is_string() && dry["annual_probability"] == dry["probability_of_failure"], "{dry}");
        let result = server.get(&format!("/v1/jobs/{}/result", bank["job"].as_str().unwrap())).json(200);
        assert_eq!(bank["annual_probability"], result["annual"]["zones"][0]["probability_of_failure"]);
        assert_eq!(bank["track_probability"], result["zones"][0]["probability_of_failure"]);
        assert_eq!(bank["probability_of_failure"], result["system"]["probability_of_failure"]);
        assert_eq!(
            server.list("/v1/assets/bank/assessments?limit=1")[0]["annual_probability"],
            bank["annual_probability"]
        );
        let report = server.get(&format!("/v1/jobs/{}/report", bank["job"].as_str().unwrap())).text;
        assert!(report.contains("A slip that reaches track") && report.contains("known to have stood at 0.3"));

        assert_eq!(database.count("job_results WHERE annual_probability <= annual_without_survival"), 4);
        assert_eq!(database.count("job_zones WHERE zone = 'track' AND annual_beta IS NOT NULL"), 1);
        let points = result["annual"]["fragility"].as_array().unwrap().len();
        assert_eq!(database.count("job_fragility WHERE zone = 'track'"), points);

        // A new target needs no analysis, and a new curve does.
        let below = || server.get(&format!("{WEST}/summary")).json(200)["below_target"].clone();
        let mut west = west();
        assert_eq!(below(), 4);
        west["hazard"]["target_beta"] = json!(0);
        server.put(WEST, &west).json(200);
        assert_eq!((below(), by_asset(&server, "&meets_target=true").len()), (json!(0), 5));
        west["hazard"]["return_periods"][1][1] = json!(2);
        server.put(WEST, &west).json(200);
        assert_eq!(by_asset(&server, "&status=stale").len(), 4);
        assert_eq!(run(&server, json!({"route": "R1"}))["total"], 2);
        assert_eq!(by_asset(&server, "&status=stale").len(), 2);
        server.post(&format!("{WEST}/runs"), json!({"route": "R9"})).problem(422, "/route");
    });
}

#[test]
fn a_forecast_agrees_with_a_scenario_and_a_worse_one_lowers_no_probability() {
    on_each_store(|database| {
        let server = database.serve(&[]);
        set_up(&server);
        run(&server, json!({}));
        let mut milder = by_asset(&server, "");
        for rise in [0.35, 0.8, 1.5] {
            let (forecast, scenario) =
                (by_asset(&server, &format!("&at={rise}")), under(&server, json!({"water_rise": rise})));
            for (asset, real) in &scenario {
                let [real, foreseen, before] = [real, &forecast[asset], &milder[asset]];
                assert_eq!(real["untouched"].is_string(), asset == "dry");
                assert!(
                    number(&real["probability_of_failure"]) >= 0.95 * number(&before["probability_of_failure"]),
                    "{real}"
                );
                for figure in ["probability_of_failure", "risk"].into_iter().filter(|_| asset != "safe") {
                    assert!(
                        (number(&foreseen[figure]) / number(&real[figure]) - 1.0).abs() < 1.0 / 3.0,
                        "{foreseen} {real}"
                    );
                }
            }
            assert_eq!(scenario["dry"]["probability_of_failure"], milder["dry"]["probability_of_failure"]);
            assert!(number(&scenario["ru"]["beta"]) < number(&milder["ru"]["beta"]) - 0.1);
            milder = scenario;
        }
        assert_eq!(by_asset(&server, "&at=1&route=R1").len(), 2);
        assert_eq!(by_asset(&server, "&at=1&meets_target=true").keys().collect::<Vec<_>>(), ["safe"]);
        assert_eq!(by_asset(&server, "&at=900")["wet"]["extrapolated"], true);
        assert_eq!(server.get(&format!("{WEST}/ranking?at=1&format=csv")).text.lines().count(), 6);
        server.get(&format!("{WEST}/ranking?at=NaN")).problem(400, "must be from");

        // A curve for another hazard says nothing of this one.
        let mut shaken = server.get("/v1/assets/wet").json(200);
        shaken["hazard"] = json!({"kind": "kh", "return_periods": [[10, 0.02], [500, 0.1]]});
        server.put("/v1/assets/wet", shaken).json(200);
        run(&server, json!({}));
        assert_eq!(server.get(&format!("{WEST}/ranking?at=1")).json(200)["items"][0]["risk"], Value::Null);
    });
}

#[test]
fn an_asset_that_fails_does_not_lower_the_total() {
    on_each_store(|database| {
        let server = database.serve(&[]);
        server.put(WEST, portfolio()).json(201);
        put_quick_assets(&server, 2);
        run(&server, json!({}));
        let summary = |query: &str| server.get(&format!("{WEST}/summary{query}")).json(200);
        let before = number(&summary("")["risk"]);
        // No slip can be this deep.
        let mut asset = json!({"portfolio": "west", "job": quick_job(5.0)});
        asset["job"]["analysis"] = json!({"method": "bishop", "search": {"min_depth": 900}});
        server.put("/v1/assets/Q0", asset).json(200);
        assert_eq!(run(&server, json!({}))["failed"], 1);
        assert!(
            (number(&summary("")["risk"]) / before - 1.0).abs() < 1e-9 && number(&summary("")["carried_risk"]) > 0.0
        );
        let shaken = run(&server, json!({"scenario": {"kh": 0.001}}));
        assert!(number(&summary(&format!("?run={}", shaken["id"].as_str().unwrap()))["risk"]) > before);
        let failures = server.get(&format!("{WEST}/changes")).json(200)["items"].as_array().unwrap().clone();
        let failures: Vec<_> = failures.iter().filter(|change| change["kind"] == "analysis_failed").collect();
        assert!(matches!(failures[..], [one] if one["asset"] == "Q0" && one["error"].is_string()), "{failures:?}");
    });
}

#[test]
fn a_plan_takes_the_best_repairs_that_the_budget_allows() {
    on_each_store(|database| {
        let server = database.serve(&[]);
        set_up(&server);
        let mut surveyed = json!({"portfolio": "west", "job": quick_job(6.0), "consequence": 700});
        surveyed["job"]["section"]["water"] = json!({"table": [[10, -1], [30, 4]]});
        surveyed["repairs"] = json!([{"name": "wells", "cost": 25000, "section": {"water": {"table": "low"}}}]);
        server.put("/v1/assets/surveyed", &surveyed).problem(422, "/repairs/0/section");
        surveyed["repairs"][0]["section"] = json!({"water": {"table": -2}});
        server.put("/v1/assets/surveyed", &surveyed).json(201);
        let plan = |budget: f64| server.get(&format!("{WEST}/plan?budget={budget}")).json(200);
        assert_eq!(plan(1e9)["left_out"]["risk_unknown"], 6);
        run(&server, json!({}));
        assert_eq!(plan(1e9)["left_out"]["repairs_not_assessed"], 5);
        assert_eq!(run(&server, json!({"repairs": true}))["reused"], 6);

        let repairs = |asset: &str| server.get(&format!("/v1/assets/{asset}/repairs")).json(200);
        let face = 200.0 * 7.0 / 24f64.to_radians().sin();
        assert!((number(&repairs("wet")["items"][0]["cost"]) - 300.0 * 200.0 - 40.0 * face).abs() < 1e-6);
        assert!(repairs("dry")["items"][1]["error"].as_str().unwrap().contains("water_depth_crest"));
        assert_eq!(repairs("safe")["assessed"], false);
        // The cost and benefit of every way to choose.
        let mut ways = vec![[0.0, 0.0]];
        for asset in ["wet", "bank", "ru", "dry", "surveyed"].map(repairs) {
            let items = asset["items"].as_array().unwrap().iter().filter(|item| item["error"].is_null());
            let options =
                items.map(|item| [number(&item["cost"]), number(&asset["risk_before"]) - number(&item["risk"])]);
            let more = options.flat_map(|one| ways.iter().map(move |way| [way[0] + one[0], way[1] + one[1]]));
            ways.extend(more.collect::<Vec<_>>());
        }
        for budget in [0.0, 30_000.0, 120_000.0, 250_000.0, 1e9] {
            let (plan, best) =
                (plan(budget), ways.iter().filter(|way| way[0] <= budget).map(|way| way[1]).fold(0.0, f64::max));
            assert!(
                number(&plan["cost"]) <= budget && number(&plan["risk_reduction"]) >= 0.99 * best,
                "{plan}: {best}"
            );
        }
        assert_eq!(server.get(&format!("{WEST}/plan?budget=1e9&format=csv")).text.lines().count(), 6);
        server.get(&format!("{WEST}/plan?budget=-1")).problem(400, "budget");

        // What was promised is what making the repair gives.
        let (promised, mut wet) = (repairs("wet")["items"][0]["risk"].clone(), server.get("/v1/assets/wet").json(200));
        wet["slope"]["angle"] = json!(20);
        server.put("/v1/assets/wet", wet).json(200);
        assert_eq!(repairs("wet")["assessed"], false);
        run(&server, json!({}));
        assert_eq!(by_asset(&server, "")["wet"]["risk"], promised);

        let mut west = west();
        west["repairs"][0]["cost"]["per_metre"] = json!(1);
        server.put(WEST, &west).json(200);
        assert_eq!(plan(1e9)["left_out"]["repairs_not_assessed"], 4);
        west["repairs"][0]["add"] = json!({"angel": -4});
        server.put(WEST, &west).problem(422, "/repairs/0/add/angel");
    });
}

#[test]
fn the_feed_skips_nothing_while_two_replicas_write() {
    on_each_store(|database| {
        let servers = [database.serve(&[]), database.serve(&[])];
        servers[0].put(WEST, portfolio()).json(201);
        let (mut seen, mut cursor) = (Vec::<Value>::new(), String::new());
        let mut poll = |server: &Server| {
            let page = server.get(&format!("{WEST}/changes?limit=5&cursor={cursor}")).json(200);
            seen.extend_from_slice(page["items"].as_array().unwrap());
            cursor = page["next_cursor"].as_str().unwrap().to_owned();
            page["has_more"] == true
        };
        // Each replica takes its own assets from safe to unsafe and back, with a run beside each change.
        let write = |replica: usize| {
            for (step, cohesion) in [40.0, 3.0, 40.0, 3.0].into_iter().enumerate() {
                for n in 0..6 {
                    let path = format!("/v1/assets/Q{replica}{n}");
                    let asset = json!({"portfolio": "west", "job": quick_job(cohesion + step as f64 / 100.0)});
                    assert!(servers[replica].put(&path, asset).status < 300);
                    let job = servers[replica].post(&format!("{path}/assessments"), "").location();
                    servers[replica].once(&job, "succeeded");
                }
                run(&servers[replica], json!({}));
            }
        };
        std::thread::scope(|scope| {
            let writers = [0, 1].map(|replica| scope.spawn(move || write(replica)));
            for turn in (0..).take_while(|_| writers.iter().any(|writer| !writer.is_finished())) {
                poll(&servers[turn % 2]);
                std::thread::sleep(std::time::Duration::from_millis(5));
            }
        });
        while poll(&servers[0]) {}
        assert_eq!(json!(seen), servers[1].get(&format!("{WEST}/changes?limit=1000")).json(200)["items"]);
        assert_eq!(seen.iter().filter(|change| change["kind"] == "run_ended").count(), 8);
        for asset in (0..12).map(|n| format!("Q{}{}", n / 6, n % 6)) {
            let own = seen.iter().filter(|change| change["asset"] == asset);
            let steps: Vec<_> = own.map(|change| [&change["meets_target_before"], &change["meets_target"]]).collect();
            assert_eq!(json!(steps), json!([[null, true], [true, false], [false, true], [true, false]]), "{asset}");
        }

        // A new target is a change, with no analysis.
        let mut west = portfolio();
        west["target_beta"] = json!(0);
        servers[0].put(WEST, west).json(200);
        let page = servers[1].get(&format!("{WEST}/changes?cursor={cursor}")).json(200);
        assert_eq!(
            page["items"].as_array().unwrap().iter().filter(|change| change["meets_target"] == true).count(),
            12
        );
    });
}

#[test]
fn a_storm_changes_the_examples_ranking_as_its_forecast_says() {
    let database = crate::harness::Database::sqlite();
    let server = database.serve(&[]);
    server.put(WEST, file("examples/portfolio.json")).json(201);
    server.post(&format!("{WEST}/import"), file("examples/register.csv")).json(200);
    assert_eq!(run(&server, json!({}))["failed"], 0);
    let worst = |query: &str| {
        let items = server.get(&format!("{WEST}/ranking?limit=5{query}")).json(200)["items"].clone();
        items.as_array().unwrap().iter().map(|item| item["asset"].clone()).collect::<Vec<_>>()
    };
    assert_ne!(worst("&at=0"), worst("&at=1.5"));
    let (forecast, real) = (by_asset(&server, "&at=1.5"), under(&server, json!({"water_rise": 1.5})));
    let chances =
        real.iter().map(|(asset, item)| [item, &forecast[asset]].map(|item| number(&item["probability_of_failure"])));
    let ratios: Vec<f64> = chances.filter(|[real, _]| *real > 1e-6).map(|[real, foreseen]| foreseen / real).collect();
    let near = ratios.iter().filter(|ratio| (*ratio - 1.0).abs() < 1.0 / 3.0).count();
    assert!(ratios.len() >= 20 && 100 * near >= 95 * ratios.len(), "{ratios:?}");
}
