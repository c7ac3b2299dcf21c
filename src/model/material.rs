//! A soil or a rock.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Envelope, MohrCoulomb, Permeability, PiezometricLine, PowerCurve, Quantity, Shansep};

/// A soil or rock. Its strength is Mohr-Coulomb, or else one of `shansep`, `power_curve` and `envelope`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Material {
    /// The name that layers, regions and variables refer to.
    #[schema(example = "clay", min_length = 1, max_length = 200)]
    pub name: String,
    /// kN/m³ or pcf. Only an impenetrable material may leave it out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unit_weight: Option<Quantity>,
    /// kN/m³ or pcf, used below the water table.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub saturated_unit_weight: Option<Quantity>,
    /// kPa or psf. Default 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cohesion: Option<Quantity>,
    /// Degrees. Default 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub friction_angle: Option<Quantity>,
    /// The tangent of the friction angle, in place of the angle.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tan_friction_angle: Option<Quantity>,
    /// Cohesion that grows with depth below a datum.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cohesion_gradient: Option<CohesionGradient>,
    /// Undrained strength from the stress history.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shansep: Option<Shansep>,
    /// A curved envelope.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub power_curve: Option<PowerCurve>,
    /// A piecewise linear envelope.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub envelope: Option<Envelope>,
    /// Another strength above the water table.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub above_water: Option<MohrCoulomb>,
    /// Degrees. Below the friction angle, it reduces the Mohr-Coulomb strength. Default: the friction angle.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 89)]
    pub dilatancy_angle: Option<f64>,
    /// The R envelope, for `water.drawdown_to`. Without it the soil drains freely.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rapid_drawdown: Option<MohrCoulomb>,
    /// Pore pressure as a share of the soil column's weight. It replaces the water table in this material.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ru: Option<Quantity>,
    /// Takes the pore pressure in this material from `water.lines`, in place of any other source.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub piezometric_line: Option<PiezometricLine>,
    /// For a new fill: the share of its weight, from 0 to 1, that the pore water carries in each named material below.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub excess_pore_pressure: BTreeMap<String, f64>,
    /// For `water.seepage`. An impenetrable material without it is watertight.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub permeability: Option<Permeability>,
    /// Degrees: the angle at which strength grows with suction above the water table.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub suction_friction_angle: Option<Quantity>,
    /// kPa or psf: the cap on hydrostatic suction, and the suction itself when there is no water table.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_suction: Option<Quantity>,
    /// How rain soaks in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub infiltration: Option<Infiltration>,
    /// No slip surface enters it, so it needs no strength.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub impenetrable: bool,
}

/// Adds `rate * max(0, datum - y)` to the cohesion.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct CohesionGradient {
    /// kPa per m, or psf per ft.
    pub rate: Quantity,
    /// The elevation where the growth starts, in m or ft.
    pub datum: f64,
}

/// Green-Ampt properties.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Infiltration {
    /// Saturated conductivity, in m/s or ft/s.
    pub conductivity: Quantity,
    /// The share of the soil's volume that fills as the front passes, from 0 to 1.
    pub moisture_deficit: Quantity,
    /// Suction at the front as a head of water, in m or ft.
    pub suction_head: Quantity,
}
