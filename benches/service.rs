//! The service's figures, on real processes and a throw-away PostgreSQL with its default settings. Linux only.
//!
//! `cargo bench --bench service -- [memory] [reads] [run] [import]`

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/service/harness.rs"]
mod harness;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/service/samples.rs"]
mod samples;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use harness::{Database, Server, eventually};
use samples::{create_west, long_job, portfolio, quick_job, register};

fn main() {
    let chosen: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    for (name, benchmark) in [("memory", memory as fn()), ("reads", reads), ("run", run), ("import", import)] {
        if chosen.is_empty() || chosen.iter().any(|choice| choice == name) {
            benchmark();
        }
    }
}

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let started = Instant::now();
    (work(), started.elapsed().as_secs_f64())
}

/// `VmRSS` is the memory in use, and `VmHWM` its peak.
fn megabytes(server: &Server, field: &str) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", server.child.id())).unwrap();
    let line = status.lines().find(|line| line.starts_with(field)).unwrap();
    line.split_whitespace().nth(1).unwrap().parse::<f64>().unwrap() / 1024.0
}

/// One client, with a pause between its requests.
fn latency(server: &Server, path: &str, requests: usize) -> String {
    let request = |_| {
        std::thread::sleep(Duration::from_millis(5));
        timed(|| assert_eq!(server.get(path).status, 200)).1 * 1e3
    };
    let mut times: Vec<f64> = (0..requests).map(request).collect();
    times.sort_by(f64::total_cmp);
    format!("median {:.1} ms, 99th percentile {:.1} ms", times[requests / 2], times[(requests * 99).div_ceil(100) - 1])
}

/// Memory over 20,000 jobs.
fn memory() {
    let database = Database::cluster();
    let server = database.serve(&[]);
    for done in (4_000..=20_000).step_by(4_000) {
        let submit = || (0..1000).for_each(|_| drop(server.post("/v1/jobs?wait=60", quick_job(10.0)).json(200)));
        let ((), seconds) = timed(|| std::thread::scope(|scope| (0..4).for_each(|_| drop(scope.spawn(submit)))));
        println!("after {done} jobs: {:.1} MB, {:.0} jobs/s", megabytes(&server, "VmRSS"), 4000.0 / seconds);
    }
}

/// Reads while every worker is busy.
fn reads() {
    let database = Database::cluster();
    let server = database.serve(&[]);
    (0..200).for_each(|_| drop(server.post("/v1/jobs?wait=60", quick_job(10.0)).json(200)));
    let job = server.post("/v1/jobs?wait=60", harness::file("examples/congress-street.json")).location();
    let busy: Vec<String> = (0..cores()).map(|_| server.post("/v1/jobs", long_job(200)).location()).collect();
    busy.iter().for_each(|job| drop(server.once(job, "running")));
    println!("busy, a job with its result: {}", latency(&server, &job, 2000));
    println!("busy, a page of 100 jobs: {}", latency(&server, "/v1/jobs", 2000));
    busy.iter().for_each(|job| drop(server.once(job, "running")));

    server.post(&format!("{}/cancel", busy[0]), "").json(200);
    let has_stopped = || server.get("/metrics").text.contains("outcome=\"cancelled\"").then_some(());
    println!("a cancelled job stopped after {:.2} s", timed(|| eventually("the stop", has_stopped)).1);
}

