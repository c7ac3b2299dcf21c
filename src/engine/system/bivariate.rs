//! The probability that two correlated modes both fail.

use std::f64::consts::{PI, TAU};
use std::sync::LazyLock;

use crate::engine::variables::normal::{cdf, mass};

/// P(U₁ > `beta[0]`, U₂ > `beta[1]`), to about 1e-13 of the larger single probability, by Owen's T function.
pub(super) fn both_fail(beta: [f64; 2], rho: f64) -> f64 {
    let most = cdf(-beta[0].max(beta[1]));
    if rho >= 1.0 {
        return most;
    }
    if rho <= -1.0 {
        return mass(beta[0], -beta[1]);
    }
    // The formula divides by each index, and is continuous through zero.
    let [h, k] = beta.map(|beta| if beta.abs() < 1e-30 { 1e-30 } else { -beta });
    let spread = ((1.0 - rho) * (1.0 + rho)).sqrt();
    let part = |h: f64, k: f64| {
        let half_tail = 0.5 * cdf(-h.abs());
        -half_tail.copysign(h) - owen(h.abs(), (k - rho * h) / (h * spread))
    };
    (f64::from(h > 0.0 && k > 0.0) + part(h, k) + part(k, h)).clamp(0.0, most)
}

/// Ditlevsen's two-term lower and upper estimates of the same, which is `exact`.
pub(super) fn estimates(beta: [f64; 2], rho: f64, exact: f64) -> [f64; 2] {
    if rho.abs() >= 1.0 {
        return [exact; 2];
    }
    let term = |own: f64, other: f64| cdf(-own) * cdf((rho * own - other) / (1.0 - rho * rho).sqrt());
    let (a, b) = (term(beta[0], beta[1]), term(beta[1], beta[0]));
    let [lower, upper] = if rho >= 0.0 { [a.max(b), a + b] } else { [0.0, a.min(b)] };
    // He derived them for positive indices. They must enclose the exact value for any.
    [lower.min(exact), upper.max(exact)]
}

/// Owen's T(h, a), for h ≥ 0.
fn owen(h: f64, a: f64) -> f64 {
    if a < 0.0 {
        return -owen(h, -a);
    }
    if a > 1.0 {
        let (near, far) = (cdf(-h), cdf(-a * h));
        return 0.5 * (near + far) - near * far - owen(a * h, 1.0 / a);
    }
    let reach = a.min(8.0 / h);
    let term = |&(node, weight): &(f64, f64)| {
        let square = 1.0 + (reach * node).powi(2);
        weight * (-0.5 * h * h * square).exp() / square
    };
    reach * GAUSS.iter().map(term).sum::<f64>() / TAU
}

/// The positive half of the 32-point Gauss-Legendre rule, which integrates an even function from 0 to 1.
static GAUSS: LazyLock<[(f64, f64); 16]> = LazyLock::new(|| {
    const ORDER: f64 = 32.0;
    std::array::from_fn(|i| {
        let newton = |(x, _): (f64, f64), _| {
            let next = |(before, last): (f64, f64), n: u8| {
                let n = f64::from(n);
                (last, ((2.0 * n - 1.0) * x * last - (n - 1.0) * before) / n)
            };
            let (before, legendre) = (2..=ORDER as u8).fold((1.0, x), next);
            let slope = ORDER * (x * legendre - before) / (x * x - 1.0);
            (x - legendre / slope, 2.0 / ((1.0 - x * x) * slope * slope))
        };
        (0..5).fold(((PI * (i as f64 + 0.75) / (ORDER + 0.5)).cos(), 0.0), newton)
    })
});
