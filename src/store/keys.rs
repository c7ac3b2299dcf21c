//! API keys. Only a hash is kept: a key is 256 random bits, so a fast hash is enough.

use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::connection::Result;
use super::sql::{Time, sql};
use super::transaction::Store;
use super::values::{from_word, hash};
use crate::model::word;

/// What a key may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Role {
    /// Read everything, and check jobs without running them.
    Read,
    /// Everything.
    Write,
}

#[derive(sqlx::FromRow)]
pub(crate) struct Key {
    pub name: String,
    pub role: String,
    pub created_at: Time,
    pub revoked_at: Option<Time>,
}

/// Every key's hash, and whether it is live, as they were at one moment.
pub(crate) struct KeyRing(Vec<(String, bool)>);

impl KeyRing {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn admits(&self, key: &str) -> bool {
        self.0.contains(&(hash(key), true))
    }
}

impl Store {
    pub async fn key_ring(&self) -> Result<KeyRing> {
        sql!("SELECT hash, revoked_at IS NULL FROM api_keys").all(self).await.map(KeyRing)
    }

    /// Gives the new key, or nothing if a live key has this name.
    pub async fn create_key(&self, name: &str, role: Role) -> Result<Option<String>> {
        let bits: [u128; 2] = rand::rng().random();
        let key = format!("slf_{:032x}{:032x}", bits[0], bits[1]);
        let insert =
            "INSERT INTO api_keys (hash, name, role, created_at) VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING";
        Ok((sql!(insert, hash(&key), name, word(&role), Time::now()).run(self).await? == 1).then_some(key))
    }

    pub async fn keys(&self) -> Result<Vec<Key>> {
        sql!("SELECT name, role, created_at, revoked_at FROM api_keys ORDER BY created_at").all(self).await
    }

    /// False if no live key has this name. The row stays, so that the service never opens again.
    pub async fn revoke_key(&self, name: &str) -> Result<bool> {
        let update = "UPDATE api_keys SET revoked_at = $2 WHERE name = $1 AND revoked_at IS NULL";
        Ok(sql!(update, name, Time::now()).run(self).await? == 1)
    }

    pub async fn role_of(&self, key: &str) -> Result<Option<Role>> {
        let select = sql!("SELECT role FROM api_keys WHERE hash = $1 AND revoked_at IS NULL", hash(key));
        Ok(select.value::<String>(self).await?.and_then(|role| from_word(role).ok()))
    }

    /// Whether a key was ever created.
    pub async fn has_keys(&self) -> Result<bool> {
        sql!("SELECT 1 FROM api_keys").exists(self).await
    }
}
