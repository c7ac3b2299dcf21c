//! The standard normal distribution, accurate far into the lower tail.
//!
//! For the upper tail, use `cdf(-z)` rather than `1 - cdf(z)`.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_SQRT_PI, SQRT_2};

pub(crate) fn cdf(z: f64) -> f64 {
    0.5 * libm::erfc(-z * FRAC_1_SQRT_2)
}

pub(crate) fn pdf(z: f64) -> f64 {
    0.5 * FRAC_2_SQRT_PI * FRAC_1_SQRT_2 * (-0.5 * z * z).exp()
}

/// Infinite at 0 and 1.
pub(crate) fn inverse_cdf(probability: f64) -> f64 {
    -SQRT_2 * statrs::function::erf::erfc_inv(2.0 * probability)
}

/// The reliability index of a probability, unless that is exactly 0 or 1.
pub(crate) fn index_of(probability: f64) -> Option<f64> {
    Some(0.0 - inverse_cdf(probability)).filter(|beta| beta.is_finite())
}

/// The point with these probabilities below and above it, taken from the one that is known more precisely.
pub(crate) fn between(below: f64, above: f64) -> f64 {
    if below <= above { inverse_cdf(below) } else { -inverse_cdf(above) }
}

/// The probability of an interval, which is 0 if it is empty.
pub(crate) fn mass(from: f64, to: f64) -> f64 {
    match (from < to, from > 0.0) {
        (false, _) => 0.0,
        (true, true) => cdf(-from) - cdf(-to),
        (true, false) => cdf(to) - cdf(from),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tails_match_tables() {
        for (z, tabled) in
            [(-1.0, 0.158_655_253_931_457), (-8.0, 6.220_960_574_271_78e-16), (-20.0, 2.753_624_118_606e-89)]
        {
            assert!((cdf(z) / tabled - 1.0).abs() < 1e-11, "{z}");
        }
        assert!((pdf(1.0) - 0.241_970_724_519_143).abs() < 1e-14);
    }

    #[test]
    fn the_inverse_returns_to_the_point() {
        for z in (-370..=370).map(|tenths| f64::from(tenths) / 10.0) {
            assert!((between(cdf(z), cdf(-z)) - z).abs() < 1e-11, "{z}");
        }
    }
}
