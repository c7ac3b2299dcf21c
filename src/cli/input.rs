//! Reading a job or a model file, and choosing one of a model's analyses.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::output::Misuse;
use crate::convert::{self, Conversion, Converted, MAX_FILE_BYTES};
use crate::model::{Job, input, quoted};

/// Reads one byte past the size limit at most, which is enough for the reader to refuse it.
pub(super) fn read(path: &Path) -> Result<Vec<u8>, Misuse> {
    let read = || -> io::Result<Vec<u8>> {
        let mut source: Box<dyn Read> = if path == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
        let mut bytes = Vec::new();
        source.by_ref().take(input::MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        if convert::is_model_file(&bytes) && bytes.len() > input::MAX_BYTES {
            source.take((MAX_FILE_BYTES - input::MAX_BYTES) as u64).read_to_end(&mut bytes)?;
        }
        Ok(bytes)
    };
    read().map_err(|error| Misuse(format!("cannot read {}: {error}", path.display())))
}

/// The analysis with this number, counted from 1.
pub(super) fn numbered(conversion: &Conversion, number: usize) -> Result<&Converted, Misuse> {
    let count = conversion.analyses.len();
    let missing = || Misuse(format!("--analysis must be from 1 to {count} for this file, but is {number}"));
    conversion.analyses.get(number.wrapping_sub(1)).ok_or_else(missing)
}

pub(super) fn job_of(analysis: &Converted) -> Result<&Job, Misuse> {
    let why = analysis.error.as_deref().unwrap_or_default().replace(char::is_control, " ");
    analysis.job.as_ref().ok_or_else(|| Misuse(format!("{} cannot be converted: {why}", quoted(&analysis.name))))
}
