//! A pattern search over polylines, which adds vertices where they gain the most.

use super::growths::{growths, scarps};
use super::moves::Move;
use super::{Domain, Polyline, Scorer};

/// One pass of the search.
#[derive(Clone, Copy)]
pub(super) struct Stage {
    /// It adds vertices up to this many segments.
    pub(super) segments: usize,
    /// The first and last steps, as shares of the slip's length.
    pub(super) steps: [f64; 2],
}

/// A sweep that gains less than this share of the cost's scale is followed by a shorter step.
const WORTHWHILE: f64 = 3e-4;
/// The barrier's height, as a share of the cost's scale, per unit of step.
const BARRIER: f64 = 0.3;
const MAX_SWEEPS: usize = 60;

pub(super) fn descend(scorer: &mut Scorer, domain: &Domain, line: Polyline, stage: Stage) -> Polyline {
    let mut descent = Descent { scorer, domain, line: line.clone(), cost: f64::INFINITY };
    descent.refocus(line);
    descent.offer_all(scarps(&descent.line, domain));
    let mut step = stage.steps[0];
    descent.set_barrier(step);
    for _ in 0..MAX_SWEEPS {
        let (before, was) = (descent.line.clone(), descent.cost);
        descent.grow(stage.segments);
        descent.sweep(step * descent.line.length());
        descent.extrapolate(&before);
        let gain = was - descent.cost;
        if gain > 0.0 {
            descent.refocus(before);
        }
        if gain.is_nan() || gain < WORTHWHILE * descent.scorer.scale(descent.cost) * (step / 0.02).min(1.0) {
            step /= 2.5;
            descent.set_barrier(step);
        }
        if step < stage.steps[1] || descent.scorer.should_stop(descent.cost) {
            break;
        }
    }
    descent.scorer.barrier = 0.0;
    descent.line
}

struct Descent<'a, 'b> {
    scorer: &'a mut Scorer<'b>,
    domain: &'a Domain<'a>,
    line: Polyline,
    cost: f64,
}

impl Descent<'_, '_> {
    fn refocus(&mut self, before: Polyline) {
        self.cost = self.scorer.refocus(self.domain, self.line.trace()).unwrap_or_else(|| {
            self.line = before;
            self.scorer.cost(self.domain, self.line.trace(), f64::INFINITY)
        });
    }

    fn set_barrier(&mut self, step: f64) {
        let scale = self.scorer.scale(self.cost);
        self.scorer.barrier = if scale.is_finite() { BARRIER * step * scale } else { 0.0 };
        self.cost = self.scorer.cost(self.domain, self.line.trace(), f64::INFINITY);
    }

    fn sweep(&mut self, step: f64) {
        for change in Move::all(self.line.segments()) {
            for sign in [1.0, -1.0] {
                let mut step = sign * step;
                let mut moves = 0;
                while moves < 4 && self.attempt(change, step) {
                    (step, moves) = (2.0 * step, moves + 1);
                }
                if moves > 0 {
                    break;
                }
            }
        }
    }

    fn attempt(&mut self, change: Move, step: f64) -> bool {
        [true, false].into_iter().any(|snaps| self.offer(change.apply(&self.line, self.domain, step, snaps)))
    }

    /// Repeats the whole of the last sweep's movement for as long as it helps.
    fn extrapolate(&mut self, before: &Polyline) {
        for _ in 0..4 {
            if before.points.len() != self.line.points.len() || before.points == self.line.points {
                return;
            }
            let further = |now: [f64; 2], was: [f64; 2]| [0, 1].map(|i| 2.0 * now[i] - was[i]);
            let inner = self.line.inner().iter().zip(before.inner()).map(|(&now, &was)| further(now, was));
            if !self.offer(Polyline::new(self.domain, further(self.line.stations, before.stations), inner)) {
                return;
            }
        }
    }

    /// Adds up to two vertices, each the one that gains the most.
    fn grow(&mut self, segments: usize) {
        for _ in 0..2 {
            if self.line.segments() >= segments || !self.offer_all(growths(&self.line, self.domain)) {
                return;
            }
        }
    }

    /// Takes the best of them, if it gains.
    fn offer_all(&mut self, lines: Vec<Polyline>) -> bool {
        lines.into_iter().fold(false, |gained, line| self.offer(Some(line)) | gained)
    }

    fn offer(&mut self, line: Option<Polyline>) -> bool {
        let Some(line) = line else { return false };
        let to_beat = self.cost - 1e-7;
        let cost = self.scorer.cost(self.domain, line.trace(), to_beat);
        if cost < to_beat {
            (self.line, self.cost) = (line, cost);
        }
        cost < to_beat
    }
}
