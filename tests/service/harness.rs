//! Starts the real binary on a real database, and acts as its client.
//!
//! PostgreSQL is used as well as SQLite when `SLIPFIELD_TEST_POSTGRES` holds a URL, as it does under `scripts/check`.

use std::any::Any;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use serde_json::Value;
use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{AssertSqlSafe, Connection, Executor, PgConnection, SqliteConnection};
use tempfile::TempDir;
use ureq::http::{HeaderMap, Request};

/// Runs a test on SQLite and, at the same time, on PostgreSQL if there is one.
pub fn on_each_store(test: impl Fn(&Database) + Sync) {
    std::thread::scope(|scope| {
        for database in [Some(Database::sqlite()), Database::postgres()].into_iter().flatten() {
            let name = if database.url.is_some() { "on PostgreSQL" } else { "on SQLite" };
            let test = &test;
            std::thread::Builder::new().name(name.into()).spawn_scoped(scope, move || test(&database)).unwrap();
        }
    });
}

/// The binary, deaf to the settings of whoever runs the tests.
pub fn slipfield() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_slipfield"));
    for (name, _) in std::env::vars().filter(|(name, _)| name.starts_with("SLIPFIELD_") || name == "DATABASE_URL") {
        command.env_remove(name);
    }
    command
}

/// The standard output of a command that must succeed.
pub fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// A file of the repository.
pub fn file(path: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

/// Looks until there is something to see. The deadline only keeps a broken build from hanging.
#[track_caller]
pub fn eventually<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    while started.elapsed() < Duration::from_secs(180) {
        if let Some(seen) = look() {
            return seen;
        }
        std::thread::sleep(Duration::from_millis(25));
    }
    panic!("gave up waiting for {what}");
}

/// An empty database.
pub struct Database {
    pub url: Option<String>,
    folder: TempDir,
    has_own_cluster: bool,
}

impl Database {
    pub fn sqlite() -> Self {
        Self { url: None, folder: TempDir::new().unwrap(), has_own_cluster: false }
    }

    pub fn postgres() -> Option<Self> {
        let mut database = Self::sqlite();
        let (url, name) = (std::env::var("SLIPFIELD_TEST_POSTGRES").ok()?, uuid::Uuid::now_v7().simple());
        database.url = Some(url.clone());
        database.query(&format!("CREATE DATABASE test_{name}"));
        database.url = Some(format!("{url}{}dbname=test_{name}", if url.contains('?') { '&' } else { '?' }));
        Some(database)
    }

    /// PostgreSQL if there is one.
    pub fn shared() -> Self {
        Self::postgres().unwrap_or_else(Self::sqlite)
    }

    /// A PostgreSQL cluster of its own, which may be crashed.
    pub fn cluster() -> Self {
        let mut database = Self { url: None, folder: TempDir::new_in("/tmp").unwrap(), has_own_cluster: true };
        database.url = Some(output_of(&mut database.control("start")).trim().to_owned());
        database
    }

    /// The same PostgreSQL database, with more in its URL.
    pub fn with(&self, parameters: &str) -> Self {
        Self::at(format!("{}&{parameters}", self.url.as_ref().unwrap()))
    }

    pub fn at(url: String) -> Self {
        let mut database = Self::sqlite();
        database.url = Some(url);
        database
    }

    /// SQLite's store, or its own cluster.
    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    fn file(&self) -> PathBuf {
        self.folder().join("slipfield.db")
    }

    /// `start` or `stop` its own cluster.
    pub fn control(&self, verb: &str) -> Command {
        let mut command = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/postgres"));
        command.arg(verb).arg(self.folder.path());
        command
    }

