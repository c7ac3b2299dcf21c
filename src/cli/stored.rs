//! Another program's stored result, beside Slipfield's on the same surface.

use crate::convert::Stored;
use crate::engine;
use crate::model::{Analysis, Deterministic, Job, Method};

/// The results agree if F differs by at most this share, or the second by Uplift-Van; and beta by the third.
const AGREEMENT: [f64; 3] = [0.02, 0.04, 0.15];

pub(super) struct Beside<'a> {
    pub(super) stored: &'a Stored,
    /// Or why there is no result.
    pub(super) ours: Result<Deterministic, String>,
    method: Method,
}

impl<'a> Beside<'a> {
    pub(super) fn new(job: &Job, stored: &'a Stored) -> Self {
        let ours = stored.surface.clone().ok_or("the file does not hold the surface".to_owned()).and_then(|surface| {
            let job = Job { analysis: Analysis { surfaces: vec![surface], ..job.analysis.clone() }, ..job.clone() };
            engine::analyze(&job).map(|result| result.deterministic).map_err(|error| error.to_string())
        });
        Self { stored, ours, method: job.analysis.method }
    }

    /// The share by which our F lies above the stored one.
    pub(super) fn excess(&self) -> Option<f64> {
        Some(self.ours.as_ref().ok()?.factor_of_safety / self.stored.factor_of_safety? - 1.0)
    }

    pub(super) fn agrees(&self) -> bool {
        let (Ok(ours), allowed) = (&self.ours, AGREEMENT[usize::from(self.method == Method::UpliftVan)]) else {
            return false;
        };
        let is_near = |stored: f64| ours.beta.is_some_and(|beta| (beta - stored).abs() <= AGREEMENT[2]);
        self.excess().is_none_or(|excess| excess.abs() <= allowed) && self.stored.beta.is_none_or(is_near)
    }

    /// For a summary.
    pub(super) fn lines(&self) -> Vec<(&'static str, String)> {
        let figures = |factor: Option<f64>, beta: Option<f64>| {
            let parts = [factor.map(|factor| format!("F {factor:.3}")), beta.map(|beta| format!("beta {beta:.2}"))];
            parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
        };
        let ours = match &self.ours {
            Ok(ours) if self.agrees() => figures(Some(ours.factor_of_safety), ours.beta),
            Ok(ours) => {
                figures(Some(ours.factor_of_safety), ours.beta)
                    + ". They DIFFER: read the notes, and check that the stored result is not stale"
            }
            Err(why) => format!("none: {why}"),
        };
        vec![
            ("Stored in the file", figures(self.stored.factor_of_safety, self.stored.beta)),
            ("Ours on that surface", ours),
        ]
    }
}
