//! One random variable as a function of a standard normal one.

use std::f64::consts::PI;

use super::beta::BetaTable;
use super::normal::{self, cdf, pdf};
use crate::model::{Distribution, RandomVariable};

/// Past this many standard deviations a tail's probability underflows, so a variable that needs it stays put.
const FARTHEST: f64 = 35.0;
const EULER: f64 = 0.577_215_664_901_532_9;

/// The distribution of one variable, truncation included.
#[derive(Clone, Debug)]
pub(crate) struct Marginal {
    family: Family,
    window: Option<Window>,
    mean: f64,
    sd: f64,
}

#[derive(Clone, Debug)]
enum Family {
    Normal {
        mean: f64,
        sd: f64,
    },
    Lognormal {
        mu: f64,
        sigma: f64,
    },
    Gumbel {
        location: f64,
        scale: f64,
    },
    Uniform {
        min: f64,
        max: f64,
    },
    Triangular {
        min: f64,
        mode: f64,
        max: f64,
    },
    /// Measured from the end nearer the mean, so `span` may be negative.
    Beta {
        origin: f64,
        span: f64,
        table: BetaTable,
    },
}

/// What truncation keeps, with the probabilities below, within and above it.
#[derive(Clone, Copy, Debug)]
struct Window {
    ends: [f64; 2],
    below: f64,
    within: f64,
    above: f64,
}

impl Marginal {
    /// The variable must have passed the job's checks and have some scatter.
    pub(crate) fn new(variable: &RandomVariable) -> Self {
        let (mean, sd) = (variable.stated_mean(), variable.stated_sd());
        let ends = [variable.min.unwrap_or(f64::NEG_INFINITY), variable.max.unwrap_or(f64::INFINITY)];
        let family = Family::new(variable, ends);
        let is_open = matches!(family, Family::Normal { .. } | Family::Lognormal { .. } | Family::Gumbel { .. });
        let window = (is_open && ends.iter().any(|end| end.is_finite())).then(|| {
            let [from, to] = ends.map(|end| family.standard(end));
            Window { ends, below: cdf(from), within: normal::mass(from, to), above: cdf(-to) }
        });
        let mut marginal = Self { family, window, mean, sd };
        if window.is_some() {
            let values: Vec<_> = quadrature().map(|(z, weight)| (marginal.at(z).0, weight)).collect();
            marginal.mean = mean + values.iter().map(|(x, weight)| weight * (x - mean)).sum::<f64>();
            marginal.sd = values.iter().map(|(x, weight)| weight * (x - marginal.mean).powi(2)).sum::<f64>().sqrt();
        }
        marginal
    }

    /// The value whose probability is that of the standard normal `z`, and its derivative by `z`.
    #[inline]
    pub(crate) fn at(&self, z: f64) -> (f64, f64) {
        match &self.window {
            None => self.family.at(z),
            Some(window) => self.truncated(window, z),
        }
    }

    fn truncated(&self, window: &Window, z: f64) -> (f64, f64) {
        let z = z.clamp(-FARTHEST, FARTHEST);
        let whole = normal::between(window.below + window.within * cdf(z), window.above + window.within * cdf(-z));
        let (x, slope) = self.family.at(whole);
        (x.clamp(window.ends[0], window.ends[1]), slope * window.within * (0.5 * (whole - z) * (whole + z)).exp())
    }

    /// The inverse of [`Self::at`], held within the distance at which tails underflow.
    pub(crate) fn standard(&self, x: f64) -> f64 {
        let whole = self.family.standard(x);
        let z = self.window.map_or(whole, |window| {
            let [from, to] = window.ends.map(|end| self.family.standard(end));
            normal::between(normal::mass(from, whole) / window.within, normal::mass(whole, to) / window.within)
        });
        z.clamp(-FARTHEST, FARTHEST)
    }

    /// After truncation.
    pub(crate) fn mean(&self) -> f64 {
        self.mean
    }

    /// After truncation.
    pub(crate) fn sd(&self) -> f64 {
        self.sd
    }

    /// The share of the distribution that truncation keeps.
    pub(super) fn kept(&self) -> f64 {
        self.window.map_or(1.0, |window| window.within)
    }

    /// The standard deviation of the logarithm of a plain lognormal variable, and 0 for a plain normal one.
    pub(super) fn log_sd(&self) -> Option<f64> {
        match (&self.family, self.window) {
            (Family::Normal { .. }, None) => Some(0.0),
            (Family::Lognormal { sigma, .. }, None) => Some(*sigma),
            _ => None,
        }
    }
}

