//! How to read one owner's files.

use std::collections::{BTreeMap, HashMap};

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Cell;
use super::entry::Entry;
use super::fields::{BLANKS, Field, NAMES};
use super::grid::Grid;
use super::lookup::Lookup;
use super::names::{MAX_NAME_BYTES, TAG, built_in, field_named, is_grid};
use crate::model::{Fault, quoted, suggestion};
use crate::portfolio::{Portfolio, check_id};

/// How to read this owner's registers, so that they need no editing. It changes no stored asset.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct RegisterSettings {
    /// The owner's name for a column, and the column that it is, with a unit if need be; or `tag`.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    #[schema(example = json!({"Geology": "soil", "HT": "height (ft)"}))]
    pub columns: BTreeMap<String, String>,
    /// For a column, the owner's words and what each stands for, in the portfolio's units. `""` is an empty cell.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    #[schema(example = json!({"consequence": {"High": 1000000}}))]
    pub values: BTreeMap<String, BTreeMap<String, CellValue>>,
    /// For a column, the value to take where it is missing or its cell is empty, in the portfolio's units.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    #[schema(example = json!({"consequence": 50000}))]
    pub defaults: BTreeMap<String, CellValue>,
    /// The grid of `easting`, `northing` and `geometry`, which become `lat` and `lon`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = "EPSG:27700", max_length = 100)]
    pub crs: Option<String>,
    /// Put before each id, to set it apart from those of other portfolios.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = "west-", max_length = 100)]
    pub id_prefix: Option<String>,
}

/// What a cell of a register could hold.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(untagged)]
pub(crate) enum CellValue {
    /// In the portfolio's units.
    Number(f64),
    /// Such as `stiff clay`, `1V:2H` or `20 ft`.
    Text(String),
}

impl CellValue {
    fn cell(&self) -> Cell {
        match self {
            Self::Number(number) => Cell::Number(*number),
            Self::Text(text) if BLANKS.contains(&text.as_str()) => Cell::Empty,
            Self::Text(text) => Cell::from_text(text),
        }
    }

    fn check(&self, field: Field, portfolio: &Portfolio) -> Result<(), String> {
        let cell = self.cell();
        let entry = Entry::setting(field, &cell);
        match field {
            _ if cell == Cell::Empty => Ok(()),
            Field::Soil | Field::FoundationSoil => entry.soil(portfolio).map(drop),
            Field::Gradient => entry.gradient().map(drop),
            Field::WaterDepth => entry.depth(portfolio.units).map(drop),
            _ if field.is_number() => entry.number(portfolio.units).map(drop),
            _ => Ok(()),
        }
    }
}

impl RegisterSettings {
    pub(crate) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Pointers are those of the portfolio that holds it.
    pub(crate) fn check(&self, portfolio: &Portfolio) -> Vec<Fault> {
        let mut faults = Vec::new();
        let mut report = |steps: &[&str], outcome: Result<(), String>| {
            let step = |step: &&str| format!("/{:.250}", step.replace('~', "~0").replace('/', "~1"));
            let pointer = || format!("/register{}", steps.iter().map(step).collect::<String>());
            faults.extend(outcome.err().map(|detail| Fault::new(pointer(), detail)));
        };
        for (name, target) in &self.columns {
            report(&["columns", name], self.check_column(name, target));
        }
        for (name, words) in &self.values {
            let field = settable(name, self.values.keys());
            report(&["values", name], field.clone().map(drop));
            for (word, value) in words {
                report(&["values", name, word], field.as_ref().map_or(Ok(()), |field| value.check(*field, portfolio)));
            }
        }
        for (name, value) in &self.defaults {
            let field = settable(name, self.defaults.keys());
            report(&["defaults", name], field.and_then(|field| value.check(field, portfolio)));
        }
        if let Some(crs) = &self.crs {
            report(&["crs"], Grid::named(crs).map(drop));
        }
        if let Some(prefix) = &self.id_prefix {
            report(&["id_prefix"], check_id(&format!("{prefix}1")).map_err(String::from));
        }
        faults
    }

    fn check_column(&self, name: &str, target: &str) -> Result<(), String> {
        if name.trim().is_empty() || name.len() > MAX_NAME_BYTES || target.len() > MAX_NAME_BYTES {
            return Err(format!("the name of a column must be 1 to {MAX_NAME_BYTES} bytes long"));
        }
        match built_in(target) {
            None if target == TAG => Ok(()),
            None => Err(unknown_column(target)),
            Some(heading) if heading.field.has_unit() && !heading.field.knows(&heading.unit) => {
                Err(format!("\"{}\" is not a known unit for {}", heading.unit, heading.field.name()))
            }
            Some(heading) if is_grid(heading.field) && self.crs.is_none() => {
                Err("needs the register's crs, such as \"EPSG:27700\"".to_owned())
            }
            Some(_) => Ok(()),
        }
    }
}

fn unknown_column(name: &str) -> String {
    format!("there is no column {}{}", quoted(name), suggestion(name, NAMES.iter().map(|(_, names)| names[0])))
}

/// The field with this name, if the settings may give it a value and no other of `all` names it.
fn settable<'a>(name: &str, all: impl Iterator<Item = &'a String>) -> Result<Field, String> {
    let field = field_named(name).ok_or_else(|| unknown_column(name))?;
    if field == Field::Id || field.is_location() {
        return Err("must come from the file itself, since no two assets share it".to_owned());
    }
    match all.take(10 * NAMES.len()).find(|other| *other != name && field_named(other) == Some(field)) {
        Some(other) => Err(format!("is the same column as {}; keep one", quoted(other))),
        None => Ok(field),
    }
}

/// The settings' `values` and `defaults`, as cells.
pub(super) struct Substitutes {
    values: HashMap<Field, Lookup<Cell>>,
    /// The numeric fields whose own numbers are classes, such as a consequence of 1 to 5.
    classed: Vec<Field>,
    defaults: HashMap<Field, Cell>,
}

impl Substitutes {
    pub(super) fn new(settings: &RegisterSettings) -> Self {
        let tables = || settings.values.iter().filter_map(|(name, words)| Some((field_named(name)?, words)));
        let lookup = |words: &BTreeMap<String, CellValue>| {
            words.iter().map(|(word, value)| (word.as_str(), value.cell())).collect()
        };
        // A 0, a negative number or one that stands for an empty cell marks what was not measured, and is no class.
        let is_class = |(word, value): (&String, &CellValue)| {
            word.trim().parse::<f64>().is_ok_and(|class| class > 0.0) && value.cell() != Cell::Empty
        };
        let classed = tables().filter(|(field, words)| field.is_number() && words.iter().any(is_class));
        let defaults = settings.defaults.iter().filter_map(|(name, value)| Some((field_named(name)?, value.cell())));
        Self {
            values: tables().map(|(field, words)| (field, lookup(words))).collect(),
            classed: classed.map(|(field, _)| field).collect(),
            defaults: defaults.filter(|(_, cell)| *cell != Cell::Empty).collect(),
        }
    }

    /// What the owner's word stands for.
    pub(super) fn value(&self, field: Field, cell: &Cell) -> Option<&Cell> {
        self.values.get(&field)?.get(&cell.text()?)
    }

    pub(super) fn is_classed(&self, field: Field) -> bool {
        self.classed.contains(&field)
    }

    pub(super) fn default(&self, field: Field) -> Option<&Cell> {
        self.defaults.get(&field)
    }
}
