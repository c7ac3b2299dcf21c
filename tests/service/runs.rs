//! Runs, scenarios and schedules.

use serde_json::json;

use crate::harness::{Database, eventually, on_each_store};
use crate::samples::{create_west, long_job, portfolio, put_quick_assets, quick_job};

const RUNS: &str = "/v1/portfolios/west/runs";

#[test]
fn a_scenario_leaves_the_baseline_as_it_is() {
    on_each_store(|database| {
        let server = database.serve(&[]);
        create_west(&server, 4);
        server.post(&format!("{RUNS}?wait=120"), "{}").json(200);
        let baseline = server.list("/v1/portfolios/west/ranking?limit=9");
        server.post(RUNS, json!({"scenario": {"kh": 7}})).problem(422, "/scenario/kh");

        let run = server.post(&format!("{RUNS}?wait=120"), json!({"scenario": {"name": "quake", "kh": 0.1}})).json(200);
        assert_eq!([&run["succeeded"], &run["reused"]], [4, 0]);
        let shaken = server.list(&format!("/v1/portfolios/west/ranking?run={}", run["id"].as_str().unwrap()));
        assert_eq!(shaken.len(), 4);
        assert!(shaken.iter().all(|item| item["status"] == "current" && item["beta_change"].as_f64().unwrap() < 0.0));
        assert_eq!(server.list("/v1/portfolios/west/ranking?limit=9"), baseline);
        assert_eq!(server.list("/v1/assets/A000000/assessments?limit=9")[0]["scenario"], "quake");

        // These soils have no infiltration, so the baseline's results stand.
        let storm = json!({"scenario": {"rainfall": [{"intensity": 5, "hours": 24}]}});
        let run = server.post(&format!("{RUNS}?wait=120"), storm).json(200);
        assert_eq!([&run["failed"], &run["untouched"], &run["reused"]], [0, 4, 4]);
    });
}

#[test]
fn one_bad_asset_fails_alone_and_heads_the_ranking() {
    on_each_store(|database| {
        let server = database.serve(&["--time-limit", "3"]);
        server.put("/v1/portfolios/west", portfolio()).json(201);
        put_quick_assets(&server, 3);
        server.put("/v1/assets/slow", json!({"portfolio": "west", "job": long_job(200)})).json(201);
        let run = server.once(&server.post(RUNS, "").location(), "succeeded");
        assert_eq!([&run["total"], &run["succeeded"], &run["failed"]], [4, 3, 1]);
        let first = &server.list("/v1/portfolios/west/ranking?limit=9")[0];
        assert_eq!([&first["asset"], &first["status"]], ["slow", "failed"]);
        assert_eq!(server.list("/v1/portfolios/west/ranking?status=failed"), std::slice::from_ref(first));
        assert!(first["error"].as_str().unwrap().contains("time limit") && first["meets_target"].is_null());
    });
}

#[test]
fn the_assets_behind_a_slow_one_in_its_chunk_get_their_own_results() {
    let database = Database::shared();
    let server = database.serve(&["--time-limit", "2"]);
    server.put("/v1/portfolios/west", portfolio()).json(201);
    // Enough for five assets in a chunk, the first five being these.
    let rows: String = (0..1000).map(|n| format!("B{n},5,25,till\n")).collect();
    server.post("/v1/portfolios/west/import", format!("id,height,angle,soil\n{rows}")).json(200);
    let jobs = [long_job(200), quick_job(10.0), long_job(200), quick_job(12.0), quick_job(10.0)];
    for (n, job) in jobs.iter().enumerate() {
        server.put(&format!("/v1/assets/A{n}"), json!({"portfolio": "west", "job": job})).json(201);
    }
    let run = server.once(&server.post(RUNS, "").location(), "succeeded");
    assert_eq!([&run["succeeded"], &run["failed"]], [1003, 2]);
    for n in [1, 3, 4] {
        let alone = server.post("/v1/jobs?wait=60", &jobs[n]).json(200);
        let history = server.list(&format!("/v1/assets/A{n}/assessments?limit=9"));
        assert_eq!(history[0]["beta"], alone["result"]["system"]["beta"], "A{n}");
    }
}

