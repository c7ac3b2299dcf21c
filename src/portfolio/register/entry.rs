//! One cell as the value of a field.

use super::fields::{Datum, Field};
use super::numbers::{self, Written, is_currency, tidy};
use super::{Cell, DecimalMark, degrees, narrow};
use crate::model::Units;
use crate::portfolio::settings::fold;
use crate::portfolio::{Chainage, Portfolio, SlopeType, check_id};

/// A cell that is not empty, with what its header and its file say of it. An error says what is wrong with it.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub field: Field,
    pub cell: &'a Cell,
    /// The header's.
    pub unit: &'a str,
    pub decimal: Option<DecimalMark>,
}

impl<'a> Entry<'a> {
    /// A value of the portfolio's settings, which neither a header's unit nor a file's decimal mark touches.
    pub(super) fn setting(field: Field, cell: &'a Cell) -> Self {
        Self { field, cell, unit: "", decimal: Some(DecimalMark::Point) }
    }

    pub(super) fn text(&self) -> String {
        self.cell.text().unwrap_or_default()
    }

    pub(super) fn fault(&self, cause: impl AsRef<str>) -> String {
        format!("\"{:.60}\" {}", self.text(), cause.as_ref())
    }

    /// Refuses the ids that a spreadsheet has damaged, which would import as new assets beside the true ones.
    pub(super) fn id(&self, prefix: &str) -> Result<String, String> {
        let id = match self.cell {
            Cell::Formatted(number, shown) if shown.contains('.') && shown.parse::<f64>().is_ok() => number.to_string(),
            _ => self.text(),
        };
        let is_rounded = match self.cell {
            Cell::Number(number) | Cell::Formatted(number, _) => number.abs() >= 1e15,
            _ => id.contains("E+") && id.replace(',', ".").parse::<f64>().is_ok(),
        };
        if is_rounded || matches!(self.cell, Cell::Date(_)) {
            return Err(self.fault("was turned into a number or a date by a spreadsheet; format the column as text"));
        }
        let id = format!("{prefix}{id}");
        check_id(&id).map_err(|cause| self.fault(format!("cannot be used: {cause}")))?;
        Ok(id)
    }

    /// In the portfolio's units. The cell may carry its own unit, as in `6.5 m`.
    pub(super) fn number(&self, units: Units) -> Result<f64, String> {
        let (value, unit) = self.measure()?;
        if self.field == Field::Ru && unit.is_none() && self.unit == "%" && value > 0.0 && value < 1.0 {
            let percent = tidy(100.0 * value);
            return Err(
                self.fault(format!("is under a heading in %, but looks like a ratio; write {percent}% or {value}%"))
            );
        }
        Ok(tidy(value * self.field.factor(unit.as_deref().unwrap_or(self.unit), units).unwrap_or(1.0)))
    }

    /// The number as it stands, and the cell's own unit if it has one.
    fn measure(&self) -> Result<(f64, Option<String>), String> {
        let own_unit = |unit: String| Some(unit).filter(|unit| !unit.is_empty() && self.field.knows(unit));
        match self.cell {
            Cell::Number(value) => Ok((*value, None)),
            Cell::Formatted(value, shown) => Ok((*value, Written::new(shown).and_then(|shown| own_unit(shown.unit)))),
            Cell::Text(text) => {
                let unknown = |cause| self.fault(format!("{cause}{}", self.hint()));
                let written = Written::new(text).ok_or_else(|| unknown("is not a number"))?;
                let unit = own_unit(written.unit.clone());
                let multiple =
                    if unit.is_some() || written.unit.is_empty() { Some(1.0) } else { self.multiple(&written) };
                let multiple = multiple.ok_or_else(|| unknown("is not a number, or has a unit that is not known"))?;
                let is_small = self.field.is_small(unit.as_deref().unwrap_or(self.unit));
                Ok((multiple * written.value(is_small, self.decimal).map_err(|cause| self.fault(cause))?, unit))
            }
            _ => Err(self.fault("is a date or a time, not a number; the spreadsheet may have changed it")),
        }
    }

    /// Where a word could be given a meaning.
    fn hint(&self) -> String {
        match self.field.is_location() || !self.text().contains(char::is_alphabetic) {
            true => String::new(),
            false => format!("; to give it a value, map it in the portfolio's register.values.{}", self.field.name()),
        }
    }

