//! Finds the F and λ at which forces and moments both balance, and no false root.

/// A solution, with what its gradient needs.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Root {
    pub(super) factor: f64,
    pub(super) lambda: f64,
    /// The mix of the force and moment residuals that λ does not move and that F moves at unit rate.
    pub(super) weights: [f64; 2],
    /// The most that a slice slips backward, over the most that one slips forward, in the virtual displacement that
    /// the root implies. Only a root of both forces and moments has any. The solver raises it where those slices are
    /// strong.
    ///
    /// A slice that slips backward lowers F by gaining strength. That marks a false root, or a true one so near to
    /// a false one that F plunges as they meet.
    pub(super) backslip: f64,
}

impl Root {
    /// Nothing drives the slip this way.
    pub(super) const UNDRIVEN: Self = Self { factor: f64::INFINITY, ..Self::COLLAPSED };
    /// Nothing resists it.
    pub(super) const COLLAPSED: Self = Self { factor: 0.0, lambda: 0.0, weights: [0.0; 2], backslip: 0.0 };

    /// Takes the rate at which the force residual changes with F.
    pub(super) fn of_forces(factor: f64, rate: f64) -> Self {
        Self { factor, weights: [1.0 / rate, 0.0], ..Self::COLLAPSED }
    }

    /// Takes the rate at which the moment residual changes with F.
    pub(super) fn of_moments(factor: f64, rate: f64) -> Self {
        Self { factor, weights: [0.0, 1.0 / rate], ..Self::COLLAPSED }
    }

    /// Takes the least and the greatest slip of any slice.
    pub(super) fn with_slips(self, [least, most]: [f64; 2]) -> Self {
        Self { backslip: if least < 0.0 { -least / most.max(0.0) } else { 0.0 }, ..self }
    }

    pub(super) fn is_finite(&self) -> bool {
        self.factor > 0.0 && self.factor.is_finite()
    }
}

/// The residuals at one trial, each followed by its derivatives by F and by λ.
#[derive(Clone, Copy, Debug)]
pub(super) struct Balance {
    pub(super) force: [f64; 3],
    pub(super) moment: [f64; 3],
    /// Whether every slice has a positive m-alpha.
    pub(super) is_physical: bool,
    /// The width of the slip, as a scale for moments.
    pub(super) length: f64,
}

/// How near a balance of forces is to a root of the moments too, and to one that can be trusted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Imbalance {
    /// The moment residual, over that of the whole strength at an arm of the slip's width.
    pub(crate) moment: f64,
    /// The backslip that its backwork amounts to.
    pub(crate) backslip_by_work: f64,
    /// The least and greatest virtual slip of a slice, scaled so that their mean is that residual's rate by λ. Unlike
    /// the backslip they stay smooth where two roots meet.
    pub(crate) slips: [f64; 2],
}

/// Balances the forces alone, at a fixed λ, by Newton's method from `factor`.
pub(super) fn balance_forces(mut factor: f64, lambda: f64, mut balance: impl FnMut(f64) -> Balance) -> Option<Root> {
    for _ in 0..MAX_STEPS {
        let Balance { force, is_physical, .. } = balance(factor);
        if !(is_physical && force[1] > 0.0) {
            factor *= 1.5;
            continue;
        }
        let step = -force[0] / force[1];
        if step.abs() < 1e-6 * factor {
            return Some(Root { lambda, ..Root::of_forces(factor + step, force[1]) });
        }
        factor = (factor + step).clamp(0.5 * factor, 3.0 * factor);
    }
    None
}

/// Follows force equilibrium from level interslice forces until the moments balance too.
///
/// The equations have other roots, beyond a turning point of the moment residual or a pole of some slice. The walk
/// passes neither, so it ends on the root that is continuous from λ = 0, or on none.
pub(super) struct Walk {
    trial: [f64; 2],
    last_good: [f64; 2],
    /// The sign of the moment residual's slope at the root being sought.
    trend: f64,
    /// Whether the residual has yet been seen to head toward zero.
    is_closing: bool,
    steps: usize,
    outcome: Option<Option<Root>>,
}

const MAX_STEPS: usize = 30;
/// Short enough not to step over a turning point. Past a λ of 1 it is a share of λ.
const LONGEST_STEP: f64 = 0.4;
/// tan 89°. On a plane, λ is the plane's own slope.
const STEEPEST: f64 = 57.0;

impl Walk {
    /// Starts from Janbu's solution.
    pub(super) fn from(level: Root) -> Self {
        let trial = [level.factor, 0.0];
        Self { trial, last_good: trial, trend: 0.0, is_closing: false, steps: 0, outcome: None }
    }

    /// The F and λ to try next, until the walk has ended.
    #[inline(always)]
    pub(super) fn next_trial(&self) -> Option<[f64; 2]> {
        (self.outcome.is_none() && self.steps < MAX_STEPS).then_some(self.trial)
    }

    pub(super) fn root(&self) -> Option<Root> {
        self.outcome.flatten()
    }

    pub(super) fn learn(&mut self, Balance { force, moment, is_physical, length }: Balance) {
        let [factor, lambda] = self.trial;
        self.steps += 1;
        if !(is_physical && force[1] > 0.0 && factor > 0.0) {
            self.trial = [0, 1].map(|i| self.trial[i].midpoint(self.last_good[i]));
            return;
        }
        self.last_good = self.trial;
        let (correction, drift) = (-force[0] / force[1], -force[2] / force[1]);
        if correction.abs() > 0.05 * factor {
            self.trial[0] = (factor + correction).max(0.5 * factor);
            return;
        }
        // The moment residual along force equilibrium, and its slope.
        let (residual, slope) = (moment[0] + moment[1] * correction, moment[2] + moment[1] * drift);
        let noise = 1e-11 * force[1] * factor * length;
        if residual.abs() < noise && slope.abs() < noise {
            // On a plane through uniform cohesionless soil, no slice needs its neighbours and any λ will do.
            self.outcome = Some(Some(Root { lambda, ..Root::of_forces(factor + correction, force[1]) }));
            return;
        }
        if self.trend == 0.0 {
            self.trend = if residual > 0.0 { -1.0 } else { slope.signum() };
        }
        let is_closing = slope * self.trend > 0.0;
        if !is_closing && self.is_closing || lambda.abs() > STEEPEST {
            self.outcome = Some(None);
            return;
        }
        self.is_closing = is_closing;
        let longest = LONGEST_STEP * lambda.abs().max(1.0);
        let step = if is_closing { (-residual / slope).clamp(-longest, longest) } else { 0.375 * longest };
        self.trial = [factor + (correction + drift * step).max(-0.5 * factor), lambda + step];
        if step.abs() < 1e-5 && correction.abs() < 1e-5 * factor {
            let determinant = force[1] * moment[2] - force[2] * moment[1];
            let weights = [moment[2] / determinant, -force[2] / determinant];
            self.outcome = Some(Some(Root { factor: self.trial[0], lambda: self.trial[1], weights, backslip: 0.0 }));
        }
    }
}
