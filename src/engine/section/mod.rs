//! The ground, its strata, water and loads, as the engine works with them.

mod frame;
mod fronts;
mod green_ampt;
mod least_slip;
mod outline;
mod profile;
mod sites;
mod slope;
mod state;

pub(super) use frame::Frame;
pub(super) use fronts::advance_fronts;
pub(super) use least_slip::{GENTLEST_FACE, LeastSlip};
pub(super) use outline::Outline;
pub(super) use profile::{Layer, Profile, Straight, Strip};
pub(super) use slope::Slope;
pub(super) use state::{Soil, State};
