//! Slips caused by rain: infiltration, and the infinite slope.

mod green_ampt;
mod plane;
mod sites;

pub(super) use plane::Plane;
pub(super) use sites::{Site, advance_fronts, sites};
