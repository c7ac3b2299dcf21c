//! Job in, result out. Synchronous, with no I/O.

mod control;
mod probability;
mod search;
mod shallow;
mod system;

pub(crate) use control::Control;
pub(crate) use system::request::system_bounds;

use crate::model::{AnalysisResult, Error, Job};

/// Changes whenever a result can.
pub(crate) const VERSION: &str = "0.1.0";

/// Finds a slope's failure modes and the probability that it fails.
pub fn analyze(job: &Job) -> Result<AnalysisResult, Error> {
    analyze_with(job, &Control::parallel())
}

pub(crate) fn analyze_with(job: &Job, control: &Control) -> Result<AnalysisResult, Error> {
    check(job)?;
    control.proceed()?;
    Err(Error::NoSolution("the engine is not built yet".into()))
}

/// Every refusal that can be made before a job is queued.
pub(crate) fn check(job: &Job) -> Result<(), Error> {
    crate::model::refuse(crate::model::check(job))?;
    probability::transform::Transform::new(&job.section).map(drop).map_err(Error::Invalid)
}
