//! Stochastic parameters: their value in each type of calculation, and which of them are fully correlated.

use std::collections::BTreeMap;

use super::documents::Item;
use crate::convert::conversion::{Draft, Read};
use crate::convert::geometry::at_most;
use crate::model::{Correlation, Distribution, Quantity, RandomVariable, quoted};

/// The standard normal variable that is passed with a probability of 5%.
const FIVE_PER_CENT: f64 = 1.644_853_626_951_472_2;
/// The correlation in normal space that stands for a perfect one, which no job can have.
const NEARLY_PERFECT: f64 = 0.999;
const MAX_VARIABLES: usize = 200;

/// Which values a calculation takes for its stochastic parameters.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Values {
    Deterministic,
    Design,
    Mean,
    Probabilistic,
}

impl Values {
    pub(super) fn of(settings: Item) -> Read<Self> {
        match settings.text("CalculationType") {
            None | Some("Deterministic") => Ok(Self::Deterministic),
            Some("Design") => Ok(Self::Design),
            Some("Mean") => Ok(Self::Mean),
            Some("Probabilistic") => Ok(Self::Probabilistic),
            Some(other) => Err(format!("the calculation type {} is not supported", quoted(other))),
        }
    }

    /// A field of an item, or its stochastic parameter if that and its owner are both switched on.
    pub(super) fn parameter(self, item: Item, field: &str, is_on: bool) -> Read<Quantity> {
        let given = item.get(&format!("{field}StochasticParameter"));
        if self == Self::Deterministic || !is_on || !given.is("IsProbabilistic") {
            return item.number(field).map(Quantity::Constant);
        }
        Ok(self.lognormal(given.number("Mean")?, given.number("StandardDeviation")?))
    }

    pub(super) fn lognormal(self, mean: f64, sd: f64) -> Quantity {
        let variance = (sd / mean).powi(2).ln_1p();
        match self {
            _ if sd == 0.0 || mean == 0.0 => Quantity::Constant(mean),
            Self::Deterministic | Self::Mean => Quantity::Constant(mean),
            Self::Design => Quantity::Constant(mean * (-variance / 2.0 - FIVE_PER_CENT * variance.sqrt()).exp()),
            Self::Probabilistic => Quantity::Random(RandomVariable {
                mean: Some(mean),
                sd: Some(sd),
                distribution: Distribution::Lognormal,
                ..RandomVariable::default()
            }),
        }
    }
}

/// The job's variables, each with the key of the file's parameter that it stands for.
#[derive(Default)]
pub(super) struct Ties {
    /// The name, the coefficient of variation and the key.
    variables: Vec<(String, f64, String)>,
    neighbours: BTreeMap<String, Vec<String>>,
}

impl Ties {
    pub(super) fn add(&mut self, name: String, quantity: &Quantity, key: String) {
        self.variables.extend(quantity.random().map(|random| (name, random.stated_sd() / quantity.mean(), key)));
    }

    /// Makes some parameters fully correlated.
    pub(super) fn tie(&mut self, keys: impl IntoIterator<Item = String>) {
        let mut keys = keys.into_iter();
        let Some(first) = keys.next() else { return };
        for key in keys {
            self.neighbours.entry(first.clone()).or_default().push(key.clone());
            self.neighbours.entry(key).or_default().push(first.clone());
        }
    }

    pub(super) fn correlations(&self, draft: &mut Draft) -> Read<Vec<Correlation>> {
        at_most(self.variables.len(), MAX_VARIABLES, "random variables")?;
        let mut groups: BTreeMap<&String, usize> = BTreeMap::new();
        for (group, (.., key)) in self.variables.iter().enumerate() {
            let mut waiting = vec![key];
            while let Some(key) = waiting.pop() {
                if !groups.contains_key(key) {
                    groups.insert(key, group);
                    waiting.extend(self.neighbours.get(key).into_iter().flatten());
                }
            }
        }
        let mut correlations = Vec::new();
        for (i, (name, cov, key)) in self.variables.iter().enumerate() {
            for (other, its_cov, _) in self.variables[..i].iter().filter(|other| groups[&other.2] == groups[key]) {
                let spreads = ((cov * cov).ln_1p() * (its_cov * its_cov).ln_1p()).sqrt();
                let rho = (NEARLY_PERFECT * spreads).exp_m1() / (cov * its_cov);
                correlations.push(Correlation { between: [other.clone(), name.clone()], rho });
                draft.note(format!("Fully correlated parameters are correlated by {NEARLY_PERFECT} in normal space."));
            }
        }
        Ok(correlations)
    }
}
