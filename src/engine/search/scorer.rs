//! Scores trial surfaces for a search.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::domain::Domain;
use crate::engine::context::Context;
use crate::engine::equilibrium::{Displacement, LEAST_M_ALPHA, MOST_BACKSLIP, Slip};
use crate::engine::reliability::{Assessor, DesignPoint, Precision, Rating};
use crate::engine::section::State;
use crate::engine::surface::{Applied, Fit, Slices, Trace};
use crate::model::{Method, Reliability};

/// The most backslip at the means. A search would otherwise seek out the doubtful roots.
pub(super) const BACKSLIP_AT_MEANS: f64 = 0.2;
/// A surface with less m-alpha to spare than this is near that limit.
const M_ALPHA_MARGIN: f64 = 0.05;
/// F plunges toward a gap in the method's solutions, so a descent's rough FORM can settle where F never reaches 1. It
/// keeps a solution so far past the design point. A surface with none at the second distance is on the gap's edge.
const BEYOND_DESIGN_POINT: [f64; 2] = [0.005, 0.1];
/// A change of F by its whole value moves a typical index by this much.
pub(super) const INDEX_PER_FACTOR: f64 = 6.0;

/// What a descent makes least.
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
    /// F at the assessor's present state, until it falls below the given value.
    State(f64),
}

/// Where a surface is solved: at the means, or in the assessor's present state.
#[derive(Clone, Copy)]
pub(super) enum At {
    Means,
    State,
}

/// What may have stopped a descent short of a minimum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Hold {
    Clear,
    /// It has used half of the room within a limit on trusted solutions.
    Limit,
    /// The method has no solution in slightly weaker soil.
    Gap,
}

pub(crate) struct Scorer<'a> {
    pub(crate) assessor: Assessor<'a>,
    pub(super) context: &'a Context<'a>,
    /// What rates a trial; and what solves the surfaces of the present task, which may be standing in for that.
    pub(super) method: Method,
    pub(super) solving_by: Method,
    pub(super) slices: Slices,
    pub(super) goal: Goal,
    /// The design point of a surface nearby, from which FORM starts.
    pub(super) guide: Option<DesignPoint>,
    /// Whether the guide is the design point of the descent's own surface.
    has_settled: bool,
    /// Whether the surface admitted last has used half of the room within a limit at the means.
    is_near_limit: bool,
    tried: u64,
    total_tried: &'a AtomicU64,
}

impl<'a> Scorer<'a> {
    pub(super) fn new(context: &'a Context<'a>, method: Method, total_tried: &'a AtomicU64) -> Self {
        let mut assessor = context.assessor();
        assessor.solver.limit_backslip(MOST_BACKSLIP[0]);
        let (slices, goal) = (Slices::default(), Goal::Factor);
        Self {
            assessor,
            context,
            method,
            solving_by: method,
            slices,
            goal,
            guide: None,
            has_settled: false,
            is_near_limit: false,
            tried: 0,
            total_tried,
        }
    }

    /// Starts a task afresh.
    pub(super) fn aim(&mut self, goal: Goal, guide: Option<&DesignPoint>) {
        (self.goal, self.guide, self.has_settled) = (goal, guide.cloned(), false);
        self.solving_by = self.method;
    }

    /// Infinite for an inadmissible surface. A cost that is not below `to_beat` may belong to one.
    pub(super) fn cost(&mut self, domain: &Domain, trace: &Trace, to_beat: f64) -> f64 {
        if !self.slice(domain, trace) {
            return f64::INFINITY;
        }
        let cost = match self.goal {
            Goal::Factor => self.admit(domain),
            Goal::Index => self.admit(domain).map(|factor| self.rate(Precision::Descent).score(factor)),
            Goal::DesignPoint | Goal::State(_) => self.cost_at_state(domain, to_beat),
        };
        cost.unwrap_or(f64::INFINITY)
    }

    /// The same, with the surface's own index in place of F at another's design point. Infinite if it has none.
    pub(super) fn settled_cost(&mut self, domain: &Domain, trace: &Trace) -> f64 {
        if self.goal != Goal::DesignPoint {
            return self.cost(domain, trace, f64::INFINITY);
        }
        let beta = (self.slice(domain, trace) && self.admit(domain).is_some()).then(|| self.settle()).flatten();
        beta.unwrap_or(f64::INFINITY)
    }

    /// The index of the surface sliced last, if it is one to trust.
    fn settle(&mut self) -> Option<f64> {
        let beta = self.rate(Precision::Descent).design_point()?.beta;
        self.solves_beyond(BEYOND_DESIGN_POINT[0]).then_some(beta)
    }

    /// Of the surface sliced last.
    pub(super) fn factor(&mut self, at: At) -> Option<f64> {
        match at {
            At::Means => self.assessor.factor_at_means(&self.slices),
            At::State => self.assessor.factor(&self.slices),
        }
    }

    /// Moves to the design point of `trace` if the goal follows it. False if the descent has lost its design point by
    /// going there.
    pub(super) fn refocus(&mut self, domain: &Domain, trace: &Trace) -> bool {
        if self.goal != Goal::DesignPoint {
            return true;
        }
        let before = self.guide.clone();
        let is_settled = self.slice(domain, trace) && self.settle().is_some();
        if self.has_settled && !is_settled {
            self.guide = before;
        }
        self.has_settled |= is_settled;
        match &self.guide {
            Some(guide) => self.assessor.move_to(&guide.point()),
            None => self.goal = Goal::Index,
        }
        is_settled || !self.has_settled
    }

