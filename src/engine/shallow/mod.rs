//! Slips on a wetting front.

pub(super) mod green_ampt;
