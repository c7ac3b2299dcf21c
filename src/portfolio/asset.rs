//! One slope that an owner looks after.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use super::chainage::Chainage;
use super::earthwork::Earthwork;
use super::hazard::NetworkHazard;
use super::repair::{OwnRepair, check_own};
use super::{outside, unfit_text};
use crate::model::Fault;

/// One slope of a portfolio. It has either a `job` or a `slope`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Asset {
    /// The id of its portfolio.
    #[schema(example = "western", min_length = 1, max_length = 200)]
    pub portfolio: String,
    /// A label for people.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(example = "Cutting 41, down side", max_length = 500)]
    pub name: Option<String>,
    /// A full job, as for `POST /v1/jobs`. Its layers and regions may name the portfolio's soils in place of its own
    /// `materials`, and without an `analysis` it takes the portfolio's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>)]
    pub job: Option<Box<Value>>,
    /// A register row, from which the template builds a section.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub slope: Option<Earthwork>,
    /// What a failure would cost, in any unit that the whole portfolio shares. Default 1.
    #[serde(default = "one")]
    #[schema(minimum = 0, example = 250000)]
    pub consequence: f64,
    /// Its risk is unknown, so it ranks first. An import sets this for a row with no consequence, when other assets
    /// have one. It holds only while `consequence` is 1.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub consequence_unknown: bool,
    /// Where it is.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub location: Option<Location>,
    /// The line or road that it lies on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(max_length = 500)]
    pub route: Option<String>,
    /// How far along the route it lies.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub chainage: Option<Chainage>,
    /// In place of the portfolio's hazard.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hazard: Option<Box<NetworkHazard>>,
    /// The ways to repair an asset that has its own `job`. The portfolio's repairs are for register rows.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schema(max_items = 20)]
    pub repairs: Vec<OwnRepair>,
    /// Anything else that the owner records.
    #[serde(default, skip_serializing_if = "Tags::is_empty")]
    #[schema(value_type = BTreeMap<String, String>)]
    pub tags: Tags,
}

fn one() -> f64 {
    1.0
}

/// A place, in WGS 84 degrees.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Location {
    /// Degrees north.
    #[schema(minimum = -90, maximum = 90, example = 53.35)]
    pub lat: f64,
    /// Degrees east.
    #[schema(minimum = -180, maximum = 180, example = -6.26)]
    pub lon: f64,
}

/// Names and their texts. They are held as JSON, since a map for each of 200,000 assets would take 130 MB.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "BTreeMap<String, String>", into = "BTreeMap<String, String>")]
pub(crate) struct Tags(Box<str>);

impl Tags {
    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl From<BTreeMap<String, String>> for Tags {
    fn from(tags: BTreeMap<String, String>) -> Self {
        if tags.is_empty() { Self::default() } else { Self(serde_json::json!(tags).to_string().as_str().into()) }
    }
}

impl From<Tags> for BTreeMap<String, String> {
    fn from(tags: Tags) -> Self {
        serde_json::from_str(&tags.0).unwrap_or_default()
    }
}

const MAX_TAGS: usize = 100;

impl Asset {
    pub(crate) fn known_consequence(&self) -> Option<f64> {
        (!self.consequence_unknown || self.consequence != 1.0).then_some(self.consequence)
    }

    /// The faults that can be seen without its portfolio. `AssetJob::new` finds the rest.
    pub(crate) fn check(&self) -> Vec<Fault> {
        let chainage = self.chainage.as_ref().map(Chainage::to_string);
        let (slope, tags) = (self.slope.as_ref(), BTreeMap::from(self.tags.clone()));
        let fields = [
            check_id(&self.portfolio).err().map(|detail| Fault::new("/portfolio", detail)),
            unfit_text("/name", self.name.as_deref(), 500),
            unfit_text("/route", self.route.as_deref(), 500),
            unfit_text("/chainage", chainage.as_deref(), 500),
            outside("/consequence", Some(self.consequence), 0.0..=1e18),
            outside("/location/lat", self.location.map(|place| place.lat), -90.0..=90.0),
            outside("/location/lon", self.location.map(|place| place.lon), -180.0..=180.0),
            (self.job.is_some() == slope.is_some())
                .then(|| Fault::new("", "an asset needs a job or a slope, not both")),
            (self.job.is_none() && !self.repairs.is_empty())
                .then(|| Fault::new("/repairs", "need the asset's own job; a register row takes the portfolio's")),
            (tags.len() > MAX_TAGS).then(|| Fault::new("/tags", format!("must be at most {MAX_TAGS} in number"))),
        ];
        let tags = tags
            .iter()
            .flat_map(|(name, value)| [unfit_text("/tags", Some(name), 200), unfit_text("/tags", Some(value), 10_000)]);
        let parts =
            slope.into_iter().flat_map(Earthwork::check).chain(self.hazard.iter().flat_map(|hazard| hazard.check()));
        fields.into_iter().chain(tags).flatten().chain(parts).chain(check_own(&self.repairs)).collect()
    }
}

/// Checks the id of an asset or a portfolio, which must be able to stand in a URL once it is percent-encoded.
pub(crate) fn check_id(id: &str) -> Result<(), &'static str> {
    if id.is_empty() || id.chars().count() > 200 {
        Err("an id must be 1 to 200 characters long")
    } else if id.chars().any(char::is_control) || id.trim() != id {
        Err("an id must not hold control characters, or start or end with a space")
    } else if id == "." || id == ".." {
        Err("an id must not be \".\" or \"..\"")
    } else {
        Ok(())
    }
}
