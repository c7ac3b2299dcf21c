//! The header of a register: which column holds what, and in which unit.

use super::fields::{Datum, Field, stated_unit};
use super::names::{Claim, Heading, MAX_NAME_BYTES, Names, name_key};
use super::{Cell, MAX_TITLE_ROWS, Row, Table, geometry};
use crate::model::{self, Error, Fault};

/// What the columns of a register hold.
pub(super) struct Header {
    /// Each with its index.
    pub columns: Vec<(usize, Heading)>,
    /// The index and name of every other column.
    pub tags: Vec<(usize, String)>,
    names: Vec<Cell>,
}

impl Header {
    /// The header, and the position of the first row after it and any row of units.
    pub(super) fn find(table: &Table, names: &Names) -> Result<(Self, usize), Error> {
        let mut top: Vec<Row> = table.rows(0).take(MAX_TITLE_ROWS).collect();
        let at = position(&top, names).ok_or_else(|| no_header(&top, names))?;
        let row = top.swap_remove(at);
        let columns = columns(table, at, &row, names);
        let others = row.cells.iter().enumerate().filter(|(index, _)| columns.iter().all(|(own, _)| own != index));
        let tags = others.filter_map(|(index, cell)| Some((index, cell.text()?))).collect();
        let mut header = Self { columns, tags, names: row.cells };
        let has_units = table.rows(at + 1).next().is_some_and(|row| header.take_units(&row));
        let fault = |detail| Fault::new(format!("/rows/{}", row.number), format!("the header: {detail}"));
        model::refuse(header.faults(names).into_iter().map(fault).collect())?;
        Ok((header, at + 1 + usize::from(has_units)))
    }

    pub(super) fn column(&self, field: Field) -> Option<&(usize, Heading)> {
        self.columns.iter().find(|(_, heading)| heading.field == field)
    }

    pub(super) fn has(&self, field: Field) -> bool {
        self.column(field).is_some()
    }

    /// As the file spells it.
    pub(super) fn name(&self, index: usize) -> String {
        self.names.get(index).and_then(Cell::text).unwrap_or_else(|| format!("column {}", index + 1))
    }

    /// Printed pages and joined files repeat the header.
    pub(super) fn is_repeated_by(&self, row: &Row) -> bool {
        row.cells == self.names
    }

    /// One past the last column that has a name.
    pub(super) fn width(&self) -> usize {
        self.names.len()
    }

    /// The columns that lie within the header and have no name.
    pub(super) fn unnamed(&self) -> impl Iterator<Item = usize> {
        (0..self.width()).filter(|index| self.names[*index] == Cell::Empty)
    }

    /// Takes the units from a row that has no id, and a unit or a dash where a number belongs.
    fn take_units(&mut self, row: &Row) -> bool {
        let stated = |index: usize, field| {
            let text = row.cell(index).text()?;
            let (bare, datum) = if field == Field::WaterDepth { Datum::split(&text) } else { (text, None) };
            Some((stated_unit(&bare), datum))
        };
        let of = |field| self.column(field).and_then(|(index, _)| stated(*index, field)).map(|(unit, _)| unit);
        let is_blank = |field| of(field).is_none_or(|text| ["", "unit", "units", "text"].contains(&text.as_str()));
        let fields = || self.columns.iter().map(|(_, heading)| heading.field);
        let is_unit = |field: Field| of(field).is_some_and(|unit| field.knows(&unit));
        let has_height = of(Field::Height).is_some_and(|unit| !unit.is_empty());
        let is_units = match has_height {
            true => is_unit(Field::Height),
            false => is_blank(Field::Soil) && fields().filter(|field| field.has_unit()).any(is_unit),
        };
        if !is_blank(Field::Id) || !is_units {
            return false;
        }
        for (index, heading) in &mut self.columns {
            let Some((unit, datum)) = stated(*index, heading.field) else { continue };
            heading.unit = heading.field.agree(&heading.unit, &unit);
            match (heading.datum, datum) {
                (None, Some(datum)) => *heading = heading.clone().measured_from(datum),
                (Some(above), Some(below)) if above != below => heading.unit += " from two datums",
                _ => {}
            }
        }
        true
    }

