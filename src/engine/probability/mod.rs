//! Distributions, their correlation, and the reliability index of one surface.

mod beta;
pub(super) mod cholesky;
pub(super) mod marginal;
mod nataf;
pub(super) mod normal;
pub(super) mod transform;
