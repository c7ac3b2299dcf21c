//! The groundwater as it was given, and the rules by which it became pore pressure.

use maud::Markup;

use super::table::{cells, points};
use crate::model::{AnalysisResult, Boundary, Job, PiezometricLine, Place, Point, Section};
use crate::render::figures::{given, number};

/// Rows of the geometry's table.
pub(super) fn rows(job: &Job, boundary: impl Fn(&Boundary) -> String) -> Vec<Vec<Markup>> {
    let Some(water) = &job.section.water else { return Vec::new() };
    let line = |points: &[Point]| boundary(&Boundary::Line(points.to_vec()));
    let mut rows = Vec::new();
    rows.extend(water.has_table().then(|| cells!["Water table", boundary(&water.table)]));
    rows.extend(water.lines.iter().map(|(name, line)| cells![format!("Piezometric line {name}"), boundary(line)]));
    for reference in &water.reference_lines {
        let [above, below] = [&reference.above, &reference.below].map(|name| name.as_deref().unwrap_or("the table"));
        rows.push(cells![
            "Reference line",
            format!("{}; head above from {above}, below from {below}", line(&reference.line))
        ]);
    }
    if !water.pore_pressures.is_empty() {
        let write = |[x, y, u]: &[f64; 3]| format!("({},\u{a0}{},\u{a0}{})", given(*x), given(*y), given(*u));
        rows.push(cells![
            format!("Pore pressures (x, y, {})", job.units.stress()),
            points(&water.pore_pressures, write)
        ]);
    }
    if let Some(seepage) = &water.seepage {
        let state = |end: usize| if seepage.closed_ends || seepage.levels()[end].is_none() { "closed" } else { "open" };
        rows.push(cells!["Seepage", format!("the left end is {} and the right end is {}", state(0), state(1))]);
        rows.extend(seepage.drains.iter().map(|drain| cells!["Drain", line(drain)]));
    }
    for material in &job.section.materials {
        let source = material.piezometric_line.as_ref().map(|line| match line {
            PiezometricLine::Named(name) => format!("pore pressure from the line {name}"),
            PiezometricLine::Between(pair) => {
                format!("head from the line {} at its top to the line {} at its bottom", pair.top, pair.bottom)
            }
        });
        let permeability = material.permeability.as_ref().map(|own| {
            format!(
                "permeability {:e} {}/s horizontally, and {} times that vertically",
                own.k,
                job.units.length(),
                given(own.ratio)
            )
        });
        rows.extend(source.into_iter().chain(permeability).map(|text| cells![material.name, text]));
    }
    let weight = given(water.unit_weight.unwrap_or(job.units.water_unit_weight()));
    rows.push(cells!["Water", format!("weighs {weight} {}", job.units.unit_weight())]);
    rows
}

/// The row of the analysis's table that tells how the seepage was solved.
pub(super) fn solution(result: &AnalysisResult) -> Option<Vec<Markup>> {
    let (net, length) = (result.seepage.as_ref()?, result.units.length());
    let (count, size) = (net.elements, number(net.element_size));
    let text =
        format!("{count} elements of about {size} {length}; discharge {:.2e} {length}²/s at the means", net.discharge);
    Some(cells!["Seepage", text])
}

/// The assumptions that this section's water relies on.
pub(super) fn rules(section: &Section) -> Vec<&'static str> {
    let mut rules = vec![(
        section.quantity(Place::FrontSaturation).is_some(),
        "Water is perched on the wetting front, and seeps parallel to the ground. It adds pore pressure, but no weight.",
    )];
    if let Some(water) = &section.water {
        let has_points = !water.pore_pressures.is_empty();
        rules.extend([
            (
                !water.reference_lines.is_empty(),
                "The head is linear in elevation from the water table down through the reference lines, and constant below the last.",
            ),
            (water.cap_at_total_stress, "The pore pressure on a slip is at most the total vertical stress."),
            (water.has_table() && !has_points && water.reference_lines.is_empty(), "The pressure head is the vertical distance to the water table."),
            (water.phreatic_correction, "That head is multiplied by cos² of the table's slope."),
            (water.has_table() && water.ponds, "Water above the ground loads it."),
            (water.has_table() && !water.ponds, "The water table is cut off at the ground, and makes no pond."),
            (
                water.specific_yield.is_some(),
                "Rain raises the whole table, up to the ground, by the greatest depth that soaks in anywhere over the specific yield.",
            ),
            (
                section.materials.iter().any(|material| material.piezometric_line.is_some()),
                "In a material with a piezometric line, the pressure head is the vertical distance to that line. Such a line makes no pond.",
            ),
            (has_points, "Pore pressure is interpolated linearly between the given points."),
            (
                water.seepage.is_some(),
                "Pore pressure is that of steady seepage, by finite elements, with no flow above the free surface. A water level loads the ground that it covers.",
            ),
        ]);
    }
    rules.into_iter().filter_map(|(applies, rule)| applies.then_some(rule)).collect()
}
