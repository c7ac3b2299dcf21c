//! What a column can hold, the names that it goes by, and its units.

use super::narrow;
use crate::model::Units;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Field {
    Id,
    Name,
    Height,
    Angle,
    Gradient,
    Soil,
    Type,
    FoundationSoil,
    Cohesion,
    FrictionAngle,
    UnitWeight,
    WaterDepth,
    WaterDepthCrest,
    Ru,
    Surcharge,
    Length,
    CrestWidth,
    Setback,
    BermHeight,
    BermWidth,
    NailLength,
    NailSpacing,
    NailBond,
    NailTensile,
    SpecificYield,
    Saturation,
    Consequence,
    Lat,
    Lon,
    Easting,
    Northing,
    Geometry,
    Route,
    Chainage,
}

/// Each field's own name, then the others that it goes by when no column has its own.
pub(super) const NAMES: [(Field, &[&str]); 34] = [
    (Field::Id, &["id", "asset_id", "slope_id", "earthwork_id", "asset"]),
    (Field::Name, &["name", "asset_name", "slope_name"]),
    (Field::Height, &["height", "slope_height"]),
    (Field::Angle, &["angle", "slope_angle"]),
    (Field::Gradient, &["gradient", "slope_gradient"]),
    (Field::Soil, &["soil", "soil_class", "soil_type", "soil_name"]),
    (Field::Type, &["type", "asset_type", "slope_type", "earthwork_type"]),
    (Field::FoundationSoil, &["foundation_soil", "foundation"]),
    (Field::Cohesion, &["cohesion", "effective_cohesion", "c_prime"]),
    (Field::FrictionAngle, &["friction_angle", "effective_friction_angle", "angle_of_friction", "phi", "phi_prime"]),
    (Field::UnitWeight, &["unit_weight", "bulk_unit_weight"]),
    (
        Field::WaterDepth,
        &[
            "water_depth",
            "water_table_depth",
            "depth_to_water",
            "groundwater_depth",
            "depth_to_groundwater",
            "depth_to_water_table",
        ],
    ),
    (Field::WaterDepthCrest, &["water_depth_crest", "water_depth_at_crest"]),
    (Field::Ru, &["ru", "pore_pressure_ratio"]),
    (Field::Surcharge, &["surcharge"]),
    (Field::Length, &["length"]),
    (Field::CrestWidth, &["crest_width"]),
    (Field::Setback, &["setback"]),
    (Field::BermHeight, &["berm_height"]),
    (Field::BermWidth, &["berm_width"]),
    (Field::NailLength, &["nail_length"]),
    (Field::NailSpacing, &["nail_spacing"]),
    (Field::NailBond, &["nail_bond"]),
    (Field::NailTensile, &["nail_tensile"]),
    (Field::SpecificYield, &["specific_yield"]),
    (Field::Saturation, &["front_saturation"]),
    (Field::Consequence, &["consequence", "consequences"]),
    (Field::Lat, &["lat", "latitude"]),
    (Field::Lon, &["lon", "longitude", "long", "lng"]),
    (Field::Easting, &["easting", "eastings", "x"]),
    (Field::Northing, &["northing", "northings", "y"]),
    (Field::Geometry, &["geometry", "wkt", "geom", "the_geom", "wkt_geom", "shape"]),
    (Field::Route, &["route"]),
    (Field::Chainage, &["chainage"]),
];

type Factors = [(&'static [&'static str], f64)];

const LENGTHS: &Factors = &[
    (&["m", "metre", "metres", "meter", "meters"], 1.0),
    (&["cm"], 0.01),
    (&["mm"], 0.001),
    (&["ft", "feet", "foot", "'"], FOOT),
    (&["yd", "yards"], 0.9144),
];
const FOOT: f64 = 0.3048;
const PSF: f64 = 0.047_880_258_980_335_84;
const PRESSURES: &Factors = &[
    (&["kpa", "kn/m2", "kn/m^2", "knm2"], 1.0),
    (&["pa"], 0.001),
    (&["mpa"], 1000.0),
    (&["psf", "lb/ft2", "lbf/ft2"], PSF),
    (&["ksf"], 1000.0 * PSF),
    (&["psi"], 144.0 * PSF),
];
const POUND: f64 = PSF * FOOT * FOOT;
const FORCES: &Factors = &[(&["kn"], 1.0), (&["lb", "lbf"], POUND), (&["kip", "kips"], 1000.0 * POUND)];
const FORCES_PER_LENGTH: &Factors = &[(&["kn/m"], 1.0), (&["lb/ft", "lbf/ft"], POUND / FOOT)];
const GRAVITY: f64 = 9.806_65;
const UNIT_WEIGHTS: &Factors = &[
    (&["kn/m3", "kn/m^3", "knm3"], 1.0),
    (&["pcf", "lb/ft3", "lbf/ft3"], PSF / FOOT),
    (&["kg/m3"], GRAVITY / 1000.0),
    (&["t/m3", "mg/m3", "g/cm3"], GRAVITY),
];
const DEGREES: [&str; 9] = ["°", "º", "˚", "deg", "deg.", "degree", "degrees", "dd", "dms"];
const RATIOS: [&str; 8] = ["v:h", "h:v", "1in", "1inx", "1inn", "1:n", "1:x", "%"];
/// What people write for no value, or for no unit.
pub(super) const BLANKS: [&str; 9] = ["-", "–", "—", "n/a", "na", "null", "none", "nan", "\\n"];

