//! The strength of a soil at one place, as the tangent to its envelope there.

use super::Soil;
use crate::model::{Factors, Line, Material, Point, Property};

/// How a material's strength follows from its values.
#[derive(Clone)]
pub(crate) struct Strength {
    model: Model,
    /// Whether it has another strength above the water.
    pub(crate) has_dry: bool,
    /// The sine of that strength's dilatancy angle, if one is given.
    dry_dilatancy: Option<f64>,
    /// Whether it is undrained in a rapid drawdown.
    pub(crate) has_drawdown: bool,
    /// The elevation below which its cohesion grows.
    pub(crate) datum: Option<f64>,
    /// Mohr-Coulomb as it is given, which is worked four slices at a time.
    pub(crate) is_plain: bool,
    /// What divides the cohesion and tan φ of its own model, and of the one above the water.
    divisors: [[f64; 2]; 2],
    undrained_divisor: f64,
}

#[derive(Clone, PartialEq)]
enum Model {
    /// With the sine of the dilatancy angle, if one is given.
    MohrCoulomb(Option<f64>),
    Shansep {
        minimum: f64,
        table: Option<Line>,
    },
    Power {
        shift: f64,
    },
    Envelope(Vec<Point>),
}

/// What the strength depends on at the base of a slice.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Conditions {
    pub(crate) elevation: f64,
    /// The effective stresses: normal to the base, vertical, and vertical when the stress history was measured.
    pub(crate) normal: f64,
    pub(crate) vertical: f64,
    pub(crate) reference: f64,
    /// For SHANSEP: the logarithm of the overconsolidation ratio, and that ratio to the power of its exponent.
    pub(crate) history: [f64; 2],
    /// Whether the yield stress comes from the section's history, and not from the soil's own POP or OCR.
    pub(crate) is_inherited: bool,
    /// The share of the base that is above the water.
    pub(crate) dry_share: f64,
    /// The cohesion that suction adds.
    pub(crate) suction: f64,
}

/// Holds the overconsolidation ratio finite where the stress falls to nothing, at the ground.
pub(crate) const MOST_OCR: f64 = 1e6;

impl Conditions {
    /// With its `history` worked out from its stresses.
    pub(crate) fn consolidated(self, soil: &Soil) -> Self {
        self.yielding_at(self.reference.max(0.0) * soil.ocr + soil.pop, soil)
    }

    /// With its `history` worked out from a yield stress.
    pub(crate) fn yielding_at(self, stress: f64, soil: &Soil) -> Self {
        let ratio = (stress / self.vertical.max(1e-30)).clamp(1.0, MOST_OCR);
        Self { history: [ratio.ln(), ratio.powf(soil.exponent)], ..self }
    }
}

/// A curve through the origin is vertical there. Its tangent is held to this, through the same point of the curve.
const STEEPEST_TANGENT: f64 = 2.0;

impl Strength {
    /// `soil` has the material's means, and `level` is the elevation of the frame's origin.
    pub(super) fn new(material: &Material, soil: &Soil, factors: Factors, level: f64) -> Self {
        let drained = |tan_phi: f64| {
            [if tan_phi > 0.0 { factors.cohesion } else { factors.undrained }, factors.tan_friction_angle]
        };
        let (model, divisors) = match (&material.shansep, &material.power_curve, &material.envelope) {
            (Some(shansep), ..) => {
                let table = (!shansep.table.is_empty()).then(|| Line::new(&shansep.table));
                (Model::Shansep { minimum: shansep.minimum, table }, drained(0.0))
            }
            (_, Some(curve), _) => (Model::Power { shift: curve.d }, [factors.tan_friction_angle; 2]),
            (.., Some(envelope)) => (Model::Envelope(envelope.points.clone()), [factors.tan_friction_angle; 2]),
            _ => (
                Model::MohrCoulomb(material.dilatancy_angle.map(|angle| angle.to_radians().sin())),
                drained(soil.tan_phi),
            ),
        };
        Self {
            is_plain: model == Model::MohrCoulomb(None) && material.above_water.is_none() && divisors == [1.0; 2],
            model,
            has_dry: material.above_water.is_some(),
            dry_dilatancy: material
                .above_water
                .as_ref()
                .and_then(|dry| dry.dilatancy_angle)
                .map(|angle| angle.to_radians().sin()),
            has_drawdown: material.rapid_drawdown.is_some(),
            datum: material.cohesion_gradient.as_ref().map(|gradient| gradient.datum - level),
            divisors: [divisors, drained(soil.dry[1])],
            undrained_divisor: factors.undrained,
        }
    }

    /// Whether its tangent depends on the normal stress, which only the solution gives.
    pub(crate) fn is_curved(&self) -> bool {
        matches!(self.model, Model::Power { .. } | Model::Envelope(_))
    }

    pub(crate) fn is_shansep(&self) -> bool {
        matches!(self.model, Model::Shansep { .. })
    }

    /// The derivative of the strength by one of SHANSEP's own quantities. `None` for any other.
    #[inline]
    pub(crate) fn shansep_rate(&self, property: Property, soil: &Soil, at: &Conditions) -> Option<f64> {
        let Model::Shansep { minimum, ref table } = self.model else { return None };
        let (per_ratio, reference) = (virgin(table.as_ref(), at) * at.history[1], at.reference.max(0.0));
        let yields =
            !at.is_inherited && at.history[0] > 0.0 && at.vertical * MOST_OCR > reference * soil.ocr + soil.pop;
        let by_yield =
            || if yields { soil.ratio * per_ratio * soil.exponent / (reference * soil.ocr + soil.pop) } else { 0.0 };
        let rate = match property {
            Property::ShansepRatio => per_ratio,
            Property::ShansepExponent => soil.ratio * per_ratio * at.history[0],
            Property::Pop => by_yield(),
            Property::Ocr => by_yield() * reference,
            _ => return None,
        };
        Some(if soil.ratio * per_ratio >= minimum { rate * (1.0 - at.dry_share) / self.divisors[0][0] } else { 0.0 })
    }

