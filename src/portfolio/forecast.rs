//! An asset's fragility curve, as a forecast reads it.

use serde::{Deserialize, Serialize};

use super::template::TRACK;
use super::{RankingItem, whole_length};
use crate::engine::{FRAGILITY_INDICES, cdf, inverse_cdf};
use crate::model::{AnalysisResult, FragilityPoint, Performance};

/// It is kept short, since a forecast reads one for every asset.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Fragility {
    /// The hazard's name in the job.
    pub of: String,
    /// A value of the hazard, the index of any slip there, and that of a slip that counts in the ranking.
    points: Vec<[f64; 3]>,
}

/// A curve at one value of its hazard.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    pub beta: f64,
    /// Of a slip that counts in the ranking.
    pub ranked_beta: f64,
    is_extrapolated: bool,
}

impl Fragility {
    pub(crate) fn of(result: &AnalysisResult) -> Option<Self> {
        let result = whole_length(result);
        let (annual, hazard) = (result.annual.as_ref()?, result.analysis.hazard.as_ref()?);
        let ranked =
            annual.zones.iter().find(|zone| zone.name == TRACK).map_or(&annual.fragility, |zone| &zone.fragility);
        let index = |point: &FragilityPoint| {
            let beta = (-inverse_cdf(point.probability_of_failure)).clamp(FRAGILITY_INDICES[0], FRAGILITY_INDICES[1]);
            (beta * 1e3).round() / 1e3
        };
        let short = |value: f64| format!("{value:.6e}").parse().unwrap_or(value);
        let points = annual.fragility.iter().zip(ranked).map(|(any, own)| [short(any.value), index(any), index(own)]);
        let mut points: Vec<_> = points.collect();
        points.dedup_by_key(|point| point[0]);
        Some(Self { of: hazard.variable.clone(), points })
    }

    /// Below its first point the curve is level. Beyond its last it goes on as it was going, but never to safety.
    pub(crate) fn at(&self, value: f64) -> Option<Reading> {
        let next = self.points.partition_point(|point| point[0] < value).max(1).min(self.points.len().checked_sub(1)?);
        let [low, high] = [self.points[next.checked_sub(1)?], self.points[next]];
        let along = ((value - low[0]) / (high[0] - low[0])).max(0.0);
        let [beta, ranked_beta] = [1, 2].map(|column| {
            let beta = (low[column] + along * (high[column] - low[column])).max(FRAGILITY_INDICES[0]);
            if along > 1.0 { beta.min(high[column]) } else { beta }
        });
        Some(Reading { beta, ranked_beta: ranked_beta.max(beta), is_extrapolated: value < low[0] || value > high[0] })
    }
}

impl Reading {
    pub(crate) fn ranked_probability(&self) -> f64 {
        probability(self.ranked_beta)
    }
}

fn probability(beta: f64) -> f64 {
    if beta >= FRAGILITY_INDICES[1] { 0.0 } else { cdf(-beta) }
}

impl RankingItem {
    /// Takes the figures of a reading, or of none, in place of its own. Those that a curve does not hold are dropped.
    pub(crate) fn read_from(&mut self, reading: Option<Reading>) {
        let own = std::mem::take(&mut self.summary);
        self.summary.warnings = own.warnings;
        self.beta_change = None;
        let Some(Reading { beta, ranked_beta, is_extrapolated }) = reading else { return };
        self.summary.beta = (beta < FRAGILITY_INDICES[1]).then_some(beta);
        self.summary.probability_of_failure = Some(probability(beta));
        self.summary.track_probability = own.track_probability.map(|_| probability(ranked_beta));
        self.summary.performance = Some(Performance::of(beta));
        self.beta_change = self.summary.beta.zip(own.beta).map(|(forecast, baseline)| forecast - baseline);
        self.extrapolated = is_extrapolated.then_some(true);
    }
}
