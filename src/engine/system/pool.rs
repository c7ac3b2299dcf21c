//! The surfaces that between them explain failure, already sliced.

use std::sync::Arc;

use crate::engine::equilibrium::Slip;
use crate::engine::reliability::{Assessor, DesignPoint, EXACT, Rating};
use crate::engine::search::{Searcher, Trial};
use crate::engine::variables::cdf;

#[derive(Default)]
pub(crate) struct Pool {
    pub(super) members: Vec<Member>,
    /// The most by which a search of its own has lowered a state's F, as a share of it.
    pub(super) shortfall: f64,
}

#[derive(Clone)]
pub(super) struct Member {
    pub(super) slip: Arc<dyn Slip>,
    pub(super) design: DesignPoint,
    /// Present when the surface may move.
    pub(super) trial: Option<Trial>,
    is_mode: bool,
}

/// Beside the modes, so many of the other members nearest to failing are solved for a state.
const NEAREST: usize = 6;
/// A member is not solved for a state when its plane is this many standard deviations safer than the nearest.
const FAR_MODE: f64 = 4.0;
const FAR_OTHER: f64 = 1.0;

impl Pool {
    /// Adds a slip that stays where it is, with its design point if FORM has already found it.
    pub(crate) fn add_fixed(&mut self, assessor: &mut Assessor, slip: Arc<dyn Slip>, known: Option<&DesignPoint>) {
        let find = |tolerance| assessor.form(slip.as_ref(), None, tolerance).design_point().cloned();
        if let Some(design) = known.cloned().or_else(|| [EXACT, 1e-3].into_iter().find_map(find)) {
            self.admit(assessor, Member { slip, design, trial: None, is_mode: true });
        }
    }

    /// Adds a searched surface, which a state may move to suit itself if `floats`.
    pub(crate) fn add(
        &mut self,
        searcher: &Searcher,
        assessor: &mut Assessor,
        trial: &Trial,
        is_mode: bool,
        floats: bool,
    ) {
        let slices = searcher.slices(trial);
        if let Rating::Index(design) = assessor.form(&slices, trial.rating.design_point(), 1e-2) {
            let trial = floats.then(|| trial.clone());
            self.admit(assessor, Member { slip: Arc::new(slices), design, trial, is_mode });
        }
    }

    /// A mode is a member once for each of its design points, so that sampling is steered toward them all.
    fn admit(&mut self, assessor: &mut Assessor, member: Member) {
        let rivals = if member.is_mode { assessor.rivals(member.slip.as_ref(), &member.design) } else { Vec::new() };
        self.members.extend(rivals.into_iter().map(|design| Member { design, ..member.clone() }));
        self.members.push(member);
    }

    /// Adds a slip that has no design point, so that a simulation still has something to try.
    pub(crate) fn watch(&mut self, slip: Arc<dyn Slip>, variables: usize) {
        let design = DesignPoint { beta: 30.0, alpha: vec![0.0; variables], steepness: 0.1 };
        self.members.push(Member { slip, design, trial: None, is_mode: true });
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.members.is_empty()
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
    pub(super) fn shortlist(&self, point: &[f64], list: &mut Vec<(f64, usize)>) {
        list.clear();
        list.extend(self.members.iter().enumerate().map(|(i, member)| (member.design.margin(point), i)));
        let nearest = list.iter().map(|entry| entry.0).fold(f64::INFINITY, f64::min);
        list.retain(|&(margin, i)| margin < nearest + if self.members[i].is_mode { FAR_MODE } else { FAR_OTHER });
        list.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let mut others = 0;
        list.retain(|&(_, i)| {
            others += usize::from(!self.members[i].is_mode);
            self.members[i].is_mode || others <= NEAREST
        });
    }

    /// The least F at a point and the member that has it. The assessor is left at that point.
    pub(super) fn least(&self, assessor: &mut Assessor, point: &[f64], list: &mut Vec<(f64, usize)>) -> (f64, usize) {
        self.shortlist(point, list);
        assessor.move_to(point);
        let factors = list.iter().map(|&(margin, i)| (self.members[i].factor(assessor, margin), i));
        factors.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f64::INFINITY, 0))
    }
}

impl Member {
    /// F at the assessor's state. Where the method has no solution, the member's plane stands in.
    pub(super) fn factor(&self, assessor: &mut Assessor, margin: f64) -> f64 {
        assessor.factor(self.slip.as_ref()).unwrap_or_else(|| (margin * self.design.steepness).exp())
    }
}
