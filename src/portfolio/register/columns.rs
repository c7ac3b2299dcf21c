//! The header of a register: which column holds what, and in which unit.

use super::{Cell, MAX_TITLE_ROWS, Row, Table, narrow};
use crate::model::{self, Error, Fault, Units};

/// What the columns of a register hold.
pub(super) struct Header {
    pub columns: Vec<Column>,
    /// The index and name of every other column.
    pub tags: Vec<(usize, String)>,
    names: Vec<Cell>,
}

pub(super) struct Column {
    pub field: Field,
    pub index: usize,
    /// As `unit_key` spells it. Empty when the header gives none.
    pub unit: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Field {
    Id,
    Name,
    Height,
    Angle,
    Gradient,
    Soil,
    Type,
    FoundationSoil,
    WaterDepth,
    Ru,
    Surcharge,
    Consequence,
    Lat,
    Lon,
    Route,
    Chainage,
}

/// Each field's own name, then the others that it goes by when no column has its own.
const NAMES: [(Field, &[&str]); 16] = [
    (Field::Id, &["id", "asset_id", "slope_id", "earthwork_id", "asset"]),
    (Field::Name, &["name", "asset_name", "slope_name"]),
    (Field::Height, &["height", "slope_height"]),
    (Field::Angle, &["angle", "slope_angle"]),
    (Field::Gradient, &["gradient", "slope_gradient"]),
    (Field::Soil, &["soil", "soil_class", "soil_type", "soil_name"]),
    (Field::Type, &["type", "asset_type", "slope_type", "earthwork_type"]),
    (Field::FoundationSoil, &["foundation_soil", "foundation"]),
    (Field::WaterDepth, &["water_depth", "water_table_depth", "depth_to_water", "groundwater_depth"]),
    (Field::Ru, &["ru", "pore_pressure_ratio"]),
    (Field::Surcharge, &["surcharge"]),
    (Field::Consequence, &["consequence", "consequences"]),
    (Field::Lat, &["lat", "latitude"]),
    (Field::Lon, &["lon", "longitude", "long", "lng"]),
    (Field::Route, &["route"]),
    (Field::Chainage, &["chainage"]),
];

const LENGTHS: [(&[&str], f64); 5] = [
    (&["m", "metre", "metres", "meter", "meters"], 1.0),
    (&["cm"], 0.01),
    (&["mm"], 0.001),
    (&["ft", "feet", "foot", "'"], 0.3048),
    (&["yd", "yards"], 0.9144),
];
const PSF: f64 = 0.047_880_258_980_335_84;
const PRESSURES: [(&[&str], f64); 6] = [
    (&["kpa", "kn/m2", "kn/m^2", "knm2"], 1.0),
    (&["pa"], 0.001),
    (&["mpa"], 1000.0),
    (&["psf", "lb/ft2", "lbf/ft2"], PSF),
    (&["ksf"], 1000.0 * PSF),
    (&["psi"], 144.0 * PSF),
];
const DEGREES: [&str; 8] = ["°", "º", "˚", "deg", "deg.", "degree", "degrees", "dd"];
const RATIOS: [&str; 8] = ["v:h", "h:v", "1in", "1inx", "1inn", "1:n", "1:x", "%"];

impl Field {
    pub(super) fn name(self) -> &'static str {
        NAMES.iter().find(|(field, _)| *field == self).map_or("", |(_, names)| names[0])
    }

    /// What turns a value in `unit` into the portfolio's units, if this field can be in that unit.
    pub(super) fn factor(self, unit: &str, units: Units) -> Option<f64> {
        let among = |table: &[(&[&str], f64)]| table.iter().find(|(names, _)| names.contains(&unit)).map(|row| row.1);
        match self {
            _ if unit.is_empty() || unit == "-" => Some(1.0),
            Self::Height | Self::WaterDepth => among(&LENGTHS).map(|metres| metres / units.pick(1.0, 0.3048)),
            Self::Surcharge => among(&PRESSURES).map(|kpa| kpa / units.pick(1.0, PSF)),
            Self::Angle if ["rad", "radians"].contains(&unit) => Some(1f64.to_degrees()),
            Self::Lat if ["°n", "n", "wgs84"].contains(&unit) => Some(1.0),
            Self::Lon if ["°e", "e", "wgs84"].contains(&unit) => Some(1.0),
            Self::Lat if ["°s", "s"].contains(&unit) => Some(-1.0),
            Self::Lon if ["°w", "w"].contains(&unit) => Some(-1.0),
            Self::Angle | Self::Lat | Self::Lon => DEGREES.contains(&unit).then_some(1.0),
            Self::Gradient => RATIOS.contains(&unit).then_some(1.0),
            Self::Ru => (unit == "%").then_some(0.01),
            _ => None,
        }
    }

