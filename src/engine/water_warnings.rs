//! What to check about pore pressures that come from piezometric lines, points or seepage.

use super::context::Context;
use super::equilibrium::Stresses;
use super::section::{Slope, State};
use super::solved::SolvedSurface;
use super::triangles::between;
use crate::model::{Direction, Point, Section, Warning, quoted};

/// A negative effective stress less than this head of water, in metres, is a matter of interpolation.
const SLIGHT_UPLIFT: f64 = 0.05;
/// About how many verticals are tried for uplift.
const VERTICALS: f64 = 200.0;
/// A slip no further than this from the given pore pressures, as a share of its depth, is covered by them.
const SLIGHT_GAP: f64 = 0.02;

pub(super) fn all<'a>(
    context: &Context,
    section: &Section,
    surfaces: impl Iterator<Item = &'a SolvedSurface>,
) -> Vec<Warning> {
    let (slope, means) = (context.slope, &context.variables.means);
    let at_high_level = || {
        let mut levels = section
            .quantities()
            .into_iter()
            .filter(|(place, given)| place.is_water_level() && given.random().is_some());
        levels.find_map(|(place, given)| {
            let mut state = means.clone();
            state.set(place, given.high());
            let when = format!(" when {} is {:.2} {}", place.name(section), given.high(), slope.units.length());
            floating(slope, section, &state, &when)
        })
    };
    let uncovered = { surfaces }.find_map(|solved| uncovered(slope, solved));
    floating(slope, section, means, "").or_else(at_high_level).into_iter().chain(uncovered).collect()
}

/// Where the vertical effective stress is least, if it is negative.
fn floating(slope: &Slope, section: &Section, state: &State, when: &str) -> Option<Warning> {
    let (profile, has_field) =
        (slope.profile(Direction::Left), slope.water.scattered.is_some() || slope.water.seepage.is_some());
    let has_field = has_field || !slope.water.reference_lines.is_empty();
    let [left, right] = profile.extent();
    // An element that a shore crosses has a little pressure at the ground that is not really there.
    let skin = slope.water.seepage.as_ref().map_or(f64::MIN, |seepage| 0.25 * seepage.element_size());
    let (mut least, mut place) = (-SLIGHT_UPLIFT * slope.metre * slope.water_weight, None);
    for strip in &profile.strips {
        let count = (VERTICALS * (strip.x[1] - strip.x[0]) / (right - left)).ceil() as u32;
        for (i, layer) in strip.layers.iter().enumerate() {
            let traits = &slope.materials[layer.material];
            if layer.is_hard || traits.has_ru || !has_field && traits.lines.is_none() {
                continue;
            }
            for step in 0..=count {
                let x =
                    strip.x[0] + (strip.x[1] - strip.x[0]) * (f64::from(step) / f64::from(count)).clamp(1e-3, 0.999);
                let faces = [strip.top(i), layer.bottom].map(|face| [x, face.at(x)]);
                for point in [0.0, 0.1, 0.5, 1.0].map(|down| between(faces, down)) {
                    let stress = Stresses::at(slope, Direction::Left, strip, i, point, state).effective();
                    if stress < least && strip.ground.at(x) - point[1] >= skin {
                        (least, place) = (stress, Some((layer.material, profile.frame.world(point))));
                    }
                }
            }
        }
    }
    let (material, [x, y]) = place?;
    let message = format!(
        "The water lifts the ground{when}: the vertical effective stress in {} falls to {least:.1} {} at [{x:.2}, {y:.2}]. \
         No factor of safety covers that; check for uplift and piping.",
        quoted(&section.materials[material].name),
        slope.units.stress()
    );
    Some(Warning::new("soil_floats", message))
}

/// The point of a slip that is furthest outside the pore pressures given for it, if that is far.
fn uncovered(slope: &Slope, solved: &SolvedSurface) -> Option<Warning> {
    let (scattered, profile) = (slope.water.scattered.as_ref()?, slope.profile(Direction::Left));
    let is_from_points = |point: &Point| {
        let strip = &profile.strips[profile.strip_at(point[0])];
        let layer = strip.layers.get(strip.layer_at(*point, profile.tolerance)).or(strip.layers.last());
        layer
            .map(|layer| &slope.materials[layer.material])
            .is_some_and(|traits| !traits.has_ru && traits.lines.is_none())
    };
    let bases = solved.description.surface.points.windows(2).filter(|pair| pair[0][0] != pair[1][0]);
    let points = bases.flat_map(|pair| [0.1, 0.3, 0.5, 0.7, 0.9].map(|share| between([pair[0], pair[1]], share)));
    let points = points.map(|point| profile.frame.local(point)).filter(is_from_points);
    let (gap, point) = points.map(|point| (scattered.gap(point), point)).max_by(|a, b| a.0.total_cmp(&b.0))?;
    let [x, y] = profile.frame.world(point);
    (gap > SLIGHT_GAP * solved.description.depth).then(|| {
        let message = format!(
            "A slip passes {gap:.2} {} outside the points of water.pore_pressures, at [{x:.2}, {y:.2}]. There it takes \
             the total head of the nearest place that they cover. Give points that surround every slip.",
            slope.units.length()
        );
        Warning::new("pore_pressures_extrapolated", message)
    })
}
