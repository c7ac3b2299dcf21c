//! The job and the result as typed data, and the checks on them. This module knows no other.

mod analysis;
mod error;
mod job;
mod line;
mod quantity;
mod result;
mod strata;

pub use analysis::*;
pub use error::*;
pub use job::*;
pub(crate) use line::{Line, interpolate};
pub use quantity::*;
pub use result::*;
pub(crate) use strata::{Band, Strata, Strip};
