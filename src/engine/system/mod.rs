//! From single modes to the probability that any of them fails.

mod bivariate;
pub(super) mod bounds;
mod multinormal;
pub(super) mod request;
