//! A network's slopes: their register, the jobs built from it, scenarios, the ranking and repairs. No SQL, no HTTP.

mod asset;
mod chainage;
mod earthwork;
mod forecast;
mod hazard;
mod job;
mod length;
mod plan;
mod ranking;
mod register;
mod repair;
mod repaired;
mod scenario;
mod settings;
mod strength;
mod template;
mod water;

#[cfg(test)]
mod tests;

pub(crate) use asset::{Asset, Location, Tags, check_id};
pub(crate) use chainage::Chainage;
pub(crate) use earthwork::{Earthwork, SlopeType};
pub(crate) use forecast::{Fragility, Reading};
pub(crate) use job::AssetJob;
pub(crate) use length::whole_length;
pub(crate) use plan::{Candidate, best_within, spending_curve};
pub(crate) use ranking::{Ranked, RankingItem, Standing, Summary, ranking_csv, ranking_geojson};
pub(crate) use register::{ImportOptions, MAX_REGISTER_BYTES, Register, RegisterPreview, RegisterSettings, Stored};
pub(crate) use repaired::{Repaired, repairs_basis};
pub(crate) use scenario::Scenario;
pub(crate) use settings::{Portfolio, Schedule};

use std::ops::RangeInclusive;

use crate::model::Fault;

/// A fault if a value is given and lies outside its range.
fn outside(pointer: &str, value: Option<f64>, range: RangeInclusive<f64>) -> Option<Fault> {
    let value = value.filter(|value| !range.contains(value))?;
    Some(Fault::new(pointer, format!("must be from {} to {}, but is {value}", range.start(), range.end())))
}

/// A fault if a text is too long, or holds the one character that PostgreSQL cannot store.
fn unfit_text(pointer: &str, text: Option<&str>, limit: usize) -> Option<Fault> {
    let text = text?;
    if text.contains('\0') {
        return Some(Fault::new(pointer, "must not hold a NUL character"));
    }
    (text.chars().count() > limit).then(|| Fault::new(pointer, format!("must be at most {limit} characters long")))
}
