//! The Uplift-Van method (Van 2001).
//!
//! Each arc is in moment equilibrium about its own centre, as in Bishop's method, with a level thrust on the bar at a
//! third of the soil's height there. The two thrusts differ by what the bar's base carries. So it is Bishop's equation,
//! in which each slice's net force is weighted by how far it moves when the bar moves by one.

use super::loading::Loading;
use super::roots::Root;
use crate::engine::surface::{Hinge, Slices};

/// A net driving force below this share of the gross one is only rounding.
const BALANCED: f64 = 1e-9;

pub(super) fn solve(slices: &Slices, loading: &Loading) -> Option<Root> {
    if slices.hinges.is_some_and(|hinges| hinges.iter().any(|hinge| hinge.arm <= 0.0)) {
        return None;
    }
    let (mut driving, mut gross, mut resisting) = (0.0, 0.0, 0.0);
    for i in 0..slices.len {
        let [shift, turn] = movement(slices, i);
        driving += shift * loading.drive[i] - turn * loading.couples[i];
        gross += (shift * loading.drive[i]).abs();
        resisting += shift * strength(slices, loading, i);
    }
    if driving <= BALANCED * gross {
        return Some(Root::UNDRIVEN);
    }
    let mut factor = (resisting / driving).max(0.01);
    for _ in 0..60 {
        let (mut sum, mut falling) = (0.0, 0.0);
        for i in 0..slices.len {
            let [m, by_factor, _] = m_alpha(factor, slices.slope[i], loading.tan_phi[i]);
            let part = movement(slices, i)[0] * strength(slices, loading, i) / m;
            (sum, falling) = (sum + part, falling + part * by_factor / m);
        }
        if sum <= 0.0 && falling <= 0.0 || factor < 1e-6 {
            return Some(Root::COLLAPSED);
        }
        // Newton's method on the reciprocal of the sum, which is nearly linear in F.
        let step = if sum > 0.0 && falling > 0.0 { (sum / driving - 1.0) * sum / falling } else { -factor };
        if step.abs() < 1e-6 * factor {
            return Some(Root::of_moments(factor + step, -falling));
        }
        factor = (factor + step).max(0.2 * factor);
    }
    None
}

/// The rate at which F changes with a slice's `resist`, and what the interslice forces add to its normal force.
pub(super) fn rates(slices: &Slices, loading: &Loading, root: &Root, i: usize) -> [f64; 2] {
    let [m, _, by_friction] = m_alpha(root.factor, slices.slope[i], loading.tan_phi[i]);
    let added = loading.drive[i] * slices.slope[i] - strength(slices, loading, i) / m * by_friction;
    [-root.weights[1] * movement(slices, i)[0] / m, added]
}

/// The effective normal stress at which a slice's base has the strength that the method gives it.
pub(super) fn normal_stress(slices: &Slices, loading: &Loading, root: &Root, i: usize) -> f64 {
    let (slope, tan_phi) = (slices.slope[i], loading.tan_phi[i]);
    let m = m_alpha(root.factor, slope, tan_phi)[0];
    let counted_slope = if tan_phi > 0.0 { (m - root.factor) / tan_phi } else { slope };
    let added = loading.drive[i] * slope - strength(slices, loading, i) / m * counted_slope;
    (loading.normal[i] + added) / (slices.width[i] * (1.0 + slope * slope))
}

/// How far a slice's base moves sideways, and through what angle it turns.
#[inline]
fn movement(slices: &Slices, i: usize) -> [f64; 2] {
    let Some(Hinge { center, arm }) = slices.hinge_at(slices.x[i]) else { return [1.0, 0.0] };
    [(center[1] - slices.y[i]) / arm, 1.0 / arm]
}

/// The strength under the slice's vertical stress, times the base's length over the cosine of its angle.
#[inline]
fn strength(slices: &Slices, loading: &Loading, i: usize) -> f64 {
    loading.resist[i] + loading.drive[i] * slices.slope[i] * loading.tan_phi[i]
}

/// `F + s tan φ`, and its derivatives by F and by tan φ. A base that rises toward the toe counts as no steeper than a
/// passive wedge, 45° less half the mobilised angle of friction, so this is never below half of F.
#[inline]
fn m_alpha(factor: f64, slope: f64, tan_phi: f64) -> [f64; 3] {
    let mobilised = tan_phi / factor;
    if slope < 0.0 && mobilised > 0.0 {
        let secant = (1.0 + mobilised * mobilised).sqrt();
        let wedge = 1.0 / (secant + mobilised);
        if -slope > wedge {
            let (share, rate) = (1.0 - mobilised * wedge, -wedge * wedge / secant);
            return [factor * share, share - mobilised * rate, rate];
        }
    }
    [factor + slope * tan_phi, 1.0, slope]
}
