//! The cells of a row that describe its slope.

use super::cells::Cells;
use crate::portfolio::register::fields::{Datum, Field};
use crate::portfolio::register::notes::Note;
use crate::portfolio::{Earthwork, SlopeType, strength};

impl Cells<'_> {
    /// A cell with a fault gives a harmless value.
    pub(super) fn slope(&mut self, kept: Option<&Earthwork>) -> Earthwork {
        let portfolio = &self.reader.portfolio;
        let number = |of: fn(&Earthwork) -> Option<f64>| kept.and_then(of);
        let height =
            self.required(Field::Height, number(|slope| Some(slope.height)), |entry| entry.number(portfolio.units));
        let soil = self.required(Field::Soil, kept.map(|slope| slope.soil.clone()), |entry| entry.soil(portfolio));
        let angle = self.angle(number(|slope| Some(slope.angle)));
        if height == Some(0.0) || angle == Some(0.0) {
            let field = if height == Some(0.0) { Field::Height } else { Field::Angle };
            self.refuse(field, "is 0, so the row has no slope; ?skip_faulty=true imports the others");
        }
        let foundation_soil = kept.and_then(|slope| slope.foundation_soil.clone());
        let [water_depth, water_depth_crest] = self.water(kept);
        let slope = Earthwork {
            height: height.filter(|height| *height != 0.0).unwrap_or(1.0),
            angle: angle.filter(|angle| *angle != 0.0).unwrap_or(45.0),
            soil: soil.unwrap_or_default(),
            kind: self.slope_type(kept.and_then(|slope| slope.kind)),
            foundation_soil: self.optional(Field::FoundationSoil, foundation_soil, |entry| entry.soil(portfolio)),
            cohesion: self.number(Field::Cohesion, number(|slope| slope.cohesion)),
            friction_angle: self.number(Field::FrictionAngle, number(|slope| slope.friction_angle)),
            unit_weight: self.number(Field::UnitWeight, number(|slope| slope.unit_weight)),
            water_depth,
            water_depth_crest,
            ru: self.number(Field::Ru, number(|slope| slope.ru)),
            surcharge: self.number(Field::Surcharge, number(|slope| slope.surcharge)),
            length: self.number(Field::Length, number(|slope| slope.length)),
            crest_width: self.number(Field::CrestWidth, number(|slope| slope.crest_width)),
            setback: self.number(Field::Setback, number(|slope| slope.setback)),
            berm_height: self.number(Field::BermHeight, number(|slope| slope.berm_height)),
            berm_width: self.number(Field::BermWidth, number(|slope| slope.berm_width)),
            nail_length: self.number(Field::NailLength, number(|slope| slope.nail_length)),
            nail_spacing: self.number(Field::NailSpacing, number(|slope| slope.nail_spacing)),
            nail_bond: self.number(Field::NailBond, number(|slope| slope.nail_bond)),
            nail_tensile: self.number(Field::NailTensile, number(|slope| slope.nail_tensile)),
            specific_yield: self.number(Field::SpecificYield, number(|slope| slope.specific_yield)),
            front_saturation: self.number(Field::Saturation, number(|slope| slope.front_saturation)),
        };
        self.note_conventions(&slope);
        slope
    }

    pub(super) fn describes_slope(&self) -> bool {
        let is_other =
            |field| matches!(field, Field::Id | Field::Name | Field::Consequence | Field::Route | Field::Chainage);
        let mut fields = self.reader.header.columns.iter().map(|(_, heading)| heading.field);
        fields.any(|field| !is_other(field) && !field.is_location() && self.is_given(field))
    }

    fn angle(&mut self, kept: Option<f64>) -> Option<f64> {
        let (header, units) = (&self.reader.header, self.reader.portfolio.units);
        if !self.is_given(Field::Angle) && !self.is_given(Field::Gradient) {
            let angle = kept
                .filter(|_| !header.has(Field::Angle) && !header.has(Field::Gradient))
                .or_else(|| self.default(Field::Angle, |entry| entry.number(units)))
                .or_else(|| self.default(Field::Gradient, |entry| entry.gradient()));
            if angle.is_none() {
                let is_gradient = header.has(Field::Gradient) && !header.has(Field::Angle);
                self.missing(if is_gradient { Field::Gradient } else { Field::Angle });
            }
            return angle;
        }
        let angle = self.given(Field::Angle, |entry| entry.number(units));
        let gradient = self.given(Field::Gradient, |entry| entry.gradient());
        if let Some((angle, gradient)) = angle.zip(gradient).filter(|(angle, gradient)| (angle - gradient).abs() > 1.0)
        {
            self.refuse(Field::Gradient, format!("is {gradient:.1}°, but the angle is {angle}°; keep one"));
        }
        angle.or(gradient)
    }

    fn slope_type(&mut self, kept: Option<SlopeType>) -> Option<SlopeType> {
        let (kind, says_no_more) =
            self.optional(Field::Type, kept.map(|kind| (Some(kind), true)), |entry| Ok(entry.slope_type()))?;
        if !says_no_more {
            self.keep_as_tag(Field::Type);
            self.note(Note::TypeAsTag, "");
        }
        kind
    }

    /// The depths below the toe and below the crest. A depth below the ground gives both.
    fn water(&mut self, kept: Option<&Earthwork>) -> [Option<f64>; 2] {
        let (header, units) = (&self.reader.header, self.reader.portfolio.units);
        let column = header.column(Field::WaterDepth);
        let headed = column.and_then(|(_, heading)| heading.datum);
        let kept_toe = kept.and_then(|slope| slope.water_depth).map(|depth| (depth, Some(Datum::Toe)));
        let read = self.optional(Field::WaterDepth, kept_toe, |entry| entry.depth(units));
        let is_given = self.is_given(Field::WaterDepth);
        let datum = read.and_then(|(_, own)| own).or(headed.filter(|_| is_given));
        if let Some((index, _)) = column.filter(|_| is_given && datum.is_none())
            && !header.name(*index).to_lowercase().starts_with(Field::WaterDepth.name())
        {
            self.note(Note::BelowToe, format!("\"{}\"", header.name(*index)));
        }
        let depth = read.map(|(depth, _)| depth);
        let reaches_crest = matches!(datum, Some(Datum::Ground | Datum::Crest));
        let crest = match reaches_crest && !self.is_given(Field::WaterDepthCrest) {
            true => depth,
            false => {
                let kept = kept.and_then(|slope| slope.water_depth_crest).filter(|_| headed != Some(Datum::Ground));
                self.number(Field::WaterDepthCrest, kept)
            }
        };
        if datum == Some(Datum::Crest) && self.is_given(Field::WaterDepthCrest) {
            self.refuse(Field::WaterDepth, "is below the crest, as water_depth_crest is; keep one");
        }
        [depth.filter(|_| datum != Some(Datum::Crest)), crest]
    }

    fn note_conventions(&mut self, slope: &Earthwork) {
        match (slope.has_water_table(), slope.ru) {
            (false, None) => self.note(Note::Dry, ""),
            (true, Some(ru)) if ru > 0.0 => self.note(Note::RuAndTable, ""),
            _ => {}
        }
        strength::own_values(slope).for_each(|(name, _)| self.note(Note::OwnStrength, name));
        if let Ok(soil) = self.reader.portfolio.soil(&slope.soil) {
            strength::without_scatter(soil, slope).for_each(|name| self.note(Note::NoScatter, name));
        }
    }
}
