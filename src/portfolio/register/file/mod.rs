//! A file of any format as rows of cells.

mod biff;
mod format;
mod geojson;
mod ods;
mod table;
mod text;
mod workbook;
mod xls;
mod xlsx;
mod zipped;

use std::panic::{UnwindSafe, catch_unwind};

pub(super) use self::table::{Cell, Row, Table, narrow};
use super::names::Names;
use super::{ImportOptions, MAX_REGISTER_BYTES, refusal};
use crate::model::Error;

/// Tells the format from the bytes, since names and media types are often wrong.
pub(super) fn read(bytes: &[u8], names: &Names, options: &ImportOptions) -> Result<Table, Error> {
    if bytes.len() > MAX_REGISTER_BYTES {
        return Err(refusal(format!("the file is over the limit of {} MiB", MAX_REGISTER_BYTES >> 20)));
    }
    let sheet = options.sheet.as_deref();
    match bytes {
        [b'P', b'K', 3, 4, ..] => guarded(|| read_zipped(bytes, sheet, names)),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => guarded(|| workbook::read(xls::Xls::open(bytes)?, sheet, names)),
        _ => read_text(bytes, options.encoding.as_deref(), names),
    }
}

/// calamine can panic on a damaged workbook, which is the file's fault and not the service's.
fn guarded(read: impl FnOnce() -> Result<Table, Error> + UnwindSafe) -> Result<Table, Error> {
    catch_unwind(read).unwrap_or_else(|_| Err(workbook::unreadable("it is damaged")))
}

fn read_zipped(bytes: &[u8], sheet: Option<&str>, names: &Names) -> Result<Table, Error> {
    let mut archive = zipped::open(bytes)?;
    match zipped::part(&mut archive, "content.xml")? {
        Some(content) => workbook::read(ods::Ods::open(&content)?, sheet, names),
        None => workbook::read(xlsx::Xlsx::open(bytes, &mut archive)?, sheet, names),
    }
}

fn read_text(bytes: &[u8], encoding: Option<&str>, names: &Names) -> Result<Table, Error> {
    let (text, warning) = text::decode(bytes, encoding)?;
    let start = text.trim_start().chars().take(10).collect::<String>().to_lowercase();
    if ["<?xml", "<!doctype", "<html", "<table"].iter().any(|tag| start.starts_with(tag)) {
        return Err(refusal("the file is a web page or XML; open it in a spreadsheet, and save it as .xlsx"));
    }
    let mut table = if geojson::is_json(&text) { geojson::read(&text, names)? } else { text::read(&text, names)? };
    table.warnings.extend(warning);
    Ok(table)
}
