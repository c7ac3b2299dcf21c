//! System reliability of soil slopes: every distinct failure mode, its reliability index, and the probability that
//! the slope fails at all.
//!
//! ```
//! let job = slipfield::Job::from_json(br#"{
//!     "section": {
//!         "ground": [[-20, 0], [0, 0], [20, 10], [50, 10]],
//!         "materials": [{"name": "clay", "unit_weight": 19, "cohesion": {"mean": 10, "cov": 0.3}, "friction_angle": 24}],
//!         "layers": [{"material": "clay", "bottom": -10}]
//!     },
//!     "analysis": {"method": "bishop"}
//! }"#)?;
//! let result = slipfield::analyze(&job)?;
//! assert_eq!(result.modes.len(), 1);
//! println!("beta {:?}", result.system.and_then(|system| system.beta));
//! # Ok::<(), slipfield::Error>(())
//! ```

mod api;
mod cli;
mod convert;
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
