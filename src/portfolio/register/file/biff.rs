//! What an xls workbook's records say beyond its values: number formats, formulas that were never worked out, and
//! how much text it unfolds to. The layouts are those of Microsoft's specification, MS-XLS.

use std::collections::{HashMap, HashSet};

use super::format::Format;
use super::workbook::Position;

const FORMULA: usize = 0x0006;
const EOF: usize = 0x000A;
const FILE_PASS: usize = 0x002F;
const CONTINUE: usize = 0x003C;
const BOUND_SHEET: usize = 0x0085;
const MUL_RK: usize = 0x00BD;
const XF: usize = 0x00E0;
const SST: usize = 0x00FC;
const LABEL_SST: usize = 0x00FD;
const NUMBER: usize = 0x0203;
const RK: usize = 0x027E;
const FORMAT: usize = 0x041E;
const BIFF8: usize = 0x0600;
/// The formats that a file does not spell out, and that add to a number.
const BUILT_IN: [(usize, &str); 4] = [(2, "0.00"), (4, "#,##0.00"), (9, "0%"), (10, "0.00%")];

#[derive(Default)]
pub(super) struct Records {
    /// The format of each style.
    pub formats: Vec<Format>,
    /// In the workbook's order.
    pub sheets: Vec<SheetRecords>,
    /// The characters in all cells, though the file stores a repeated text once.
    pub text_length: usize,
}

#[derive(Default)]
pub(super) struct SheetRecords {
    /// The style of each number.
    pub styles: HashMap<Position, usize>,
    /// Its formulas, if each has only the stand-in that a program leaves for a value.
    pub unsaved: HashSet<Position>,
}

impl Records {
    /// None if the stream is damaged or encrypted.
    pub(super) fn read(stream: &[u8]) -> Option<Self> {
        let is_biff8 = integer(stream, 4, 2)? == BIFF8;
        let mut codes = HashMap::from(BUILT_IN.map(|(id, code)| (id, Format::from_code(code))));
        let (mut styles, mut starts, mut strings) = (Vec::new(), Vec::new(), Vec::new());
        let mut globals = records(stream).peekable();
        while let Some((kind, data)) = globals.next() {
            match kind {
                FILE_PASS => return None,
                FORMAT => drop(codes.insert(integer(data, 0, 2)?, Format::from_code(&format_code(data, is_biff8)))),
                XF => styles.push(integer(data, 2, 2)?),
                BOUND_SHEET => starts.push(integer(data, 0, 4)?),
                SST => {
                    let more = std::iter::from_fn(|| globals.next_if(|(kind, _)| *kind == CONTINUE));
                    strings = string_lengths(data.get(8..)?, more.map(|(_, data)| data));
                }
                _ => {}
            }
        }
        let formats = styles.iter().map(|id| codes.get(id).cloned().unwrap_or_default()).collect();
        let (mut read, mut unread) = (Self { formats, ..Self::default() }, stream.len());
        for start in starts {
            let sheet = stream.get(start..)?;
            // Sheets that overlap would be read over and over.
            unread = unread.checked_sub(records(sheet).map(|(_, data)| data.len() + 4).sum())?;
            read.add_sheet(sheet, &strings)?;
        }
        Some(read)
    }

    fn add_sheet(&mut self, stream: &[u8], string_lengths: &[usize]) -> Option<()> {
        let (mut sheet, mut is_calculated) = (SheetRecords::default(), false);
        for (kind, data) in records(stream).filter(|(kind, _)| [NUMBER, RK, MUL_RK, FORMULA, LABEL_SST].contains(kind))
        {
            let (row, column) = (integer(data, 0, 2)? as u32, integer(data, 2, 2)? as u32);
            if kind == LABEL_SST {
                self.text_length += string_lengths.get(integer(data, 6, 4)?).unwrap_or(&0);
                continue;
            }
            let last = if kind == MUL_RK { integer(data, data.len() - 2, 2)? } else { column as usize };
            let count = last.checked_sub(column as usize)? + 1;
            for offset in 0..count {
                sheet.styles.insert((row, column + offset as u32), integer(data, 4 + 6 * offset, 2)?);
            }
            if kind == FORMULA {
                let is_blank = matches!(data.get(6..14)?, [3, .., 0xFF, 0xFF]);
                let is_zero_until_loaded = data.get(6..14)? == [0; 8] && data.get(14)? & 2 != 0;
                is_calculated |= !is_blank && !is_zero_until_loaded;
                sheet.unsaved.insert((row, column));
            }
        }
        if is_calculated {
            sheet.unsaved.clear();
        }
        self.sheets.push(sheet);
        Some(())
    }
}

/// The kind and the data of each record, up to the end of this part of the stream.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    std::iter::from_fn(move || {
        let kind = integer(stream, 0, 2).filter(|kind| *kind != EOF)?;
        let (data, rest) = stream.get(4..)?.split_at_checked(integer(stream, 2, 2)?)?;
        stream = rest;
        Some((kind, data))
    })
}

/// Unsigned, with its lowest byte first.
fn integer(data: &[u8], at: usize, bytes: usize) -> Option<usize> {
    Some(data.get(at..at + bytes)?.iter().rev().fold(0, |value, byte| value << 8 | usize::from(*byte)))
}

fn format_code(data: &[u8], is_biff8: bool) -> String {
    let letters = data.get(if is_biff8 { 5.. } else { 3.. }).unwrap_or_default();
    match is_biff8 && data.get(4).is_some_and(|flags| flags & 1 != 0) {
        true => encoding_rs::UTF_16LE.decode_without_bom_handling(letters).0.into_owned(),
        false => letters.iter().map(|byte| char::from(*byte)).collect(),
    }
}

/// The length of each shared string. One that runs on into the next record says again how wide its letters are.
fn string_lengths<'a>(mut data: &'a [u8], mut more: impl Iterator<Item = &'a [u8]>) -> Vec<usize> {
    let next = || {
        if data.is_empty() {
            data = more.next()?;
        }
        let (length, flags) = (integer(data, 0, 2)?, integer(data, 2, 1)?);
        let (runs, phonetics) = (if flags & 8 != 0 { 2 } else { 0 }, if flags & 4 != 0 { 4 } else { 0 });
        let mut trailer = 4 * integer(data, 3, runs)? + integer(data, 3 + runs, phonetics)?;
        data = data.get(3 + runs + phonetics..)?;
        let (mut letters, mut width) = (length, 1 + (flags & 1));
        while letters * width > data.len() {
            letters -= data.len() / width;
            let (flags, rest) = more.next()?.split_first()?;
            (width, data) = (1 + usize::from(flags & 1), rest);
        }
        trailer += letters * width;
        while trailer > data.len() {
            trailer -= data.len();
            data = more.next()?;
        }
        data = &data[trailer..];
        Some(length)
    };
    std::iter::from_fn(next).collect()
}
