//! The surfaces that between them explain failure in the fields.

use std::sync::Arc;

use super::descent::descend;
use super::rating::{Limit, guides, iterate};
use super::soils::Soils;
use crate::engine::equilibrium::Slip;
use crate::engine::reliability::{Assessor, DesignPoint, Precision};
use crate::engine::search::{Scorer, Trial};

#[derive(Default)]
pub(super) struct Pool {
    pub(super) members: Vec<Member>,
}

#[derive(Clone)]
pub(super) struct Member {
    pub(super) slip: Arc<dyn Slip>,
    /// Present when the surface may move. Its rating is that in uniform soils.
    pub(super) trial: Option<Trial>,
    pub(super) limit: Limit,
    /// Whether it is solved for every sample, since water or a load may fail it where its tangent does not show that.
    pub(super) is_mode: bool,
}

/// So many of the members with the lowest tangents are solved for a sample.
const SOLVED: usize = 3;
/// Where the method has no solution for those, up to so many are tried.
const TRIED: usize = 12;
/// A second search starts from a member whose F is below this, and that shares less than this of the larger slip's soil.
const RIVAL: f64 = 1.05;
const ALIKE: f64 = 0.8;

/// The least F of a pool in one state.
#[derive(Clone, Copy)]
pub(super) struct Least {
    pub(super) factor: f64,
    /// The member from which to search that state.
    pub(super) start: Option<usize>,
}

impl Member {
    /// A mode is a member once for each of its design points, so that sampling is steered toward them all.
    pub(super) fn of_mode(
        assessor: &mut Assessor,
        soils: &mut Soils,
        slip: Arc<dyn Slip>,
        trial: Option<&Trial>,
    ) -> Vec<Self> {
        let guides = guides(assessor, slip.as_ref());
        let starts = guides.iter().map(Some).chain(guides.is_empty().then_some(None));
        let mut limits: Vec<Limit> =
            starts.filter_map(|guide| iterate(assessor, soils, slip.as_ref(), guide, Precision::Descent).1).collect();
        limits.sort_by(|a, b| b.is_settled.cmp(&a.is_settled).then(a.beta.total_cmp(&b.beta)));
        limits.dedup_by(|b, a| !b.is_settled || b.beta - a.beta < 0.01);
        limits
            .into_iter()
            .map(|limit| Self { slip: Arc::clone(&slip), trial: trial.cloned(), limit, is_mode: true })
            .collect()
    }

    /// It starts from the trial's own design point if there is no `guide`. The assessor is left near the one found.
    pub(super) fn of_trial(
        assessor: &mut Assessor,
        soils: &mut Soils,
        trial: Trial,
        guide: Option<&DesignPoint>,
    ) -> Option<Self> {
        let slip = Arc::new(trial.slices(assessor.solver.slope));
        let limit =
            iterate(assessor, soils, slip.as_ref(), guide.or(trial.rating.design_point()), Precision::Descent).1?;
        // A tangent from far off would crowd out the members that really are near failing.
        let is_sound = (0.7..1.4).contains(&limit.factor);
        is_sound.then(|| Self { slip, trial: Some(trial), limit, is_mode: false })
    }
}

impl Pool {
    /// Of the members whose index is more than an estimate, if there are any.
    pub(super) fn least_beta(&self) -> f64 {
        let limits = self.members.iter().map(|member| &member.limit);
        let least = limits.min_by(|a, b| b.is_settled.cmp(&a.is_settled).then(a.beta.total_cmp(&b.beta)));
        least.map_or(f64::INFINITY, |limit| limit.beta)
    }

    /// At the assessor's state. Where a rigorous method has no solution for a mode, a surface close by has one, and
    /// the mode's balance of forces stands in for it. Failing that its tangent does, if it is given or nearest to failing.
    pub(super) fn least(&self, assessor: &mut Assessor, list: &mut Vec<(f64, usize)>) -> Least {
        let values = assessor.state.fields.as_ref().map_or(&[][..], |fields| &fields.values);
        list.clear();
        list.extend(self.members.iter().enumerate().map(|(i, member)| (member.limit.tangent.at(values), i)));
        let order = |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
        if list.len() > TRIED {
            list.select_nth_unstable_by(TRIED, order);
        }
        let tried = list.len().min(TRIED);
        list[..tried].sort_unstable_by(order);
        let (mut factor, mut start, mut solved) = (f64::INFINITY, (f64::INFINITY, None), 0);
        for (rank, &(tangent, i)) in list.iter().enumerate() {
            let member = &self.members[i];
            if !member.is_mode && (solved >= SOLVED || rank >= TRIED) {
                continue;
            }
            match assessor.factor(member.slip.as_ref()) {
                Some(own) => {
                    (factor, solved) = (factor.min(own), solved + 1);
                    start = if own < start.0 && member.trial.is_some() { (own, Some(i)) } else { start };
                }
                None if member.is_mode => {
                    let trusts_tangent = member.limit.is_settled && (member.trial.is_none() || rank == 0);
                    let slip = member.slip.as_ref();
                    let stand_in =
                        assessor.at_mean_lambda(slip, |own| own.factor(slip)).or(trusts_tangent.then_some(tangent));
                    factor = stand_in.map_or(factor, |own| factor.min(own));
                }
                None => {}
            }
        }
        Least { factor, start: start.1 }
    }

    /// Whether a search finds a surface that fails in the scorer's state: from the `start` and the `list` that
    /// [`Self::least`] gave there, and then from the weakest member that is unlike it.
    pub(super) fn fails_near(&self, scorer: &mut Scorer, start: &Trial, list: &[(f64, usize)]) -> bool {
        if descend(scorer, start, 1.0).0 < 1.0 {
            return true;
        }
        let profile = scorer.searcher.slope.profile(start.direction);
        let is_unlike =
            |other: &Trial| other.direction != start.direction || other.trace.overlap(&start.trace, profile)[1] < ALIKE;
        let near = list
            .iter()
            .filter(|(tangent, _)| *tangent < RIVAL)
            .filter_map(|&(tangent, i)| Some((tangent, self.members[i].trial.as_ref()?)));
        let rival = near.filter(|(_, other)| is_unlike(other)).min_by(|a, b| a.0.total_cmp(&b.0));
        rival.is_some_and(|(_, rival)| descend(scorer, rival, 1.0).0 < 1.0)
    }
}

/// The least F near a surface in the scorer's state, and the surface that has it. The scorer is left in uniform soils.
pub(super) fn critical(scorer: &mut Scorer, start: &Trial) -> (f64, Option<Trial>) {
    let (factor, shape) = descend(scorer, start, 0.0);
    scorer.assessor.state.fields = None;
    (factor, start.moved(scorer, shape, Precision::Final))
}
