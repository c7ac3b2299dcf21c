//! System reliability of soil slopes.

mod engine;
mod model;
mod portfolio;
mod render;
mod web;

pub use engine::analyze;
pub use model::*;
