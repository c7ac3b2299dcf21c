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

mod averages;
mod bases;
mod chain;
mod conditions;
mod forces;
mod free_body;
mod gradient;
mod history;
mod loading;
mod parallel;
mod ponded_bar;
mod pore_pressure;
mod reference_lines;
mod roots;
mod solver;
mod stresses;
mod surcharge;
#[cfg(test)]
mod tests;
mod uplift_van;
mod work;

pub(super) use forces::force;
pub(super) use free_body::FreeBody;
pub(super) use solver::{LEAST_M_ALPHA, MOST_BACKSLIP, Slip, Solver};
pub(super) use stresses::Stresses;
pub(super) use work::{Displacement, VirtualWork, Work};
