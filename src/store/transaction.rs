//! The store and its transactions. Writers wait their turn in the process, where waiting holds no connection.

use std::collections::HashMap;
use std::sync::{Arc, PoisonError, Weak};

use sqlx::{Postgres, Sqlite};
use tokio::sync::{Mutex, OwnedMutexGuard, OwnedSemaphorePermit, Semaphore};

use super::connection::{Location, PATIENCE, Pool, Result, SILENCE, STATEMENT, answered, is_locked, within};

/// The database. Clones share its connections.
#[derive(Clone)]
pub(crate) struct Store {
    pub pool: Pool,
    transactions: Arc<Semaphore>,
    /// The line for each portfolio that this process is writing to.
    lines: Arc<std::sync::Mutex<HashMap<String, Weak<Mutex<()>>>>>,
}

/// A transaction, rolled back unless committed. It is safe to abandon at any point, as a request does when its client
/// hangs up.
pub(crate) struct Tx {
    pub inner: Transaction,
    _slot: OwnedSemaphorePermit,
    _turn: Option<Arc<OwnedMutexGuard<()>>>,
}

pub(crate) enum Transaction {
    Postgres(sqlx::Transaction<'static, Postgres>),
    Sqlite(sqlx::Transaction<'static, Sqlite>),
}

impl Store {
    /// The schema may still have to be brought up to date.
    pub async fn connect(location: &Location) -> anyhow::Result<Self> {
        let pool = Pool::open(location).await?;
        Ok(Self { transactions: Arc::new(Semaphore::new(pool.transactions())), pool, lines: Arc::default() })
    }

    /// A transaction that writes to no portfolio.
    pub async fn begin(&self) -> Result<Tx> {
        within(PATIENCE, self.try_begin(None)).await
    }

    /// A transaction that holds this portfolio's lock, if there is such a portfolio. Every write to a portfolio's
    /// assets, runs or standings is made in one, so none can deadlock.
    pub async fn begin_on(&self, portfolio: &str) -> Result<Tx> {
        let begin = async {
            let turn = Arc::new(self.line(portfolio).lock_owned().await);
            loop {
                match self.try_begin(Some((portfolio.replace('\0', ""), turn.clone()))).await {
                    Err(error) if is_locked(&error) => self.end_stalled_holder(portfolio).await?,
                    begun => return begun,
                }
            }
        };
        within(PATIENCE, begin).await
    }

    /// PostgreSQL ends a silent transaction, but not one whose client has stopped part way through a statement or its
    /// reply. This ends that, if it is this role's and holds the portfolio's lock.
    async fn end_stalled_holder(&self, portfolio: &str) -> Result<()> {
        let Pool::Postgres { general, .. } = &self.pool else { return Ok(()) };
        let end = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity \
                   WHERE backend_xid = (SELECT xmax FROM portfolios WHERE id = $1) AND usename = current_user \
                   AND state = 'active' AND wait_event_type = 'Client' AND state_change < now() - $2";
        answered(STATEMENT, sqlx::query(end).bind(portfolio).bind(SILENCE).execute(general)).await.map(drop)
    }

    fn line(&self, portfolio: &str) -> Arc<Mutex<()>> {
        let mut lines = self.lines.lock().unwrap_or_else(PoisonError::into_inner);
        lines.retain(|_, line| line.strong_count() > 0);
        let line = lines.get(portfolio).and_then(Weak::upgrade).unwrap_or_default();
        lines.insert(portfolio.to_owned(), Arc::downgrade(&line));
        line
    }

    async fn try_begin(&self, on: Option<(String, Arc<OwnedMutexGuard<()>>)>) -> Result<Tx> {
        let slot = self.transactions.clone().acquire_owned().await.map_err(|_| sqlx::Error::PoolClosed)?;
        let (pool, (portfolio, turn)) = (self.pool.clone(), on.unzip());
        // On a task of its own: a caller that gives up must not leave a connection half begun, nor pass on its turn
        // while that connection still waits.
        let begin = tokio::spawn(async move {
            let inner = match pool {
                Pool::Postgres { general, .. } => {
                    let mut tx = answered(STATEMENT, general.begin()).await?;
                    if let Some(portfolio) = portfolio {
                        let lock = sqlx::query("SELECT FROM portfolios WHERE id = $1 FOR NO KEY UPDATE");
                        answered(STATEMENT, lock.bind(portfolio).execute(&mut *tx)).await?;
                    }
                    Transaction::Postgres(tx)
                }
                // This excludes every other writer.
                Pool::Sqlite { writer, .. } => Transaction::Sqlite(writer.begin_with("BEGIN IMMEDIATE").await?),
            };
            Ok(Tx { inner, _slot: slot, _turn: turn })
        });
        begin.await.map_err(|_| sqlx::Error::WorkerCrashed)?
    }

    /// Bounds a statement that another crate sends.
    pub async fn bounded<T>(&self, statement: impl Future<Output = Result<T>>) -> Result<T> {
        match self.pool {
            Pool::Postgres { .. } => answered(STATEMENT, statement).await,
            Pool::Sqlite { .. } => statement.await,
        }
    }
}

impl Tx {
    pub async fn commit(self) -> Result<()> {
        match self.inner {
            Transaction::Postgres(tx) => answered(STATEMENT, tx.commit()).await,
            Transaction::Sqlite(tx) => tx.commit().await,
        }
    }

    pub(super) fn is_postgres(&self) -> bool {
        matches!(self.inner, Transaction::Postgres(_))
    }

    /// A clause that locks the selected rows. A SQLite transaction needs none.
    pub(super) fn locking(&self, clause: &'static str) -> &'static str {
        if self.is_postgres() { clause } else { "" }
    }
}
