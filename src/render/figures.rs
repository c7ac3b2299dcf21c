//! Numbers, units and names as a reader expects to see them.

use serde::Serialize;

use crate::model::{self, Capacity, Method, Performance, Place, Property, Shape, Units};

/// Stands where a result has no value.
pub(super) const NONE: &str = "–";

/// With this many decimals, a true minus sign, and no sign on zero.
pub(super) fn fixed(value: f64, decimals: usize) -> String {
    let size = format!("{:.decimals$}", value.abs());
    if value < 0.0 && size.contains(|c| ('1'..='9').contains(&c)) { format!("−{size}") } else { size }
}

/// A reliability index, a factor of safety or a correlation.
pub(super) fn index(value: impl Into<Option<f64>>) -> String {
    value.into().map_or(NONE.to_owned(), |value| fixed(value, 2))
}

/// Three figures, with a power of ten below a thousandth.
pub(super) fn probability(value: impl Into<Option<f64>>) -> String {
    value.into().map_or(NONE.to_owned(), |value| significant(value, 3))
}

/// A computed quantity.
pub(super) fn number(value: f64) -> String {
    significant(value, 4)
}

/// An input, in full, since a checker compares it with its source.
pub(super) fn given(value: f64) -> String {
    significant(value, 10)
}

/// At most this many figures, but every digit before the point.
fn significant(value: f64, figures: usize) -> String {
    let trimmed =
        |text: String| if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').into() } else { text };
    let scientific = format!("{value:.*e}", figures - 1);
    let Some((mantissa, power)) = scientific.split_once('e') else { return scientific };
    match power.parse::<i32>().unwrap_or(0) {
        power @ -3..=9 => trimmed(fixed(value, (figures as i32 - 1 - power).max(0) as usize)),
        power => format!("{}×10{}", trimmed(mantissa.replace('-', "−")), superscript(power)),
    }
}

pub(super) fn superscript(power: i32) -> String {
    let raised = |c: char| c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻');
    power.to_string().chars().map(raised).collect()
}

/// A variant's name as words: `below average`.
pub(super) fn words(variant: &impl Serialize) -> String {
    model::word(variant).replace('_', " ")
}

/// Beside a probability, the best level's bare name would read as a high risk.
pub(super) fn level(level: Performance) -> String {
    if level == Performance::High { "highly reliable".to_owned() } else { words(&level) }
}

pub(super) fn shape(shape: Shape) -> String {
    model::word(&shape).replace('_', "-")
}

pub(super) fn method(method: Method) -> &'static str {
    match method {
        Method::Ordinary => "Ordinary method",
        Method::UpliftVan => "The Uplift-Van method",
        Method::Bishop => "Bishop's simplified method",
        Method::Janbu => "Janbu's simplified method",
        Method::JanbuCorrected => "Janbu's corrected method",
        Method::Spencer => "Spencer's method",
        Method::MorgensternPrice => "Morgenstern-Price method",
        Method::LoadFactor => "Load factor method",
    }
}

pub(super) fn force_per_length(units: Units) -> &'static str {
    units.pick("kN/m", "lb/ft")
}

/// Empty for a pure number.
pub(super) fn unit(place: Place, units: Units) -> &'static str {
    use Property::*;
    match place {
        Place::Material(_, UnitWeight | SaturatedUnitWeight) => units.unit_weight(),
        Place::Material(_, Cohesion | MaxSuction) | Place::Pressure(_) | Place::PressureTo(_) | Place::FrontSuction => {
            units.stress()
        }
        Place::Material(_, FrictionAngle | SuctionFrictionAngle) => "°",
        Place::Material(_, CohesionRate) => units.pick("kPa/m", "psf/ft"),
        Place::Material(_, Conductivity) => units.pick("m/s", "ft/s"),
        Place::Material(_, SuctionHead) | Place::WaterOffset | Place::FrontDepth => units.length(),
        Place::Preconsolidation(_) => units.stress(),
        Place::SeepageLevel(_) => units.length(),
        Place::SpecificYield | Place::FrontSaturation => "",
        Place::Material(_, Pop | PowerC | DryCohesion | DrawdownCohesion) | Place::Element(_, Capacity::Adhesion) => {
            units.stress()
        }
        Place::Material(_, DryFrictionAngle | DrawdownFrictionAngle) | Place::Element(_, Capacity::InterfaceAngle) => {
            "°"
        }
        Place::Material(_, ShansepRatio | ShansepExponent | Ocr | PowerA | PowerB | EnvelopeFactor) => "",
        Place::Element(_, Capacity::Interaction) => "",
        Place::Element(_, Capacity::Bond) | Place::LineLoad(_) => force_per_length(units),
        Place::Element(..) => units.pick("kN", "lb"),
        Place::Rain(_) => units.pick("mm/h", "in/h"),
        Place::Material(_, TanFrictionAngle | Ru | MoistureDeficit) | Place::Kh | Place::ModelFactor => "",
    }
}
