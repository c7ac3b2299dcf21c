//! The tables of the report.

use maud::{Markup, html};

/// A surveyed line would otherwise run to pages.
const MOST_POINTS: usize = 200;

/// A table with a heading for each column. A heading that starts with `#` is of numbers, which align right.
pub(super) fn table(headings: &[&str], rows: impl IntoIterator<Item = Vec<Markup>>) -> Markup {
    let is_number = |column: usize| headings.get(column).is_some_and(|heading| heading.starts_with('#'));
    html! {
        table {
            thead { tr { @for (column, heading) in headings.iter().enumerate() {
                th.number[is_number(column)] { (heading.trim_start_matches('#')) }
            } } }
            tbody { @for row in rows { tr { @for (column, cell) in row.iter().enumerate() { td.number[is_number(column)] { (cell) } } } } }
        }
    }
}

/// A list of points, cut short if it is long.
pub(super) fn points<T>(points: &[T], write: impl Fn(&T) -> String) -> String {
    let listed = points.iter().take(MOST_POINTS).map(write).collect::<Vec<_>>().join(" ");
    match points.len().saturating_sub(MOST_POINTS) {
        0 => listed,
        more => format!("{listed} and {more} more points"),
    }
}

/// The cells of a row, each escaped unless it is already markup.
macro_rules! cells {
    ($($cell:expr),* $(,)?) => { vec![$(maud::html! { ($cell) }),*] };
}
pub(super) use cells;
