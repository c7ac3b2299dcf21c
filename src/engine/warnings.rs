//! What an engineer should check before relying on a result.

use super::context::Context;
use super::modes::Modes;
use super::reliability::Rating;
use super::search_warnings::{by_bishop, segments, stops_short, unsolved};
use super::section::Slope;
use super::solved::{Remark, SolvedSurface};
use crate::model::{Direction, Point, Shape, SimulationResult, StoppedBy, Warning, quoted};

/// A polyline's F under this share of the circle's, in one uniform soil, is lower than the soil's mechanics explain.
const FAR_BELOW_CIRCLE: f64 = 0.93;

impl Remark {
    fn warning(self, slope: &Slope) -> Warning {
        match self {
            Self::LowMAlpha(least) => Warning::new(
                "low_m_alpha",
                format!("m-alpha falls to {least:.2}, below 0.2, so the forces on the steepest slices are unreliable."),
            ),
            Self::Tension(share) => Warning::new(
                "negative_normal_force",
                format!(
                    "Some slices have a negative effective normal force. It is kept; setting it to zero would raise F by about {:.0}%.",
                    100.0 * share
                ),
            ),
            Self::UnderWeakerLayer([above, below]) => Warning::new(
                "surface_under_weaker_layer",
                format!(
                    "The surface runs in \"{}\", just under the weaker \"{}\". If it is meant to follow that layer, raise it onto the boundary.",
                    slope.materials[below].name, slope.materials[above].name
                ),
            ),
            Self::Raised => Warning::new(
                "surface_follows_hard_boundary",
                "Part of the surface lay in the hard base or an impenetrable material, and was raised to follow it.",
            ),
            Self::AboveCrack => Warning::new(
                "surface_above_crack",
                "The surface is nowhere as deep as the tension crack, and was analysed without it.",
            ),
        }
    }
}

/// The warnings about one listed mode.
pub(super) fn of_mode(context: &Context, solved: &SolvedSurface) -> Vec<Warning> {
    let mut warnings: Vec<Warning> = solved.remarks.iter().map(|remark| remark.warning(context.slope)).collect();
    let mut warn = |code: &str, message: String| warnings.push(Warning::new(code, message));
    match solved.rating {
        Rating::Certain { fails: true } => warn(
            "certain_failure",
            format!(
                "F is {:.2} and no random variable can bring it to 1, so this surface fails with probability 1.",
                solved.factor
            ),
        ),
        Rating::Unknown if !context.variables.is_empty() => warn(
            "reliability_not_converged",
            format!(
                "The reliability method did not converge on this surface. It has no index, and the system probability {}.",
                if context.variables.fields.is_some() { "may count only part of it" } else { "leaves it out" }
            ),
        ),
        _ => {}
    }
    if solved.description.surface.by_bishop {
        warn("solved_by_bishop", by_bishop(context, "this circle"));
    }
    let (description, search) = (&solved.description, &context.analysis.search);
    if description.kind == Shape::Planar || !context.analysis.surfaces.is_empty() {
        return warnings;
    }
    let points = &description.surface.points;
    if has_sharp_corner(points) {
        warn(
            "sharp_corner",
            "The surface turns through more than 70 degrees almost at a point. Methods of slices leave out the shear within the soil that this needs, so F is on the low side. Compare a circular search.".into(),
        );
    }
    let ends = [points[0][0], points[points.len() - 1][0]];
    let is_at = |x: f64, limits: [f64; 2]| limits.iter().any(|limit| (x - limit).abs() <= 0.005 * (ends[1] - ends[0]));
    let profile = &context.slope.profiles[0];
    let edges = profile.extent().map(|x| profile.frame.world([x, 0.0])[0]);
    if ends.iter().any(|&x| is_at(x, edges)) {
        warn(
            "surface_at_section_edge",
            "The surface reaches the edge of the section. Draw the ground further out: a larger slip may be likelier."
                .into(),
        );
    }
    let [toe, crest] = if description.direction == Direction::Left { ends } else { [ends[1], ends[0]] };
    let limits = [
        ("toe_range", search.toe_range.is_some_and(|range| is_at(toe, range))),
        ("crest_range", search.crest_range.is_some_and(|range| is_at(crest, range))),
        ("min_depth", description.depth <= 1.01 * context.least.depth),
        ("min_area", description.area <= 1.1 * context.least.area),
        ("min_radius", description.crest_radius().is_some_and(|radius| radius <= 1.01 * context.least.radius)),
        ("min_length", description.length() <= 1.01 * context.least.length),
    ];
    for (name, _) in limits.into_iter().filter(|(_, is_reached)| *is_reached) {
        warn(
            "surface_at_search_limit",
            format!("The surface is held by `{name}`. One beyond that limit may be likelier."),
        );
    }
    warnings
}

