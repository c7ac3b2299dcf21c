//! Methods whose interslice forces change direction, so that each slice hands a force on to the next.

use std::f64::consts::PI;

use super::loading::Loading;
use super::roots::{self, Balance, Root, Walk};
use crate::engine::surface::Slices;

/// The sides of the slices, from toe to crest: one more than there are slices.
#[derive(Debug, Default)]
pub(super) struct Chain {
    /// The slope of the interslice force on each side, per unit of λ.
    shape: Vec<f64>,
    /// Its horizontal part, in compression, at the last trial.
    thrust: Vec<f64>,
}

impl Chain {
    /// Morgenstern and Price's half sine.
    pub(super) fn shape_half_sine(&mut self, slices: &Slices) {
        let per_length = PI / (slices.ends[1][0] - slices.ends[0][0]);
        self.shape.clear();
        self.shape.extend((0..slices.len).map(|i| ((slices.base(i)[0][0] - slices.ends[0][0]) * per_length).sin()));
        self.shape.push(0.0);
    }

    /// The load factor method's: with λ = 1, each interslice force is parallel to the base of the slice above it.
    pub(super) fn shape_along_bases(&mut self, slices: &Slices) {
        self.shape.clear();
        self.shape.extend_from_slice(&slices.slope[..slices.len]);
        self.shape.push(slices.slope[slices.len - 1]);
    }

    pub(super) fn balance_forces(
        &mut self,
        slices: &Slices,
        loading: &Loading,
        start: f64,
        lambda: f64,
    ) -> Option<Root> {
        roots::balance_forces(start, lambda, |factor| self.balance(slices, loading, factor, lambda))
    }

    pub(super) fn balance_both(&mut self, slices: &Slices, loading: &Loading, level: Root) -> Option<Root> {
        let mut walk = Walk::from(level);
        while let Some([factor, lambda]) = walk.next_trial() {
            walk.learn(self.balance(slices, loading, factor, lambda));
        }
        let root = walk.root().filter(Root::is_finite)?;
        Some(root.with_slips(self.slips(slices, loading, &root)))
    }

    /// The least and the greatest slip of any slice, in a root's virtual displacement.
    pub(super) fn slips(&self, slices: &Slices, loading: &Loading, root: &Root) -> [f64; 2] {
        let (mut least, mut most) = (f64::MAX, f64::MIN);
        self.adjoint(slices, loading, root, |i, by_resist, _| {
            let slip = by_resist * m(root.factor, self.shape[i] * root.lambda, slices.slope[i], loading.tan_phi[i]);
            (least, most) = (slip.min(least), slip.max(most));
        });
        [least, most]
    }

    /// Marches from the toe, carrying the thrust and its derivatives by F and λ.
    pub(super) fn balance(&mut self, slices: &Slices, loading: &Loading, factor: f64, lambda: f64) -> Balance {
        let (mut left, mut moment, mut is_physical) = ([0.0; 3], [loading.couple, 0.0, 0.0], true);
        self.thrust.clear();
        self.thrust.push(0.0);
        for (i, shape) in self.shape.windows(2).enumerate() {
            let (slope, tan_phi) = (slices.slope[i], loading.tan_phi[i]);
            let [tilt_left, tilt_right] = [shape[0] * lambda, shape[1] * lambda];
            let [m_left, m_right] = [tilt_left, tilt_right].map(|tilt| m(factor, tilt, slope, tan_phi));
            let per_m = 1.0 / m_right;
            let right = (left[0] * m_left - factor * loading.drive[i] + loading.resist[i]) * per_m;
            let by_factor = left[0] * (1.0 + tilt_left * slope) - right * (1.0 + tilt_right * slope) - loading.drive[i];
            let by_lambda = (left[0] * shape[0] - right * shape[1]) * (factor * slope - tan_phi);
            let right = [right, (left[1] * m_left + by_factor) * per_m, (left[2] * m_left + by_lambda) * per_m];
            let [lever_left, lever_right] = [tilt_left, tilt_right].map(|tilt| lever(slices, i, tilt));
            for k in 0..3 {
                moment[k] += left[k] * lever_left - right[k] * lever_right;
            }
            moment[2] -= (left[0] * shape[0] - right[0] * shape[1]) * (slices.x[i] - slices.pivot[0]);
            is_physical &= m_left > 0.0 && m_right > 0.0;
            self.thrust.push(right[0]);
            left = right;
        }
        Balance { force: left.map(|part| -part), moment, is_physical, length: slices.ends[1][0] - slices.ends[0][0] }
    }

    /// Marches back from the crest to find how F depends on each slice's `resist`, and what the interslice forces
    /// add to its normal force.
    pub(super) fn adjoint(
        &self,
        slices: &Slices,
        loading: &Loading,
        root: &Root,
        mut each: impl FnMut(usize, f64, f64),
    ) {
        let [of_force, of_moment] = root.weights;
        let mut by_thrust = -of_force;
        for i in (0..slices.len).rev() {
            let (slope, tan_phi) = (slices.slope[i], loading.tan_phi[i]);
            let [left, right] = [self.shape[i] * root.lambda, self.shape[i + 1] * root.lambda];
            let by_resist = (of_moment * lever(slices, i, right) - by_thrust) / m(root.factor, right, slope, tan_phi);
            by_thrust = of_moment * lever(slices, i, left) - by_resist * m(root.factor, left, slope, tan_phi);
            each(i, by_resist, self.thrust[i] * (slope - left) - self.thrust[i + 1] * (slope - right));
        }
    }

    pub(super) fn least_m_alpha(&self, slices: &Slices, loading: &Loading, root: &Root) -> f64 {
        if !root.is_finite() {
            return 1.0;
        }
        let sides = self.shape.windows(2).enumerate().flat_map(|(i, shape)| [(i, shape[0]), (i, shape[1])]);
        sides.fold(f64::MAX, |least, (i, shape)| {
            let (tilt, slope) = (shape * root.lambda, slices.slope[i]);
            let scale = root.factor * ((1.0 + tilt * tilt) * (1.0 + slope * slope)).sqrt();
            least.min(m(root.factor, tilt, slope, loading.tan_phi[i]) / scale)
        })
    }
}

fn m(factor: f64, tilt: f64, slope: f64, tan_phi: f64) -> f64 {
    factor * (1.0 + tilt * slope) + tan_phi * (slope - tilt)
}

/// The moment about the pivot of a unit thrust at the middle of a slice's base.
fn lever(slices: &Slices, i: usize, tilt: f64) -> f64 {
    slices.y[i] - slices.pivot[1] - tilt * (slices.x[i] - slices.pivot[0])
}
