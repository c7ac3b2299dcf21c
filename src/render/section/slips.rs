//! Which slip surfaces are shown, and with what pen and words.

use crate::model::{AnalysisResult, Job, Line, Mode, Point, Shape, Surface};
use crate::render::figures::{self, index};
use crate::render::svg::{self, INK, Pen};

/// More would hide the section.
pub(super) const MOST_DRAWN: usize = 20;
/// Okabe and Ito's colours, which stay apart under each kind of colour blindness.
const COLOURS: [&str; 5] = ["#c44e00", "#00795a", "#a8518a", "#004c7a", "#946200"];
const DASHES: [&str; 6] = ["", "11 4", "12 3 3 3", "5 3", "20 4", "10 3 2 3 2 3"];
pub(super) const DETERMINISTIC: Pen = Pen { colour: INK, width: 1.8, dashes: "2 2.5" };

/// A surface, and how it is shown.
pub(super) struct Slip {
    pub points: Vec<Point>,
    /// That of its mode.
    pub kind: Option<Shape>,
    pub pen: Pen,
    pub label: String,
    pub meaning: String,
}

/// The modes and the deterministic surface; before a result, the surfaces that the job gives.
pub(super) fn of(job: &Job, result: Option<&AnalysisResult>, ground: &Line) -> Vec<Slip> {
    let Some(result) = result else {
        let given = |(order, surface): (usize, &Surface)| Slip {
            points: as_given(surface, ground),
            kind: None,
            pen: pen(order),
            label: format!("Surface {}", order + 1),
            meaning: format!("Given surface {}", order + 1),
        };
        return job.analysis.surfaces.iter().take(MOST_DRAWN).enumerate().map(given).collect();
    };
    let lowest = &result.deterministic;
    let is_random = result.system.is_some();
    let mut slips: Vec<Slip> =
        result.modes.iter().take(MOST_DRAWN).enumerate().map(|(order, found)| mode(order, found, is_random)).collect();
    if let Some(same) = slips.iter_mut().find(|slip| slip.points == lowest.surface.points) {
        same.meaning += ", the lowest";
        return slips;
    }
    let beta = lowest.beta.map(|beta| format!(", β {}", index(beta))).unwrap_or_default();
    slips.push(Slip {
        points: lowest.surface.points.clone(),
        kind: None,
        pen: DETERMINISTIC,
        label: format!("Lowest F {}", index(lowest.factor_of_safety)),
        meaning: format!("Lowest F at the means: F {}{beta}", index(lowest.factor_of_safety)),
    });
    slips
}

fn mode(order: usize, mode: &Mode, is_random: bool) -> Slip {
    let safety = format!("F {}", index(mode.factor_of_safety));
    let beta = mode.beta.map(|beta| format!("β {}", index(beta))).or(is_random.then(|| "no β".to_owned()));
    let chance = mode.probability_of_failure.map(|chance| format!("Pf {}", figures::probability(chance)));
    let figures: Vec<String> = [beta, chance, Some(safety)].into_iter().flatten().collect();
    Slip {
        points: mode.surface.points.clone(),
        kind: Some(mode.kind),
        pen: pen(order),
        label: format!("{}: {}", mode.rank, figures[0]),
        meaning: format!("Mode {}, {}: {}", mode.rank, figures::shape(mode.kind), figures.join(", ")),
    }
}

fn pen(order: usize) -> Pen {
    let width = if order == 0 { 3.2 } else { 2.0 };
    Pen { colour: COLOURS[order % COLOURS.len()], width, dashes: DASHES[order % DASHES.len()] }
}

/// The part of a given surface that lies under the ground.
fn as_given(surface: &Surface, ground: &Line) -> Vec<Point> {
    let [mut from, mut to] = svg::extent(ground.points().iter().map(|point| point[0]));
    let arc_ends = surface.arcs().map(|arcs| arcs.extent());
    let point_ends = (!surface.points.is_empty()).then(|| svg::extent(surface.points.iter().map(|point| point[0])));
    for [left, right] in arc_ends.into_iter().chain(point_ends) {
        (from, to) = (from.max(left), to.min(right));
    }
    let line = Line::new(&surface.points);
    let y_at = |x: f64| surface.arcs().map_or_else(|| line.y_at(x), |arcs| arcs.y_at(x));
    let samples = (0..=600).map(|step| from + (to - from) * f64::from(step) / 600.0).filter(|_| from < to);
    let mut points: Vec<Point> = samples.map(|x| [x, y_at(x).min(ground.y_at(x))]).collect();
    let is_buried = |point: &Point| point[1] < ground.y_at(point[0]);
    points.truncate(points.iter().rposition(is_buried).map_or(0, |last| last + 2));
    points.split_off(points.iter().position(is_buried).unwrap_or(0).saturating_sub(1))
}
