//! The sheet of an xlsx workbook that holds the register.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Style, Xlsx, XlsxError};

use super::{Cell, MAX_COLUMNS, MAX_TITLE_ROWS, Row, Table, columns, refusal};
use crate::model::Error;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

const MAX_UNPACKED_BYTES: u64 = 512 << 20;

pub(super) fn read(bytes: &[u8], sheet: Option<&str>) -> Result<Table, Error> {
    check_unpacked_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let name = choose_sheet(&mut workbook, sheet)?;
    let mut table = cells(&mut workbook, &name, usize::MAX)?;
    mark_unsaved_formulas(&mut workbook, &name, &mut table.rows).map_err(unreadable)?;
    fill_merged_cells(&mut workbook, &name, &mut table.rows).map_err(unreadable)?;
    Ok(table)
}

fn unreadable(error: impl std::fmt::Display) -> Error {
    refusal(format!("the file is not a readable xlsx workbook ({error}); save it as .xlsx or CSV"))
}

/// Unpacks every part, because the sizes that an archive declares may be false.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), Error> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut left = MAX_UNPACKED_BYTES;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(unreadable)?;
        left -= io::copy(&mut part.take(left), &mut io::sink()).map_err(unreadable)?;
        if left == 0 {
            return Err(refusal(format!("the workbook unpacks to over the limit of {} MiB", MAX_UNPACKED_BYTES >> 20)));
        }
    }
    Ok(())
}

/// The sheet asked for, or the only visible one with a register's header.
fn choose_sheet(workbook: &mut Workbook, wanted: Option<&str>) -> Result<String, Error> {
    let sheets = workbook.sheets_metadata().to_vec();
    if let Some(wanted) = wanted {
        let names = workbook.sheet_names();
        let found = names.iter().find(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase());
        let missing = || refusal(format!("the workbook has no sheet \"{wanted}\", only {}", names.join(", ")));
        return found.cloned().ok_or_else(missing);
    }
    let (mut registers, mut nearest) = (Vec::new(), None);
    for sheet in
        sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible)
    {
        let top = cells(workbook, &sheet.name, MAX_TITLE_ROWS)?.rows;
        registers.extend(top.iter().any(columns::is_header).then_some(sheet.name.as_str()));
        if nearest.is_none_or(|(most, _)| top.iter().any(|row| columns::known_names(row) > most)) {
            nearest = Some((top.iter().map(columns::known_names).max().unwrap_or(0), sheet.name.as_str()));
        }
    }
    if registers.len() > 1 {
        return Err(refusal(format!("the sheets {} each hold a register; choose with ?sheet=", registers.join(", "))));
    }
    let name = registers.pop().or(nearest.map(|(_, name)| name));
    name.map(String::from).ok_or_else(|| refusal("the workbook has no visible sheet"))
}

/// Streams the cells, so that a stray one far down a sheet costs nothing.
fn cells(workbook: &mut Workbook, sheet: &str, most_rows: usize) -> Result<Table, Error> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(unreadable)?;
    let widths: Vec<usize> = reader.styles().iter().map(padded_width).collect();
    let mut table = Table::default();
    let mut row = Row { number: 0, cells: Vec::new() };
    while table.rows.len() < most_rows
        && let Some((found, style)) = reader.next_cell_with_style_id().map_err(unreadable)?
    {
        let (number, column) = place(found.get_position());
        if number != row.number {
            table.push(std::mem::replace(&mut row, Row { number, cells: Vec::new() }))?;
        }
        match cell(found.get_value(), widths.get(style).copied().unwrap_or(0)) {
            Cell::Empty => {}
            cell => set(&mut row, column, cell),
        }
    }
    table.push(row)?;
    Ok(table)
}

/// The number of a row, and the index of a column. A column past the limit is held just past it.
fn place((row, column): (u32, u32)) -> (usize, usize) {
    (row as usize + 1, (column as usize).min(MAX_COLUMNS))
}

fn set(row: &mut Row, column: usize, cell: Cell) {
    if row.cells.len() <= column {
        row.cells.resize(column + 1, Cell::Empty);
    }
    row.cells[column] = cell;
}

/// The digits that a format such as `00000` pads a number to. Ids keep their leading zeros that way.
fn padded_width(style: &Style) -> usize {
    let code = style.number_format.as_ref().map_or("", |format| &format.format_code);
    if code.len() <= 200 && code.bytes().all(|byte| byte == b'0') { code.len() } else { 0 }
}

fn cell(value: &DataRef, width: usize) -> Cell {
    let number = |number: f64| match width {
        2.. if number >= 0.0 && number.fract() == 0.0 => Cell::Text(format!("{number:0width$}").into()),
        _ => Cell::Number(number),
    };
    match value {
        DataRef::Empty => Cell::Empty,
        DataRef::Int(value) => number(*value as f64),
        DataRef::Float(value) => number(*value),
        DataRef::String(text) => Cell::from_text(text),
        DataRef::SharedString(text) => Cell::from_text(text),
        DataRef::Bool(value) => Cell::Text(if *value { "TRUE" } else { "FALSE" }.into()),
        DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => Cell::Date(text.as_str().into()),
        DataRef::DateTime(date) if !(0.0..3e6).contains(&date.as_f64()) => Cell::Broken("####".into()),
        DataRef::DateTime(date) => {
            let (year, month, day, hour, minute, ..) = date.to_ymd_hms_milli();
            let (day, time) = (format!("{year}-{month:02}-{day:02}"), format!("{hour:02}:{minute:02}"));
            Cell::Date(match date.as_f64() {
                serial if serial < 1.0 => time.into(),
                serial if serial.fract() == 0.0 => day.into(),
                _ => format!("{day} {time}").into(),
            })
        }
        DataRef::Error(error) => Cell::Broken(error.to_string().into()),
    }
}

/// A program that writes formulas without their values would otherwise leave what looks like an empty cell.
fn mark_unsaved_formulas(workbook: &mut Workbook, sheet: &str, rows: &mut [Row]) -> Result<(), XlsxError> {
    let mut reader = workbook.worksheet_cells_reader(sheet)?;
    while let Some(found) = reader.next_cell_with_formula()? {
        let (number, column) = place(found.pos);
        if found.formula.is_some()
            && found.value == DataRef::Empty
            && let Ok(index) = rows.binary_search_by_key(&number, |row| row.number)
        {
            set(&mut rows[index], column, Cell::Broken("a formula saved without its value".into()));
        }
    }
    Ok(())
}

/// A cell merged down over several assets belongs to each, though only the first row stores it.
fn fill_merged_cells(workbook: &mut Workbook, sheet: &str, rows: &mut [Row]) -> Result<(), XlsxError> {
    let header = rows.iter().position(columns::is_header).unwrap_or(rows.len());
    let mut areas = workbook.merge_cells_by_sheet_name(sheet)?;
    areas.sort_by_key(|area| (area.start.1, area.start.0));
    areas.dedup_by(|next, area| next.start.1 == area.start.1 && next.start.0 <= area.end.0);
    for area in areas {
        let ((first, column), (last, _)) = (place(area.start), place(area.end));
        let Some(top) = rows.binary_search_by_key(&first, |row| row.number).ok().filter(|top| *top > header) else {
            continue;
        };
        let cell = rows[top].cell(column).clone();
        if cell != Cell::Empty {
            rows[top..].iter_mut().take_while(|row| row.number <= last).for_each(|row| set(row, column, cell.clone()));
        }
    }
    Ok(())
}
