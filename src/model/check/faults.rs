//! The faults found so far, and the ranges that numbers are held to.

use crate::model::{Fault, figure};

/// The greatest size of a coordinate or a length.
pub(super) const MAX_LENGTH: f64 = 1e8;

/// The faults found so far.
pub(super) struct Faults(pub(super) Vec<Fault>);

impl Faults {
    pub(super) fn add(&mut self, pointer: impl Into<String>, detail: impl Into<String>) {
        self.0.push(Fault::new(pointer, detail));
    }

    /// Notes a number outside its range, and says whether it is inside.
    pub(super) fn within(&mut self, pointer: impl std::fmt::Display, value: f64, range: Range) -> bool {
        let (relation, limit) = match range {
            Range { least, is_open: true, .. } if value <= least => ("above", least),
            Range { least, .. } if value < least => ("at least", least),
            Range { most, .. } if value > most => ("at most", most),
            _ => return true,
        };
        self.add(pointer.to_string(), format!("must be {relation} {}, but is {}", figure(limit), figure(value)));
        false
    }
}

/// The values a number may take.
#[derive(Clone, Copy)]
pub(super) struct Range {
    pub(super) least: f64,
    pub(super) most: f64,
    /// `least` itself is refused.
    pub(super) is_open: bool,
}

impl Range {
    pub(super) const COORDINATE: Self = Self::around_zero(MAX_LENGTH);

    pub(super) const fn from_zero(most: f64) -> Self {
        Self { least: 0.0, most, is_open: false }
    }

    pub(super) const fn above_zero(most: f64) -> Self {
        Self { least: 0.0, most, is_open: true }
    }

    pub(super) const fn around_zero(most: f64) -> Self {
        Self { least: -most, most, is_open: false }
    }
}
