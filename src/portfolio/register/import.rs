//! A register's rows, set against the assets that are stored.

use std::collections::HashMap;

use super::grid::Grid;
use super::header::Header;
use super::names::{self, Names};
use super::notes::{self, Note, Notes};
use super::row::{Cause, RowReader};
use super::settings::Substitutes;
use super::{ImportOptions, Row, Table, file, numbers, refusal};
use crate::model::{self, Error, Fault, Warning, quoted};
use crate::portfolio::{Asset, Portfolio};

/// The most faults that are listed. Unless their rows are being skipped, reading stops there.
const MAX_FAULTS: usize = 10_000;

/// A file whose header has been read.
pub(crate) struct Register {
    table: Table,
    /// The position of the first row below the header.
    start: usize,
    reader: RowReader,
    options: ImportOptions,
    /// For each id, the number of its first row, and of its last.
    rows_by_id: HashMap<String, (usize, usize)>,
    /// Every id ends in `.0`, so a program has taken the column for real numbers.
    has_real_ids: bool,
}

/// What the store holds that bears on an import.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Stored {
    /// The assets that have the file's ids, in any portfolio.
    pub assets: HashMap<String, Asset>,
    /// How many of the portfolio's assets have a consequence other than the default.
    pub with_consequence: usize,
    /// How many have the default, which is 1.
    pub with_default: usize,
}

/// What a register gives.
#[derive(Debug, Default)]
pub(crate) struct Import {
    /// Each with its id, in the file's order.
    pub assets: Vec<(String, Asset)>,
    /// How many rows were left out for their faults.
    pub skipped: usize,
    /// Those faults.
    pub faults: Vec<Fault>,
    /// What the owner should know about how the file was read.
    pub warnings: Vec<Warning>,
}

impl Register {
    pub(crate) fn open(bytes: &[u8], id: &str, portfolio: &Portfolio, options: &ImportOptions) -> Result<Self, Error> {
        let settings = &portfolio.register;
        let names = Names::new(settings, options.merge);
        let table = file::read(bytes, &names, options)?;
        let (header, start) = Header::find(&table, &names)?;
        let reader = RowReader {
            decimal: options.decimal.or_else(|| numbers::decimal_mark(table.rows(start), &header, table.usual_mark)),
            header,
            portfolio: portfolio.clone(),
            portfolio_id: id.to_owned(),
            substitutes: Substitutes::new(settings),
            grid: settings.crs.as_deref().map(Grid::named).transpose().map_err(refusal)?,
            is_geojson: table.geometry.is_some(),
        };
        let register =
            Self { table, start, reader, options: options.clone(), rows_by_id: HashMap::new(), has_real_ids: false };
        let mut rows_by_id = HashMap::new();
        for (id, number) in register.rows().filter_map(|row| Some((register.reader.id(&row).ok()?, row.number))) {
            rows_by_id.entry(id).or_insert((number, number)).1 = number;
        }
        let has_real_ids = rows_by_id.keys().all(|id| numbers::without_point(id).is_some());
        Ok(Self { rows_by_id, has_real_ids, ..register })
    }

    /// Those whose stored assets `import` needs.
    pub(crate) fn ids(&self) -> Vec<String> {
        self.rows_by_id.keys().flat_map(|id| [Some(id.as_str()), self.whole(id)]).flatten().map(String::from).collect()
    }

