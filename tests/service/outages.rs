//! Lost machines, long locks, and a database that is away or full.

use std::io::Write;
use std::net::TcpStream;
use std::time::Duration;

use futures_util::StreamExt;
use serde_json::json;
use sqlx::{Connection, Executor, PgConnection};

use crate::harness::{Database, Server, eventually, on_each_store, output_of};
use crate::samples::{long_job, portfolio, put_quick_assets, quick_job};

const WEST: &str = "/v1/portfolios/west";

/// Longer than a lease.
const OUTAGE: Duration = Duration::from_secs(13);

fn sessions(database: &Database, condition: &str) -> usize {
    database.count(&format!("pg_stat_activity WHERE datname = current_database() AND {condition}"))
}

fn start_run(api: &Server, assets: u32) -> String {
    api.put(WEST, portfolio()).json(201);
    put_quick_assets(api, assets);
    api.post(&format!("{WEST}/runs"), "").location()
}

#[test]
fn a_worker_that_stops_dead_in_a_transaction_holds_nothing_up_for_long() {
    let Some(database) = Database::postgres() else { return };
    let api = database.serve(&["--workers", "0"]);
    let run = start_run(&api, 8);
    let other = api.post(&format!("{WEST}/runs"), "").location();
    let mut lock = Some(database.lock_portfolios());
    let lost = database.with("application_name=lost").worker(&["--workers", "4"]);
    let of_lost = |condition| sessions(&database, &format!("application_name = 'lost' AND {condition}")) > 0;
    eventually("it to be stopped with the lock", || {
        lock.get_or_insert_with(|| database.lock_portfolios());
        lost.signal("CONT");
        eventually("it to wait for the lock", || of_lost("wait_event_type = 'Lock'").then_some(()));
        lost.signal("STOP");
        lock = None;
        eventually("its wait to end", || (!of_lost("wait_event_type = 'Lock'")).then_some(()));
        of_lost("state = 'idle in transaction' AND backend_xid IS NOT NULL").then_some(())
    });

    for _ in 0..32 {
        let mut client = TcpStream::connect(&api.url["http://".len()..]).unwrap();
        write!(client, "POST {other}/cancel HTTP/1.1\r\nHost: localhost\r\nContent-Length: 0\r\n\r\n").unwrap();
        std::thread::sleep(Duration::from_millis(20));
    }
    assert!(sessions(&database, "wait_event_type = 'Lock'") <= 1);
    api.get("/readyz").json(200);
    let job = api.post("/v1/jobs", quick_job(10.0)).location();

    let _healthy = database.worker(&["--workers", "1"]);
    // It is answered when the lock is freed, by when the run may have finished.
    assert!(matches!(api.post(&format!("{other}/cancel"), "").status, 200 | 409));
    assert_eq!(api.once(&run, "succeeded")["succeeded"], 8);
    api.once(&job, "succeeded");
}

#[test]
fn a_process_that_stops_dead_while_reading_a_reply_loses_its_lock_too() {
    let Some(database) = Database::postgres() else { return };
    let api = database.serve(&["--workers", "0"]);
    api.put(WEST, portfolio()).json(201);
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    let mut lost = runtime.block_on(PgConnection::connect(database.url.as_ref().unwrap())).unwrap();
    runtime.block_on(lost.execute("BEGIN; SELECT FROM portfolios FOR NO KEY UPDATE")).unwrap();
    let mut rows = lost.fetch("SELECT repeat('x', 1000) FROM generate_series(1, 100000)");
    runtime.block_on(rows.next()).unwrap().unwrap();
    eventually("the reply to stall", || (sessions(&database, "wait_event = 'ClientWrite'") == 1).then_some(()));
    api.put(WEST, portfolio()).json(200);
}

