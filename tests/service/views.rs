//! What the dashboard asks for: searches, orders, places, a file's columns, slices, and what a run waits for.

use serde_json::{Value, json};

use crate::harness::{Database, Server, file, on_each_store};
use crate::samples::{long_job, portfolio, quick_job};

const WEST: &str = "/v1/portfolios/west";

const REGISTER: &str = "id,name,height,angle,soil,ru,consequence,route,chainage,lat,lon
A,Église,7,24,clay,0.1,1000,North,10+000,53.1,-6.1
B,100% fill,6,30,till,0.2,5000,North,9+500,53.2,-6.2
C,,6,22,clay,,2000,Coast,by the pier,,
D,Deep cut,3,14,till,0.1,9000,Coast,2,53.4,-6.4
";

fn assets(server: &Server, query: &str) -> String {
    let items = server.list(&format!("{WEST}/ranking?limit=1&{query}"));
    items.iter().map(|item| item["asset"].as_str().unwrap()).collect()
}

#[test]
fn a_ranking_is_searched_sorted_and_placed_in_the_baseline_a_run_and_a_forecast() {
    on_each_store(|database| {
        let (server, mut west) = (database.serve(&[]), portfolio());
        west["hazard"] = json!({"kind": "water_rise", "return_periods": [[2, 0.2], [100, 1.1]]});
        server.put(WEST, west).json(201);
        let sample = &server.post(&format!("{WEST}/import"), REGISTER).json(200)["sample"];
        assert_eq!((&sample[1]["id"], &sample[1]["asset"]["slope"]["ru"]), (&json!("B"), &json!(0.2)));
        let run = |body| server.once(&server.post(&format!("{WEST}/runs"), body).location(), "succeeded");
        run(json!({}));
        let shaken = format!("run={}", run(json!({"scenario": {"kh": 0.1}}))["id"].as_str().unwrap());

        for view in ["", &shaken, "at=1"] {
            let found = |query: &str| assets(&server, &format!("{query}&{view}"));
            assert_eq!(["search=%C3%A9GL", "search=%25", "search=_"].map(found), ["A", "B", ""]);
            let orders = ["search=coast&sort=asset", "sort=route", "sort=route&reverse=true", "sort=consequence"];
            assert_eq!(orders.map(found), ["CD", "DCBA", "ABCD", "DBCA"]);
            let ranking = server.list(&format!("{WEST}/ranking?{view}&limit=3"));
            assert_eq!(server.list(&format!("{WEST}/ranking?{view}&limit=3&search=")), ranking);
            for field in ["beta", "beta_change"] {
                let sorted = server.list(&format!("{WEST}/ranking?{view}&limit=3&sort={field}"));
                let unknown = if field == "beta" { f64::MAX } else { 0.0 };
                assert!(sorted.is_sorted_by_key(|item| item[field].as_f64().unwrap_or(unknown)) && sorted.len() == 4);
            }
            let places = server.get(&format!("{WEST}/places?{view}")).json(200);
            for field in ["asset", "name", "status", "performance", "meets_target", "risk", "route", "chainage"] {
                assert_eq!(places[field], Value::from_iter(ranking.iter().map(|item| item[field].clone())), "{field}");
            }
        }
        assert_eq!(
            server.get("/v1/assets/B/standing").json(200),
            server.list(&format!("{WEST}/ranking?search=fill"))[0]
        );
        let coast = server.get(&format!("{WEST}/places?route=Coast")).json(200);
        assert_eq!((&coast["distance"], &coast["lat"]), (&json!([null, 2.0]), &json!([null, 53.4])));
        server.get(&format!("{WEST}/ranking?sort=asset&cursor=00")).problem(400, "cursor");

        let numbers = |query: &str| {
            let page = server.get(&format!("{WEST}/changes?{query}")).json(200);
            let numbers = page["items"].as_array().unwrap().iter().map(|item| item["number"].as_i64().unwrap());
            (numbers.collect::<Vec<_>>(), page["next_cursor"].as_str().unwrap().to_owned())
        };
        let (latest, cursor) = numbers("newest_first=true&limit=2");
        let mut all = [latest, numbers(&format!("newest_first=true&cursor={cursor}")).0].concat();
        all.reverse();
        assert_eq!((all.len(), all), (6, numbers("").0));

        let job = &server.get(&format!("{WEST}/ranking?search=fill&{shaken}")).json(200)["items"][0];
        let report = server.get(&format!("/v1/jobs/{}/report", job["job"].as_str().unwrap())).text;
        let year = format!(" {}, ", &job["assessed_at"].as_str().unwrap()[..4]);
        for part in ["<h1>100% fill", "Asset</dt><dd>B<", "<dd>North<", "<dd>9+500<", "Scenario</dt>", &year] {
            assert!(report.contains(part), "{part}");
        }
    });
}

