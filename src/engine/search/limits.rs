//! The limits within which a solution is trusted, and a barrier that lets a descent slide along them.
//!
//! The lowest surface often lies on such a limit. A pattern search that only meets a refusal there stalls, since every
//! move that gains is refused and every other loses. A toll that rises toward the limit makes a step back worth taking
//! whenever it buys room for a greater gain. As the toll is lowered, the search closes in on the limit itself.

use crate::engine::equilibrium::{LEAST_M_ALPHA, MOST_BACKSLIP, Solver};
use crate::engine::surface::Slices;

/// The most backslip at the means. A search would otherwise seek out the doubtful roots.
const BACKSLIP_AT_MEANS: f64 = 0.2;
/// The toll starts this far above the least m-alpha.
const M_ALPHA_MARGIN: f64 = 0.1;

/// The toll, per unit of the barrier's height, on the solution just found at the means. `None` past a limit.
pub(super) fn toll_at_means(solver: &Solver, slices: &Slices) -> Option<f64> {
    let backslip = 1.0 - solver.backslip() / BACKSLIP_AT_MEANS;
    let m_alpha = (solver.least_m_alpha(slices) - LEAST_M_ALPHA) / M_ALPHA_MARGIN;
    (backslip >= 0.0 && m_alpha >= 0.0).then(|| toll(backslip) + toll(m_alpha))
}

/// The same in any other state, where the solver itself refuses what is past the limit.
pub(super) fn toll_at_state(solver: &Solver) -> f64 {
    toll(1.0 - solver.backslip() / MOST_BACKSLIP[0])
}

/// A logarithmic barrier that is steepest with no room left, and fades smoothly to nothing at a room of 1.
fn toll(room: f64) -> f64 {
    if room < 1.0 { room - 1.0 - room.max(1e-12).ln() } else { 0.0 }
}
