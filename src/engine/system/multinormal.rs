//! The probability that any of several linear modes fails, integrated on a fixed lattice.

use std::sync::LazyLock;

use crate::engine::variables::normal::{cdf, inverse_cdf, mass};
use crate::engine::variables::{cholesky, dot};

/// A Korobov lattice: coordinate j of point k is k·GENERATORʲ modulo POINTS.
const POINTS: usize = 1021;
const GENERATOR: usize = 76;

static NORMALS: LazyLock<Vec<f64>> = LazyLock::new(|| (0..POINTS).map(|k| inverse_cdf(uniform(k))).collect());

/// What a mode adds to the one earlier mode that it overlaps most.
#[derive(Clone, Copy)]
pub(super) struct Addition {
    pub(super) partner: usize,
    /// The exact probability that it fails and its partner does not.
    pub(super) probability: f64,
}

/// For modes in order of beta, with the addition of each after the first.
///
/// The answer is the sum over modes of P(it fails and no earlier one does). Each term is integrated exactly along its
/// own mode's direction, so it is as precise at beta 8 as at 2, and only as a share of its exact addition.
pub(super) fn any_fails(betas: &[f64], correlation: &[Vec<f64>], additions: &[Addition]) -> f64 {
    let factor = factor(correlation);
    let first = cdf(-betas[0]);
    if first + additions.iter().map(|addition| addition.probability).sum::<f64>() > 0.5 {
        let survival = none_fails(betas, &factor);
        if survival < 0.1 {
            return 1.0 - survival;
        }
    }
    let mut u = vec![0.0; betas.len()];
    let mut samples = Vec::with_capacity(POINTS * betas.len());
    for k in 0..POINTS {
        u.iter_mut().zip(lattice(k)).for_each(|(u, index)| *u = NORMALS[index]);
        samples.extend(factor.iter().map(|row| dot(row, &u)));
    }
    let term = |(i, addition): (usize, &Addition)| {
        if i == 1 || addition.probability < 1e-7 * first {
            return addition.probability;
        }
        let rho: Vec<f64> = factor[..i].iter().map(|row| dot(row, &factor[i])).collect();
        addition.probability * share_alone(betas, &rho, addition.partner, &samples)
    };
    first + (1..).zip(additions).map(term).sum::<f64>()
}

/// Of the probability that a mode fails without its partner, the share in which no other earlier mode fails either.
/// `rho` is its correlation with each earlier mode.
fn share_alone(betas: &[f64], rho: &[f64], partner: usize, samples: &[f64]) -> f64 {
    let i = rho.len();
    let inverse: Vec<f64> = rho.iter().map(|rho| 1.0 / if rho.abs() < 1e-12 { 1e-12 } else { *rho }).collect();
    let whole = cdf(-betas[i]);
    let probability = |[from, to]: [f64; 2]| match from == betas[i] && to > from {
        true if to > from.max(0.0) + 7.0 => whole,
        true if from > 0.0 => whole - cdf(-to),
        _ => mass(from, to),
    };
    let (mut alone, mut without_partner) = (0.0, 0.0);
    for x in samples.chunks_exact(betas.len()) {
        // The part of the line through the sample, along mode i's direction, on which mode j holds.
        let narrow = |[from, to]: [f64; 2], j: usize| {
            let edge = x[i] + (betas[j] - x[j]) * inverse[j];
            if inverse[j] > 0.0 { [from, to.min(edge)] } else { [from.max(edge), to] }
        };
        let wide = narrow([betas[i], f64::INFINITY], partner);
        if wide[0] < wide[1] {
            let (least, of_wide) = ((0..i).fold(wide, narrow), probability(wide));
            without_partner += of_wide;
            alone += if least == wide { of_wide } else { probability(least) };
        }
    }
    if without_partner > 0.0 { alone / without_partner } else { 1.0 }
}

/// Genz's sequential conditioning, which stays precise when nearly every sample fails.
fn none_fails(betas: &[f64], factor: &[Vec<f64>]) -> f64 {
    let mut u = Vec::with_capacity(betas.len());
    let mut sum = 0.0;
    for k in 0..POINTS {
        u.clear();
        let mut holds = 1.0;
        for ((beta, row), index) in betas.iter().zip(factor).zip(lattice(k)) {
            let given_earlier = cdf((beta - dot(row, &u)) / row[u.len()]);
            holds *= given_earlier;
            if holds < 1e-30 {
                break;
            }
            u.push(inverse_cdf(given_earlier * uniform(index)));
        }
        sum += holds;
    }
    sum / POINTS as f64
}

/// The factor of the matrix, drawn toward the identity just enough to be positive definite.
fn factor(correlation: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let shifts = std::iter::successors(Some(1e-11), |shift| Some(shift * if *shift < 1e-4 { 100.0 } else { 1.5 }));
    let found = shifts.take(50).find_map(|shift| Some((shift, cholesky(correlation, shift).ok()?)));
    let (shift, mut rows) = found.unwrap_or_else(|| {
        (0.0, (0..correlation.len()).map(|i| (0..=i).map(|j| f64::from(i == j)).collect()).collect())
    });
    rows.iter_mut().flatten().for_each(|entry| *entry /= (1.0 + shift).sqrt());
    rows
}

fn lattice(point: usize) -> impl Iterator<Item = usize> {
    // The offset keeps the first point out of the corner where every coordinate is extreme.
    let coordinates = std::iter::successors(Some(point), |index| Some(index * GENERATOR % POINTS));
    coordinates.enumerate().map(|(j, index)| (index + 631 * j) % POINTS)
}

/// The lattice's k-th level, folded so that the integrand is periodic.
fn uniform(k: usize) -> f64 {
    1.0 - ((2.0 * k as f64 + 0.5) / POINTS as f64 - 1.0).abs()
}
