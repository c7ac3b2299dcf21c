//! What every kind of workbook shares: choosing the sheet, and gathering its cells into rows.

use std::collections::BTreeMap;

use calamine::DataRef;

use super::format::Format;
use super::table::MAX_COLUMNS;
use super::{Cell, Names, Row, Table, refusal};
use crate::model::Error;
use crate::portfolio::register::MAX_TITLE_ROWS;

/// Excel allows 32,767 characters.
const MAX_CELL_BYTES: usize = 4 * 32_767;

pub(super) trait Workbook {
    /// The name of each worksheet, and whether it is visible.
    fn sheets(&self) -> Vec<(String, bool)>;
    /// Gives `sheet` its cells, row by row, until it is full.
    fn fill(&mut self, name: &str, sheet: &mut Sheet) -> Result<(), Error>;
}

pub(super) fn unreadable(error: impl std::fmt::Display) -> Error {
    refusal(format!("the file is not a readable workbook ({error}); save it as .xlsx or CSV, with no password"))
}

pub(super) fn read(mut workbook: impl Workbook, wanted: Option<&str>, names: &Names) -> Result<Table, Error> {
    let name = match wanted {
        Some(wanted) => named_sheet(&workbook, wanted)?,
        None => register_sheet(&mut workbook, names)?,
    };
    Sheet::new(names, false).read(&mut workbook, &name)
}

fn named_sheet(workbook: &impl Workbook, wanted: &str) -> Result<String, Error> {
    let all: Vec<String> = workbook.sheets().into_iter().map(|(name, _)| name).collect();
    let found = all.iter().find(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase());
    found.cloned().ok_or_else(|| refusal(format!("the workbook has no sheet \"{wanted}\", only {}", all.join(", "))))
}

/// The only visible sheet with a register's header; failing any, the nearest, whose header can then be faulted.
fn register_sheet(workbook: &mut impl Workbook, names: &Names) -> Result<String, Error> {
    let (mut registers, mut nearest) = (Vec::new(), None);
    for (name, _) in workbook.sheets().into_iter().filter(|(_, is_visible)| *is_visible) {
        let top: Vec<Row> = Sheet::new(names, true).read(workbook, &name)?.rows(0).collect();
        registers.extend(top.iter().any(|row| names.is_header(row)).then(|| name.clone()));
        let known = top.iter().map(|row| names.count(row)).max().unwrap_or(0);
        if nearest.as_ref().is_none_or(|(most, _)| known > *most) {
            nearest = Some((known, name));
        }
    }
    if registers.len() > 1 {
        return Err(refusal(format!("the sheets {} each hold a register; choose with ?sheet=", registers.join(", "))));
    }
    registers.pop().or(nearest.map(|(_, name)| name)).ok_or_else(|| refusal("the workbook has no visible sheet"))
}

/// A row and a column, each counted from 0.
pub(super) type Position = (u32, u32);

/// A sheet that is being read. Cells arrive one by one, so that a stray one far down costs nothing.
pub(super) struct Sheet<'a> {
    names: &'a Names,
    /// Only the rows where a header may be are wanted.
    pub is_preview: bool,
    pub table: Table,
    row: Row,
    /// The first cell of each merged area, and its last row. Its value belongs to each asset that it spans.
    merged: BTreeMap<(usize, usize), usize>,
    /// For each column, the last row and the value of the area that is being read.
    spanning: BTreeMap<usize, (usize, Cell)>,
    is_below_header: bool,
}

impl<'a> Sheet<'a> {
    fn new(names: &'a Names, is_preview: bool) -> Self {
        Self {
            names,
            is_preview,
            table: Table::default(),
            row: Row { number: 0, cells: Vec::new() },
            merged: BTreeMap::new(),
            spanning: BTreeMap::new(),
            is_below_header: false,
        }
    }

    fn read(mut self, workbook: &mut impl Workbook, name: &str) -> Result<Table, Error> {
        workbook.fill(name, &mut self)?;
        self.end_row()?;
        Ok(self.table)
    }

    pub(super) fn is_full(&self) -> bool {
        self.is_preview && self.table.len() >= MAX_TITLE_ROWS
    }

    /// Must be called before the area's first row ends.
    pub(super) fn merge(&mut self, first: Position, last_row: u32) {
        self.merged.insert(place(first), last_row as usize + 1);
    }

    pub(super) fn set(&mut self, position: Position, cell: Cell) -> Result<(), Error> {
        let (number, column) = place(position);
        if number != self.row.number {
            self.end_row()?;
            self.row.number = number;
        }
        if cell != Cell::Empty {
            self.row.set(column, cell);
        }
        Ok(())
    }

    fn end_row(&mut self) -> Result<(), Error> {
        let row = &mut self.row;
        if row.cells.is_empty() {
            return Ok(());
        }
        if self.is_below_header {
            self.spanning.retain(|_, (last, _)| *last >= row.number);
            for (column, (_, cell)) in &self.spanning {
                row.set(*column, cell.clone());
            }
            for ((_, column), last) in self.merged.range((row.number, 0)..=(row.number, MAX_COLUMNS)) {
                self.spanning.insert(*column, (*last, row.cell(*column).clone()));
            }
        } else {
            self.is_below_header = self.names.is_header(row);
        }
        self.table.push(row)?;
        row.cells.clear();
        Ok(())
    }
}

/// The number of a row, and the index of a column. A column past the limit is held just past it.
fn place((row, column): Position) -> (usize, usize) {
    (row as usize + 1, (column as usize).min(MAX_COLUMNS))
}

/// A formula that a program wrote without working it out.
pub(super) const UNSAVED_FORMULA: &str = "a formula saved without its value";

pub(super) fn text_cell(text: &str) -> Cell {
    match text.len() {
        ..=MAX_CELL_BYTES => Cell::from_text(text),
        _ => Cell::Broken("more text than a cell can".into()),
    }
}

/// A cell of either of Excel's formats.
pub(super) fn excel_cell(value: &DataRef, format: Option<&Format>) -> Cell {
    let number = |number: f64| format.map_or(Cell::Number(number), |format| format.cell(number));
    match value {
        DataRef::Empty => Cell::Empty,
        DataRef::Int(value) => number(*value as f64),
        DataRef::Float(value) => number(*value),
        DataRef::String(value) => text_cell(value),
        DataRef::SharedString(value) => text_cell(value),
        DataRef::Bool(value) => Cell::from(*value),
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
