//! What each year may bring to a whole network.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Earthwork, outside, water};
use crate::model::{self, Effect, Fault, Hazard, Job, Place, Point, PointSchema, Survived, Units, figure, word};

/// EN 1990's index for one year, in its middle class of consequence.
pub(super) const ANNUAL_TARGET: f64 = 4.7;

/// The year's greatest rise of the water, earthquake or storm, in the portfolio's units. It acts as a scenario does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct NetworkHazard {
    /// What its values are.
    pub kind: HazardKind,
    /// How long the rain lasts. Only for `rain`, which needs it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0.01, maximum = 100000)]
    pub hours: Option<f64>,
    /// Pairs of a period in years, above 1, and the value that is passed once in that time. Both must rise.
    #[schema(value_type = Vec<PointSchema>, min_items = 2, max_items = 100, example = json!([[2, 0.2], [100, 1.1]]))]
    pub return_periods: Vec<Point>,
    /// The worst that every asset under this hazard is known to have stood.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub survived: Option<Survived>,
    /// The index that the annual probability should reach. Default 4.7.
    #[serde(default = "annual_target")]
    #[schema(minimum = 0, maximum = 10)]
    pub target_beta: f64,
}

fn annual_target() -> f64 {
    ANNUAL_TARGET
}

/// What the values of a hazard are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum HazardKind {
    /// A rise of the water, in m or ft.
    WaterRise,
    /// The horizontal seismic coefficient.
    Kh,
    /// An intensity of rain, in mm/h or in/h.
    Rain,
}

impl NetworkHazard {
    /// Its name in a job. Curves with one label can be read at one value.
    pub(crate) fn label(&self) -> String {
        self.hours.map_or_else(|| word(&self.kind), |hours| format!("rain for {} h", figure(hours)))
    }

    /// The values that it can take.
    pub(crate) fn range(&self) -> std::ops::RangeInclusive<f64> {
        match self.kind {
            HazardKind::WaterRise => -1000.0..=1000.0,
            HazardKind::Kh => 0.0..=1.0,
            HazardKind::Rain => 0.0..=10_000.0,
        }
    }

    /// Pointers are those of a portfolio or an asset.
    pub(super) fn check(&self) -> Vec<Fault> {
        let mut faults = model::check_hazard_curve(&self.return_periods, self.survived, "/hazard");
        for (i, [_, value]) in self.return_periods.iter().enumerate() {
            faults.extend(outside(&format!("/hazard/return_periods/{i}/1"), Some(*value), self.range()));
        }
        faults.extend(outside("/hazard/survived/value", self.survived.map(|past| past.value), self.range()));
        if self.hours.is_some() != (self.kind == HazardKind::Rain) {
            faults.push(Fault::new("/hazard/hours", "is needed for rain, and for no other kind"));
        }
        faults
    }

    /// Gives a job this hazard, or says why it cannot act there. The values stay in the portfolio's `units`.
    pub(super) fn apply(&self, job: &mut Job, row: Option<&Earthwork>, units: Units) -> Result<(), String> {
        let effects = match self.kind {
            HazardKind::WaterRise => water::effects_of_rise(job, units)?,
            HazardKind::Rain => water::effects_of_rain(job, row, self.hours.unwrap_or_default(), units)?,
            HazardKind::Kh => {
                vec![Effect { variable: Place::Kh.name(&job.section), at_zero: 0.0, rate: 1.0, min: None, max: None }]
            }
        };
        let return_periods = self.return_periods.clone();
        job.analysis.hazard = Some(Hazard { variable: self.label(), return_periods, survived: self.survived, effects });
        Ok(())
    }

    pub(super) fn raises_water(&self) -> bool {
        self.kind != HazardKind::Kh
    }
}
