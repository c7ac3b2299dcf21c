//! Reading JSON as people send it, with every fault reported at once.

mod faults;
mod schema;
mod text;
mod walk;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_path_to_error::Segment;
use utoipa::ToSchema;

pub(crate) use text::{MAX_BYTES, parse};

use super::{Error, Fault, refuse};
use faults::{MAX_FAULTS, capped, descend, overlap};
use walk::Walker;

/// Reads a `T`, refusing with every departure from its schema and every fault that `check` finds.
///
/// A value that cannot be read is replaced, so that `check` can still look at the rest.
pub(crate) fn read<T: ToSchema + DeserializeOwned + 'static>(
    mut value: Value,
    check: impl FnOnce(&T) -> Vec<Fault>,
) -> Result<T, Error> {
    let Walker { mut faults, replaced, is_hopeless, .. } = Walker::lenient(&schema::of::<T>(), &mut value);
    if is_hopeless {
        return Err(Error::Invalid(capped(faults)));
    }
    let typed: T = match serde_path_to_error::deserialize(value) {
        Ok(typed) => typed,
        Err(error) if faults.is_empty() => return Err(Error::Invalid(vec![unreadable(&error)])),
        Err(_) => return Err(Error::Invalid(faults)),
    };
    let is_own = |fault: &Fault| !replaced.iter().any(|pointer| overlap(pointer, &fault.pointer));
    faults.extend(check(&typed).into_iter().filter(is_own).take(MAX_FAULTS + 1));
    refuse(capped(faults)).map(|()| typed)
}

/// Where a value built in Rust breaks the limits of its schema, or holds a number that is not finite.
pub(super) fn limits<T: ToSchema + Serialize + 'static>(typed: &T, prefix: &str) -> Vec<Fault> {
    match serde_json::to_value(typed) {
        Ok(mut value) => capped(Walker::strict(&schema::of::<T>(), &mut value, prefix).faults),
        Err(error) => vec![Fault::new(prefix, error.to_string())],
    }
}

fn unreadable(error: &serde_path_to_error::Error<serde_json::Error>) -> Fault {
    let mut pointer = String::new();
    for segment in error.path() {
        match segment {
            Segment::Seq { index } => descend(&mut pointer, &index.to_string()),
            Segment::Map { key } => descend(&mut pointer, key),
            _ => {}
        }
    }
    Fault::new(pointer, error.inner().to_string())
}
