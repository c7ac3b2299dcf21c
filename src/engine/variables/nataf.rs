//! The correlation that two normal variables need for their physical variables to have a given one.

use std::cell::OnceCell;

use super::marginal::{Marginal, quadrature};

const TERMS: usize = 48;

/// A variable's expansion in Hermite polynomials, scaled to unit variance and found when first needed.
pub(super) struct Expansion<'a> {
    marginal: &'a Marginal,
    terms: OnceCell<[f64; TERMS]>,
}

impl<'a> Expansion<'a> {
    pub(super) fn new(marginal: &'a Marginal) -> Self {
        Self { marginal, terms: OnceCell::new() }
    }

    /// The normal correlation that gives `rho`, or the least and greatest `rho` that the two can have.
    pub(super) fn normal_correlation(&self, other: &Self, rho: f64) -> Result<f64, [f64; 2]> {
        let reach = [-1.0, 1.0].map(|normal| self.physical_correlation(other, normal));
        if rho < reach[0] || rho > reach[1] {
            return Err(reach);
        }
        let halve = |[low, high]: [f64; 2], _| {
            let middle = low.midpoint(high);
            if self.physical_correlation(other, middle) < rho { [middle, high] } else { [low, middle] }
        };
        Ok((0..52).fold([-1.0, 1.0], halve)[1])
    }

    /// By Mehler's formula, a power series in the normal correlation.
    fn physical_correlation(&self, other: &Self, normal: f64) -> f64 {
        self.terms().iter().zip(other.terms()).rev().fold(0.0, |sum, (a, b)| (sum + a * b) * normal)
    }

    fn terms(&self) -> &[f64; TERMS] {
        self.terms.get_or_init(|| {
            let mut terms = [0.0; TERMS];
            if let Some(sigma) = self.marginal.log_sd() {
                terms[0] = 1.0;
                (1..TERMS).for_each(|k| terms[k] = terms[k - 1] * sigma / (k as f64 + 1.0).sqrt());
            } else {
                self.integrate(&mut terms);
            }
            let norm = terms.iter().map(|term| term * term).sum::<f64>().sqrt();
            // Scatter too small to resolve is as good as linear.
            if norm.is_normal() { terms.map(|term| term / norm) } else { std::array::from_fn(|k| f64::from(k == 0)) }
        })
    }

    fn integrate(&self, terms: &mut [f64; TERMS]) {
        let roots: [f64; TERMS + 2] = std::array::from_fn(|k| (k as f64).sqrt());
        for (z, weight) in quadrature() {
            let deviation = weight * (self.marginal.at(z).0 - self.marginal.mean());
            let (mut before, mut hermite) = (1.0, z);
            for (k, term) in terms.iter_mut().enumerate() {
                *term += deviation * hermite;
                (before, hermite) = (hermite, (z * hermite - roots[k + 1] * before) / roots[k + 2]);
            }
        }
    }
}
