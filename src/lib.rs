//! System reliability of soil slopes.

mod engine;
mod model;

pub use engine::analyze;
pub use model::*;
