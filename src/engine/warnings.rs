//! What an engineer should check before relying on a result.

use super::context::Context;
use super::modes::Modes;
use super::reliability::Rating;
use super::search::Trial;
use super::solved::SolvedSurface;
use crate::model::{Direction, Point, Shape, SimulationResult, StoppedBy, Warning, word};

/// The warnings about one listed mode.
pub(super) fn of_mode(context: &Context, solved: &SolvedSurface, materials: &[String]) -> Vec<Warning> {
    let mut warnings: Vec<Warning> = solved.remarks.iter().map(|remark| remark.warning(materials)).collect();
    let mut warn = |code: &str, message: String| warnings.push(Warning::new(code, message));
    match solved.rating {
        Rating::Certain { fails: true } => warn(
            "certain_failure",
            format!("F is {:.2} and no random variable can bring it to 1, so this surface fails with probability 1.", solved.factor),
        ),
        Rating::Unknown if !context.variables.is_empty() => warn(
            "reliability_not_converged",
            "The reliability method did not converge on this surface. It has no index, and the system probability leaves it out.".into(),
        ),
        _ => {}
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
        ("min_depth", description.depth <= 1.01 * context.min_depth()),
    ];
    for (name, _) in limits.into_iter().filter(|(_, is_reached)| *is_reached) {
        warn(
            "surface_at_search_limit",
            format!("The surface is held by `{name}`. One beyond that limit may be likelier."),
        );
    }
    warnings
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
    let is_worse = |trial: &&Trial| {
        trial.factor < 0.97 * found.weakest.factor
            || trial.rating.design_point().is_some_and(|design| design.beta < first - 0.3)
    };
    if let Some(trial) = found.refused.iter().find(is_worse) {
        let (method, factor) = (word(&context.analysis.method), trial.factor);
        let beta =
            trial.rating.design_point().map(|design| format!(" and beta {:.2}", design.beta)).unwrap_or_default();
        warn(
            "method_not_converged",
            format!(
                "`{method}` has no admissible solution on a circle to which Bishop's method gives F {factor:.2}{beta}, which is worse than any found. Run `bishop` too."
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

/// Whether a surface turns by more than 70° within a twentieth of its width. A tension crack does not count.
fn has_sharp_corner(points: &[Point]) -> bool {
    let short = (points[points.len() - 1][0] - points[0][0]) / 20.0;
    let segments: Vec<&[Point]> = points.windows(2).filter(|pair| pair[1][0] > pair[0][0]).collect();
    let angle = |pair: &[Point]| (pair[1][1] - pair[0][1]).atan2(pair[1][0] - pair[0][0]).to_degrees();
    segments.iter().enumerate().any(|(i, before)| {
        let mut near = segments[i + 1..].iter().take_while(|after| after[0][0] - before[1][0] < short);
        near.any(|after| angle(after) - angle(before) > 70.0)
    })
}
