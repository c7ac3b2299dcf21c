//! The job routes.

use serde_json::{Value, json};

use crate::harness::{Database, eventually, file, on_each_store, output_of, slipfield};
use crate::samples::{long_job, quick_job};

#[test]
fn congress_street_equals_the_command_line_and_outlives_a_restart() {
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/congress-street.json");
    let printed = output_of(slipfield().args(["analyze", example, "--json"]));
    let result: Value = serde_json::from_str(&printed).unwrap();
    let modes = result["modes"].as_array().unwrap().len();
    assert!(modes >= 3, "{modes} modes");
    assert!((result["modes"][0]["beta"].as_f64().unwrap() - 0.71).abs() < 0.02);
    on_each_store(|database| {
        let input = file("examples/congress-street.json");
        let reply = database.serve(&[]).post("/v1/jobs?wait=120", &input);
        assert_eq!(reply.json(200)["result"], result);

        let (server, job) = (database.serve(&[]), reply.location());
        assert_eq!(server.get(&job).text, reply.text);
        assert_eq!(server.get(&format!("{job}/result")).text, printed);
        assert_eq!(server.get(&format!("{job}/input")).json(200), serde_json::from_str::<Value>(&input).unwrap());
        for part in ["modes", "correlation", "system"] {
            assert_eq!(server.get(&format!("{job}/{part}")).json(200), result[part]);
            assert!(server.get(&format!("{job}/{part}?format=csv")).header("content-type").starts_with("text/csv"));
        }
        assert!(server.get(&format!("{job}/section.svg")).text.contains("<svg"));
        assert!(server.get(&format!("{job}/report")).header("content-security-policy").contains("default-src 'none'"));

        assert_eq!(database.count("job_modes"), modes);
        assert_eq!(database.count("job_correlations"), modes * (modes - 1) / 2);
        let system = &result["system"];
        let bounds = format!("abs(lower_bound - {}) + abs(upper_bound - {}) < 1e-12", system["lower"], system["upper"]);
        assert_eq!(database.count(&format!("job_results WHERE {bounds}")), 1);
    });
}

#[test]
fn a_bad_request_is_refused_by_name_and_queues_nothing() {
    on_each_store(|database| {
        let server = database.serve(&[]);
        let mut job = quick_job(10.0);
        job["section"]["materials"][0]["unit_weight"] = json!(-19);
        job["section"]["layers"][0]["material"] = json!("sand");
        for route in ["/v1/jobs", "/v1/validate"] {
            let problem = server.post(route, &job).problem(422, "/section/materials/0/unit_weight");
            assert!(problem["errors"].as_array().unwrap().iter().any(|f| f["pointer"] == "/section/layers/0/material"));
            server.post(route, "{\"section\": ").problem(400, "line 1");
            server.post(route, " ".repeat(20 << 20)).problem(413, "limit");
        }
        server.send("POST", "/v1/jobs", &[("content-type", "multipart/form-data")], b"-").problem(415, "--data-binary");
        server.post("/v1/jobs?wiat=5", quick_job(10.0)).problem(400, "wiat");
        for query in ["limit=0", "limit=x", "status=done", "cursor=zz"] {
            server.get(&format!("/v1/jobs?{query}")).problem(400, query.split('=').next().unwrap());
        }
        server.get("/v1/jobs/x?wait=NaN").problem(400, "wait");
        server.get("/v1/jobs/%00").problem(404, "no job");
        server.get("/v1/jobs/%ff").problem(400, "UTF-8");
        server.get("/v2").problem(404, "no route");
        server.delete("/v1/jobs").problem(405, "DELETE");
        assert_eq!(database.count("jobs"), 0);
    });
}

#[test]
fn json_is_taken_as_people_send_it() {
    on_each_store(|database| {
        let server = database.serve(&[]);
        let expected = server.post("/v1/jobs?wait=60", quick_job(10.0)).json(200)["result"].take();
        assert!(expected["modes"][0]["beta"].is_f64());
        let mut job = quick_job(10.0);
        job["name"] = json!("Böschung 斜面 '); DROP TABLE jobs; --");
        job["section"]["materials"][0]["unit_weight"] = json!("19");
        let text = format!("\u{feff}{job}");
        let headers = [("content-type", "application/x-www-form-urlencoded"), ("prefer", "respond-async, wait=60")];
        for body in [text.as_bytes().to_vec(), text.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
            let reply = server.send("POST", "/v1/jobs", &headers, &body).json(200);
            assert_eq!((&reply["name"], &reply["result"]), (&job["name"], &expected));
        }
    });
}

