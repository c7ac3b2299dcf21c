//! The file's JSON documents, and reading their fields.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::convert::archive::Archive;
use crate::convert::conversion::{Draft, Read};
use crate::model::{Point, quoted};

/// In all the documents together.
const MAX_VALUES: usize = 4_000_000;
/// Fields that any item may have, and that change no result.
const REMARKS: [&str; 5] = ["Id", "Label", "Notes", "ContentVersion", "Name"];

pub(super) struct Documents {
    /// By their top folder or, outside any, their name; each in the order of their numbers.
    folders: BTreeMap<String, Vec<Value>>,
    /// The place of each in its folder, by the folder and its id.
    ids: BTreeMap<(String, String), usize>,
    /// In all of them.
    pub(super) values: usize,
}

impl Documents {
    pub(super) fn read(archive: &mut Archive) -> Read<Self> {
        let mut names: Vec<String> =
            archive.names().filter(|name| name.ends_with(".json")).map(str::to_owned).collect();
        names.sort_by_key(|name| {
            name.trim_end_matches(".json").rsplit_once('_').and_then(|(_, i)| i.parse::<u32>().ok())
        });
        let mut documents = Self { folders: BTreeMap::new(), ids: BTreeMap::new(), values: 0 };
        for name in names {
            let text = archive.text(&name)?;
            documents.values += text.bytes().filter(|byte| b",[{".contains(byte)).count();
            if documents.values > MAX_VALUES {
                return Err(format!("the file's documents are past the limit of {MAX_VALUES} values"));
            }
            let value: Value = serde_json::from_str(&without_nan(&text))
                .map_err(|error| format!("{} is not valid JSON: {error}", quoted(&name)))?;
            let folder = name.split('/').next().unwrap_or_default().to_owned();
            let siblings = documents.folders.entry(folder.clone()).or_default();
            documents.ids.extend(Item(&value).id("Id").map(|id| ((folder, id), siblings.len())));
            siblings.push(value);
        }
        Ok(documents)
    }

    pub(super) fn in_folder(&self, folder: &str) -> impl Iterator<Item = Item<'_>> {
        self.folders.get(folder).into_iter().flatten().map(Item)
    }

    /// One outside any folder. It is empty if the file lacks it.
    pub(super) fn named(&self, name: &str) -> Item<'_> {
        self.in_folder(name).next().unwrap_or(Item(&Value::Null))
    }

    /// The one whose id is in a field of `owner`. It is empty if that field is.
    pub(super) fn linked(&self, folder: &str, owner: Item, field: &str) -> Read<Item<'_>> {
        let Some(id) = owner.id(field) else { return Ok(Item(&Value::Null)) };
        let missing = format!("the file lacks the document in {folder}/ whose id is {}", quoted(&id));
        self.ids.get(&(folder.to_owned(), id)).and_then(|&i| self.in_folder(folder).nth(i)).ok_or(missing)
    }
}

/// Scripts write a missing number as a bare `NaN`, which is not JSON.
fn without_nan(text: &str) -> String {
    let (mut json, mut is_quoted) = (String::with_capacity(text.len()), false);
    for part in text.split_inclusive('"') {
        json += &if is_quoted { part.into() } else { part.replace("NaN", "null") };
        let backslashes = part.bytes().rev().skip(1).take_while(|&byte| byte == b'\\').count();
        is_quoted ^= backslashes % 2 == 0;
    }
    json
}

/// An object in a document. A field that it lacks reads as empty.
#[derive(Clone, Copy)]
pub(super) struct Item<'a>(pub(super) &'a Value);

impl<'a> Item<'a> {
    pub(super) fn get(self, field: &str) -> Self {
        Self(&self.0[field])
    }

    pub(super) fn list(self, field: &str) -> impl Iterator<Item = Self> + use<'a> {
        self.0[field].as_array().into_iter().flatten().filter(|item| !item.is_null()).map(Self)
    }

    pub(super) fn text(self, field: &str) -> Option<&'a str> {
        self.0[field].as_str().map(str::trim).filter(|text| !text.is_empty())
    }

    pub(super) fn label(self) -> Option<&'a str> {
        self.text("Label")
    }

    pub(super) fn id(self, field: &str) -> Option<String> {
        self.get(field).as_id()
    }

    pub(super) fn as_id(self) -> Option<String> {
        self.0.as_str().filter(|id| !id.is_empty()).map(str::to_owned).or(self.0.as_i64().map(|id| id.to_string()))
    }

    pub(super) fn is(self, field: &str) -> bool {
        self.0[field] == true || self.text(field).is_some_and(|text| text.eq_ignore_ascii_case("true"))
    }

    /// `None` for one that is missing, and a refusal for anything else that is no number.
    pub(super) fn optional(self, field: &str) -> Read<Option<f64>> {
        let value = &self.0[field];
        match value.as_f64().or_else(|| value.as_str()?.trim().parse().ok()) {
            Some(number) if number.abs() < 1e12 => Ok(Some(number)),
            number if value.is_null() || number.is_some_and(f64::is_nan) => Ok(None),
            _ => Err(format!("its {field} is not a usable number: {}", quoted(&value.to_string()))),
        }
    }

    pub(super) fn number(self, field: &str) -> Read<f64> {
        self.optional(field)?.ok_or_else(|| format!("a value of {field} is missing"))
    }

    pub(super) fn or_zero(self, field: &str) -> Read<f64> {
        Ok(self.optional(field)?.unwrap_or(0.0))
    }

    pub(super) fn as_point(self) -> Read<Point> {
        Ok([self.number("X")?, self.number("Z")?])
    }

    pub(super) fn points(self, field: &str) -> Read<Vec<Point>> {
        self.list(field).map(Self::as_point).collect()
    }

    /// Refuses an item with a field that is set, and not known. It may be a load or a force.
    pub(super) fn refuse_unknown(self, known: &[&str], what: &str) -> Read<()> {
        self.unknown(known).next().map_or(Ok(()), |field| Err(format!("{} in {what} is not supported", quoted(field))))
    }

    pub(super) fn note_unknown(self, known: &[&str], what: &str, draft: &mut Draft) {
        self.unknown(known).for_each(|field| draft.note(format!("{} in {what} is not read.", quoted(field))));
    }

    fn unknown(self, known: &[&str]) -> impl Iterator<Item = &'a str> {
        let fields = self.0.as_object().into_iter().flatten().filter(|(_, value)| is_set(value));
        fields.map(|(field, _)| field.as_str()).filter(|field| !known.contains(field) && !REMARKS.contains(field))
    }
}

fn is_set(value: &Value) -> bool {
    match value {
        Value::Null => false,
        Value::Bool(is_on) => *is_on,
        Value::Number(number) => number.as_f64() != Some(0.0),
        Value::String(text) => !(text.is_empty() || text == "NaN"),
        Value::Array(items) => !items.is_empty(),
        Value::Object(fields) => fields.get("IsEnabled").is_none_or(is_set) && fields.values().any(is_set),
    }
}
