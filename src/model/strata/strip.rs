//! A vertical strip of the strata, within which every boundary is straight.

/// Lengths closer than this differ only by arithmetic, even at national grid coordinates.
pub(super) const ALIGNED: f64 = 1e-7;

/// The section between two values of x.
#[derive(Clone, Debug)]
pub(crate) struct StrataStrip {
    pub(crate) x: [f64; 2],
    /// Elevations at the two values of x.
    pub(crate) ground: [f64; 2],
    /// From the ground down to the hard base. Empty where the base crops out.
    pub(crate) bands: Vec<Band>,
}

/// One material within a strip, with elevations at the strip's two sides.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Band {
    pub(crate) material: usize,
    pub(crate) top: [f64; 2],
    pub(crate) bottom: [f64; 2],
}
