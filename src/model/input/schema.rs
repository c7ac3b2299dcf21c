//! The parts of a type's OpenAPI schema that the reader enforces.

use std::any::TypeId;
use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use serde::Deserialize;
use serde_json::Value;
use utoipa::ToSchema;
use utoipa::openapi::RefOr;

/// A type's rule and those it refers to.
pub(super) struct Schema {
    pub(super) root: Rule,
    named: HashMap<String, Rule>,
}

/// What one value must be. The default allows anything.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Rule {
    #[serde(rename = "$ref")]
    reference: Option<String>,
    one_of: Vec<Rule>,
    #[serde(rename = "type")]
    kinds: Option<Kinds>,
    #[serde(rename = "enum")]
    pub(super) words: Vec<Value>,
    pub(super) properties: BTreeMap<String, Rule>,
    pub(super) required: Vec<String>,
    pub(super) additional_properties: Option<Members>,
    pub(super) items: Option<Members>,
    pub(super) min_items: Option<usize>,
    pub(super) max_items: Option<usize>,
    pub(super) min_length: Option<usize>,
    pub(super) max_length: Option<usize>,
    pub(super) minimum: Option<f64>,
    pub(super) maximum: Option<f64>,
    pub(super) exclusive_minimum: Option<f64>,
}

/// The rule for the members of a list or a map, or whether there may be any.
#[derive(Deserialize)]
#[serde(untagged)]
pub(super) enum Members {
    Allowed(bool),
    Each(Box<Rule>),
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Kinds {
    One(Kind),
    Many(Vec<Kind>),
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Kind {
    Null,
    Boolean,
    Integer,
    Number,
    String,
    Array,
    Object,
}

/// The schema of a type, built on first use.
pub(super) fn of<T: ToSchema + 'static>() -> Arc<Schema> {
    static BUILT: LazyLock<Mutex<HashMap<TypeId, Arc<Schema>>>> = LazyLock::new(Mutex::default);
    let rule = |schema: RefOr<utoipa::openapi::Schema>| {
        serde_json::to_value(schema).and_then(serde_json::from_value).unwrap_or_default()
    };
    let build = || {
        let mut named = Vec::new();
        T::schemas(&mut named);
        let named: HashMap<_, _> = named.into_iter().collect();
        let named = named.into_iter().map(|(name, schema)| (format!("#/components/schemas/{name}"), rule(schema)));
        Arc::new(Schema { root: rule(T::schema()), named: named.collect() })
    };
    BUILT.lock().unwrap_or_else(PoisonError::into_inner).entry(TypeId::of::<T>()).or_insert_with(build).clone()
}

impl Schema {
    /// The forms that a value may take, null aside. None means any form.
    pub(super) fn forms<'a>(&'a self, rule: &'a Rule) -> Vec<(Kind, &'a Rule)> {
        if let Some(named) = rule.reference.as_ref().and_then(|reference| self.named.get(reference)) {
            return self.forms(named);
        }
        let kinds = match &rule.kinds {
            Some(Kinds::One(kind)) => std::slice::from_ref(kind),
            Some(Kinds::Many(kinds)) => kinds,
            None => return rule.one_of.iter().flat_map(|rule| self.forms(rule)).collect(),
        };
        kinds.iter().filter(|kind| **kind != Kind::Null).map(|kind| (*kind, rule)).collect()
    }
}

impl Kind {
    pub(super) fn holds(self, value: &Value) -> bool {
        match self {
            Self::Null => value.is_null(),
            Self::Boolean => value.is_boolean(),
            Self::Integer => value.is_i64() || value.is_u64(),
            Self::Number => value.is_number(),
            Self::String => value.is_string(),
            Self::Array => value.is_array(),
            Self::Object => value.is_object(),
        }
    }

    pub(super) fn phrase(self) -> &'static str {
        match self {
            Self::Null => "null",
            Self::Boolean => "true or false",
            Self::Integer => "a whole number",
            Self::Number => "a number",
            Self::String => "text in quotes",
            Self::Array => "a list",
            Self::Object => "an object",
        }
    }
}
