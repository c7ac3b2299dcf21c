//! All SQL. PostgreSQL and SQLite differ only here and in `sql`.

mod assets;
mod jobs;
mod keys;
mod portfolios;
mod ranking;
mod results;
mod runs;
mod sql;

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Context;
pub(crate) use assets::{AssetRow, Saved};
pub(crate) use jobs::{JobFilter, JobRecord, NewJob, Status, Submitted};
pub(crate) use keys::Role;
pub(crate) use portfolios::StoredPortfolio;
pub(crate) use ranking::{Assessment, RankingFilter, Tally};
pub(crate) use results::{Finding, Outcome, reuse_key};
pub(crate) use runs::{Assessed, Pending, Run, Source};
use sha2::{Digest, Sha256};
pub(crate) use sql::Time;
use sql::sql;
use sqlx::migrate::Migrator;
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{Connection, Executor, PgConnection, PgPool, Postgres, Sqlite, SqlitePool, Transaction};

/// The database. Clones share its connections.
#[derive(Clone)]
pub(crate) struct Store {
    pub pool: Pool,
}

#[derive(Clone)]
pub(crate) enum Pool {
    Postgres(PgPool),
    /// SQLite takes one writer at a time. Queueing for a single connection is fair, where its own lock is not.
    Sqlite {
        writer: SqlitePool,
        readers: SqlitePool,
    },
}

