//! Finding an owner's word in a table of the portfolio's.

use std::collections::HashMap;

use super::narrow;
use crate::portfolio::settings::fold;

/// Letter case, spacing and the spelling of a number count only between keys that differ in nothing else.
pub(super) struct Lookup<T> {
    exact: HashMap<String, T>,
    /// None where several keys fold to one and disagree.
    folded: HashMap<String, Option<T>>,
}

impl<T> Lookup<T> {
    pub(super) fn get(&self, text: &str) -> Option<&T> {
        if self.exact.is_empty() {
            return None;
        }
        self.exact.get(text).or_else(|| self.folded.get(&folded(text))?.as_ref())
    }
}

fn folded(text: &str) -> String {
    let text = fold(&narrow(text));
    text.parse::<f64>().map_or(text, |number| number.to_string())
}

impl<'a, T: Clone + PartialEq> FromIterator<(&'a str, T)> for Lookup<T> {
    fn from_iter<I: IntoIterator<Item = (&'a str, T)>>(entries: I) -> Self {
        let mut lookup = Self { exact: HashMap::new(), folded: HashMap::new() };
        for (key, value) in entries {
            lookup.folded.entry(folded(key)).or_insert_with(|| Some(value.clone())).take_if(|first| *first != value);
            lookup.exact.insert(key.to_owned(), value);
        }
        lookup
    }
}
