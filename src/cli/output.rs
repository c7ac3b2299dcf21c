//! What every command prints, and how it refuses.

use std::fmt;
use std::io::Write;

/// Flags that cannot be acted on.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(super) struct Misuse(pub(super) String);

pub(super) fn print(text: &str) -> anyhow::Result<()> {
    Ok(writeln!(std::io::stdout(), "{text}")?)
}

/// For what must not be mixed with JSON.
pub(super) fn tell(text: &str) {
    let _ = writeln!(std::io::stderr(), "{}", plain(text));
}

/// Every column but the last is set to the right.
pub(super) fn table(f: &mut impl fmt::Write, heads: &[&str], rows: impl Iterator<Item = Vec<String>>) -> fmt::Result {
    let rows: Vec<Vec<String>> = std::iter::once(heads.iter().map(|&head| head.into()).collect()).chain(rows).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..heads.len() - 1).map(width).collect();
    for row in &rows {
        row.iter().zip(&widths).try_for_each(|(text, width)| write!(f, "{text:>width$}  "))?;
        writeln!(f, "{}", row[widths.len()])?;
    }
    Ok(())
}

pub(super) fn cell<T>(value: Option<T>, show: impl FnOnce(T) -> String) -> String {
    value.map_or("-".into(), show)
}

/// A user's text with nothing in it that a terminal would obey.
pub(super) fn plain(text: &str) -> String {
    text.replace(char::is_control, " ")
}
