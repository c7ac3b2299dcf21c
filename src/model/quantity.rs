//! Quantities that may be uncertain, and their names.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Fluctuation;

/// A number, or a random variable.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Quantity {
    /// A value known exactly.
    Constant(f64),
    /// A value with scatter.
    Random(RandomVariable),
}

/// A distribution and its parameters, in the units of the quantity.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"mean": 18, "sd": 3.6, "distribution": "lognormal"}))]
#[non_exhaustive]
pub struct RandomVariable {
    /// The mean, before any truncation.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mean: Option<f64>,
    /// The standard deviation, before any truncation. 0 makes a constant.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sd: Option<f64>,
    /// The coefficient of variation, in place of `sd`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cov: Option<f64>,
    /// The family.
    #[serde(default)]
    pub distribution: Distribution,
    /// The least value. It truncates a normal, lognormal or Gumbel variable.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub min: Option<f64>,
    /// The peak of a triangular variable.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mode: Option<f64>,
    /// The greatest value. It truncates a normal, lognormal or Gumbel variable.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
    /// Makes a material's cohesion, friction, SHANSEP ratio or unit weight a random field, with this distribution at each point.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fluctuation: Option<Fluctuation>,
}

/// A family of distributions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Distribution {
    /// Takes `mean` and `sd`.
    #[default]
    Normal,
    /// Takes the `mean` and `sd` of the variable itself, not of its logarithm.
    Lognormal,
    /// The largest-value form. Takes `mean` and `sd`.
    Gumbel,
    /// Takes `min` and `max`.
    Uniform,
    /// Takes `min`, `mode` and `max`.
    Triangular,
    /// Takes `mean`, `sd`, `min` and `max`.
    Beta,
}

impl Quantity {
    /// The stated mean: for a truncated variable, the one before truncation.
    pub(crate) fn mean(&self) -> f64 {
        match self {
            Self::Constant(value) => *value,
            Self::Random(variable) => variable.stated_mean(),
        }
    }

    /// A value that is seldom passed: four standard deviations above the mean, or `max` if that is less.
    pub(crate) fn high(&self) -> f64 {
        let Some(variable) = self.random() else { return self.mean() };
        let high = self.mean().max(variable.min.unwrap_or(f64::MIN)) + 4.0 * variable.stated_sd();
        high.min(variable.max.unwrap_or(f64::MAX))
    }

    /// The variable, unless it has no scatter.
    pub(crate) fn random(&self) -> Option<&RandomVariable> {
        match self {
            Self::Random(variable) if variable.stated_sd() > 0.0 => Some(variable),
            _ => None,
        }
    }

    /// How it varies from place to place, if it does.
    pub(crate) fn fluctuation(&self) -> Option<Fluctuation> {
        self.random()?.fluctuation?.effective()
    }

    /// Moves the whole distribution, with its limits, and keeps its scatter.
    pub(crate) fn shift(&mut self, by: f64) {
        match self {
            Self::Constant(value) => *value += by,
            Self::Random(variable) => {
                if variable.cov.is_some() {
                    (variable.sd, variable.cov) = (Some(variable.stated_sd()), None);
                }
                let values = [&mut variable.mean, &mut variable.min, &mut variable.mode, &mut variable.max];
                values.into_iter().flatten().for_each(|value| *value += by);
            }
        }
    }

    /// Moves the constant, or the mean. A variable keeps its `cov` or its `sd`, whichever it was given by.
    pub(crate) fn set_mean(&mut self, value: f64) {
        let shift = value - self.mean();
        match self {
            Self::Constant(constant) => *constant = value,
            Self::Random(variable) if variable.cov.is_some() && value == 0.0 => *self = Self::Constant(0.0),
            Self::Random(variable) if variable.is_given_by_range() => {
                for end in [&mut variable.min, &mut variable.mode, &mut variable.max].into_iter().flatten() {
                    *end += shift;
                }
            }
            Self::Random(variable) => variable.mean = Some(value),
        }
    }

    /// Multiplies the constant, or the whole distribution.
    pub(crate) fn scale(&mut self, factor: f64) {
        match self {
            Self::Constant(value) => *value *= factor,
            Self::Random(RandomVariable { mean, sd, min, mode, max, .. }) => {
                [mean, sd, min, mode, max].into_iter().flatten().for_each(|parameter| *parameter *= factor);
            }
        }
    }
}

impl RandomVariable {
    pub(crate) fn is_given_by_range(&self) -> bool {
        matches!(self.distribution, Distribution::Uniform | Distribution::Triangular)
    }

    pub(crate) fn stated_mean(&self) -> f64 {
        let [min, mode, max] = self.range();
        match self.distribution {
            Distribution::Uniform => (min + max) / 2.0,
            Distribution::Triangular => (min + mode + max) / 3.0,
            _ => self.mean.unwrap_or(0.0),
        }
    }

    pub(crate) fn stated_sd(&self) -> f64 {
        let [min, mode, max] = self.range();
        match self.distribution {
            Distribution::Uniform => (max - min) / 12f64.sqrt(),
            Distribution::Triangular => (((max - min).powi(2) - (mode - min) * (max - mode)) / 18.0).sqrt(),
            _ => self.sd.unwrap_or_else(|| self.cov.unwrap_or(0.0) * self.stated_mean().abs()),
        }
    }

    fn range(&self) -> [f64; 3] {
        [self.min, self.mode, self.max].map(|end| end.unwrap_or(0.0))
    }
}
