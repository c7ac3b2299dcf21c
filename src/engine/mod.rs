//! Job in, result out. Synchronous, with no I/O.

mod analysis;
mod context;
mod control;
mod equilibrium;
#[cfg(feature = "unstable-kernels")]
pub mod kernels;
mod lanes;
mod modes;
mod planar;
mod random;
mod reliability;
mod search;
mod section;
mod solved;
mod surface;
mod sweep;
mod system;
mod variables;
mod warnings;

pub(crate) use control::Control;
pub(crate) use system::request::system_bounds;

use crate::model::{AnalysisResult, Direction, Error, Fault, Job};

/// Changes whenever a result can.
pub(crate) const VERSION: &str = "0.2.0";

/// Finds a slope's failure modes and the probability that it fails.
pub fn analyze(job: &Job) -> Result<AnalysisResult, Error> {
    analyze_with(job, &Control::parallel())
}

pub(crate) fn analyze_with(job: &Job, control: &Control) -> Result<AnalysisResult, Error> {
    check(job)?;
    let values = job.analysis.sweep.as_ref().map_or(&[][..], |sweep| &sweep.values);
    let own = 1.0 / (1 + values.len()) as f64;
    let mut result = analysis::analyse(job, &control.part(0.0, own))?;
    if !values.is_empty() {
        sweep::sweep(job, values, &mut result, &control.part(own, 1.0))?;
    }
    control.report(1.0);
    Ok(result)
}

/// Every refusal that can be made before a job is queued.
pub(crate) fn check(job: &Job) -> Result<(), Error> {
    crate::model::refuse(crate::model::check(job))?;
    variables::Transform::new(&job.section).map_err(Error::Invalid)?;
    if job.analysis.surfaces.is_empty() {
        return Ok(());
    }
    let slope = section::Slope::new(job)?;
    let variables = variables::Variables::new(&job.section, &slope)?;
    let planes = planar::Plane::all(&slope, &variables);
    let misplaced = job.analysis.surfaces.iter().enumerate().filter_map(|(i, given)| {
        let why = match planar::plane_drawn_by(&slope, &planes, &variables.means, given) {
            Some(_) => return None,
            None if given.is_slab() && slope.method.needs_circle() => "is not a planar slip of this section".into(),
            None => surface::place(&slope, given, Direction::Right)
                .or(surface::place(&slope, given, Direction::Left))
                .err()?,
        };
        Some(Fault::new(format!("/analysis/surfaces/{i}"), why))
    });
    crate::model::refuse(misplaced.collect())
}
