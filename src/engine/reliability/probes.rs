//! Design points that the iteration cannot see from where it starts.
//!
//! A slip may fail by a loss of strength or, quite apart from that, by an extreme of water or of a load. Water that
//! has yet to reach a slip has no gradient, and a pool does its worst at a middle level.

use super::{Assessor, DesignPoint, Precision, Rating};
use crate::engine::equilibrium::Slip;

/// A design point this many standard deviations beyond the nearest adds little to the probability.
const RIVAL_REACH: f64 = 1.5;
/// Design points less correlated than this are distinct.
const DISTINCT: f64 = 0.9;
/// The normal score out to which a variable is tried on a slip that nothing else can fail.
const FURTHEST_SCORE: f64 = 8.0;

impl Assessor<'_> {
    /// A slip's other design points that add to its probability, each in a direction of its own.
    pub(crate) fn rivals(&mut self, slip: &dyn Slip, design: &DesignPoint) -> Vec<DesignPoint> {
        let mut starts = self.probes(slip, design, design.beta + RIVAL_REACH, Precision::Final);
        starts.extend((self.variables.actions().next().is_some()).then(|| vec![0.0; self.variables.len()]));
        let mut rivals: Vec<DesignPoint> = Vec::new();
        for start in starts.into_iter().filter(|_| design.beta >= 1.0) {
            let Rating::Index(found) = self.iterate(slip, start, Precision::Descent) else { continue };
            if found.beta > 0.0 && rivals.iter().chain([design]).all(|known| known.correlation(&found) < DISTINCT) {
                rivals.push(found);
            }
        }
        rivals
    }

    /// The nearest of a design point and any that the probes lead to.
    pub(super) fn nearest(&mut self, slip: &dyn Slip, mut design: DesignPoint, precision: Precision) -> DesignPoint {
        for start in self.probes(slip, &design, design.beta, precision) {
            match self.iterate(slip, start, precision) {
                Rating::Index(other) if other.beta > 0.0 && other.beta < design.beta => design = other,
                _ => {}
            }
        }
        design
    }

    /// A point at which a slip that seemed flat changes its outcome, because water or a wetting front has reached it.
    pub(super) fn awaken(&mut self, slip: &dyn Slip, precision: Precision) -> Option<Vec<f64>> {
        self.variables.dormant().next()?;
        self.move_to(&vec![0.0; self.variables.len()]);
        let fails = self.factor(slip)? < 1.0;
        let changes = self.variables.dormant().flat_map(|variable| [(variable, 1.0), (variable, -1.0)]);
        let changes = changes.filter_map(|(variable, side)| {
            Some((variable, self.change_on_axis(slip, variable, side * FURTHEST_SCORE, fails, precision)?))
        });
        let (variable, score) = changes.min_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        Some(self.variables.on_axis(variable, score))
    }

    /// Failing points led by water or a load that plays little part in `design`: that action alone, within `reach`,
    /// and mixed with the design point at its own distance.
    fn probes(&mut self, slip: &dyn Slip, design: &DesignPoint, reach: f64, precision: Precision) -> Vec<Vec<f64>> {
        let (variables, is_final) = (self.variables, precision == Precision::Final);
        let mut failing = Vec::new();
        let actions = variables.dormant().chain(variables.loads().filter(|_| is_final));
        for variable in actions.filter(|_| design.beta >= 1.0) {
            for side in [1.0, -1.0].into_iter().filter(|side| is_final && side * design.alpha[variable] < DISTINCT) {
                let score = self.change_on_axis(slip, variable, side * reach, false, precision);
                failing.extend(score.map(|score| variables.on_axis(variable, score)));
            }
            let is_pool = variables.places()[variable].is_water_level();
            let shares: &[f64] = if is_pool { &[0.45, 0.7, 0.95, -0.8] } else { &[0.7, 0.95] };
            for share in shares.iter().filter(|_| design.alpha[variable].abs() <= 0.5) {
                let rest = ((1.0 - share * share) / (1.0 - design.alpha[variable].powi(2))).sqrt();
                let mut probe: Vec<f64> = design.alpha.iter().map(|alpha| alpha * rest * design.beta).collect();
                probe[variable] = share * design.beta;
                self.move_to(&probe);
                failing.extend(self.factor(slip).is_some_and(|factor| factor < 1.0).then_some(probe));
            }
        }
        failing
    }

    /// The first score, on the way out to `end`, at which one variable alone changes whether a slip `fails`.
    fn change_on_axis(
        &mut self,
        slip: &dyn Slip,
        variable: usize,
        end: f64,
        fails: bool,
        precision: Precision,
    ) -> Option<f64> {
        let scores =
            self.variables.scores_to_try(variable, end, if precision == Precision::Final { 0.25 } else { 1.0 });
        let mut solve = |score: f64| {
            self.move_to(&self.variables.on_axis(variable, score));
            self.factor(slip).map(|factor| (factor, slip.normal_force(&self.solver)))
        };
        let has_changed = |own: Solution| own.is_some_and(|(factor, _)| (factor < 1.0) != fails);
        let changed = first_change(&scores, &mut solve, has_changed)?;
        let (mut near, mut far) = (changed.checked_sub(1).map_or(0.0, |before| scores[before]), scores[changed]);
        while (far - near).abs() > 0.01 {
            let middle = near.midpoint(far);
            *(if has_changed(solve(middle)) { &mut far } else { &mut near }) = middle;
        }
        Some(far)
    }
}

/// F, and the normal force if the slip has slices.
type Solution = Option<(f64, Option<f64>)>;

/// The place of the first of some scores at which a slip's solution has changed.
fn first_change(
    scores: &[f64],
    mut solve: impl FnMut(f64) -> Solution,
    has_changed: impl Fn(Solution) -> bool,
) -> Option<usize> {
    let (mut before, mut at_end) = (None, None);
    for (i, &score) in scores.iter().enumerate() {
        let own = solve(score);
        if has_changed(own) {
            return Some(i);
        }
        // Water that leaves the slip as it is, both here and at the end, does so all the way between. F alone would
        // not show that: a sand has the same under a pond as when dry.
        let is_idle = std::mem::replace(&mut before, own) == own && own.is_some_and(|(_, force)| force.is_some());
        if is_idle && *at_end.get_or_insert_with(|| solve(scores[scores.len() - 1])) == own {
            break;
        }
    }
    None
}
