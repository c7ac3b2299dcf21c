//! Where each quantity of a section sits, and the name it goes by.

use super::{Quantity, Section};

/// The place of a quantity in a section. An index counts materials, loads, elements or spells of rain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    Material(usize, Property),
    WaterOffset,
    /// At the left end, 0, or the right, 1.
    SeepageLevel(usize),
    SpecificYield,
    Pressure(usize),
    PressureTo(usize),
    LineLoad(usize),
    Element(usize, Capacity),
    /// The POP of an entry of `preconsolidation`.
    Preconsolidation(usize),
    Kh,
    FrontDepth,
    FrontSuction,
    FrontSaturation,
    Rain(usize),
    ModelFactor,
}

/// A quantity of a material.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Property {
    UnitWeight,
    SaturatedUnitWeight,
    Cohesion,
    FrictionAngle,
    TanFrictionAngle,
    CohesionRate,
    Ru,
    SuctionFrictionAngle,
    MaxSuction,
    Conductivity,
    MoistureDeficit,
    SuctionHead,
    ShansepRatio,
    ShansepExponent,
    Pop,
    Ocr,
    PowerA,
    PowerB,
    PowerC,
    EnvelopeFactor,
    DryCohesion,
    DryFrictionAngle,
    DrawdownCohesion,
    DrawdownFrictionAngle,
}

/// A quantity of an element of reinforcement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Capacity {
    Tensile,
    Head,
    Bond,
    Adhesion,
    InterfaceAngle,
    Interaction,
    Shear,
}

impl Place {
    /// The variable's name in a job and a result, such as `clay.cohesion`.
    pub(crate) fn name(self, section: &Section) -> String {
        match self {
            Self::Material(i, property) => format!("{}.{}", section.materials[i].name, property.path()),
            Self::Element(i, capacity) => format!("{}.{}", section.reinforcement[i].name, capacity.path()),
            Self::Preconsolidation(i) => format!("{}.pop", section.preconsolidation[i].name),
            _ => self.path(),
        }
    }

    /// Whether it is the same from one event to the next, as a soil is and as water, loads and shaking are not.
    pub(crate) fn is_lasting(self) -> bool {
        matches!(self, Self::Material(_, property) if property != Property::Ru)
            || matches!(self, Self::Element(..) | Self::Preconsolidation(_) | Self::SpecificYield | Self::ModelFactor)
    }

    /// The JSON Pointer from the job's root.
    pub(crate) fn pointer(self) -> String {
        format!("/section/{}", self.path().replace('.', "/"))
    }

    /// Whether it is a level of water. One may lie too low to have any effect, then weaken a slope as it rises, and
    /// then, as a pond, hold it up.
    pub(crate) fn is_water_level(self) -> bool {
        matches!(self, Self::WaterOffset | Self::SeepageLevel(_))
    }

    fn path(self) -> String {
        match self {
            Self::Material(i, property) => format!("materials.{i}.{}", property.path()),
            Self::WaterOffset => "water.offset".into(),
            Self::SeepageLevel(end) => format!("water.seepage.{}", ["left", "right"][end]),
            Self::SpecificYield => "water.specific_yield".into(),
            Self::Pressure(i) => format!("loads.{i}.pressure"),
            Self::PressureTo(i) => format!("loads.{i}.pressure_to"),
            Self::LineLoad(i) => format!("line_loads.{i}.force"),
            Self::Element(i, capacity) => format!("reinforcement.{i}.{}", capacity.path()),
            Self::Preconsolidation(i) => format!("preconsolidation.{i}.pop"),
            Self::Kh => "seismic.kh".into(),
            Self::FrontDepth => "wetting_front.depth".into(),
            Self::FrontSuction => "wetting_front.suction".into(),
            Self::FrontSaturation => "wetting_front.saturation".into(),
            Self::Rain(i) => format!("rainfall.{i}.intensity"),
            Self::ModelFactor => "model_factor".into(),
        }
    }
}

impl Property {
    pub(crate) const ALL: [Self; 24] = [
        Self::UnitWeight,
        Self::SaturatedUnitWeight,
        Self::Cohesion,
        Self::FrictionAngle,
        Self::TanFrictionAngle,
        Self::CohesionRate,
        Self::Ru,
        Self::SuctionFrictionAngle,
        Self::MaxSuction,
        Self::Conductivity,
        Self::MoistureDeficit,
        Self::SuctionHead,
        Self::ShansepRatio,
        Self::ShansepExponent,
        Self::Pop,
        Self::Ocr,
        Self::PowerA,
        Self::PowerB,
        Self::PowerC,
        Self::EnvelopeFactor,
        Self::DryCohesion,
        Self::DryFrictionAngle,
        Self::DrawdownCohesion,
        Self::DrawdownFrictionAngle,
    ];

