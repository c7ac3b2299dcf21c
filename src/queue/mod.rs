//! The only module that names River. A task holds just an id: status and results live in the store, and a task that
//! is delivered again finds its work ended there.

mod analysis;
mod jobs;
mod runs;
mod schedule;
mod worker;

use std::time::Duration;

use anyhow::Context;
use riverqueue::database::{begin_postgres, begin_sqlite_write};
use riverqueue::migrate::{PostgresMigrator, SqliteMigrator};
use riverqueue::{Client, ClientBuilder, JobArgs};
pub(crate) use schedule::next_due;
pub(crate) use worker::{Limits, Workforce};

use crate::store::{Location, Pool, Result, Store, Tx};

/// Takes work in. Clones share one client.
#[derive(Clone)]
pub(crate) struct Queue {
    pub store: Store,
    client: Client,
}

impl Queue {
    /// Opens the store, with River's tables beside ours.
    pub async fn open(location: &Location) -> anyhow::Result<Self> {
        let migrate = async |pool: &Pool| {
            let migrated = match pool {
                Pool::Postgres(pool) => PostgresMigrator::new(pool.clone()).migrate_up().await,
                Pool::Sqlite { writer, .. } => SqliteMigrator::new(writer.clone()).migrate_up().await,
            };
            migrated.map(drop).context("cannot migrate the queue's tables")
        };
        let store = Store::open(location, migrate).await?;
        Ok(Self { client: client_for(&store).build()?, store })
    }

    /// A transaction that is safe to abandon at any point, as a request does when its client hangs up.
    pub async fn begin(&self) -> Result<Tx> {
        match &self.store.pool {
            Pool::Postgres(pool) => begin_postgres(pool).await.map(Tx::Postgres),
            Pool::Sqlite { writer, .. } => begin_sqlite_write(writer).await.map(Tx::Sqlite),
        }
    }

    /// The tasks exist just when the transaction commits.
    async fn enqueue<A: JobArgs>(&self, tx: &mut Tx, tasks: Vec<A>) -> Result<()> {
        if tasks.is_empty() {
            return Ok(());
        }
        let insert = self.client.insert_many(tasks);
        let inserted = match tx {
            Tx::Postgres(tx) => insert.tx(tx).await,
            Tx::Sqlite(tx) => insert.tx(tx).await,
        };
        inserted.map(drop).map_err(|error| match error {
            riverqueue::Error::Database(error) => error,
            other => sqlx::Error::Configuration(other.into()),
        })
    }
}

fn client_for(store: &Store) -> ClientBuilder {
    let builder = match &store.pool {
        Pool::Postgres(pool) => Client::builder(pool.clone()),
        Pool::Sqlite { writer, .. } => Client::builder(writer.clone()),
    };
    // River never gives up. The workers count attempts in the store, where a failure has a reason that users see.
    builder.default_max_attempts(i16::MAX.into()).fetch_cooldown(Duration::from_millis(1))
}
