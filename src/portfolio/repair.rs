//! The ways in which a slope can be repaired, and what they cost.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use std::collections::BTreeMap;
use utoipa::ToSchema;

use super::earthwork::Earthwork;
use super::length::USUAL_LENGTH;
use super::unfit_text;
use crate::model::{Error, Fault, Units, input, quoted};

/// A change to a register row.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Repair {
    /// What is done.
    #[schema(example = "regrade", min_length = 1, max_length = 200)]
    pub name: String,
    /// New values for the fields of a `slope`. Null empties one.
    #[serde(default, skip_serializing_if = "Map::is_empty")]
    #[schema(value_type = Object, example = json!({"ru": 0.05}))]
    pub set: Map<String, Value>,
    /// Amounts to add to them. The repair is not for a row that lacks one of these fields.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    #[schema(example = json!({"angle": -4}))]
    pub add: BTreeMap<String, f64>,
    /// In the unit of a budget.
    pub cost: Rates,
}

/// The parts of a repair's cost, which are added up. Metres are metres in either system of units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Rates {
    /// For each asset.
    #[schema(minimum = 0, maximum = 1e15)]
    pub fixed: f64,
    /// For each metre along the route.
    #[schema(minimum = 0, maximum = 1e15)]
    pub per_metre: f64,
    /// For each square metre of face before the repair, on both faces if there are two.
    #[schema(minimum = 0, maximum = 1e15)]
    pub per_square_metre: f64,
}

/// A change to the section of an asset's own job.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct OwnRepair {
    /// What is done.
    #[schema(example = "toe drain", min_length = 1, max_length = 200)]
    pub name: String,
    /// The whole of it, in the unit of a budget.
    #[schema(minimum = 0, maximum = 1e15)]
    pub cost: f64,
    /// A JSON merge patch (RFC 7396) of the job's `section`.
    #[schema(value_type = Object, example = json!({"water": {"table": -2}}))]
    pub section: Map<String, Value>,
}

impl Repair {
    /// The row after the repair, or why it is not for this one.
    pub(super) fn applied_to(&self, row: &Earthwork) -> Result<Earthwork, Error> {
        let mut fields = json!(row);
        json_patch::merge(&mut fields, &Value::Object(self.set.clone()));
        for (name, amount) in &self.add {
            let lacking =
                || Error::Invalid(vec![Fault::new(format!("/{name}"), "is not in the row, so cannot be added to")]);
            fields[name] = json!(fields[name].as_f64().ok_or_else(lacking)? + amount);
        }
        input::read(fields, Earthwork::check)
    }

    pub(super) fn cost_for(&self, row: &Earthwork, units: Units) -> f64 {
        let length = row.length.map_or(USUAL_LENGTH, |length| length / units.metre());
        let faces = if row.crest_width.is_some() { 2.0 } else { 1.0 };
        let area = faces * length * row.height / units.metre() / row.angle.to_radians().sin();
        self.cost.fixed + self.cost.per_metre * length + self.cost.per_square_metre * area
    }

    /// The soils that it puts in the row.
    pub(super) fn soils(&self) -> impl Iterator<Item = (&str, &str)> {
        ["soil", "foundation_soil"].into_iter().filter_map(|field| Some((field, self.set.get(field)?.as_str()?)))
    }

    /// The faults of its fields as those of any row, with pointers from `set` or `add`.
    fn misfits(&self) -> Vec<Fault> {
        let in_any_row = |part: &str, changes: Value| {
            let mut row = json!({"height": 1, "angle": 45, "soil": ""});
            json_patch::merge(&mut row, &changes);
            match input::read::<Earthwork>(row, |_| Vec::new()) {
                Err(Error::Invalid(faults)) => faults
                    .into_iter()
                    .map(|fault| Fault::new(format!("{part}{}", fault.pointer), fault.detail))
                    .collect(),
                _ => Vec::new(),
            }
        };
        // An amount need not lie in its field's range, as a value must.
        let added = self.add.keys().map(|name| (name.clone(), json!(if name == "angle" { 45.0 } else { 0.5 })));
        [in_any_row("set", Value::Object(self.set.clone())), in_any_row("add", added.collect())].concat()
    }
}

/// The faults of a portfolio's repairs. `find_soil` says why a name is not that of a soil.
pub(super) fn check(repairs: &[Repair], find_soil: impl Fn(&str) -> Result<(), String>) -> Vec<Fault> {
    let mut faults = names(repairs.iter().map(|repair| &repair.name).collect());
    for (i, repair) in repairs.iter().enumerate() {
        if repair.set.is_empty() && repair.add.is_empty() {
            faults.push(Fault::new(format!("/repairs/{i}"), "changes nothing: give `set` or `add`"));
        }
        let soils =
            repair.soils().filter_map(|(field, name)| Some(Fault::new(format!("set/{field}"), find_soil(name).err()?)));
        let own = repair.misfits().into_iter().chain(soils);
        faults.extend(own.map(|fault| Fault::new(format!("/repairs/{i}/{}", fault.pointer), fault.detail)));
    }
    faults
}

/// The faults of an asset's repairs that need no job to be seen.
pub(super) fn check_own(repairs: &[OwnRepair]) -> Vec<Fault> {
    names(repairs.iter().map(|repair| &repair.name).collect())
}

fn names(names: Vec<&String>) -> Vec<Fault> {
    let fault = |(i, name): (usize, &&String)| {
        let pointer = format!("/repairs/{i}/name");
        let repeated = || Fault::new(&pointer, format!("another repair is already named {}", quoted(name)));
        unfit_text(&pointer, Some(name), 200).or_else(|| names[..i].contains(name).then(repeated))
    };
    names.iter().enumerate().filter_map(fault).collect()
}
