//! One pass over a JSON value that checks it against a schema and mends it.

use serde_json::{Map, Value, json};

use super::faults::{MAX_FAULTS, descend};
use super::schema::{Kind, Members, Rule, Schema};
use crate::model::{Fault, figure, nearest, quoted, suggestion};

/// What a pass found. It leaves the value in a state that its type can be read from.
#[derive(Default)]
pub(super) struct Walker {
    pub(super) faults: Vec<Fault>,
    /// The places that now hold a stand-in, about which later checks have nothing true to say.
    pub(super) replaced: Vec<String>,
    /// Too large or too broken to check any further.
    pub(super) is_hopeless: bool,
    pointer: String,
    /// The value was written from Rust, where null is how a number that is not finite comes out.
    is_strict: bool,
}

impl Walker {
    pub(super) fn lenient(schema: &Schema, value: &mut Value) -> Self {
        let mut walker = Self::default();
        walker.value(schema, &schema.root, value);
        walker
    }

    pub(super) fn strict(schema: &Schema, value: &mut Value, prefix: &str) -> Self {
        let mut walker = Self { pointer: prefix.into(), is_strict: true, ..Self::default() };
        walker.value(schema, &schema.root, value);
        walker
    }

    fn value(&mut self, schema: &Schema, rule: &Rule, value: &mut Value) {
        if self.faults.len() > MAX_FAULTS {
            return;
        }
        let forms = schema.forms(rule);
        if !forms.iter().any(|(kind, _)| kind.holds(value))
            && let Some(meant) = forms.iter().find_map(|(kind, _)| converted(value, *kind))
        {
            *value = meant;
        }
        let mut fitting = forms.iter().filter(|(kind, _)| kind.holds(value));
        match (fitting.next(), fitting.next(), value) {
            (Some((_, rule)), None, Value::Object(fields)) => self.object(schema, rule, fields),
            (Some((_, rule)), None, Value::Array(items)) => self.list(schema, rule, items),
            (Some((_, rule)), None, word) if !rule.words.is_empty() => self.word(rule, word),
            (Some((_, rule)), None, Value::String(text)) => self.text(rule, text),
            (Some((kind, rule)), None, number @ Value::Number(_)) => self.number(*kind, rule, number),
            (None, _, value) if !forms.is_empty() => {
                let wanted: Vec<_> = forms.iter().map(|(kind, _)| kind.phrase()).collect();
                self.replace(match value {
                    Value::Null if self.is_strict => "must be a finite number".into(),
                    _ => format!("must be {}, but is {}", wanted.join(" or "), described(value)),
                });
                *value = stand_in(schema, rule);
            }
            _ => {}
        }
    }

    fn object(&mut self, schema: &Schema, rule: &Rule, fields: &mut Map<String, Value>) {
        if let Some(Members::Allowed(false)) = rule.additional_properties {
            self.unknown_fields(rule, fields);
        }
        let drop_nulls = |fields: &mut Map<String, Value>| {
            fields.retain(|key, value| !value.is_null() || !rule.properties.contains_key(key));
        };
        if !self.is_strict {
            drop_nulls(fields);
        }
        let missing: Vec<_> = rule.required.iter().filter(|key| !fields.contains_key(*key)).collect();
        for (key, value) in fields.iter_mut() {
            match (rule.properties.get(key), &rule.additional_properties) {
                (Some(rule), _) => self.at(key, |walker| walker.value(schema, rule, value)),
                (None, Some(Members::Each(rule))) => self.at(key, |walker| walker.value(schema, rule, value)),
                _ => {}
            }
        }
        for key in missing {
            self.at(key, |walker| walker.replace("is required".into()));
        }
        if !self.faults.is_empty() {
            drop_nulls(fields);
            for (key, rule) in rule.properties.iter().filter(|(key, _)| rule.required.contains(key)) {
                fields.entry(key).or_insert_with(|| stand_in(schema, rule));
            }
        }
    }

    /// Takes out each unknown field. One that is a slip for a missing field is read as that field.
    fn unknown_fields(&mut self, rule: &Rule, fields: &mut Map<String, Value>) {
        let known = || rule.properties.keys().map(String::as_str);
        if fields.keys().all(|key| rule.properties.contains_key(key)) {
            return;
        }
        let (kept, unknown): (Map<_, _>, Map<_, _>) =
            std::mem::take(fields).into_iter().partition(|(key, _)| rule.properties.contains_key(key));
        *fields = kept;
        for (key, value) in unknown.into_iter().take(MAX_FAULTS + 1) {
            let near = usual_name(&key).filter(|name| rule.properties.contains_key(*name));
            let near = near.or_else(|| nearest(&key, known()));
            let detail = match near {
                Some(near) => format!("unknown field; did you mean \"{near}\"?"),
                None => format!("unknown field; the fields here are {}", known().collect::<Vec<_>>().join(", ")),
            };
            self.at(&key, |walker| walker.note(detail));
            if let Some(near) = near {
                fields.entry(near).or_insert(value);
            }
        }
    }

    fn list(&mut self, schema: &Schema, rule: &Rule, items: &mut Vec<Value>) {
        let (count, least, most) = (items.len(), rule.min_items.unwrap_or(0), rule.max_items.unwrap_or(usize::MAX));
        let Some(Members::Each(each)) = &rule.items else { return };
        if least == most && count != least {
            self.replace(format!("must have exactly {least} items, but has {count}"));
            *items = vec![stand_in(schema, each); least];
        } else if count > most {
            self.note(format!("has {count} items, past the limit of {most}"));
            self.is_hopeless = true;
            return;
        } else if count < least {
            self.replace(format!(
                "must have at least {least} item{}, but has {count}",
                if least == 1 { "" } else { "s" }
            ));
        }
        for (index, item) in items.iter_mut().enumerate() {
            self.at(&index.to_string(), |walker| walker.value(schema, each, item));
        }
    }

