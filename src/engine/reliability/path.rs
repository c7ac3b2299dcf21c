//! The steps that FORM takes toward the design point.
//!
//! The plain iteration jumps to the design point of each linearisation, and oscillates for ever on a limit state as
//! curved as lognormal strengths can make it. Here the part of a step that runs along the limit state is relaxed by
//! Aitken's rule, and a step that worsens the merit function of Zhang and Der Kiureghian (1995) is halved.

use super::DesignPoint;
use crate::engine::variables::dot;

pub(super) struct Path {
    pub(super) point: Vec<f64>,
    /// The share of the step along the limit state that is taken.
    relaxation: f64,
    last: Vec<f64>,
    last_drift: Vec<f64>,
    /// The merit at the last point, and the weight in it of the distance of F from 1.
    merit: [f64; 2],
    retreats: usize,
    /// The nearest point of the limit state so far, and the steps since one was clearly nearer than the last.
    nearest: Option<(DesignPoint, usize)>,
}

/// After so many halvings a step is taken as it is.
const MAX_RETREATS: usize = 5;
/// After so many steps along the limit state that come no nearer to the origin, the path has stalled.
const STALLED: usize = 16;

impl Path {
    pub(super) fn new(point: Vec<f64>) -> Self {
        let zeros = || vec![0.0; point.len()];
        Self {
            last: zeros(),
            last_drift: zeros(),
            point,
            relaxation: 1.0,
            merit: [f64::INFINITY, 1.0],
            retreats: 0,
            nearest: None,
        }
    }

    /// Whether the step to the present point, at which F is `factor`, should be taken back.
    pub(super) fn is_worse(&self, distance: f64, factor: f64) -> bool {
        let merit = distance * distance / 2.0 + self.merit[1] * (factor - 1.0).abs();
        self.retreats < MAX_RETREATS && merit > self.merit[0] + 1e-9
    }

    pub(super) fn retreat(&mut self) {
        self.point.iter_mut().zip(&self.last).for_each(|(at, last)| *at = at.midpoint(*last));
        self.retreats += 1;
    }

    /// The nearest point, once the path has stopped gaining on it. That happens on a crease of the limit state, such
    /// as water reaching a level base makes, where no one gradient points at the origin.
    pub(super) fn stalled_at(&mut self, plane: &DesignPoint) -> Option<DesignPoint> {
        let (distance, along) = (dot(&self.point, &self.point).sqrt(), dot(&self.point, &plane.alpha));
        let gap = (plane.beta - along) * distance / along.abs();
        if gap.abs() < 0.02 {
            let signed = distance.copysign(along);
            let (beta, (best, idle)) =
                (signed + gap, self.nearest.as_ref().map_or((f64::MAX, 0), |(best, idle)| (best.beta.abs(), *idle)));
            if beta.abs() < best {
                let alpha = self.point.iter().map(|at| at / signed).collect();
                self.nearest =
                    Some((DesignPoint { beta, alpha, ..*plane }, if beta.abs() < best - 1e-5 { 0 } else { idle }));
            }
        }
        let (nearest, idle) = self.nearest.as_mut()?;
        *idle += 1;
        (*idle > STALLED).then(|| nearest.clone())
    }

    /// Steps toward the design point of `plane`, the linearisation at the present point.
    pub(super) fn advance(&mut self, plane: &DesignPoint, factor: f64) {
        let (along, squared) = (dot(&self.point, &plane.alpha), dot(&self.point, &self.point));
        let (mut repeated, before) = (0.0, dot(&self.last_drift, &self.last_drift));
        for ((last_drift, alpha), at) in self.last_drift.iter_mut().zip(&plane.alpha).zip(&self.point) {
            let drift = along * alpha - at;
            repeated += drift * std::mem::replace(last_drift, drift);
        }
        if before > 1e-20 {
            let taken = self.relaxation / 2f64.powi(self.retreats.min(MAX_RETREATS) as i32);
            self.relaxation = (taken / (1.0 - repeated / before).clamp(0.3, 5.0)).min(1.2);
        }
        let weight = 1.5 * plane.beta.abs().max(squared.sqrt()) / plane.steepness;
        (self.merit, self.retreats) = ([squared / 2.0 + weight * (factor - 1.0).abs(), weight], 0);
        let reach = 3.0 + 0.5 * squared.sqrt();
        let advance = (plane.beta - along).clamp(-reach, reach);
        self.last.copy_from_slice(&self.point);
        for ((at, alpha), drift) in self.point.iter_mut().zip(&plane.alpha).zip(&self.last_drift) {
            *at += advance * alpha + self.relaxation * drift;
        }
    }
}
