//! The ground, its strata, water and loads, as the engine works with them.

mod elements;
mod features;
mod floors;
mod frame;
mod fronts;
mod green_ampt;
mod groundwater;
mod least_slip;
mod outline;
mod preconsolidation;
mod profile;
mod realisation;
mod scattered;
mod sites;
mod slope;
mod state;
mod strength;

pub(super) use elements::{Bonded, Element, Grip, PointForces};
pub(super) use features::{Feature, GENTLEST_FACE, features};
pub(super) use floors::Floor;
pub(super) use frame::Frame;
pub(super) use fronts::advance_fronts;
pub(super) use groundwater::Groundwater;
pub(super) use least_slip::LeastSlip;
pub(super) use outline::Outline;
pub(super) use profile::{Layer, NO_WATER, Profile, StillLevel, Straight, Strip};
pub(super) use realisation::{Grid, Realisation, Varied};
pub(super) use scattered::Scattered;
pub(super) use slope::Slope;
pub(super) use state::{Soil, State};
pub(super) use strength::{Conditions, MOST_OCR};