    /// An unknown word becomes the one it is near to, or else null, so that its field takes the default.
    fn word(&mut self, rule: &Rule, value: &mut Value) {
        let (text, words) = (value.as_str().unwrap_or_default(), || rule.words.iter().filter_map(Value::as_str));
        if words().all(|word| word != text) {
            let all = words().collect::<Vec<_>>().join(", ");
            self.replace(format!("must be one of {all}, but is {}{}", quoted(text), suggestion(text, words())));
            *value = nearest(text, words()).into();
        }
    }

    fn text(&mut self, rule: &Rule, text: &mut String) {
        let length = text.chars().count();
        if let Some(most) = rule.max_length.filter(|most| length > *most) {
            self.replace(format!("has {length} characters, past the limit of {most}"));
            *text = text.chars().take(most).collect();
        } else if let Some(least) = rule.min_length.filter(|least| length < *least) {
            self.replace(if length == 0 { "must not be empty".into() } else { format!("needs {least} characters") });
            *text = "?".repeat(least);
        }
    }

    fn number(&mut self, kind: Kind, rule: &Rule, value: &mut Value) {
        let number = value.as_f64().unwrap_or(0.0);
        let broken = (rule.minimum.filter(|least| number < *least).map(|limit| ("at least", limit)))
            .or(rule.exclusive_minimum.filter(|least| number <= *least).map(|limit| ("above", limit)))
            .or(rule.maximum.filter(|most| number > *most).map(|limit| ("at most", limit)));
        if let Some((relation, limit)) = broken {
            self.replace(format!("must be {relation} {}, but is {}", figure(limit), figure(number)));
            *value = allowed_number(kind, rule);
        }
    }

    fn at(&mut self, step: &str, visit: impl FnOnce(&mut Self)) {
        let length = self.pointer.len();
        descend(&mut self.pointer, step);
        visit(self);
        self.pointer.truncate(length);
    }

    fn note(&mut self, detail: String) {
        self.faults.push(Fault::new(&*self.pointer, detail));
        self.is_hopeless |= self.faults.len() > MAX_FAULTS;
    }

    fn replace(&mut self, detail: String) {
        self.note(detail);
        self.replaced.push(self.pointer.clone());
    }
}

/// The value as the wanted kind, where only its spelling differs: `"18"` for 18, or `1e6` for 1000000.
fn converted(value: &Value, kind: Kind) -> Option<Value> {
    match (kind, value) {
        (Kind::Boolean, Value::String(text)) => text.trim().to_lowercase().parse::<bool>().ok().map(Value::from),
        (Kind::Number, Value::String(text)) => {
            serde_json::Number::from_f64(text.trim().parse().ok()?).map(Value::Number)
        }
        (Kind::Integer, Value::String(text)) => match text.trim().parse::<u64>() {
            Ok(whole) => Some(whole.into()),
            Err(_) => converted(&converted(value, Kind::Number)?, kind),
        },
        (Kind::Integer, Value::Number(number)) => {
            number.as_f64().filter(|n| n.fract() == 0.0 && n.abs() < 9e18).map(|n| (n as i64).into())
        }
        _ => None,
    }
}

fn described(value: &Value) -> String {
    match value {
        Value::String(text) if text.contains(',') && text.replace(',', "").trim().parse::<f64>().is_ok() => {
            format!("{}; write a number with a decimal point and no commas", quoted(text))
        }
        Value::String(text) => quoted(text),
        Value::Array(_) => Kind::Array.phrase().into(),
        Value::Object(_) => Kind::Object.phrase().into(),
        _ => value.to_string(),
    }
}

/// A harmless value that the rule allows.
fn stand_in(schema: &Schema, rule: &Rule) -> Value {
    let Some(&(kind, rule)) = schema.forms(rule).first() else { return Value::Null };
    match (kind, &rule.items) {
        (Kind::Null | Kind::Boolean, _) => json!(false),
        (Kind::Integer | Kind::Number, _) => allowed_number(kind, rule),
        (Kind::String, _) => rule.words.first().cloned().unwrap_or_else(|| json!("?")),
        (Kind::Array, Some(Members::Each(each))) => vec![stand_in(schema, each); rule.min_items.unwrap_or(0)].into(),
        (Kind::Array, _) => json!([]),
        (Kind::Object, _) => {
            let required = rule.properties.iter().filter(|(key, _)| rule.required.contains(key));
            Value::Object(required.map(|(key, rule)| (key.clone(), stand_in(schema, rule))).collect())
        }
    }
}

fn allowed_number(kind: Kind, rule: &Rule) -> Value {
    let number = rule.minimum.unwrap_or(1.0).max(1.0).min(rule.maximum.unwrap_or(f64::MAX));
    if kind == Kind::Integer { json!(number as i64) } else { json!(number) }
}

/// The field that an engineer's symbol or another program's word stands for.
fn usual_name(typed: &str) -> Option<&'static str> {
    Some(match typed.to_lowercase().as_str() {
        "c" | "cu" | "su" => "cohesion",
        "phi" => "friction_angle",
        "phi_b" => "suction_friction_angle",
        "gamma" | "density" => "unit_weight",
        "gamma_sat" => "saturated_unit_weight",
        "std" | "stdev" | "stddev" | "sigma" | "standard_deviation" => "sd",
        "mu" | "average" => "mean",
        "cv" => "cov",
        _ => return None,
    })
}
