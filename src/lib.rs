//! System reliability of soil slopes.

mod engine;
mod model;
mod portfolio;
mod render;
mod web;

pub use engine::analyze;
#[cfg(feature = "unstable-kernels")]
#[doc(hidden)]
pub use engine::kernels;
pub use model::*;
