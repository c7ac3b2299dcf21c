//! The probability that any surface fails: bounds over the modes, the audit's estimate, and simulation.

mod audit;
mod bivariate;
pub(super) mod bounds;
mod lines;
mod multinormal;
mod pool;
pub(super) mod request;
mod simulation;
mod subset;

pub(super) use audit::audit;
pub(super) use pool::Pool;
pub(super) use simulation::simulate;