#[test]
fn checks_answer_at_once() {
    let database = Database::sqlite();
    let server = database.serve(&["--workers", "0"]);
    let mut job = quick_job(10.0);
    assert_eq!(server.post("/v1/validate", &job).json(200), json!({"valid": true, "warnings": []}));
    assert!(server.post("/v1/validate?format=svg", &job).text.contains("<svg"));
    job["section"]["materials"][0]["friction_angle"] = json!(0.52);
    assert!(server.post("/v1/validate", &job).text.contains("radians"));

    let independent = json!({"betas": [0, 0], "correlation": [[1, 0], [0, 1]]});
    let system = server.post("/v1/system-bounds", independent).json(200);
    assert!((system["upper"].as_f64().unwrap() - 0.75).abs() < 1e-9);
    server.post("/v1/system-bounds", json!({"betas": [1, 2], "correlation": [[1]]})).problem(422, "/correlation");
}

#[test]
fn an_idempotency_key_gives_one_job_and_a_full_queue_gives_429() {
    on_each_store(|database| {
        let server = database.serve(&["--workers", "0", "--max-queued", "2"]);
        let submit =
            |job: Value| server.send("POST", "/v1/jobs", &[("idempotency-key", "k")], job.to_string().as_bytes());
        let jobs = std::thread::scope(|scope| {
            [(); 8].map(|()| scope.spawn(|| submit(quick_job(10.0)).location())).map(|thread| thread.join().unwrap())
        });
        assert!(jobs.iter().all(|job| *job == jobs[0]));
        submit(quick_job(11.0)).problem(422, "Idempotency-Key");

        server.post("/v1/jobs", quick_job(12.0)).json(202);
        let refusal = server.post("/v1/jobs", quick_job(13.0));
        refusal.problem(429, "limit of 2");
        assert_eq!(refusal.header("retry-after"), "5");
        assert_eq!(submit(quick_job(10.0)).location(), jobs[0]);
        assert!(server.get("/metrics").text.contains("slipfield_queue_depth 2"));
    });
}

#[test]
fn jobs_are_listed_in_pages_and_deleted_once_ended() {
    on_each_store(|database| {
        let server = database.serve(&["--workers", "0"]);
        let jobs: Vec<String> = (10..15).map(|c| server.post("/v1/jobs", quick_job(c.into())).location()).collect();
        let listed = |query: &str| -> Vec<String> {
            let path = |job: &Value| format!("/v1/jobs/{}", job["id"].as_str().unwrap());
            server.list(&format!("/v1/jobs?{query}")).iter().rev().map(path).collect()
        };
        assert_eq!(listed("limit=2"), jobs);
        server.get(&format!("{}/modes", jobs[0])).problem(409, "queued");
        server.delete(&jobs[0]).problem(409, "cancel it first");
        assert_eq!(server.post(&format!("{}/cancel", jobs[0]), "").json(200)["status"], "cancelled");

        let _worker = database.worker(&[]);
        jobs[1..].iter().for_each(|job| drop(server.once(job, "succeeded")));
        assert_eq!(listed("status=cancelled"), jobs[..1]);
        server.post(&format!("{}/cancel", jobs[1]), "").problem(409, "succeeded");
        server.delete(&jobs[1]).json(204);
        server.get(&jobs[1]).problem(404, "no job");
        assert_eq!((database.count("analyses"), database.count("modes")), (4, 3));
    });
}

#[test]
fn another_replica_cancels_a_running_job_and_its_events_say_so() {
    on_each_store(|database| {
        let (server, replica) = (database.serve(&["--workers", "1"]), database.serve(&["--workers", "0"]));
        let job = server.post("/v1/jobs", long_job(200)).location();
        let next = server.post("/v1/jobs", quick_job(10.0)).location();
        let events = std::thread::scope(|scope| {
            let events = scope.spawn(|| replica.get(&format!("{job}/events")));
            eventually("the stream to open", || replica.log().contains("/events").then_some(()));
            eventually("progress", || (server.get(&job).json(200)["progress"].as_f64() > Some(0.0)).then_some(()));
            replica.post(&format!("{job}/cancel"), "").json(200);
            events.join().unwrap()
        });
        assert_eq!(events.header("content-type"), "text/event-stream");
        let last = events.text.lines().filter_map(|line| line.strip_prefix("data: ")).next_back().unwrap();
        assert_eq!(serde_json::from_str::<Value>(last).unwrap()["status"], "cancelled");
        // The only slot is free again.
        server.once(&next, "succeeded");
        assert!(server.get("/metrics").text.contains("slipfield_analyses_total{outcome=\"cancelled\"} 1"));
    });
}

#[test]
fn a_job_past_its_time_limit_fails_and_holds_up_nothing() {
    let database = Database::shared();
    let server = database.serve(&["--workers", "1", "--time-limit", "1"]);
    let [slow, next] = [long_job(200), quick_job(10.0)].map(|job| server.post("/v1/jobs", job).location());
    assert_eq!(server.once(&slow, "failed")["error"], "the analysis passed the time limit of 1 s");
    server.once(&next, "succeeded");
}
