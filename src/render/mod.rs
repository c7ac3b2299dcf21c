//! Drawings, the calculation report and CSV, from a job and its result.

mod tables;

pub(crate) use tables::{correlation_csv, csv, modes_csv, system_csv};

use crate::model::{AnalysisResult, Job};

/// The report runs no script and loads nothing.
pub(crate) const REPORT_CSP: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

pub(crate) fn section_svg(_job: &Job, _result: Option<&AnalysisResult>) -> String {
    String::new()
}

pub(crate) fn report(_job: &Job, _result: &AnalysisResult) -> String {
    String::new()
}
