//! The random variables: their distributions, their correlation, and the state of the soils at a point of normal space.

mod beta;
mod covariance;
mod fields;
mod grids;
mod linear;
mod marginal;
mod nataf;
pub(super) mod normal;
mod states;
mod transform;

pub(super) use covariance::Scratch;
pub(super) use fields::{Field, Fields};
pub(super) use linear::{cholesky, dot};
pub(super) use normal::{cdf, index_of, inverse_cdf};
pub(super) use states::Variables;
pub(super) use transform::Transform;
