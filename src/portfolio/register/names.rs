//! Which field a header's cell names: by the portfolio's `register.columns`, or by the names that are built in.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::fields::{Datum, Field, NAMES, stated_unit};
use super::lookup::Lookup;
use super::{Cell, RegisterSettings, Row, narrow};

/// What a column holds.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Heading {
    pub field: Field,
    /// As `unit_key` spells it. Empty when none is stated.
    pub unit: String,
    pub(super) datum: Option<Datum>,
    pub(super) claim: Claim,
}

/// Of several columns that name one field, those with the strongest claim give it, and the rest are tags.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Claim {
    OtherName,
    OwnName,
    Mapped,
}

/// The target in `register.columns` that keeps a column as a tag, whatever its name.
pub(super) const TAG: &str = "tag";

/// The names that one import knows.
pub(crate) struct Names {
    /// None for a tag.
    mapped: Lookup<Option<Heading>>,
    /// The fields that need no column.
    defaults: Vec<Field>,
    has_grid: bool,
    /// A file that only adds to stored assets needs no column but the id.
    is_merge: bool,
}

impl Names {
    pub(super) fn new(settings: &RegisterSettings, is_merge: bool) -> Self {
        Self {
            mapped: settings.columns.iter().map(|(name, target)| (name.as_str(), built_in(target))).collect(),
            defaults: settings.defaults.keys().filter_map(|name| field_named(name)).collect(),
            has_grid: settings.crs.is_some(),
            is_merge,
        }
    }

    /// Knows `easting` and `northing` even with no `crs`.
    pub(super) fn with_grid(self) -> Self {
        Self { has_grid: true, ..self }
    }

    /// The heading of each cell that names a field, with its index.
    pub(super) fn headings<'a>(&'a self, row: &'a Row) -> impl Iterator<Item = (usize, Heading)> + 'a {
        row.cells.iter().enumerate().filter_map(|(index, cell)| Some((index, self.heading(cell)?)))
    }

    fn heading(&self, cell: &Cell) -> Option<Heading> {
        let text = narrow(&cell.text().filter(|text| text.len() <= MAX_NAME_BYTES)?);
        match self.target(&text) {
            Some(target) => target.as_ref().map(|target| mapped(&text, target)),
            None => built_in(&text).filter(|found| self.has_grid || !is_grid(found.field)),
        }
    }

    fn target(&self, text: &str) -> Option<&Option<Heading>> {
        self.mapped.get(text).or_else(|| self.mapped.get(text.split(['(', '[']).next()?))
    }

    /// Whether the portfolio says what this column is.
    pub(super) fn is_mapped(&self, name: &str) -> bool {
        self.target(&narrow(name)).is_some()
    }

    /// How many cells of a row name a field.
    pub(super) fn count(&self, row: &Row) -> usize {
        self.headings(row).count()
    }

    pub(super) fn gives(&self, row: &Row, field: Field) -> bool {
        self.headings(row).any(|(_, heading)| heading.field == field)
    }

    /// The columns that a new asset needs and that a row does not name.
    pub(super) fn missing(&self, row: &Row) -> Vec<&'static str> {
        let found: Vec<Field> = self.headings(row).map(|(_, heading)| heading.field).collect();
        let required: [(&str, &[Field]); 4] = [
            ("id", &[Field::Id]),
            ("height", &[Field::Height]),
            ("angle or gradient", &[Field::Angle, Field::Gradient]),
            ("soil", &[Field::Soil]),
        ];
        let is_given = |field| found.contains(field) || self.defaults.contains(field);
        required.into_iter().filter(|(_, any)| !any.iter().any(is_given)).map(|(name, _)| name).collect()
    }

    pub(super) fn is_header(&self, row: &Row) -> bool {
        let has_several_cells = || row.cells.iter().filter(|cell| **cell != Cell::Empty).count() > 1;
        self.missing(row).is_empty() || (self.is_merge && self.gives(row, Field::Id) && has_several_cells())
    }
}

pub(super) const MAX_NAME_BYTES: usize = 200;

/// Without a `crs` these mean nothing, and stay tags.
pub(super) fn is_grid(field: Field) -> bool {
    matches!(field, Field::Easting | Field::Northing)
}

/// Letters and digits alone: `Water depth`, `water_depth` and `WaterDepth` are one name.
pub(super) fn name_key(name: &str) -> String {
    let name = name.to_lowercase().replace(['φ', 'ϕ'], "phi");
    let key: String = name.chars().filter(|c| c.is_alphanumeric()).collect();
    if key == "c" && name.contains(['\'', '’', '′']) { "cprime".to_owned() } else { key }
}