    /// The binary, set to use this database.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = slipfield();
        match &self.url {
            Some(url) => command.env("SLIPFIELD_DATABASE_URL", url),
            None => command.env("SLIPFIELD_DATA_DIR", self.folder.path()),
        };
        command.args(arguments);
        command
    }

    /// `slipfield serve` on a free port, once it listens.
    pub fn serve(&self, flags: &[&str]) -> Server {
        self.launch("serve", flags).listening()
    }

    /// `slipfield worker`, or on SQLite the nearest thing: another `serve`.
    pub fn worker(&self, flags: &[&str]) -> Server {
        self.launch(if self.url.is_some() { "worker" } else { "serve" }, flags).listening()
    }

    pub fn launch(&self, verb: &str, flags: &[&str]) -> Server {
        Self::spawn(self.command(&[verb, "--bind", "127.0.0.1:0"]).args(flags))
    }

    pub fn spawn(command: &mut Command) -> Server {
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        let (lines, log) = (BufReader::new(child.stderr.take().unwrap()).lines(), Arc::new(Mutex::new(Vec::new())));
        let kept = log.clone();
        std::thread::spawn(move || lines.map_while(Result::ok).for_each(|line| kept.lock().unwrap().push(line)));
        let config = ureq::Agent::config_builder().http_status_as_error(false).proxy(None);
        Server { url: String::new(), key: None, agent: config.build().into(), child, log }
    }

    /// Runs SQL as a reporting tool would, and gives the first column, which must be text.
    pub fn query(&self, sql: &str) -> Vec<String> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        let rows = runtime.block_on(async {
            let (sql, file) = (AssertSqlSafe(sql), self.file());
            match &self.url {
                Some(url) => sqlx::query_scalar(sql).fetch_all(&mut PgConnection::connect(url).await?).await,
                None => {
                    sqlx::query_scalar(sql)
                        .fetch_all(&mut SqliteConnection::connect(file.to_str().unwrap()).await?)
                        .await
                }
            }
        });
        rows.unwrap()
    }

    /// Runs a dump.
    pub fn load(&self, dump: &str) {
        let Some(url) = &self.url else {
            let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
            // A dump lists its tables by name, not by what refers to what.
            let options = SqliteConnectOptions::new().filename(self.file()).create_if_missing(true).foreign_keys(false);
            let load = async { SqliteConnection::connect_with(&options).await?.execute(AssertSqlSafe(dump)).await };
            runtime.block_on(load).unwrap();
            return;
        };
        let mut psql = Command::new("psql");
        let mut psql =
            psql.args(["-qX", "-vON_ERROR_STOP=1", url]).stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
        psql.stdin.take().unwrap().write_all(dump.as_bytes()).unwrap();
        assert!(psql.wait().unwrap().success());
    }

    /// Holds the lock of every portfolio until it is dropped, as a long edit would.
    pub fn lock_portfolios(&self) -> Box<dyn Any> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        let connection: Box<dyn Any> = runtime.block_on(async {
            let Some(url) = &self.url else {
                let options = SqliteConnectOptions::new().filename(self.file()).busy_timeout(Duration::from_secs(180));
                let mut connection = SqliteConnection::connect_with(&options).await.unwrap();
                connection.execute("BEGIN IMMEDIATE").await.unwrap();
                return Box::new(connection) as Box<dyn Any>;
            };
            let mut connection = PgConnection::connect(url).await.unwrap();
            connection.execute("BEGIN; SELECT FROM portfolios FOR NO KEY UPDATE").await.unwrap();
            Box::new(connection)
        });
        Box::new((connection, runtime))
    }

    /// The number of rows in `FROM …`.
    pub fn count(&self, from: &str) -> usize {
        self.query(&format!("SELECT CAST(count(*) AS TEXT) FROM {from}"))[0].parse().unwrap()
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        if self.has_own_cluster {
            let _ = self.control("stop").output();
        }
    }
}

/// A running process. Dropping it is `kill -9`.
pub struct Server {
    /// Such as `http://127.0.0.1:40123`.
    pub url: String,
    /// Sent with every request.
    pub key: Option<String>,
    pub child: Child,
    agent: ureq::Agent,
    log: Arc<Mutex<Vec<String>>>,
}

