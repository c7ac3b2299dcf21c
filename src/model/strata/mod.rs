//! The ground, layers and regions of a section, resolved into vertical strips.

mod faults;
mod sweep;

use super::{Fault, Point, Section, Units};

/// Which material lies where. Every boundary is straight within a strip.
#[derive(Clone, Debug)]
pub(crate) struct Strata {
    /// Left to right, with no gaps.
    pub(crate) strips: Vec<Strip>,
}

/// The section between two values of x.
#[derive(Clone, Debug)]
pub(crate) struct Strip {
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

impl Strata {
    /// Resolves the geometry, or gives every fault in it.
    pub(crate) fn new(section: &Section, units: Units) -> Result<Self, Vec<Fault>> {
        let faults = faults::of(section);
        if !faults.is_empty() {
            return Err(faults);
        }
        let strata = Self { strips: sweep::strips(section, units).map_err(|fault| vec![fault])? };
        faults::nothing_to_slide(&strata, section).map_or(Ok(strata), |fault| Err(vec![fault]))
    }

    /// The upper outline, left to right.
    pub(crate) fn ground(&self) -> Vec<Point> {
        let mut points: Vec<Point> =
            self.strips.iter().flat_map(|strip| [0, 1].map(|side| [strip.x[side], strip.ground[side]])).collect();
        points.dedup_by(|b, a| a[0] == b[0] && (a[1] - b[1]).abs() < ALIGNED);
        points
    }
}

/// Lengths closer than this differ only by arithmetic, even at national grid coordinates.
const ALIGNED: f64 = 1e-7;
