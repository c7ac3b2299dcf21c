//! Columns of numbers, one for each slice, read and written four at a time.

use std::ops::{Deref, DerefMut};

use fearless_simd::{f64x4, prelude::*};

/// Slices in one vector. It is the same on every processor, so sums are too.
pub(super) const LANES: usize = 4;

/// A value for each slice, with room after the last for a whole vector.
#[derive(Clone, Debug, Default)]
pub(super) struct Column(Vec<f64>);

impl Column {
    #[inline(always)]
    pub(super) fn make_room(&mut self, slices: usize) {
        if self.0.len() < slices + LANES {
            self.0.resize(slices + LANES, 0.0);
        }
    }

    #[inline(always)]
    pub(super) fn load<S: Simd>(&self, simd: S, at: usize) -> f64x4<S> {
        f64x4::from_slice(simd, &self.0[at..at + LANES])
    }

    #[inline(always)]
    pub(super) fn store<S: Simd>(&mut self, at: usize, values: f64x4<S>) {
        values.store_slice(&mut self.0[at..at + LANES]);
    }

    /// Zeroes the lanes after the last slice, so that they add nothing to a sum.
    #[inline(always)]
    pub(super) fn close(&mut self, slices: usize) {
        self.0[slices..slices + LANES].fill(0.0);
    }
}

impl Deref for Column {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        &self.0
    }
}

impl DerefMut for Column {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.0
    }
}

/// 0, 1, 2, 3.
#[inline(always)]
pub(super) fn lane_numbers<S: Simd>(simd: S) -> f64x4<S> {
    f64x4::from_slice(simd, &[0.0, 1.0, 2.0, 3.0])
}

/// The index of the first slice of each vector.
#[inline(always)]
pub(super) fn vectors(from: usize, slices: usize) -> impl Iterator<Item = usize> {
    (0..slices.div_ceil(LANES)).map(move |i| from + i * LANES)
}

/// The logarithm of numbers from 1 to a million, to nine figures. Four square roots bring a short series within reach.
#[inline(always)]
pub(super) fn ln<S: Simd>(value: f64x4<S>) -> f64x4<S> {
    let root = value.sqrt().sqrt().sqrt().sqrt();
    let ratio = (root - 1.0) / (root + 1.0);
    let mut sum = ratio * 0.0;
    for odd in [21.0, 19.0, 17.0, 15.0, 13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0] {
        sum = sum * (ratio * ratio) + 1.0 / odd;
    }
    sum * ratio * 32.0
}

/// The exponential of numbers from 0 to 14, to nine figures.
#[inline(always)]
pub(super) fn exp<S: Simd>(value: f64x4<S>) -> f64x4<S> {
    let (small, mut sum) = (value * (1.0 / 32.0), value * 0.0 + 1.0);
    for term in [10.0, 9.0, 8.0, 7.0, 6.0, 5.0, 4.0, 3.0, 2.0, 1.0] {
        sum = sum * (small * (1.0 / term)) + 1.0;
    }
    for _ in 0..5 {
        sum *= sum;
    }
    sum
}