/// A run of 10,000 different slopes, against the same jobs on one thread for each core with no service.
fn run() {
    const SLOPES: usize = 10_000;
    let database = Database::cluster();
    let server = database.serve(&[]);
    create_west(&server, SLOPES);
    let (single, service) = timed(|| {
        let run = server.post("/v1/portfolios/west/runs", "").location();
        server.get(&format!("{run}?wait=2"));
        let single = timed(|| server.post("/v1/jobs?wait=60", quick_job(10.0)).json(200)).1;
        while server.get(&format!("{run}?wait=300")).json(200)["finished_at"].is_null() {}
        let run = server.get(&run).json(200);
        assert_eq!([&run["succeeded"], &run["reused"]], [SLOPES, 0]);
        single
    });
    let again = timed(|| server.post("/v1/portfolios/west/runs?wait=300", "").json(200)).1;
    drop(server);

    let inputs = database.query("SELECT input FROM analyses WHERE reuse_key IS NOT NULL");
    drop(database);
    let jobs: Vec<_> = inputs.iter().map(|input| slipfield::Job::from_json(input.as_bytes()).unwrap()).collect();
    let next = AtomicUsize::new(0);
    let work = || {
        rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| {
            while let Some(job) = jobs.get(next.fetch_add(1, Relaxed)) {
                std::hint::black_box(slipfield::analyze(job).unwrap());
            }
        })
    };
    let ((), engine) = timed(|| std::thread::scope(|scope| (0..cores()).for_each(|_| drop(scope.spawn(work)))));
    println!("{SLOPES} slopes: run {service:.1} s, engine alone {engine:.1} s: {:.0}%", 100.0 * engine / service);
    println!("a single job during the run ended after {single:.2} s; the run again, all reused: {again:.1} s");
}

/// The import and the ranking at two sizes. The rows repeat 100 sections, so that the run is nearly all storage.
fn import() {
    for (assets, store) in [(20_000, "PostgreSQL"), (200_000, "PostgreSQL"), (200_000, "SQLite")] {
        let database = if store == "SQLite" { Database::sqlite() } else { Database::cluster() };
        let server = database.serve(&[]);
        server.put("/v1/portfolios/west", portfolio()).json(201);
        let repeat = |(index, line): (usize, &str)| {
            let mut cells: Vec<String> = line.split(',').map(str::to_owned).collect();
            if index > 0 {
                (cells[1], cells[2]) = (format!("{}", 3 + index % 10), format!("{}", 20 + index / 10 % 10));
            }
            cells.join(",") + "\n"
        };
        let text: String = register(assets).lines().enumerate().map(repeat).collect();
        let (report, seconds) = timed(|| server.post("/v1/portfolios/west/import", &text).json(200));
        assert_eq!(report["created"], assets);
        println!("{assets} assets on {store}: import {seconds:.1} s, peak {:.0} MB", megabytes(&server, "VmHWM"));

        let (run, start) = timed(|| server.post("/v1/portfolios/west/runs", "").location());
        let ((), rest) = timed(|| while server.get(&format!("{run}?wait=300")).json(200)["finished_at"].is_null() {});
        println!("  run accepted in {start:.1} s, ended in {:.1} s", start + rest);
        let ranking = "/v1/portfolios/west/ranking";
        let skip = |path: String, _| {
            let page = server.get(&format!("{path}&limit=1000")).json(200);
            format!("{ranking}?cursor={}", page["next_cursor"].as_str().unwrap())
        };
        let middle = (0..assets / 2000).fold(format!("{ranking}?format=json"), skip);
        println!("  first page of 100: {}", latency(&server, ranking, 200));
        println!("  middle page: {}", latency(&server, &middle, 200));
        let statuses = ["status=current", "status=stale", "status=failed", "status=unassessed"];
        let others = ["performance=good", "meets_target=true", "meets_target=false", "route=R1", "route=none"];
        let of_run = run.replace("/v1/runs/", "run=");
        let combined = [format!("{of_run}&status=stale"), format!("{of_run}&route=R2&meets_target=true"), of_run];
        println!("  summary: {}", latency(&server, "/v1/portfolios/west/summary", 20));
        for filter in statuses.into_iter().chain(others).chain(combined.iter().map(String::as_str)) {
            let [page, summary] = ["ranking", "summary"].map(|part| format!("/v1/portfolios/west/{part}?{filter}"));
            println!("  {filter}: {}; summary {}", latency(&server, &page, 20), latency(&server, &summary, 20));
        }
        for whole in ["ranking?search=1234", "ranking?sort=route", "places"] {
            println!("  {whole}: {}", latency(&server, &format!("/v1/portfolios/west/{whole}"), 3));
        }
        let seconds = timed(|| server.get(&format!("{ranking}?format=csv"))).1;
        println!("  the whole CSV: {seconds:.1} s, peak {:.0} MB", megabytes(&server, "VmHWM"));
        println!("  deleting the run: {:.1} s", timed(|| server.delete(&run).json(204)).1);
    }
}