/// Points and weights for the expectation of a smooth function of a standard normal variable.
pub(super) fn quadrature() -> impl Iterator<Item = (f64, f64)> {
    const STEP: f64 = 0.0625;
    (-192..=192).map(|i| f64::from(i) * STEP).map(|z| (z, STEP * pdf(z)))
}

impl Family {
    fn new(variable: &RandomVariable, [min, max]: [f64; 2]) -> Self {
        let (mean, sd) = (variable.stated_mean(), variable.stated_sd());
        match variable.distribution {
            Distribution::Normal => Self::Normal { mean, sd },
            Distribution::Lognormal => {
                let variance = (sd / mean).powi(2).ln_1p().max(f64::MIN_POSITIVE);
                Self::Lognormal { mu: mean.ln() - variance / 2.0, sigma: variance.sqrt() }
            }
            Distribution::Gumbel => {
                let scale = sd * 6f64.sqrt() / PI;
                Self::Gumbel { location: mean - EULER * scale, scale }
            }
            Distribution::Uniform => Self::Uniform { min, max },
            Distribution::Triangular => Self::Triangular { min, mode: variable.mode.unwrap_or(mean), max },
            Distribution::Beta => {
                let (origin, span) = if mean - min <= max - mean { (min, max - min) } else { (max, min - max) };
                let (share, count) = ((mean - origin) / span, ((mean - min) / sd) * ((max - mean) / sd) - 1.0);
                if count * share > 1e12 {
                    return Self::Normal { mean, sd };
                }
                let [a, b] = [share, 1.0 - share].map(|share| (count * share).clamp(1e-9, 1e100));
                Self::Beta { origin, span, table: BetaTable::new(a, b) }
            }
        }
    }

    #[inline]
    fn at(&self, z: f64) -> (f64, f64) {
        match *self {
            Self::Normal { mean, sd } => (mean + sd * z, sd),
            Self::Lognormal { mu, sigma } => {
                let x = (mu + sigma * z).exp();
                (x, sigma * x)
            }
            Self::Gumbel { location, scale } => {
                let z = z.clamp(-FARTHEST, FARTHEST);
                let tail = cdf(-z.abs());
                let (below, log) = if z < 0.0 { (tail, -tail.ln()) } else { (1.0 - tail, -(-tail).ln_1p()) };
                (location - scale * log.ln(), scale * (pdf(z) / (below * log)))
            }
            Self::Uniform { min, max } => ((min + (max - min) * cdf(z)).min(max), (max - min) * pdf(z)),
            Self::Triangular { min, mode, max } => {
                let z = z.clamp(-FARTHEST, FARTHEST);
                let (span, below, above) = (max - min, cdf(z), cdf(-z));
                let is_rising = below * (max - mode) < above * (mode - min);
                let (end, reach, tail) = if is_rising { (min, mode - min, below) } else { (max, mode - max, above) };
                let share = (tail * (reach / span).abs()).sqrt();
                ((end + (span * share).copysign(reach)).clamp(min, max), span * share * (0.5 * pdf(z) / tail))
            }
            Self::Beta { origin, span, ref table } => {
                let (share, slope) = table.at(z * span.signum());
                (origin + span * share, span.abs() * slope)
            }
        }
    }

