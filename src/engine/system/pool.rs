//! The surfaces that between them explain failure, already sliced.

use std::sync::Arc;

use crate::engine::context::Context;
use crate::engine::equilibrium::Slip;
use crate::engine::reliability::{Assessor, DesignPoint, Margin, Precision};
use crate::engine::search::Trial;
use crate::engine::variables::{Variables, cdf};
use crate::model::{Algorithm, Error};

#[derive(Default)]
pub(crate) struct Pool {
    pub(super) members: Vec<Member>,
    /// The most by which a search of its own has lowered a state's F, as a share of it.
    pub(super) shortfall: f64,
    /// What a simulation tries when no surface has a design point.
    pub(crate) fallback: Option<Arc<dyn Slip>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Mode,
    /// A surface that governs only in some states.
    Other,
}

#[derive(Clone)]
pub(super) struct Member {
    pub(super) slip: Arc<dyn Slip>,
    pub(super) design: DesignPoint,
    margin: Margin,
    /// Present when the surface may move.
    pub(super) trial: Option<Trial>,
    role: Role,
}

/// Beside the modes, so many of the other members nearest to failing are solved for a state.
const NEAREST: usize = 6;
/// A member is not solved for a state when its plane is this many standard deviations safer than the nearest.
const FAR_MODE: f64 = 4.0;
const FAR_OTHER: f64 = 1.0;
/// So many other members are worth carrying to another load.
const SPARES: usize = 16;

impl Pool {
    /// Adds a slip that stays where it is, with its design point if FORM has already found it.
    pub(crate) fn add_fixed(&mut self, assessor: &mut Assessor, slip: Arc<dyn Slip>, known: Option<&DesignPoint>) {
        let find = |precision| assessor.form(slip.as_ref(), None, precision).design_point().cloned();
        if let Some(design) =
            known.cloned().or_else(|| [Precision::Final, Precision::Descent].into_iter().find_map(find))
        {
            self.members.extend(Member::all(assessor, slip, design, None, Role::Mode));
        }
    }

    /// Adds searched surfaces. A state may move them to suit itself, unless a named optimiser is to stand alone.
    pub(crate) fn add<'a>(
        &mut self,
        context: &Context,
        trials: impl Iterator<Item = &'a Trial>,
        role: Role,
    ) -> Result<(), Error> {
        let floats = context.analysis.search.algorithm == Algorithm::Auto;
        let members = context.assess_each(&trials.collect::<Vec<_>>(), |assessor, &trial| {
            let slip = Arc::new(trial.slices(context.slope));
            let design =
                assessor.form(slip.as_ref(), trial.rating.design_point(), Precision::Descent).design_point()?.clone();
            Some(Member::all(assessor, slip, design, floats.then_some(trial), role))
        })?;
        self.members.extend(members.into_iter().flatten().flatten());
        Ok(())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// The likeliest of the searched surfaces that are not modes.
    pub(crate) fn spares(&self) -> Vec<Trial> {
        let mut others: Vec<&Member> = self.members.iter().filter(|member| member.role == Role::Other).collect();
        others.sort_by(|a, b| a.design.beta.total_cmp(&b.design.beta));
        others.into_iter().filter_map(|member| member.trial.clone()).take(SPARES).collect()
    }

    /// Planes that point in distinct directions and carry a share of the probability, likeliest first.
    pub(super) fn leaders(&self) -> Vec<DesignPoint> {
        let mut designs: Vec<&DesignPoint> = self.members.iter().map(|member| &member.design).collect();
        designs.sort_by(|a, b| a.beta.total_cmp(&b.beta));
        let mut leaders: Vec<DesignPoint> = Vec::new();
        for design in designs {
            let matters = leaders.first().is_none_or(|first| cdf(-design.beta) > 1e-3 * cdf(-first.beta));
            // Far out, planes must be closer in direction to share their likely failures.
            let close = 1.0 - 0.5 / design.beta.max(2.5).powi(2);
            if matters && leaders.len() < 24 && leaders.iter().all(|leader| leader.correlation(design) < close) {
                leaders.push(design.clone());
            }
        }
        leaders
    }

    /// The members worth solving at a point, with how far each one's plane is from it, nearest first.
    pub(super) fn shortlist(&self, variables: &Variables, point: &[f64], list: &mut Vec<(f64, usize)>) {
        let scores = variables.held_scores(point);
        list.clear();
        list.extend(self.members.iter().enumerate().map(|(i, member)| (member.margin.at(&scores), i)));
        let nearest = list.iter().map(|entry| entry.0).fold(f64::INFINITY, f64::min);
        list.retain(|&(margin, i)| {
            margin < nearest + if self.members[i].role == Role::Mode { FAR_MODE } else { FAR_OTHER }
        });
        list.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let mut others = 0;
        list.retain(|&(_, i)| {
            others += usize::from(self.members[i].role == Role::Other);
            self.members[i].role == Role::Mode || others <= NEAREST
        });
    }

    /// The least F at a point and the member that has it. The assessor is left at that point.
    pub(super) fn least(
        &self,
        assessor: &mut Assessor,
        point: &[f64],
        list: &mut Vec<(f64, usize)>,
    ) -> (f64, Option<usize>) {
        self.shortlist(assessor.variables, point, list);
        assessor.move_to(point);
        let factors = list.iter().map(|&(margin, i)| (self.members[i].factor(assessor, margin), Some(i)));
        factors.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_else(|| {
            (self.fallback.as_ref().and_then(|slip| assessor.factor(slip.as_ref())).unwrap_or(f64::INFINITY), None)
        })
    }
}

impl Member {
    /// A mode is a member once for each of its design points, so that sampling is steered toward them all.
    fn all(
        assessor: &mut Assessor,
        slip: Arc<dyn Slip>,
        design: DesignPoint,
        trial: Option<&Trial>,
        role: Role,
    ) -> Vec<Self> {
        let rivals = if role == Role::Mode { assessor.rivals(slip.as_ref(), &design) } else { Vec::new() };
        let members = rivals.into_iter().chain([design]).filter_map(|design| {
            let margin = assessor.margin_near(slip.as_ref(), &design)?;
            Some(Self { slip: Arc::clone(&slip), design, margin, trial: trial.cloned(), role })
        });
        members.collect()
    }

    /// F at the assessor's state. Where the method has no solution, the member's plane stands in.
    pub(super) fn factor(&self, assessor: &mut Assessor, margin: f64) -> f64 {
        assessor.factor(self.slip.as_ref()).unwrap_or_else(|| (margin * self.design.steepness).exp())
    }
}
