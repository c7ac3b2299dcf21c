//! Bringing the store up to this release.

use std::time::Duration;

use anyhow::Context;
use sqlx::migrate::Migrator;
use sqlx::{AssertSqlSafe, Connection, Executor};

use super::connection::{BULK_STATEMENT, Pool, Result, answered, within};
use super::sql::sql;
use super::transaction::{Store, Tx};

static POSTGRES_MIGRATIONS: Migrator = sqlx::migrate!("migrations/postgres");
static SQLITE_MIGRATIONS: Migrator = sqlx::migrate!("migrations/sqlite");

/// The advisory lock held while migrating: "slipfiel" in ASCII.
const MIGRATION_LOCK: i64 = 0x736c_6970_6669_656c;

impl Store {
    /// Whether the store has just this release's migrations. Asking takes no lock, and no right to create tables.
    pub async fn is_migrated(&self) -> bool {
        // A new SQLite file must first be opened under the lock, since two processes cannot put it in WAL mode at once.
        let Pool::Postgres { .. } = self.pool else { return false };
        let select = sql!("SELECT version, checksum FROM _sqlx_migrations WHERE success ORDER BY version");
        let ours = POSTGRES_MIGRATIONS.iter().map(|migration| (migration.version, migration.checksum.to_vec()));
        select.all::<(i64, Vec<u8>)>(self).await.is_ok_and(|applied| applied.into_iter().eq(ours))
    }

    /// Applies our migrations and then `also`, under one lock. Any number of processes may do this at once.
    pub async fn migrate(&self, also: impl Future<Output = anyhow::Result<()>>) -> anyhow::Result<()> {
        match &self.pool {
            Pool::Postgres { general, .. } => {
                let mut lock = general.acquire().await?.detach();
                let limit = BULK_STATEMENT.as_millis();
                let settings = format!("SET statement_timeout = {limit}; SET lock_timeout = {limit}");
                let migrate = async {
                    lock.execute(AssertSqlSafe(settings)).await?;
                    sqlx::query("SELECT pg_advisory_lock($1)").bind(MIGRATION_LOCK).execute(&mut lock).await?;
                    Ok(POSTGRES_MIGRATIONS.run(&mut lock).await?)
                };
                answered(BULK_STATEMENT, migrate).await.context("cannot migrate the database")?;
                also.await?;
                Ok(lock.close().await?)
            }
            Pool::Sqlite { writer, directory, .. } => {
                let migrate = async {
                    let lock = std::fs::File::create(directory.join("migration.lock"))?;
                    loop {
                        match lock.try_lock() {
                            Err(std::fs::TryLockError::WouldBlock) => {
                                tokio::time::sleep(Duration::from_millis(20)).await
                            }
                            taken => break taken.map_err(std::io::Error::from)?,
                        }
                    }
                    SQLITE_MIGRATIONS.run(writer).await?;
                    Ok(lock)
                };
                let place = || format!("cannot open the store in {}", directory.display());
                let _lock = within(BULK_STATEMENT, migrate).await.with_context(place)?;
                also.await
            }
        }
    }
}

impl Tx {
    /// Records the engine that now serves, which makes the results of any other stale. It holds off any other process
    /// that is starting.
    pub async fn announce_engine(&mut self) -> Result<()> {
        sql!("UPDATE engine SET version = $1", crate::engine::VERSION).run(self).await.map(drop)
    }
}
