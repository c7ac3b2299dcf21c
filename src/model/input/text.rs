//! From bytes to a JSON value.

use std::borrow::Cow;
use std::fmt;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use super::faults::{MAX_FAULTS, capped, descend};
use crate::model::{Error, Fault, refuse};

/// The largest JSON document that is read.
pub(crate) const MAX_BYTES: usize = 8 << 20;
/// The deepest nesting of lists and objects.
const MAX_DEPTH: usize = 32;

/// Parses JSON in UTF-8 or UTF-16, with or without a byte-order mark.
pub(crate) fn parse(bytes: &[u8]) -> Result<Value, Error> {
    if bytes.len() > MAX_BYTES {
        let detail = format!("the input is past the size limit of {} MiB", MAX_BYTES >> 20);
        return Err(Error::Invalid(vec![Fault::new("", detail)]));
    }
    let text = decode(bytes)?;
    // Some tools add a second mark, and DOS ends a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    if text.trim().is_empty() {
        return Err(Error::Syntax("the input is empty; it should be a JSON object".into()));
    }
    let (mut reader, mut json) = (Reader::default(), serde_json::Deserializer::from_str(text));
    let value = (&mut reader).deserialize(&mut json).and_then(|value| json.end().map(|()| value));
    let value = value.map_err(|error| Error::Syntax(format!("not valid JSON: {error}{}", hint(text, &error))))?;
    refuse(capped(reader.faults)).map(|()| value)
}

fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    let (encoding, mark) = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(Error::Syntax("the input is UTF-32; save it as UTF-8".into()));
        }
        [0, 1..=255, ..] => (UTF_16BE, 0),
        [1..=255, 0, ..] => (UTF_16LE, 0),
        _ => Encoding::for_bom(bytes).unwrap_or((UTF_8, 0)),
    };
    encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]).ok_or_else(|| {
        if encoding != UTF_8 {
            return Error::Syntax("the input starts as UTF-16 but is broken or cut short; save it as UTF-8".into());
        }
        let line = 1 + bytes[..Encoding::utf8_valid_up_to(bytes)].iter().filter(|&&byte| byte == b'\n').count();
        Error::Syntax(format!("line {line} is not UTF-8, perhaps because of a legacy code page; save it as UTF-8"))
    })
}

/// The likely cause of a syntax error, from the character at which it was found.
fn hint(text: &str, error: &serde_json::Error) -> &'static str {
    if error.is_eof() {
        return "; the input seems cut short";
    }
    let line = text.split('\n').nth(error.line().saturating_sub(1)).unwrap_or("");
    match line[line.floor_char_boundary(error.column().saturating_sub(1))..].chars().next() {
        Some('/' | '#') => "; JSON has no comments",
        Some('\'' | '“' | '”' | '‘' | '’') => "; JSON takes only straight double quotes",
        Some('`') => "; take out the Markdown fence around it",
        Some('N' | 'I') => "; JSON has no NaN, Infinity or None",
        Some('\u{a0}') => "; there is a no-break space here",
        Some('−' | '–') => "; type a minus sign as a plain hyphen",
        Some('0'..='9') if error.to_string().starts_with("key must") => "; write decimals with a point, not a comma",
        _ => "",
    }
}

/// Builds a value while watching for what a plain parse lets through: repeated keys, NUL and deep nesting.
#[derive(Default)]
struct Reader {
    path: Vec<Step>,
    faults: Vec<Fault>,
}

enum Step {
    Index(usize),
    Key(String),
}

impl Reader {
    fn note(&mut self, detail: &str) {
        if self.faults.len() <= MAX_FAULTS {
            let mut pointer = String::new();
            for step in &self.path {
                match step {
                    Step::Index(index) => descend(&mut pointer, &index.to_string()),
                    Step::Key(key) => descend(&mut pointer, key),
                }
            }
            self.faults.push(Fault::new(pointer, detail));
        }
    }

    fn check_text(&mut self, text: &str) {
        if text.contains('\0') {
            self.note("text must not hold the NUL character");
        }
    }

    fn check_depth<E: de::Error>(&self) -> Result<(), E> {
        if self.path.len() < MAX_DEPTH {
            return Ok(());
        }
        Err(E::custom(format!("nesting is past the limit of {MAX_DEPTH} levels")))
    }
}

impl<'de> DeserializeSeed<'de> for &mut Reader {
    type Value = Value;

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for &mut Reader {
    type Value = Value;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a JSON value")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_i64<E>(self, value: i64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_u64<E>(self, value: u64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_f64<E>(self, value: f64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        self.check_text(text);
        Ok(text.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut source: A) -> Result<Value, A::Error> {
        self.check_depth()?;
        let mut items = Vec::new();
        loop {
            self.path.push(Step::Index(items.len()));
            let item = source.next_element_seed(&mut *self)?;
            self.path.pop();
            match item {
                Some(item) => items.push(item),
                None => return Ok(Value::Array(items)),
            }
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, mut source: A) -> Result<Value, A::Error> {
        self.check_depth()?;
        let mut fields = Map::new();
        while let Some(key) = source.next_key::<String>()? {
            self.check_text(&key);
            self.path.push(Step::Key(key.clone()));
            let value = source.next_value_seed(&mut *self)?;
            if fields.insert(key, value).is_some() {
                self.note("is given twice; keep one");
            }
            self.path.pop();
        }
        Ok(Value::Object(fields))
    }
}