#[test]
fn a_file_s_columns_are_listed_whatever_they_are_called() {
    let database = Database::sqlite();
    let server = database.serve(&[]);
    server.put(WEST, portfolio()).json(201);
    let preview = |text: &str| server.post(&format!("{WEST}/import/preview"), text);
    let railway = preview(&file("tests/service/registers/railway.csv")).json(200);
    let field = |column: usize| railway["columns"][column]["field"].as_str();
    assert_eq!([0, 7, 9, 12].map(field), [Some("id"), Some("height"), None, Some("easting")]);
    assert_eq!(railway["columns"][4]["values"], json!([{"text": "Up", "rows": 2}, {"text": "Down", "rows": 1}]));

    let rows: String = (0..300).map(|n| format!("{n};4,5;Ton\n")).collect();
    let foreign = preview(&format!("Böschungen 2025\nNr;Höhe;Boden\n{rows}")).json(200);
    assert_eq!((&foreign["rows"], &foreign["columns"][0]["has_more_values"]), (&json!(300), &json!(true)));
    let soil =
        json!({"name": "Boden", "field": null, "values": [{"text": "Ton", "rows": 300}], "has_more_values": false});
    assert_eq!(foreign["columns"][2], soil);
    preview("").problem(422, "empty");
    assert_eq!(database.count("assets"), 0);
}

#[test]
fn a_preview_of_a_job_gives_its_faults_or_a_drawing_that_can_be_drawn_over() {
    let database = Database::sqlite();
    let server = database.serve(&[]);
    let preview = |job: String| server.post("/v1/validate?format=preview", job).json(200);
    let faulty = preview(quick_job(-10.0).to_string());
    assert!(faulty["valid"] == false && faulty["errors"][0]["pointer"].to_string().contains("/materials/0/cohesion"));
    assert_eq!(preview("{".into())["errors"][0]["pointer"], "");
    // 55 m across 800 pixels, from 72 on the left.
    let drawing = preview(quick_job(10.0).to_string())["drawing"].as_str().unwrap().to_owned();
    assert!(drawing.contains("data-transform=\"72 267.45") && drawing.contains(" 14.5454"), "{drawing}");
}

#[test]
fn a_mode_s_slices_come_as_json_and_as_csv() {
    let database = Database::sqlite();
    let server = database.serve(&[]);
    let path = server.post("/v1/jobs", quick_job(10.0).to_string().replace("clay", "=clay")).location();
    let factor = server.once(&path, "succeeded")["result"]["modes"][0]["factor_of_safety"].as_f64().unwrap();
    let table = server.get(&format!("{path}/modes/1/slices")).json(200);
    let slices = table["items"].as_array().unwrap();
    let number = |slice: &Value, name: &str| slice[name].as_f64().unwrap();
    let strength: f64 = slices.iter().map(|slice| number(slice, "shear_strength")).sum();
    let drive = slices.iter().map(|slice| number(slice, "weight") * number(slice, "base_angle").to_radians().sin());
    assert!((strength / drive.sum::<f64>() - factor).abs() < 1e-4);

    let csv = server.get(&format!("{path}/modes/1/slices?format=csv")).text;
    assert!(csv.starts_with("x,y,width,base_angle,") && csv.contains(",'=clay,"), "{csv}");
    assert_eq!(csv.lines().count(), slices.len() + 1);
    server.get(&format!("{path}/modes/2/slices")).problem(404, "mode");
    server.get(&format!("{path}/report?mode=0")).problem(404, "mode");
    server.get(&format!("{path}/modes/first/slices")).problem(400, "first");
}

#[test]
fn a_run_says_which_run_it_waits_for() {
    on_each_store(|database| {
        let server = database.serve(&["--workers", "1"]);
        let start = |id: &str| {
            server.put(&format!("/v1/portfolios/{id}"), portfolio()).json(201);
            server.put(&format!("/v1/assets/{id}"), json!({"portfolio": id, "job": long_job(200)})).json(201);
            server.post(&format!("/v1/portfolios/{id}/runs"), "").location()
        };
        let first = start("west");
        let running = server.once(&first, "running");
        assert_eq!(running.get("waiting_for"), None);
        let waiting = server.get(&start("east")).json(200);
        assert_eq!(waiting["waiting_for"], json!([{"id": running["id"], "portfolio": "west", "remaining": 1}]));
    });
}
