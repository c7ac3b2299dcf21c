//! The rows and cells of a file, whatever its format.

use super::refusal;
use crate::model::{Error, Warning};
use crate::portfolio::register::DecimalMark;

const MAX_ROWS: usize = 500_000;
pub(super) const MAX_COLUMNS: usize = 1000;
/// A workbook stores a repeated text once, so its size does not bound this.
pub(super) const MAX_TEXT_BYTES: usize = 128 << 20;

/// The rows of a file that are not empty.
#[derive(Default)]
pub(crate) struct Table {
    /// Each row's number, and its cells as one string, which takes a seventh of the memory.
    rows: Vec<(usize, Box<str>)>,
    bytes: usize,
    /// The decimal mark that the file's separator implies.
    pub usual_mark: Option<DecimalMark>,
    /// The index of the column that holds a GeoJSON file's geometries, which is not one of the owner's own.
    pub geometry: Option<usize>,
    pub warnings: Vec<Warning>,
}

impl Table {
    pub(super) fn push(&mut self, row: &Row) -> Result<(), Error> {
        let Some(last) = row.cells.iter().rposition(|cell| *cell != Cell::Empty) else { return Ok(()) };
        let packed = row.cells[..=last].iter().map(Cell::pack).collect::<Vec<_>>().join("\0");
        self.bytes += packed.len();
        if last >= MAX_COLUMNS || self.bytes > MAX_TEXT_BYTES || self.rows.len() > MAX_ROWS {
            let limits = format!("{MAX_ROWS} rows, {MAX_COLUMNS} columns or {} MiB of text", MAX_TEXT_BYTES >> 20);
            return Err(refusal(format!("by row {} the file is over the limit of {limits}", row.number)));
        }
        self.rows.push((row.number, packed.into()));
        Ok(())
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    /// From the row at this position on, without their empty cells at the right.
    pub(crate) fn rows(&self, from: usize) -> impl Iterator<Item = Row> {
        let unpack = |(number, packed): &(usize, Box<str>)| Row {
            number: *number,
            cells: packed.split('\0').map(Cell::unpack).collect(),
        };
        self.rows.iter().skip(from).map(unpack)
    }
}

pub(crate) struct Row {
    /// As an editor or a spreadsheet shows it.
    pub number: usize,
    pub cells: Vec<Cell>,
}

impl Row {
    pub(crate) fn cell(&self, column: usize) -> &Cell {
        self.cells.get(column).unwrap_or(&Cell::Empty)
    }

    pub(super) fn set(&mut self, column: usize, cell: Cell) {
        if self.cells.len() <= column {
            self.cells.resize(column + 1, Cell::Empty);
        }
        self.cells[column] = cell;
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cell {
    Empty,
    Text(Box<str>),
    /// A workbook's number, which has no decimal mark to doubt.
    Number(f64),
    /// Such a number, with the zeros and text that its format adds: `007`, `12.0880` or `20 ft`.
    Formatted(f64, Box<str>),
    /// A workbook's date or time.
    Date(Box<str>),
    /// A workbook's error, or a formula that was saved without its value.
    Broken(Box<str>),
}

impl Cell {
    /// Drops the padding, and the wrapping with which exports keep leading zeros: `="007"` and `'007`.
    pub(crate) fn from_text(text: &str) -> Self {
        let text =
            text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{feff}' | '\u{200b}' | '\u{1a}'));
        let quoted = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
        let marked = text.strip_prefix('\'').filter(|rest| rest.bytes().all(|byte| byte.is_ascii_digit()));
        match quoted.or(marked).unwrap_or(text) {
            "" => Self::Empty,
            text if text.contains('\r') => Self::Text(text.replace("\r\n", "\n").replace('\r', "\n").into()),
            text => Self::Text(text.into()),
        }
    }

    pub(crate) fn text(&self) -> Option<String> {
        match self {
            Self::Empty => None,
            Self::Number(number) => Some(number.to_string()),
            Self::Text(text) | Self::Formatted(_, text) | Self::Date(text) | Self::Broken(text) => {
                Some(text.to_string())
            }
        }
    }

    /// A letter for its kind, then its text.
    fn pack(&self) -> String {
        let kind = match self {
            Self::Empty => return String::new(),
            Self::Text(_) => "t",
            Self::Number(_) => "n",
            Self::Formatted(number, _) => &format!("f{number} "),
            Self::Date(_) => "d",
            Self::Broken(_) => "b",
        };
        format!("{kind}{}", self.text().unwrap_or_default().replace('\0', "\u{fffd}"))
    }

    fn unpack(packed: &str) -> Self {
        match packed.split_at_checked(1) {
            Some(("t", text)) => Self::Text(text.into()),
            Some(("n", text)) => Self::Number(text.parse().unwrap_or(f64::NAN)),
            Some(("f", both)) => {
                let (number, text) = both.split_once(' ').unwrap_or_default();
                Self::Formatted(number.parse().unwrap_or(f64::NAN), text.into())
            }
            Some(("d", text)) => Self::Date(text.into()),
            Some((_, text)) => Self::Broken(text.into()),
            None => Self::Empty,
        }
    }
}

impl From<bool> for Cell {
    fn from(value: bool) -> Self {
        Self::Text(if value { "TRUE" } else { "FALSE" }.into())
    }
}

/// With the full-width letters, digits and signs of East Asian keyboards as ASCII.
pub(crate) fn narrow(text: &str) -> String {
    text.chars()
        .map(|c| if ('！'..='～').contains(&c) { char::from((u32::from(c) - 0xFEE0) as u8) } else { c })
        .collect()
}
