//! What the owner is told of how the rows were read, counted over the file.

use std::collections::BTreeMap;

use serde_json::{Map, Value, json};

use crate::model::Warning;
use crate::portfolio::Asset;

/// Something about a row that could surprise. Warnings come in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Note {
    Erased,
    JobKept,
    WholeId,
    UnknownConsequence,
    NoConsequence,
    Default,
    BelowToe,
    Dry,
    RuAndTable,
    OwnStrength,
    NoScatter,
    TypeAsTag,
    BrokenText,
    NoGrid,
    GeometryReduced,
    GeometryUnused,
}

impl Note {
    pub(super) fn warning(self, ending: &str) -> Warning {
        let (code, text) = self.wording();
        Warning::new(code, format!("{text}{ending}"))
    }

    /// Its code, and what it says.
    fn wording(self) -> (&'static str, &'static str) {
        match self {
            Self::Erased => (
                "fields_erased",
                "an empty cell erases a stored value, and without ?merge=true so does a missing column; erased",
            ),
            Self::JobKept => ("job_kept", "an asset with its own job keeps it, so the row's slope was not read"),
            Self::WholeId => {
                ("ids_read_as_whole", "every id ends in .0, as a program writes numbers, so that was dropped")
            }
            Self::UnknownConsequence => (
                "no_consequence",
                "with no consequence, where other assets have one, the risk is unknown and the asset ranks first",
            ),
            Self::NoConsequence => ("no_consequence", "with no consequence given, it is taken as 1"),
            Self::Default => ("defaults_used", "taken from the portfolio's register.defaults"),
            Self::BelowToe => (
                "water_depth_below_toe",
                "a depth of water was read as below the toe, which is far drier than the same depth below the ground \
                 or the crest; to say which is meant, give its unit as (m below toe), (m bgl) or (m below crest), in \
                 the header or in the portfolio's register.columns; the column",
            ),
            Self::Dry => {
                ("no_pore_pressure", "with neither water_depth nor ru, a slope is dry unless its soil has an ru")
            }
            Self::RuAndTable => (
                "ru_replaces_water_table",
                "with both ru and water_depth, ru governs in the slope's soil, and the table only in another \
                 foundation soil",
            ),
            Self::OwnStrength => ("own_strength", "the row's value replaces its soil's mean, which keeps its cov"),
            Self::NoScatter => {
                ("own_strength_is_certain", "the row's strength is taken as certain, having no cov to keep")
            }
            Self::TypeAsTag => {
                ("type_kept_as_tag", "a type that is not just cutting or embankment is kept as a tag, not analysed")
            }
            Self::BrokenText => {
                ("errors_kept_as_text", "an error, or a formula without its value, is kept as text in a column")
            }
            Self::NoGrid => (
                "no_crs",
                "coordinates on a grid give no location until the portfolio's register.crs names it, such as EPSG:27700",
            ),
            Self::GeometryReduced => ("geometry_reduced", "of a line or an area, only the middle is kept"),
            Self::GeometryUnused => {
                ("geometry_not_used", "a feature's geometry is dropped, since its properties place it elsewhere")
            }
        }
    }
}

/// A note, and the column that it is about if it names one.
pub(super) type Remark = (Note, String);

/// The most columns that one warning names.
const MAX_SUBJECTS: usize = 200;

/// For each note and column, how many rows it concerns and the id of the first.
#[derive(Default)]
pub(super) struct Notes(BTreeMap<Note, BTreeMap<String, (usize, String)>>);

impl Notes {
    pub(super) fn add(&mut self, id: &str, (note, subject): Remark) {
        let subjects = self.0.entry(note).or_default();
        let has_room = subjects.len() < MAX_SUBJECTS || subjects.contains_key(&subject);
        subjects.entry(if has_room { subject } else { "others".to_owned() }).or_insert_with(|| (0, id.to_owned())).0 +=
            1;
    }

    pub(super) fn warnings(self) -> impl Iterator<Item = Warning> {
        self.0.into_iter().map(|(note, subjects)| {
            let colon = if subjects.contains_key("") { "" } else { ": " };
            let count = |(subject, (rows, first))| format!("{subject} (rows: {rows}, the first being {first})");
            note.warning(&format!("{colon}{}", subjects.into_iter().map(count).collect::<Vec<_>>().join(", ")))
        })
    }
}

/// The fields and tags that a stored asset has and its replacement has not, or has only as a default.
pub(super) fn erased(old: &Asset, new: &Asset, remarks: &[Remark]) -> Vec<String> {
    if old == new {
        return Vec::new();
    }
    let is_default = |name: &str| {
        remarks.iter().any(|(note, column)| *note == Note::Default && column.replace("gradient", "angle") == name)
    };
    let [old, new] = [old, new].map(fields);
    let is_lost = |name: &String| new.get(name).is_none_or(|value| *value != old[name] && is_default(name));
    // A consequence of 1 is what an asset has when it is given none.
    old.keys().filter(|name| is_lost(name) && !(*name == "consequence" && old[*name] == 1.0)).cloned().collect()
}

/// What a row can give an asset, by the names that the owner knows.
fn fields(asset: &Asset) -> Map<String, Value> {
    let object = |value| if let Value::Object(fields) = value { fields } else { Map::new() };
    let Asset { name, location, route, chainage, .. } = asset;
    let mut fields = object(json!({
        "name": name, "consequence": asset.known_consequence(), "location": location, "route": route, "chainage": chainage,
        "hazard": asset.hazard, "repairs": (!asset.repairs.is_empty()).then_some(&asset.repairs),
    }));
    fields.retain(|_, value| !value.is_null());
    fields.extend(object(json!(asset.slope)));
    fields.extend(object(json!(asset.tags)).into_iter().map(|(name, text)| (format!("the tag \"{name}\""), text)));
    fields
}
