//! Distributions, correlation, and the methods that give a slip its reliability index.

mod assessor;
mod beta;
pub(super) mod cholesky;
mod form;
pub(super) mod marginal;
mod moments;
mod nataf;
pub(super) mod normal;
mod path;
mod starts;
pub(super) mod transform;
mod variables;

pub(super) use assessor::{Assessor, Design, Rating, Slip, crossing};
pub(super) use cholesky::dot;
pub(super) use form::{EXACT, ROUGH};
pub(super) use normal::{cdf, inverse_cdf};
pub(super) use transform::Transform;
pub(super) use variables::Variables;
