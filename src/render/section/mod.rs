//! The drawing of a section, to true scale. Hatching, dashes and numbers carry the meaning; colour only repeats it.

mod actions;
mod fields;
mod frame;
mod labels;
mod legend;
mod reinforcement;
mod sheet;
mod slips;
mod soils;
mod surfaces;
mod water;
mod zones;

use maud::{Markup, html};

use self::frame::{Frame, WIDTH};
use self::labels::Labels;
use self::legend::Legend;
use self::sheet::Sheet;
use super::figures;
use super::svg::{self, FAINT, INK, Pen};
use crate::model::{AnalysisResult, Job, Line, Strata};

/// A whole SVG document. Without a result it shows the section alone, with any surfaces that the job gives.
pub(crate) fn section_svg(job: &Job, result: Option<&AnalysisResult>) -> String {
    drawing(job, result).into_string()
}

pub(super) fn drawing(job: &Job, result: Option<&AnalysisResult>) -> Markup {
    let title = job.name.as_deref().unwrap_or("Slope section");
    let Ok(strata) = Strata::new(&job.section, job.units) else {
        let apology =
            svg::text([WIDTH / 2.0, 40.0], "middle", "The section cannot be drawn until its faults are mended.");
        return svg::picture([WIDTH, 80.0], title, apology);
    };
    let ground = Line::new(&strata.ground());
    let slips = slips::of(job, result, &ground);
    let frame = Frame::new(job, &strata, &ground, &slips);
    let mut sheet = Sheet { job, frame, ground, labels: Labels::new(frame.area()), legend: Legend::default() };
    let soils = soils::draw(&mut sheet, &strata);
    let fields = fields::draw(&mut sheet, &strata, result);
    let water = water::draw(&mut sheet, &strata, result.and_then(|result| result.seepage.as_ref()));
    let front = actions::wetting_front(&mut sheet, result);
    let outline = Pen::solid(INK, 1.6).draw(&sheet.trace(sheet.ground.points().to_vec()));
    let zones = zones::draw(&mut sheet);
    let loads = actions::loads(&mut sheet);
    let (tables, elements) = (reinforcement::other_tables(&mut sheet), reinforcement::elements(&mut sheet));
    let line_loads = reinforcement::line_loads(&mut sheet);
    let earthquake = actions::earthquake(&mut sheet);
    let cracks = actions::cracks(&mut sheet, &slips);
    let slips = surfaces::draw(&mut sheet, &slips, result);
    let (legend, height) = sheet.legend.draw(frame.foot());
    let content = html! {
        (heading(title, result))
        (frame.clipped(html! { (soils) (fields) (water) (tables) (front) (zones) (outline) (elements) (loads) (line_loads) (slips) (cracks) }))
        (frame.axes(job.units))
        (earthquake) (sheet.labels.draw()) (legend)
    };
    svg::picture([WIDTH, height], title, content)
}

fn heading(title: &str, result: Option<&AnalysisResult>) -> Markup {
    const LARGER: f64 = 1.25;
    let verdict = result.map(|result| {
        let factored = if result.analysis.partial_factors.is_some() { " on design values" } else { "" };
        let method = format!("{}{factored}", figures::method(result.analysis.method));
        match &result.system {
            Some(system) => format!(
                "{method}. System β {}, probability of failure {}: {}.",
                figures::index(system.beta),
                figures::probability(system.probability_of_failure),
                figures::level(system.performance)
            ),
            None => format!("{method}. No random variable, so no probability of failure."),
        }
    });
    html! {
        g font-size=(svg::px(LARGER * svg::FONT_SIZE)) font-weight="bold" {
            (svg::text([16.0, 21.0], "start", &svg::fitted(title, (WIDTH - 32.0) / (1.1 * LARGER))))
        }
        g fill=(FAINT) { (svg::text([16.0, 41.0], "start", verdict.as_deref().unwrap_or("Not analysed."))) }
    }
}
