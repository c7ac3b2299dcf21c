//! Portfolios, assets, imports and the ranking.

use serde_json::{Value, json};

use crate::harness::{Database, Server, on_each_store};
use crate::samples::{create_west, portfolio, quick_job, register};

const WEST: &str = "/v1/portfolios/west";

fn reassess(server: &Server) -> Value {
    server.post(&format!("{WEST}/runs?wait=120"), "").json(200)
}

fn ranking(server: &Server, query: &str) -> Vec<Value> {
    server.list(&format!("{WEST}/ranking?limit=4{query}"))
}

fn column(items: &[Value], name: &str) -> Vec<Value> {
    items.iter().map(|item| item[name].clone()).collect()
}

#[test]
fn the_ranking_is_by_risk_in_every_form() {
    on_each_store(|database| {
        let server = database.serve(&[]);
        create_west(&server, 10);
        assert_eq!(column(&ranking(&server, ""), "status"), vec![json!("unassessed"); 10]);
        reassess(&server);

        let items = ranking(&server, "");
        let number = |item: &Value, name: &str| item[name].as_f64().unwrap();
        assert!(items.len() == 10 && items.is_sorted_by(|a, b| number(a, "risk") > number(b, "risk")));
        for item in &items {
            let system = server.get(&format!("/v1/jobs/{}/system", item["job"].as_str().unwrap())).json(200);
            assert_eq!((&item["beta"], &item["performance"]), (&system["beta"], &system["performance"]));
            assert_eq!(item["risk"], number(&system, "probability_of_failure") * number(item, "consequence"));
            assert_eq!(item["meets_target"], number(item, "beta") >= 3.8);
        }
        for (name, value) in
            [("route", json!("R1")), ("meets_target", json!(false)), ("performance", items[0]["performance"].clone())]
        {
            let expected: Vec<Value> = items.iter().filter(|item| item[name] == value).cloned().collect();
            assert!(!expected.is_empty() && expected.len() < 10);
            assert_eq!(ranking(&server, &format!("&{name}={}", value.to_string().trim_matches('"'))), expected);
        }
        let order = column(&items, "asset");
        let csv = server.get(&format!("{WEST}/ranking?format=csv")).text;
        assert_eq!(csv.lines().skip(1).map(|line| json!(line.split(',').next())).collect::<Vec<_>>(), order);
        let map = server.get(&format!("{WEST}/ranking?format=geojson")).json(200);
        assert_eq!(column(map["features"].as_array().unwrap(), "id"), order);
        assert_eq!(
            json!(database.query("SELECT asset_id FROM rankings WHERE run_id = '' ORDER BY risk DESC")),
            json!(order)
        );

        let summary = server.get(&format!("{WEST}/summary")).json(200);
        for (level, count) in summary["levels"].as_object().unwrap() {
            assert_eq!(*count, items.iter().filter(|item| item["performance"] == **level).count());
        }
        assert_eq!(summary["below_target"], items.iter().filter(|item| item["meets_target"] == false).count());
    });
}

#[test]
fn changing_a_soil_makes_stale_just_the_assets_that_use_it() {
    on_each_store(|database| {
        let server = database.serve(&[]);
        create_west(&server, 6);
        reassess(&server);
        let mut changed = server.get(WEST).json(200);
        changed["soils"][1]["cohesion"]["mean"] = json!(3);
        server.put(WEST, &changed).json(200);
        let stale = ranking(&server, "&status=stale");
        assert_eq!(column(&stale, "meets_target"), vec![Value::Null; 3]);

        let run = reassess(&server);
        assert_eq!([&run["total"], &run["succeeded"], &run["reused"]], [6, 6, 3]);
        for item in ranking(&server, "") {
            let (change, is_clay) =
                (item["beta_change"].as_f64().unwrap(), column(&stale, "asset").contains(&item["asset"]));
            assert!(item["status"] == "current" && if is_clay { change < 0.0 } else { change == 0.0 }, "{item}");
        }
        let history = server.list("/v1/assets/A000001/assessments?limit=1");
        let cohesion = |entry: &Value| {
            let input = server.get(&format!("/v1/jobs/{}/input", entry["id"].as_str().unwrap())).json(200);
            input["section"]["materials"][0]["cohesion"]["mean"].as_f64().unwrap()
        };
        assert_eq!(history.iter().map(cohesion).collect::<Vec<_>>(), [3.0, 5.0]);
        server.delete(&format!("/v1/jobs/{}", history[0]["id"].as_str().unwrap())).problem(409, "only with their run");

        changed["soils"].as_array_mut().unwrap().pop();
        server.put(WEST, &changed).problem(422, "A000001");
        database.query("UPDATE engine SET version = 'a later one'");
        assert_eq!(server.get(&format!("{WEST}/summary")).json(200)["stale"], 6);
    });
}