    /// The virtual displacement of `trace` in the state that decides its cost, which is copied to `state`, and the
    /// change in cost for a unit change in F there.
    pub(super) fn displacement(
        &mut self,
        domain: &Domain,
        trace: &Trace,
        state: &mut State,
    ) -> Option<(Displacement, f64)> {
        let rate = self.guide.as_ref().filter(|_| self.goal == Goal::Index).map_or(1.0, |guide| 1.0 / guide.steepness);
        let is_at_means = matches!(self.goal, Goal::Factor | Goal::Index);
        state.copy_from(if is_at_means { &self.context.variables.means } else { &self.assessor.state });
        self.slice(domain, trace).then(|| self.slices.factor(&mut self.assessor.solver, state))??;
        Some((self.assessor.solver.displacement(&self.slices)?, rate * state.model_factor))
    }

    /// The size of a change in cost that matters as much as a change of F by its whole value.
    pub(super) fn scale(&self, cost: f64) -> f64 {
        match (self.goal, &self.guide) {
            (Goal::Index, _) => INDEX_PER_FACTOR,
            (Goal::DesignPoint, Some(guide)) => (INDEX_PER_FACTOR * guide.steepness).min(1.0),
            _ => cost,
        }
    }

    pub(super) fn should_stop(&self, cost: f64) -> bool {
        matches!(self.goal, Goal::State(enough) if cost < enough) || self.context.control.is_cancelled()
    }

    /// F at the means and the rating of an admissible surface, and whether that rating is more than an estimate.
    pub(super) fn solve(
        &mut self,
        domain: &Domain,
        trace: &Trace,
        precision: Precision,
    ) -> Option<(f64, Rating, bool)> {
        let factor = self.slice(domain, trace).then(|| self.admit(domain))??;
        self.assessor.solver.limit_backslip(MOST_BACKSLIP[usize::from(precision == Precision::Final)]);
        let rating = self.rate(precision);
        self.assessor.solver.limit_backslip(MOST_BACKSLIP[0]);
        let is_unknown = matches!(rating, Rating::Unknown) && !self.context.variables.is_empty();
        // An estimate still says whether solvable surfaces nearby are worth looking for.
        let estimate = is_unknown.then(|| self.assessor.estimate(&self.slices)).flatten();
        Some((factor, estimate.map_or(rating, Rating::Index), !is_unknown))
    }

    /// By the surface sliced last.
    pub(super) fn elements_pulled(&self) -> Vec<usize> {
        self.slices.applied.iter().filter_map(Applied::pulled_element).collect()
    }

    /// Of the surface solved last.
    pub(super) fn hold(&mut self) -> Hold {
        let solver = &self.assessor.solver;
        let is_near = self.is_near_limit || solver.backslip() > MOST_BACKSLIP[0] / 2.0;
        match is_near {
            _ if !self.solves_beyond(BEYOND_DESIGN_POINT[1]) => Hold::Gap,
            true => Hold::Limit,
            false => Hold::Clear,
        }
    }

    /// Whether the surface rated last has any solution so far past its design point.
    fn solves_beyond(&mut self, distance: f64) -> bool {
        let Some(guide) = self.guide.as_ref().filter(|_| self.solving_by.is_rigorous()) else {
            return true;
        };
        let beyond = DesignPoint { beta: guide.beta + distance.copysign(guide.beta), ..guide.clone() };
        self.assessor.move_to(&beyond.point());
        self.assessor.solver.limit_backslip(MOST_BACKSLIP[1]);
        let solves = self.assessor.factor(&self.slices).is_some();
        self.assessor.solver.limit_backslip(MOST_BACKSLIP[0]);
        solves
    }

    pub(super) fn slice(&mut self, domain: &Domain, trace: &Trace) -> bool {
        self.tried += 1;
        let fits = !self.context.control.is_cancelled()
            && self.slices.cut(self.context.slope, domain.direction(), trace) == Fit::Clear;
        self.slices.method = self.solving_by;
        fits
    }

    /// The means are solved only for a surface that may beat the best.
    fn cost_at_state(&mut self, domain: &Domain, to_beat: f64) -> Option<f64> {
        let factor = self.assessor.factor(&self.slices)?;
        if factor < to_beat {
            self.admit(domain)?;
        }
        Some(factor)
    }

    /// F at the means, if the slip is large enough and the solution there is one to trust.
    fn admit(&mut self, domain: &Domain) -> Option<f64> {
        let factor = self.assessor.factor_at_means(&self.slices)?;
        let solver = &self.assessor.solver;
        let spare = if factor > 0.0 { solver.least_m_alpha(&self.slices) - LEAST_M_ALPHA } else { 1.0 };
        self.is_near_limit = solver.backslip() > BACKSLIP_AT_MEANS / 2.0 || spare < M_ALPHA_MARGIN;
        // A circle is large enough by construction.
        let is_large = self.slices.pieces[0].line.is_none() || self.slices.area(domain.profile) >= domain.least.area;
        (is_large && spare >= 0.0 && solver.backslip() <= BACKSLIP_AT_MEANS).then_some(factor)
    }

    pub(super) fn rate(&mut self, precision: Precision) -> Rating {
        let (slices, analysis) = (&self.slices, self.context.analysis);
        let rating = match analysis.reliability {
            _ if self.context.variables.is_empty() => Rating::Unknown,
            Reliability::Form | Reliability::FormPolar => self.assessor.form(slices, self.guide.as_ref(), precision),
            Reliability::Fosm | Reliability::MonteCarlo => self.assessor.fosm(slices, analysis.fs_distribution),
            Reliability::PseudoMonteCarlo => self.assessor.pseudo_index(slices, analysis.fs_distribution),
        };
        if let Rating::Index(design) = &rating {
            self.guide = Some(design.clone());
        }
        rating
    }
}

impl Drop for Scorer<'_> {
    fn drop(&mut self) {
        self.total_tried.fetch_add(self.tried, Relaxed);
    }
}
