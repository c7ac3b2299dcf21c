//! Connections, and the bounds on every wait for one or on one.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Context;
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{AssertSqlSafe, Connection, Executor, PgConnection, PgPool, SqlitePool};

pub(crate) type Result<T, E = sqlx::Error> = std::result::Result<T, E>;

/// For a turn to write. Long enough to wait behind the import of a large register.
pub(super) const PATIENCE: Duration = Duration::from_secs(60);
/// For one statement on PostgreSQL.
pub(super) const STATEMENT: Duration = Duration::from_secs(30);
/// For a statement over a whole portfolio, or a migration.
pub(super) const BULK_STATEMENT: Duration = Duration::from_secs(30 * 60);
/// PostgreSQL ends a transaction whose client has been silent this long, which frees a lost machine's locks.
pub(super) const SILENCE: Duration = Duration::from_secs(20);
/// For one try at a lock. It is well under `SILENCE`, so a lost machine's waiting statements do not inherit a lock
/// one after another.
const LOCK: Duration = Duration::from_secs(5);

/// Where the data lives.
pub(crate) enum Location {
    Postgres { options: Box<PgConnectOptions>, connections: u32 },
    Directory(PathBuf),
}

#[derive(Clone)]
pub(crate) enum Pool {
    /// The queue has connections of its own, so that no load on the rest can cost a lease.
    Postgres { general: PgPool, queue: PgPool },
    /// SQLite takes one writer at a time. Queueing for a single connection is fair, where its own lock is not.
    Sqlite { writer: SqlitePool, readers: SqlitePool, directory: PathBuf },
}

impl Pool {
    pub(super) async fn open(location: &Location) -> anyhow::Result<Self> {
        match location {
            Location::Postgres { options, connections } => open_postgres(options, *connections).await,
            Location::Directory(directory) => {
                open_sqlite(directory).with_context(|| format!("cannot open the store in {}", directory.display()))
            }
        }
    }

    /// How many transactions may be open at once. The other connections stay free for reading.
    pub(super) fn transactions(&self) -> usize {
        match self {
            Self::Postgres { general, .. } => general.options().get_max_connections() as usize / 2,
            Self::Sqlite { .. } => 1,
        }
    }
}

async fn open_postgres(options: &PgConnectOptions, connections: u32) -> anyhow::Result<Pool> {
    // PgBouncer refuses this parameter, and numbers travel in binary, where it has no effect.
    let options = options.clone().extra_float_digits(None);
    let place = format!("cannot connect to PostgreSQL at {}:{}", options.get_host(), options.get_port());
    let schema = within(Duration::from_secs(10), own_schema(&options)).await.context(place)?;
    let schema = schema.context("no schema on the database's search_path exists and is open to this role")?;
    let [statement, silence, lock] = [STATEMENT, SILENCE, LOCK].map(|bound| bound.as_millis());
    // With one schema on the path, no name can lead to the tables of another installation.
    // A run grows tables a thousandfold in minutes, which a plan kept from its start would scan whole.
    let settings = format!(
        "SET search_path = {schema}; SET plan_cache_mode = force_custom_plan; SET jit = off; \
         SET statement_timeout = {statement}; SET lock_timeout = {lock}; \
         SET idle_in_transaction_session_timeout = {silence}; SET tcp_user_timeout = {silence}; \
         SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5"
    );
    let pool = PgPoolOptions::new().acquire_timeout(Duration::from_secs(3)).after_connect(move |connection, _| {
        let settings = AssertSqlSafe(settings.clone());
        Box::pin(async move { connection.execute(settings).await.map(drop) })
    });
    // Testing a connection that has only just been used would double the round trips of a busy server.
    let pool = pool.test_before_acquire(false).before_acquire(|connection, seen| {
        let is_fresh = seen.idle_for < Duration::from_millis(100);
        Box::pin(async move { if is_fresh { Ok(true) } else { connection.ping().await.map(|()| true) } })
    });
    // The pool would wait without end for the reply to a statement that was given up. This closes the connection.
    let pool = pool.after_release(|connection, _| {
        Box::pin(async move { within(Duration::from_secs(1), connection.ping()).await.map(|()| true) })
    });
    let sized = |size| pool.clone().max_connections(size).connect_lazy_with(options.clone());
    let for_queue = (connections / 4).max(2);
    Ok(Pool::Postgres { general: sized(connections - for_queue), queue: sized(for_queue) })
}

