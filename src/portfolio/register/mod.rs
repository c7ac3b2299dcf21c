//! Reads an asset register, as CSV, a workbook or GeoJSON, in the forms that people really save.
//!
//! `file` gives rows of cells, `header` says what each column holds, `row` makes an asset of a row, and `import`
//! sets the rows against the assets that are stored.

mod degrees;
mod entry;
mod fields;
mod file;
mod geometry;
mod grid;
mod header;
mod import;
mod lookup;
mod names;
mod notes;
mod numbers;
mod preview;
mod row;
mod settings;

#[cfg(test)]
mod tests;

use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};

use self::file::{Cell, Row, Table, narrow};
pub(crate) use self::import::{Register, Stored};
pub(crate) use self::preview::RegisterPreview;
pub(crate) use self::settings::RegisterSettings;
use crate::model::{Error, Fault};

/// The largest file that is read.
pub(crate) const MAX_REGISTER_BYTES: usize = 64 << 20;
/// How many rows may stand above the header.
const MAX_TITLE_ROWS: usize = 100;

/// What to do with a file, and what it alone cannot always settle.
#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct ImportOptions {
    /// Keep the stored fields and tags that the file has no column for, and an asset's own job.
    #[serde(default)]
    pub merge: bool,
    /// Import the sound rows, and list the others in `errors`.
    #[serde(default)]
    pub skip_faulty: bool,
    /// The encoding of a CSV file, such as `windows-1250` or `macintosh`. Default: detected.
    pub encoding: Option<String>,
    /// The decimal mark, for a file whose only clue is a number such as `1,250`.
    #[param(inline)]
    pub decimal: Option<DecimalMark>,
    /// The sheet to read, for a workbook that holds several registers.
    pub sheet: Option<String>,
}

/// What stands between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum DecimalMark {
    Point,
    Comma,
}

/// A fault of the file as a whole.
fn refusal(detail: impl Into<String>) -> Error {
    Error::Invalid(vec![Fault::new("", detail)])
}
