//! Methods whose interslice forces are parallel, so that each slice can be solved alone.

use fearless_simd::{f64x4, prelude::*};

use super::loading::Loading;
use super::roots::{Balance, Root};
use crate::engine::lanes::vectors;
use crate::engine::surface::Slices;

/// The ordinary method: no interslice forces, and moments about the centre.
pub(super) fn ordinary(slices: &Slices, loading: &Loading) -> Root {
    let (mut driving, mut resisting, mut gross) = (-loading.couple, 0.0, 0.0);
    for i in 0..slices.len {
        let lever = ordinary_lever(slices, i);
        driving += lever * loading.drive[i];
        gross += (lever * loading.drive[i]).abs();
        resisting += lever * loading.resist[i];
    }
    if driving <= BALANCED * gross {
        Root::UNDRIVEN
    } else {
        Root::of_moments((resisting / driving).max(0.0), -driving)
    }
}

/// The distance from the centre to a slice's base, times the cosine of its angle.
pub(super) fn ordinary_lever(slices: &Slices, i: usize) -> f64 {
    let slope = slices.slope[i];
    (slices.pivot[1] - slices.y[i] + (slices.x[i] - slices.pivot[0]) * slope) / (1.0 + slope * slope)
}

/// A net driving force below this share of the gross one is only rounding.
const BALANCED: f64 = 1e-9;

/// Level interslice forces, with moments in balance (Bishop) or forces (Janbu).
///
/// The equation is `driving = Σ p / (F + s tan φ)`. The reciprocal of its right side is nearly linear in F, so
/// Newton's method on the reciprocal takes two or three passes.
#[inline(always)]
pub(super) fn level<S: Simd>(simd: S, slices: &Slices, loading: &Loading, by_moments: bool) -> Option<Root> {
    let zero = f64x4::splat(simd, 0.0);
    let (mut driving, mut gross, mut resisting, mut pole) = (zero, zero, zero, zero);
    for at in vectors(0, slices.len) {
        let lever = if by_moments { slices.pivot[1] - slices.y.load(simd, at) } else { zero + 1.0 };
        let drive = lever * loading.drive.load(simd, at);
        driving += drive;
        gross += drive.abs();
        resisting += lever * loading.resist.load(simd, at);
        pole = pole.max(-(slices.slope.load(simd, at) * loading.tan_phi.load(simd, at)));
    }
    let driving = driving.reduce_sum() - if by_moments { loading.couple } else { 0.0 };
    if driving <= BALANCED * gross.reduce_sum() {
        return Some(Root::UNDRIVEN);
    }
    // At the pole, the slice that dips most against the slide has an m-alpha of zero.
    let pole = pole.reduce_max();
    let mut factor = (resisting.reduce_sum() / driving).max(1.5 * pole).max(0.01);
    for _ in 0..40 {
        let (mut sum, mut falling) = (zero, zero);
        for at in vectors(0, slices.len) {
            let lever = if by_moments { slices.pivot[1] - slices.y.load(simd, at) } else { zero + 1.0 };
            let tilt = slices.slope.load(simd, at) * loading.tan_phi.load(simd, at);
            let per_m = 1.0 / (tilt + factor);
            let part = lever * (loading.resist.load(simd, at) + loading.drive.load(simd, at) * tilt) * per_m;
            sum += part;
            falling += part * per_m;
        }
        let (sum, falling) = (sum.reduce_sum(), falling.reduce_sum());
        if sum <= 0.0 && falling <= 0.0 || factor < 1e-6 {
            return Some(Root::COLLAPSED);
        }
        let step = if sum > 0.0 && falling > 0.0 { (sum / driving - 1.0) * sum / falling } else { -factor };
        if step.abs() < 1e-5 * (factor - pole) {
            let factor = factor + step;
            return Some(if by_moments {
                Root::of_moments(factor, -falling)
            } else {
                Root::of_forces(factor, falling)
            });
        }
        factor = (factor + step).max(pole + 0.2 * (factor - pole));
    }
    None
}

