//! Where FORM starts from, and the checks on where it ends.
//!
//! The iteration finds a nearest point only locally. It cannot see water that has yet to reach a slip, and cannot
//! cross states in which Spencer's method has no solution.

use super::{Assessor, DesignPoint, EXACT, ROUGH, Rating};
use crate::engine::equilibrium::Slip;
use crate::model::Place;

/// A design point this many standard deviations beyond the nearest adds little to the probability.
const RIVAL_REACH: f64 = 1.5;

impl Assessor<'_> {
    /// Finds the design point, starting from `guess` or from the medians, to within `tolerance`.
    pub(crate) fn form(&mut self, slip: &dyn Slip, guess: Option<&DesignPoint>, tolerance: f64) -> Rating {
        let is_descending = tolerance > EXACT && tolerance < ROUGH;
        let rating = match guess.map(|guess| self.iterate(slip, guess.point(), tolerance)) {
            Some(Rating::Index(design)) if design.beta > 0.0 || self.has_right_sign(slip, &design) => {
                Rating::Index(design)
            }
            // A descent can step aside from a gap in a rigorous method, for far less than it costs to cross it.
            Some(Rating::Unknown) if is_descending && self.solver.method.is_rigorous() => Rating::Unknown,
            _ => self.afresh(slip, tolerance),
        };
        match rating {
            // Between the seed and the result, a search follows the design point that it has.
            Rating::Index(design) if !is_descending => Rating::Index(self.nearest(slip, design, tolerance)),
            rating => rating,
        }
    }

    /// A rough design point for a slip on which FORM does not converge: with λ frozen at the means if the method has
    /// one, or else from the gradient of ln F at the medians.
    pub(crate) fn estimate(&mut self, slip: &dyn Slip) -> Option<DesignPoint> {
        self.with_frozen_lambda(slip).or_else(|| {
            let Rating::Index(tangent) = self.iterate(slip, vec![0.0; self.variables.len()], f64::MAX) else {
                return None;
            };
            let factor = 1.0 + tangent.beta * tangent.steepness;
            (factor > 0.0 && factor < 2.0)
                .then(|| DesignPoint { beta: factor * factor.ln() / tangent.steepness, ..tangent })
        })
    }

    /// A slip's other design points that add to its probability, each in a direction of its own.
    ///
    /// A slip may fail by a loss of strength, or quite apart from that by an extreme of water or of a load.
    pub(crate) fn rivals(&mut self, slip: &dyn Slip, design: &DesignPoint) -> Vec<DesignPoint> {
        let n = self.variables.len();
        let agents: Vec<usize> = self.variables.dormant().chain(self.variables.loads()).collect();
        if agents.is_empty() || design.beta < 1.0 {
            return Vec::new();
        }
        let mut starts = vec![vec![0.0; n]];
        for (agent, side) in agents.into_iter().flat_map(|agent| [(agent, 1.0), (agent, -1.0)]) {
            let extreme = self.on_axis(agent, side * (design.beta + RIVAL_REACH));
            self.move_to(&extreme);
            starts.extend(self.factor(slip).is_some_and(|factor| factor < 1.0).then_some(extreme));
        }
        let mut rivals: Vec<DesignPoint> = Vec::new();
        for start in starts {
            let Rating::Index(found) = self.iterate(slip, start, 0.01) else { continue };
            if found.beta > 0.0 && rivals.iter().chain([design]).all(|known| known.correlation(&found) < 0.9) {
                rivals.push(found);
            }
        }
        rivals
    }

    /// The nearest point at which a variable has the given normal score.
    fn on_axis(&self, variable: usize, score: f64) -> Vec<f64> {
        let (mut axis, mut point) = (vec![0.0; self.variables.len()], vec![0.0; self.variables.len()]);
        axis[variable] = score;
        self.variables.transform.pull_back(&axis, &mut point);
        point
    }

    fn afresh(&mut self, slip: &dyn Slip, tolerance: f64) -> Rating {
        let mut rating = self.iterate_from_medians(slip, tolerance);
        if let Some(estimate) = matches!(rating, Rating::Unknown).then(|| self.with_frozen_lambda(slip)).flatten() {
            rating = self.iterate(slip, estimate.point(), tolerance);
        }
        let is_wrong = match &rating {
            Rating::Index(design) => (design.beta < 0.0 || tolerance <= EXACT) && !self.has_right_sign(slip, design),
            Rating::Certain { fails } => self.factor_at_means(slip).is_some_and(|factor| (factor < 1.0) != *fails),
            Rating::Unknown => false,
        };
        if is_wrong { Rating::Unknown } else { rating }
    }

    fn with_frozen_lambda(&mut self, slip: &dyn Slip) -> Option<DesignPoint> {
        if !self.solver.method.is_rigorous() {
            return None;
        }
        self.factor_at_means(slip)?;
        self.solver.freeze_lambda(true);
        let rating = self.iterate_from_medians(slip, 0.05);
        let design = rating.design_point().filter(|design| self.has_right_sign(slip, design)).cloned();
        self.solver.freeze_lambda(false);
        design
    }

    fn iterate_from_medians(&mut self, slip: &dyn Slip, tolerance: f64) -> Rating {
        match self.iterate(slip, vec![0.0; self.variables.len()], tolerance) {
            Rating::Index(design) => Rating::Index(design),
            flat => self.awaken(slip).map_or(flat, |start| self.iterate(slip, start, tolerance)),
        }
    }

    /// The iteration can also settle on the far side of the failure region, with the sign of beta reversed.
    fn has_right_sign(&mut self, slip: &dyn Slip, design: &DesignPoint) -> bool {
        self.move_to(&vec![0.0; self.variables.len()]);
        let factor = self.factor(slip).or_else(|| self.factor_at_means(slip));
        factor.is_some_and(|factor| (factor - 1.0) * design.beta > -1e-3)
    }

    /// Looks for a nearer design point, led by water or a load that plays little part in this one.
    fn nearest(&mut self, slip: &dyn Slip, mut design: DesignPoint, tolerance: f64) -> DesignPoint {
        let places = self.variables.places();
        for variable in self.variables.dormant().chain(self.variables.loads().filter(|_| tolerance <= EXACT)) {
            let sides: &[f64] = if places[variable] == Place::WaterOffset { &[0.7, 0.95, -0.8] } else { &[0.7, 0.95] };
            for share in sides {
                if design.beta < 1.0 || design.alpha[variable].abs() > 0.5 {
                    break;
                }
                let rest = ((1.0 - share * share) / (1.0 - design.alpha[variable].powi(2))).sqrt();
                let mut probe: Vec<f64> = design.alpha.iter().map(|alpha| alpha * rest * design.beta).collect();
                probe[variable] = share * design.beta;
                self.move_to(&probe);
                let other =
                    self.factor(slip).filter(|&factor| factor < 1.0).map(|_| self.iterate(slip, probe, tolerance));
                match other {
                    Some(Rating::Index(other)) if other.beta > 0.0 && other.beta < design.beta => design = other,
                    _ => {}
                }
            }
        }
        design
    }

    /// A point at which a slip that seemed flat fails, because water or a wetting front has reached it.
    fn awaken(&mut self, slip: &dyn Slip) -> Option<Vec<f64>> {
        let n = self.variables.len();
        self.variables.dormant().next()?;
        self.move_to(&vec![0.0; n]);
        let resting = self.factor(slip)?;
        for score in [1.0, -1.0, 2.0, -2.0, 3.5, -3.5, 5.5, -5.5, 8.0, -8.0] {
            // Rising water can first weaken a slope and then, as a pond, hold it up. A front only ever weakens it.
            let places = self.variables.places();
            for variable in
                self.variables.dormant().filter(|&i| places[i] == Place::WaterOffset || f64::abs(score) == 8.0)
            {
                let point = self.on_axis(variable, score);
                self.move_to(&point);
                if self.factor(slip).is_some_and(|factor| (factor < 1.0) != (resting < 1.0)) {
                    return self.bisect(slip, point, resting);
                }
            }
        }
        None
    }

    /// The point between the origin and `beyond` at which F passes 1.
    fn bisect(&mut self, slip: &dyn Slip, beyond: Vec<f64>, resting: f64) -> Option<Vec<f64>> {
        let scaled = |share: f64| beyond.iter().map(|at| at * share).collect::<Vec<_>>();
        let [mut near, mut far] = [0.0, 1.0];
        for _ in 0..10 {
            let middle = f64::midpoint(near, far);
            self.move_to(&scaled(middle));
            *(if (self.factor(slip)? < 1.0) == (resting < 1.0) { &mut near } else { &mut far }) = middle;
        }
        Some(scaled(far))
    }
}
