//! Slopes whose soils are random fields.
//!
//! The search runs first as if each soil had one value throughout, which finds the mechanisms. Its surfaces are rated
//! in the fields, and joined by the critical surfaces of weak samples. Importance sampling about that pool's design
//! points, in which a sample that nearly fails may get a search of its own, then counts every surface.

mod descent;
mod design;
mod estimate;
mod growth;
mod mixture;
mod modes;
mod pool;
mod rating;
mod scatter;
mod soils;
mod sowing;
mod system;

pub(super) use design::Described;
pub(super) use rating::rate;
#[cfg(feature = "unstable-kernels")]
pub(super) use soils::Soils;
pub(super) use system::{FieldSystem, of_one_slip};
