//! One analysis for each value of a quantity: a fragility curve.

use super::Control;
use super::analysis::analyse;
use super::prepared::Prepared;
use crate::model::{AnalysisResult, Error, Job, SweepPoint, Warning};

/// Adds the sweep to the result of the job as given. A value with no answer gets nulls and a warning.
pub(super) fn sweep(job: &Job, values: &[f64], result: &mut AnalysisResult, control: &Control) -> Result<(), Error> {
    let mut points = Vec::new();
    let share = |i: usize| i as f64 / values.len() as f64;
    for (i, &value) in values.iter().enumerate() {
        let swept =
            job.swept(value).ok_or_else(|| Error::NoSolution("the swept quantity is not in the section".into()));
        let found = match swept
            .and_then(|swept| analyse(&swept, Prepared::new(&swept)?, &control.part(share(i), share(i + 1))))
        {
            Ok(found) => Some(found),
            Err(Error::Cancelled) => return Err(Error::Cancelled),
            Err(why) => {
                result.warnings.push(Warning::new("sweep_point_failed", format!("At {value}: {why}.")));
                None
            }
        };
        let system = found.as_ref().and_then(|found| found.system.as_ref());
        let first = found.as_ref().and_then(|found| found.modes.first());
        points.push(SweepPoint {
            value,
            factor_of_safety: found.as_ref().map(|found| found.deterministic.factor_of_safety),
            beta: system.and_then(|system| system.beta),
            probability_of_failure: system.map(|system| system.probability_of_failure),
            first_mode_kind: first.map(|mode| mode.kind),
            first_mode_depth: first.map(|mode| mode.depth),
        });
        for found in found.iter() {
            result.effort.surfaces += found.effort.surfaces;
            let doubts = found.warnings.iter().filter(|warning| warning.code.ends_with("not_converged"));
            result.warnings.extend(
                doubts.map(|doubt| Warning::new(&doubt.code, format!("At {value} in the sweep: {}", doubt.message))),
            );
        }
    }
    result.sweep = Some(points);
    Ok(())
}
