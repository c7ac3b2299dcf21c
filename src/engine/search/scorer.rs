//! Scores trial surfaces for a search.

use std::sync::atomic::Ordering::Relaxed;

use super::{Domain, Searcher, Shape, Trial, limits};
use crate::engine::reliability::{Assessor, DesignPoint, EXACT, Rating};
use crate::engine::surface::{Fit, Slices, Trace};
use crate::model::{Method, Reliability};

/// What a search makes least.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Goal {
    /// F at the means.
    Factor,
    /// The reliability index.
    Index,
    /// The reliability index, by way of F at the latest design point.
    ///
    /// A surface with F below 1 there has a lower index, so the two have the same minima, and F costs a fifth as much.
    DesignPoint,
    /// The same, refusing any surface whose own design point has no solution.
    GuardedDesignPoint,
    /// F at the assessor's present state, until it falls below the given value.
    State(f64),
}

pub(crate) struct Scorer<'a> {
    pub(crate) assessor: Assessor<'a>,
    searcher: &'a Searcher<'a>,
    slices: Slices,
    goal: Goal,
    /// The design point of a surface nearby, from which FORM starts.
    guide: Option<DesignPoint>,
    /// Whether the guide is the design point of the search's own surface.
    has_settled: bool,
    /// The height of the barrier at the [`limits`], in the units of the cost.
    pub(super) barrier: f64,
    tried: u64,
}

/// The last step of FORM inside a search. The error in the index is about its square.
const SEARCH_TOLERANCE: f64 = 0.01;

impl<'a> Scorer<'a> {
    pub(crate) fn new(searcher: &'a Searcher<'a>) -> Self {
        let mut assessor = Assessor::new(searcher.slope, searcher.variables);
        assessor.solver.set_searching(true);
        Self {
            assessor,
            searcher,
            slices: Slices::default(),
            goal: Goal::Factor,
            guide: None,
            has_settled: false,
            barrier: 0.0,
            tried: 0,
        }
    }

    /// Starts a task afresh.
    pub(super) fn aim(&mut self, goal: Goal, guide: Option<&DesignPoint>) {
        (self.goal, self.guide, self.has_settled) = (goal, guide.cloned(), false);
    }

    /// Infinite for an inadmissible surface. A cost that is not below `to_beat` may belong to one.
    pub(super) fn cost(&mut self, domain: &Domain, trace: &Trace, to_beat: f64) -> f64 {
        if !self.slice(domain, trace) {
            return f64::INFINITY;
        }
        let cost = match self.goal {
            Goal::Factor => self.admit().map(|(factor, toll)| factor + toll),
            Goal::Index => self.admit().map(|(factor, toll)| score(&self.rate(SEARCH_TOLERANCE), factor) + toll),
            Goal::DesignPoint | Goal::GuardedDesignPoint | Goal::State(_) => self.cost_at_state(to_beat),
        };
        cost.unwrap_or(f64::INFINITY)
    }

    /// Moves to the design point of `trace` if the goal follows it, and gives the cost of `trace`. `None` asks the
    /// search to go back to its last surface.
    pub(super) fn refocus(&mut self, domain: &Domain, trace: &Trace) -> Option<f64> {
        let mut is_lost = false;
        if matches!(self.goal, Goal::DesignPoint | Goal::GuardedDesignPoint) {
            let is_settled = self.slice(domain, trace) && self.rate(SEARCH_TOLERANCE).design_point().is_some();
            is_lost = self.has_settled && !is_settled;
            self.has_settled |= is_settled;
            match &self.guide {
                Some(guide) => self.assessor.move_to(&guide.point()),
                None => self.goal = Goal::Index,
            }
        }
        if is_lost {
            self.goal = Goal::GuardedDesignPoint;
            return None;
        }
        Some(self.cost(domain, trace, f64::INFINITY))
    }

    /// The size of a change in cost that matters as much as a change of F by its whole value.
    pub(super) fn scale(&self, cost: f64) -> f64 {
        match (self.goal, &self.guide) {
            (Goal::Index, _) => 6.0,
            (Goal::DesignPoint | Goal::GuardedDesignPoint, Some(guide)) => (6.0 * guide.steepness).min(1.0),
            _ => cost,
        }
    }

