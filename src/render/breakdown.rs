//! The system's probability as that of its likeliest mode, and what the other surfaces add.

use crate::model::AnalysisResult;

/// Two parts that add up to the system's probability as it is printed, to three figures.
pub(crate) struct Breakdown {
    /// That of the mode with the greatest corrected probability, which need not be the first.
    pub(crate) rank: usize,
    pub(crate) corrected: f64,
    /// `None` when a simulation gave less than that one mode.
    pub(crate) others: Option<f64>,
}

impl Breakdown {
    /// `None` with no corrected probability, or when the outcome is certain.
    pub(crate) fn of(result: &AnalysisResult) -> Option<Self> {
        let system = result.system.as_ref().filter(|system| system.beta.is_some())?;
        let modes = result.modes.iter().filter_map(|mode| Some((mode.rank, mode.corrected_probability?)));
        let (rank, corrected) = modes.reduce(|most, next| if next.1 > most.1 { next } else { most })?;
        let printed = |value: f64| format!("{value:.2e}").parse().unwrap_or(value);
        let others: f64 = printed(system.probability_of_failure) - printed(corrected);
        Some(Self { rank, corrected, others: (others >= 0.0).then_some(others) })
    }
}