#[test]
fn an_import_updates_by_id_or_changes_nothing() {
    on_each_store(|database| {
        let server = database.serve(&["--workers", "0"]);
        create_west(&server, 250);
        let before = server.list("/v1/assets?portfolio=west");
        let text = register(250).replace("A000000,3.0", "A000000,4.0") + "007,5,30,till,1,R0,53,-6\n";
        let counts = |query: &str| {
            let report = server.post(&format!("{WEST}/import{query}"), &text).json(200);
            ["created", "updated", "unchanged"].map(|name| report[name].clone())
        };
        assert_eq!(counts("?dry_run=true"), [1, 1, 249]);
        let bad = text.clone() + "B1,-5,30,till,1,R0,53,-6\nB2,5,30,chalk,1,R0,53,-6\n";
        let problem = server.post(&format!("{WEST}/import"), bad).problem(422, "chalk");
        assert_eq!(problem["errors"].as_array().unwrap().len(), 2);
        server.put("/v1/portfolios/east", portfolio()).json(201);
        server.post("/v1/portfolios/east/import", &text).problem(422, "another portfolio");
        assert_eq!(server.list("/v1/assets?limit=1000"), before);

        assert_eq!(counts(""), [1, 1, 249]);
        assert_eq!(server.get("/v1/assets/007").json(200)["slope"]["height"], 5.0);
    });
}

#[test]
fn a_register_as_a_spreadsheet_saves_it_gives_the_same_ranking() {
    let clean = register(4);
    let continental =
        clean.replace(',', ";").replace('.', ",").replace("id;height", "ID;Height (m)").replace('\n', "\r\n");
    let titled = format!("\u{feff}Böschungen 2026\r\n\r\n{continental}\r\n;;;\r\n");
    let forms: [Vec<u8>; 5] = [
        clean.clone().into(),
        titled.chars().skip(1).map(|latin| latin as u8).collect(),
        titled.replace(';', "\t").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        titled.into(),
        include_bytes!("register.xlsx").into(),
    ];
    let database = Database::sqlite();
    let server = database.serve(&[]);
    let rankings = forms.map(|form| {
        server.put(WEST, portfolio()).json(201);
        server.send("POST", &format!("{WEST}/import"), &[], &form).json(200);
        reassess(&server);
        let items = ranking(&server, "");
        server.delete(WEST).problem(409, "with_assets");
        server.delete(&format!("{WEST}?with_assets=true")).json(204);
        ["asset", "risk", "location"].map(|name| column(&items, name))
    });
    assert!(rankings[0][1].iter().all(Value::is_f64) && rankings.iter().all(|ranking| *ranking == rankings[0]));
}

#[test]
fn an_asset_with_its_own_job_is_assessed_moved_and_deleted() {
    on_each_store(|database| {
        let server = database.serve(&[]);
        let (path, mut asset) = ("/v1/assets/ECM1%2F%C3%A9", json!({"portfolio": "west", "job": quick_job(10.0)}));
        server.put(path, &asset).problem(422, "/portfolio");
        server.put(WEST, portfolio()).json(201);
        assert_eq!(server.put(path, &asset).json(201)["id"], "ECM1/é");
        let job = server.post(&format!("{path}/assessments?wait=60"), "").json(200);
        let probability = job["result"]["system"]["probability_of_failure"].as_f64().unwrap();

        asset["consequence"] = json!(1000);
        server.put(path, &asset).json(200);
        let item = &ranking(&server, "")[0];
        assert_eq!((&item["status"], &item["risk"]), (&json!("current"), &json!(probability * 1000.0)));
        assert_eq!(reassess(&server)["reused"], 1);

        server.put("/v1/portfolios/east", portfolio()).json(201);
        asset["portfolio"] = json!("east");
        server.put(path, &asset).json(200);
        assert_eq!((ranking(&server, "").len(), reassess(&server)["total"].clone()), (0, json!(0)));
        assert_eq!(server.get("/v1/portfolios/east/summary").json(200)["unassessed"], 1);
        server.delete(path).json(204);
        server.get(path).problem(404, "no asset");
        assert_eq!(server.list("/v1/jobs?asset=ECM1%2F%C3%A9").len(), 2);
    });
}