    /// False where the header's brackets are only a remark, such as a currency.
    fn has_unit(self) -> bool {
        use Field::*;
        matches!(self, Height | WaterDepth | Surcharge | Angle | Gradient | Lat | Lon | Ru)
    }
}

/// A unit without its case and spaces: `kN/m²` is `kn/m2`.
pub(super) fn unit_key(unit: &str) -> String {
    narrow(unit).to_lowercase().replace('²', "2").split_whitespace().collect()
}

/// Letters and digits alone: `Water depth`, `water_depth` and `WaterDepth` are one name.
fn name_key(name: &str) -> String {
    name.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect()
}

/// A header cell that names a field.
struct Match {
    column: Column,
    is_own_name: bool,
}

/// Reads `Height`, `Height (m)`, `Height [m]`, `height_m` and `Height, in m`.
fn recognise(index: usize, cell: &Cell) -> Option<Match> {
    let Cell::Text(text) = cell else { return None };
    let text = &(text.len() <= 100).then(|| narrow(text))?;
    let named = |name: &str, unit: &str| {
        let key = name_key(name);
        let (field, names) = NAMES.iter().find(|(_, names)| names.iter().any(|name| name_key(name) == key))?;
        let unit = unit_key(unit.trim().trim_start_matches("in ").trim_end_matches("below toe"));
        Some(Match { column: Column { field: *field, index, unit }, is_own_name: name_key(names[0]) == key })
    };
    if let Some((name, rest)) = text.split_once(['(', '[']) {
        return named(name, rest.split([')', ']']).next().unwrap_or_default());
    }
    let suffixed = text.match_indices([' ', '_', ',', '/', '-', '\n', '\u{a0}']).find_map(|(at, mark)| {
        let found = named(&text[..at], &text[at + mark.len()..].replace('_', " "))?;
        let Column { field, unit, .. } = &found.column;
        let is_unit = match field {
            Field::Consequence => ["€", "£", "$", "eur", "gbp", "usd"].contains(&unit.as_str()),
            Field::Chainage => ["m", "km", "mi", "miles", "ft"].contains(&unit.as_str()),
            _ => field.factor(unit, Units::Si).is_some(),
        };
        is_unit.then_some(found)
    });
    suffixed.or_else(|| named(text, ""))
}

fn matches(row: &Row) -> Vec<Match> {
    row.cells.iter().enumerate().filter_map(|(index, cell)| recognise(index, cell)).collect()
}

/// How many cells of a row name a field.
pub(super) fn known_names(row: &Row) -> usize {
    matches(row).len()
}

/// The required columns that a row does not name.
fn missing(row: &Row) -> Vec<&'static str> {
    let found: Vec<Field> = matches(row).iter().map(|found| found.column.field).collect();
    let required: [(&str, &[Field]); 4] = [
        ("id", &[Field::Id]),
        ("height", &[Field::Height]),
        ("angle or gradient", &[Field::Angle, Field::Gradient]),
        ("soil", &[Field::Soil]),
    ];
    required
        .into_iter()
        .filter(|(_, any)| !any.iter().any(|field| found.contains(field)))
        .map(|(name, _)| name)
        .collect()
}

pub(super) fn is_header(row: &Row) -> bool {
    missing(row).is_empty()
}

