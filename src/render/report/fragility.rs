//! The curve and the table of a sweep.

use maud::{Markup, html};

use super::table::{cells, table};
use crate::model::{AnalysisResult, Job, Point, Shape, SweepPoint};
use crate::render::figures::{self, NONE, index, probability};
use crate::render::svg::{self, FAINT, GRID, Pen, px};

const SIZE: Point = [900.0, 320.0];
const PLOT: [[f64; 2]; 2] = [[80.0, 870.0], [268.0, 34.0]];
const CURVE: Pen = Pen::solid("#004c7a", 2.0);

pub(super) fn fragility(job: &Job, result: &AnalysisResult) -> Markup {
    let (Some(points), Some(sweep)) = (&result.sweep, &result.analysis.sweep) else { return html! {} };
    let place = job
        .section
        .quantities()
        .into_iter()
        .map(|(place, _)| place)
        .find(|place| place.name(&job.section) == sweep.variable);
    let variable = match place.map(|place| figures::unit(place, job.units)) {
        None | Some("") => sweep.variable.clone(),
        Some(unit) => format!("{} ({unit})", sweep.variable),
    };
    let row = |point: &SweepPoint| {
        cells![
            figures::given(point.value),
            index(point.beta),
            probability(point.probability_of_failure),
            index(point.factor_of_safety),
            point.first_mode_depth.map_or(NONE.to_owned(), |depth| figures::fixed(depth, 2)),
            point.first_mode_kind.map_or(NONE.to_owned(), figures::shape),
        ]
    };
    let is_random = points.iter().any(|point| point.probability_of_failure.is_some());
    let reading = |point: &SweepPoint| {
        let measure = if is_random { point.probability_of_failure } else { point.factor_of_safety };
        Some(([point.value, measure?], point.first_mode_kind == Some(Shape::Planar)))
    };
    let readings: Vec<_> = points.iter().filter_map(reading).collect();
    let (value, depth) = (format!("#{variable}"), format!("#First mode's depth ({})", job.units.length()));
    html! {
        section {
            h2 { "Fragility" }
            figure { (chart(&readings, is_random, &variable)) }
            (table(&[&value, "#System β", "#Probability", "#Lowest F", &depth, "Its shape"], points.iter().map(row)))
        }
    }
}

/// The probability, on a log scale if it spans two powers of ten; with no random variable, the factor of safety.
/// Each reading says whether its first mode is planar.
pub(super) fn chart(readings: &[(Point, bool)], is_random: bool, variable: &str) -> Markup {
    let [least, most] = svg::extent(readings.iter().map(|(point, _)| point[1]).filter(|measure| *measure > 0.0));
    let is_log = is_random && most > 100.0 * least;
    let mut marks: Vec<(Point, bool)> = readings
        .iter()
        .filter(|(point, _)| !is_log || point[1] > 0.0)
        .map(|&([value, measure], is_planar)| ([value, if is_log { measure.log10() } else { measure }], is_planar))
        .collect();
    marks.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
    if marks.is_empty() {
        return html! {};
    }
    let (across, x_ticks) = linear_axis(svg::extent(marks.iter().map(|(point, _)| point[0])), 8.0);
    let (up, y_ticks) = if is_log { log_axis([least, most]) } else { linear_axis([0.0, most.max(0.0)], 5.0) };
    let place = |axis: usize, value: f64| {
        let ([from, to], [start, end]) = ([across, up][axis], PLOT[axis]);
        start + (end - start) * (value - from) / (to - from)
    };
    let pixel = |[x, y]: Point| [place(0, x), place(1, y)];
    let [[left, right], [bottom, top]] = PLOT;
    let title = if is_random { "Probability of failure" } else { "Lowest F" };
    let content = html! {
        g fill=(FAINT) {
            @for (x, label) in &x_ticks {
                (Pen::solid(GRID, 1.0).draw(&svg::path([[place(0, *x), top], [place(0, *x), bottom]])))
                (svg::text([place(0, *x), bottom + 14.0], "middle", label))
            }
            @for (y, label) in &y_ticks {
                (Pen::solid(GRID, 1.0).draw(&svg::path([[left, place(1, *y)], [right, place(1, *y)]])))
                (svg::text([left - 8.0, place(1, *y)], "end", label))
            }
            (svg::text([(left + right) / 2.0, bottom + 36.0], "middle", &svg::fitted(variable, right - left)))
            (svg::upright_text([12.0, (top + bottom) / 2.0], title))
            @if marks.iter().any(|(_, is_planar)| *is_planar) {
                (svg::text([right, 14.0], "end", "An open circle marks a value at which the first mode is planar."))
            }
        }
        (CURVE.draw(&svg::path(marks.iter().map(|(point, _)| pixel(*point)))))
        @for (point, is_planar) in &marks {
            circle cx=(px(pixel(*point)[0])) cy=(px(pixel(*point)[1])) r="4" stroke=(CURVE.colour) stroke-width="2"
                fill=(if *is_planar { "#fff" } else { CURVE.colour }) {}
        }
    };
    svg::picture(SIZE, &format!("{title} against {variable}"), content)
}

/// A range, and its ticks with their labels.
type Axis = ([f64; 2], Vec<(f64, String)>);

fn linear_axis([from, to]: [f64; 2], intervals: f64) -> Axis {
    let span = if to > from { to - from } else { from.abs().max(1.0) };
    let step = svg::round_step(span / intervals);
    let range = [(from / step).floor() * step, ((from + span) / step - 1e-9).ceil() * step];
    let mut ticks = svg::ticks(range, step);
    if step < 1e-4 {
        ticks.iter_mut().for_each(|(value, label)| *label = figures::number(*value));
    }
    (range, ticks)
}

fn log_axis([least, most]: [f64; 2]) -> Axis {
    let [low, high] = [least.log10().floor(), most.log10().ceil()].map(|power| power as i32);
    let powers = (low..=high).rev().step_by(((high - low) / 8 + 1) as usize);
    let label = |power| if power == 0 { "1".to_owned() } else { format!("10{}", figures::superscript(power)) };
    ([low, high].map(f64::from), powers.map(|power| (f64::from(power), label(power))).collect())
}