impl Server {
    pub fn listening(mut self) -> Self {
        self.url = eventually("the server to listen", || {
            assert!(self.child.try_wait().unwrap().is_none(), "the server exited");
            let url = |line: &str| Some(serde_json::from_str::<Value>(line).ok()?["url"].as_str()?.to_owned());
            self.log().lines().find_map(url)
        });
        self
    }

    pub fn log(&self) -> String {
        self.log.lock().unwrap().join("\n")
    }

    pub fn signal(&self, name: &str) {
        output_of(Command::new("sh").args(["-c", &format!("kill -{name} {}", self.child.id())]));
    }

    /// Sends SIGTERM and waits for the exit.
    pub fn terminate(&mut self) -> ExitStatus {
        self.signal("TERM");
        self.child.wait().unwrap()
    }

    pub fn send(&self, method: &str, path: &str, headers: &[(&str, &str)], body: &[u8]) -> Reply {
        let mut request = Request::builder().method(method).uri(format!("{}{path}", self.url));
        let key = self.key.as_ref().map(|key| format!("Bearer {key}"));
        for (name, value) in headers.iter().copied().chain(key.as_deref().map(|key| ("authorization", key))) {
            request = request.header(name, value);
        }
        let response = match method {
            "POST" | "PUT" => self.agent.run(request.body(body).unwrap()),
            _ => self.agent.run(request.body(()).unwrap()),
        };
        let (head, mut body) = response.unwrap().into_parts();
        let text = String::from_utf8_lossy(&body.with_config().limit(1 << 30).read_to_vec().unwrap()).into_owned();
        Reply { status: head.status.as_u16(), headers: head.headers, text }
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send("GET", path, &[], b"")
    }

    pub fn post(&self, path: &str, body: impl ToString) -> Reply {
        self.send("POST", path, &[], body.to_string().as_bytes())
    }

    pub fn put(&self, path: &str, body: impl ToString) -> Reply {
        self.send("PUT", path, &[], body.to_string().as_bytes())
    }

    pub fn delete(&self, path: &str) -> Reply {
        self.send("DELETE", path, &[], b"")
    }

    /// Every item of a list. `path` must have a query.
    pub fn list(&self, path: &str) -> Vec<Value> {
        let (mut items, mut page) = (Vec::new(), self.get(path).json(200));
        loop {
            items.extend_from_slice(page["items"].as_array().unwrap());
            let Some(cursor) = page["next_cursor"].as_str() else { return items };
            page = self.get(&format!("{path}&cursor={cursor}")).json(200);
        }
    }

    /// The job or run at this path, once it has this status.
    #[track_caller]
    pub fn once(&self, path: &str, status: &str) -> Value {
        eventually(&format!("{path} to be {status}"), || {
            let record = self.get(path).json(200);
            assert!(record["status"] == status || record["finished_at"].is_null(), "not {status}: {record}");
            (record["status"] == status).then_some(record)
        })
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = (self.child.kill(), self.child.wait());
        if std::thread::panicking() {
            self.log().lines().filter(|line| !line.contains("\"INFO\"")).take(30).for_each(|line| eprintln!("{line}"));
        }
    }
}

pub struct Reply {
    pub status: u16,
    pub text: String,
    headers: HeaderMap,
}

impl Reply {
    /// The body, which must have come with this status. Null if there is none.
    #[track_caller]
    pub fn json(&self, status: u16) -> Value {
        assert_eq!(self.status, status, "{}", self.text);
        if self.text.is_empty() { Value::Null } else { serde_json::from_str(&self.text).unwrap() }
    }

    /// The problem, which must have this status and hold these words.
    #[track_caller]
    pub fn problem(&self, status: u16, words: &str) -> Value {
        let problem = self.json(status);
        assert_eq!((self.header("content-type"), &problem["status"]), ("application/problem+json", &status.into()));
        assert!(self.text.contains(words), "{words:?} is not in {}", self.text);
        problem
    }

    /// Empty if there is none.
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    /// The path of the work that this reply accepted.
    #[track_caller]
    pub fn location(&self) -> String {
        assert!(matches!(self.status, 200 | 202), "{}", self.text);
        self.header("location").to_owned()
    }
}
