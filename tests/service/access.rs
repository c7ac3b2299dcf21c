//! Keys, origins and logs.

use serde_json::Value;

use crate::harness::{Database, eventually, on_each_store, output_of, slipfield};
use crate::samples::quick_job;

#[test]
fn keys_have_roles_and_the_service_stays_shut_when_the_last_is_revoked() {
    on_each_store(|database| {
        let mut server = database.serve(&["--log", "slipfield=trace,sqlx=trace,info", "--workers", "0"]);
        server.get("/v1/jobs").json(200);
        let create = |name, role| output_of(&mut database.command(&["keys", "create", "--name", name, "--role", role]));
        let [reader, writer] = [create("bi", "read"), create("ops", "write")].map(|key| key.trim_end().to_owned());
        let again = database.command(&["keys", "create", "--name", "bi", "--role", "read"]).output().unwrap();
        assert_eq!(again.status.code(), Some(2));

        // Every documented operation, so that a new route cannot be left open.
        let document = server.get("/openapi.json").json(200);
        let operations = document["paths"].as_object().unwrap().iter().flat_map(|(path, item)| {
            item.as_object().unwrap().keys().map(|method| (method.to_uppercase(), path.replace("{id}", "x")))
        });
        for (method, path) in operations {
            server.key = None;
            let is_public = path == "/healthz" || path == "/readyz";
            assert_eq!(server.send(&method, &path, &[], b"").status, if is_public { 200 } else { 401 }, "{path}");
            server.key = Some(reader.clone());
            let writes = method != "GET" && !["/v1/validate", "/v1/system-bounds", "/v1/convert"].contains(&&path[..]);
            assert_eq!(server.send(&method, &path, &[], b"").status == 403, writes, "{method} {path}");
        }
        server.key = Some(writer.clone());
        server.post("/v1/jobs", quick_job(10.0)).json(202);
        server.get(&format!("/v1/jobs?key={writer}")).problem(400, "key");

        for name in ["bi", "ops"] {
            output_of(&mut database.command(&["keys", "revoke", name]));
        }
        server.get("/v1/jobs").problem(401, "revoked");
        server.key = None;
        assert_eq!(server.get("/v1/jobs").header("www-authenticate"), "Bearer");

        let listed = output_of(&mut database.command(&["keys", "list"]));
        assert_eq!(listed.lines().count(), 3);
        let kept = [listed, server.log(), database.query("SELECT hash FROM api_keys").concat()].concat();
        assert!(!kept.contains(&reader[4..]) && !kept.contains(&writer[4..]));
    });
}

#[test]
fn an_open_service_refuses_other_sites() {
    let database = Database::sqlite();
    let server = database.serve(&["--cors-origin", "https://Maps.example/"]);
    let get = |header| server.send("GET", "/v1/jobs", &[header], b"");
    for host in ["localhost:8080", "127.0.0.1", "[::1]:80"] {
        get(("host", host)).json(200);
    }
    for host in ["other.example", "localhost.other.example", "127.0.0.1.other.example"] {
        get(("host", host)).problem(403, "Host");
    }
    get(("origin", &server.url)).json(200);
    for origin in ["https://other.example", "null", "http://localhost:1"] {
        let reply = get(("origin", origin));
        reply.problem(403, "Origin");
        assert_eq!(reply.header("access-control-allow-origin"), "");
    }
    let origin = ("origin", "https://maps.example");
    get(origin).json(200);
    let preflight = server.send("OPTIONS", "/v1/jobs", &[origin, ("access-control-request-method", "POST")], b"");
    assert_eq!(preflight.header("access-control-allow-origin"), origin.1);
    assert!(preflight.header("access-control-allow-headers").contains("authorization"));
}

#[test]
fn flags_that_cannot_be_acted_on_exit_with_2() {
    let database = Database::sqlite();
    let cases: [(&[&str], &str); 10] = [
        (&["serve", "--bind", "0.0.0.0:0"], "--allow-open"),
        (&["serve", "--bind", "8080"], "HOST:PORT"),
        (&["serve", "--cors-origin", "*"], "wildcard"),
        (&["worker"], "--database-url"),
        (&["serve", "--database-url", "mysql://me:hunter2@localhost/x"], "postgres://"),
        (&["serve", "--database-url", "postgres://me:hunter2@localhost:1/x?ssl=true"], "sslmode"),
        (&["worker", "--database-url", "postgres://me:hunter2@localhost:1/x?ssl_mode=verify-full"], "sslmode"),
        (&["serve", "--database-url", "postgres://localhost:1/x?sslmode=require&mode=verify-full"], "sslmode"),
        (&["keys", "list", "--database-url", "postgres://localhost:1/x?sslmode=verify_full"], "verify-full"),
        (&["serve", "--database-url", "postgres://localhost:1/x?search_path=staging"], "options="),
    ];
    for (arguments, words) in cases {
        let output = database.command(arguments).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(2), "{message}");
        assert!(message.contains(words) && !message.contains("hunter2"), "{message}");
    }
}

#[test]
fn a_database_password_is_never_printed() {
    let empty = tempfile::tempdir().unwrap();
    let url = format!("postgres://me:hunter2@localhost/x?host={}&pasword=hunter2", empty.path().display());
    for (arguments, code) in [(["serve", "--help"], 0), (["worker", "--log=trace"], 1)] {
        let output = slipfield().args(arguments).env("SLIPFIELD_DATABASE_URL", &url).output().unwrap();
        assert_eq!(output.status.code(), Some(code));
        assert!(!String::from_utf8([output.stdout, output.stderr].concat()).unwrap().contains("hunter2"));
    }
}

#[test]
fn a_request_has_an_id_in_its_reply_and_in_the_log_and_may_be_compressed() {
    let database = Database::sqlite();
    let server = database.serve(&[]);
    assert_eq!(server.get("/nothing").header("x-request-id").len(), 36);
    let reply = server.send("GET", "/openapi.json", &[("x-request-id", "trace-7"), ("accept-encoding", "gzip")], b"");
    assert_eq!((reply.header("x-request-id"), reply.header("content-encoding")), ("trace-7", "gzip"));
    let line = eventually("the log", || server.log().lines().find(|line| line.contains("trace-7")).map(str::to_owned));
    assert_eq!(serde_json::from_str::<Value>(&line).unwrap()["status"], 200);
    assert!(server.get("/docs/").text.contains("swagger"));
}
