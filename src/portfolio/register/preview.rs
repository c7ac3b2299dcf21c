//! A file's columns and their values, before anything is imported, so that its owner can match them to ours.

use std::cmp::Reverse;
use std::collections::HashMap;

use serde::Serialize;
use utoipa::ToSchema;

use super::fields::NAMES;
use super::header::{self, Header};
use super::names::{MAX_NAME_BYTES, Names};
use super::{Cell, ImportOptions, MAX_TITLE_ROWS, RegisterSettings, Row, file, refusal};
use crate::model::Error;

/// The most different values that are listed for a column.
const MAX_VALUES: usize = 200;

/// What a file holds, and how the portfolio would read its header.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct RegisterPreview {
    /// How many stand below the header.
    pub rows: usize,
    /// Those that have a name, in the file's order.
    pub columns: Vec<FileColumn>,
    /// Every column that a register can have.
    pub fields: Vec<&'static str>,
}

/// One column of a file.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct FileColumn {
    /// As the file spells it.
    pub name: String,
    /// Which of `fields` it is taken for. Null for a tag. `easting` and `northing` are tags too until there is a `crs`.
    pub field: Option<&'static str>,
    /// Its different values, as they first appear: up to 200, of up to 200 bytes.
    pub values: Vec<FileValue>,
    /// Whether it has others.
    pub has_more_values: bool,
}

/// One value of a column.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct FileValue {
    pub text: String,
    /// How many have it.
    pub rows: usize,
}

impl RegisterPreview {
    /// Unlike an import, it takes a header that names none of our columns.
    pub(crate) fn of(bytes: &[u8], settings: &RegisterSettings, options: &ImportOptions) -> Result<Self, Error> {
        let names = Names::new(settings, options.merge).with_grid();
        let table = file::read(bytes, &names, options)?;
        let top: Vec<Row> = table.rows(0).take(MAX_TITLE_ROWS).collect();
        let filled = |row: &Row| row.cells.iter().filter(|cell| **cell != Cell::Empty).count();
        let fullest = || (0..top.len()).min_by_key(|&at| Reverse(filled(&top[at])));
        let at = header::position(&top, &names).or_else(fullest).ok_or_else(|| refusal("the file is empty"))?;
        let (headings, head) = (header::columns(&table, at, &top[at], &names), &top[at]);
        let start = Header::find(&table, &names).map_or(at + 1, |(_, start)| start);

        let named = head.cells.iter().enumerate().filter(|(index, _)| Some(*index) != table.geometry);
        let column = |(index, cell): (usize, &Cell)| {
            let field = headings.iter().find(|(own, _)| *own == index).map(|(_, heading)| heading.field.name());
            let column = FileColumn { name: cell.text()?, field, values: Vec::new(), has_more_values: false };
            Some((index, column, HashMap::new()))
        };
        let (mut columns, mut rows) = (named.filter_map(column).collect::<Vec<_>>(), 0);
        for row in table.rows(start).filter(|row| row.cells != head.cells) {
            rows += 1;
            for (index, column, places) in &mut columns {
                column.count(row.cell(*index), places);
            }
        }
        let columns = columns.into_iter().map(|(_, column, _)| column).collect();
        Ok(Self { rows, columns, fields: NAMES.iter().map(|(field, _)| field.name()).collect() })
    }
}

impl FileColumn {
    /// `places` says where each text is in `values`.
    fn count(&mut self, cell: &Cell, places: &mut HashMap<String, usize>) {
        let Some(text) = cell.text() else { return };
        if let Some(&place) = places.get(&text) {
            self.values[place].rows += 1;
        } else if self.values.len() < MAX_VALUES && text.len() <= MAX_NAME_BYTES {
            places.insert(text.clone(), self.values.len());
            self.values.push(FileValue { text, rows: 1 });
        } else {
            self.has_more_values = true;
        }
    }
}
