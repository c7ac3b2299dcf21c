//! The first-order reliability method: the point of the limit state nearest to the origin of normal space.
//!
//! This is the iteration of Hasofer, Lind, Rackwitz and Fiessler, with its steps controlled by [`Path`]. A variable
//! held at zero is an active bound of the linearised problem, where the plain iteration would cycle.

use super::path::Path;
use super::{Assessor, DesignPoint, Margin, Rating, crossing};
use crate::engine::equilibrium::Slip;
use crate::engine::variables::dot;

/// What a design point is wanted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precision {
    /// To rank a surface among others. A very high index is not followed to the end.
    Ranking,
    /// To guide a search, which follows the design point that it has. The error in the index is about 10⁻⁴.
    Descent,
    /// To be reported.
    Final,
}

impl Precision {
    /// The last step, in standard deviations.
    fn tolerance(self) -> f64 {
        match self {
            Self::Ranking => 0.25,
            Self::Descent => 0.01,
            Self::Final => 1e-5,
        }
    }
}

/// Past this index the outcome counts as certain.
pub(super) const FARTHEST: f64 = 30.0;

impl Assessor<'_> {
    /// The design point of the limit state linearised at the medians.
    pub(crate) fn tangent(&mut self, slip: &dyn Slip) -> Option<DesignPoint> {
        let n = self.variables.len();
        let mut plane = DesignPoint { beta: 0.0, alpha: vec![0.0; n], steepness: 0.0 };
        self.move_to(&plane.alpha);
        let factor = self.factor(slip)?;
        self.linearise(slip, factor, &mut plane, &mut vec![0.0; 3 * n]).then_some(plane)
    }

    pub(crate) fn iterate(&mut self, slip: &dyn Slip, start: Vec<f64>, precision: Precision) -> Rating {
        let (n, tolerance) = (start.len(), precision.tolerance());
        let mut plane = DesignPoint { beta: 0.0, alpha: vec![0.0; n], steepness: 0.0 };
        let (mut path, mut work) = (Path::new(start), vec![0.0; 3 * n]);
        let is_exact = precision == Precision::Final;
        let (mut patience, mut has_tried_corner) = (if is_exact { 30 } else { 3 }, false);
        for iteration in 0..if is_exact { 500 } else { 80 } {
            self.move_to(&path.point);
            let (factor, distance) = (self.factor(slip), dot(&path.point, &path.point).sqrt());
            if factor.is_some_and(|factor| path.is_worse(distance, factor)) {
                path.retreat();
                continue;
            }
            let Some(factor) = factor.filter(|&factor| self.linearise(slip, factor, &mut plane, &mut work)) else {
                let is_spent = |factor: f64| factor > 0.0 && factor.is_finite() && self.is_spent(factor, distance);
                match factor {
                    Some(factor) if iteration == 0 || is_spent(factor) => {
                        return Rating::Certain { fails: factor < 1.0 };
                    }
                    _ if iteration == 0 || patience == 0 => return Rating::Unknown,
                    _ => path.retreat(),
                }
                patience -= 1;
                continue;
            };
            if distance > FARTHEST && plane.beta.abs() > FARTHEST {
                return Rating::Certain { fails: plane.beta < 0.0 };
            }
            if precision == Precision::Ranking && distance > 0.4 * FARTHEST && plane.beta > 0.4 * FARTHEST {
                return Rating::Index(DesignPoint { beta: plane.beta.min(FARTHEST), ..plane });
            }
            let along = dot(&path.point, &plane.alpha);
            let drift = (distance * distance - along * along).max(0.0).sqrt();
            let slack = if is_exact { 1e-7 } else { 0.3 * tolerance };
            let is_on_limit = (factor - 1.0).abs() < slack && (plane.beta - along).abs() < tolerance;
            if is_on_limit && drift < tolerance {
                return Rating::Index(plane);
            }
            if let Some(nearest) = (iteration > 4).then(|| path.stalled_at(&plane)).flatten() {
                return self.on_ray(slip, nearest);
            }
            if iteration > 8 && !std::mem::replace(&mut has_tried_corner, true) && self.is_out_of_reach(slip, factor) {
                return Rating::Certain { fails: factor < 1.0 };
            }
            path.advance(&plane, factor);
        }
        Rating::Unknown
    }

    /// The exact crossing of the limit state in the direction of `nearest`.
    fn on_ray(&mut self, slip: &dyn Slip, nearest: DesignPoint) -> Rating {
        let mut factor = |beta: f64| {
            self.move_to(&DesignPoint { beta, ..nearest.clone() }.point());
            self.factor(slip)
        };
        let range = [nearest.beta - 0.1, nearest.beta + 0.1];
        let beta = crossing(&mut factor, nearest.beta, nearest.steepness, range, 1e-10).filter(|beta| beta.is_finite());
        let beta = beta.filter(|&beta| factor(beta).is_some_and(|factor| (factor - 1.0).abs() < 1e-7));
        beta.map_or(Rating::Unknown, |beta| Rating::Index(DesignPoint { beta, ..nearest }))
    }

    /// Whether F stays on its side of 1 even with every variable at the extreme that moves it that way, as it does
    /// when the variables are bounded. It must follow `linearise`.
    fn is_out_of_reach(&mut self, slip: &dyn Slip, factor: f64) -> bool {
        // Water does its worst at neither extreme.
        if self.variables.places().iter().any(|place| place.is_water_level()) {
            return false;
        }
        // The second corner is there for a variable, such as a weight, whose effect turns round on the way.
        (0..2).all(|_| {
            for (score, &rate) in self.scores.iter_mut().zip(&self.gradient).filter(|(_, rate)| **rate != 0.0) {
                *score = FARTHEST.copysign(rate * (1.0 - factor));
            }
            self.variables.fill(self.solver.slope, &self.scores, &mut self.state, &mut self.rates);
            let stays = self.factor(slip).is_some_and(|corner| corner.is_finite() && (corner < 1.0) == (factor < 1.0));
            if stays {
                slip.gradient(&mut self.solver, self.variables, &self.state, &mut self.gradient);
            }
            stays
        })
    }

    /// Whether F has stopped changing because the variables have given all they can.
    fn is_spent(&self, factor: f64, distance: f64) -> bool {
        let is_held = self.scores.iter().zip(&self.variables.floors).any(|(score, floor)| *score <= floor + 1e-3);
        distance > 8.0 || is_held && factor > 1.0
    }

    /// F near a design point, as a distance from failure.
    pub(crate) fn margin_near(&mut self, slip: &dyn Slip, design: &DesignPoint) -> Option<Margin> {
        self.move_to(&design.point());
        let factor = self.factor(slip).filter(|factor| factor.is_finite())?;
        let (at_medians, mut by_point) = (self.differentiate(slip, factor), vec![0.0; self.gradient.len()]);
        self.variables.transform.pull_back(&self.gradient, &mut by_point);
        let steepness = dot(&by_point, &by_point).sqrt().max(1e-12);
        Some(Margin {
            at_medians: at_medians / steepness,
            by_score: self.gradient.iter().map(|rate| rate / steepness).collect(),
        })
    }

    /// Finds the gradient of F by the normal scores, and gives F - 1 as that tangent has it at the medians.
    fn differentiate(&mut self, slip: &dyn Slip, factor: f64) -> f64 {
        slip.gradient(&mut self.solver, self.variables, &self.state, &mut self.gradient);
        let mut at_medians = factor - 1.0;
        for (i, gradient) in self.gradient.iter_mut().enumerate() {
            *gradient *= self.rates[i];
            at_medians -= *gradient * self.scores[i].max(self.variables.floors[i]);
        }
        at_medians
    }

    /// Finds the design point of the limit state linearised at the current point. False if F is flat there.
    fn linearise(&mut self, slip: &dyn Slip, factor: f64, plane: &mut DesignPoint, work: &mut [f64]) -> bool {
        if factor <= 0.0 || factor.is_infinite() {
            return false;
        }
        let (at_medians, floors) = (self.differentiate(slip, factor), &self.variables.floors);
        self.variables.transform.pull_back(&self.gradient, &mut plane.alpha);
        plane.steepness = dot(&plane.alpha, &plane.alpha).sqrt();
        if !(plane.steepness > 1e-12 * factor && plane.steepness.is_finite()) {
            return false;
        }
        plane.beta = at_medians / plane.steepness;
        plane.alpha.iter_mut().for_each(|alpha| *alpha /= -plane.steepness);
        let scores = &mut work[..floors.len()];
        self.variables.transform.correlate(&plane.alpha, scores);
        let is_past_floor = |i: usize| self.gradient[i] != 0.0 && scores[i] * plane.beta < floors[i];
        !(0..floors.len()).any(is_past_floor) || self.hold_at_floors(at_medians, plane, work)
    }

    /// Solves the linearised problem again with variables held at zero, relaxing one multiplier at a time.
    ///
    /// With correlation matrix R, the design point's scores are `R (held - pull * free)`, where `free` is the
    /// gradient of the variables that are not held and `held` has the multipliers of those that are.
    fn hold_at_floors(&self, at_medians: f64, plane: &mut DesignPoint, work: &mut [f64]) -> bool {
        let (transform, floors, gradient) = (&self.variables.transform, &self.variables.floors, &self.gradient);
        let n = floors.len();
        let (free, rest) = work.split_at_mut(n);
        let (of_free, of_held) = rest.split_at_mut(n);
        let mut held = vec![0.0; n];
        free.copy_from_slice(gradient);
        let (mut pull, mut is_spent) = (0.0, false);
        for _ in 0..100 + n {
            for (from, to) in [(&*free, &mut *of_free), (&held[..], &mut *of_held)] {
                transform.pull_back(from, &mut plane.alpha);
                transform.correlate(&plane.alpha, to);
            }
            let lost: f64 = (0..n).filter(|&i| free[i] != gradient[i]).map(|i| gradient[i] * floors[i]).sum();
            let stiffness = dot(free, of_free);
            is_spent = stiffness <= (1e-9 * plane.steepness).powi(2);
            pull = if is_spent { 0.0 } else { (at_medians + lost + dot(free, of_held)) / stiffness };
            let changes = (0..n).filter(|&i| gradient[i] != 0.0 && floors[i].is_finite()).map(|i| {
                let (short, unheld) = (floors[i] - of_held[i] + pull * of_free[i], -pull * gradient[i]);
                let was = if free[i] == 0.0 { held[i] } else { unheld };
                let is_held = if free[i] == 0.0 { is_spent || was + short > unheld } else { short > 0.0 };
                let now = if is_held { (was + short).min(0.0) } else { unheld };
                let flips = is_held != (free[i] == 0.0);
                (if flips { short.abs() } else { (now - was).abs() }, i, is_held.then_some(now))
            });
            match changes.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|(change, ..)| *change > 1e-10) {
                Some((_, i, Some(now))) => (free[i], held[i]) = (0.0, now),
                Some((_, i, None)) => (free[i], held[i]) = (gradient[i], 0.0),
                None => break,
            }
        }
        held.iter_mut().zip(&*free).for_each(|(held, free)| *held -= pull * free);
        transform.pull_back(&held, &mut plane.alpha);
        if is_spent {
            // Nothing else matters. Go to the floors, unless already there, and see whether that fails.
            let is_there = (0..n).all(|i| gradient[i] == 0.0 || self.scores[i] <= floors[i] + 1e-3);
            plane.steepness = 1e-6;
            return !is_there && normalise(plane, at_medians.signum());
        }
        plane.steepness = dot(&plane.alpha, &plane.alpha).sqrt() / pull.abs();
        normalise(plane, pull.signum())
    }
}

/// Splits the point held in `alpha` into a signed distance and a direction.
fn normalise(plane: &mut DesignPoint, sign: f64) -> bool {
    let length = sign * dot(&plane.alpha, &plane.alpha).sqrt();
    plane.alpha.iter_mut().for_each(|alpha| *alpha /= length);
    plane.beta = length;
    length != 0.0 && length.is_finite()
}