pub(super) fn field_named(name: &str) -> Option<Field> {
    named(name, "").map(|heading| heading.field)
}

fn named(name: &str, unit: &str) -> Option<Heading> {
    static KEYS: LazyLock<HashMap<String, (Field, Claim)>> = LazyLock::new(|| {
        let claim = |position| if position == 0 { Claim::OwnName } else { Claim::OtherName };
        let keys = |(field, names): (Field, &'static [&str])| {
            names.iter().enumerate().map(move |(position, name)| (name_key(name), (field, claim(position))))
        };
        NAMES.into_iter().flat_map(keys).collect()
    });
    let &(field, claim) = KEYS.get(&name_key(name))?;
    Some(Heading { field, unit: stated_unit(unit), datum: None, claim })
}

/// Reads `Height`, `Height (m)`, `Height [m]`, `height_m`, `Height, in m` and `Depth to water (m bgl)`.
pub(super) fn built_in(text: &str) -> Option<Heading> {
    let (bare, datum) = Datum::split(text);
    let Some(datum) = datum else { return with_unit(text) };
    // With a datum, a level of water can only be a depth.
    let level = ["groundwater level", "groundwater", "water table", "water level", "gwl", "water"];
    let as_depth = || with_unit(&format!("depth to water{}", level.iter().find_map(|name| bare.strip_prefix(name))?));
    match with_unit(&bare).or_else(as_depth) {
        Some(found) if is_water(found.field) => Some(found.measured_from(datum)),
        _ => with_unit(text),
    }
}

fn is_water(field: Field) -> bool {
    matches!(field, Field::WaterDepth | Field::WaterDepthCrest)
}

fn with_unit(text: &str) -> Option<Heading> {
    if let Some((name, unit)) = bracketed(text) {
        return named(name, unit);
    }
    let suffixed = suffixes(text).find_map(|(name, unit)| {
        named(name, &unit).filter(|Heading { field, unit, .. }| match field {
            Field::Consequence => ["€", "£", "$", "eur", "gbp", "usd"].contains(&unit.as_str()),
            Field::Chainage => ["m", "km", "mi", "miles", "ft"].contains(&unit.as_str()),
            _ => !unit.is_empty() && field.knows(unit),
        })
    });
    suffixed.or_else(|| named(text, ""))
}

/// What stands before the first bracket, and in it.
fn bracketed(text: &str) -> Option<(&str, &str)> {
    text.split_once(['(', '[']).map(|(name, rest)| (name, rest.split([')', ']']).next().unwrap_or_default()))
}

/// Each way to cut a text into a name and what may be its unit.
fn suffixes(text: &str) -> impl Iterator<Item = (&str, String)> {
    let marks = text.match_indices([' ', '_', ',', '/', '-', '\n', '\u{a0}']);
    marks.map(|(at, mark)| (&text[..at], text[at + mark.len()..].replace('_', " ")))
}

/// The heading of a mapped column. Its unit and datum are those of the mapping, or else of its own name.
fn mapped(text: &str, target: &Heading) -> Heading {
    let field = target.field;
    let (bare, datum) = if is_water(field) { Datum::split(text) } else { (text.to_owned(), None) };
    // The last letter of `LAT_S` is as likely to mean the start as the south.
    let suffix = || suffixes(&bare).map(|(_, unit)| stated_unit(&unit)).find(|unit| field.knows(unit));
    let own = bracketed(&bare).map(|(_, unit)| stated_unit(unit));
    let own = own.or_else(|| suffix().filter(|_| !matches!(field, Field::Lat | Field::Lon))).unwrap_or_default();
    let is_remark = !target.unit.is_empty() && !field.knows(&own);
    let unit = field.agree(&target.unit, if is_remark { "" } else { &own });
    let heading = Heading { unit, claim: Claim::Mapped, ..target.clone() };
    match datum {
        Some(datum) if target.datum.is_none() => heading.measured_from(datum),
        _ => heading,
    }
}

impl Heading {
    pub(super) fn measured_from(self, datum: Datum) -> Self {
        match (self.field, datum) {
            (Field::WaterDepthCrest, Datum::Toe) => Self { unit: format!("{} below toe", self.unit), ..self },
            (Field::WaterDepthCrest, _) | (_, Datum::Crest) => {
                Self { field: Field::WaterDepthCrest, datum: Some(Datum::Crest), ..self }
            }
            _ => Self { datum: Some(datum), ..self },
        }
    }
}
