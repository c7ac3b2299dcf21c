//! The methods of slices.
//!
//! A slice carries a vertical force `V` and a horizontal force `H`, out of the slope, on a base of width `b` and
//! slope `s`. With the equations divided through by the cosine of the base's angle, no trigonometry is left:
//!
//! ```text
//! drive  = V s + H
//! resist = (c - u tan φ) b (1 + s²) + (V - H s) tan φ
//! m(τ)   = F (1 + τ s) + (s - τ) tan φ                  τ: the slope of an interslice force
//! E_left m(τ_left) - E_right m(τ_right) = F drive - resist
//! ```
//!
//! Every method but the ordinary one is this equation with its own choice of `τ`.

mod chain;
mod gradient;
mod loading;
mod parallel;
mod roots;

use fearless_simd::{dispatch, prelude::*};

use super::probability::{Slip, Variables};
use super::section::{Slope, State};
use super::surface::Slices;
use crate::model::Method;
use chain::Chain;
use gradient::Sensitivity;
use loading::Loading;
use roots::{Balance, Root};

/// Solves one slip after another without allocating.
pub(super) struct Solver<'a> {
    pub(super) slope: &'a Slope,
    loading: Loading,
    chain: Chain,
    root: Root,
    sensitivity: Sensitivity,
}

/// The least m-alpha that a searched surface may have.
pub(super) const LEAST_M_ALPHA: f64 = 0.2;

impl<'a> Solver<'a> {
    pub(super) fn new(slope: &'a Slope) -> Self {
        Self {
            slope,
            loading: Loading::default(),
            chain: Chain::default(),
            root: Root::default(),
            sensitivity: Sensitivity::default(),
        }
    }

    /// The least m-alpha of the slip solved last. Near zero, a slice's normal force has no meaning.
    pub(super) fn least_m_alpha(&self, slices: &Slices) -> f64 {
        match self.slope.method {
            Method::Ordinary => 1.0,
            Method::MorgensternPrice | Method::LoadFactor => {
                self.chain.least_m_alpha(slices, &self.loading, &self.root)
            }
            method => dispatch!(self.slope.simd, simd => {
                parallel::least_m_alpha(simd, slices, &self.loading, &self.root, method == Method::Bishop)
            }),
        }
    }

    /// Bishop's F for the circle solved last, as a check where the chosen method has no solution.
    pub(super) fn bishop(&self, slices: &Slices, state: &State) -> Option<f64> {
        let root = dispatch!(self.slope.simd, simd => parallel::level(simd, slices, &self.loading, true))?;
        Some(root.factor * state.model_factor)
    }

    /// The share by which F would rise if negative effective normal forces were set to zero.
    pub(super) fn tension_share(&mut self, slices: &Slices) -> f64 {
        self.sensitivity.weigh(self.slope, slices, &self.loading, &mut self.chain, &self.root);
        self.sensitivity.tension_share(slices, &self.loading, &self.root)
    }

    #[inline(always)]
    fn solve<S: Simd>(&mut self, simd: S, slices: &Slices, state: &State) -> Option<Root> {
        self.loading.apply(simd, self.slope, slices, state);
        let (method, loading) = (self.slope.method, &self.loading);
        if method == Method::Ordinary {
            return Some(parallel::ordinary(slices, loading));
        }
        let level = parallel::level(simd, slices, loading, method == Method::Bishop);
        match method {
            Method::Spencer => {
                let mut walk = roots::Walk::from(level?);
                while let Some([factor, lambda]) = walk.next_trial() {
                    walk.learn(parallel::balance(simd, slices, loading, factor, lambda));
                }
                walk.root()
            }
            Method::MorgensternPrice => self.chain.half_sine(slices, loading, level?),
            Method::LoadFactor => self.chain.transfer(slices, loading, level),
            _ => level,
        }
    }
}

impl Slip for Slices {
    fn factor(&self, solver: &mut Solver, state: &State) -> Option<f64> {
        solver.root = dispatch!(solver.slope.simd, simd => solver.solve(simd, self, state))?;
        let factor = solver.root.factor;
        Some(if factor.is_finite() { factor * self.correction * state.model_factor } else { factor })
    }

    fn gradient(&self, solver: &mut Solver, variables: &Variables, state: &State, gradient: &mut [f64]) {
        let Solver { slope, loading, chain, root, sensitivity } = solver;
        sensitivity.weigh(slope, self, loading, chain, root);
        sensitivity.gradient(slope, self, loading, root, variables, state, gradient);
    }
}
