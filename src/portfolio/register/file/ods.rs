//! OpenDocument spreadsheets. They are read here because calamine drops their percent signs, leading zeros and
//! merged cells, each of which changes what a register says.

use std::collections::HashSet;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::Cell;
use super::format::Format;
use super::table::MAX_COLUMNS;
use super::workbook::{Sheet, UNSAVED_FORMULA, Workbook, text_cell, unreadable};
use super::zipped::attribute;
use crate::model::Error;

type Xml<'a> = Reader<&'a [u8]>;

pub(super) struct Ods<'a> {
    /// The name of each sheet, whether it is visible, and its XML.
    sheets: Vec<(String, bool, &'a str)>,
}

impl<'a> Ods<'a> {
    pub(super) fn open(content: &'a str) -> Result<Self, Error> {
        let content = content.trim_start_matches('\u{feff}');
        let (mut xml, mut sheets) = (reader(content), Vec::new());
        let (mut style, mut hidden_styles) = (None, HashSet::new());
        while let Some(element) = next_element(&mut xml)? {
            match element.local_name().as_ref() {
                "style" => style = attribute(&element, "name"),
                "table-properties" if attribute(&element, "display").as_deref() == Some("false") => {
                    hidden_styles.extend(style.take());
                }
                "table" => {
                    let span = xml.read_to_end(element.name()).map_err(unreadable)?;
                    let is_hidden = attribute(&element, "style-name").is_some_and(|name| hidden_styles.contains(&name));
                    let inside = content.get(span.start as usize..span.end as usize).unwrap_or_default();
                    sheets.extend(attribute(&element, "name").map(|name| (name, !is_hidden, inside)));
                }
                _ => {}
            }
        }
        Ok(Self { sheets })
    }
}

impl Workbook for Ods<'_> {
    fn sheets(&self) -> Vec<(String, bool)> {
        self.sheets.iter().map(|(name, is_visible, _)| (name.clone(), *is_visible)).collect()
    }

    fn fill(&mut self, name: &str, sheet: &mut Sheet) -> Result<(), Error> {
        let inside = self.sheets.iter().find(|(own, ..)| own == name).map_or("", |(.., inside)| inside);
        let (mut xml, mut first_row) = (reader(inside), 0u32);
        while !sheet.is_full()
            && let Some(element) = next_element(&mut xml)?
        {
            match element.local_name().as_ref() {
                "table-row" => {
                    let rows = first_row..first_row.saturating_add(count(&element, "number-rows-repeated"));
                    first_row = rows.end;
                    let cells = row(&mut xml, rows.start, sheet)?;
                    for row in rows.take_while(|_| !cells.is_empty()) {
                        cells.iter().try_for_each(|(column, cell)| sheet.set((row, *column), cell.clone()))?;
                        if sheet.is_full() {
                            break;
                        }
                    }
                }
                "shapes" => xml.read_to_end(element.name()).map(|_| ()).map_err(unreadable)?,
                _ => {}
            }
        }
        Ok(())
    }
}

fn reader(text: &str) -> Xml<'_> {
    let mut xml = Reader::from_str(text);
    xml.config_mut().expand_empty_elements = true;
    xml
}

fn next_element<'a>(xml: &mut Xml<'a>) -> Result<Option<BytesStart<'a>>, Error> {
    loop {
        match xml.read_event().map_err(unreadable)? {
            Event::Start(element) => return Ok(Some(element)),
            Event::Eof => return Ok(None),
            _ => {}
        }
    }
}

/// How many times something is repeated, or how far it spans.
fn count(element: &BytesStart, name: &str) -> u32 {
    attribute(element, name).and_then(|count| count.parse().ok()).unwrap_or(1).max(1)
}

