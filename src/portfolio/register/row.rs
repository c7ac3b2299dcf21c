//! One row of a register as an asset.

use std::collections::BTreeMap;

use super::columns::{Field, Header};
use super::numbers::{self, Written, tidy};
use super::{Cell, DecimalMark, Row, narrow};
use crate::portfolio::settings::fold;
use crate::portfolio::{Asset, Chainage, Location, Portfolio, Slope, SlopeType, Tags, check_id};

/// The name of a column, or none for the whole row, and what is wrong there.
type Cause = (String, String);

pub(super) struct RowReader<'a> {
    pub header: &'a Header,
    pub decimal: Option<DecimalMark>,
    pub portfolio: &'a Portfolio,
    pub portfolio_id: &'a str,
}

impl RowReader<'_> {
    /// The row's id if it has a sound one, and its asset or all its faults.
    pub(super) fn read(&self, row: &Row) -> (Option<String>, Result<Asset, Vec<Cause>>) {
        let mut cells = Cells { reader: self, row, causes: Vec::new() };
        let id = cells.required(Field::Id, |cell, _| id(cell));
        if row.cells.len() > self.header.width() {
            let cause = "has more cells than the header; quote any value that holds the separator, or name the column";
            return (id, Err(vec![(String::new(), cause.to_owned())]));
        }
        let is_total =
            |id: &String| ["total", "totals", "grand total", "sum"].contains(&fold(id).trim_end_matches(':'));
        if id.as_ref().is_some_and(is_total) && cells.cell(Field::Soil).is_none() {
            return (id, Err(vec![(String::new(), "is a total, not a slope; delete the row".to_owned())]));
        }
        let asset = Asset {
            portfolio: self.portfolio_id.to_owned(),
            name: cells.text(Field::Name),
            job: None,
            slope: Some(cells.slope()),
            consequence: cells.number(Field::Consequence).unwrap_or(1.0),
            location: cells.location(),
            route: cells.text(Field::Route),
            chainage: cells.optional(Field::Chainage, |cell, _| Ok(self.chainage(cell))).flatten(),
            tags: self.tags(row),
        };
        let column = |pointer: &str| pointer.rsplit('/').next().unwrap_or_default().to_owned();
        let mut causes = cells.causes;
        causes.extend(asset.check().into_iter().map(|fault| (column(&fault.pointer), fault.detail)));
        (id, if causes.is_empty() { Ok(asset) } else { Err(causes) })
    }

    /// True if the row leaves the consequence to its default.
    pub(super) fn lacks_consequence(&self, row: &Row) -> bool {
        Cells { reader: self, row, causes: Vec::new() }.cell(Field::Consequence).is_none()
    }

    /// A number in the portfolio's units. The cell may carry its own unit, as in `6.5 m`.
    fn number(&self, field: Field, cell: &Cell, header_unit: &str) -> Result<f64, String> {
        let factor = |unit| field.factor(unit, self.portfolio.units);
        let (value, factor) = match cell {
            Cell::Number(value) => (*value, factor(header_unit)),
            Cell::Text(text) => {
                let written = Written::new(text).ok_or("is not a number")?;
                let unit = if written.unit.is_empty() { header_unit } else { &written.unit };
                if !written.unit.is_empty() && factor(unit).is_none_or(|_| unit == "-") {
                    return Err("is not a number, or has a unit that is not known".to_owned());
                }
                (written.value(numbers::is_small(field, unit), self.decimal)?, factor(unit))
            }
            _ => return Err("is a date or a time, not a number; the spreadsheet may have changed it".to_owned()),
        };
        Ok(tidy(value * factor.unwrap_or(1.0)))
    }

    fn soil(&self, cell: &Cell) -> Result<String, String> {
        Ok(self.portfolio.soil(&cell.text().unwrap_or_default())?.name.clone())
    }

    fn chainage(&self, cell: &Cell) -> Option<Chainage> {
        let text = cell.text()?;
        let distance = match cell {
            Cell::Number(value) => Some(*value),
            _ => Written::new(&text)
                .filter(|written| written.unit.is_empty())
                .and_then(|written| written.value(false, self.decimal).ok()),
        };
        Some(distance.map_or(Chainage::Text(text), |distance| Chainage::Distance(tidy(distance))))
    }

    fn tags(&self, row: &Row) -> Tags {
        let named = self.header.tags.iter().filter_map(|(index, name)| Some((row.cell(*index).text()?, name.clone())));
        let unnamed =
            self.header.unnamed().filter_map(|index| Some((row.cell(index).text()?, format!("column {}", index + 1))));
        Tags::from(named.chain(unnamed).map(|(value, name)| (name, value)).collect::<BTreeMap<_, _>>())
    }
}

/// The cells of one row. A cell that cannot be read adds its cause and gives a harmless value, so that the rest
/// of the row is still checked.
struct Cells<'a> {
    reader: &'a RowReader<'a>,
    row: &'a Row,
    causes: Vec<Cause>,
}