/// A transaction, rolled back unless committed. The queue begins it.
pub(crate) enum Tx {
    Postgres(Transaction<'static, Postgres>),
    Sqlite(Transaction<'static, Sqlite>),
}

/// Where the data lives.
pub(crate) enum Location {
    Postgres { options: Box<PgConnectOptions>, connections: u32 },
    Directory(PathBuf),
}

pub(crate) type Result<T, E = sqlx::Error> = std::result::Result<T, E>;

static POSTGRES_MIGRATIONS: Migrator = sqlx::migrate!("migrations/postgres");
static SQLITE_MIGRATIONS: Migrator = sqlx::migrate!("migrations/sqlite");

/// The advisory lock held while migrating: "slipfiel" in ASCII.
const MIGRATION_LOCK: i64 = 0x736c_6970_6669_656c;

impl Store {
    /// Connects and brings the schema up to date, with `also` run under the same lock. Any number of processes may
    /// do this at once.
    pub async fn open(
        location: &Location,
        also: impl AsyncFnOnce(&Pool) -> anyhow::Result<()>,
    ) -> anyhow::Result<Self> {
        let pool = match location {
            Location::Postgres { options, connections } => open_postgres(options, *connections, also).await?,
            Location::Directory(directory) => open_sqlite(directory, also)
                .await
                .with_context(|| format!("cannot open the store in {}", directory.display()))?,
        };
        Ok(Self { pool })
    }

    pub async fn ping(&self) -> Result<()> {
        sql!("SELECT 1 FROM api_keys").exists(self).await.map(drop)
    }

    /// Records the engine that now serves, which makes the results of any other stale.
    pub async fn announce_engine(&self) -> Result<()> {
        sql!("UPDATE engine SET version = $1", crate::engine::VERSION).run(self).await.map(drop)
    }

    /// Tells the queue that this task's worker is alive. Its rescuer goes by `attempted_at` and has no heartbeat.
    pub async fn renew_lease(&self, task: i64) -> Result<()> {
        let now = match self.pool {
            Pool::Postgres(_) => "now()",
            Pool::Sqlite { .. } => "strftime('%Y-%m-%d %H:%M:%f', 'now')",
        };
        let text = format!("UPDATE river_job SET attempted_at = {now} WHERE id = $1 AND state = 'running'");
        sql!(text, task).run(self).await.map(drop)
    }
}

impl Tx {
    pub async fn commit(self) -> Result<()> {
        match self {
            Self::Postgres(tx) => tx.commit().await,
            Self::Sqlite(tx) => tx.commit().await,
        }
    }

    /// The clause that locks the selected rows. A SQLite transaction already excludes every other writer.
    fn for_update(&self) -> &'static str {
        match self {
            Self::Postgres(_) => "FOR NO KEY UPDATE",
            Self::Sqlite(_) => "",
        }
    }

    /// After many rows are added, so that PostgreSQL does not plan for small tables until its next vacuum.
    async fn refresh_statistics(&mut self, rows_added: usize) -> Result<()> {
        if rows_added >= 1000 && matches!(self, Self::Postgres(_)) {
            sql!("ANALYZE (SKIP_LOCKED) assets, standings").run(self).await?;
        }
        Ok(())
    }
}

async fn open_postgres(
    options: &PgConnectOptions,
    connections: u32,
    also: impl AsyncFnOnce(&Pool) -> anyhow::Result<()>,
) -> anyhow::Result<Pool> {
    let place = format!("cannot connect to PostgreSQL at {}:{}", options.get_host(), options.get_port());
    let connecting = tokio::time::timeout(Duration::from_secs(10), PgConnection::connect_with(options));
    let mut lock = connecting.await.context(place.clone())?.context(place)?;
    sqlx::query("SELECT pg_advisory_lock($1)").bind(MIGRATION_LOCK).execute(&mut lock).await?;
    POSTGRES_MIGRATIONS.run(&mut lock).await.context("cannot migrate the database")?;
    let pool = PgPoolOptions::new().max_connections(connections).acquire_timeout(Duration::from_secs(3));
    // Testing a connection that has only just been used would double the round trips of a busy server.
    let pool = pool.test_before_acquire(false).before_acquire(|connection, seen| {
        let is_fresh = seen.idle_for < Duration::from_millis(100);
        Box::pin(async move { if is_fresh { Ok(true) } else { connection.ping().await.map(|()| true) } })
    });
    // A run grows tables a thousandfold in minutes, which a plan kept from its start would scan whole.
    let settings = "SET plan_cache_mode = force_custom_plan; SET jit = off";
    let pool =
        pool.after_connect(move |connection, _| Box::pin(async move { connection.execute(settings).await.map(drop) }));
    let pool = Pool::Postgres(pool.connect_lazy_with(options.clone()));
    also(&pool).await?;
    lock.close().await?;
    Ok(pool)
}

async fn open_sqlite(directory: &Path, also: impl AsyncFnOnce(&Pool) -> anyhow::Result<()>) -> anyhow::Result<Pool> {
    // Long enough to wait behind the import of a large register.
    const PATIENCE: Duration = Duration::from_secs(60);
    std::fs::create_dir_all(directory)?;
    let lock = std::fs::File::create(directory.join("migration.lock"))?;
    lock.lock()?;
    let options = SqliteConnectOptions::new()
        .filename(directory.join("slipfield.db"))
        .create_if_missing(true)
        .journal_mode(SqliteJournalMode::Wal)
        .synchronous(SqliteSynchronous::Full)
        .busy_timeout(PATIENCE);
    let pool =
        |size| SqlitePoolOptions::new().max_connections(size).acquire_timeout(PATIENCE).test_before_acquire(false);
    let writer = pool(1).connect_with(options.clone()).await?;
    SQLITE_MIGRATIONS.run(&writer).await?;
    let pool = Pool::Sqlite { writer, readers: pool(8).connect_lazy_with(options.pragma("query_only", "on")) };
    also(&pool).await?;
    Ok(pool)
}

/// Whether trying again later may help: the database is down, restarting, full of connections or busy.
pub(crate) fn is_transient(error: &sqlx::Error) -> bool {
    use sqlx::Error::*;
    match error {
        Io(_) | Tls(_) | Protocol(_) | PoolTimedOut | PoolClosed | WorkerCrashed => true,
        Database(error) => error.code().is_some_and(|code| match code.len() {
            // PostgreSQL's classes: connection, rollback, resources, shutdown, and a read-only standby.
            5 => ["08", "40", "53", "57", "25006"].iter().any(|class| code.starts_with(class)),
            // SQLite's busy, locked and full.
            _ => code.parse::<u32>().is_ok_and(|code| matches!(code & 0xff, 5 | 6 | 13)),
        }),
        _ => false,
    }
}

/// A page of a list that is ordered by id.
pub(crate) struct Paging {
    /// The last id of the page before.
    pub after: Option<String>,
    pub limit: usize,
}

/// A new id. Ids sort by the time they were made.
pub(crate) fn new_id() -> String {
    uuid::Uuid::now_v7().to_string()
}

/// SHA-256, in hexadecimal.
pub(crate) fn hash(text: &str) -> String {
    format!("{:x}", Sha256::digest(text))
}

/// Reads JSON that this program stored.
pub(crate) fn decode<T: serde::de::DeserializeOwned>(json: &str) -> Result<T> {
    serde_json::from_str(json).map_err(|error| sqlx::Error::Decode(error.into()))
}

pub(crate) fn encode(value: &impl serde::Serialize) -> Result<String> {
    serde_json::to_string(value).map_err(|error| sqlx::Error::Encode(error.into()))
}

/// Reads an enum from its JSON name.
fn from_word<T: serde::de::DeserializeOwned>(word: String) -> Result<T> {
    serde_json::from_value(word.into()).map_err(|error| sqlx::Error::Decode(error.into()))
}