#[test]
fn a_run_holds_up_no_single_job_takes_no_scheduled_run_on_top_and_can_be_cancelled() {
    on_each_store(|database| {
        let server = database.serve(&["--workers", "1"]);
        let mut west = portfolio();
        server.put("/v1/portfolios/west", &west).json(201);
        server.put("/v1/assets/slow", json!({"portfolio": "west", "job": long_job(200)})).json(201);
        let run = server.post(RUNS, "").location();
        server.once(&run, "running");
        assert_eq!(server.post("/v1/jobs?wait=60", quick_job(10.0)).json(200)["status"], "succeeded");

        west["schedule"] = json!({"cron": "@every 1s"});
        server.put("/v1/portfolios/west", &west).json(200);
        eventually("a due time to pass", || server.log().contains("skipped").then_some(()));
        assert_eq!(database.count("runs"), 1);

        server.put("/v1/assets/slow", json!({"portfolio": "west", "job": quick_job(10.0)})).json(200);
        assert_eq!(server.post(&format!("{run}/cancel"), "").json(200)["status"], "cancelled");
        eventually("the next run", || (database.count("runs WHERE succeeded = 1") > 0).then_some(()));
    });
}

#[test]
fn a_run_does_not_fail_an_asset_for_a_soil_that_was_added_since_it_began() {
    on_each_store(|database| {
        let api = database.serve(&["--workers", "0"]);
        create_west(&api, 2);
        let run = api.post(RUNS, "").location();
        let mut west = portfolio();
        west["soils"]
            .as_array_mut()
            .unwrap()
            .push(json!({"name": "chalk", "unit_weight": 20, "cohesion": 20, "friction_angle": 30}));
        west["soils"][0]["cohesion"]["mean"] = json!(7);
        api.put("/v1/portfolios/west", &west).json(200);
        api.put(
            "/v1/assets/A000001",
            json!({"portfolio": "west", "slope": {"height": 5, "angle": 30, "soil": "chalk"}}),
        )
        .json(200);

        // The single assessments end first, while the run is held back.
        let hold = |state| database.query(&format!("UPDATE river_job SET state = '{state}' WHERE queue = 'runs'"));
        hold("pending");
        let _worker = database.worker(&[]);
        let assess = |id| api.once(&api.post(&format!("/v1/assets/{id}/assessments"), "").location(), "succeeded");
        let [till, chalk] = ["A000000", "A000001"].map(assess);
        hold("available");
        assert_eq!(api.once(&run, "succeeded")["failed"], 0);
        let ranking = api.list("/v1/portfolios/west/ranking?status=current");
        assert_eq!(ranking[0]["factor_of_safety"], chalk["result"]["deterministic"]["factor_of_safety"]);
        // The run's result for the till as it was does not displace the newer one.
        assert_eq!(ranking[1]["job"], till["id"]);
    });
}