    fn standard(&self, x: f64) -> f64 {
        match *self {
            Self::Normal { mean, sd } => (x - mean) / sd,
            Self::Lognormal { mu, sigma } => (x.max(0.0).ln() - mu) / sigma,
            Self::Gumbel { location, scale } => {
                let log = ((location - x) / scale).exp();
                normal::between((-log).exp(), -(-log).exp_m1())
            }
            _ => {
                let halve = |[low, high]: [f64; 2], _| {
                    let middle = low.midpoint(high);
                    if self.at(middle).0 < x { [middle, high] } else { [low, middle] }
                };
                (0..52).fold([-FARTHEST, FARTHEST], halve)[0]
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};
    use statrs::distribution::{Beta, ContinuousCDF, Gumbel, Triangular};

    use super::*;

    fn marginal(variable: &Value) -> Marginal {
        Marginal::new(&serde_json::from_value(variable.clone()).unwrap())
    }

    fn beta(mean: f64, sd: f64) -> Value {
        json!({"distribution": "beta", "mean": mean, "sd": sd, "min": 0, "max": 10})
    }

    fn usual() -> Vec<Value> {
        let mut variables = vec![beta(3.0, 1.0), beta(8.0, 1.5), beta(5.0, 3.5), beta(2.0, 0.001)];
        variables.push(json!({"distribution": "uniform", "min": 2, "max": 5}));
        variables.extend([2, 3, 5].map(|mode| json!({"distribution": "triangular", "min": 2, "mode": mode, "max": 5})));
        for family in ["normal", "lognormal", "gumbel"] {
            for [min, max] in [[None, None], [Some(8), None], [None, Some(9)], [Some(18), Some(25)], [Some(-1), None]] {
                variables.push(json!({"distribution": family, "mean": 10, "sd": 3, "min": min, "max": max}));
            }
        }
        variables
    }

    #[test]
    fn moments_slopes_and_inverses_agree_with_the_quantiles() {
        for variable in usual() {
            let marginal = marginal(&variable);
            let mean: f64 = quadrature().map(|(z, weight)| weight * marginal.at(z).0).sum();
            let variance: f64 = quadrature().map(|(z, weight)| weight * (marginal.at(z).0 - mean).powi(2)).sum();
            assert!((mean - marginal.mean()).abs() < 1e-5 * marginal.sd(), "{variable}: mean {mean}");
            assert!((variance.sqrt() / marginal.sd() - 1.0).abs() < 1e-5, "{variable}: variance {variance}");
            for z in [-3.0, -1.1, 0.0, 0.7, 2.5] {
                let (x, slope) = marginal.at(z);
                let difference = (marginal.at(z + 1e-4).0 - marginal.at(z - 1e-4).0) / 2e-4;
                assert!((slope / difference - 1.0).abs() < 1e-5, "{variable} at {z}");
                assert!((marginal.standard(x) - z).abs() < 1e-7, "{variable} at {z}");
            }
        }
    }

    #[test]
    fn quantiles_match_another_library() {
        let scale = 3.0 * 6f64.sqrt() / PI;
        let peers: [(Value, &dyn Fn(f64) -> f64); 4] = [
            (beta(3.0, 1.0), &|x| Beta::new(6.0, 14.0).unwrap().cdf(x / 10.0)),
            (beta(8.0, 2.0), &|x| Beta::new(2.4, 0.6).unwrap().cdf(x / 10.0)),
            (json!({"distribution": "gumbel", "mean": 10, "sd": 3}), &|x| {
                Gumbel::new(10.0 - EULER * scale, scale).unwrap().cdf(x)
            }),
            (json!({"distribution": "triangular", "min": 2, "mode": 3, "max": 5}), &|x| {
                Triangular::new(2.0, 5.0, 3.0).unwrap().cdf(x)
            }),
        ];
        for (variable, peer) in peers {
            for z in [-7.0, -3.0, -0.3, 1.0, 3.0] {
                let found = normal::inverse_cdf(peer(marginal(&variable).at(z).0));
                assert!((found - z).abs() < 1e-5, "{variable} at {z}: {found}");
            }
        }
    }

    #[test]
    fn a_half_normal_has_its_known_moments() {
        let half = marginal(&json!({"mean": 0, "sd": 1, "min": 0}));
        assert!((half.mean() - (2.0 / PI).sqrt()).abs() < 1e-10);
        assert!((half.sd() - (1.0 - 2.0 / PI).sqrt()).abs() < 1e-10);
    }

    #[test]
    fn every_variable_is_finite_and_rising_far_into_the_tails() {
        let wide = json!({"distribution": "lognormal", "mean": 1e9, "cov": 100});
        let extreme = [beta(5.0, 4.999_999), beta(1e-9, 1e-6), beta(9.999, 1e-7), beta(5.0, 1e-200), wide];
        for variable in usual().into_iter().chain(extreme) {
            let (marginal, mut last) = (marginal(&variable), f64::MIN);
            for z in (-4000..=4000).map(|hundredths| f64::from(hundredths) / 100.0) {
                let (x, slope) = marginal.at(z);
                assert!(x.is_finite() && slope.is_finite() && slope >= 0.0, "{variable} at {z}: {x}, {slope}");
                assert!(x >= last - 1e-13 * x.abs(), "{variable} falls at {z}");
                last = x;
            }
        }
    }
}
