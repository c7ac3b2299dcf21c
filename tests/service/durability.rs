//! An accepted job has exactly one result, whatever dies. Without PostgreSQL, several processes share SQLite instead.

use serde_json::json;

use crate::harness::{Database, eventually, on_each_store, output_of};
use crate::samples::{long_job, quick_job};

#[test]
fn two_hundred_jobs_end_once_each_under_ten_kills_and_a_database_crash() {
    let has_postgres = std::env::var_os("SLIPFIELD_TEST_POSTGRES").is_some();
    let database = if has_postgres { Database::cluster() } else { Database::sqlite() };
    let mut api = database.serve(&["--workers", "0"]);
    let mut workers = [(); 2].map(|()| database.worker(&["--workers", "1"]));
    let mut jobs = Vec::new();
    for round in 0..10 {
        for index in 0..20 {
            let mut job = quick_job(10.0 + f64::from(round * 20 + index) / 100.0);
            job["analysis"] = json!({"method": "bishop"});
            jobs.push(api.post("/v1/jobs", job).location());
        }
        // The old process is killed as it is replaced, with the backlog keeping the workers busy.
        match round % 3 {
            2 => api.child.kill().map(|()| api = database.serve(&["--workers", "0"])),
            n => workers[n as usize].child.kill().map(|()| workers[n as usize] = database.worker(&["--workers", "1"])),
        }
        .unwrap();
        if round == 4 && has_postgres {
            output_of(&mut database.control("stop"));
            api.get(&jobs[0]).problem(503, "unavailable");
            api.get("/healthz").json(200);
            output_of(&mut database.control("start"));
            eventually("the API to recover", || (api.get("/readyz").status == 200).then_some(()));
        }
    }
    let results: Vec<_> = jobs.iter().map(|job| api.once(job, "succeeded")["result"].take()).collect();
    let betas: Vec<f64> = results.iter().map(|result| result["modes"][0]["beta"].as_f64().unwrap()).collect();
    assert!(betas.is_sorted_by(|a, b| a < b), "each job has its own result");
    assert_eq!((database.count("jobs"), database.count("job_modes WHERE rank = 1")), (200, 200));
    eventually("the queue to empty", || (database.count("river_job WHERE state <> 'completed'") == 0).then_some(()));
}

#[test]
fn a_killed_server_resumes_its_jobs_but_fails_one_that_keeps_killing_it() {
    on_each_store(|database| {
        let server = database.serve(&["--workers", "2"]);
        let [unlucky, deadly] = [(); 2].map(|()| server.post("/v1/jobs", long_job(200)).location());
        for job in [&unlucky, &deadly] {
            server.once(job, "running");
        }
        let waiting = server.post("/v1/jobs", quick_job(10.0)).location();
        drop(server);
        // As four more deaths would leave it.
        database.query(&format!("UPDATE jobs SET attempts = 5 WHERE id = '{}'", &deadly["/v1/jobs/".len()..]));

        let server = database.serve(&["--workers", "2"]);
        server.once(&waiting, "succeeded");
        assert!(server.once(&deadly, "failed")["error"].as_str().unwrap().contains("died 5 times"));
        eventually("a second attempt", || (server.get(&unlucky).json(200)["attempts"] == 2).then_some(()));
    });
}

#[test]
fn a_job_that_outlasts_its_lease_is_not_started_again() {
    on_each_store(|database| {
        let server = database.serve(&["--workers", "2"]);
        let job = server.post("/v1/jobs", long_job(200)).location();
        server.once(&job, "running");
        let record = server.get(&format!("{job}?wait=14")).json(200);
        assert_eq!((&record["status"], &record["attempts"]), (&json!("running"), &json!(1)));
        assert_eq!(database.count("river_job WHERE state = 'running' AND attempt = 1"), 1);
    });
}

#[test]
fn sigterm_finishes_running_work_or_hands_it_back() {
    on_each_store(|database| {
        let api = database.serve(&["--workers", "0"]);
        let mut worker = database.worker(&["--workers", "1", "--drain", "0"]);
        let job = api.post("/v1/jobs", long_job(200)).location();
        api.once(&job, "running");
        assert!(worker.terminate().success());
        assert_eq!(api.once(&job, "queued")["attempts"], 0);

        let mut worker = database.worker(&["--workers", "1", "--drain", "600", "--time-limit", "2"]);
        api.once(&job, "running");
        let untouched = api.post("/v1/jobs", quick_job(10.0)).location();
        assert!(worker.terminate().success());
        // It was left to reach its own end, which here is its time limit.
        assert_eq!(api.get(&job).json(200)["status"], "failed");
        assert_eq!(api.get(&untouched).json(200)["status"], "queued");
    });
}

#[test]
fn many_processes_may_start_at_once_on_an_empty_database() {
    on_each_store(|database| {
        let servers = [(); 5].map(|()| database.launch("serve", &["--workers", "1"]));
        for server in servers.map(|server| server.listening()).iter() {
            assert_eq!(server.post("/v1/jobs?wait=60", quick_job(10.0)).json(200)["status"], "succeeded");
        }
    });
}
