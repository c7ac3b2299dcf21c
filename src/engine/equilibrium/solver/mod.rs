//! Chooses the equations of a method of slices, and solves them.

mod stages;

use fearless_simd::{dispatch, prelude::*};

use super::chain::Chain;
use super::free_body::{self, FreeBody};
use super::gradient::{Sensitivity, Solution};
use super::loading::Loading;
use super::roots::{self, Balance, Imbalance, Root};
use super::work::Displacement;
use super::{parallel, uplift_van};
use crate::engine::section::{Slope, State};
use crate::engine::surface::Slices;
use crate::engine::variables::Variables;
use crate::model::{Method, Place};

/// Anything that can slide: a sliced surface, or a plane under a face.
pub(crate) trait Slip: Send + Sync {
    /// Infinite when nothing drives it, and `None` when the method has no solution.
    fn factor(&self, solver: &mut Solver, state: &State) -> Option<f64>;

    /// The derivative of F by each random variable. It must follow `factor` with the same arguments.
    fn gradient(&self, solver: &mut Solver, variables: &Variables, state: &State, gradient: &mut [f64]);

    /// Adds the derivative of F by each cell of the random fields that it feels. It too must follow `factor`.
    fn by_cells(&self, solver: &mut Solver, state: &State, rates: &mut Vec<(usize, f64)>);

    /// Whether its method balances both forces and moments, and so may have no solution in some states.
    fn is_rigorous(&self) -> bool {
        false
    }

    /// The sum of the effective normal forces on its slices, if it has any. It too must follow `factor`.
    fn normal_force(&self, _: &Solver) -> Option<f64> {
        None
    }
}

/// Solves one slip after another without allocating.
pub(crate) struct Solver<'a> {
    pub(crate) slope: &'a Slope,
    /// That of the slip solved last.
    method: Method,
    /// The limit on [`Root::backslip`].
    most_backslip: f64,
    /// When set, Spencer's and Morgenstern and Price's methods balance the forces alone, at this λ.
    frozen_lambda: Option<f64>,
    loading: Loading,
    chain: Chain,
    root: Root,
    sensitivity: Sensitivity,
    /// For the stages after a drawdown.
    drawn_down: State,
}

/// The least m-alpha that a searched surface may have.
pub(crate) const LEAST_M_ALPHA: f64 = 0.2;

/// For a search, and for any other solution. The gap keeps a surface found at the limit solvable once it is sliced
/// again. It is narrow because a search reaches the surfaces within it only by chance.
pub(crate) const MOST_BACKSLIP: [f64; 2] = [0.45, 0.5];
/// The backslip is at least so many times the backwork, since a little of it in strong soil can cancel all the strength
/// of a weak seam. That allows a backwork of a tenth. A scarp in tension has up to 0.04, and a wavy seam 0.08.
const BY_WORK: f64 = 5.0;

impl<'a> Solver<'a> {
    pub(crate) fn new(slope: &'a Slope) -> Self {
        Self {
            slope,
            method: slope.method,
            most_backslip: MOST_BACKSLIP[1],
            frozen_lambda: None,
            loading: Loading::default(),
            chain: Chain::default(),
            root: Root::default(),
            sensitivity: Sensitivity::default(),
            drawn_down: State::default(),
        }
    }

    /// Roots with more are refused.
    pub(crate) fn limit_backslip(&mut self, most: f64) {
        self.most_backslip = most;
    }

    /// Keeps λ at a value, or frees it again.
    ///
    /// Forces and moments cannot both be balanced in every state of the soils. With λ frozen there is always an F,
    /// close enough to guide a search across the gaps, though never one to report.
    pub(crate) fn freeze_lambda(&mut self, lambda: Option<f64>) {
        self.frozen_lambda = lambda;
    }

    /// The λ of the slip solved last.
    pub(crate) fn lambda(&self) -> f64 {
        self.root.lambda
    }

    /// Of the slip solved last, by Spencer's method or Morgenstern and Price's.
    pub(crate) fn imbalance(&mut self, slices: &Slices) -> Option<Imbalance> {
        (self.method.is_rigorous() && self.root.is_finite()).then_some(())?;
        let (Root { factor, lambda, .. }, loading, is_spencer) =
            (self.root, &self.loading, self.method == Method::Spencer);
        let Balance { force, moment, length, .. } = match is_spencer {
            true => dispatch!(self.slope.simd, simd => parallel::balance(simd, slices, loading, factor, lambda)),
            false => self.chain.balance(slices, loading, factor, lambda),
        };
        let scale = force[1] * factor * length;
        let root = Root { weights: [moment[2] / scale, -force[2] / scale], ..self.root };
        let slips = match is_spencer {
            true => dispatch!(self.slope.simd, simd => parallel::slips(simd, slices, &root)),
            false => self.chain.slips(slices, loading, &root),
        };
        // These weights may have either sign, so backward is the way that does the less work.
        let backwork = if slips[0] * slips[1] < 0.0 { self.backwork(slices, &root) } else { 0.0 };
        Some(Imbalance { moment: moment[0] / scale, slips, backslip_by_work: BY_WORK * backwork.min(1.0 / backwork) })
    }

