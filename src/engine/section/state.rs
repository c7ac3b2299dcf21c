//! One set of values for every quantity of a section.

use std::sync::Arc;

use super::realisation::{Realisation, Varied};
use crate::model::{Capacity, Place, Property, Section, Units};

/// The values of a section's quantities, as the equations use them. It also holds derivatives with respect to them.
#[derive(Clone, Debug, Default)]
pub(crate) struct State {
    pub(crate) soils: Vec<Soil>,
    pub(crate) water_offset: f64,
    /// At the left and right ends, as elevations of the job, before the offset.
    pub(crate) levels: [f64; 2],
    pub(crate) specific_yield: f64,
    /// At the two ends of each load.
    pub(crate) pressures: Vec<[f64; 2]>,
    pub(crate) line_loads: Vec<f64>,
    /// For each entry of the section's preconsolidation; 0 for one that is not given as a POP.
    pub(crate) pops: Vec<f64>,
    /// For each element, in the order of [`Capacity::ALL`].
    pub(crate) capacities: Vec<[f64; 7]>,
    /// The level of the water after a rapid drawdown, in the stages that follow it.
    pub(crate) drawn_down: Option<f64>,
    pub(crate) kh: f64,
    pub(crate) front_depth: f64,
    pub(crate) front_suction: f64,
    pub(crate) front_saturation: f64,
    pub(crate) rain: Vec<f64>,
    pub(crate) model_factor: f64,
    /// The depth of the wetting front at each site, which follows from the rest.
    pub(crate) fronts: Vec<f64>,
    /// How far the rain has raised the water table, which also follows.
    pub(crate) recharge: f64,
    /// The values of the random variables that it was made from.
    pub(crate) values: Vec<f64>,
    /// Where present, the random fields take the place of the soils' own values.
    pub(crate) fields: Option<Arc<Realisation>>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Soil {
    pub(crate) weight: f64,
    pub(crate) saturated_weight: f64,
    pub(crate) cohesion: f64,
    pub(crate) tan_phi: f64,
    pub(crate) cohesion_rate: f64,
    pub(crate) ru: f64,
    pub(crate) tan_phi_b: f64,
    pub(crate) max_suction: f64,
    pub(crate) conductivity: f64,
    pub(crate) moisture_deficit: f64,
    pub(crate) suction_head: f64,
    /// SHANSEP's.
    pub(crate) ratio: f64,
    pub(crate) exponent: f64,
    pub(crate) pop: f64,
    pub(crate) ocr: f64,
    /// A power curve's a, b and c.
    pub(crate) power: [f64; 3],
    pub(crate) envelope_factor: f64,
    /// The cohesion and tan φ above the water, and of the R envelope.
    pub(crate) dry: [f64; 2],
    pub(crate) drawdown: [f64; 2],
}

/// Keeps the tangent finite in the far tail of a friction angle.
const STEEPEST_FRICTION: f64 = 89.0;

impl State {
    /// Every quantity at its stated mean. The wetting fronts are still to be worked out.
    pub(crate) fn stated(section: &Section, units: Units) -> Self {
        let soil = |material| Soil {
            weight: units.assumed_unit_weight(),
            max_suction: if section.has_head_in(material) { f64::MAX } else { 0.0 },
            ocr: 1.0,
            envelope_factor: 1.0,
            ..Soil::default()
        };
        let mut state = Self {
            soils: section.materials.iter().map(soil).collect(),
            pressures: vec![[0.0; 2]; section.loads.len()],
            line_loads: vec![0.0; section.line_loads.len()],
            pops: vec![0.0; section.preconsolidation.len()],
            capacities: vec![[0.0; 7]; section.reinforcement.len()],
            rain: vec![0.0; section.rainfall.len()],
            model_factor: 1.0,
            ..Self::default()
        };
        for (place, quantity) in section.quantities() {
            state.set(place, quantity.mean());
        }
        state
    }

    /// Takes a value in the job's terms, in which angles are degrees.
    #[inline]
    pub(crate) fn set(&mut self, place: Place, value: f64) {
        let is_angle = match place {
            Place::Material(_, property) => property.is_angle(),
            _ => matches!(place, Place::Element(_, Capacity::InterfaceAngle)),
        };
        *self.slot(place) = if is_angle { value.min(STEEPEST_FRICTION).to_radians().tan() } else { value };
    }