#[test]
fn an_idempotency_key_gives_one_run() {
    on_each_store(|database| {
        let server = database.serve(&["--workers", "0"]);
        create_west(&server, 2);
        server.put("/v1/portfolios/east", portfolio()).json(201);
        let start = |path, body: &str| server.send("POST", path, &[("idempotency-key", "k")], body.as_bytes());
        let runs = std::thread::scope(|scope| {
            ["", "{}", "null", ""]
                .map(|body| scope.spawn(|| start(RUNS, body).location()))
                .map(|thread| thread.join().unwrap())
        });
        assert!(runs.iter().all(|run| *run == runs[0]));
        start(RUNS, r#"{"scenario": {"kh": 0.1}}"#).problem(422, "Idempotency-Key");
        start("/v1/portfolios/east/runs", "").problem(422, "Idempotency-Key");
        assert_eq!((database.count("runs"), database.count("river_job")), (1, 2));

        server.post(&format!("{}/cancel", runs[0]), "").json(200);
        assert_eq!(start(RUNS, "").json(200)["status"], "cancelled");
        server.delete(&runs[0]).json(204);
        assert_ne!(start(RUNS, "").location(), runs[0]);
    });
}

#[test]
fn a_small_run_does_not_wait_for_a_large_one() {
    on_each_store(|database| {
        let api = database.serve(&["--workers", "0"]);
        for (id, assets) in [("large", 400), ("small", 3)] {
            api.put(&format!("/v1/portfolios/{id}"), portfolio()).json(201);
            let rows: String = (0..assets).map(|n| format!("{id}{n},5,25,till\n")).collect();
            api.post(&format!("/v1/portfolios/{id}/import"), format!("id,height,angle,soil\n{rows}")).json(200);
        }
        let runs = ["large", "small"].map(|id| api.post(&format!("/v1/portfolios/{id}/runs"), "").location());
        let _worker = database.worker(&["--workers", "1"]);
        api.once(&runs[1], "succeeded");
        let before =
            database.count("jobs WHERE finished_at <= (SELECT finished_at FROM runs WHERE portfolio_id = 'small')");
        assert!(before <= 103, "{before} assets came first");
    });
}

#[test]
fn a_run_resumes_after_a_kill_with_one_assessment_for_each_asset() {
    let database = Database::shared();
    let [doomed, survivor] = [(); 2].map(|()| database.serve(&["--workers", "1"]));
    // Enough for two assets in a chunk.
    create_west(&doomed, 400);
    let run = doomed.post(RUNS, "").location();
    eventually("both to work", || doomed.get("/metrics").text.contains("outcome=\"succeeded\"").then_some(()));
    drop(doomed);
    let run = survivor.once(&run, "succeeded");
    assert_eq!([&run["total"], &run["succeeded"], &run["failed"]], [400, 400, 0]);
    assert_eq!((database.count("jobs"), database.count("(SELECT DISTINCT asset_id FROM jobs) AS assets")), (400, 400));
    assert_eq!(survivor.get("/v1/portfolios/west/summary").json(200)["current"], 400);
}

#[test]
fn an_asset_that_keeps_killing_workers_fails_alone() {
    let database = Database::shared();
    let api = database.serve(&["--workers", "0"]);
    create_west(&api, 2);
    let run = api.post(RUNS, "").location();
    // As five deaths would leave it.
    database.query("UPDATE standings SET attempts = 5 WHERE asset_id = 'A000001'");
    let _worker = database.worker(&[]);
    assert_eq!(api.once(&run, "succeeded")["succeeded"], 1);
    assert_eq!(database.count("rankings WHERE run_id = '' AND status = 'failed' AND error LIKE '%died 5 times%'"), 1);
}

#[test]
fn replicas_start_one_run_for_each_due_time_and_catch_up_once() {
    on_each_store(|database| {
        let [doomed, survivor] = [(); 2].map(|()| database.serve(&["--workers", "0"]));
        let mut west = portfolio();
        west["schedule"] = json!({"cron": "0 25 * * *", "timezone": "Mars/Olympus"});
        let problem = doomed.put("/v1/portfolios/west", &west).problem(422, "/schedule/cron");
        assert_eq!(problem["errors"].as_array().unwrap().len(), 2);

        west["schedule"] = json!({"cron": "@every 1s"});
        doomed.put("/v1/portfolios/west", &west).json(201);
        eventually("two runs", || (database.count("runs") >= 2).then_some(()));
        drop(doomed);
        eventually("two more", || (database.count("runs") >= 4).then_some(()));
        let runs = survivor.list(&format!("{RUNS}?limit=3"));
        assert!(runs.is_sorted_by(|a, b| a["due_at"].as_str().unwrap()[..19] > b["due_at"].as_str().unwrap()[..19]));

        west["schedule"] = json!({"cron": "0 2 1 1 *", "timezone": "Europe/Dublin"});
        let next = survivor.put("/v1/portfolios/west", &west).json(200)["next_run_at"].take();
        drop(survivor);
        let before = database.count("runs");
        // As years of downtime would leave it.
        database.query("UPDATE portfolios SET next_run_at = '2020-01-01T02:00:00.000000Z'");
        let replicas = [(); 2].map(|()| database.launch("serve", &[])).map(|server| server.listening());
        eventually("the catch-up", || {
            (replicas[0].get("/v1/portfolios/west").json(200)["next_run_at"] == next).then_some(())
        });
        assert_eq!(database.count("runs"), before + 1);
    });
}
