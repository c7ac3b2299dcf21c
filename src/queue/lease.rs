//! Leases: how a process shows that it is alive, and when it takes another for dead.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use jiff::Timestamp;

use crate::store::Store;

/// A task whose worker has been silent this long is given to another.
pub(super) const LEASE: Duration = Duration::from_secs(10);

const RENEW_EVERY: Duration = Duration::from_secs(1);

/// A longer wait between two renewals is a break in contact with the database.
const BREAK: Duration = Duration::from_secs(5);

/// The leases of one process.
#[derive(Default)]
pub(super) struct Leases(Mutex<State>);

#[derive(Default)]
struct State {
    tasks: Vec<i64>,
    /// The first and the last renewal since contact was last broken.
    contact: Option<(Instant, Instant)>,
}

impl Leases {
    pub fn take(&self, task: i64) {
        self.state().tasks.push(task);
    }

    pub fn give_up(&self, task: i64) {
        let tasks = &mut self.state().tasks;
        // Only once: a task that was rescued can be in hand twice.
        if let Some(index) = tasks.iter().position(|held| *held == task) {
            tasks.swap_remove(index);
        }
    }

    pub fn count(&self) -> usize {
        self.state().tasks.len()
    }

    /// Renews them all, even when there are none. It never returns.
    pub async fn renew(&self, store: &Store) {
        loop {
            let tasks = self.state().tasks.clone();
            let renewal = store.renew_leases(tasks);
            match tokio::time::timeout(LEASE, renewal).await.unwrap_or(Err(sqlx::Error::PoolTimedOut)) {
                Ok(()) => {
                    let (mut state, now) = (self.state(), Instant::now());
                    let since = state.contact.filter(|(_, last)| now - *last < BREAK).map_or(now, |(first, _)| first);
                    state.contact = Some((since, now));
                }
                Err(error) => tracing::warn!(%error, "cannot renew the leases"),
            }
            tokio::time::sleep(RENEW_EVERY).await;
        }
    }

    /// Whether a lease that was last renewed then has lapsed. While the database is away or jammed nobody can renew, so
    /// the silence counts only if this process could have renewed throughout.
    pub fn has_lapsed(&self, renewed: Timestamp) -> bool {
        let was_in_contact = |(first, last): (Instant, Instant)| last - first >= LEASE && last.elapsed() < BREAK;
        // By the clock that wrote it, to within the skew between machines.
        let silence = Timestamp::now().duration_since(renewed).as_secs_f64();
        silence >= LEASE.as_secs_f64() && self.state().contact.is_some_and(was_in_contact)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
