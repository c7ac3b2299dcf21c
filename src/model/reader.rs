//! Reading a job, with its checks.

use serde_json::Value;

use super::input::{parse, read};
use super::{Error, Job, check};

impl Job {
    /// Reads and checks a job from JSON in UTF-8 or UTF-16.
    pub fn from_json(bytes: &[u8]) -> Result<Self, Error> {
        Self::from_value(parse(bytes)?)
    }

    /// Reads and checks a job. A refusal lists every fault with its place.
    pub fn from_value(value: Value) -> Result<Self, Error> {
        read(value, check)
    }
}
