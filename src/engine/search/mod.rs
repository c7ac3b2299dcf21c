//! The search for critical surfaces.
//!
//! The default search sows seeds from the section's structure, lets a Slips swarm look between them, and takes the
//! best of each kind down to a minimum: first as circles, then as polylines.

mod circle;
mod descent;
mod domain;
mod growths;
mod limits;
mod modes;
mod moves;
mod optimisers;
mod passes;
mod plan;
mod polar;
mod polyline;
mod refine;
mod restarts;
mod rules;
mod scorer;
mod seeds;
mod simplex;
mod stations;
mod swarm;
mod trial;

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

pub(super) use modes::are_one_mode;
pub(super) use plan::Minima;
pub(super) use polar::polar_form;
pub(super) use scorer::{Scorer, score};
pub(super) use trial::Trial;

use super::Control;
use super::context::Context;
use super::surface::Slices;
use crate::model::{self, Direction, Error};
use circle::Bow;
use domain::Domain;
use polyline::Polyline;
use scorer::Goal;
use trial::Shape;

/// What every part of one search shares.
pub(super) struct Searcher<'a> {
    context: Context<'a>,
    domains: Vec<Domain<'a>>,
    tried: AtomicU64,
}

impl<'a> std::ops::Deref for Searcher<'a> {
    type Target = Context<'a>;

    fn deref(&self) -> &Context<'a> {
        &self.context
    }
}

impl<'a> Searcher<'a> {
    pub(super) fn new(context: Context<'a>) -> Self {
        let Context { slope, variables, analysis, .. } = context;
        let depth = slope.profiles[0].ground.height / 2.0;
        let soils = variables.means.soils.iter();
        let strengths: Vec<f64> = soils.map(|soil| soil.cohesion + soil.weight * depth * soil.tan_phi).collect();
        let domains = Domain::all(slope, &analysis.search, &strengths);
        Self { context, domains, tried: AtomicU64::new(0) }
    }

    /// The surfaces sliced so far.
    pub(super) fn tried(&self) -> u64 {
        self.tried.load(Relaxed)
    }

    pub(super) fn direction(&self, trial: &Trial) -> Direction {
        self.domains[trial.domain].direction()
    }

    pub(super) fn slices(&self, trial: &Trial) -> Slices {
        let mut slices = Slices::default();
        slices.cut(self.slope, self.direction(trial), &trial.trace);
        slices
    }

    /// Runs a task for each item, on as many threads as the job may use.
    pub(super) fn score_each<T: Sync, R: Send>(
        &self,
        items: &[T],
        task: impl Fn(&mut Scorer, &T) -> R + Sync,
    ) -> Result<Vec<R>, Error> {
        self.control.map(items, || Scorer::new(self), task)
    }

    fn wants_polylines(&self) -> bool {
        self.analysis.shape() == model::Shape::NonCircular
    }
}

/// A cost function on a box, as the optimisers take it.
struct Function<'a> {
    bounds: Vec<[f64; 2]>,
    control: &'a Control,
    cost: &'a mut dyn FnMut(&[f64]) -> f64,
}

impl optimisers::Problem for Function<'_> {
    fn bounds(&self) -> &[[f64; 2]] {
        &self.bounds
    }

    fn evaluate(&mut self, points: &[Vec<f64>], values: &mut [f64]) -> ControlFlow<()> {
        points.iter().zip(values).for_each(|(point, value)| *value = (self.cost)(point));
        if self.control.is_cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
