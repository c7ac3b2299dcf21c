//! The wording that messages share.

use serde::Serialize;

/// The name of an enum's variant in JSON.
pub(crate) fn word(variant: &impl Serialize) -> String {
    serde_json::to_value(variant).ok().and_then(|value| value.as_str().map(str::to_owned)).unwrap_or_default()
}

/// The known name that `typed` is most likely a slip for, if any is close.
pub(crate) fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let plain = |text: &str| -> String {
        text.chars().take(250).filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
    };
    let typed = plain(typed);
    let likeness = |name: &str| {
        let name = plain(name);
        let longest = name.chars().count().max(typed.chars().count()).max(1);
        let is_part = typed.len().min(name.len()) >= 3 && (name.contains(&typed) || typed.contains(&name));
        let likeness = 1.0 - strsim::osa_distance(&typed, &name) as f64 / longest as f64;
        if is_part { likeness.max(0.6 + likeness / 10.0) } else { likeness }
    };
    let scored = known.into_iter().map(|name| (likeness(name), name)).filter(|(likeness, _)| *likeness >= 0.6);
    scored.min_by(|a, b| b.0.total_cmp(&a.0)).map(|(_, name)| name)
}

/// The end of a message that offers the nearest name, or nothing.
pub(crate) fn suggestion<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    nearest(typed, known).map(|near| format!("; did you mean {}?", quoted(near))).unwrap_or_default()
}

/// A user's text in quotes, cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(250) {
        Some((end, _)) => format!("\"{}…\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}

/// A number as briefly as it can be read.
pub(crate) fn figure(value: f64) -> String {
    if value == 0.0 || (1e-4..1e9).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") }
}
