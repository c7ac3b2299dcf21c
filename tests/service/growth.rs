//! Deleting runs, and keeping only the last.

use serde_json::{Value, json};

use crate::harness::{Database, Server, eventually, on_each_store};
use crate::samples::{long_job, portfolio, put_quick_assets, quick_job};

const WEST: &str = "/v1/portfolios/west";

fn run(server: &Server, body: impl ToString) -> String {
    let path = server.post(&format!("{WEST}/runs"), body).location();
    server.once(&path, "succeeded");
    path
}

fn set_cohesion(server: &Server, asset: &str, cohesion: f64) {
    server.put(&format!("/v1/assets/{asset}"), json!({"portfolio": "west", "job": quick_job(cohesion)})).json(200);
}

/// The runs of an asset's history, oldest first. Each entry must still have its result.
fn history(server: &Server, asset: &str) -> Vec<String> {
    let run_of = |entry: &Value| {
        server.get(&format!("/v1/jobs/{}/result", entry["id"].as_str().unwrap())).json(200);
        format!("/v1/runs/{}", entry["run"].as_str().unwrap())
    };
    server.list(&format!("/v1/assets/{asset}/assessments?limit=99")).iter().rev().map(run_of).collect()
}

fn sizes(database: &Database) -> [usize; 6] {
    ["runs", "standings", "tallies", "jobs", "analyses", "modes"].map(|table| database.count(table))
}

#[test]
fn deleting_a_run_removes_what_only_it_held() {
    on_each_store(|database| {
        let server = database.serve(&[]);
        server.put(WEST, portfolio()).json(201);
        put_quick_assets(&server, 3);
        let first = run(&server, "");
        let before = sizes(database);
        let shaken = run(&server, json!({"scenario": {"kh": 0.1}}));
        server.delete(&shaken).json(204);
        assert_eq!(sizes(database), before);
        server.get(&shaken).problem(404, "no run");
        server.delete(&shaken).problem(404, "no run");

        // Two of its three results are reused by the next.
        set_cohesion(&server, "Q0", 20.0);
        let second = run(&server, "");
        let ranking = server.list(&format!("{WEST}/ranking?limit=9"));
        server.delete(&first).json(204);
        assert_eq!(sizes(database)[3..], before[3..]);
        // The baseline shows all of this one's.
        server.delete(&second).json(204);
        assert_eq!(server.list(&format!("{WEST}/ranking?limit=9")), ranking);
        assert!(["Q0", "Q1"].iter().all(|asset| history(&server, asset) == [second.clone()]));
        assert_eq!(sizes(database)[..2], [0, 3]);

        server.put("/v1/assets/slow", json!({"portfolio": "west", "job": long_job(200)})).json(201);
        let live = server.post(&format!("{WEST}/runs"), "").location();
        server.delete(&live).problem(409, "cancel it first");
        server.post(&format!("{live}/cancel"), "").json(200);
        server.delete(&live).json(204);
        assert_eq!(sizes(database)[..2], [0, 4]);
    });
}

#[test]
fn keep_removes_older_runs_and_leaves_each_change_in_the_history() {
    on_each_store(|database| {
        let server = database.serve(&[]);
        let mut west = portfolio();
        server.put(WEST, &west).json(201);
        put_quick_assets(&server, 2);
        let shake = || run(&server, json!({"scenario": {"name": "quake", "kh": 0.1}}));
        let mut runs = vec![run(&server, ""), shake(), run(&server, ""), shake()];
        for cohesion in [20.0, 20.0, 5.0, 5.0] {
            set_cohesion(&server, "Q0", cohesion);
            runs.push(run(&server, ""));
        }
        let listed = || server.list(&format!("{WEST}/runs?limit=99")).len();
        assert_eq!((listed(), history(&server, "Q1")), (8, runs.clone()), "nothing goes unless asked");

        west["keep"] = json!({"runs": 0});
        server.put(WEST, &west).problem(422, "/keep/runs");
        west["keep"] = json!({"runs": 2});
        assert_eq!(server.put(WEST, &west).json(200)["keep"], west["keep"]);
        assert_eq!(listed(), 2);
        runs.extend([run(&server, ""), run(&server, "")]);
        assert_eq!(listed(), 2);
        eventually("the old runs to go", || (database.count("runs") == 2).then_some(()));
        let of = |numbers: &[usize]| numbers.iter().map(|number| runs[*number].clone()).collect::<Vec<_>>();
        assert_eq!(history(&server, "Q0"), of(&[0, 1, 4, 6, 8, 9]));
        assert_eq!(history(&server, "Q1"), of(&[0, 1, 8, 9]));
        assert_eq!((database.count("standings"), database.count("analyses")), (6, 5));
        assert_eq!(server.get(&format!("{WEST}/summary")).json(200)["current"], 2);
    });
}

#[test]
fn a_result_that_is_removed_while_a_run_reuses_it_is_analysed_again() {
    let Some(database) = Database::postgres() else { return };
    let api = database.serve(&["--workers", "0"]);
    api.put(WEST, portfolio()).json(201);
    put_quick_assets(&api, 1);
    let scenario = json!({"scenario": {"kh": 0.1}});
    let mut worker = database.worker(&[]);
    run(&api, &scenario);
    worker.terminate();

    let second = api.post(&format!("{WEST}/runs"), &scenario).location();
    let lock = database.lock_portfolios();
    let worker = database.worker(&[]);
    eventually("the reuse", || worker.get("/metrics").text.contains("outcome=\"reused\"").then_some(()));
    // As the deletion of another portfolio's run would.
    database.load("DELETE FROM jobs; DELETE FROM analyses;");
    drop(lock);
    assert_eq!(api.once(&second, "succeeded")["reused"], 0);
    assert_eq!(history(&api, "Q0"), [second]);
}
