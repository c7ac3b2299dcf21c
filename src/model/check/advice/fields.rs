//! Random fields and lengths that do less than they seem to.

use crate::model::{Job, Shape, Warning};

pub(super) fn all(job: &Job, warnings: &mut Vec<Warning>) {
    let (section, analysis) = (&job.section, &job.analysis);
    let has_field =
        section.quantities().iter().any(|(_, given)| given.fluctuation().is_some_and(|given| given.is_in_section()));
    let doubts = [
        (
            section.length.is_some() && !section.varies_along(),
            "length_has_no_effect",
            "no soil has a fluctuation.along, so the whole length fails or stands as one section does",
        ),
        (
            section.length.is_none() && section.varies_along(),
            "along_ignored",
            "fluctuation.along has no effect without section.length: the probability is that of one section",
        ),
        (
            has_field && analysis.shape == Some(Shape::Planar),
            "planar_slips_average_fields",
            "a planar slip averages a random field over its whole face, so a slip in one weak part of a face is left out; search circles or polylines too",
        ),
    ];
    warnings.extend(doubts.into_iter().filter(|doubt| doubt.0).map(|(_, code, message)| Warning::new(code, message)));
}