/// Spencer's two residuals, and their derivatives, for interslice forces of slope `lambda`.
#[inline(always)]
pub(super) fn balance<S: Simd>(simd: S, slices: &Slices, loading: &Loading, factor: f64, lambda: f64) -> Balance {
    let zero = f64x4::splat(simd, 0.0);
    let (mut force, mut moment, mut least) = ([zero; 3], [zero; 3], zero + 1.0);
    for at in vectors(0, slices.len) {
        let (slope, tan_phi) = (slices.slope.load(simd, at), loading.tan_phi.load(simd, at));
        let (drive, across) = (loading.drive.load(simd, at), slices.x.load(simd, at) - slices.pivot[0]);
        let lever = slices.y.load(simd, at) - slices.pivot[1] - across * lambda;
        let along = slope * lambda + 1.0;
        let m = along * factor + tan_phi * (slope - lambda);
        let per_m = 1.0 / m;
        let net = (drive * factor - loading.resist.load(simd, at)) * per_m;
        let by_factor = (drive - net * along) * per_m;
        let by_lambda = net * (tan_phi - slope * factor) * per_m;
        force = [force[0] + net, force[1] + by_factor, force[2] + by_lambda];
        moment[0] += net * lever;
        moment[1] += by_factor * lever;
        moment[2] += by_lambda * lever - net * across;
        least = least.min(m);
    }
    Balance {
        force: [force[0].reduce_sum(), force[1].reduce_sum(), force[2].reduce_sum()],
        moment: [moment[0].reduce_sum() + loading.couple, moment[1].reduce_sum(), moment[2].reduce_sum()],
        is_physical: least.reduce_min() > 0.0,
        length: slices.ends[1][0] - slices.ends[0][0],
    }
}

/// The share of a polyline's width, at either end, whose slip does not count.
const TIP: f64 = 0.01;

/// The least and the greatest slip in the virtual displacement of Spencer's root. On a polyline they are taken at its
/// corners, so that they do not jump as it is sliced another way.
#[inline(always)]
pub(super) fn slips<S: Simd>(simd: S, slices: &Slices, root: &Root) -> [f64; 2] {
    let [by_y, by_x] = [root.weights[1], -root.weights[1] * root.lambda];
    let at_origin = root.weights[0] - by_y * slices.pivot[1] - by_x * slices.pivot[0];
    if slices.pieces.iter().all(|piece| piece.line.is_some()) {
        let [toe, crest] = slices.ends.map(|end| end[0]);
        let [from, to] = [toe + TIP * (crest - toe), crest - TIP * (crest - toe)];
        let inner = slices.pieces.iter().filter(|piece| piece.x[1] > from && piece.x[0] < to);
        return inner.fold([f64::MAX, f64::MIN], |[least, most], piece| {
            let line = piece.line.unwrap_or_default();
            let [a, b] = [piece.x[0].max(from), piece.x[1].min(to)].map(|x| at_origin + by_x * x + by_y * line.at(x));
            [least.min(a.min(b)), most.max(a.max(b))]
        });
    }
    let (mut least, mut most) = (f64x4::splat(simd, f64::MAX), f64x4::splat(simd, f64::MIN));
    for at in vectors(0, slices.len) {
        let slip = slices.x.load(simd, at) * by_x + slices.y.load(simd, at) * by_y + at_origin;
        let is_slice = slices.width.load(simd, at).simd_gt(0.0);
        (least, most) = (is_slice.select(least.min(slip), least), is_slice.select(most.max(slip), most));
    }
    [least.reduce_min(), most.reduce_max()]
}

/// With `toe_only`, slices that rise toward the crest are exempt.
#[inline(always)]
pub(super) fn least_m_alpha<S: Simd>(simd: S, slices: &Slices, loading: &Loading, root: &Root, toe_only: bool) -> f64 {
    let mut least = f64x4::splat(simd, f64::MAX);
    for at in vectors(0, slices.len) {
        let slope = slices.slope.load(simd, at);
        let slope = if toe_only { slope.min(0.0) } else { slope };
        let m = slope * root.lambda
            + 1.0
            + loading.tan_phi.load(simd, at) * (slope - root.lambda) * (1.0 / root.factor.max(1e-9));
        let is_slice = slices.width.load(simd, at).simd_gt(0.0);
        least = least.min(is_slice.select(m / (slope * slope + 1.0).sqrt(), least));
    }
    least.reduce_min() / root.lambda.hypot(1.0)
}
