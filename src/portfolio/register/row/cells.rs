//! Where a field's value comes from: the row's cell, the stored asset, or the portfolio's default.

use super::{Cause, RowReader};
use crate::portfolio::register::entry::Entry;
use crate::portfolio::register::fields::{BLANKS, Field};
use crate::portfolio::register::notes::{Note, Remark};
use crate::portfolio::register::{Cell, Row};

/// The cells of one row. A cell that cannot be read adds its cause and gives no value, so that the rest of the row
/// is still checked.
pub(super) struct Cells<'a> {
    pub reader: &'a RowReader,
    pub row: &'a Row,
    pub causes: Vec<Cause>,
    pub remarks: Vec<Remark>,
    /// The columns that name a field but say more than it holds, and so are tags too.
    pub untaken: Vec<usize>,
}

impl<'a> Cells<'a> {
    pub(super) fn new(reader: &'a RowReader, row: &'a Row) -> Self {
        Self { reader, row, causes: Vec::new(), remarks: Vec::new(), untaken: Vec::new() }
    }

    /// The field's cell or what the portfolio maps it to, unless it is empty or says that there is no value.
    pub(super) fn entry(&self, field: Field) -> Option<Entry<'a>> {
        let (index, heading) = self.reader.header.column(field)?;
        let cell = self.row.cell(*index);
        if let Some(mapped) = self.reader.substitutes.value(field, cell) {
            return (*mapped != Cell::Empty).then(|| Entry::setting(field, mapped));
        }
        let is_name = |text: &str| match field {
            Field::Soil | Field::FoundationSoil => self.reader.portfolio.soils.iter().any(|soil| soil.name == text),
            _ => matches!(field, Field::Id | Field::Name | Field::Route),
        };
        match cell {
            Cell::Empty => None,
            Cell::Text(text) if BLANKS.iter().any(|blank| text.eq_ignore_ascii_case(blank)) && !is_name(text) => None,
            _ => Some(Entry { field, cell, unit: &heading.unit, decimal: self.reader.decimal }),
        }
    }

    pub(super) fn is_given(&self, field: Field) -> bool {
        self.entry(field).is_some()
    }

    /// Reads the row's own cell.
    pub(super) fn given<T>(&mut self, field: Field, read: impl FnOnce(Entry) -> Result<T, String>) -> Option<T> {
        let (entry, (index, _)) = (self.entry(field)?, self.reader.header.column(field)?);
        let substitutes = &self.reader.substitutes;
        let value = match entry.cell {
            Cell::Broken(_) if field.is_label() => {
                self.note(Note::BrokenText, self.reader.header.name(*index));
                read(entry)
            }
            Cell::Broken(what) => Err(format!("holds {what}; mend or recalculate the workbook, and save it again")),
            _ if substitutes.is_classed(field) && substitutes.value(field, self.row.cell(*index)).is_none() => {
                Err(entry
                    .fault(format!("is not among the classes in the portfolio's register.values.{}", field.name())))
            }
            _ => read(entry),
        };
        value.map_err(|cause| self.refuse(field, cause)).ok()
    }

    /// Reads the portfolio's default.
    pub(super) fn default<T>(&mut self, field: Field, read: impl FnOnce(Entry) -> Result<T, String>) -> Option<T> {
        let cell = self.reader.substitutes.default(field)?;
        self.note(Note::Default, field.name());
        read(Entry::setting(field, cell)).map_err(|cause| self.refuse(field, cause)).ok()
    }

    /// The row's value; or, if the file has no such column, the one that is `kept`; or else the default.
    pub(super) fn optional<T>(
        &mut self,
        field: Field,
        kept: Option<T>,
        read: impl FnOnce(Entry) -> Result<T, String>,
    ) -> Option<T> {
        if self.is_given(field) {
            return self.given(field, read);
        }
        kept.filter(|_| !self.reader.header.has(field)).or_else(|| self.default(field, read))
    }

    pub(super) fn required<T>(
        &mut self,
        field: Field,
        kept: Option<T>,
        read: impl FnOnce(Entry) -> Result<T, String>,
    ) -> Option<T> {
        let faults = self.causes.len();
        let value = self.optional(field, kept, read);
        if value.is_none() && self.causes.len() == faults {
            self.missing(field);
        }
        value
    }

    pub(super) fn number(&mut self, field: Field, kept: Option<f64>) -> Option<f64> {
        let units = self.reader.portfolio.units;
        self.optional(field, kept, |entry| entry.number(units))
    }

    pub(super) fn missing(&mut self, field: Field) {
        match self.reader.header.has(field) {
            true => self.refuse(field, "is missing"),
            false => self.refuse(field, "is missing, and no stored asset has this id to keep it from"),
        }
    }

    pub(super) fn refuse(&mut self, field: Field, cause: impl Into<String>) {
        self.causes.push((field.name().to_owned(), cause.into()));
    }

    pub(super) fn note(&mut self, note: Note, subject: impl Into<String>) {
        self.remarks.push((note, subject.into()));
    }

    /// Keeps the field's cell as a tag, if it has one.
    pub(super) fn keep_as_tag(&mut self, field: Field) {
        self.untaken.extend(self.reader.header.column(field).filter(|_| self.is_given(field)).map(|(index, _)| index));
    }
}