    /// What the end of a sum such as `£250k` multiplies it by, unless the header has a multiple of its own.
    fn multiple(&self, written: &Written) -> Option<f64> {
        let of = |text: &str, is_money: bool| match text.trim_matches(is_currency) {
            "k" | "thousand" | "thousands" => Some(1e3),
            "m" if is_money => Some(1e6),
            "mn" | "million" | "millions" => Some(1e6),
            "bn" | "billion" => Some(1e9),
            _ => None,
        };
        let is_plain = of(self.unit, true).is_none() && !self.unit.contains("000");
        of(&written.unit, self.text().contains(is_currency)).filter(|_| self.field == Field::Consequence && is_plain)
    }

    /// A depth of water, and its datum if the cell names one, as in `1.5 m bgl`.
    pub(super) fn depth(&self, units: Units) -> Result<(f64, Option<Datum>), String> {
        let (bare, datum) = Datum::split(&self.text());
        let cell = match self.cell {
            Cell::Text(_) if datum.is_some() => &Cell::from_text(&bare),
            Cell::Formatted(value, _) => &Cell::Formatted(*value, bare.into()),
            cell => cell,
        };
        Ok((Entry { cell, ..*self }.number(units)?, datum))
    }

    /// A latitude or a longitude.
    pub(super) fn degrees(&self) -> Result<f64, String> {
        let Cell::Text(text) = self.cell else { return self.number(Units::Si) };
        match degrees::read(text, self.field).map_err(|cause| self.fault(cause))? {
            (size, Some(sign)) => Ok(tidy(sign * size)),
            (size, None) => Ok(tidy(size * self.field.factor(self.unit, Units::Si).unwrap_or(1.0))),
        }
    }

    /// An easting or a northing, in a grid whose unit is this many metres.
    pub(super) fn ordinate(&self, grid_unit: f64) -> Result<f64, String> {
        let (value, unit) = self.measure()?;
        let unit = unit.as_deref().unwrap_or(self.unit);
        let ratio = self.field.factor(unit, Units::Si).filter(|_| !unit.is_empty()).map(|metres| metres / grid_unit);
        // A grid in survey feet is headed `ft` too.
        Ok(value * ratio.filter(|ratio| (ratio - 1.0).abs() > 1e-5).unwrap_or(1.0))
    }

    /// As an angle in degrees.
    pub(super) fn gradient(&self) -> Result<f64, String> {
        let angle = match self.cell {
            Cell::Date(_) => Err(numbers::TURNED_INTO_A_TIME.to_owned()),
            _ => numbers::gradient(&self.text(), self.unit),
        };
        angle.map(tidy).map_err(|cause| self.fault(cause))
    }

    /// The soil's name as the portfolio spells it.
    pub(super) fn soil(&self, portfolio: &Portfolio) -> Result<String, String> {
        let soil = portfolio.soil(&self.text()).map_err(|cause| {
            format!("{cause:.300} (the portfolio's register.values.{} can map it to one)", self.field.name())
        })?;
        if soil.impenetrable && self.field == Field::Soil {
            return Err(format!("\"{}\" is impenetrable, so it cannot slide", soil.name));
        }
        Ok(soil.name.clone())
    }

    /// The type, if it is either; and whether that is all that the cell says.
    pub(super) fn slope_type(&self) -> (Option<SlopeType>, bool) {
        let text = fold(&narrow(&self.text()));
        let text = text.trim_end_matches('.');
        let kind = match text.rsplit(' ').next() {
            Some("cutting" | "cut") => Some(SlopeType::Cutting),
            Some("embankment") => Some(SlopeType::Embankment),
            _ => (text == "fill").then_some(SlopeType::Embankment),
        };
        (kind, kind.is_some() && (!text.contains(' ') || text == "soil cutting"))
    }

    /// A number, unless that would lose something typed: in miles and yards, `12.0880` is not `12.088`.
    pub(super) fn chainage(&self) -> Chainage {
        let decimal = match self.cell {
            Cell::Number(value) => return Chainage::Distance(tidy(*value)),
            Cell::Formatted(..) => Some(DecimalMark::Point),
            _ => self.decimal,
        };
        let written = Written::new(&self.text()).filter(|written| written.unit.is_empty());
        let read = written.and_then(|written| Some((written.value(false, decimal).ok()?, written)));
        read.map_or(Chainage::Text(self.text()), |(distance, written)| {
            written.with_zeros(distance).map_or(Chainage::Distance(distance), Chainage::Text)
        })
    }
}