    /// The fields that lead to it from its material, joined by dots.
    pub(crate) fn path(self) -> &'static str {
        match self {
            Self::UnitWeight => "unit_weight",
            Self::SaturatedUnitWeight => "saturated_unit_weight",
            Self::Cohesion => "cohesion",
            Self::FrictionAngle => "friction_angle",
            Self::TanFrictionAngle => "tan_friction_angle",
            Self::CohesionRate => "cohesion_gradient.rate",
            Self::Ru => "ru",
            Self::SuctionFrictionAngle => "suction_friction_angle",
            Self::MaxSuction => "max_suction",
            Self::Conductivity => "infiltration.conductivity",
            Self::MoistureDeficit => "infiltration.moisture_deficit",
            Self::SuctionHead => "infiltration.suction_head",
            Self::ShansepRatio => "shansep.ratio",
            Self::ShansepExponent => "shansep.exponent",
            Self::Pop => "shansep.pop",
            Self::Ocr => "shansep.ocr",
            Self::PowerA => "power_curve.a",
            Self::PowerB => "power_curve.b",
            Self::PowerC => "power_curve.c",
            Self::EnvelopeFactor => "envelope.factor",
            Self::DryCohesion => "above_water.cohesion",
            Self::DryFrictionAngle => "above_water.friction_angle",
            Self::DrawdownCohesion => "rapid_drawdown.cohesion",
            Self::DrawdownFrictionAngle => "rapid_drawdown.friction_angle",
        }
    }

    /// Whether it enters the strength at a slice's base, and nothing else.
    pub(crate) fn is_strength(self) -> bool {
        use Property::*;
        !matches!(
            self,
            UnitWeight
                | SaturatedUnitWeight
                | Ru
                | SuctionFrictionAngle
                | MaxSuction
                | Conductivity
                | MoistureDeficit
                | SuctionHead
        )
    }

    pub(crate) fn is_angle(self) -> bool {
        matches!(
            self,
            Self::FrictionAngle | Self::SuctionFrictionAngle | Self::DryFrictionAngle | Self::DrawdownFrictionAngle
        )
    }
}

impl Capacity {
    pub(crate) const ALL: [Self; 7] =
        [Self::Tensile, Self::Head, Self::Bond, Self::Adhesion, Self::InterfaceAngle, Self::Interaction, Self::Shear];

    pub(crate) fn path(self) -> &'static str {
        match self {
            Self::Tensile => "tensile",
            Self::Head => "head",
            Self::Bond => "bond",
            Self::Adhesion => "interface.adhesion",
            Self::InterfaceAngle => "interface.friction_angle",
            Self::Interaction => "interaction",
            Self::Shear => "shear",
        }
    }
}

