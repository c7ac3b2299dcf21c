//! Reads an asset register, as CSV or xlsx, in the forms that people really save.

mod columns;
mod numbers;
mod row;
mod table;
mod text;
mod workbook;

#[cfg(test)]
mod tests;

use std::collections::HashMap;

use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};

use self::columns::Header;
use self::row::RowReader;
use self::table::{Cell, MAX_COLUMNS, Row, Table, narrow};
use super::{Asset, Portfolio};
use crate::model::{self, Error, Fault, Warning};

/// The largest file that is read.
pub(crate) const MAX_REGISTER_BYTES: usize = 64 << 20;
/// Reading stops at this many faults.
const MAX_FAULTS: usize = 10_000;
/// How many rows may stand above the header.
const MAX_TITLE_ROWS: usize = 100;

/// Gives every asset of a register, or every fault in it. A row's faults point to `/rows/{number}/{column}`.
pub(crate) fn import(
    bytes: &[u8],
    id: &str,
    portfolio: &Portfolio,
    options: &ImportOptions,
) -> Result<Register, Error> {
    if bytes.len() > MAX_REGISTER_BYTES {
        return Err(refusal(format!("the file is over the limit of {} MiB", MAX_REGISTER_BYTES >> 20)));
    }
    let table = match bytes {
        [b'P', b'K', 3, 4, ..] => workbook::read(bytes, options.sheet.as_deref())?,
        [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            return Err(refusal("the file is an old .xls workbook, or has a password; save it as plain .xlsx or CSV"));
        }
        _ => text::read(bytes, options.encoding.as_deref())?,
    };
    let (header, start) = Header::find(&table, portfolio.units)?;
    let rows = || table.rows(start).filter(|row| !header.is_repeated_by(row));
    let decimal = options.decimal.or_else(|| numbers::decimal_mark(rows(), &header, table.usual_mark));
    let reader = RowReader { header: &header, decimal, portfolio, portfolio_id: id };
    let mut unpriced = 0;
    let assets = read_rows(rows().inspect(|row| unpriced += usize::from(reader.lacks_consequence(row))), &reader)?;
    if assets.is_empty() {
        return Err(refusal("the register has no row below its header"));
    }
    let warnings = [table.warnings, advice(&assets, &header, unpriced)].concat();
    Ok(Register { assets, warnings })
}

/// What a file alone cannot always settle.
#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct ImportOptions {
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

/// A register that has no fault.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Register {
    /// Each with its id, in the file's order.
    pub assets: Vec<(String, Asset)>,
    /// What the owner should know about how the file was read.
    pub warnings: Vec<Warning>,
}

fn read_rows(rows: impl Iterator<Item = Row>, reader: &RowReader) -> Result<Vec<(String, Asset)>, Error> {
    let mut assets = Vec::new();
    let mut first_rows = HashMap::new();
    let mut faults = Vec::new();
    for row in rows {
        if faults.len() >= MAX_FAULTS {
            faults.push(Fault::new("", format!("reading stopped at row {}, after {MAX_FAULTS} faults", row.number)));
            break;
        }
        let (id, read) = reader.read(&row);
        let mut causes = read.as_ref().err().cloned().unwrap_or_default();
        if let Some(id) = &id {
            let first = *first_rows.entry(id.clone()).or_insert(row.number);
            causes.extend((first != row.number).then(|| ("id".to_owned(), format!("is also that of row {first}"))));
        }
        faults.extend(causes.iter().map(|(column, cause)| row_fault(row.number, id.as_deref(), column, cause)));
        assets.extend(id.zip(read.ok()));
    }
    model::refuse(faults).map(|()| assets)
}

fn row_fault(number: usize, id: Option<&str>, column: &str, cause: &str) -> Fault {
    let row = id.map_or_else(|| format!("row {number}"), |id| format!("row {number} ({id})"));
    match column {
        "" => Fault::new(format!("/rows/{number}"), format!("{row}: {cause}")),
        _ => Fault::new(format!("/rows/{number}/{column}"), format!("{row}, {column}: {cause}")),
    }
}

/// The defaults and conventions that this register met, where they could surprise.
fn advice(assets: &[(String, Asset)], header: &Header, unpriced: usize) -> Vec<Warning> {
    let count = |code, what: &str, test: &dyn Fn(&super::Slope) -> bool| {
        let mut ids = assets.iter().filter(|(_, asset)| asset.slope.as_ref().is_some_and(test)).map(|(id, _)| id);
        let first = ids.next()?;
        Some(Warning::new(code, format!("{what} (rows: {}, the first being {first})", ids.count() + 1)))
    };
    let tags = header.tags.iter().map(|(_, name)| name.as_str()).collect::<Vec<_>>().join(", ");
    let warnings = [
        (unpriced > 0).then(|| {
            Warning::new("no_consequence", format!("with no consequence given, it is taken as 1 (rows: {unpriced})"))
        }),
        (!tags.is_empty()).then(|| Warning::new("columns_kept_as_tags", format!("kept as tags, not analysed: {tags}"))),
        count(
            "no_pore_pressure",
            "with neither water_depth nor ru, a slope is dry unless its soil has an ru",
            &|slope| slope.water_depth.is_none() && slope.ru.is_none(),
        ),
        count(
            "ru_replaces_water_table",
            "with both ru and water_depth, ru governs in the slope's soil, and the table only in another foundation soil",
            &|slope| slope.water_depth.is_some() && slope.ru.is_some_and(|ru| ru > 0.0),
        ),
    ];
    warnings.into_iter().flatten().collect()
}

/// A fault of the file as a whole.
fn refusal(detail: impl Into<String>) -> Error {
    Error::Invalid(vec![Fault::new("", detail)])
}
