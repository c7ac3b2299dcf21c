//! Holds the Uplift-Van method's surfaces to a search's domain, and scores them.

use super::domain::Domain;
use super::scorer::Scorer;
use crate::engine::surface::Trace;
use crate::engine::uplift_van::{Mechanism, area_under_chord, descend};

/// `None` for a slip that is too small, or too deep.
pub(super) fn trace(mechanism: &Mechanism, domain: &Domain) -> Option<Trace> {
    let ends = domain.ends(mechanism.stations)?;
    let surface = mechanism.between(ends, domain.least)?;
    let trace = Trace::TwoArcs(surface);
    let is_large = domain.area_over_chord(ends) + area_under_chord(&surface) >= 1.002 * domain.least.area;
    (is_large && (domain.least.depth..=domain.max_depth).contains(&trace.depth(domain.profile))).then_some(trace)
}

/// Takes the simplex's first step and its shrinkage.
pub(super) fn refine(start: Mechanism, scorer: &mut Scorer, domain: &Domain, simplex: [f64; 2]) -> (Mechanism, f64) {
    let mut cost = |mechanism: &Mechanism| {
        trace(mechanism, domain).map_or(f64::INFINITY, |trace| scorer.cost(domain, &trace, f64::INFINITY))
    };
    descend(start, domain.profile, (domain.ranges, domain.least), simplex, &mut cost)
}
