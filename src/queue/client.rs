//! Opening the queue, and putting tasks in it.

use std::time::Duration;

use anyhow::Context;
use riverqueue::migrate::{PostgresMigrator, SqliteMigrator};
use riverqueue::{Client, ClientBuilder, InsertManyItem, JobArgs};

use crate::store::{Location, Pool, Result, Store, Transaction, Tx};

/// Takes work in. Clones share one client.
#[derive(Clone)]
pub(crate) struct Queue {
    pub store: Store,
    client: Client,
}

impl Queue {
    /// Opens the store, with River's tables beside ours.
    pub async fn open(location: &Location) -> anyhow::Result<Self> {
        let store = Store::connect(location).await?;
        if !(store.is_migrated().await && has_tables(&store).await) {
            store.migrate(create_tables(&store)).await?;
        }
        Ok(Self { client: client_for(&store).build()?, store })
    }

    /// The tasks exist just when the transaction commits.
    pub(super) async fn enqueue<A: JobArgs>(&self, tx: &mut Tx, tasks: Vec<InsertManyItem<A>>) -> Result<()> {
        if tasks.is_empty() {
            return Ok(());
        }
        let insert = async {
            let insert = self.client.insert_many(tasks);
            let inserted = match &mut tx.inner {
                Transaction::Postgres(tx) => insert.tx(tx).await,
                Transaction::Sqlite(tx) => insert.tx(tx).await,
            };
            inserted.map(drop).map_err(|error| match error {
                riverqueue::Error::Database(error) => error,
                other => sqlx::Error::Configuration(other.into()),
            })
        };
        self.store.bounded(insert).await
    }
}

async fn has_tables(store: &Store) -> bool {
    let Pool::Postgres { queue, .. } = &store.pool else { return false };
    PostgresMigrator::new(queue.clone()).validate(None).await.is_ok_and(|tables| tables.is_valid())
}

async fn create_tables(store: &Store) -> anyhow::Result<()> {
    let migrated = match &store.pool {
        Pool::Postgres { queue, .. } => PostgresMigrator::new(queue.clone()).migrate_up().await,
        Pool::Sqlite { writer, .. } => SqliteMigrator::new(writer.clone()).migrate_up().await,
    };
    migrated.map(drop).context("cannot migrate the queue's tables")
}

pub(super) fn client_for(store: &Store) -> ClientBuilder {
    let builder = match &store.pool {
        Pool::Postgres { queue, .. } => Client::builder(queue.clone()),
        Pool::Sqlite { writer, .. } => Client::builder(writer.clone()),
    };
    // River never gives up. The workers count attempts in the store, where a failure has a reason that users see.
    builder.default_max_attempts(i16::MAX.into()).fetch_cooldown(Duration::from_millis(1))
}