/// The first schema of the search path that this role can use, quoted.
async fn own_schema(options: &PgConnectOptions) -> Result<Option<String>> {
    let mut connection = PgConnection::connect_with(options).await?;
    let select = sqlx::query_as("SELECT quote_ident(current_schema()), current_setting('search_path')");
    let (schema, path): (Option<String>, String) = select.fetch_one(&mut connection).await?;
    connection.close().await?;
    let first = path.split(',').map(|name| name.trim().trim_matches('"')).find(|name| *name != "$user");
    if let (Some(first), Some(schema)) = (first, &schema)
        && !path.contains("$user")
        && !first.eq_ignore_ascii_case(schema.trim_matches('"'))
    {
        tracing::warn!(schema, "the first schema of search_path is missing or closed, so a later one is used");
    }
    Ok(schema)
}

fn open_sqlite(directory: &Path) -> anyhow::Result<Pool> {
    std::fs::create_dir_all(directory)?;
    let options = SqliteConnectOptions::new()
        .filename(directory.join("slipfield.db"))
        .create_if_missing(true)
        .journal_mode(SqliteJournalMode::Wal)
        .synchronous(SqliteSynchronous::Full)
        .busy_timeout(PATIENCE);
    let pool =
        |size| SqlitePoolOptions::new().max_connections(size).acquire_timeout(PATIENCE).test_before_acquire(false);
    Ok(Pool::Sqlite {
        // A run's writes are scattered over several indexes, and come back to the same pages. The cache is in KiB.
        writer: pool(1)
            .connect_lazy_with(options.clone().pragma("cache_size", "-65536").pragma("wal_autocheckpoint", "16384")),
        readers: pool(8).connect_lazy_with(options.pragma("query_only", "on")),
        directory: directory.to_owned(),
    })
}

/// Gives up on work that takes longer than `limit`.
pub(super) async fn within<T>(limit: Duration, work: impl Future<Output = Result<T>>) -> Result<T> {
    let overdue = |_| std::io::Error::new(std::io::ErrorKind::TimedOut, format!("no answer in {} s", limit.as_secs()));
    tokio::time::timeout(limit, work).await.map_err(overdue)?
}

/// Waits for PostgreSQL a little longer than its own `limit`, which does nothing if the server is frozen or lost.
pub(super) async fn answered<T>(limit: Duration, work: impl Future<Output = Result<T>>) -> Result<T> {
    within(limit + LOCK, work).await
}

/// Whether a lock was not had in one try.
pub(super) fn is_locked(error: &sqlx::Error) -> bool {
    error.as_database_error().and_then(|error| error.code()).is_some_and(|code| code == "55P03")
}

/// Whether a turn to write did not come in time.
pub(crate) fn is_busy(error: &sqlx::Error) -> bool {
    is_locked(error) || matches!(error, sqlx::Error::Io(error) if error.kind() == std::io::ErrorKind::TimedOut)
}

/// Whether trying again later may help: the database is down, restarting, full or busy.
pub(crate) fn is_transient(error: &sqlx::Error) -> bool {
    use sqlx::Error::*;
    match error {
        Io(_) | Tls(_) | Protocol(_) | PoolTimedOut | PoolClosed | WorkerCrashed => true,
        Database(error) => error.code().is_some_and(|code| match code.len() {
            // PostgreSQL's: connection, rollback, resources, shutdown or timeout, a standby, silence, and a lock.
            5 => ["08", "40", "53", "57", "25006", "25P03", "55P03"].iter().any(|class| code.starts_with(class)),
            // SQLite's busy, locked, I/O and full.
            _ => code.parse::<u32>().is_ok_and(|code| matches!(code & 0xff, 5 | 6 | 10 | 13)),
        }),
        _ => false,
    }
}
