//! Solves a slip again and again, where its loading depends on its own solution.

use super::Solver;
use crate::engine::equilibrium::roots::Root;
use crate::engine::section::{Conditions, State};
use crate::engine::surface::{Applied, Piece, Slices};

const MAX_PASSES: usize = 60;
/// A slip that collapses with its passive elements divided by so low an F does so with any.
const LEAST_ASSUMED: f64 = 0.05;

impl Solver<'_> {
    /// Solves again with the F and the normal stresses of the last solution, until they change nothing. On a curved
    /// envelope that is Newton's method.
    pub(super) fn iterated(&mut self, slices: &Slices, state: &State) -> Option<Root> {
        let is_curved = slices
            .pieces
            .iter()
            .any(|piece| self.slope.materials[slices.material(self.slope, piece)].strength.is_curved());
        let is_passive = |element: usize| self.slope.point_forces(slices.direction).elements[element].is_passive;
        let has_passive = slices.applied.iter().filter_map(Applied::pulled_element).any(is_passive);
        let (mut last, mut bracket) = (None::<[f64; 2]>, [0.0, f64::INFINITY]);
        self.loading.assumed.factor = None;
        self.loading.assumed.normals.clear();
        for pass in 0..MAX_PASSES {
            let (assumed, root) = (self.loading.assumed.factor.unwrap_or(1.0), self.once(slices, state)?);
            let change = root.factor - assumed;
            // An element that pulls down a steep base holds only by friction, which too high an F takes from it.
            let is_overshot = has_passive && root.factor == 0.0 && assumed > LEAST_ASSUMED;
            if !(is_curved || has_passive)
                || !root.is_finite() && !is_overshot
                || change.abs() < 1e-9 * assumed && (pass > 0 || !is_curved)
            {
                return Some(root);
            }
            let secant = last.filter(|_| !is_curved).map(|[was, changed]| (assumed - was) / (changed - change));
            let next = assumed + secant.filter(|step| (0.01..5.0).contains(step)).unwrap_or(1.0) * change;
            if !is_curved || is_overshot {
                bracket[usize::from(change < 0.0)] = assumed;
            }
            let is_within = next > bracket[0] && next < bracket[1];
            let next = if is_within { next.max(0.2 * assumed) } else { bracket[0].midpoint(bracket[1]) };
            (last, self.loading.assumed.factor) = (Some([assumed, change]), Some(next));
            if is_curved && !is_overshot {
                // A slice whose stress hovers about a kink of its envelope settles once the steps are shortened.
                let (found, share) = (self.normal_stresses(slices, &root), if pass < 6 { 1.0 } else { 0.5 });
                let normals = &mut self.loading.assumed.normals;
                normals.resize(found.len(), 0.0);
                normals.iter_mut().zip(found).for_each(|(normal, found)| *normal += share * (found - *normal));
            }
        }
        None
    }

    /// The three stages of Duncan, Wright and Wong (1990): consolidation under the high water, undrained strengths
    /// under the low, and drained ones wherever those are less.
    pub(super) fn after_drawdown(&mut self, slices: &Slices, state: &State, level: f64) -> Option<Root> {
        let slope = self.slope;
        let drained = |piece: &Piece, slice: usize| {
            let material = slices.material(slope, piece);
            let (strength, soil) = (&slope.materials[material].strength, &state.soils[material]);
            (
                strength,
                soil,
                strength.tangent(soil, &Conditions { elevation: slices.y[slice], ..Conditions::default() }),
            )
        };
        let each = || {
            slices
                .pieces
                .iter()
                .flat_map(|piece| (piece.first..piece.first + piece.count).map(move |slice| drained(piece, slice)))
        };
        self.loading.assumed.undrained.clear();
        let first = self.iterated(slices, state)?;
        if first.factor == 0.0 {
            return Some(first);
        }
        let undrained =
            each().zip(self.normal_stresses(slices, &first)).map(|((strength, soil, [cohesion, tan_phi]), normal)| {
                let shear = (cohesion + normal * tan_phi) / first.factor;
                strength.has_drawdown.then(|| strength.after_drawdown(soil, [cohesion, tan_phi], normal, shear))
            });
        self.loading.assumed.undrained = undrained.collect();
        let mut after = std::mem::take(&mut self.drawn_down);
        after.copy_from(state);
        after.drawn_down = Some(level);
        let root = self.iterated(slices, &after).and_then(|second| {
            let normals = self.normal_stresses(slices, &second);
            for ((undrained, (.., [cohesion, tan_phi])), normal) in
                self.loading.assumed.undrained.iter_mut().zip(each()).zip(normals)
            {
                *undrained = undrained.filter(|&strength| strength <= cohesion + normal * tan_phi);
            }
            let third = self.iterated(slices, &after)?;
            Some(Root { factor: third.factor.min(second.factor), ..third })
        });
        self.drawn_down = after;
        root
    }
}
