//! Job in, result out. Synchronous, with no I/O.

mod analysis;
mod annual;
mod context;
mod control;
mod equilibrium;
mod fields;
#[cfg(feature = "unstable-kernels")]
pub mod kernels;
mod lanes;
mod modes;
mod optimisers;
mod planar;
mod prepared;
mod random;
mod reliability;
mod screening;
mod search;
mod search_warnings;
mod section;
mod seepage;
mod slice_table;
mod solved;
mod surface;
mod sweep;
mod system;
mod triangles;
mod uplift_van;
mod variables;
mod warnings;
mod water_warnings;
mod zones;

pub(crate) use analysis::VERSION;
pub(crate) use annual::FRAGILITY_INDICES;
pub(crate) use control::Control;
pub(crate) use slice_table::slice_table;
pub(crate) use system::request::system_bounds;
pub(crate) use variables::normal::{cdf, inverse_cdf};

use crate::model::{AnalysisResult, Error, Job};
use prepared::Prepared;

/// Finds a slope's failure modes and the probability that it fails.
pub fn analyze(job: &Job) -> Result<AnalysisResult, Error> {
    analyze_with(job, &Control::parallel())
}

pub(crate) fn analyze_with(job: &Job, control: &Control) -> Result<AnalysisResult, Error> {
    let prepared = Prepared::checked(job)?;
    let values = job.analysis.sweep.as_ref().map_or(&[][..], |sweep| &sweep.values);
    let own = 1.0 / (1 + values.len()) as f64;
    let mut result = analysis::analyse(job, prepared, &control.part(0.0, own))?;
    if !values.is_empty() {
        sweep::sweep(job, values, &mut result, &control.part(own, 1.0))?;
    }
    control.report(1.0);
    Ok(result)
}

/// Every refusal that can be made before a job is queued.
pub(crate) fn check(job: &Job) -> Result<(), Error> {
    Prepared::checked(job).map(drop)
}
