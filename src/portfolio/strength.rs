//! A register row's own strength and weight, in place of its soil's.

use super::Earthwork;
use crate::model::{self, Fault, Material, Quantity};

/// A weight further than this from its soil's is in another unit, such as a density in Mg/m³.
const MAX_WEIGHT_RATIO: f64 = 3.0;

/// The name and value of each property that the row gives.
pub(super) fn own_values(slope: &Earthwork) -> impl Iterator<Item = (&'static str, f64)> {
    let all =
        [("cohesion", slope.cohesion), ("friction_angle", slope.friction_angle), ("unit_weight", slope.unit_weight)];
    all.into_iter().filter_map(|(name, value)| Some((name, value?)))
}

/// The strengths that the row gives and its soil has no scatter for.
pub(super) fn without_scatter(soil: &Material, slope: &Earthwork) -> impl Iterator<Item = &'static str> {
    let is_certain = |own: Option<f64>, soil: Option<&Quantity>| {
        own.is_some_and(|own| own > 0.0) && soil.filter(|soil| soil.mean() > 0.0).and_then(Quantity::random).is_none()
    };
    let cohesion = is_certain(slope.cohesion, soil.cohesion.as_ref()).then_some("cohesion");
    cohesion.into_iter().chain(is_certain(slope.friction_angle, friction(soil)).then_some("friction_angle"))
}

fn friction(soil: &Material) -> Option<&Quantity> {
    soil.friction_angle.as_ref().or(soil.tan_friction_angle.as_ref())
}

/// Gives the soil the row's means. Pointers are those of the asset.
pub(super) fn apply(soil: &mut Material, slope: &Earthwork) -> Result<(), Fault> {
    let Some((first, _)) = own_values(slope).next() else { return Ok(()) };
    let is_undrained = friction(soil).is_none_or(|friction| friction.mean() == 0.0);
    if is_undrained && slope.cohesion.is_none() && slope.friction_angle.is_some_and(|angle| angle > 0.0) {
        let detail = format!("would add to the undrained strength of \"{}\"; give the cohesion too", soil.name);
        return Err(Fault::new("/slope/friction_angle", detail));
    }
    if let Some(cohesion) = slope.cohesion {
        move_mean(&mut soil.cohesion, cohesion);
    }
    match slope.friction_angle {
        Some(angle) if soil.tan_friction_angle.is_some() => {
            move_mean(&mut soil.tan_friction_angle, angle.to_radians().tan());
        }
        Some(angle) => move_mean(&mut soil.friction_angle, angle),
        None => {}
    }
    if let Some((own, usual)) = slope.unit_weight.zip(soil.unit_weight.as_ref().map(Quantity::mean)) {
        if !(1.0 / MAX_WEIGHT_RATIO..=MAX_WEIGHT_RATIO).contains(&(own / usual)) {
            let detail = format!("is {own}, far from the {usual} of \"{}\"; check its unit", soil.name);
            return Err(Fault::new("/slope/unit_weight", detail));
        }
        move_mean(&mut soil.unit_weight, own);
        soil.saturated_unit_weight.iter_mut().for_each(|weight| weight.scale(own / usual));
    }
    match model::check_materials(std::slice::from_ref(soil), "").first() {
        Some(Fault { pointer, detail }) => {
            let place = pointer.trim_start_matches("/0").replace('/', " ");
            Err(Fault::new(format!("/slope/{first}"), format!("with the row's values, the soil{place}: {detail}")))
        }
        None => Ok(()),
    }
}

/// Scales the whole distribution, so that it keeps its shape and its cov.
fn move_mean(quantity: &mut Option<Quantity>, mean: f64) {
    match quantity {
        Some(quantity) if mean > 0.0 && quantity.mean() > 0.0 => {
            quantity.scale(mean / quantity.mean());
            quantity.set_mean(mean);
        }
        _ => *quantity = Some(Quantity::Constant(mean)),
    }
}
