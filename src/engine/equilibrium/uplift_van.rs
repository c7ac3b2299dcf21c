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
        resisting += shift * Base::at(slices, loading, 1.0, i).strength;
    }
    if driving <= BALANCED * gross {
        return Some(Root::UNDRIVEN);
    }
    let mut factor = (resisting / driving).max(0.01);
    for _ in 0..60 {
        let (mut sum, mut falling) = (0.0, 0.0);
        for i in 0..slices.len {
            let base = Base::at(slices, loading, factor, i);
            let part = movement(slices, i)[0] * base.strength / base.m;
            (sum, falling) = (sum + part, falling + part * base.m_by_factor / base.m);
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
    let base = Base::at(slices, loading, root.factor, i);
    [-root.weights[1] * movement(slices, i)[0] / base.m, base.added(slices, loading, i, base.m_by_friction)]
}

/// What a small change of one slice's loading, from the first to the second, does to F.
pub(super) fn change(slices: &Slices, loadings: [&Loading; 2], root: &Root, i: usize) -> f64 {
    let [shift, turn] = movement(slices, i);
    let [before, after] = loadings.map(|loading| {
        let base = Base::at(slices, loading, root.factor, i);
        shift * (base.strength / base.m - loading.drive[i]) + turn * loading.couples[i]
    });
    -root.weights[1] * (after - before)
}

/// The effective normal stress at which a slice's base has the strength that the method gives it.
pub(super) fn normal_stress(slices: &Slices, loading: &Loading, root: &Root, i: usize) -> f64 {
    let (base, slope) = (Base::at(slices, loading, root.factor, i), slices.slope[i]);
    (loading.normal[i] + base.added(slices, loading, i, base.slope)) / (slices.width[i] * (1.0 + slope * slope))
}

/// How far a slice's base moves sideways, and through what angle it turns.
#[inline]
pub(super) fn movement(slices: &Slices, i: usize) -> [f64; 2] {
    let Some(Hinge { center, arm, .. }) = slices.hinge_at(slices.x[i]) else { return [1.0, 0.0] };
    [(center[1] - slices.y[i]) / arm, 1.0 / arm]
}

/// A slice's base at one F. Its shear force, over the cosine of its angle, is `strength / m`.
struct Base {
    strength: f64,
    /// `F + slope * tan φ`, and its derivatives by F and by tan φ.
    m: f64,
    m_by_factor: f64,
    m_by_friction: f64,
    /// The slope that counts for its normal force.
    slope: f64,
    /// Whether that force would be negative, so that only the cohesion is left.
    is_open: bool,
}

impl Base {
    /// One that rises toward the toe counts as no steeper than a passive wedge: 45° less half the mobilised angle of
    /// friction. So m is never below half of F.
    #[inline]
    fn at(slices: &Slices, loading: &Loading, factor: f64, i: usize) -> Self {
        let (slope, tan_phi) = (slices.slope[i], loading.tan_phi[i]);
        let (strength, m) = (loading.resist[i] + loading.drive[i] * slope * tan_phi, factor + slope * tan_phi);
        let mut base = Self { strength, m, m_by_factor: 1.0, m_by_friction: slope, slope, is_open: false };
        if tan_phi <= 0.0 {
            return base;
        }
        if slope < 0.0 {
            let mobilised = tan_phi / factor;
            let secant = (1.0 + mobilised * mobilised).sqrt();
            let wedge = 1.0 / (secant + mobilised);
            if -slope > wedge {
                (base.slope, base.m, base.m_by_friction) = (-wedge, factor - wedge * tan_phi, -wedge * wedge / secant);
                base.m_by_factor = base.m / factor - mobilised * base.m_by_friction;
            }
        }
        let cohesion = loading.resist[i] - loading.normal[i] * tan_phi;
        if strength * factor < cohesion * base.m {
            base = Self { strength: cohesion, m: factor, m_by_factor: 1.0, is_open: true, ..base };
        }
        base
    }

    /// What the interslice forces add to its normal force, if it counts as having this slope.
    fn added(&self, slices: &Slices, loading: &Loading, i: usize, slope: f64) -> f64 {
        if self.is_open {
            -loading.normal[i]
        } else {
            loading.drive[i] * slices.slope[i] - self.strength / self.m * slope
        }
    }
}