/// The cells of a row that are not empty, each with its column.
fn row(xml: &mut Xml, index: u32, sheet: &mut Sheet) -> Result<Vec<(u32, Cell)>, Error> {
    let (mut cells, mut column) = (Vec::new(), 0u32);
    loop {
        match xml.read_event().map_err(unreadable)? {
            Event::Start(element) => {
                let columns = column..column.saturating_add(count(&element, "number-columns-repeated"));
                column = columns.end;
                let below = count(&element, "number-rows-spanned") - 1;
                if below > 0 {
                    sheet.merge((index, columns.start), index.saturating_add(below));
                }
                let cell = cell(&element, shown(xml)?.as_deref());
                // One cell past the limit is enough for the table to refuse the row.
                let room = if cell == Cell::Empty { 0 } else { MAX_COLUMNS + 1 - cells.len() };
                cells.extend(columns.take(room).map(|column| (column, cell.clone())));
            }
            Event::End(_) | Event::Eof => return Ok(cells),
            _ => {}
        }
    }
}

/// The text that a cell shows, without its comments and drawings. None if it has no paragraph.
fn shown(xml: &mut Xml) -> Result<Option<String>, Error> {
    let (mut text, mut depth) = (String::new(), 0);
    loop {
        match xml.read_event().map_err(unreadable)? {
            Event::Start(element) if depth == 0 && element.local_name().as_ref() != "p" => {
                xml.read_to_end(element.name()).map_err(unreadable)?;
            }
            Event::Start(element) => {
                depth += 1;
                match element.local_name().as_ref() {
                    "p" | "line-break" => text.push('\n'),
                    "tab" => text.push('\t'),
                    "s" => text.extend((0..count(&element, "c").min(20)).map(|_| ' ')),
                    _ => {}
                }
            }
            Event::Text(words) if depth > 0 => text.push_str(&words.xml10_content()),
            Event::CData(words) if depth > 0 => text.push_str(&words.xml10_content()),
            Event::GeneralRef(entity) if depth > 0 => {
                let escaped = format!("&{};", entity.xml10_content());
                text.push_str(&quick_xml::escape::unescape(&escaped).map_err(unreadable)?);
            }
            Event::End(_) if depth > 0 => depth -= 1,
            Event::End(_) | Event::Eof => return Ok((!text.is_empty()).then(|| text.trim().to_owned())),
            _ => {}
        }
    }
}

fn cell(element: &BytesStart, paragraphs: Option<&str>) -> Cell {
    let shown = paragraphs.unwrap_or_default();
    let get = |name| attribute(element, name);
    // LibreOffice marks an error in a second `value-type`, of its own namespace.
    let is_error = element
        .attributes()
        .with_checks(false)
        .flatten()
        .any(|attribute| attribute.key.local_name().as_ref() == "value-type" && attribute.value == "error");
    let kind = get("value-type").unwrap_or_default();
    let value = match kind.as_str() {
        _ if is_error => return Cell::Broken(if shown.is_empty() { "an error" } else { shown }.into()),
        "float" | "currency" | "percentage" => get("value").and_then(|value| value.parse().ok()).map(|value| {
            let is_percent = kind == "percentage";
            if is_percent { Format::percent() } else { Format::from_shown(shown, value) }.cell(value)
        }),
        "date" => get("date-value").map(|date| {
            let to_the_minute: String = date.trim_end_matches("T00:00:00").chars().take(16).collect();
            Cell::Date(to_the_minute.replace('T', " ").into())
        }),
        "time" => get("time-value").map(|time| Cell::Date(if shown.is_empty() { &time } else { shown }.into())),
        "boolean" => get("boolean-value").map(|value| Cell::from(value == "true")),
        "string" => Some(text_cell(get("string-value").as_deref().unwrap_or(shown))),
        _ => None,
    };
    // A formula that gives no text is saved with an empty paragraph and no type.
    let is_unsaved = || paragraphs.is_none() && get("formula").is_some();
    value.unwrap_or_else(|| if is_unsaved() { Cell::Broken(UNSAVED_FORMULA.into()) } else { text_cell(shown) })
}