#[test]
fn a_long_edit_costs_many_workers_no_lease_and_the_api_no_read() {
    on_each_store(|database| {
        let api = database.serve(&["--workers", "0"]);
        let run = start_run(&api, 32);
        api.put("/v1/assets/slow", json!({"portfolio": "west", "job": long_job(200)})).json(201);
        let job = api.post("/v1/assets/slow/assessments", "").location();
        drop(api);
        let hold = |state| database.query(&format!("UPDATE river_job SET state = '{state}' WHERE queue = 'runs'"));
        hold("pending");
        let server = database.serve(&["--workers", "16", "--database-connections", "8"]);
        server.once(&job, "running");
        // On SQLite the lock holds up every write, that of a lease too.
        let lock = database.url.is_some().then(|| database.lock_portfolios());
        hold("available");
        let lock = lock.unwrap_or_else(|| database.lock_portfolios());
        for _ in 0..OUTAGE.as_secs() {
            server.get(&format!("{WEST}/summary")).json(200);
            assert!(database.url.is_none() || sessions(database, "wait_event_type = 'Lock'") <= 1);
            std::thread::sleep(Duration::from_secs(1));
        }
        drop(lock);
        assert_eq!(server.once(&run, "succeeded")["succeeded"], 32);
        assert_eq!(server.get(&format!("{job}?wait=4")).json(200)["attempts"], 1);
        assert_eq!(database.count("river_job WHERE attempt > 1"), 0);
    });
}

#[test]
fn an_outage_restarts_no_job_and_shows_in_the_metrics() {
    if std::env::var_os("SLIPFIELD_TEST_POSTGRES").is_none() {
        return;
    }
    let database = Database::cluster();
    let key = output_of(&mut database.command(&["keys", "create", "--name", "ops", "--role", "write"]));
    let mut api = database.serve(&["--workers", "0"]);
    api.key = Some(key.trim().to_owned());
    let busy = database.worker(&["--workers", "1"]);
    let job = api.post("/v1/jobs", long_job(200)).location();
    api.once(&job, "running");
    let _idle = database.worker(&["--workers", "1"]);

    output_of(&mut database.control("stop"));
    api.get("/readyz").problem(503, "unavailable");
    let metrics = api.get("/metrics").text;
    assert!(metrics.contains("slipfield_database_up 0") && metrics.contains("slipfield_queue_depth NaN"), "{metrics}");
    busy.get("/metrics").problem(401, "key");
    // The idle worker is the first to find the database back, and the lease lapsed.
    std::thread::sleep(OUTAGE);
    busy.signal("STOP");
    output_of(&mut database.control("start"));
    std::thread::sleep(Duration::from_secs(4));
    busy.signal("CONT");

    eventually("the lease", || {
        (database.count("river_job WHERE attempted_at > now() - interval '2 s'") == 1).then_some(())
    });
    assert_eq!(database.count("river_job WHERE state = 'running' AND attempt = 1"), 1);
    eventually("the API to recover", || api.get("/metrics").text.contains("slipfield_database_up 1").then_some(()));
    assert_eq!(api.get(&job).json(200)["attempts"], 1);
}

#[test]
fn a_store_with_no_room_is_not_ready() {
    on_each_store(|database| {
        let server = database.serve(&["--workers", "0"]);
        server.get("/readyz").json(200);
        let probe = database.folder().join("space.probe");
        let status = |status| eventually("the status", || (server.get("/readyz").status == status).then_some(()));
        if database.url.is_none() {
            std::fs::remove_file(&probe).unwrap();
            std::os::unix::fs::symlink("/dev/full", &probe).unwrap();
            status(503);
            std::fs::remove_file(&probe).unwrap();
            return status(200);
        }
        let name = &database.query("SELECT CAST(current_database() AS TEXT)")[0];
        let changes =
            [("SET temp_file_limit = 0", 503), ("RESET ALL", 200), ("SET default_transaction_read_only = on", 503)];
        for (change, expected) in changes {
            database.query(&format!("ALTER DATABASE {name} {change}"));
            let others = "datname = current_database() AND pid <> pg_backend_pid()";
            database.query(&format!(
                "SELECT CAST(pg_terminate_backend(pid, 60000) AS TEXT) FROM pg_stat_activity WHERE {others}"
            ));
            eventually("a new connection", || (server.get("/v1/jobs").status == 200).then_some(()));
            status(expected);
        }
    });
}
