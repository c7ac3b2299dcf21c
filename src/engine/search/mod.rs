//! The search for critical surfaces.

pub(super) mod optimisers;
