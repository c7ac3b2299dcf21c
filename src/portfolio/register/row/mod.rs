//! One row of a register as an asset.

mod cells;
mod location;
mod slope;

use std::collections::BTreeMap;

use self::cells::Cells;
use super::fields::Field;
use super::grid::Grid;
use super::header::Header;
use super::notes::{Note, Remark};
use super::settings::Substitutes;
use super::{Cell, DecimalMark, Row};
use crate::portfolio::settings::fold;
use crate::portfolio::{Asset, Portfolio, Tags, template};

/// The name of a column, or none for the whole row, and what is wrong there.
pub(super) type Cause = (String, String);

/// What all the rows of a file are read with.
pub(super) struct RowReader {
    pub header: Header,
    pub decimal: Option<DecimalMark>,
    pub portfolio: Portfolio,
    pub portfolio_id: String,
    pub substitutes: Substitutes,
    pub grid: Option<Grid>,
    /// The geometries are those of GeoJSON features, and not a column of the owner's.
    pub is_geojson: bool,
}

impl RowReader {
    pub(super) fn id(&self, row: &Row) -> Result<String, Vec<Cause>> {
        let mut cells = Cells::new(self, row);
        let prefix = self.portfolio.register.id_prefix.as_deref().unwrap_or_default();
        cells.required(Field::Id, None, |entry| entry.id(prefix)).ok_or(cells.causes)
    }

    /// Whether the row has a consequence of its own, sound or not.
    pub(super) fn has_consequence(&self, row: &Row) -> bool {
        Cells::new(self, row).is_given(Field::Consequence)
    }

    /// The row's asset, or all its faults but those of its id. What the file has no column for comes from `kept`.
    /// An asset with no consequence is marked as unknown.
    pub(super) fn asset(&self, row: &Row, kept: Option<&Asset>) -> Result<(Asset, Vec<Remark>), Vec<Cause>> {
        let mut cells = Cells::new(self, row);
        if let Some(cause) = cells.why_no_asset() {
            return Err(vec![(String::new(), cause.to_owned())]);
        }
        let job = kept.and_then(|asset| asset.job.clone());
        let slope = if job.is_some() { None } else { Some(cells.slope(kept.and_then(|asset| asset.slope.as_ref()))) };
        if job.is_some() && cells.describes_slope() {
            cells.note(Note::JobKept, "");
        }
        let consequence = cells.number(Field::Consequence, kept.and_then(Asset::known_consequence));
        let asset = Asset {
            portfolio: self.portfolio_id.clone(),
            name: cells.optional(Field::Name, kept.and_then(|asset| asset.name.clone()), |entry| Ok(entry.text())),
            job,
            slope,
            consequence: consequence.unwrap_or(1.0),
            consequence_unknown: consequence.is_none(),
            location: cells.location(kept.and_then(|asset| asset.location)),
            route: cells.optional(Field::Route, kept.and_then(|asset| asset.route.clone()), |entry| Ok(entry.text())),
            chainage: cells
                .optional(Field::Chainage, kept.and_then(|asset| asset.chainage.clone()), |entry| Ok(entry.chainage())),
            hazard: kept.and_then(|asset| asset.hazard.clone()),
            repairs: kept.map(|asset| asset.repairs.clone()).unwrap_or_default(),
            tags: cells.tags(kept),
        };
        let mut faults = asset.check();
        if let Some(slope) = asset.slope.as_ref().filter(|_| faults.is_empty() && cells.causes.is_empty()) {
            faults.extend(template::check_soils(&self.portfolio, slope));
        }
        let column = |pointer: &str| pointer.rsplit('/').next().unwrap_or_default().to_owned();
        cells.causes.extend(faults.into_iter().map(|fault| (column(&fault.pointer), fault.detail)));
        if cells.causes.is_empty() { Ok((asset, cells.remarks)) } else { Err(cells.causes) }
    }
}

impl Cells<'_> {
    fn why_no_asset(&self) -> Option<&'static str> {
        let is_total =
            |id: String| ["total", "totals", "grand total", "sum"].contains(&fold(&id).trim_end_matches(':'));
        if self.row.cells.len() > self.reader.header.width() {
            Some("has more cells than the header; quote any value that holds the separator, or name the column")
        } else if self.entry(Field::Id).is_some_and(|id| is_total(id.text())) && !self.is_given(Field::Soil) {
            Some("is a total, not a slope; delete the row")
        } else {
            None
        }
    }

    /// Must come last, when it is known which cells no field took.
    fn tags(&mut self, kept: Option<&Asset>) -> Tags {
        let header = &self.reader.header;
        let mut tags = kept.map_or_else(BTreeMap::new, |asset| asset.tags.clone().into());
        if !tags.is_empty() {
            (0..header.width()).for_each(|index| drop(tags.remove(&header.name(index))));
        }
        let others = header.tags.iter().map(|(index, _)| *index).chain(header.unnamed());
        for index in others.chain(std::mem::take(&mut self.untaken)) {
            let cell = self.row.cell(index);
            if matches!(cell, Cell::Broken(_)) {
                self.note(Note::BrokenText, header.name(index));
            }
            tags.extend(cell.text().map(|text| (header.name(index), text)));
        }
        Tags::from(tags)
    }
}