/// Defines the lookups once for shared and once for mutable borrows.
macro_rules! lookups {
    ($name:ident, $get:ident, $borrow:ident $(, $mutable:tt)?) => {
        impl super::Material {
            pub(crate) fn $name(&$($mutable)? self, property: Property) -> Option<&$($mutable)? Quantity> {
                match property {
                    Property::UnitWeight => self.unit_weight.$borrow(),
                    Property::SaturatedUnitWeight => self.saturated_unit_weight.$borrow(),
                    Property::Cohesion => self.cohesion.$borrow(),
                    Property::FrictionAngle => self.friction_angle.$borrow(),
                    Property::TanFrictionAngle => self.tan_friction_angle.$borrow(),
                    Property::CohesionRate => Some(&$($mutable)? self.cohesion_gradient.$borrow()?.rate),
                    Property::Ru => self.ru.$borrow(),
                    Property::SuctionFrictionAngle => self.suction_friction_angle.$borrow(),
                    Property::MaxSuction => self.max_suction.$borrow(),
                    Property::Conductivity => Some(&$($mutable)? self.infiltration.$borrow()?.conductivity),
                    Property::MoistureDeficit => Some(&$($mutable)? self.infiltration.$borrow()?.moisture_deficit),
                    Property::SuctionHead => Some(&$($mutable)? self.infiltration.$borrow()?.suction_head),
                    Property::ShansepRatio => Some(&$($mutable)? self.shansep.$borrow()?.ratio),
                    Property::ShansepExponent => Some(&$($mutable)? self.shansep.$borrow()?.exponent),
                    Property::Pop => self.shansep.$borrow()?.pop.$borrow(),
                    Property::Ocr => self.shansep.$borrow()?.ocr.$borrow(),
                    Property::PowerA => Some(&$($mutable)? self.power_curve.$borrow()?.a),
                    Property::PowerB => Some(&$($mutable)? self.power_curve.$borrow()?.b),
                    Property::PowerC => self.power_curve.$borrow()?.c.$borrow(),
                    Property::EnvelopeFactor => self.envelope.$borrow()?.factor.$borrow(),
                    Property::DryCohesion => self.above_water.$borrow()?.cohesion.$borrow(),
                    Property::DryFrictionAngle => self.above_water.$borrow()?.friction_angle.$borrow(),
                    Property::DrawdownCohesion => self.rapid_drawdown.$borrow()?.cohesion.$borrow(),
                    Property::DrawdownFrictionAngle => self.rapid_drawdown.$borrow()?.friction_angle.$borrow(),
                }
            }
        }

        impl super::Reinforcement {
            pub(crate) fn $name(&$($mutable)? self, capacity: Capacity) -> Option<&$($mutable)? Quantity> {
                match capacity {
                    Capacity::Tensile => self.tensile.$borrow(),
                    Capacity::Head => self.head.$borrow(),
                    Capacity::Bond => self.bond.$borrow(),
                    Capacity::Adhesion => self.interface.$borrow()?.adhesion.$borrow(),
                    Capacity::InterfaceAngle => self.interface.$borrow()?.friction_angle.$borrow(),
                    Capacity::Interaction => self.interaction.$borrow(),
                    Capacity::Shear => self.shear.$borrow(),
                }
            }
        }

        impl Section {
            pub(crate) fn $name(&$($mutable)? self, place: Place) -> Option<&$($mutable)? Quantity> {
                match place {
                    Place::Material(i, property) => self.materials.$get(i)?.$name(property),
                    Place::WaterOffset => self.water.$borrow()?.offset.$borrow(),
                    Place::SeepageLevel(0) => self.water.$borrow()?.seepage.$borrow()?.left.$borrow(),
                    Place::SeepageLevel(_) => self.water.$borrow()?.seepage.$borrow()?.right.$borrow(),
                    Place::SpecificYield => self.water.$borrow()?.specific_yield.$borrow(),
                    Place::Pressure(i) => Some(&$($mutable)? self.loads.$get(i)?.pressure),
                    Place::PressureTo(i) => self.loads.$get(i)?.pressure_to.$borrow(),
                    Place::LineLoad(i) => Some(&$($mutable)? self.line_loads.$get(i)?.force),
                    Place::Element(i, capacity) => self.reinforcement.$get(i)?.$name(capacity),
                    Place::Preconsolidation(i) => self.preconsolidation.$get(i)?.pop.$borrow(),
                    Place::Kh => Some(&$($mutable)? self.seismic.$borrow()?.kh),
                    Place::FrontDepth => self.wetting_front.$borrow()?.depth.$borrow(),
                    Place::FrontSuction => self.wetting_front.$borrow()?.suction.$borrow(),
                    Place::FrontSaturation => self.wetting_front.$borrow()?.saturation.$borrow(),
                    Place::Rain(i) => Some(&$($mutable)? self.rainfall.$get(i)?.intensity),
                    Place::ModelFactor => self.model_factor.$borrow(),
                }
            }
        }
    };
}

lookups!(quantity, get, as_ref);
lookups!(quantity_mut, get_mut, as_mut, mut);

impl Section {
    /// Whether any of its soils varies along the route.
    pub(crate) fn varies_along(&self) -> bool {
        self.quantities().iter().any(|(_, given)| given.fluctuation().is_some_and(|given| given.along.is_some()))
    }

    /// Every quantity that is given, constant or random, in a fixed order.
    pub(crate) fn quantities(&self) -> Vec<(Place, &Quantity)> {
        (0..self.materials.len())
            .flat_map(|i| Property::ALL.map(|property| Place::Material(i, property)))
            .chain([Place::WaterOffset, Place::SeepageLevel(0), Place::SeepageLevel(1), Place::SpecificYield])
            .chain((0..self.loads.len()).flat_map(|i| [Place::Pressure(i), Place::PressureTo(i)]))
            .chain((0..self.line_loads.len()).map(Place::LineLoad))
            .chain(
                (0..self.reinforcement.len()).flat_map(|i| Capacity::ALL.map(|capacity| Place::Element(i, capacity))),
            )
            .chain((0..self.preconsolidation.len()).map(Place::Preconsolidation))
            .chain([Place::Kh, Place::FrontDepth, Place::FrontSuction, Place::FrontSaturation])
            .chain((0..self.rainfall.len()).map(Place::Rain))
            .chain([Place::ModelFactor])
            .filter_map(|place| Some((place, self.quantity(place)?)))
            .collect()
    }
}
