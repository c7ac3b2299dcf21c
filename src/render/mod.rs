//! Drawings, the calculation report and CSV, from a job and its result.
//!
//! All markup is built with `maud`, which escapes what it is given, so that users' names stay text.

mod breakdown;
mod figures;
mod report;
mod section;
mod svg;
mod tables;

#[cfg(test)]
mod tests;

pub(crate) use breakdown::Breakdown;
pub(crate) use report::{AssessedAsset, REPORT_CSP, ReportOptions, report};
pub(crate) use section::section_svg;
pub(crate) use tables::{correlation_csv, csv, modes_csv, slices_csv, system_csv};
