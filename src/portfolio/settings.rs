//! What the assets of a portfolio share.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::hazard::NetworkHazard;
use super::repair::{self, Repair};
use super::{RegisterSettings, outside, unfit_text};
use crate::model::{self, Analysis, Fault, Material, Units};

/// The soils, settings and target that a set of assets share.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Portfolio {
    /// A label for people.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = "Western route", max_length = 500)]
    pub name: Option<String>,
    /// The reliability index that an asset should reach.
    #[schema(minimum = 0, maximum = 10)]
    pub target_beta: f64,
    /// The units of its soils, its register rows and its scenarios.
    pub units: Units,
    /// How to analyse every asset that has no `analysis` of its own.
    pub analysis: Analysis,
    /// The soils that assets refer to by name.
    #[schema(max_items = 1000)]
    pub soils: Vec<Material>,
    /// How to read the owner's registers.
    #[serde(skip_serializing_if = "RegisterSettings::is_empty")]
    pub register: RegisterSettings,
    /// What each year may bring. With it, assets are ranked by their annual probability.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hazard: Option<NetworkHazard>,
    /// The ways to repair an asset that is a register row.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(max_items = 20)]
    pub repairs: Vec<Repair>,
    /// When to reassess every asset.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub schedule: Option<Schedule>,
    /// How much of the past to keep. Default: all of it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub keep: Option<Keep>,
}

/// How much of a portfolio's past is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Keep {
    /// The runs that ended last. Older ones go, but an asset's history keeps each result that differed from the one
    /// before.
    #[schema(minimum = 1, maximum = 1000000, example = 12)]
    pub runs: u32,
}

/// When a portfolio is reassessed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Schedule {
    /// Minute, hour, day of the month, month and day of the week.
    #[schema(example = "0 2 * * MON", max_length = 200)]
    pub cron: String,
    /// An IANA time zone. Default `UTC`.
    #[serde(default = "utc")]
    #[schema(example = "Europe/Dublin", max_length = 100)]
    pub timezone: String,
}

fn utc() -> String {
    "UTC".to_owned()
}

impl Default for Portfolio {
    fn default() -> Self {
        Self {
            name: None,
            target_beta: 3.8,
            units: Units::default(),
            analysis: Analysis::default(),
            soils: Vec::new(),
            register: RegisterSettings::default(),
            hazard: None,
            repairs: Vec::new(),
            schedule: None,
            keep: None,
        }
    }
}

impl Portfolio {
    /// Every fault but those of the cron expression, which only the queue can read.
    pub(crate) fn check(&self) -> Vec<Fault> {
        let mut faults = model::check_analysis(&self.analysis, "/analysis");
        if !self.soils.is_empty() {
            faults.extend(model::check_materials(&self.soils, "/soils"));
        }
        faults.extend(unfit_text("/name", self.name.as_deref(), 500));
        faults.extend(outside("/target_beta", Some(self.target_beta), 0.0..=10.0));
        faults.extend(outside("/keep/runs", self.keep.map(|keep| keep.runs.into()), 1.0..=1e6));
        let placed = [
            ("/analysis/surfaces", !self.analysis.surfaces.is_empty()),
            ("/analysis/search/toe_range", self.analysis.search.toe_range.is_some()),
            ("/analysis/search/crest_range", self.analysis.search.crest_range.is_some()),
        ];
        for (pointer, _) in placed.into_iter().filter(|(_, given)| *given) {
            faults.push(Fault::new(pointer, "belongs to one section, so give it in that asset's job"));
        }
        if self.analysis.hazard.is_some() {
            faults.push(Fault::new("/analysis/hazard", "belongs to one section; give the portfolio its own `hazard`"));
        }
        faults.extend(self.hazard.iter().flat_map(NetworkHazard::check));
        faults.extend(repair::check(&self.repairs, |name| self.soil(name).map(drop)));
        faults.extend(self.register.check(self));
        faults.extend(self.schedule.iter().flat_map(Schedule::check));
        faults
    }

    /// Whether the two make the same jobs, targets and repairs of every asset.
    pub(crate) fn assesses_like(&self, other: &Self) -> bool {
        (&self.soils, &self.analysis, self.units, &self.hazard, &self.repairs)
            == (&other.soils, &other.analysis, other.units, &other.hazard, &other.repairs)
    }

    /// The soil of this name. Letter case and spacing count only when two soils differ in nothing else.
    pub(super) fn soil(&self, name: &str) -> Result<&Material, String> {
        if let Some(soil) = self.soils.iter().find(|soil| soil.name == name) {
            return Ok(soil);
        }
        let folded = fold(name);
        match self.soils.iter().filter(|soil| fold(&soil.name) == folded).collect::<Vec<_>>()[..] {
            [soil] => Ok(soil),
            [first, second, ..] => Err(format!("\"{name}\" could be \"{}\" or \"{}\"", first.name, second.name)),
            [] => {
                let hint = model::suggestion(name, self.soils.iter().map(|soil| soil.name.as_str()));
                Err(format!("the portfolio has no soil named {}{hint}", model::quoted(name)))
            }
        }
    }
}

/// Lower case, with single spaces between the words.
pub(super) fn fold(name: &str) -> String {
    let words = name.split(|c: char| c.is_whitespace() || c == '_').filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ").to_lowercase()
}

impl Schedule {
    /// Checks the time zone. Pointers are those of a portfolio.
    pub(crate) fn check(&self) -> Vec<Fault> {
        let unknown = |_| {
            let detail = format!("\"{}\" is not an IANA time zone, such as Europe/Dublin", self.timezone);
            Fault::new("/schedule/timezone", detail)
        };
        jiff::tz::TimeZone::get(&self.timezone).err().map(unknown).into_iter().collect()
    }
}
