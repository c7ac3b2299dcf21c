//! Filters and summaries are read from indexes and tallies. They must say what the view `rankings` says.

use serde_json::{Value, json};

use crate::harness::{Database, Server, eventually, on_each_store};
use crate::samples::{portfolio, quick_job};

const WEST: &str = "/v1/portfolios/west";

/// Checks each filter against the unfiltered ranking, which is read from the view.
#[track_caller]
fn check(server: &Server, run: &str) {
    let all = server.list(&format!("{WEST}/ranking?limit=1000{run}"));
    let statuses = ["current", "stale", "failed", "unassessed"].map(|status| json!({"status": status}));
    let others = [
        json!({}),
        json!({"meets_target": true}),
        json!({"meets_target": false, "route": "R1"}),
        json!({"performance": all[all.len() / 2]["performance"].as_str().unwrap_or("good")}),
        json!({"performance": "high", "status": "stale"}),
        json!({"route": "R2"}),
        json!({"route": "new"}),
    ];
    for filter in statuses.iter().chain(&others).map(|filter| filter.as_object().unwrap()) {
        let pair = |(name, value): (_, &Value)| format!("&{name}={}", value.to_string().trim_matches('"'));
        let query = filter.iter().map(pair).collect::<String>() + run;
        let passes = |item: &&Value| filter.iter().all(|(name, value)| item[name] == *value);
        let expected: Vec<Value> = all.iter().filter(passes).cloned().collect();
        assert!(server.list(&format!("{WEST}/ranking?limit=50{query}")) == expected, "{query}");

        let summary = server.get(&format!("{WEST}/summary?{}", query.trim_start_matches('&'))).json(200);
        let count = |name: &str, value: Value| expected.iter().filter(|item| item[name] == value).count();
        for status in ["current", "stale", "failed", "unassessed"] {
            assert_eq!(summary[status], count("status", json!(status)), "{status} of {query}");
        }
        assert_eq!(summary["below_target"], count("meets_target", json!(false)), "{query}");
        let risk: f64 = expected.iter().filter_map(|item| item["risk"].as_f64()).sum();
        assert!((summary["risk"].as_f64().unwrap() - risk).abs() <= 1e-12 * risk, "{summary} for {risk} of {query}");
    }
}

fn settle(database: &Database) {
    eventually("the chores", || (database.count("runs WHERE chore IS NOT NULL") == 0).then_some(()));
}

#[test]
fn every_filter_and_summary_agrees_with_the_view_through_every_kind_of_change() {
    on_each_store(|database| {
        let server = database.serve(&[]);
        let mut west = portfolio();
        server.put(WEST, &west).json(201);
        // More of one soil than are classified at once in the runs.
        let row = |n| {
            format!(
                "A{n},{},{},{},{},R{}\n",
                3 + n % 2 * 6,
                18 + n % 5 * 4,
                ["clay", "till"][usize::from(n < 120)],
                1 + n,
                n % 3
            )
        };
        let rows: String = (0..140).map(row).collect();
        server.post(&format!("{WEST}/import"), format!("id,height,angle,soil,consequence,route\n{rows}")).json(200);
        let unpriced =
            "id,height,angle,soil,consequence,route\nB1,9,34,clay,,R1\nB2,9,34,clay,,R2\nB3,9,34,clay,5,R2\n";
        server.post(&format!("{WEST}/import"), unpriced).json(200);
        let put = |id: &str, asset: &Value| assert!(server.put(&format!("/v1/assets/{id}"), asset).status < 300);
        let mut certain = json!({"portfolio": "west", "job": quick_job(10.0), "route": "R2"});
        certain["job"]["section"]["materials"][0] =
            json!({"name": "clay", "unit_weight": 19, "cohesion": 9, "friction_angle": 22});
        put("certain", &certain);
        let start = |body: Value| {
            let run = server.once(&server.post(&format!("{WEST}/runs"), body).location(), "succeeded");
            format!("&run={}", run["id"].as_str().unwrap())
        };
        let run = start(json!({}));
        // These soils have no infiltration, so every asset is untouched.
        check(&server, &start(json!({"scenario": {"rainfall": [{"intensity": 5, "hours": 24}]}})));
        let check_both = || ["", &run].into_iter().for_each(|run| check(&server, run));

        let edit = |id: &str, pointer: &str, value: Value| {
            let mut asset = server.get(&format!("/v1/assets/{id}")).json(200);
            *asset.pointer_mut(pointer).unwrap() = value;
            put(id, &asset);
        };
        edit("A1", "/route", json!("new"));
        edit("A2", "/slope/height", json!(4));
        // A slip of the finger must leave nothing behind in the sum.
        edit("A9", "/consequence", json!(1e18));
        edit("A9", "/consequence", json!(3));
        put("unassessed", &certain);
        server.delete("/v1/assets/A4").json(204);
        check_both();

        west["target_beta"] = json!(1.5);
        server.put(WEST, &west).json(200);
        check(&server, &run);
        settle(database);
        check_both();

        west["soils"][0]["cohesion"]["mean"] = json!(7);
        server.put(WEST, &west).json(200);
        check(&server, &run);
        server.once(&server.post("/v1/assets/A5/assessments", "").location(), "succeeded");
        settle(database);
        check_both();

        // The background is quick with so few assets, so this holds a run behind: its classes must not be read.
        let behind = "UPDATE standings SET class = 'failed' WHERE run_id <> ''";
        database.load(&format!("BEGIN; {behind}; UPDATE runs SET chore = 'classify', chore_after = ''; COMMIT;"));
        let lock = database.lock_portfolios();
        check(&server, &run);
        drop(lock);

        server.delete(&format!("{WEST}?with_assets=true")).json(204);
        assert_eq!(database.count("tallies"), 0);
    });
}
