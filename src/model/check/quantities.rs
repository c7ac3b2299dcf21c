//! The range of each quantity, and the parameters of each distribution.

use super::faults::{Faults, Range};
use crate::model::{Capacity, Distribution, Place, Property, Quantity, RandomVariable, figure, word};

/// The greatest size of a stress, in either system of units.
pub(super) const MAX_STRESS: f64 = 1e9;
/// The greatest coefficient of variation of a lognormal variable.
const MAX_COV: f64 = 100.0;

pub(super) const UNIT_WEIGHT: Range = Range::above_zero(1e6);
pub(super) const DEPTH: Range = Range::from_zero(1e6);
pub(super) const AREA: Range = Range::from_zero(DEPTH.most * DEPTH.most);

/// The range of a constant or a mean.
fn range(place: Place) -> Range {
    match place {
        Place::Material(_, property) => match property {
            Property::UnitWeight | Property::SaturatedUnitWeight => UNIT_WEIGHT,
            Property::Cohesion | Property::MaxSuction => Range::from_zero(MAX_STRESS),
            Property::CohesionRate => Range::around_zero(MAX_STRESS),
            Property::FrictionAngle | Property::SuctionFrictionAngle => Range::from_zero(89.0),
            Property::TanFrictionAngle => Range::from_zero(57.0),
            Property::Ru | Property::MoistureDeficit => Range::from_zero(1.0),
            Property::Conductivity => Range::from_zero(100.0),
            Property::SuctionHead => DEPTH,
            Property::ShansepRatio => Range::from_zero(10.0),
            Property::ShansepExponent => Range::from_zero(1.0),
            Property::Ocr | Property::EnvelopeFactor => Range::above_zero(100.0),
            Property::PowerB => Range::above_zero(1.0),
            Property::Pop
            | Property::PowerA
            | Property::PowerC
            | Property::DryCohesion
            | Property::DrawdownCohesion => Range::from_zero(MAX_STRESS),
            Property::DryFrictionAngle | Property::DrawdownFrictionAngle => Range::from_zero(89.0),
        },
        Place::Element(_, Capacity::InterfaceAngle) => Range::from_zero(89.0),
        Place::Element(_, Capacity::Interaction) => Range::from_zero(2.0),
        Place::Element(..) | Place::LineLoad(_) | Place::Preconsolidation(_) => Range::from_zero(MAX_STRESS),
        Place::WaterOffset => Range::around_zero(DEPTH.most),
        Place::Pressure(_) | Place::PressureTo(_) | Place::FrontSuction => Range::from_zero(MAX_STRESS),
        Place::SeepageLevel(_) => Range::COORDINATE,
        Place::SpecificYield => Range::above_zero(1.0),
        Place::FrontSaturation => Range::from_zero(1.0),
        Place::Kh => Range::from_zero(2.0),
        Place::FrontDepth => DEPTH,
        Place::Rain(_) => Range::from_zero(1e4),
        Place::ModelFactor => Range::above_zero(100.0),
    }
}

pub(super) fn quantity(quantity: &Quantity, place: Place, pointer: &str, faults: &mut Faults) {
    let range = range(place);
    let variable = match quantity {
        Quantity::Constant(value) => {
            faults.within(pointer, *value, range);
            return;
        }
        Quantity::Random(variable) => variable,
    };
    if let Some(given) = &variable.fluctuation {
        super::fields::fluctuation(given, place, &format!("{pointer}/fluctuation"), faults);
    }
    let before = faults.0.len();
    parameters(variable, pointer, faults);
    let closed = Range { is_open: false, ..range };
    let is_truncation = !variable.is_given_by_range() && variable.distribution != Distribution::Beta;
    let ranges = [
        ("mean", variable.mean, range),
        ("sd", variable.sd, Range::from_zero(MAX_STRESS)),
        ("cov", variable.cov, Range::from_zero(MAX_COV)),
        ("min", variable.min, if is_truncation { Range { least: f64::MIN, ..closed } } else { closed }),
        ("max", variable.max, if is_truncation { Range { most: f64::MAX, ..range } } else { range }),
    ];
    for (field, value, range) in ranges {
        if let Some(value) = value {
            faults.within(format_args!("{pointer}/{field}"), value, range);
        }
    }
    if faults.0.len() == before
        && let Some((field, detail)) = conflict(variable)
    {
        faults.add(format!("{pointer}/{field}"), detail);
    }
}

/// The parameters that are missing, and those that the distribution does not take.
fn parameters(variable: &RandomVariable, pointer: &str, faults: &mut Faults) {
    let RandomVariable { mean, sd, cov, distribution, min, mode, max, .. } = *variable;
    let (needed, optional, takes): (&[&str], &[&str], _) = match distribution {
        Distribution::Uniform => (&["min", "max"], &[], "min and max"),
        Distribution::Triangular => (&["min", "mode", "max"], &[], "min, mode and max"),
        Distribution::Beta => (&["mean", "sd", "min", "max"], &[], "mean, sd or cov, min and max"),
        _ => (&["mean", "sd"], &["min", "max"], "mean and either sd or cov"),
    };
    for (field, value) in [("mean", mean), ("sd", sd.or(cov)), ("min", min), ("mode", mode), ("max", max)] {
        let problem = match value {
            None if needed.contains(&field) => "is required",
            Some(_) if !needed.contains(&field) && !optional.contains(&field) => "is not used",
            _ => continue,
        };
        let field = if field == "sd" && sd.is_none() && cov.is_some() { "cov" } else { field };
        faults
            .add(format!("{pointer}/{field}"), format!("{problem}: a {} variable takes {takes}", word(&distribution)));
    }
    if sd.is_some() && cov.is_some() {
        faults.add(format!("{pointer}/cov"), "give sd or cov, not both");
    }
}

/// The field at which parameters that are each in range contradict one another.
fn conflict(variable: &RandomVariable) -> Option<(&'static str, String)> {
    let (mean, sd) = (variable.stated_mean(), variable.stated_sd());
    let (min, max) = (variable.min.unwrap_or(f64::NEG_INFINITY), variable.max.unwrap_or(f64::INFINITY));
    let spread = if variable.cov.is_some() { "cov" } else { "sd" };
    let is_outside = |value: f64| !(min..=max).contains(&value);
    if min > max || min == max && sd > 0.0 {
        return Some(("max", format!("must be above min, which is {}, but is {}", figure(min), figure(max))));
    }
    match variable.distribution {
        Distribution::Uniform => None,
        Distribution::Triangular => {
            variable.mode.is_some_and(is_outside).then(|| ("mode", "must lie between min and max".into()))
        }
        family if is_outside(mean) && (sd == 0.0 || family == Distribution::Beta) => {
            Some(("mean", "must lie between min and max".into()))
        }
        _ if sd == 0.0 => None,
        Distribution::Beta => {
            let most = ((mean - min) * (max - mean)).sqrt();
            (sd >= most).then(|| (spread, format!("is too large: this mean, min and max allow an sd below {most:.4}")))
        }
        Distribution::Lognormal if mean <= 0.0 => Some(("mean", "must be above 0 for a lognormal variable".into())),
        Distribution::Lognormal if max <= 0.0 => Some(("max", "must be above 0 for a lognormal variable".into())),
        Distribution::Lognormal if sd > MAX_COV * mean * (1.0 + 1e-12) => {
            Some((spread, format!("must be at most {MAX_COV} times the mean for a lognormal variable")))
        }
        _ => None,
    }
}