/// The warnings which say that a search may have missed the likeliest slip.
pub(super) fn doubts(context: &Context, found: &Modes) -> Vec<Warning> {
    let of_modes = found.all.iter().enumerate().flat_map(|(i, solved)| {
        let own = of_mode(context, solved).into_iter();
        own.filter(move |warning| i == 0 || warning.code != "surface_at_section_edge")
    });
    let is_doubt =
        |warning: &Warning| warning.code.ends_with("not_converged") || warning.code == "surface_at_section_edge";
    let mut doubts: Vec<_> = of_modes.chain(of_slope(context, found, found.all.len(), None)).filter(is_doubt).collect();
    doubts.dedup();
    doubts
}

/// The warnings about the slope as a whole.
pub(super) fn of_slope(
    context: &Context,
    found: &Modes,
    listed: usize,
    simulation: Option<&SimulationResult>,
) -> Vec<Warning> {
    let mut warnings = Vec::new();
    let mut warn = |code: &str, message: String| warnings.push(Warning::new(code, message));
    let first = found.all.first().map_or(f64::INFINITY, SolvedSurface::score);
    let is_by_bishop = found.all.first().is_some_and(|first| first.description.surface.by_bishop);
    if let Some(message) = unsolved(context, &found.minima, [first, found.weakest.factor], is_by_bishop) {
        warn("method_not_converged", message);
    }
    if found.weakest.description.surface.by_bishop {
        warn("solved_by_bishop", by_bishop(context, "the circle with the lowest F"));
    }
    if let Some(estimate) = found
        .estimate
        .filter(|estimate| context.variables.fields.is_some() && simulation.is_none() && estimate.is_unsettled())
    {
        warn(
            "estimate_not_converged",
            format!(
                "The system probability in the random fields has not settled: its cov is {:.0}%, and so uncertain an estimate is more often too low than too high. Raise `effort`.",
                100.0 * estimate.cov
            ),
        );
    }
    if let Some(message) = stops_short(context, found.all.first()) {
        warn("search_not_converged", message);
    }
    if let Some(circle) = circle_far_above(context, found) {
        let (factor, soil) =
            (found.weakest.factor, quoted(&context.slope.materials[found.weakest.description.materials[0]].name));
        warn(
            "polyline_far_below_circle",
            format!(
                "The lowest polyline has F {factor:.2}, and the lowest circle {circle:.2}, though both lie in {soil} alone. Methods of slices leave out the shear within the soil that such a polyline needs, so the true F is likely to lie between them."
            ),
        );
    }
    if let Some((material, thickness)) = context.least.hidden_cover.filter(|_| context.analysis.surfaces.is_empty()) {
        warn(
            "layer_thinner_than_min_depth",
            format!(
                "{} covers a face and is about {thickness:.2} {} thick, so `min_depth` leaves out every slip within it.",
                quoted(&context.slope.materials[material].name),
                context.slope.units.length()
            ),
        );
    }
    if !context.variables.is_empty() && matches!(found.weakest.rating, Rating::Unknown) {
        warn(
            "reliability_not_converged",
            "The reliability method did not converge on the surface with the lowest F.".into(),
        );
    }
    if found.all.is_empty() {
        warn(
            "no_failure_found",
            "No surface fails at any value of the random variables. Check that they describe the soils that matter."
                .into(),
        );
    }
    if found.all.len() > listed {
        warn("more_modes", format!("There are more than the {listed} modes listed. Raise `max_modes` to see them."));
    }
    if context.variables.is_empty() && context.analysis.simulation.is_some() {
        warn("nothing_to_simulate", "The section has no random variable, so no simulation was run.".into());
    }
    match simulation {
        Some(run) if run.is_upper_bound => warn(
            "simulation_saw_no_failure",
            format!(
                "None of {} samples failed, so the probability is an upper bound. Importance sampling reaches rarer failures.",
                run.samples
            ),
        ),
        Some(run) if run.stopped_by == StoppedBy::MaxSamples => {
            warn("simulation_at_sample_limit", "The simulation reached `max_samples` before `target_cov`.".into());
        }
        _ => {}
    }
    warnings
}

/// The F of the lowest circle, if the weakest surface is a polyline far below it and both lie in the same one soil.
fn circle_far_above(context: &Context, found: &Modes) -> Option<f64> {
    let (weakest, circle) = (&found.weakest, found.minima.circles.iter().min_by(|a, b| a.factor.total_cmp(&b.factor))?);
    let soils = &weakest.description.materials;
    let is_uniform = soils.len() == 1 && *soils == circle.slices(context.slope).materials(context.slope);
    let is_far = weakest.description.kind == Shape::NonCircular && weakest.factor < FAR_BELOW_CIRCLE * circle.factor;
    let is_uniform = is_uniform && context.slope.point_forces(circle.direction).is_empty();
    (is_uniform && is_far && !found.minima.weakest.first()?.slides_on_floor()).then_some(circle.factor)
}

/// Whether a surface turns by more than 70° within a twentieth of its width. A tension crack does not count.
fn has_sharp_corner(points: &[Point]) -> bool {
    let short = (points[points.len() - 1][0] - points[0][0]) / 20.0;
    let segments = segments(points);
    segments.iter().enumerate().any(|(i, before)| {
        let mut near = segments[i + 1..].iter().take_while(|after| after.x[0] - before.x[1] < short);
        near.any(|after| after.degrees - before.degrees > 70.0)
    })
}
