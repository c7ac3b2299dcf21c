//! A mode's table of slices. Its surface is solved again, since a result does not hold them.

use super::equilibrium::{FreeBody, Slip, Solver};
use super::planar::{self, Plane};
use super::prepared::Prepared;
use super::surface::{self, Hinge};
use crate::model::{Balance, Error, Job, Method, Mode, Point, Shape, Slice, SliceTable};

/// The share by which a table's F may differ from its mode's.
const AGREEMENT: f64 = 1e-3;

/// Refuses to give a table that does not add up to the mode's own F.
pub(crate) fn slice_table(job: &Job, mode: &Mode) -> Result<SliceTable, Error> {
    let Prepared { slope, variables } = &Prepared::new(job)?;
    let none = |why: String| Error::NoSolution(format!("mode {} has no table of slices: {why}", mode.rank));
    if mode.factor_of_safety <= 0.0 {
        return Err(none("nothing resists it, so its forces cannot balance".into()));
    }
    let lost = || none("its surface cannot be solved again from its coordinates".into());
    let (means, method) = (&variables.means, job.analysis.method);
    let (bodies, turned, correction) = if mode.kind == Shape::Planar {
        let plane = planar::plane_drawn_by(slope, &Plane::all(slope, variables), means, &mode.surface);
        (vec![plane.ok_or_else(lost)?.free_body(slope, means)], None, 1.0)
    } else {
        let slices = surface::place(slope, &mode.surface, mode.direction).map_err(|_| lost())?.slices;
        let mut solver = Solver::new(slope);
        slices.factor(&mut solver, means).filter(|factor| factor.is_finite()).ok_or_else(lost)?;
        let (bodies, correction) = (solver.free_bodies(&slices, means), slices.correction);
        (bodies, (method.needs_circle() || slices.method == Method::Bishop).then_some(slices), correction)
    };

    let frame = slope.profile(mode.direction).frame;
    let row = |body: &FreeBody| {
        let hinge = turned.as_ref().and_then(|slices| slices.hinge_at(body.base[0]));
        row(body, frame.world(body.base), &job.section.materials[body.material].name, hinge)
    };
    let (balance, center) = match &turned {
        Some(slices) if slices.hinges.is_some() => (Balance::Thrusts, None),
        Some(slices) => (Balance::Moments, Some(frame.world(slices.pivot))),
        None => (Balance::Forces, None),
    };
    let mut items: Vec<Slice> = bodies.iter().map(row).collect();
    let total = |of: fn(&Slice) -> f64| items.iter().map(of).sum::<f64>();
    let ratio = total(|slice| slice.resisting) / total(|slice| slice.driving);
    let factor_of_safety = correction * means.model_factor * ratio;
    let agrees = (factor_of_safety / mode.factor_of_safety - 1.0).abs() < AGREEMENT;
    if !agrees {
        return Err(none(format!(
            "its slices give F {factor_of_safety:.3}, but its result has {:.3}. If that is an older engine's, run the \
             job again",
            mode.factor_of_safety
        )));
    }
    if method != Method::Ordinary && mode.kind != Shape::Planar {
        add_interslice_forces(&mut items, ratio);
    }
    frame.order(&mut items);
    Ok(SliceTable { items, factor_of_safety, balance, center, correction, model_factor: means.model_factor })
}

/// With a hinge, which is in the body's own frame, its terms are moments about that over its arm.
fn row(body: &FreeBody, [x, y]: Point, material: &str, hinge: Option<Hinge>) -> Slice {
    let (sin, cos) = body.slope.atan().sin_cos();
    let length = body.width / cos;
    let strength = (body.cohesion + body.normal * body.tan_phi) * length;
    let normal = (body.normal + body.pore_pressure) * length;
    let (down, out) = (body.weight + body.load[0] - body.support[0], body.load[1] - body.support[1]);
    let [resisting, driving] = match hinge {
        None => [strength * cos, normal * sin + out],
        Some(Hinge { center, arm, .. }) => {
            let (across, below) = (body.base[0] - center[0], center[1] - body.base[1]);
            // The normal misses the centre only where the surface follows a hard boundary.
            let offset = across * cos - below * sin;
            [strength * (below * cos + across * sin), down * across + out * below - body.couple - normal * offset]
                .map(|moment| moment / arm)
        }
    };
    Slice {
        x,
        y,
        width: body.width,
        base_angle: body.slope.atan().to_degrees(),
        base_length: length,
        material: material.to_owned(),
        weight: body.weight,
        vertical_load: tidy(body.load[0]),
        horizontal_load: tidy(body.load[1]),
        reinforcement_vertical: tidy(body.support[0]),
        reinforcement_horizontal: tidy(body.support[1]),
        moment: tidy(body.couple),
        pore_pressure: tidy(body.pore_pressure),
        cohesion: tidy(body.cohesion),
        friction_angle: tidy(body.tan_phi.atan().to_degrees()),
        normal_force: body.normal * length,
        shear_strength: strength,
        interslice_normal: 0.0,
        interslice_shear: 0.0,
        resisting,
        driving,
    }
}

/// Balances each slice in turn from the toe, with its strength divided by `factor`.
fn add_interslice_forces(slices: &mut [Slice], factor: f64) {
    let (mut thrust, mut shear) = (0.0, 0.0);
    for slice in slices {
        let (sin, cos) = slice.base_angle.to_radians().sin_cos();
        let (normal, along) =
            (slice.normal_force + slice.pore_pressure * slice.base_length, slice.shear_strength / factor);
        thrust += along * cos - normal * sin - slice.horizontal_load + slice.reinforcement_horizontal;
        shear += normal * cos + along * sin - slice.weight - slice.vertical_load + slice.reinforcement_vertical;
        (slice.interslice_normal, slice.interslice_shear) = (tidy(thrust), tidy(shear));
    }
}

/// Without the rounding error of a difference, so that no load shows as none.
fn tidy(value: f64) -> f64 {
    (value * 1e8).round() / 1e8 + 0.0
}

#[cfg(test)]
mod tests;
