//! The cells of a row that say where it is.

use super::cells::Cells;
use crate::portfolio::Location;
use crate::portfolio::register::entry::Entry;
use crate::portfolio::register::fields::Field;
use crate::portfolio::register::geometry::{self, Site};
use crate::portfolio::register::grid::Grid;
use crate::portfolio::register::notes::Note;
use crate::portfolio::register::numbers::tidy;

const DEGREES: [Field; 2] = [Field::Lat, Field::Lon];
const ORDINATES: [Field; 2] = [Field::Easting, Field::Northing];

impl Cells<'_> {
    /// From lat and lon, or else easting and northing, or else the geometry. Those that are not needed stay as tags.
    pub(super) fn location(&mut self, kept: Option<Location>) -> Option<Location> {
        if !self.reader.header.columns.iter().any(|(_, heading)| heading.field.is_location()) {
            return kept;
        }
        let is_given = |pair: [Field; 2]| pair.into_iter().any(|field| self.is_given(field));
        let location = if is_given(DEGREES) {
            ORDINATES.into_iter().for_each(|field| self.keep_as_tag(field));
            self.pair(DEGREES, |entry| entry.degrees()).map(|[lat, lon]| Location { lat, lon })
        } else if let Some(grid) = self.reader.grid.as_ref().filter(|_| is_given(ORDINATES)) {
            let point = self.pair(ORDINATES, |entry| entry.ordinate(grid.unit()))?;
            self.on_grid(Field::Easting, grid, point)
        } else {
            return self.geometry();
        };
        self.leave_geometry(location);
        location
    }

    fn pair(&mut self, fields: [Field; 2], read: impl Fn(Entry) -> Result<f64, String>) -> Option<[f64; 2]> {
        for [field, other] in [fields, [fields[1], fields[0]]] {
            if !self.is_given(field) {
                self.refuse(field, format!("is missing, though {} is given", other.name()));
            }
        }
        let [first, second] = fields.map(|field| self.given(field, &read));
        Some([first?, second?])
    }

    fn on_grid(&mut self, field: Field, grid: &Grid, point: [f64; 2]) -> Option<Location> {
        let located = match point {
            [0.0, 0.0] => Err("0, 0 is the origin of the grid, not a place; leave it empty".to_owned()),
            _ => grid.locate(point),
        };
        located.map_err(|cause| self.refuse(field, cause)).ok()
    }

    fn geometry(&mut self) -> Option<Location> {
        let read = |entry: Entry| geometry::site(&entry.text()).map_err(|cause| entry.fault(cause));
        let Site { point, srid, is_reduced } = self.given(Field::Geometry, read)??;
        let is_degrees = point[0].abs() <= 180.0 && point[1].abs() <= 90.0;
        let location = match (srid.as_deref(), &self.reader.grid) {
            (None | Some("4326"), _) if is_degrees => Location { lat: tidy(point[1]), lon: tidy(point[0]) },
            (Some(code), _) => {
                let grid = Grid::named(code).map_err(|cause| self.refuse(Field::Geometry, cause)).ok()?;
                self.on_grid(Field::Geometry, &grid, point)?
            }
            (None, Some(grid)) => self.on_grid(Field::Geometry, grid, point)?,
            (None, None) => {
                self.note(Note::NoGrid, "");
                self.leave_geometry(None);
                return None;
            }
        };
        if is_reduced {
            self.note(Note::GeometryReduced, "");
        }
        Some(location)
    }

    /// Keeps a column of the owner's as a tag. A feature's own geometry is dropped, in silence only if it agrees.
    fn leave_geometry(&mut self, location: Option<Location>) {
        if !self.reader.is_geojson {
            return self.keep_as_tag(Field::Geometry);
        }
        let Some(location) = location.filter(|_| self.is_given(Field::Geometry)) else { return };
        let agrees = |own: Location| (own.lat - location.lat).hypot(own.lon - location.lon) < 1e-3;
        if !Cells::new(self.reader, self.row).geometry().is_some_and(agrees) {
            self.note(Note::GeometryUnused, "");
        }
    }
}