    pub(super) fn should_stop(&self, cost: f64) -> bool {
        matches!(self.goal, Goal::State(enough) if cost < enough) || self.searcher.control.is_cancelled()
    }

    /// The factor of safety and the rating of an admissible shape.
    pub(super) fn trial(&mut self, domain: usize, shape: Shape, tolerance: f64) -> Option<Trial> {
        let ground = &self.searcher.domains[domain];
        let trace = shape.trace(ground)?;
        let (factor, _) = self.slice(ground, &trace).then(|| self.admit())??;
        self.assessor.solver.set_searching(tolerance > EXACT);
        let rating = self.rate(tolerance);
        self.assessor.solver.set_searching(true);
        let is_unknown = matches!(rating, Rating::Unknown) && !self.searcher.variables.is_empty();
        // An estimate still says whether solvable surfaces nearby are worth looking for.
        let estimate = is_unknown.then(|| self.assessor.estimate(&self.slices)).flatten();
        Some(Trial {
            domain,
            shape,
            trace,
            factor,
            rating: estimate.map_or(rating, Rating::Index),
            is_settled: !is_unknown,
        })
    }

    /// Works by Bishop's method, for circles on which the job's has no admissible solution.
    pub(super) fn second_opinion<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let guide = self.guide.clone();
        self.assessor.solver.method = Method::Bishop;
        let outcome = work(self);
        (self.assessor.solver.method, self.guide) = (self.searcher.slope.method, guide);
        outcome
    }

    fn slice(&mut self, domain: &Domain, trace: &Trace) -> bool {
        self.tried += 1;
        !self.searcher.control.is_cancelled()
            && self.slices.cut(self.searcher.slope, domain.direction(), trace) == Fit::Clear
    }

    /// The means are solved only for a surface that may beat the best.
    fn cost_at_state(&mut self, to_beat: f64) -> Option<f64> {
        let mut cost = self.assessor.factor(&self.slices)?;
        cost += self.barrier * limits::toll_at_state(&self.assessor.solver);
        if cost < to_beat {
            cost += self.admit()?.1;
        }
        (cost >= to_beat || self.goal != Goal::GuardedDesignPoint || self.has_design_point()).then_some(cost)
    }

    /// F at the means and the barrier's toll, if the solution there is one to trust.
    fn admit(&mut self) -> Option<(f64, f64)> {
        let factor = self.assessor.factor_at_means(&self.slices)?;
        let toll = if factor == 0.0 { 0.0 } else { limits::toll_at_means(&self.assessor.solver, &self.slices)? };
        Some((factor, self.barrier * toll))
    }

    /// Whether FORM converges from the guide. The assessor is put back there.
    fn has_design_point(&mut self) -> bool {
        let Some(point) = self.guide.as_ref().map(DesignPoint::point) else { return true };
        let rating = self.assessor.iterate(&self.slices, point.clone(), SEARCH_TOLERANCE);
        self.assessor.move_to(&point);
        rating.design_point().is_some()
    }

    fn rate(&mut self, tolerance: f64) -> Rating {
        let (slices, family) = (&self.slices, self.searcher.analysis.fs_distribution);
        let rating = match self.searcher.analysis.reliability {
            _ if self.searcher.variables.is_empty() => Rating::Unknown,
            Reliability::Form | Reliability::FormPolar => self.assessor.form(slices, self.guide.as_ref(), tolerance),
            Reliability::Fosm | Reliability::MonteCarlo => self.assessor.fosm(slices, family),
            Reliability::PseudoMonteCarlo => self.assessor.pseudo_index(slices, family),
        };
        if let Rating::Index(design) = &rating {
            self.guide = Some(design.clone());
        }
        rating
    }
}

impl Drop for Scorer<'_> {
    fn drop(&mut self) {
        self.searcher.tried.fetch_add(self.tried, Relaxed);
    }
}

/// A score beyond every index, for a surface that has none.
pub(super) const BEYOND: f64 = 100.0;

/// Orders surfaces from the likeliest to fail: certain failures, then by index, then the rest by F.
pub(crate) fn score(rating: &Rating, factor: f64) -> f64 {
    match rating {
        Rating::Index(design) => design.beta,
        Rating::Certain { fails: true } => factor - BEYOND,
        Rating::Certain { fails: false } | Rating::Unknown => factor + BEYOND,
    }
}