    #[inline]
    pub(crate) fn slot(&mut self, place: Place) -> &mut f64 {
        match place {
            Place::Material(material, property) => self.soils[material].slot(property),
            Place::WaterOffset => &mut self.water_offset,
            Place::SeepageLevel(end) => &mut self.levels[end],
            Place::SpecificYield => &mut self.specific_yield,
            Place::FrontSaturation => &mut self.front_saturation,
            Place::Pressure(load) => &mut self.pressures[load][0],
            Place::PressureTo(load) => &mut self.pressures[load][1],
            Place::LineLoad(load) => &mut self.line_loads[load],
            Place::Element(element, capacity) => &mut self.capacities[element][capacity as usize],
            Place::Preconsolidation(entry) => &mut self.pops[entry],
            Place::Kh => &mut self.kh,
            Place::FrontDepth => &mut self.front_depth,
            Place::FrontSuction => &mut self.front_suction,
            Place::Rain(spell) => &mut self.rain[spell],
            Place::ModelFactor => &mut self.model_factor,
        }
    }

    #[inline]
    pub(crate) fn seepage_levels(&self) -> [f64; 2] {
        self.levels.map(|level| level + self.water_offset)
    }

    /// Copies `other` without allocating.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.soils.clone_from(&other.soils);
        self.pressures.clone_from(&other.pressures);
        self.line_loads.clone_from(&other.line_loads);
        self.pops.clone_from(&other.pops);
        self.capacities.clone_from(&other.capacities);
        self.drawn_down = other.drawn_down;
        self.rain.clone_from(&other.rain);
        self.fronts.clone_from(&other.fronts);
        self.values.clone_from(&other.values);
        self.fields.clone_from(&other.fields);
        (self.water_offset, self.kh, self.model_factor) = (other.water_offset, other.kh, other.model_factor);
        (self.front_depth, self.front_suction) = (other.front_depth, other.front_suction);
        (self.levels, self.front_saturation) = (other.levels, other.front_saturation);
        (self.specific_yield, self.recharge) = (other.specific_yield, other.recharge);
    }
}

impl Soil {
    #[inline]
    pub(crate) fn varied(&self, varied: Varied) -> f64 {
        [self.cohesion, self.tan_phi, self.ratio, self.weight][varied as usize]
    }

    pub(crate) fn add(&mut self, varied: Varied, change: f64) {
        *[&mut self.cohesion, &mut self.tan_phi, &mut self.ratio, &mut self.weight][varied as usize] += change;
    }

    #[inline]
    fn slot(&mut self, property: Property) -> &mut f64 {
        match property {
            Property::UnitWeight => &mut self.weight,
            Property::SaturatedUnitWeight => &mut self.saturated_weight,
            Property::Cohesion => &mut self.cohesion,
            Property::FrictionAngle | Property::TanFrictionAngle => &mut self.tan_phi,
            Property::CohesionRate => &mut self.cohesion_rate,
            Property::Ru => &mut self.ru,
            Property::SuctionFrictionAngle => &mut self.tan_phi_b,
            Property::MaxSuction => &mut self.max_suction,
            Property::Conductivity => &mut self.conductivity,
            Property::MoistureDeficit => &mut self.moisture_deficit,
            Property::SuctionHead => &mut self.suction_head,
            Property::ShansepRatio => &mut self.ratio,
            Property::ShansepExponent => &mut self.exponent,
            Property::Pop => &mut self.pop,
            Property::Ocr => &mut self.ocr,
            Property::PowerA => &mut self.power[0],
            Property::PowerB => &mut self.power[1],
            Property::PowerC => &mut self.power[2],
            Property::EnvelopeFactor => &mut self.envelope_factor,
            Property::DryCohesion => &mut self.dry[0],
            Property::DryFrictionAngle => &mut self.dry[1],
            Property::DrawdownCohesion => &mut self.drawdown[0],
            Property::DrawdownFrictionAngle => &mut self.drawdown[1],
        }
    }
}
