//! Scores trial surfaces for a search.

use std::sync::atomic::Ordering::Relaxed;

use super::domain::Domain;
use super::searcher::Searcher;
use crate::engine::equilibrium::{Displacement, LEAST_M_ALPHA, MOST_BACKSLIP, Slip};
use crate::engine::reliability::{Assessor, DesignPoint, Precision, Rating};
use crate::engine::section::State;
use crate::engine::surface::{Applied, Fit, Slices, Trace};
use crate::model::{Error, Method, Reliability};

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
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Goal {
    /// F at the means.
    #[default]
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
    pub(crate) searcher: &'a Searcher<'a>,
    /// What rates a trial.
    pub(super) method: Method,
    pub(super) slices: Slices,
    pub(super) task: Task,
    /// Whether the surface admitted last has used half of the room within a limit at the means.
    is_near_limit: bool,
    tried: u64,
}

#[derive(Default)]
pub(super) struct Task {
    domain: usize,
    pub(super) goal: Goal,
    /// The design point of a surface nearby, from which FORM starts.
    pub(super) guide: Option<DesignPoint>,
    /// What solves its surfaces, which may be standing in for the scorer's own method.
    pub(super) method: Method,
    /// Whether the guide is the design point of the descent's own surface.
    has_settled: bool,
}

impl Searcher<'_> {
    pub(crate) fn scorer(&self) -> Scorer<'_> {
        self.scorer_by(self.slope.method)
    }

    fn scorer_by(&self, method: Method) -> Scorer<'_> {
        let (mut assessor, slices, task) = (self.assessor(), Slices::default(), Task::default());
        assessor.solver.limit_backslip(MOST_BACKSLIP[0]);
        Scorer { assessor, searcher: self, method, slices, task, is_near_limit: false, tried: 0 }
    }

    /// Runs a task for each item, on as many threads as the job may use, and strings together what they find.
    pub(crate) fn gather<T: Sync, R: IntoIterator + Send>(
        &self,
        method: Method,
        items: &[T],
        task: impl Fn(&mut Scorer, &T) -> R + Sync,
    ) -> Result<Vec<R::Item>, Error> {
        Ok(self.control.map(items, || self.scorer_by(method), task)?.into_iter().flatten().collect())
    }
}

impl<'a> Scorer<'a> {
    /// Starts a task afresh, in one of the domains.
    pub(super) fn aim(&mut self, domain: usize, goal: Goal, guide: Option<&DesignPoint>) {
        self.task = Task { domain, goal, guide: guide.cloned(), method: self.method, has_settled: false };
    }

    pub(crate) fn domain(&self) -> &'a Domain<'a> {
        &self.searcher.domains[self.task.domain]
    }

    /// Infinite for an inadmissible surface.
    pub(super) fn cost(&mut self, trace: &Trace) -> f64 {
        self.cost_below(trace, f64::INFINITY).unwrap_or(f64::INFINITY)
    }

    /// A cost that is not below `to_beat` may belong to an inadmissible surface, since the means are then not solved.
    pub(super) fn cost_below(&mut self, trace: &Trace, to_beat: f64) -> Option<f64> {
        self.slice(trace).then_some(())?;
        match self.task.goal {
            Goal::Factor => self.admit(),
            Goal::Index => self.admit().map(|factor| self.rate(Precision::Descent).score(factor)),
            _ => self.assessor.factor(&self.slices).filter(|&factor| factor >= to_beat || self.admit().is_some()),
        }
    }

    /// The cost, with the surface's own index in place of F at another's design point. Infinite if it has none.
    pub(super) fn settled_cost(&mut self, trace: &Trace) -> f64 {
        if self.task.goal != Goal::DesignPoint {
            return self.cost(trace);
        }
        let beta = (self.slice(trace) && self.admit().is_some()).then(|| self.settle()).flatten();
        beta.unwrap_or(f64::INFINITY)
    }

    /// The index of the surface sliced last, if it is one to trust.
    fn settle(&mut self) -> Option<f64> {
        let beta = self.rate(Precision::Descent).design_point()?.beta;
        self.solves_beyond(BEYOND_DESIGN_POINT[0]).then_some(beta)
    }

    /// Moves to the design point of `trace` if the goal follows it. False if the descent has lost its design point by
    /// going there.
    pub(super) fn refocus(&mut self, trace: &Trace) -> bool {
        if self.task.goal != Goal::DesignPoint {
            return true;
        }
        let before = self.task.guide.clone();
        let is_settled = self.slice(trace) && self.settle().is_some();
        if self.task.has_settled && !is_settled {
            self.task.guide = before;
        }
        self.task.has_settled |= is_settled;
        match &self.task.guide {
            Some(guide) => self.assessor.move_to(&guide.point()),
            None => self.task.goal = Goal::Index,
        }
        is_settled || !self.task.has_settled
    }

