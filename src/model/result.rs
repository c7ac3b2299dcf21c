//! What an analysis finds.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Analysis, Annual, Crossing, DesignField, FlowNet, OverLength, Sampler, Shape, Surface, Units, ZoneResult};

/// The failure modes of a slope and the probability that it fails, in the job's units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct AnalysisResult {
    /// Changes whenever results can.
    pub engine_version: String,
    /// The job's units.
    pub units: Units,
    /// Every setting as used, with the defaults filled in.
    pub analysis: Analysis,
    /// The names of the random variables.
    pub variables: Vec<String>,
    /// The surface with the lowest factor of safety at the means.
    pub deterministic: Deterministic,
    /// The distinct failure modes, most likely first.
    pub modes: Vec<Mode>,
    /// The correlation of each pair of modes, in their order. Null with no random variable.
    pub correlation: Option<Vec<Vec<f64>>>,
    /// The probability that the slope fails at all. Null with no random variable.
    pub system: Option<System>,
    /// One entry for each of the section's zones.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub zones: Vec<ZoneResult>,
    /// Present with `analysis.hazard`. Nothing else in the result takes in the hazard.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub annual: Option<Annual>,
    /// One entry for each value of `analysis.sweep`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sweep: Option<Vec<SweepPoint>>,
    /// The solution of `water.seepage`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seepage: Option<FlowNet>,
    /// What to check before relying on the numbers.
    pub warnings: Vec<Warning>,
    /// The work done.
    pub effort: Effort,
}

impl AnalysisResult {
    /// Whether any mode has a corrected probability beside its first-order one.
    pub(crate) fn is_corrected(&self) -> bool {
        self.modes.iter().any(|mode| mode.corrected_probability.is_some())
    }
}

/// The surface with the lowest factor of safety at the means.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Deterministic {
    /// At the means.
    pub factor_of_safety: f64,
    /// The reliability index of this surface, if it has one.
    pub beta: Option<f64>,
    /// Where it lies.
    pub surface: Surface,
}

/// The most likely surface of one mechanism.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Mode {
    /// 1 is the most likely.
    pub rank: usize,
    /// The form of its surface.
    pub kind: Shape,
    /// The reliability index: negative when the slope fails at the medians, null when no design point exists.
    pub beta: Option<f64>,
    /// The probability that this surface fails, as its index gives it.
    pub probability_of_failure: Option<f64>,
    /// The probability that this surface fails, by line sampling, and so free of FORM's linearisation. Absent with the
    /// moment methods, or with no index.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub corrected_probability: Option<f64>,
    /// At the means.
    pub factor_of_safety: f64,
    /// Where it lies.
    pub surface: Surface,
    /// The way the soil moves.
    pub direction: Direction,
    /// The materials along the surface.
    pub materials: Vec<String>,
    /// The reinforcement that it crosses, from the toe to the crest.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub reinforcement: Vec<Crossing>,
    /// The area of the sliding soil, in m² or ft².
    pub area: f64,
    /// The greatest vertical depth, in m or ft.
    pub depth: f64,
    /// The likeliest values of the variables at failure.
    pub design_point: BTreeMap<String, f64>,
    /// A unit vector in independent standard normal space. The design point is `beta * alpha`.
    pub alpha: BTreeMap<String, f64>,
    /// The share of each physical variable. They sum to 1.
    pub importance: BTreeMap<String, f64>,
    /// For the first mode, a map of each random field that matters to it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub design_fields: Vec<DesignField>,
}

/// The way a slip moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Direction {
    /// Toward smaller x.
    Left,
    /// Toward greater x.
    Right,
}

/// The probability that any surface fails, and first-order bounds over the listed modes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct System {
    /// The best estimate. With no simulation it is at least the greatest `corrected_probability`. It counts surfaces that
    /// are not listed, so it can exceed their sum. The bounds are first-order, and need not hold it.
    pub probability_of_failure: f64,
    /// The coefficient of variation of that estimate. Absent when it is not sampled.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cov: Option<f64>,
    /// The index of that probability. Null when it is exactly 0 or 1.
    pub beta: Option<f64>,
    /// The level of that index.
    pub performance: Performance,
    /// Ditlevsen's lower bound, with exact joint probabilities.
    pub lower: f64,
    /// Ditlevsen's upper bound, with exact joint probabilities.
    pub upper: f64,
    /// Ditlevsen's bounds with his two-term estimates of the joint probabilities.
    pub ditlevsen_approximate: Bounds,
    /// The bounds that ignore the size of the correlations.
    pub unimodal: Bounds,
    /// The probability that any listed mode fails, each taken as a plane in normal space.
    pub multinormal: f64,
    /// Present when `analysis.simulation` asked for one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub simulation: Option<SimulationResult>,
    /// Present with `section.length`. Everything else here is for one section.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub over_length: Option<OverLength>,
}

