//! The list of faults in a refusal, and their JSON Pointers.

use crate::model::Fault;

/// The most faults that one refusal lists.
pub(super) const MAX_FAULTS: usize = 500;

pub(super) fn capped(mut faults: Vec<Fault>) -> Vec<Fault> {
    if faults.len() > MAX_FAULTS {
        faults.truncate(MAX_FAULTS);
        faults.push(Fault::new("", format!("there are more faults; only the first {MAX_FAULTS} are listed")));
    }
    faults
}

/// Whether one place is the other, or lies within it.
pub(super) fn overlap(a: &str, b: &str) -> bool {
    let holds = |outer: &str, inner: &str| {
        inner.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
    };
    holds(a, b) || holds(b, a)
}

/// Adds a step to a JSON Pointer.
pub(super) fn descend(pointer: &mut String, step: &str) {
    pointer.push('/');
    for letter in step.chars().take(250) {
        match letter {
            '~' => pointer.push_str("~0"),
            '/' => pointer.push_str("~1"),
            _ => pointer.push(letter),
        }
    }
}
