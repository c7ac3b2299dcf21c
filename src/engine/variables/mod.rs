//! The random variables: their distributions, their correlation, and the state of the soils at a point of normal space.

mod beta;
mod linear;
mod marginal;
mod nataf;
pub(super) mod normal;
mod states;
mod transform;

pub(super) use linear::{cholesky, dot};
pub(super) use normal::{cdf, index_of, inverse_cdf};
pub(super) use states::Variables;
pub(super) use transform::Transform;
