//! Delimited text, in any encoding and with any usual separator.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::table::MAX_COLUMNS;
use super::{Cell, Names, Row, Table, refusal};
use crate::model::{Error, Warning};
use crate::portfolio::register::{DecimalMark, MAX_TITLE_ROWS};

pub(super) fn read(text: &str, names: &Names) -> Result<Table, Error> {
    let likeness = |separator: &u8| {
        // Where no column's name is known, the separator that gives the most cells is the likeliest.
        let likeness = |row: Row| match names.count(&row) {
            0 => (0, row.cells.len()),
            known => (known, 0),
        };
        records(text, *separator).take(MAX_TITLE_ROWS).map(likeness).max()
    };
    let separator = b"|\t;,".iter().copied().max_by_key(likeness).unwrap_or(b',');
    let usual_mark = (separator == b',').then_some(DecimalMark::Point);
    let mut table = Table::default();
    table.usual_mark = usual_mark;
    let (mut header_width, mut last) = (None, (0, 0));
    for row in records(text, separator) {
        match header_width {
            Some(width) => check_quotes(&row, separator, width)?,
            None => header_width = names.is_header(&row).then_some(row.cells.len()),
        }
        last = (row.number, row.cells.len());
        table.push(&row)?;
    }
    let ends_in_data =
        table.rows(table.len().saturating_sub(1)).any(|row| row.number == last.0) && !text.ends_with(['\n', '\r']);
    if ends_in_data && header_width.is_some_and(|width| last.1 < width) {
        return Err(refusal(format!("the file stops in the middle of row {}, so it seems to be cut short", last.0)));
    }
    Ok(table)
}

/// The text, and a warning if its encoding had to be inferred from the letters in it.
pub(super) fn decode<'a>(bytes: &'a [u8], label: Option<&str>) -> Result<(Cow<'a, str>, Option<Warning>), Error> {
    let unknown = |label| refusal(format!("\"{label}\" is not an encoding; try utf-8, windows-1252 or macintosh"));
    let named = label.map(|label| Encoding::for_label(label.as_bytes()).ok_or_else(|| unknown(label))).transpose()?;
    let (marked, mark_length) = Encoding::for_bom(bytes).unzip();
    let bytes = &bytes[mark_length.unwrap_or(0)..];
    let certain = marked.or(named).or_else(|| unmarked_unicode(bytes));
    let encoding = certain.unwrap_or_else(|| code_page(bytes));
    let (text, damaged) = encoding.decode_without_bom_handling(bytes);
    let line_with = |test: fn(char) -> bool| text.lines().enumerate().find(|(_, line)| line.contains(test));
    if let Some((index, _)) = line_with(|c| c == '\0') {
        return Err(refusal(format!(
            "the file is neither a workbook nor text: line {} holds a NUL character",
            index + 1
        )));
    }
    if damaged || (certain.is_none() && mixes_in_utf8(bytes)) {
        let line = match damaged {
            true => line_with(|c| c == char::REPLACEMENT_CHARACTER).map(|(index, _)| index),
            false => bytes.split(|byte| *byte == b'\n').position(|line| std::str::from_utf8(line).is_err()),
        };
        return Err(refusal(format!(
            "the file is not all in one encoding, as line {} shows; save it as UTF-8, or name one with ?encoding=",
            line.unwrap_or(0) + 1
        )));
    }
    let warning = line_with(|c| !c.is_ascii()).filter(|_| certain.is_none()).map(|(index, line)| {
        let word = line.split([',', ';', '\t', '|']).find(|cell| !cell.is_ascii()).unwrap_or_default();
        let message = format!(
            "the file is not UTF-8 and was read as {}, which gives \"{word:.60}\" on line {}; if that is wrong, use ?encoding=",
            encoding.name(),
            index + 1
        );
        Warning::new("encoding_inferred", message)
    });
    Ok((text, warning))
}

fn unmarked_unicode(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(1000)];
    let zeros = |parity| start.iter().skip(parity).step_by(2).filter(|byte| **byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > start.len() / 8 && odd > even => Some(UTF_16LE),
        (even, _) if even > start.len() / 8 => Some(UTF_16BE),
        _ => std::str::from_utf8(bytes).is_ok().then_some(UTF_8),
    }
}

/// The lines that hold more than ASCII, which alone say anything about the encoding.
fn telling_lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')).filter(|line| !line.is_ascii())
}

fn code_page(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    for line in telling_lines(bytes).take(2000) {
        detector.feed(&line[..line.len().min(2000)], false);
    }
    detector.guess(None, Utf8Detection::Deny)
}

/// True for two files joined together, or UTF-8 with a stray byte. A code page gives valid UTF-8 only by rare chance.
fn mixes_in_utf8(bytes: &[u8]) -> bool {
    let is_valid = |part: &&[u8]| std::str::from_utf8(part).is_ok();
    let letters = || bytes.split(u8::is_ascii).filter(|run| !run.is_empty());
    telling_lines(bytes).filter(is_valid).count() * 10 > telling_lines(bytes).count()
        || letters().filter(is_valid).count() * 2 > letters().count()
}

/// Each record, numbered by the line that it starts on.
fn records(text: &str, separator: u8) -> impl Iterator<Item = Row> {
    let bytes = text.as_bytes();
    let mut reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(bytes);
    let mut record = csv::StringRecord::new();
    let (mut counted, mut number) = (0, 1);
    std::iter::from_fn(move || {
        let from = reader.position().byte() as usize;
        // Text in memory, with rows of any length, leaves the reader nothing to fail on.
        reader.read_record(&mut record).ok().filter(|more| *more)?;
        let start = from + bytes[from..].iter().take_while(|byte| matches!(byte, b'\n' | b'\r')).count();
        let ends_line = |at: &usize| bytes[*at] == b'\n' || (bytes[*at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'));
        number += (counted..start).filter(ends_line).count();
        counted = start;
        let mut cells: Vec<Cell> = record.iter().take(MAX_COLUMNS).map(cell).collect();
        // One cell past the limit is enough for the table to refuse the row.
        cells.extend(record.iter().skip(MAX_COLUMNS).map(cell).find(|cell| *cell != Cell::Empty));
        Some(Row { number, cells })
    })
}

/// A space after the separator hides a cell's quotes from the reader.
fn cell(field: &str) -> Cell {
    let quoted = field.strip_prefix(' ').and_then(|rest| rest.trim().strip_prefix('"')?.strip_suffix('"'));
    Cell::from_text(quoted.unwrap_or(field))
}

/// A quote that is never closed makes one cell of the rows after it, and their assets would vanish.
fn check_quotes(row: &Row, separator: u8, width: usize) -> Result<(), Error> {
    let is_row = |line: &str| line.bytes().filter(|byte| *byte == separator).count() + 1 >= width;
    if row.cells.iter().any(|cell| matches!(cell, Cell::Text(text) if text.lines().skip(1).any(is_row))) {
        let detail = format!("row {} opens a quote and does not close it, so the next rows are lost in it", row.number);
        return Err(refusal(detail));
    }
    Ok(())
}
