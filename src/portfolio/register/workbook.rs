//! The sheet of an xlsx workbook that holds the register.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Style, Xlsx, XlsxError};

use super::numbers::tidy;
use super::{Cell, MAX_COLUMNS, MAX_TITLE_ROWS, Row, Table, columns, refusal};
use crate::model::Error;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

const MAX_UNPACKED_BYTES: u64 = 512 << 20;
/// Excel allows 32,767 characters.
const MAX_CELL_BYTES: usize = 4 * 32_767;

pub(super) fn read(bytes: &[u8], sheet: Option<&str>) -> Result<Table, Error> {
    check_unpacked_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let name = choose_sheet(&mut workbook, sheet)?;
    let gaps = Gaps::of(&mut workbook, &name).map_err(unreadable)?;
    cells(&mut workbook, &name, usize::MAX, gaps)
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
        let top: Vec<Row> = cells(workbook, &sheet.name, MAX_TITLE_ROWS, Gaps::default())?.rows(0).collect();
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
fn cells(workbook: &mut Workbook, sheet: &str, most_rows: usize, mut gaps: Gaps) -> Result<Table, Error> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(unreadable)?;
    let formats: Vec<Format> = reader.styles().iter().map(Format::of).collect();
    let mut table = Table::default();
    let mut row = Row { number: 0, cells: Vec::new() };
    while table.len() < most_rows
        && let Some((found, style)) = reader.next_cell_with_style_id().map_err(unreadable)?
    {
        let (number, column) = place(found.get_position());
        if number != row.number {
            table.push(&gaps.fill(std::mem::replace(&mut row, Row { number, cells: Vec::new() })))?;
        }
        match cell(found.get_value(), formats.get(style).copied().unwrap_or(Format::Plain)) {
            Cell::Empty => {}
            cell => set(&mut row, column, cell),
        }
    }
    table.push(&gaps.fill(row))?;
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

/// The number formats that change what a cell means.
#[derive(Clone, Copy)]
enum Format {
    Plain,
    /// Such as `00000`, with which ids keep their leading zeros.
    Padded(usize),
    /// It shows 0.25 as 25%, which a header's `(%)` must not divide again.
    Percent,
}

impl Format {
    fn of(style: &Style) -> Self {
        match style.number_format.as_ref().map_or("", |format| &format.format_code) {
            code if (2..=200).contains(&code.len()) && code.bytes().all(|byte| byte == b'0') => {
                Self::Padded(code.len())
            }
            code if code.ends_with('%') && !code.ends_with("\\%") => Self::Percent,
            _ => Self::Plain,
        }
    }
}

fn cell(value: &DataRef, format: Format) -> Cell {
    let number = |number: f64| match format {
        Format::Padded(width) if number >= 0.0 && number.fract() == 0.0 => {
            Cell::Text(format!("{number:0width$}").into())
        }
        Format::Percent => Cell::Text(format!("{}%", tidy(100.0 * number)).into()),
        _ => Cell::Number(number),
    };
    let text = |text: &str| match text.len() {
        ..=MAX_CELL_BYTES => Cell::from_text(text),
        _ => Cell::Broken("more text than a cell can".into()),
    };
    match value {
        DataRef::Empty => Cell::Empty,
        DataRef::Int(value) => number(*value as f64),
        DataRef::Float(value) => number(*value),
        DataRef::String(value) => text(value),
        DataRef::SharedString(value) => text(value),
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

/// The cells that are stored as empty but are not.
#[derive(Default)]
struct Gaps {
    /// Formulas that a program wrote without their values.
    unsaved: BTreeSet<(usize, usize)>,
    /// The first cell of each merged area, and its last row. Its value belongs to each asset that it spans.
    merged: BTreeMap<(usize, usize), usize>,
    /// For each column, the last row and the value of the area that is being read.
    spanning: BTreeMap<usize, (usize, Cell)>,
    is_below_header: bool,
}

impl Gaps {
    fn of(workbook: &mut Workbook, sheet: &str) -> Result<Self, XlsxError> {
        let areas = workbook.merge_cells_by_sheet_name(sheet)?;
        let merged = areas.iter().map(|area| (place(area.start), place(area.end).0)).collect();
        let mut gaps = Self { merged, ..Self::default() };
        let mut reader = workbook.worksheet_cells_reader(sheet)?;
        while let Some(found) = reader.next_cell_with_formula()? {
            gaps.unsaved.extend((found.formula.is_some() && found.value == DataRef::Empty).then(|| place(found.pos)));
        }
        Ok(gaps)
    }

    /// Takes the rows in order.
    fn fill(&mut self, mut row: Row) -> Row {
        if !self.is_below_header || row.cells.is_empty() {
            self.is_below_header |= columns::is_header(&row);
            return row;
        }
        let within = (row.number, 0)..=(row.number, MAX_COLUMNS);
        for (_, column) in self.unsaved.range(within.clone()) {
            set(&mut row, *column, Cell::Broken("a formula saved without its value".into()));
        }
        self.spanning.retain(|_, (last, _)| *last >= row.number);
        for (column, (_, cell)) in &self.spanning {
            set(&mut row, *column, cell.clone());
        }
        for ((_, column), last) in self.merged.range(within) {
            self.spanning.insert(*column, (*last, row.cell(*column).clone()));
        }
        row
    }
}