impl Cells<'_> {
    fn slope(&mut self) -> Slope {
        let reader = self.reader;
        let height = self.required(Field::Height, |cell, unit| reader.number(Field::Height, cell, unit));
        let soil = self.required(Field::Soil, |cell, _| reader.soil(cell));
        if let Some(soil) = soil.as_ref().filter(|soil| reader.portfolio.soil(soil).is_ok_and(|soil| soil.impenetrable))
        {
            self.refuse(Field::Soil, format!("\"{soil}\" is impenetrable, so it cannot slide"));
        }
        Slope {
            height: height.unwrap_or(1.0),
            angle: self.angle().unwrap_or(45.0),
            soil: soil.unwrap_or_default(),
            kind: self.optional(Field::Type, |cell, _| slope_type(cell)),
            foundation_soil: self.optional(Field::FoundationSoil, |cell, _| reader.soil(cell)),
            water_depth: self.number(Field::WaterDepth),
            ru: self.number(Field::Ru),
            surcharge: self.number(Field::Surcharge),
        }
    }

    fn angle(&mut self) -> Option<f64> {
        if self.cell(Field::Angle).or(self.cell(Field::Gradient)).is_none() {
            let named = self.reader.header.column(Field::Angle).map_or(Field::Gradient, |column| column.field);
            self.refuse(named, "is missing".to_owned());
        }
        let angle = self.number(Field::Angle);
        let gradient = self.optional(Field::Gradient, |cell, unit| match cell {
            Cell::Date(_) => Err(numbers::TURNED_INTO_A_TIME.to_owned()),
            _ => numbers::gradient(&cell.text().unwrap_or_default(), unit).map(tidy),
        });
        if let Some((angle, gradient)) = angle.zip(gradient).filter(|(angle, gradient)| (angle - gradient).abs() > 1.0)
        {
            self.refuse(Field::Gradient, format!("is {gradient:.1}°, but the angle is {angle}°; keep one"));
        }
        angle.or(gradient)
    }

    fn location(&mut self) -> Option<Location> {
        match [Field::Lat, Field::Lon].map(|field| self.cell(field).is_some()) {
            [true, false] => self.refuse(Field::Lon, "is missing, though lat is given".to_owned()),
            [false, true] => self.refuse(Field::Lat, "is missing, though lon is given".to_owned()),
            _ => {}
        }
        self.number(Field::Lat).zip(self.number(Field::Lon)).map(|(lat, lon)| Location { lat, lon })
    }

    fn number(&mut self, field: Field) -> Option<f64> {
        let reader = self.reader;
        self.optional(field, |cell, unit| reader.number(field, cell, unit))
    }

    fn text(&self, field: Field) -> Option<String> {
        self.row.cell(self.reader.header.column(field)?.index).text()
    }

    /// The field's cell, unless it is empty or says that there is no value.
    fn cell(&self, field: Field) -> Option<&Cell> {
        let blanks = ["-", "–", "—", "n/a", "na", "null", "none", "nan", "\\n"];
        let is_name = |text| field == Field::Id || self.reader.portfolio.soils.iter().any(|soil| soil.name == text);
        match self.row.cell(self.reader.header.column(field)?.index) {
            Cell::Empty => None,
            Cell::Text(text) if blanks.iter().any(|blank| text.eq_ignore_ascii_case(blank)) && !is_name(&**text) => {
                None
            }
            cell => Some(cell),
        }
    }

    fn required<T>(&mut self, field: Field, read: impl FnOnce(&Cell, &str) -> Result<T, String>) -> Option<T> {
        if self.cell(field).is_none() {
            self.refuse(field, "is missing".to_owned());
        }
        self.optional(field, read)
    }

    /// Reads the field's cell, given the header's unit.
    fn optional<T>(&mut self, field: Field, read: impl FnOnce(&Cell, &str) -> Result<T, String>) -> Option<T> {
        let (cell, column) = (self.cell(field)?, self.reader.header.column(field)?);
        let value = match cell {
            Cell::Broken(what) => Err(format!("holds {what}; mend or recalculate the workbook, and save it again")),
            _ => read(cell, &column.unit).map_err(|cause| match field {
                Field::Soil | Field::FoundationSoil => format!("{cause:.300}"),
                _ => format!("\"{:.60}\" {cause}", cell.text().unwrap_or_default()),
            }),
        };
        value.map_err(|cause| self.refuse(field, cause)).ok()
    }

    fn refuse(&mut self, field: Field, cause: String) {
        self.causes.push((field.name().to_owned(), cause));
    }
}

/// Refuses the ids that a spreadsheet has damaged, which would import as new assets beside the true ones.
fn id(cell: &Cell) -> Result<String, String> {
    let id = cell.text().unwrap_or_default();
    let is_rounded = match cell {
        Cell::Number(value) => value.abs() >= 1e15,
        _ => id.contains("E+") && id.replace(',', ".").parse::<f64>().is_ok(),
    };
    if is_rounded || matches!(cell, Cell::Date(_)) {
        return Err("was turned into a number or a date by a spreadsheet; format the column as text".to_owned());
    }
    check_id(&id).map_err(|cause| format!("cannot be used: {cause}"))?;
    Ok(id)
}

fn slope_type(cell: &Cell) -> Result<SlopeType, String> {
    match fold(&narrow(&cell.text().unwrap_or_default())).trim_end_matches('.') {
        "cutting" | "cut" | "soil cutting" => Ok(SlopeType::Cutting),
        "embankment" | "fill" => Ok(SlopeType::Embankment),
        _ => Err("is neither cutting nor embankment".to_owned()),
    }
}
