//! The job, in full, so that a checker can compare it with its sources.

use maud::{Markup, html};

use super::table::{cells, points, table};
use super::{fields, strengths, water};
use crate::model::{AnalysisResult, Boundary, Job, Place, Point, Quantity, Reliability, Units};
use crate::render::figures::{self, given, number, words};

pub(super) fn quantities(job: &Job) -> Markup {
    let section = &job.section;
    let row = |(place, quantity): (Place, &Quantity)| {
        let (name, unit) = (place.name(section), figures::unit(place, job.units));
        let Some(variable) = quantity.random() else {
            return cells![name, unit, "constant", given(quantity.mean()), "", "", ""];
        };
        let (mean, sd) = (variable.stated_mean(), variable.stated_sd());
        let or_derived = |stated: Option<f64>, derived: f64| stated.map_or_else(|| number(derived), given);
        let cov = if mean == 0.0 {
            String::new()
        } else {
            variable.cov.map_or_else(|| figures::fixed(sd / mean.abs(), 3), given)
        };
        let limits = [("min", variable.min), ("mode", variable.mode), ("max", variable.max)];
        let limits: Vec<_> =
            limits.iter().filter_map(|(end, value)| Some(format!("{end}\u{a0}{}", given((*value)?)))).collect();
        cells![
            name,
            unit,
            words(&variable.distribution),
            or_derived(variable.mean, mean),
            or_derived(variable.sd, sd),
            cov,
            limits.join(", ")
        ]
    };
    let pairs = section.correlations.iter().map(|pair| cells![pair.between[0], pair.between[1], given(pair.rho)]);
    html! {
        section.long {
            h2 { "Inputs" }
            (table(&["Quantity", "Unit", "Distribution", "#Mean", "#sd", "#cov", "Limits"], section.quantities().into_iter().map(row)))
            p.note {
                "A cohesion or a friction angle that is not listed is 0. A mean and sd are those before any truncation. "
                (if section.correlations.is_empty() { "All variables are independent." } else { "Variables are independent but for these pairs." })
            }
            @if !section.correlations.is_empty() { (table(&["Variable", "With", "#Correlation"], pairs)) }
            (fields::scales(job))
        }
    }
}

pub(super) fn geometry(job: &Job) -> Markup {
    let (section, length) = (&job.section, job.units.length());
    let line = |line: &[Point]| points(line, |[x, y]| format!("({},\u{a0}{})", given(*x), given(*y)));
    let boundary = |boundary: &Boundary| match boundary {
        Boundary::Level(y) => format!("level at {}", given(*y)),
        Boundary::Line(points) => line(points),
    };
    let mut rows = Vec::new();
    rows.extend((!section.ground.is_empty()).then(|| cells!["Ground", line(&section.ground)]));
    rows.extend(
        section.layers.iter().map(|layer| cells![format!("Bottom of {}", layer.material), boundary(&layer.bottom)]),
    );
    rows.extend(
        section.regions.iter().map(|region| cells![format!("Region of {}", region.material), line(&region.polygon)]),
    );
    for material in &section.materials {
        rows.extend(material.impenetrable.then(|| cells![material.name, "impenetrable"]));
        let datum = material.cohesion_gradient.as_ref().map(|gradient| given(gradient.datum));
        rows.extend(datum.map(|datum| cells![material.name, format!("cohesion grows below elevation {datum}")]));
    }
    rows.extend(water::rows(job, boundary));
    rows.extend(strengths::rows(job, boundary));
    for (order, load) in section.loads.iter().enumerate() {
        let place = format!("{}, from x = {} to {}", words(&load.direction), given(load.from), given(load.to));
        rows.push(cells![format!("loads.{order}"), place]);
    }
    if let Some(crack) = &section.tension_crack {
        rows.push(cells![
            "Tension crack",
            format!("{} deep, with {} of it full of water", given(crack.depth), given(crack.water_fraction))
        ]);
    }
    for (order, rain) in section.rainfall.iter().enumerate() {
        rows.push(cells![format!("rainfall.{order}"), format!("lasts {} h", given(rain.hours))]);
    }
    html! { section.long.pairs { h2 { "Geometry" } (table(&["Item", &format!("As given ({length})")], rows)) } }
}

pub(super) fn settings(result: &AnalysisResult, units: Units) -> Markup {
    let (analysis, search) = (&result.analysis, &result.analysis.search);
    let moments = format!("{} F", words(&analysis.fs_distribution));
    let reliability = match analysis.reliability {
        Reliability::Form => "First-order reliability method".to_owned(),
        Reliability::FormPolar => "First-order reliability method in polar coordinates".to_owned(),
        Reliability::Fosm => format!("First-order second moments, {moments}"),
        Reliability::MonteCarlo => format!("Monte Carlo, {} samples a surface, {moments}", analysis.samples),
        Reliability::PseudoMonteCarlo => {
            format!("Search on two samples, then {} a surface, {moments}", analysis.samples)
        }
    };
    let mut rows = vec![
        cells!["Method", format!("{}, {} slices", figures::method(analysis.method), analysis.slices)],
        cells!["Reliability", reliability],
    ];
    if analysis.surfaces.is_empty() {
        let (shape, algorithm) = (figures::shape(analysis.shape()), words(&search.algorithm));
        let how = format!(
            "{shape} surfaces, algorithm {algorithm}, effort {}, up to {} modes",
            given(search.effort),
            search.max_modes
        );
        rows.push(cells!["Search", how]);
        rows.extend(
            search.min_depth.map(|depth| cells!["Least depth", format!("{} {}", number(depth), units.length())]),
        );
        rows.extend(search.min_area.map(|area| cells!["Least area", format!("{} {}²", number(area), units.length())]));
        for (name, range) in [("Toe range", search.toe_range), ("Crest range", search.crest_range)] {
            rows.extend(range.map(|[from, to]| cells![name, format!("x from {} to {}", given(from), given(to))]));
        }
    } else {
        rows.push(cells![
            "Search",
            format!("None: only the given surfaces were analysed ({})", analysis.surfaces.len())
        ]);
    }
    if let Some(simulation) = &analysis.simulation {
        let (method, cov) = (words(&simulation.method), given(simulation.target_cov));
        rows.push(cells!["Simulation", format!("{method}, to a cov of {cov} or {} samples", simulation.max_samples)]);
    }
    rows.extend(strengths::partial_factors(analysis));
    rows.extend(water::solution(result));
    rows.push(cells!["Surfaces tried", result.effort.surfaces]);
    rows.push(cells!["Engine and seed", format!("Slipfield engine {}, seed {}", result.engine_version, analysis.seed)]);
    html! { section.pairs { h2 { "Analysis" } (table(&["Setting", "As used"], rows)) } }
}