impl Field {
    pub(super) fn name(self) -> &'static str {
        NAMES.iter().find(|(field, _)| *field == self).map_or("", |(_, names)| names[0])
    }

    /// What turns a value in `unit` into the portfolio's units, if this field can be in that unit.
    pub(super) fn factor(self, unit: &str, units: Units) -> Option<f64> {
        let among = |table: &Factors| table.iter().find(|(names, _)| names.contains(&unit)).map(|row| row.1);
        match self {
            _ if unit.is_empty() => Some(1.0),
            _ if self.is_across_section() || matches!(self, Self::Length | Self::Easting | Self::Northing) => {
                among(LENGTHS).map(|metres| metres / units.pick(1.0, FOOT))
            }
            Self::Surcharge | Self::Cohesion => among(PRESSURES).map(|kpa| kpa / units.pick(1.0, PSF)),
            Self::NailTensile => among(FORCES).map(|force| force / units.pick(1.0, POUND)),
            Self::NailBond => among(FORCES_PER_LENGTH).map(|bond| bond / units.pick(1.0, POUND / FOOT)),
            Self::UnitWeight => among(UNIT_WEIGHTS).map(|weight| weight / units.pick(1.0, PSF / FOOT)),
            Self::Angle | Self::FrictionAngle if ["rad", "radians"].contains(&unit) => Some(1f64.to_degrees()),
            Self::Lat if ["°n", "n", "wgs84"].contains(&unit) => Some(1.0),
            Self::Lon if ["°e", "e", "wgs84"].contains(&unit) => Some(1.0),
            Self::Lat if ["°s", "s"].contains(&unit) => Some(-1.0),
            Self::Lon if ["°w", "w"].contains(&unit) => Some(-1.0),
            Self::Angle | Self::FrictionAngle | Self::Lat | Self::Lon => DEGREES.contains(&unit).then_some(1.0),
            Self::Gradient => RATIOS.contains(&unit).then_some(1.0),
            Self::Ru | Self::SpecificYield | Self::Saturation => (unit == "%").then_some(0.01),
            _ => None,
        }
    }

    /// It is a length within the cross-section.
    fn is_across_section(self) -> bool {
        use Field::*;
        matches!(
            self,
            Height
                | WaterDepth
                | WaterDepthCrest
                | CrestWidth
                | Setback
                | BermHeight
                | BermWidth
                | NailLength
                | NailSpacing
        )
    }

    pub(super) fn knows(self, unit: &str) -> bool {
        self.factor(unit, Units::Si).is_some()
    }

    /// The unit that two statements of it give. If they disagree it is "a or b", which no field knows.
    pub(super) fn agree(self, first: &str, second: &str) -> String {
        let is_same = self != Self::Gradient && self.factor(first, Units::Si) == self.factor(second, Units::Si);
        match (first, second) {
            ("", unit) | (unit, "") => unit.to_owned(),
            _ if is_same || first == second => first.to_owned(),
            _ => format!("{first} or {second}"),
        }
    }

    /// It is text for people, which changes no result.
    pub(super) fn is_label(self) -> bool {
        matches!(self, Self::Name | Self::Type | Self::Route | Self::Chainage)
    }

    pub(super) fn is_number(self) -> bool {
        !self.is_label() && !matches!(self, Self::Id | Self::Soil | Self::FoundationSoil | Self::Geometry)
    }

    pub(super) fn is_location(self) -> bool {
        matches!(self, Self::Lat | Self::Lon | Self::Easting | Self::Northing | Self::Geometry)
    }

    /// False where the header's brackets may be only a remark, such as a currency or a grid.
    pub(super) fn has_unit(self) -> bool {
        self.is_number() && !matches!(self, Self::Consequence | Self::Easting | Self::Northing)
    }

    /// True if no value in this unit can be 1,000 or more.
    pub(super) fn is_small(self, unit: &str) -> bool {
        match self {
            _ if self.is_across_section() => !["mm", "cm"].contains(&unit),
            Self::UnitWeight => unit != "kg/m3",
            Self::SpecificYield | Self::Saturation => true,
            _ => matches!(self, Self::Angle | Self::FrictionAngle | Self::Gradient | Self::Ru | Self::Lat | Self::Lon),
        }
    }
}

/// A unit without its case and spaces: `kN/m²` is `kn/m2`.
pub(super) fn unit_key(unit: &str) -> String {
    narrow(unit).to_lowercase().replace('²', "2").replace('³', "3").split_whitespace().collect()
}

/// The unit that a header or a row of units states. A dash, or a word for none, states no unit.
pub(super) fn stated_unit(text: &str) -> String {
    let text = text.trim_matches(|c: char| c.is_whitespace() || "()[],".contains(c));
    let unit = unit_key(text.trim_start_matches("in "));
    let is_none = BLANKS.contains(&unit.as_str()) || ["−", "--", "dimensionless", "unitless"].contains(&unit.as_str());
    if is_none { String::new() } else { unit }
}

/// What a depth of water is measured from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Datum {
    Toe,
    Crest,
    /// The ground above it, wherever that is.
    Ground,
}

impl Datum {
    /// The text in lower case without the words that name a datum, and that datum.
    pub(super) fn split(text: &str) -> (String, Option<Self>) {
        const PHRASES: [(&str, Datum); 10] = [
            ("below toe", Datum::Toe),
            ("below crest", Datum::Crest),
            ("below ground level", Datum::Ground),
            ("below ground surface", Datum::Ground),
            ("below ground", Datum::Ground),
            ("below surface", Datum::Ground),
            ("b.g.l.", Datum::Ground),
            ("b.g.l", Datum::Ground),
            ("bgl", Datum::Ground),
            ("bgs", Datum::Ground),
        ];
        let text = narrow(text).to_lowercase().replace('_', " ");
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ").replace("below the ", "below ");
        match PHRASES.iter().find(|(phrase, _)| text.contains(phrase)) {
            Some((phrase, datum)) => (text.replacen(phrase, "", 1).replace("()", "").replace("[]", ""), Some(*datum)),
            None => (text, None),
        }
    }
}
