//! Where an asset lies along its route.

use std::fmt;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// A distance along a route, kept as the owner writes it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(untagged)]
pub(crate) enum Chainage {
    /// In the owner's unit.
    Distance(f64),
    /// Such as `12+340`, `41m 22ch` or `12.0880`.
    Text(String),
}

impl fmt::Display for Chainage {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Distance(distance) => distance.fmt(out),
            Self::Text(text) => text.fmt(out),
        }
    }
}

impl Chainage {
    /// A number that puts chainages of one form in their order along the route, if the form is known.
    pub(crate) fn distance(&self) -> Option<f64> {
        let text = match self {
            Self::Distance(distance) => return Some(*distance),
            Self::Text(text) => text.to_lowercase().replace(' ', "").replace(',', "."),
        };
        let number = |text: &str| text.parse::<f64>().ok();
        let miles_and = |unit: &str, in_a_mile: f64| {
            let (miles, rest) = text.strip_suffix(unit)?.split_once('m')?;
            Some(number(miles)? + number(rest)? / in_a_mile)
        };
        let station = || {
            let (whole, rest) = text.trim_start_matches(['k', 'm', 'c', 'h']).split_once('+')?;
            let digits = rest.split('.').next()?.len();
            matches!(digits, 2 | 3).then(|| number(&format!("{whole}{rest}")))?
        };
        let kilometres = || Some(1000.0 * number(text.strip_suffix("km").or(text.strip_prefix("km"))?)?);
        let plain = number(text.strip_suffix('m').unwrap_or(&text));
        let imperial = || miles_and("ch", 80.0).or(miles_and("yd", 1760.0)).or(miles_and("y", 1760.0));
        plain.or_else(station).or_else(kilometres).or_else(imperial).filter(|distance| distance.is_finite())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_forms_give_a_distance_and_others_none() {
        let distance = |text: &str| Chainage::Text(text.into()).distance();
        let known = ["12.0880", "12+340", "K12+040.5", "12+34", "41m 20ch", "41m 440yd", "1.5 km", "km 2", "300 m"];
        assert_eq!(
            known.map(distance),
            [12.088, 12340.0, 12040.5, 1234.0, 41.25, 41.25, 1500.0, 2000.0, 300.0].map(Some)
        );
        assert_eq!(["by the bridge", "12+5", "inf", "NaN", "", "10-20"].map(distance), [None; 6]);
    }
}