impl System {
    /// The estimate's coefficient of variation, which a result from engine 0.2.0 holds only in its simulation.
    pub(crate) fn scatter(&self) -> Option<f64> {
        self.cov.or_else(|| self.simulation.as_ref()?.cov)
    }

    /// Whether the probability is only a bound, since no sample failed.
    pub(crate) fn is_upper_bound(&self) -> bool {
        self.simulation.as_ref().is_some_and(|simulation| simulation.is_upper_bound)
    }
}

/// Bounds on a probability.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Bounds {
    /// The least it can be.
    pub lower: f64,
    /// The most it can be.
    pub upper: f64,
}

/// The US Army Corps of Engineers' level for a reliability index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Performance {
    /// Below 1.5.
    Hazardous,
    /// From 1.5.
    Unsatisfactory,
    /// From 2.
    Poor,
    /// From 2.5.
    BelowAverage,
    /// From 3.
    AboveAverage,
    /// From 4.
    Good,
    /// From 5.
    High,
}

impl Performance {
    pub(crate) fn of(beta: f64) -> Self {
        let levels = [
            (5.0, Self::High),
            (4.0, Self::Good),
            (3.0, Self::AboveAverage),
            (2.5, Self::BelowAverage),
            (2.0, Self::Poor),
            (1.5, Self::Unsatisfactory),
        ];
        levels.into_iter().find(|(from, _)| beta >= *from).map_or(Self::Hazardous, |(_, level)| level)
    }
}

/// The system probability from sampling.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct SimulationResult {
    /// The sampler that ran.
    pub method: Sampler,
    /// The estimate, or a 95% upper bound when `is_upper_bound` is true.
    pub probability_of_failure: f64,
    /// The estimate's coefficient of variation. Null for an upper bound.
    pub cov: Option<f64>,
    /// The soil states tried.
    pub samples: u64,
    /// Why it stopped.
    pub stopped_by: StoppedBy,
    /// True when no sample failed.
    pub is_upper_bound: bool,
}

/// Why a simulation stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum StoppedBy {
    /// It reached `target_cov`.
    TargetCov,
    /// It reached `max_samples` first.
    MaxSamples,
}

/// The whole slope at one value of a swept quantity.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct SweepPoint {
    /// The constant, or the mean.
    pub value: f64,
    /// The lowest at the means. Null when nothing can slide at this value.
    pub factor_of_safety: Option<f64>,
    /// The system's index.
    pub beta: Option<f64>,
    /// The system's probability.
    pub probability_of_failure: Option<f64>,
    /// The form of the first mode.
    pub first_mode_kind: Option<Shape>,
    /// The depth of the first mode, in m or ft.
    pub first_mode_depth: Option<f64>,
}

/// Something to check before relying on a result.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Warning {
    /// A stable name for programs.
    #[schema(example = "surface_at_section_edge")]
    pub code: String,
    /// What happened and what to do.
    pub message: String,
    /// The rank of the mode it concerns.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mode: Option<usize>,
}

impl Warning {
    pub(crate) fn new(code: &str, message: impl Into<String>) -> Self {
        Self { code: code.to_owned(), message: message.into(), mode: None }
    }
}

/// The work an analysis did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Effort {
    /// Trial surfaces sliced and solved.
    pub surfaces: u64,
}

/// Modes from any source, as reliability indices and their correlation matrix.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct BoundsRequest {
    /// The reliability index of each mode, in any order.
    #[schema(min_items = 1, max_items = 100, example = json!([2.4, 2.83]))]
    pub betas: Vec<f64>,
    /// A symmetric matrix with ones on its diagonal.
    #[schema(max_items = 100, example = json!([[1, 0.75], [0.75, 1]]))]
    pub correlation: Vec<Vec<f64>>,
}
