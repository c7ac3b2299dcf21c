//! GeoJSON, with a row for each feature and a column for each property.

use std::collections::HashMap;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;

use super::table::MAX_COLUMNS;
use super::{Cell, Names, Row, Table, refusal};
use crate::model::Error;
use crate::portfolio::register::fields::Field;
use crate::portfolio::register::numbers;

#[derive(Deserialize)]
struct Document<'a> {
    #[serde(rename = "type", default)]
    kind: String,
    #[serde(borrow, default)]
    features: Vec<&'a RawValue>,
    /// RFC 7946 dropped it, but GIS programs still write it for a national grid.
    #[serde(default)]
    crs: Value,
}

#[derive(Deserialize)]
struct Feature<'a> {
    #[serde(borrow)]
    id: Option<&'a RawValue>,
    #[serde(borrow)]
    properties: Option<Properties<'a>>,
    #[serde(borrow)]
    geometry: Option<&'a RawValue>,
}

/// In their order, with any that is repeated, and with numbers as they were typed.
#[derive(Default)]
struct Properties<'a>(Vec<(String, &'a RawValue)>);

impl<'de: 'a, 'a> Deserialize<'de> for Properties<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Properties::default())
    }
}

impl<'de: 'a, 'a> Visitor<'de> for Properties<'a> {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an object of properties")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(property) = map.next_entry()? {
            self.0.push(property);
        }
        Ok(self)
    }
}

pub(super) fn is_json(text: &str) -> bool {
    text.trim_start().starts_with('{')
}

/// The header is row 0, so that a row's number is its feature's.
pub(super) fn read(text: &str, names: &Names) -> Result<Table, Error> {
    let invalid = |error| refusal(format!("the file is not valid GeoJSON: {error}"));
    let document: Document = serde_json::from_str(text).map_err(invalid)?;
    let features = match document.kind.as_str() {
        "FeatureCollection" if document.features.is_empty() => return Err(refusal("the file has no feature")),
        "FeatureCollection" => document.features,
        "Feature" => vec![serde_json::from_str(text).map_err(invalid)?],
        _ => return Err(refusal("the file is JSON, but its type is not GeoJSON's FeatureCollection or Feature")),
    };
    let srid = srid(&document.crs)?;
    let each = || {
        (1..).zip(&features).map(|(number, raw)| match serde_json::from_str::<Feature>(raw.get()) {
            Ok(feature) => Ok((number, feature)),
            Err(error) => Err(refusal(format!("feature {number} is not valid GeoJSON: {error}"))),
        })
    };

    let (mut header, mut columns) = (Row { number: 0, cells: Vec::new() }, HashMap::new());
    let (mut has_id, mut has_geometry) = (false, false);
    for feature in each() {
        let (_, feature) = feature?;
        (has_id, has_geometry) = (has_id || feature.id.is_some(), has_geometry || feature.geometry.is_some());
        for (name, _) in feature.properties.unwrap_or_default().0 {
            columns.entry(name).or_insert_with_key(|name| add_column(&mut header, name));
            if columns.len() > MAX_COLUMNS {
                return Err(refusal(format!("the features have over the limit of {MAX_COLUMNS} properties")));
            }
        }
    }
    let id = (has_id && !names.gives(&header, Field::Id)).then(|| add_column(&mut header, "id"));
    let mut table = Table::default();
    table.geometry = has_geometry.then(|| add_column(&mut header, "GeoJSON geometry"));
    table.push(&header)?;

    for feature in each() {
        let (number, feature) = feature?;
        let mut row = Row { number, cells: Vec::new() };
        for (name, value) in feature.properties.unwrap_or_default().0 {
            if *row.cell(columns[&name]) != Cell::Empty {
                return Err(refusal(format!("feature {number} has the property \"{name:.100}\" twice; keep one")));
            }
            row.set(columns[&name], cell(value));
        }
        if let Some((column, id)) = id.zip(feature.id) {
            row.set(column, cell(id));
        }
        if let Some((column, geometry)) = table.geometry.zip(feature.geometry) {
            row.set(column, wkt(geometry, &srid));
        }
        table.push(&row)?;
    }
    Ok(table)
}

fn add_column(header: &mut Row, name: &str) -> usize {
    header.cells.push(Cell::from_text(name));
    header.cells.len() - 1
}

/// What stands before WKT to name the file's grid, if it has one.
fn srid(crs: &Value) -> Result<String, Error> {
    let name = crs["properties"]["name"].as_str().unwrap_or_default().to_uppercase();
    match name.rsplit([':', '/']).next().and_then(|code| code.parse::<u32>().ok()) {
        Some(code) if name.contains("EPSG") => Ok(format!("SRID={code};")),
        _ if crs.is_null() || name.ends_with("CRS84") => Ok(String::new()),
        _ => Err(refusal("the file's crs is not named by an EPSG code; export it in WGS 84")),
    }
}

fn cell(value: &RawValue) -> Cell {
    let typed = value.get();
    match serde_json::from_str(typed) {
        Ok(Value::Null) => Cell::Empty,
        Ok(Value::Bool(value)) => Cell::from(value),
        Ok(Value::String(text)) => Cell::from_text(&text),
        Ok(Value::Number(number)) => match number.as_f64() {
            Some(number) if numbers::without_point(typed).is_some() || typed.contains(['e', 'E']) => {
                Cell::Number(number)
            }
            Some(number) if number.abs() < 1e15 => Cell::Formatted(number, typed.into()),
            _ => Cell::Text(typed.into()),
        },
        Ok(nested) => Cell::Text(nested.to_string().into()),
        Err(_) => Cell::Text(typed.into()),
    }
}

/// The geometry as a register's own column would hold it.
fn wkt(geometry: &RawValue, srid: &str) -> Cell {
    fn brackets(value: &Value) -> String {
        match value {
            Value::Array(items) if items.first().is_some_and(|first| !first.is_array() && !first.is_object()) => {
                items.iter().map(Value::to_string).collect::<Vec<_>>().join(" ").replace('"', "")
            }
            Value::Array(items) => format!("({})", items.iter().map(brackets).collect::<Vec<_>>().join(",")),
            Value::Object(parts) => parts
                .get("coordinates")
                .or(parts.get("geometries"))
                .map_or("?".into(), |inside| format!("({})", brackets(inside))),
            _ => "?".to_owned(),
        }
    }
    let geometry: Value = serde_json::from_str(geometry.get()).unwrap_or_default();
    let kind = geometry["type"].as_str().unwrap_or_default().to_uppercase();
    Cell::Text(format!("{srid}{kind} {}", brackets(&geometry)).into())
}