    /// The virtual displacement of `trace` in the state that decides its cost, which is copied to `state`, and the
    /// change in cost for a unit change in F there.
    pub(super) fn displacement(&mut self, trace: &Trace, state: &mut State) -> Option<(Displacement, f64)> {
        let Task { goal, guide, .. } = &self.task;
        let rate = guide.as_ref().filter(|_| *goal == Goal::Index).map_or(1.0, |guide| 1.0 / guide.steepness);
        let is_at_means = matches!(goal, Goal::Factor | Goal::Index);
        state.copy_from(if is_at_means { &self.searcher.variables.means } else { &self.assessor.state });
        self.slice(trace).then(|| self.slices.factor(&mut self.assessor.solver, state))??;
        Some((self.assessor.solver.displacement(&self.slices)?, rate * state.model_factor))
    }

    /// The size of a change in cost that matters as much as a change of F by its whole value.
    pub(super) fn scale(&self, cost: f64) -> f64 {
        match (self.task.goal, &self.task.guide) {
            (Goal::Index, _) => INDEX_PER_FACTOR,
            (Goal::DesignPoint, Some(guide)) => (INDEX_PER_FACTOR * guide.steepness).min(1.0),
            _ => cost,
        }
    }

    pub(super) fn should_stop(&self, cost: f64) -> bool {
        matches!(self.task.goal, Goal::State(enough) if cost < enough) || self.searcher.control.is_cancelled()
    }

    /// F at the means and the rating of an admissible surface, and whether that rating is more than an estimate.
    pub(super) fn solve(&mut self, trace: &Trace, precision: Precision) -> Option<(f64, Rating, bool)> {
        let factor = self.slice(trace).then(|| self.admit())??;
        self.assessor.solver.limit_backslip(MOST_BACKSLIP[usize::from(precision == Precision::Final)]);
        let rating = self.rate(precision);
        self.assessor.solver.limit_backslip(MOST_BACKSLIP[0]);
        let is_unknown = matches!(rating, Rating::Unknown) && !self.searcher.variables.is_empty();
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
        match self.is_near_limit || self.assessor.solver.backslip() > MOST_BACKSLIP[0] / 2.0 {
            _ if !self.solves_beyond(BEYOND_DESIGN_POINT[1]) => Hold::Gap,
            true => Hold::Limit,
            false => Hold::Clear,
        }
    }

    /// Whether the surface rated last has any solution so far past its design point.
    fn solves_beyond(&mut self, distance: f64) -> bool {
        let Some(guide) = self.task.guide.as_ref().filter(|_| self.task.method.is_rigorous()) else {
            return true;
        };
        let beyond = DesignPoint { beta: guide.beta + distance.copysign(guide.beta), ..guide.clone() };
        self.assessor.move_to(&beyond.point());
        self.assessor.solver.limit_backslip(MOST_BACKSLIP[1]);
        let solves = self.assessor.factor(&self.slices).is_some();
        self.assessor.solver.limit_backslip(MOST_BACKSLIP[0]);
        solves
    }

    pub(super) fn slice(&mut self, trace: &Trace) -> bool {
        self.tried += 1;
        let fits = !self.searcher.control.is_cancelled()
            && self.slices.cut(self.searcher.slope, self.domain().direction(), trace) == Fit::Clear;
        self.slices.method = self.task.method;
        fits
    }

    /// F at the means, if the slip is large enough and the solution there is one to trust.
    fn admit(&mut self) -> Option<f64> {
        let factor = self.assessor.factor_at_means(&self.slices)?;
        let (solver, domain) = (&self.assessor.solver, self.domain());
        let spare = if factor > 0.0 { solver.least_m_alpha(&self.slices) - LEAST_M_ALPHA } else { 1.0 };
        self.is_near_limit = solver.backslip() > BACKSLIP_AT_MEANS / 2.0 || spare < M_ALPHA_MARGIN;
        // A circle is large enough by construction.
        let is_large = self.slices.pieces[0].line.is_none() || self.slices.area(domain.profile) >= domain.least.area;
        (is_large && spare >= 0.0 && solver.backslip() <= BACKSLIP_AT_MEANS).then_some(factor)
    }

    pub(super) fn rate(&mut self, precision: Precision) -> Rating {
        let (slices, analysis) = (&self.slices, self.searcher.analysis);
        let rating = match analysis.reliability {
            _ if self.searcher.variables.is_empty() => Rating::Unknown,
            Reliability::Form | Reliability::FormPolar => {
                self.assessor.form(slices, self.task.guide.as_ref(), precision)
            }
            Reliability::Fosm | Reliability::MonteCarlo => self.assessor.fosm(slices, analysis.fs_distribution),
            Reliability::PseudoMonteCarlo => self.assessor.pseudo_index(slices, analysis.fs_distribution),
        };
        if let Rating::Index(design) = &rating {
            self.task.guide = Some(design.clone());
        }
        rating
    }
}

impl Drop for Scorer<'_> {
    fn drop(&mut self) {
        self.searcher.tried.fetch_add(self.tried, Relaxed);
    }
}