impl Header {
    /// The header, and the position of the first row after it and any row of units.
    pub(super) fn find(table: &Table, units: Units) -> Result<(Self, usize), Error> {
        let mut top: Vec<Row> = table.rows(0).take(MAX_TITLE_ROWS).collect();
        let at = top.iter().position(is_header).ok_or_else(|| no_header(&top))?;
        let row = top.swap_remove(at);
        let mut found = matches(&row);
        let owned: Vec<Field> =
            found.iter().filter(|found| found.is_own_name).map(|found| found.column.field).collect();
        found.retain(|found| found.is_own_name || !owned.contains(&found.column.field));
        let columns: Vec<Column> = found.into_iter().map(|found| found.column).collect();
        let others =
            row.cells.iter().enumerate().filter(|(index, _)| columns.iter().all(|column| column.index != *index));
        let tags = others.filter_map(|(index, cell)| Some((index, cell.text()?))).collect();
        let mut header = Self { columns, tags, names: row.cells };
        let has_units = table.rows(at + 1).next().is_some_and(|row| header.take_units(&row));
        let fault = |detail| Fault::new(format!("/rows/{}", row.number), format!("the header: {detail}"));
        model::refuse(header.faults(units).into_iter().map(fault).collect())?;
        Ok((header, at + 1 + usize::from(has_units)))
    }

    pub(super) fn column(&self, field: Field) -> Option<&Column> {
        self.columns.iter().find(|column| column.field == field)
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

    /// Takes the units from a row that has a unit of length where a height belongs, and no id.
    fn take_units(&mut self, row: &Row) -> bool {
        let unit = |column: &Column| {
            row.cell(column.index).text().map(|text| unit_key(text.trim_matches(['(', ')', '[', ']'])))
        };
        let of = |field| self.column(field).and_then(unit).filter(|unit| !unit.is_empty() && unit != "-");
        if of(Field::Id).is_some()
            || of(Field::Height).and_then(|unit| Field::Height.factor(&unit, Units::Si)).is_none()
        {
            return false;
        }
        for column in &mut self.columns {
            match unit(column) {
                Some(below) if column.unit.is_empty() => column.unit = below,
                Some(below) if below != column.unit => column.unit = format!("{} or {below}", column.unit),
                _ => {}
            }
        }
        true
    }

    fn faults(&self, units: Units) -> Vec<String> {
        let name = |column: &Column| self.names[column.index].text().unwrap_or_default();
        let mut faults = Vec::new();
        for column in &self.columns {
            if let Some(first) = self.column(column.field).filter(|first| first.index != column.index) {
                let field = column.field.name();
                faults.push(format!("\"{}\" and \"{}\" both give the {field}; keep one", name(first), name(column)));
            }
            if column.field.has_unit() && column.field.factor(&column.unit, units).is_none() {
                faults.push(format!("\"{}\" is not a known unit for the column \"{}\"", column.unit, name(column)));
            }
        }
        for (position, (_, tag)) in self.tags.iter().enumerate() {
            if self.tags[..position].iter().any(|(_, earlier)| earlier == tag) {
                faults.push(format!("two columns are named \"{tag}\"; rename one"));
            }
            if let Some(field) = self.misspelt(tag) {
                faults.push(format!(
                    "\"{tag}\" looks like {field}; name it {field} to use it, or unlike it to keep it as a tag"
                ));
            }
        }
        faults
    }

    /// The optional column that a tag's name nearly spells. Left as a tag, it would silently change the result.
    fn misspelt(&self, tag: &str) -> Option<&'static str> {
        let key = name_key(tag.split(['(', '[']).next().filter(|name| name.len() <= 100)?);
        let absent = [Field::WaterDepth, Field::Surcharge, Field::FoundationSoil, Field::Consequence]
            .into_iter()
            .filter(|field| self.column(*field).is_none());
        let near = |name: &str| key.starts_with(name) || strsim::osa_distance(name, &key) <= 2;
        absent.map(Field::name).find(|name| near(&name_key(name)))
    }
}

fn no_header(rows: &[Row]) -> Error {
    let nearest = rows.iter().rev().max_by_key(|row| known_names(row)).filter(|row| known_names(row) > 0);
    super::refusal(match nearest {
        Some(row) => format!("the header in row {} has no column named {}", row.number, missing(row).join(", nor ")),
        None if rows.is_empty() => "the file is empty".to_owned(),
        None => {
            format!("none of the first {MAX_TITLE_ROWS} rows is a header with id, height, angle (or gradient) and soil")
        }
    })
}
