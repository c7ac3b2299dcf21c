//! The stores of each release, in `released/`, with the replies that the release gave from them.

use std::process::Command;

use serde_json::{Value, json};

use crate::harness::{Database, Server, eventually, on_each_store, output_of};
use crate::samples::create_west;

const RELEASES: [&str; 1] = ["b45b7c8"];

/// Loads a release's store, and gives its `replies`, its `ranking` of `western`, and the work that was `waiting`.
fn load(database: &Database, release: &str) -> Value {
    let store = if database.url.is_some() { "postgres" } else { "sqlite" };
    let read = |suffix| {
        let path = format!("{}/tests/service/released/{release}/{store}{suffix}.gz", env!("CARGO_MANIFEST_DIR"));
        output_of(Command::new("gzip").arg("-dc").arg(path))
    };
    let dump = read(".sql");
    // Older versions of psql do not know these.
    let lines = dump.lines().filter(|line| !line.starts_with("\\restrict") && !line.starts_with("\\unrestrict"));
    database.load(&lines.collect::<Vec<_>>().join("\n"));
    serde_json::from_str(&read("-replies.json")).unwrap()
}

/// A later release may add fields, and nothing else.
#[track_caller]
fn assert_holds(now: &Value, then: &Value, place: &str) {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => {
            for (name, then) in then {
                assert_holds(now.get(name).unwrap_or(&json!("missing")), then, &format!("{place}/{name}"));
            }
        }
        (Value::Array(now), Value::Array(then)) if now.len() == then.len() => {
            now.iter().zip(then).for_each(|(now, then)| assert_holds(now, then, place));
        }
        _ => assert_eq!(now, then, "{place}"),
    }
}

fn summary(server: &Server, portfolio: &str) -> Value {
    server.get(&format!("/v1/portfolios/{portfolio}/summary")).json(200)
}

fn reassess(server: &Server, portfolio: &str) {
    server.once(&server.post(&format!("/v1/portfolios/{portfolio}/runs"), "").location(), "succeeded");
}

#[test]
fn a_released_store_gives_back_what_it_held_ends_its_work_and_is_current_after_a_run() {
    for release in RELEASES {
        on_each_store(|database| {
            let held = load(database, release);
            let api = database.serve(&["--workers", "0"]);
            for (path, reply) in held["replies"].as_object().unwrap() {
                assert_holds(&api.get(&path.replace('é', "%C3%A9")).json(200), reply, path);
            }
            // Whether it is still current depends on what has changed since.
            let mut ranking = held["ranking"].clone();
            for item in ranking["items"].as_array_mut().unwrap() {
                item.as_object_mut().unwrap().retain(|name, _| name != "status" && name != "meets_target");
            }
            assert_holds(&api.get("/v1/portfolios/western/ranking").json(200), &ranking, "the ranking");
            assert_eq!(summary(&api, "western")["total"], 41);
            eventually("the old runs to be classified", || {
                (database.count("standings WHERE class IS NULL") == 0).then_some(())
            });

            let _worker = database.worker(&[]);
            for path in held["waiting"].as_array().unwrap() {
                let ended = api.once(path.as_str().unwrap(), "succeeded");
                assert!(ended["failed"] == 0 || ended["attempts"] == 1, "{ended}");
            }
            assert_eq!(summary(&api, "later")["current"], 1);
            reassess(&api, "western");
            assert_eq!(summary(&api, "western")["current"], 41);
            assert_eq!(database.count("rankings WHERE run_id = '' AND status = 'current'"), 42);
        });
    }
}

#[test]
fn results_for_the_jobs_of_another_build_are_stale_until_the_next_run() {
    on_each_store(|database| {
        let server = database.serve(&[]);
        create_west(&server, 3);
        reassess(&server, "west");
        let as_another_build_left_it = || {
            for table in ["assets", "standings", "jobs"] {
                database.query(&format!("UPDATE {table} SET input_hash = 'another'"));
            }
        };
        // With nothing restarted, as when a process of the old release outlives the upgrade.
        as_another_build_left_it();
        let run = server.once(&server.post("/v1/portfolios/west/runs", "").location(), "succeeded");
        let shown =
            format!("rankings r JOIN jobs j ON j.id = r.job_id WHERE j.run_id = '{}'", run["id"].as_str().unwrap());
        assert_eq!(database.count(&format!("{shown} AND r.status = 'current'")), 6);
        assert_eq!(
            server.get(&format!("/v1/portfolios/west/summary?run={}", run["id"].as_str().unwrap())).json(200)["current"],
            3
        );
        drop(server);

        as_another_build_left_it();
        database.query("UPDATE portfolios SET recipe = 'another'");
        let server = database.serve(&[]);
        assert_eq!(summary(&server, "west")["stale"], 3);
        reassess(&server, "west");
        assert_eq!(summary(&server, "west")["current"], 3);
    });
}

#[test]
fn a_release_does_not_start_on_a_later_schema() {
    on_each_store(|database| {
        output_of(&mut database.command(&["keys", "list"]));
        database.query(
            "INSERT INTO _sqlx_migrations (version, description, success, checksum, execution_time) \
             SELECT 9999, 'later', success, checksum, 0 FROM _sqlx_migrations WHERE version = 1",
        );
        let output = database.command(&["keys", "list"]).output().unwrap();
        assert!(!output.status.success() && String::from_utf8_lossy(&output.stderr).contains("9999"));
    });
}