    fn faults(&self, names: &Names) -> Vec<String> {
        let mut faults = Vec::new();
        for (index, Heading { field, unit, .. }) in &self.columns {
            let name = self.name(*index);
            if let Some((first, _)) = self.column(*field).filter(|(first, _)| first != index) {
                let (first, field) = (self.name(*first), field.name());
                faults.push(format!("\"{first}\" and \"{name}\" both give the {field}; {MAP_ONE}"));
            }
            if field.has_unit() && !field.knows(unit) {
                faults.push(format!("\"{unit}\" is not a known unit for the column \"{name}\"; {MAP_UNIT}"));
            }
        }
        for (position, (_, tag)) in self.tags.iter().enumerate() {
            if self.tags[..position].iter().any(|(_, earlier)| earlier == tag) {
                faults.push(format!("two columns are named \"{tag}\"; rename one"));
            }
            if let Some(field) = self.misspelt(tag).filter(|_| !names.is_mapped(tag)) {
                faults.push(format!(
                    "\"{tag}\" looks like {field}; rename it, or map it to \"{field}\" or to \"tag\" in {COLUMNS}"
                ));
            }
        }
        faults
    }

    /// The optional column that a tag's name nearly spells. Left as a tag, it would silently change the result.
    fn misspelt(&self, tag: &str) -> Option<&'static str> {
        use Field::*;
        let key = name_key(tag.split(['(', '[']).next().filter(|name| name.len() <= MAX_NAME_BYTES)?);
        let is_near = |field: &Field| {
            let name = name_key(field.name());
            match field {
                WaterDepth if self.has(WaterDepthCrest) => strsim::osa_distance(&name, &key) <= 2,
                // `cohesive` and `cohesion_sd` are other things.
                Cohesion | FrictionAngle | UnitWeight => strsim::osa_distance(&name, &key) <= 1,
                _ => key.starts_with(&name) || strsim::osa_distance(&name, &key) <= 2,
            }
        };
        let optional =
            [WaterDepthCrest, WaterDepth, Surcharge, FoundationSoil, Consequence, Cohesion, FrictionAngle, UnitWeight];
        optional.into_iter().filter(|field| !self.has(*field)).find(is_near).map(Field::name)
    }
}

const COLUMNS: &str = "the portfolio's register.columns";
const MAP_ONE: &str = "keep one, or choose it in the portfolio's register.columns";
const MAP_UNIT: &str = "correct it, or map the column with a unit in the portfolio's register.columns";

/// Which of a file's first rows is its header.
pub(super) fn position(top: &[Row], names: &Names) -> Option<usize> {
    // Where few columns are required, a title such as "Asset, Western route" may pass for a header.
    let candidates = top.iter().enumerate().rev().filter(|(_, row)| names.is_header(row));
    candidates.max_by_key(|(_, row)| names.count(row).min(4)).map(|(at, _)| at)
}

/// For each field, the columns with the strongest claim to it.
pub(super) fn columns(table: &Table, at: usize, header: &Row, names: &Names) -> Vec<(usize, Heading)> {
    let mut found: Vec<(usize, Heading)> = names.headings(header).collect();
    // A column named `shape` may as well say that a slope is convex.
    let holds_wkt = |index| table.rows(at + 1).any(|row| row.cell(index).text().is_some_and(geometry::is_wkt));
    found.retain(|(index, heading)| match heading.field {
        Field::Geometry => table.geometry.is_none() && (heading.claim == Claim::Mapped || holds_wkt(*index)),
        _ => true,
    });
    let geometry = Heading { field: Field::Geometry, unit: String::new(), datum: None, claim: Claim::Mapped };
    found.extend(table.geometry.map(|index| (index, geometry)));
    let is_strongest =
        |heading: &Heading| found.iter().all(|(_, other)| other.field != heading.field || other.claim <= heading.claim);
    found.iter().filter(|(_, heading)| is_strongest(heading)).cloned().collect()
}

fn no_header(rows: &[Row], names: &Names) -> Error {
    let nearest = rows.iter().rev().max_by_key(|row| names.count(row)).filter(|row| names.count(row) > 0);
    let cause = match nearest {
        Some(row) if row.number == 0 => {
            format!("no feature has a property named {}", names.missing(row).join(", nor "))
        }
        Some(row) => {
            format!("the header in row {} has no column named {}", row.number, names.missing(row).join(", nor "))
        }
        None if rows.is_empty() => return super::refusal("the file is empty"),
        None => {
            format!("none of the first {MAX_TITLE_ROWS} rows is a header with id, height, angle (or gradient) and soil")
        }
    };
    super::refusal(format!("{cause}; if the file has its own names for its columns, map them in {COLUMNS}"))
}