    fn backwork(&mut self, slices: &Slices, root: &Root) -> f64 {
        self.sensitivity.weigh(self.slope, self.method, slices, &self.loading, &mut self.chain, root);
        self.sensitivity.backwork(slices, &self.loading)
    }

    /// The [`Root::backslip`] of the slip solved last.
    pub(crate) fn backslip(&self) -> f64 {
        self.root.backslip
    }

    /// The virtual displacement of the slip solved last, taking its interslice forces as parallel.
    pub(crate) fn displacement(&self, slices: &Slices) -> Option<Displacement> {
        let Root { factor, lambda, weights, .. } = self.root;
        let [toe, crest] = slices.ends;
        let lambda = match self.method {
            Method::MorgensternPrice => lambda * std::f64::consts::FRAC_2_PI,
            Method::LoadFactor => 0.5 * (crest[1] - toe[1]) / (crest[0] - toe[0]),
            _ => lambda,
        };
        let (pivot, still_level) = (slices.pivot, slices.still_level);
        self.root.is_finite().then_some(Displacement { factor, lambda, weights, pivot, still_level })
    }

    /// Why a slip has no solution.
    pub(crate) fn refusal(&mut self, slices: &Slices, state: &State) -> &'static str {
        if self.root(slices, state).is_some() {
            return "forces and moments balance only at a false root, where stronger soil would lower F";
        }
        if slices.hinges.is_some_and(|hinges| hinges.iter().any(|hinge| hinge.arm <= 0.0)) {
            return "the centre of an arc lies below the thrust on the bar";
        }
        let level = dispatch!(self.slope.simd, simd => parallel::level(simd, slices, &self.loading, false));
        if self.method.is_rigorous() && level.is_some() {
            "no slope of the interslice forces balances both forces and moments, as happens when a steep crest is in tension"
        } else {
            "no F balances it with a positive m-alpha on every slice, as happens when the toe rises too steeply"
        }
    }

    /// The least m-alpha of the slip solved last. Near zero, a slice's normal force has no meaning.
    pub(crate) fn least_m_alpha(&self, slices: &Slices) -> f64 {
        match self.method {
            Method::Ordinary | Method::UpliftVan => 1.0,
            Method::MorgensternPrice | Method::LoadFactor => {
                self.chain.least_m_alpha(slices, &self.loading, &self.root)
            }
            method => dispatch!(self.slope.simd, simd => {
                parallel::least_m_alpha(simd, slices, &self.loading, &self.root, method == Method::Bishop)
            }),
        }
    }

    /// The share by which F would rise if negative effective normal forces were set to zero.
    pub(crate) fn tension_share(&mut self, slices: &Slices) -> f64 {
        self.sensitivity.weigh(self.slope, self.method, slices, &self.loading, &mut self.chain, &self.root);
        self.sensitivity.tension_share(slices, &self.loading, &self.root)
    }

    /// The forces on each slice of the slip solved last.
    pub(crate) fn free_bodies(&mut self, slices: &Slices, state: &State) -> Vec<FreeBody> {
        let root = self.root;
        let normals = self.normal_stresses(slices, &root);
        let state = if self.slope.water.drawdown_to.is_some() { &self.drawn_down } else { state };
        free_body::of(self.slope, slices, state, &self.loading, &normals)
    }

    /// Loads and solves a slip, in stages if there is a drawdown.
    #[inline(always)]
    fn root(&mut self, slices: &Slices, state: &State) -> Option<Root> {
        self.method = slices.method;
        match self.slope.water.drawdown_to {
            Some(level) => self.after_drawdown(slices, state, level),
            None if self.slope.is_iterated => self.iterated(slices, state),
            None => self.once(slices, state),
        }
    }

    fn once(&mut self, slices: &Slices, state: &State) -> Option<Root> {
        dispatch!(self.slope.simd, simd => self.solve(simd, slices, state))
    }

    /// The effective normal stress on each base, at a root just found.
    fn normal_stresses(&mut self, slices: &Slices, root: &Root) -> Vec<f64> {
        if self.method == Method::UpliftVan && root.is_finite() {
            return (0..slices.len)
                .map(|slice| uplift_van::normal_stress(slices, &self.loading, root, slice))
                .collect();
        }
        self.sensitivity.weigh(self.slope, self.method, slices, &self.loading, &mut self.chain, root);
        (0..slices.len).map(|slice| self.sensitivity.normal_stress(slices, &self.loading, slice)).collect()
    }

    /// Parts of the gradient by central differences of the whole solution. The solver is left as it was found.
    fn differenced(
        &mut self,
        slices: &Slices,
        variables: &Variables,
        state: &State,
        gradient: &mut [f64],
        is_wanted: fn(Place) -> bool,
    ) {
        let mut nudged = State::default();
        for (variable, rate) in gradient.iter_mut().enumerate().filter(|(i, _)| is_wanted(variables.places()[*i])) {
            let [low, high] = [-1e-3, 1e-3].map(|share| {
                let step = variables.nudge_by(self.slope, state, variable, share, &mut nudged);
                slices.factor(self, &nudged).filter(|factor| factor.is_finite()).map(|factor| [step, factor])
            });
            *rate = low.zip(high).map_or(0.0, |(low, high)| (high[1] - low[1]) / (high[0] - low[0]));
        }
        slices.factor(self, state);
    }

    #[inline(always)]
    fn solve<S: Simd>(&mut self, simd: S, slices: &Slices, state: &State) -> Option<Root> {
        self.loading.apply(simd, self.slope, slices, state);
        let (method, loading) = (self.method, &self.loading);
        if method == Method::Ordinary {
            return Some(parallel::ordinary(slices, loading));
        }
        if method == Method::UpliftVan {
            return uplift_van::solve(slices, loading);
        }
        let level = parallel::level(simd, slices, loading, method == Method::Bishop);
        if !matches!(method, Method::Spencer | Method::MorgensternPrice | Method::LoadFactor)
            || level.is_some_and(|level| !level.is_finite())
        {
            return level;
        }
        let start = level.map_or(1.0, |level| level.factor);
        match (method, self.frozen_lambda) {
            (Method::Spencer, None) => {
                let mut walk = roots::Walk::from(level?);
                while let Some([factor, lambda]) = walk.next_trial() {
                    walk.learn(parallel::balance(simd, slices, loading, factor, lambda));
                }
                let root = walk.root()?;
                Some(root.with_slips(parallel::slips(simd, slices, &root)))
            }
            (Method::Spencer, Some(lambda)) => roots::balance_forces(
                start,
                lambda,
                |factor| dispatch!(self.slope.simd, simd => parallel::balance(simd, slices, loading, factor, lambda)),
            ),
            (Method::MorgensternPrice, frozen) => {
                self.chain.shape_half_sine(slices);
                match frozen {
                    None => self.chain.balance_both(slices, loading, level?),
                    Some(lambda) => self.chain.balance_forces(slices, loading, start, lambda),
                }
            }
            _ => {
                self.chain.shape_along_bases(slices);
                self.chain.balance_forces(slices, loading, start, 1.0)
            }
        }
    }
}

