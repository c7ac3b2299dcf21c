//! Excel's workbooks up to 2003. calamine gives the values, and `biff` what it leaves out.

use std::io::{Cursor, Read};

use calamine::{Data, DataRef, Reader, XlsOptions};

use super::biff::Records;
use super::table::MAX_TEXT_BYTES;
use super::workbook::{Sheet, UNSAVED_FORMULA, Workbook, excel_cell, unreadable};
use super::{Cell, refusal, xlsx};
use crate::model::Error;

/// Every sheet is held in memory as a rectangle.
const MAX_CELLS: usize = 8_000_000;

pub(super) struct Xls<'a> {
    workbook: calamine::Xls<Cursor<&'a [u8]>>,
    records: Records,
}

impl<'a> Xls<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self, Error> {
        let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(unreadable)?;
        let part = file.open_stream("Workbook").or_else(|_| file.open_stream("Book")).map_err(unreadable)?;
        let mut stream = Vec::new();
        part.take(bytes.len() as u64).read_to_end(&mut stream).map_err(unreadable)?;
        let records = Records::read(&stream).ok_or_else(|| unreadable("it is damaged or has a password"))?;
        if records.text_length > MAX_TEXT_BYTES {
            return Err(refusal(format!("the workbook is over the limit of {} MiB of text", MAX_TEXT_BYTES >> 20)));
        }
        let mut options = XlsOptions::default();
        options.max_cells = MAX_CELLS;
        let workbook = calamine::Xls::new_with_options(Cursor::new(bytes), options).map_err(unreadable)?;
        Ok(Self { workbook, records })
    }
}

impl Workbook for Xls<'_> {
    fn sheets(&self) -> Vec<(String, bool)> {
        xlsx::worksheets(self.workbook.sheets_metadata())
    }

    fn fill(&mut self, name: &str, sheet: &mut Sheet) -> Result<(), Error> {
        let index = self.workbook.sheets_metadata().iter().position(|sheet| sheet.name == name);
        let records = index.and_then(|index| self.records.sheets.get(index)).ok_or_else(|| unreadable(name))?;
        for area in self.workbook.merge_cells_by_sheet_name(name).map_err(unreadable)? {
            sheet.merge(area.start, area.end.0);
        }
        let values = self.workbook.worksheet_range(name).map_err(unreadable)?;
        let formulas = self.workbook.worksheet_formula(name).map_err(unreadable)?;
        let (top, left) = values.start().unwrap_or_default();
        for (row, column, value) in values.used_cells() {
            let position = (top + row as u32, left + column as u32);
            let may_be_blank = || formulas.get_value(position).is_some_and(|formula| formula.contains("\"\""));
            let cell = match records.unsaved.contains(&position) && !may_be_blank() {
                true => Cell::Broken(UNSAVED_FORMULA.into()),
                false => {
                    let style = records.styles.get(&position);
                    excel_cell(&borrowed(value), style.and_then(|style| self.records.formats.get(*style)))
                }
            };
            sheet.set(position, cell)?;
            if sheet.is_full() {
                break;
            }
        }
        Ok(())
    }
}

fn borrowed(value: &Data) -> DataRef<'_> {
    match value {
        Data::Empty => DataRef::Empty,
        Data::Int(number) => DataRef::Int(*number),
        Data::Float(number) => DataRef::Float(*number),
        Data::String(text) => DataRef::SharedString(text),
        Data::Bool(value) => DataRef::Bool(*value),
        Data::DateTime(date) => DataRef::DateTime(*date),
        Data::DateTimeIso(text) | Data::DurationIso(text) => DataRef::DateTimeIso(text.clone()),
        Data::Error(error) => DataRef::Error(error.clone()),
    }
}
