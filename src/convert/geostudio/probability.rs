//! Probabilistic parameters. Each is a random offset from a material's value.

use super::xml::Element;
use crate::convert::conversion::{Draft, Read};
use crate::convert::geometry::at_most;
use crate::model::{Analysis, Distribution, Material, Quantity, RandomVariable, Reliability, quoted};

/// Where a file gives no greatest value, GeoStudio samples out to this many standard deviations.
const REACH: f64 = 5.0;

/// `ids` are the materials'.
pub(super) fn add(
    settings: &Element,
    ids: &[&str],
    materials: &mut [Material],
    analysis: &mut Analysis,
    draft: &mut Draft,
) -> Read<()> {
    match settings.text("Type") {
        None | Some("None") => return Ok(()),
        Some("Probabilistic") => {}
        Some(other) => {
            draft.note(format!("The analysis of type {} is left out: the job has the base values.", quoted(other)));
            return Ok(());
        }
    }
    let known = ["Type", "MonteCarloSeed", "NumMonteCarloTrials", "ProbabilisticModifiers", "SensitivityModifiers"];
    settings.refuse_unknown(&known, "the probabilistic settings")?;
    let modifiers = settings.all("ProbabilisticModifiers/Modifier");
    at_most(modifiers.clone().count(), 1000, "probabilistic parameters")?;
    for modifier in modifiers {
        let (key, entry) = (modifier.text("Key").unwrap_or_default(), modifier.get("Entry"));
        let unsupported = || format!("the probabilistic parameter {} is not supported", quoted(key));
        let (id, property) =
            key.strip_prefix("Materials[").and_then(|rest| rest.split_once("].")).ok_or_else(unsupported)?;
        let Some(material) = ids.iter().position(|known| *known == id).map(|i| &mut materials[i]) else { continue };
        entry.refuse_unknown(&["Function"], "a probabilistic parameter")?;
        let (name, is_drained) = (quoted(&material.name), material.friction_angle.is_some());
        let (quantity, most) = match property.trim_start_matches("Applied.") {
            "EffectivePhi" => (&mut material.friction_angle, 89.0),
            "EffectiveCohesion" if is_drained => (&mut material.cohesion, f64::MAX),
            "Cohesion" | "TotalCohesion" if !is_drained => (&mut material.cohesion, f64::MAX),
            "UnitWeight" if material.saturated_unit_weight.is_none() => (&mut material.unit_weight, f64::MAX),
            _ => return Err(unsupported()),
        };
        let (base, function) =
            (quantity.as_ref().ok_or_else(unsupported)?.mean(), entry.text("Function").unwrap_or_default());
        let variable = offset(base, function, most)
            .ok_or_else(|| format!("the distribution {} is not supported", quoted(function)))?;
        if variable.distribution == Distribution::Beta {
            draft.note(format!(
                "A lognormal offset in {name} becomes a beta variable with the same range, mean and standard deviation."
            ));
        }
        if variable.stated_mean() != base {
            draft.note(format!(
                "An offset moves a mean in {name} from {base} to {:.3}. The stored F is without it.",
                variable.stated_mean()
            ));
        }
        *quantity = Some(Quantity::Random(variable));
    }
    analysis.reliability = Reliability::MonteCarlo;
    draft.note("As in GeoStudio, beta is (mean F − 1) / sd from Monte Carlo samples, but of the job's own number. Set analysis.reliability to form for a design point.");
    Ok(())
}

/// Takes a function such as `Normal(Mean=0,SD=2)`, and the most that the variable can be.
fn offset(base: f64, function: &str, most: f64) -> Option<RandomVariable> {
    let (family, list) = function.strip_suffix(')')?.split_once('(')?;
    let [mut mean, mut sd, mut min, mut max] = [None; 4];
    for parameter in list.split(',').filter(|parameter| !parameter.trim().is_empty()) {
        let (name, value) = parameter.split_once('=')?;
        *match name.trim() {
            "Mean" => &mut mean,
            "SD" => &mut sd,
            "Min" => &mut min,
            "Max" => &mut max,
            _ => return None,
        } = Some(value.trim().parse::<f64>().ok()?);
    }
    let (shift, [min, max]) = (mean.unwrap_or(0.0), [min, max].map(|end| end.map(|end| base + end)));
    let given = RandomVariable { mean: Some(base + shift), sd, min, max, ..RandomVariable::default() };
    match family.trim() {
        "Normal" => sd.map(|_| given),
        "Uniform" => {
            min.and(max).map(|_| RandomVariable { distribution: Distribution::Uniform, mean: None, sd: None, ..given })
        }
        "Log Normal" if shift > 0.0 && min.is_none_or(|min| min <= base) => {
            let max = max.unwrap_or(base + shift + REACH * sd?).min(most);
            let [mean, sd] = cut_lognormal(shift, sd.filter(|&sd| sd > 0.0)?, max - base);
            let (mean, sd, min, max) = (Some(base + mean), Some(sd), Some(base), Some(max));
            Some(RandomVariable { distribution: Distribution::Beta, mean, sd, min, max, ..given })
        }
        _ => None,
    }
}

/// The mean and the standard deviation of a lognormal variable, once it is cut off at `max`.
fn cut_lognormal(mean: f64, sd: f64, max: f64) -> [f64; 2] {
    let variance = (sd / mean).powi(2).ln_1p();
    let (center, spread) = (mean.ln() - variance / 2.0, variance.sqrt());
    let moment = |order: f64| {
        let kept = libm::erfc((center + order * variance - max.ln()) / (spread * std::f64::consts::SQRT_2));
        (order * center + order * order * variance / 2.0).exp() * kept
    };
    let [first, second] = [1.0, 2.0].map(|order| moment(order) / moment(0.0));
    [first, (second - first * first).sqrt()]
}