    /// The cohesion and tan φ of the straight envelope that gives the same strength.
    #[inline(always)]
    pub(crate) fn tangent(&self, soil: &Soil, at: &Conditions) -> [f64; 2] {
        let [cohesion, tan_phi] = self.unfactored(soil, at);
        let [own, dry] = self.divisors;
        if !self.has_dry && own == [1.0; 2] {
            return [cohesion + at.suction, tan_phi];
        }
        let [cohesion, tan_phi] = [cohesion / own[0], tan_phi / own[1]];
        let share = if self.has_dry { at.dry_share } else { 0.0 };
        let reduction = if share > 0.0 { davis(self.dry_dilatancy, soil.dry[1]) } else { 1.0 };
        [
            cohesion + share * (reduction * soil.dry[0] / dry[0] - cohesion) + at.suction / own[1],
            tan_phi + share * (reduction * soil.dry[1] / dry[1] - tan_phi),
        ]
    }

    /// The strength under a vertical effective stress, on a level plane below the water.
    pub(crate) fn under(&self, soil: &Soil, stress: f64, elevation: f64) -> f64 {
        let at = Conditions { elevation, normal: stress, vertical: stress, reference: stress, ..Conditions::default() };
        let [cohesion, tan_phi] = self.tangent(soil, &if self.is_shansep() { at.consolidated(soil) } else { at });
        cohesion + stress * tan_phi
    }

    /// The undrained strength after consolidating under a normal and a shear stress (Duncan, Wright & Wong 1990).
    pub(crate) fn after_drawdown(&self, soil: &Soil, [cohesion, tan_phi]: [f64; 2], normal: f64, shear: f64) -> f64 {
        // The stresses are design values already, so the two envelopes are compared as design values too.
        let (cos, cos_r) = (1.0 / tan_phi.hypot(1.0), 1.0 / soil.drawdown[1].hypot(1.0));
        let (sin, sin_r, normal) = (tan_phi * cos, soil.drawdown[1] * cos_r, normal.max(0.0));
        let isotropic = cos / (1.0 - sin_r) * (soil.drawdown[0] * cos_r + normal * sin_r) / self.undrained_divisor;
        let at_failure = cohesion + normal * tan_phi;
        let minor = [normal + shear * (sin - 1.0) / cos, (normal - cohesion * cos) * (1.0 - sin)];
        if minor[0] <= 0.0 || minor[1] <= 0.0 {
            return isotropic.min(at_failure);
        }
        let ratio = (normal + shear * (sin + 1.0) / cos) / minor[0];
        let failure_ratio = (normal + cohesion * cos) * (1.0 + sin) / minor[1];
        isotropic + (at_failure - isotropic) * ((ratio - 1.0) / (failure_ratio - 1.0).max(1e-12)).clamp(0.0, 1.0)
    }

    #[inline(always)]
    fn unfactored(&self, soil: &Soil, at: &Conditions) -> [f64; 2] {
        // A curved envelope is level where the normal stress would be negative.
        let through = |strength: f64, slope: f64| {
            let slope = if at.normal > 0.0 { slope.min(STEEPEST_TANGENT) } else { 0.0 };
            [strength - slope * at.normal, slope]
        };
        match &self.model {
            Model::MohrCoulomb(dilatancy) => {
                let gain = self.datum.map_or(0.0, |datum| soil.cohesion_rate * (datum - at.elevation).max(0.0));
                let reduction = davis(*dilatancy, soil.tan_phi);
                [reduction * (soil.cohesion + gain).max(0.0), reduction * soil.tan_phi]
            }
            Model::Shansep { minimum, table } => {
                [(soil.ratio * virgin(table.as_ref(), at) * at.history[1]).max(*minimum), 0.0]
            }
            Model::Power { shift } => {
                let ([a, b, c], stress) = (soil.power, at.normal.max(0.0) + shift);
                let curved = a * stress.powf(b);
                through(curved + c, curved * b / stress)
            }
            Model::Envelope(points) => {
                let next = points.partition_point(|point| point[0] <= at.normal).clamp(1, points.len() - 1);
                let (from, to) = (points[next - 1], points[next]);
                let slope = soil.envelope_factor * (to[1] - from[1]) / (to[0] - from[0]);
                through(soil.envelope_factor * from[1] + slope * (at.normal.max(0.0) - from[0]), slope)
            }
        }
    }
}

/// What SHANSEP's ratio multiplies in a normally consolidated soil.
#[inline(always)]
fn virgin(table: Option<&Line>, at: &Conditions) -> f64 {
    table.map_or(at.vertical, |table| table.y_at(at.vertical))
}

/// Davis's reduction, for a soil that dilates less than its friction implies. It takes the sine of the dilatancy angle.
#[inline(always)]
fn davis(dilatancy: Option<f64>, tan_phi: f64) -> f64 {
    dilatancy.map_or(1.0, |dilatancy| {
        let cos = 1.0 / tan_phi.hypot(1.0);
        let sin = dilatancy.min(tan_phi * cos);
        (1.0 - sin * sin).sqrt() * cos / (1.0 - sin * tan_phi * cos)
    })
}
