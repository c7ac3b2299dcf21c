//! The probability that a long earthwork fails anywhere, from the rate at which its margin crosses zero along the route.
//!
//! This is the outcrossing method of Deltares' probabilistic library. The margin has a part that is the same all along
//! the earthwork, and a part whose correlation is exp(−x²/d²).

use std::f64::consts::{PI, SQRT_2};

use crate::engine::reliability::DesignPoint;
use crate::engine::variables::normal::pdf;
use crate::engine::variables::{Variables, cdf, dot, index_of};
use crate::model::OverLength;

/// From the probability of one section, and its modes' design points. Nothing if the section has no length.
///
/// Each mode lends its own mix of variables to its share of the probability, so that one which is the less likely in
/// a section still counts if it has more chances along the route.
pub(crate) fn over_length<'a>(
    variables: &Variables,
    probability: f64,
    modes: impl Iterator<Item = &'a DesignPoint>,
) -> Option<OverLength> {
    let length = variables.length?;
    let (mut sum, mut total) = (0.0, 0.0);
    for (mode, beta) in modes.filter_map(|mode| Some((mode, index_of(probability)?))) {
        let parts = variables.along.iter().enumerate().filter_map(|(i, along)| {
            let (scale, local_share) = (*along)?;
            let share = match variables.fields.as_ref().and_then(|fields| fields.of_variable(i)) {
                Some(field) => dot(&mode.alpha[field.coordinates.clone()], &mode.alpha[field.coordinates.clone()]),
                None => local_share * mode.alpha[i].powi(2),
            };
            Some([share, scale / PI.sqrt()])
        });
        sum += cdf(-mode.beta) * added(beta, length, parts);
        total += cdf(-mode.beta);
    }
    let probability_of_failure = (probability + if total > 0.0 { sum / total } else { 0.0 }).min(1.0);
    Some(OverLength { probability_of_failure, beta: index_of(probability_of_failure) })
}

/// What the length adds to a section's probability. Each part is a share of the margin's variance, and its d.
fn added(beta: f64, length: f64, parts: impl Iterator<Item = [f64; 2]>) -> f64 {
    let [local, roughness] = parts.fold([0.0; 2], |sums, [share, d]| [sums[0] + share, sums[1] + share / (d * d)]);
    if local < 1e-12 || roughness == 0.0 {
        return 0.0;
    }
    let (local, d) = (local.min(1.0), (local / roughness).sqrt());
    // The length that one section stands for. By the formula it grows without end as beta falls to zero.
    let own = d * PI.sqrt() / (beta.max(1.0) * local.sqrt());
    let crossings = (length - own).max(0.0) / (SQRT_2 * PI * d);
    // Given the common part v, the rest has the index β*. Both v and β* are integrated about their likeliest values.
    const STEP: f64 = 0.02;
    let (common, local) = ((1.0 - local).sqrt(), local.sqrt());
    let each = (-600..=600).map(|i| {
        let v = beta * common + local * STEP * f64::from(i);
        let index = (beta - v * common) / local;
        -(-crossings * (-index * index / 2.0).exp()).exp_m1() * pdf(v)
    });
    cdf(beta) * local * STEP * each.sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::variables::inverse_cdf;

    #[test]
    fn the_formula_gives_deltares_test_figure() {
        let parts = [[0.5 * 0.55, 100.0], [0.5 * 0.45, 200.0]];
        let over = |length: f64| 0.01 + added(-inverse_cdf(0.01), length, parts.into_iter());
        assert!((-inverse_cdf(over(2000.0)) - 1.2014).abs() < 1e-4, "{}", -inverse_cdf(over(2000.0)));
        assert!(over(132.37) == 0.01 && over(132.39) > 0.01);
    }
}
