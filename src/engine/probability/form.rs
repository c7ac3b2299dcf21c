//! The first-order reliability method: the point of the limit state nearest to the origin of normal space.
//!
//! This is the iteration of Hasofer, Lind, Rackwitz and Fiessler, with its steps controlled by [`Path`]. A variable
//! held at zero is an active bound of the linearised problem, where the plain iteration would cycle.

use super::path::Path;
use super::{Assessor, Design, Rating, Slip, crossing, dot};

/// The last step of a reported design point, in standard deviations.
pub(crate) const EXACT: f64 = 1e-5;
/// Past this index the outcome counts as certain.
pub(super) const FARTHEST: f64 = 30.0;

impl Assessor<'_> {
    /// Iterates from `guess`, or from the medians, until a step is shorter than `tolerance`.
    pub(crate) fn form(&mut self, slip: &dyn Slip, guess: Option<&Design>, tolerance: f64) -> Rating {
        match guess.map(|guess| self.iterate(slip, guess.point(), tolerance)) {
            Some(Rating::Index(design)) if design.beta > 0.0 || self.has_right_sign(slip, &design) => {
                return Rating::Index(design);
            }
            _ => {}
        }
        let mut rating = self.iterate_from_medians(slip, tolerance);
        if let Some(estimate) = matches!(rating, Rating::Unknown).then(|| self.estimate(slip)).flatten() {
            rating = self.iterate(slip, estimate.point(), tolerance);
        }
        let is_suspect = |design: &&Design| design.beta < 0.0 || tolerance <= EXACT;
        let is_wrong = rating.design().filter(is_suspect).is_some_and(|design| !self.has_right_sign(slip, design));
        if is_wrong { Rating::Unknown } else { rating }
    }

    /// The design point with λ frozen at the means, for a slip on which a rigorous method has gaps.
    pub(crate) fn estimate(&mut self, slip: &dyn Slip) -> Option<Design> {
        if !self.solver.method.is_rigorous() {
            return None;
        }
        self.factor_at_means(slip)?;
        self.solver.freeze_lambda(true);
        let rating = self.iterate_from_medians(slip, 0.05);
        let design = rating.design().filter(|design| self.has_right_sign(slip, design)).cloned();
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
    fn has_right_sign(&mut self, slip: &dyn Slip, design: &Design) -> bool {
        self.move_to(&vec![0.0; self.variables.len()]);
        let factor = self.factor(slip).or_else(|| self.factor_at_means(slip));
        factor.is_some_and(|factor| (factor - 1.0) * design.beta > -1e-3)
    }

    fn iterate(&mut self, slip: &dyn Slip, start: Vec<f64>, tolerance: f64) -> Rating {
        let n = start.len();
        let mut plane = Design { beta: 0.0, alpha: vec![0.0; n], steepness: 0.0 };
        let (mut path, mut work) = (Path::new(start), vec![0.0; 3 * n]);
        let is_exact = tolerance <= EXACT;
        let mut patience = if is_exact { 30 } else { 3 };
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
            path.advance(&plane, factor);
        }
        Rating::Unknown
    }

    /// The exact crossing of the limit state in the direction of `nearest`.
    fn on_ray(&mut self, slip: &dyn Slip, nearest: Design) -> Rating {
        let mut factor = |beta: f64| {
            self.move_to(&Design { beta, ..nearest.clone() }.point());
            self.factor(slip)
        };
        let range = [nearest.beta - 0.1, nearest.beta + 0.1];
        let beta = crossing(&mut factor, nearest.beta, nearest.steepness, range, 1e-10).filter(|beta| beta.is_finite());
        let beta = beta.filter(|&beta| factor(beta).is_some_and(|factor| (factor - 1.0).abs() < 1e-7));
        beta.map_or(Rating::Unknown, |beta| Rating::Index(Design { beta, ..nearest }))
    }

    /// Whether F has stopped changing because the variables have given all they can.
    fn is_spent(&self, factor: f64, distance: f64) -> bool {
        let is_held = self.scores.iter().zip(&self.variables.floors).any(|(score, floor)| *score <= floor + 1e-3);
        distance > 8.0 || is_held && factor > 1.0
    }

    /// Finds the design point of the limit state linearised at the current point. False if F is flat there.
    fn linearise(&mut self, slip: &dyn Slip, factor: f64, plane: &mut Design, work: &mut [f64]) -> bool {
        if factor <= 0.0 || factor.is_infinite() {
            return false;
        }
        slip.gradient(&mut self.solver, self.variables, &self.state, &mut self.gradient);
        let floors = &self.variables.floors;
        let mut at_medians = factor - 1.0;
        for (i, gradient) in self.gradient.iter_mut().enumerate() {
            *gradient *= self.rates[i];
            at_medians -= *gradient * self.scores[i].max(floors[i]);
        }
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
    fn hold_at_floors(&self, at_medians: f64, plane: &mut Design, work: &mut [f64]) -> bool {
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

    /// A point at which a slip that seemed flat fails, because water or a wetting front has reached it.
    fn awaken(&mut self, slip: &dyn Slip) -> Option<Vec<f64>> {
        let n = self.variables.len();
        self.variables.dormant().next()?;
        self.move_to(&vec![0.0; n]);
        let resting = self.factor(slip)?;
        let (mut axis, mut point) = (vec![0.0; n], vec![0.0; n]);
        for score in [1.0, -1.0, 2.0, -2.0, 3.5, -3.5, 5.5, -5.5, 8.0, -8.0] {
            for variable in self.variables.dormant() {
                axis.fill(0.0);
                axis[variable] = score;
                self.variables.transform.pull_back(&axis, &mut point);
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

/// Splits the point held in `alpha` into a signed distance and a direction.
fn normalise(plane: &mut Design, sign: f64) -> bool {
    let length = sign * dot(&plane.alpha, &plane.alpha).sqrt();
    plane.alpha.iter_mut().for_each(|alpha| *alpha /= length);
    plane.beta = length;
    length != 0.0 && length.is_finite()
}
