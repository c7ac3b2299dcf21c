//! System reliability of soil slopes.

mod api;
mod cli;
mod engine;
mod model;
mod portfolio;
mod queue;
mod render;
mod store;
mod web;

pub use cli::main as run_command_line;
pub use engine::analyze;
#[cfg(feature = "unstable-kernels")]
#[doc(hidden)]
pub use engine::kernels;
pub use model::*;
