//! Warnings about input that is valid but probably not what was meant.

mod fields;
mod geometry;
mod idle;
mod reach;
mod values;
mod water;

use crate::model::{Job, Strata, Warning};

/// Likely mistakes in a valid job.
pub(crate) fn advice(job: &Job) -> Vec<Warning> {
    let mut warnings = Vec::new();
    values::all(job, &mut warnings);
    idle::materials(&job.section, &mut warnings);
    idle::water(&job.section, &mut warnings);
    idle::strengths(job, &mut warnings);
    fields::all(job, &mut warnings);
    idle::rain(&job.section, &mut warnings);
    if let Ok(strata) = Strata::new(&job.section, job.units) {
        idle::loads(&job.section, &strata, &mut warnings);
        geometry::trimmed_sides(&strata, job.units, &mut warnings);
        geometry::assumed_weights(job, &strata, &mut warnings);
        water::all(job, &strata, &mut warnings);
    }
    warnings
}
