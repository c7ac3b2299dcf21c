//! The model's materials, as SLOPE/W takes them.

use super::xml::Element;
use crate::convert::conversion::{Draft, Read};
use crate::model::{CohesionGradient, Material, Quantity, Shansep, Units, quoted};

/// Fields that are read, or that a material keeps from a model of strength which it had before.
const STRENGTHS: [&str; 10] = [
    "UnitWeight",
    "Cohesion",
    "CohesionPrime",
    "PhiPrime",
    "UnsatPhiB",
    "TauSigmaRatio",
    "CTopOfLayer",
    "CRateOfIncrease",
    "DryWeight",
    "SlopeUseUnitWeightAboveWT",
];
/// Parts of the names of fields that only a stress analysis uses.
const STIFFNESSES: [&str; 16] = [
    "Modulus",
    "Poissons",
    "ResponseType",
    "Rf",
    "OCRatio",
    "ConsolLambda",
    "OCKappa",
    "InitVoidRatio",
    "YieldSurfaceShape",
    "LimitOfAnisotropy",
    "RateOfAnisotropyEvolution",
    "ResidualWCPercent",
    "IntactRockParam",
    "GeologicalStrengthIndex",
    "DisturbanceFactor",
    "MaxConfiningStress",
];
/// Parts of the names of fields that can lower a strength.
const WEAKENINGS: [&str; 3] = ["Aniso", "Liquef", "Max"];
/// In metres: a top that varies by less than this is level.
const LEVEL: f64 = 0.05;

/// `top` is the least and the greatest elevation of the material's top.
pub(super) fn read(given: &Element, name: String, top: [f64; 2], units: Units, draft: &mut Draft) -> Read<Material> {
    let own = given.get("StressStrain");
    let constant = |field: &str| own.or_zero(field).map(|value| Some(Quantity::Constant(value)));
    let mut material = Material { unit_weight: constant("UnitWeight")?, ..Material::default() };
    match given.text("SlopeModel").unwrap_or_default() {
        "Bedrock" => {
            let unit_weight = material.unit_weight.filter(|weight| weight.mean() > 0.0);
            return Ok(Material { name, unit_weight, impenetrable: true, ..Material::default() });
        }
        "MohrCoulomb" => {
            (material.cohesion, material.friction_angle) = (constant("CohesionPrime")?, constant("PhiPrime")?);
            material.suction_friction_angle = constant("UnsatPhiB")?.filter(|angle| angle.mean() > 0.0);
        }
        "UndrainedPhiZero" => {
            material.cohesion = constant(if own.text("Cohesion").is_some() { "Cohesion" } else { "CohesionPrime" })?;
        }
        "SFnDepth" => {
            let rate = own.or_zero("CRateOfIncrease")?;
            if rate != 0.0 && top[1] - top[0] > LEVEL * units.metre() {
                return Err("a strength that grows with depth below a top that is not level is not supported".into());
            }
            material.cohesion = constant("CTopOfLayer")?;
            material.cohesion_gradient =
                (rate != 0.0).then_some(CohesionGradient { rate: Quantity::Constant(rate), datum: top[0] });
        }
        "SHANSEP" => {
            if let Some(other) = own.text("SlopeUndrainedStrengthModel") {
                return Err(format!("SHANSEP by {} is not supported", quoted(other)));
            }
            let [ratio, exponent, pop] = [own.or_zero("TauSigmaRatio")?, 1.0, 0.0].map(Quantity::Constant);
            material.shansep =
                Some(Shansep { ratio, exponent, pop: Some(pop), ocr: None, minimum: 0.0, table: Vec::new() });
        }
        other => return Err(format!("the strength model {} is not supported", quoted(other))),
    }
    if own.is("SlopeUseUnitWeightAboveWT") {
        material.saturated_unit_weight = std::mem::replace(&mut material.unit_weight, constant("DryWeight")?);
    } else if own.or_zero("DryWeight")? > 0.0 {
        draft.note(format!(
            "{} has a unit weight above the water table that is not switched on, and is not used.",
            quoted(&name)
        ));
    }
    let is_among = |parts: &[&str], field: &str| parts.iter().any(|part| field.contains(part));
    for field in own.unknown(&STRENGTHS).filter(|field| !is_among(&STIFFNESSES, field)) {
        if is_among(&WEAKENINGS, field) {
            return Err(format!("{} is not supported", quoted(field)));
        }
        draft.note(format!("{} of the material {} is not read.", quoted(field), quoted(&name)));
    }
    Ok(Material { name, ..material })
}
