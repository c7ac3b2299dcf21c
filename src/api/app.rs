//! What every handler is given.

use std::sync::{Arc, Mutex};

use axum::http::HeaderValue;
use metrics_exporter_prometheus::PrometheusHandle;
use tokio::sync::{Semaphore, watch};

use crate::queue::Queue;
use crate::store::{KeyRing, Store};

pub(crate) struct Settings {
    pub openness: Openness,
    /// The origins whose pages may call the API.
    pub origins: Vec<HeaderValue>,
    /// How many single jobs may wait.
    pub max_queued: i64,
    pub metrics: PrometheusHandle,
    /// Turns true when the process is told to stop, which ends every wait and event stream.
    pub stopping: watch::Receiver<bool>,
}

/// Who is let in while no key has ever been created. After that, nobody without one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Openness {
    Nobody,
    /// Clients that address the service as a loopback host.
    Loopback,
    Anybody,
}

#[derive(Clone)]
pub(super) struct App {
    pub queue: Queue,
    pub store: Store,
    pub settings: Arc<Settings>,
    /// Held while a whole portfolio is in memory, for an import or an export.
    pub bulk: Arc<Semaphore>,
    /// The keys as they were last read, which guard the metrics while the database is away.
    pub last_keys: Arc<Mutex<Option<Arc<KeyRing>>>>,
}

impl App {
    pub fn new(queue: Queue, settings: Settings) -> Self {
        let (store, bulk) = (queue.store.clone(), Arc::new(Semaphore::new(2)));
        Self { store, queue, settings: Arc::new(settings), bulk, last_keys: Arc::default() }
    }

    pub fn is_stopping(&self) -> bool {
        *self.settings.stopping.borrow()
    }
}
