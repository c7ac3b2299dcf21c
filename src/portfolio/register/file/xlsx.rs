//! Excel's workbooks since 2007.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible};
use quick_xml::events::Event;

use super::Cell;
use super::format::Format;
use super::workbook::{Position, Sheet, UNSAVED_FORMULA, Workbook, excel_cell, unreadable};
use super::zipped::{self, Archive, attribute};
use crate::model::{Error, Warning};

pub(super) struct Xlsx<'a> {
    workbook: calamine::Xlsx<Cursor<&'a [u8]>>,
    /// Programs that cannot work out formulas ask for this, and save 0 as the value of each.
    wants_recalculation: bool,
}

impl<'a> Xlsx<'a> {
    pub(super) fn open(bytes: &'a [u8], archive: &mut Archive) -> Result<Self, Error> {
        let workbook = calamine::Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
        let settings = zipped::part(archive, "xl/workbook.xml")?.unwrap_or_default();
        Ok(Self { workbook, wants_recalculation: wants_recalculation(&settings) })
    }

    /// The formulas whose saved value is none, or a stand-in. Warns of those that may be out of date.
    fn unsaved_formulas(&mut self, name: &str, sheet: &mut Sheet) -> Result<BTreeMap<Position, &'static str>, Error> {
        let mut reader = self.workbook.worksheet_cells_reader(name).map_err(unreadable)?;
        let (mut unsaved, mut doubtful) = (BTreeMap::new(), 0);
        while let Some(found) = reader.next_cell_with_formula_metadata().map_err(unreadable)? {
            match (found.formula, found.value) {
                (None, _) => {}
                (_, DataRef::Empty) => drop(unsaved.insert(found.pos, UNSAVED_FORMULA)),
                _ if !self.wants_recalculation => {}
                (_, value) if is_stand_in(&value) => drop(unsaved.insert(found.pos, STAND_IN)),
                _ => doubtful += 1,
            }
        }
        if doubtful > 0 {
            let message = format!(
                "the workbook asks to be recalculated on load, so the values that it saved for its formulas may be \
                 out of date (cells: {doubtful}); to be sure, open it in a spreadsheet and save it"
            );
            sheet.table.warnings.push(Warning::new("formulas_not_recalculated", message));
        }
        Ok(unsaved)
    }
}

impl Workbook for Xlsx<'_> {
    fn sheets(&self) -> Vec<(String, bool)> {
        worksheets(self.workbook.sheets_metadata())
    }

    fn fill(&mut self, name: &str, sheet: &mut Sheet) -> Result<(), Error> {
        let mut unsaved = BTreeMap::new();
        if !sheet.is_preview {
            unsaved = self.unsaved_formulas(name, sheet)?;
            for area in self.workbook.merge_cells_by_sheet_name(name).map_err(unreadable)? {
                sheet.merge(area.start, area.end.0);
            }
        }
        let mut reader = self.workbook.worksheet_cells_reader(name).map_err(unreadable)?;
        let format = |style: &calamine::Style| Some(Format::from_code(&style.number_format.as_ref()?.format_code));
        let formats: Vec<Option<Format>> = reader.styles().iter().map(format).collect();
        while !sheet.is_full()
            && let Some((found, style)) = reader.next_cell_with_style_id().map_err(unreadable)?
        {
            let cell = match unsaved.get(&found.get_position()) {
                Some(what) => Cell::Broken((*what).into()),
                None => excel_cell(found.get_value(), formats.get(style).and_then(Option::as_ref)),
            };
            sheet.set(found.get_position(), cell)?;
        }
        Ok(())
    }
}

const STAND_IN: &str = "a formula saved as 0 or blank in a workbook that asks to be recalculated on load";

fn is_stand_in(value: &DataRef) -> bool {
    match value {
        DataRef::Float(number) => *number == 0.0,
        DataRef::DateTime(date) => date.as_f64() == 0.0,
        DataRef::String(text) => text.is_empty() || text == "0",
        _ => false,
    }
}

/// The name of each sheet that is not a chart or a macro, and whether it is visible.
pub(super) fn worksheets(sheets: &[calamine::Sheet]) -> Vec<(String, bool)> {
    let worksheets = sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    worksheets.map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible)).collect()
}

fn wants_recalculation(workbook_xml: &str) -> bool {
    let mut reader = quick_xml::Reader::from_str(workbook_xml);
    loop {
        match reader.read_event() {
            Ok(Event::Start(element) | Event::Empty(element)) if element.local_name().as_ref() == "calcPr" => {
                let flag = |name| attribute(&element, name).map(|value| value == "1" || value == "true");
                return flag("fullCalcOnLoad") == Some(true) || flag("calcCompleted") == Some(false);
            }
            Ok(Event::Eof) | Err(_) => return false,
            Ok(_) => {}
        }
    }
}
