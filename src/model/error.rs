//! Why an analysis gives no result.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// Why an analysis gives no result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is not JSON.
    #[error("{0}")]
    Syntax(String),
    /// The input is JSON, with these faults.
    #[error("{}", list(.0))]
    Invalid(Vec<Fault>),
    /// The job is valid, but no trustworthy answer was found.
    #[error("{0}")]
    NoSolution(String),
    /// The analysis was told to stop.
    #[error("the analysis was cancelled")]
    Cancelled,
}

/// One thing wrong with an input, and where.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Fault {
    /// The place, as a JSON Pointer.
    #[schema(example = "/section/materials/0/unit_weight")]
    pub pointer: String,
    /// What is wrong there.
    #[schema(example = "must be above 0, but is -18")]
    pub detail: String,
}

impl Fault {
    pub(crate) fn new(pointer: impl Into<String>, detail: impl Into<String>) -> Self {
        Self { pointer: pointer.into(), detail: detail.into() }
    }
}

/// Passes when there is no fault.
pub(crate) fn refuse(faults: Vec<Fault>) -> Result<(), Error> {
    if faults.is_empty() { Ok(()) } else { Err(Error::Invalid(faults)) }
}

fn list(faults: &[Fault]) -> String {
    let line = |fault: &Fault| match fault.pointer.as_str() {
        "" => fault.detail.clone(),
        pointer => format!("{pointer}: {}", fault.detail),
    };
    faults.iter().map(line).collect::<Vec<_>>().join("\n")
}