    fn whole<'a>(&self, id: &'a str) -> Option<&'a str> {
        numbers::without_point(id).filter(|_| self.has_real_ids)
    }

    fn rows(&self) -> impl Iterator<Item = Row> {
        self.table.rows(self.start).filter(|row| !self.reader.header.is_repeated_by(row))
    }

    /// Gives every asset, or every fault. A row's faults point to `/rows/{number}/{column}`.
    pub(crate) fn import(&self, stored: &Stored) -> Result<Import, Error> {
        let (mut import, mut notes, mut gives_consequence) = (Import::default(), Notes::default(), false);
        for row in self.rows() {
            if import.faults.len() >= MAX_FAULTS && !self.options.skip_faulty {
                let detail = format!("reading stopped at row {}, after {MAX_FAULTS} faults", row.number);
                import.faults.push(Fault::new("", detail));
                break;
            }
            gives_consequence = gives_consequence || self.reader.has_consequence(&row);
            match self.read(&row, stored, &mut notes) {
                Ok(asset) => import.assets.push(asset),
                Err(faults) => {
                    import.skipped += 1;
                    if import.faults.len() < MAX_FAULTS {
                        import.faults.extend(faults);
                    }
                }
            }
        }
        if !self.options.skip_faulty || import.assets.is_empty() {
            model::refuse(std::mem::take(&mut import.faults))?;
        }
        if import.assets.is_empty() {
            return Err(refusal("the register has no row below its header"));
        }
        let left_behind = settle_consequences(&mut import.assets, gives_consequence, stored, &mut notes);
        import.warnings = self.warnings(&import, notes);
        import.warnings.extend(left_behind);
        Ok(import)
    }

    fn read(&self, row: &Row, stored: &Stored, notes: &mut Notes) -> Result<(String, Asset), Vec<Fault>> {
        let (id, mut causes) = self.reader.id(row).map_or_else(|causes| (None, causes), |id| (Some(id), Vec::new()));
        let repeat = id.as_ref().and_then(|id| self.repeat(id, row.number));
        let whole = id.as_deref().filter(|id| !stored.assets.contains_key(*id)).and_then(|id| self.whole(id));
        let (shortened, id) = (whole.map(|_| (Note::WholeId, String::new())), whole.map(String::from).or(id));
        let holder = id.as_ref().and_then(|id| stored.assets.get(id));
        let earlier = holder.filter(|asset| asset.portfolio == self.reader.portfolio_id);
        let read = self.reader.asset(row, earlier.filter(|_| self.options.merge));
        let read = read.map_err(|found| causes.extend(found)).ok();
        causes.extend(repeat);
        causes.extend(holder.filter(|_| earlier.is_none()).map(held_elsewhere));
        match (id, read) {
            (Some(id), Some((asset, remarks))) if causes.is_empty() => {
                let erased = earlier.map_or_else(Vec::new, |old| notes::erased(old, &asset, &remarks)).into_iter();
                erased
                    .map(|name| (Note::Erased, name))
                    .chain(remarks)
                    .chain(shortened)
                    .for_each(|remark| notes.add(&id, remark));
                Ok((id, asset))
            }
            (id, _) => Err(causes.iter().map(|cause| row_fault(row.number, id.as_deref(), cause)).collect()),
        }
    }

    /// Where faulty rows are skipped, the first with a repeated id goes too, since it is no likelier to be right.
    fn repeat(&self, id: &str, number: usize) -> Option<Cause> {
        let &(first, last) = self.rows_by_id.get(id)?;
        let other = if number == first && self.options.skip_faulty { last } else { first };
        (other != number).then(|| ("id".to_owned(), format!("is also that of row {other}")))
    }

    fn warnings(&self, import: &Import, notes: Notes) -> Vec<Warning> {
        let Import { skipped, faults, .. } = import;
        let listed = if faults.len() >= MAX_FAULTS { "the first of their faults are" } else { "their faults are" };
        let skipped = (*skipped > 0).then(|| {
            let message =
                format!("rows with a fault were left out, and change nothing (rows: {skipped}); {listed} listed");
            Warning::new("rows_skipped", message)
        });
        let tags: Vec<&str> = self.reader.header.tags.iter().map(|(_, name)| name.as_str()).collect();
        let is_on_grid = |tag: &&str| names::built_in(tag).is_some_and(|heading| names::is_grid(heading.field));
        let no_grid = (self.reader.grid.is_none() && tags.iter().any(is_on_grid)).then(|| Note::NoGrid.warning(""));
        let tags = (!tags.is_empty())
            .then(|| Warning::new("columns_kept_as_tags", format!("kept as tags, not analysed: {}", tags.join(", "))));
        let of_file = self.table.warnings.iter().cloned();
        skipped.into_iter().chain(of_file).chain(notes.warnings()).chain(no_grid).chain(tags).collect()
    }
}

/// A missing consequence is unknown if any asset of the portfolio will have one, and otherwise 1. Warns of the
/// assets outside the file that are left with 1 beside its real ones.
fn settle_consequences(
    assets: &mut [(String, Asset)],
    is_given: bool,
    stored: &Stored,
    notes: &mut Notes,
) -> Option<Warning> {
    let replaced = assets.iter().filter_map(|(id, _)| stored.assets.get(id)?.known_consequence());
    let (defaults, others): (Vec<f64>, Vec<f64>) = replaced.partition(|consequence| *consequence == 1.0);
    let has_real_one = assets.iter().any(|(_, asset)| asset.consequence != 1.0);
    let is_unknown = is_given || has_real_one || stored.with_consequence > others.len();
    for (id, asset) in assets.iter_mut().filter(|(_, asset)| asset.consequence_unknown) {
        asset.consequence_unknown = is_unknown;
        notes.add(id, (if is_unknown { Note::UnknownConsequence } else { Note::NoConsequence }, String::new()));
    }
    let left = stored.with_default.saturating_sub(defaults.len());
    (has_real_one && left > 0).then(|| {
        let message = format!(
            "assets that are not in this file have a consequence of 1, the default, and may rank too low beside \
             these (assets: {left}); give them their own"
        );
        Warning::new("default_consequence_left", message)
    })
}

fn held_elsewhere(holder: &Asset) -> Cause {
    let cause = format!(
        "belongs to another portfolio, {}, and all portfolios share one set of ids. If this is another slope, set \
         this portfolio's register.id_prefix; if it is the same, first move it here with PUT /v1/assets/{{id}}, or \
         delete it",
        quoted(&holder.portfolio)
    );
    ("id".to_owned(), cause)
}

fn row_fault(number: usize, id: Option<&str>, (column, cause): &Cause) -> Fault {
    let row = id.map_or_else(|| format!("row {number}"), |id| format!("row {number} ({id})"));
    match column.as_str() {
        "" => Fault::new(format!("/rows/{number}"), format!("{row}: {cause}")),
        _ => Fault::new(format!("/rows/{number}/{column}"), format!("{row}, {column}: {cause}")),
    }
}
