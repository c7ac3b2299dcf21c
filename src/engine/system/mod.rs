//! The probability that any surface fails: bounds over the modes, the audit's estimate, and simulation.

mod audit;
mod bivariate;
pub(super) mod bounds;
mod failure_test;
mod length;
mod lines;
mod multinormal;
mod pool;
mod ray;
pub(super) mod request;
mod simulation;
mod subset;
mod survival;

pub(super) use audit::{Use, audit};
pub(super) use failure_test::{FailureTest, Failures, Pooled};
pub(super) use length::over_length;
pub(super) use lines::{Estimate, of_one_slip};
pub(super) use pool::{Pool, Role};
pub(super) use simulation::simulate;
pub(super) use survival::{Past, Survivors};
