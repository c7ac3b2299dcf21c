//! Steady seepage by finite elements, for any levels of the water at the two ends.
//!
//! The flow is solved at a fixed set of levels, each when it is first needed, and heads are interpolated between them.
//! So an uncertain level costs a few solutions however many states are tried, and a known one costs one.

mod flow;
mod flow_net;
mod levels;
mod mesh;
mod mesher;
mod outline;
mod sizing;
mod solver;
mod sparse;
mod steady;

pub(super) use steady::{Blend, SteadyFlow};
