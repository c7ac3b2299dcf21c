//! FORM in polar coordinates (Gavin & Xue 2009): the least radius to the limit state over all directions.

use std::f64::consts::{FRAC_PI_2, PI};

use super::{Assessor, DesignPoint, Precision, Rating, crossing};
use crate::engine::Control;
use crate::engine::equilibrium::Slip;
use crate::engine::optimisers::{self, Budget, Function, simplex};
use crate::engine::random::{Purpose, stream};
use crate::model::{Algorithm, Analysis};

/// Searches the angles with the job's optimiser, or Slips, and finishes with a simplex.
///
/// The angles span only the variables that the slip feels, and start from its gradient at the medians.
pub(crate) fn polar_form(assessor: &mut Assessor, slip: &dyn Slip, analysis: &Analysis, control: &Control) -> Rating {
    let cartesian = assessor.form(slip, None, Precision::Final);
    let (Some(found), Some(tangent)) = (cartesian.design_point(), assessor.tangent(slip)) else {
        return cartesian;
    };
    let axes: Vec<usize> =
        (0..found.alpha.len()).filter(|&i| found.alpha[i] != 0.0 || tangent.alpha[i] != 0.0).collect();
    if axes.len() < 2 {
        return cartesian;
    }
    let sign = tangent.beta.signum();
    let direction = |angles: &[f64]| {
        let mut alpha = vec![0.0; found.alpha.len()];
        let mut rest = 1.0;
        for (&axis, angle) in axes.iter().zip(angles) {
            (alpha[axis], rest) = (rest * angle.sin(), rest * angle.cos());
        }
        alpha[axes[axes.len() - 1]] = rest;
        alpha
    };
    let mut radius = |angles: &[f64]| {
        let alpha = direction(angles);
        let factor = |beta: f64| {
            assessor.move_to(&alpha.iter().map(|alpha| alpha * beta).collect::<Vec<_>>());
            assessor.factor(slip)
        };
        let range = if sign > 0.0 { [0.0, 35.0] } else { [-35.0, 0.0] };
        let beta =
            if control.is_cancelled() { None } else { crossing(factor, tangent.beta, tangent.steepness, range, 1e-9) };
        beta.filter(|&beta| beta > -35.0).map_or(f64::INFINITY, f64::abs)
    };
    let start = angles_of(&axes.iter().map(|&axis| tangent.alpha[axis]).collect::<Vec<_>>());
    let mut bounds = vec![[-FRAC_PI_2, FRAC_PI_2]; axes.len() - 1];
    bounds[axes.len() - 2] = [-PI, PI];
    let algorithm = Some(analysis.search.algorithm).filter(|&a| a != Algorithm::Auto).unwrap_or(Algorithm::Slips);
    let budget = Budget { population: 30, evaluations: 3000 };
    let mut problem = Function { bounds, control, cost: &mut radius };
    let mut random = stream(analysis.seed, Purpose::Polar, 0);
    let outcome = optimisers::optimise(algorithm, &mut problem, &budget, std::slice::from_ref(&start), &mut random);
    let mut best = (outcome.candidates.into_iter().next().map_or(start, |best| best.x), f64::INFINITY);
    for step in [0.1, 0.02, 0.005] {
        best = simplex::minimise(&mut radius, &best.0, &vec![step; best.0.len()], 1e-3, 200 * axes.len().min(25));
    }
    // A search of the angles that stops short overstates the radius, which is the unsafe side.
    if best.1 > found.beta.abs() + 1e-3 {
        return cartesian;
    }
    Rating::Index(DesignPoint { beta: sign * best.1, alpha: direction(&best.0), steepness: found.steepness })
}

fn angles_of(unit: &[f64]) -> Vec<f64> {
    let rest = |from: usize| match unit[from..] {
        [last] => last,
        _ => unit[from..].iter().map(|part| part * part).sum::<f64>().sqrt(),
    };
    (0..unit.len() - 1).map(|i| unit[i].atan2(rest(i + 1))).collect()
}
