//! Ids, hashes and JSON as they are stored.

use sha2::{Digest, Sha256};

use super::connection::Result;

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

/// What stands for a route in an index.
pub(super) fn route_key(route: Option<&String>) -> i64 {
    route.map_or(0, |route| Sha256::digest(route)[..8].iter().fold(0, |key, byte| key << 8 | i64::from(*byte)))
}

/// Reads JSON that this program stored.
pub(crate) fn decode<T: serde::de::DeserializeOwned>(json: &str) -> Result<T> {
    serde_json::from_str(json).map_err(|error| sqlx::Error::Decode(error.into()))
}

pub(crate) fn encode(value: &impl serde::Serialize) -> Result<String> {
    serde_json::to_string(value).map_err(|error| sqlx::Error::Encode(error.into()))
}

/// Reads an enum from its JSON name.
pub(super) fn from_word<T: serde::de::DeserializeOwned>(word: impl Into<String>) -> Result<T> {
    serde_json::from_value(word.into().into()).map_err(|error| sqlx::Error::Decode(error.into()))
}

/// Makes many values off the async runtime.
pub(crate) async fn off_runtime<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(|_| sqlx::Error::WorkerCrashed)
}