impl Slip for Slices {
    fn factor(&self, solver: &mut Solver, state: &State) -> Option<f64> {
        let mut root = solver.root(self, state).filter(|root| root.backslip <= solver.most_backslip)?;
        if root.backslip > 0.0 {
            root.backslip = root.backslip.max(BY_WORK * solver.backwork(self, &root));
        }
        solver.root = Some(root).filter(|root| root.backslip <= solver.most_backslip)?;
        let factor = solver.root.factor;
        Some(if factor.is_finite() { factor * self.correction * state.model_factor } else { factor })
    }

    fn gradient(&self, solver: &mut Solver, variables: &Variables, state: &State, gradient: &mut [f64]) {
        let is_van = solver.method == Method::UpliftVan;
        if solver.slope.water.drawdown_to.is_some() || is_van && !self.applied.is_empty() {
            return solver.differenced(self, variables, state, gradient, |_| true);
        }
        let Solver { slope, method, loading, chain, root, sensitivity, .. } = solver;
        sensitivity.weigh(slope, *method, self, loading, chain, root);
        sensitivity.gradient(Solution { slope, slices: self, state, loading, root }, variables, gradient);
        // The limits on the normal force, and the bar, answer to loads in their own way.
        if is_van && variables.places().iter().any(|&place| moves_loads(place)) {
            solver.differenced(self, variables, state, gradient, moves_loads);
        }
    }

    fn by_cells(&self, solver: &mut Solver, state: &State, rates: &mut Vec<(usize, f64)>) {
        let Solver { slope, method, loading, chain, root, sensitivity, .. } = solver;
        sensitivity.weigh(slope, *method, self, loading, chain, root);
        sensitivity.by_cells(*method, Solution { slope, slices: self, state, loading, root }, rates);
    }

    fn is_rigorous(&self) -> bool {
        self.method.is_rigorous()
    }

    fn normal_force(&self, solver: &Solver) -> Option<f64> {
        Some((0..self.len).map(|i| solver.loading.normal[i]).sum())
    }
}

fn moves_loads(place: Place) -> bool {
    match place {
        Place::Material(_, property) => !property.is_strength(),
        _ => !matches!(place, Place::Preconsolidation(_) | Place::ModelFactor),
    }
}
