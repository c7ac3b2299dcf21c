//! Where FORM starts from, and the checks on where it ends.
//!
//! The iteration cannot cross states in which Spencer's method has no solution, and can settle on the wrong side.

use super::{Assessor, DesignPoint, Precision, Rating};
use crate::engine::equilibrium::Slip;

impl Assessor<'_> {
    /// Finds the design point, starting from `guess` or from the medians.
    pub(crate) fn form(&mut self, slip: &dyn Slip, guess: Option<&DesignPoint>, precision: Precision) -> Rating {
        let is_descending = precision == Precision::Descent;
        let rating = match guess.map(|guess| self.iterate(slip, guess.point(), precision)) {
            Some(Rating::Index(design)) if design.beta > 0.0 || self.has_right_sign(slip, &design) => {
                Rating::Index(design)
            }
            // A descent can step aside from a gap in a rigorous method, for far less than it costs to cross it.
            Some(Rating::Unknown) if is_descending && slip.is_rigorous() => Rating::Unknown,
            _ => self.afresh(slip, precision),
        };
        match rating {
            // Between the seed and the result, a search follows the design point that it has.
            Rating::Index(design) if !is_descending => Rating::Index(self.nearest(slip, design, precision)),
            rating => rating,
        }
    }

    /// A rough design point for a slip on which FORM does not converge: with λ frozen at the means if the method has
    /// one, or else from the gradient of ln F at the medians.
    pub(crate) fn estimate(&mut self, slip: &dyn Slip) -> Option<DesignPoint> {
        self.with_frozen_lambda(slip).or_else(|| {
            let tangent = self.tangent(slip)?;
            let factor = 1.0 + tangent.beta * tangent.steepness;
            (factor > 0.0 && factor < 2.0)
                .then(|| DesignPoint { beta: factor * factor.ln() / tangent.steepness, ..tangent })
        })
    }

    fn afresh(&mut self, slip: &dyn Slip, precision: Precision) -> Rating {
        let mut rating = self.iterate_from_medians(slip, precision);
        if let Some(estimate) = matches!(rating, Rating::Unknown).then(|| self.with_frozen_lambda(slip)).flatten() {
            rating = self.iterate(slip, estimate.point(), precision);
        }
        let is_wrong = match &rating {
            Rating::Index(design) => {
                (design.beta < 0.0 || precision == Precision::Final) && !self.has_right_sign(slip, design)
            }
            Rating::Certain { fails } => self.factor_at_means(slip).is_some_and(|factor| (factor < 1.0) != *fails),
            Rating::Unknown => false,
        };
        if is_wrong { Rating::Unknown } else { rating }
    }

    fn with_frozen_lambda(&mut self, slip: &dyn Slip) -> Option<DesignPoint> {
        self.at_mean_lambda(slip, |own| {
            let rating = own.iterate_from_medians(slip, Precision::Descent);
            rating.design_point().filter(|design| own.has_right_sign(slip, design)).cloned()
        })
    }

    fn iterate_from_medians(&mut self, slip: &dyn Slip, precision: Precision) -> Rating {
        match self.iterate(slip, vec![0.0; self.variables.len()], precision) {
            Rating::Index(design) => Rating::Index(design),
            flat => self.awaken(slip, precision).map_or(flat, |start| self.iterate(slip, start, precision)),
        }
    }

    /// The iteration can also settle on the far side of the failure region, with the sign of beta reversed.
    fn has_right_sign(&mut self, slip: &dyn Slip, design: &DesignPoint) -> bool {
        self.move_to(&vec![0.0; self.variables.len()]);
        let factor = self.factor(slip).or_else(|| self.factor_at_means(slip));
        factor.is_some_and(|factor| (factor - 1.0) * design.beta > -1e-3)
    }
}
