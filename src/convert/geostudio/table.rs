//! A table of results, in CSV.

use crate::convert::archive::Archive;
use crate::convert::conversion::Read;
use crate::model::quoted;

/// The named columns of each row. A column may go by several names; a cell that is empty or missing is `None`.
pub(super) fn read<const N: usize>(
    archive: &mut Archive,
    name: &str,
    columns: [&[&str]; N],
) -> Read<Vec<[Option<f64>; N]>> {
    const MAX_ROWS: usize = 1_000_000;
    let text = archive.text(name)?;
    let mut reader = csv::ReaderBuilder::new().flexible(true).trim(csv::Trim::All).from_reader(text.as_bytes());
    let damaged = |why: &dyn std::fmt::Display| format!("{} is damaged: {why}", quoted(name));
    let heads = reader.headers().map_err(|error| damaged(&error))?;
    let places = columns.map(|names| heads.iter().position(|head| names.contains(&head)));
    if places.first().is_some_and(Option::is_none) {
        return Err(damaged(&format!("it has no column {}", columns[0].join(" or "))));
    }
    let (mut rows, mut record) = (Vec::new(), csv::StringRecord::new());
    while reader.read_record(&mut record).map_err(|error| damaged(&error))? {
        if rows.len() == MAX_ROWS {
            return Err(format!("{} is past the limit of {MAX_ROWS} rows", quoted(name)));
        }
        let mut row = [None; N];
        for (value, place) in row.iter_mut().zip(places) {
            if let Some(cell) = place.and_then(|place| record.get(place)).filter(|cell| !cell.is_empty()) {
                let number: f64 = cell.parse().map_err(|_| damaged(&format!("{} is no number", quoted(cell))))?;
                *value = number.is_finite().then_some(number);
            }
        }
        rows.push(row);
    }
    Ok(rows)
}
