//! The job that assesses an asset.

use serde_json::{Value, json};

use super::{Asset, Portfolio, Scenario, Slope, strength};
use crate::model::{
    Boundary, Error, Fault, Job, Layer, Load, LoadDirection, Material, Point, Quantity, Section, Water,
};

/// The exact job for an asset, as things stand or under a scenario. Pointers in its faults are those of the asset.
///
/// A job built from a register row has no name, so equal rows give equal jobs and can share one result.
pub(crate) fn job_for(portfolio: &Portfolio, asset: &Asset, scenario: Option<&Scenario>) -> Result<Job, Error> {
    let mut job = match (&asset.job, &asset.slope) {
        (Some(job), _) => own_job(portfolio, Value::clone(job))?,
        (None, Some(slope)) => {
            let section = section(portfolio, slope)?;
            Job { name: None, units: portfolio.units, section, analysis: portfolio.analysis.clone() }
        }
        (None, None) => return Err(Error::Invalid(asset.check())),
    };
    if let Some(scenario) = scenario {
        scenario.apply(&mut job, portfolio.units)?;
    }
    if asset.job.is_none() {
        drain_at_the_ground(&mut job.section);
    }
    Ok(job)
}

/// One face with its toe at the origin, on a hard base one height below the toe.
fn section(portfolio: &Portfolio, slope: &Slope) -> Result<Section, Error> {
    let height = slope.height;
    // To the micrometre, so that a vertical face is vertical and the job reads well.
    let run = (height / slope.angle.to_radians().tan() * 1e6).round() / 1e6;
    // Room for a deep circle that touches the base.
    let margin = (4.0 * height + run / 2.0).ceil();
    let materials = materials(portfolio, slope)?;
    let bottoms = if materials.len() == 1 { vec![-height] } else { vec![0.0, -height] };
    let layer = |(soil, y): (&Material, f64)| Layer { material: soil.name.clone(), bottom: Boundary::Level(y) };
    let table = match (slope.water_depth.map(|depth| 0.0 - depth), slope.water_depth_crest.map(|depth| height - depth))
    {
        (Some(toe), Some(crest)) => {
            Some(Boundary::Line(vec![[-margin, toe], [0.0, toe], [run, crest], [run + margin, crest]]))
        }
        (toe, crest) => toe.or(crest).map(Boundary::Level),
    };
    let load = |pressure| Load {
        from: run,
        to: run + margin,
        pressure: Quantity::Constant(pressure),
        pressure_to: None,
        direction: LoadDirection::Vertical,
    };
    Ok(Section {
        ground: vec![[-margin, 0.0], [0.0, 0.0], [run, height], [run + margin, height]],
        layers: materials.iter().zip(bottoms).map(layer).collect(),
        materials,
        water: table.map(Water::at),
        loads: slope.surcharge.filter(|pressure| *pressure > 0.0).map(load).into_iter().collect(),
        ..Section::default()
    })
}

/// The faults of a row that only its portfolio's soils show.
pub(super) fn check_soils(portfolio: &Portfolio, slope: &Slope) -> Vec<Fault> {
    match materials(portfolio, slope) {
        Err(Error::Invalid(faults)) => faults,
        _ => Vec::new(),
    }
}

/// The slope's soil, then the foundation's if it is another.
fn materials(portfolio: &Portfolio, slope: &Slope) -> Result<Vec<Material>, Error> {
    let find = |pointer, name| portfolio.soil(name).cloned().map_err(|detail| invalid(pointer, detail));
    let mut materials = vec![find("/slope/soil", &slope.soil)?];
    if materials[0].impenetrable {
        return Err(invalid("/slope/soil", format!("\"{}\" is impenetrable, so it cannot slide", slope.soil)));
    }
    strength::apply(&mut materials[0], slope).map_err(|fault| Error::Invalid(vec![fault]))?;
    if let Some(name) = &slope.foundation_soil {
        materials.push(find("/slope/foundation_soil", name)?);
        materials.dedup_by(|a, b| a.name == b.name);
    }
    if let Some(ru) = slope.ru {
        // In a job ru replaces the water table, so a row's table keeps the foundation, and survives an ru of 0.
        let reach = if slope.has_water_table() { 1 } else { 2 };
        for material in materials.iter_mut().take(reach).filter(|material| !material.impenetrable) {
            material.ru = (ru > 0.0).then_some(Quantity::Constant(ru));
        }
    }
    Ok(materials)
}

/// Makes a table that is above the ground run along it. Left there it would be a pond, which holds the slope up.
fn drain_at_the_ground(section: &mut Section) {
    let (Some(water), &[start, toe, crest, end]) = (&mut section.water, &section.ground[..]) else { return };
    water.table = match &water.table {
        Boundary::Level(table) if *table <= 0.0 => return,
        Boundary::Level(table) => {
            let level = table.min(crest[1]);
            Boundary::Line(vec![start, toe, [crest[0] * level / crest[1], level], [end[0], level]])
        }
        Boundary::Line(points) => {
            let &[_, [_, low], [_, high], _] = &points[..] else { return };
            let (over_toe, over_crest) = (low - toe[1], high - crest[1]);
            let share = over_toe / (over_toe - over_crest);
            let spring: Option<Point> = (over_toe * over_crest < 0.0).then(|| crest.map(|whole| share * whole));
            let (low, high) = (low.min(toe[1]), high.min(crest[1]));
            let ends = [[[start[0], low], [toe[0], low]], [[crest[0], high], [end[0], high]]];
            Boundary::Line(ends[0].into_iter().chain(spring).chain(ends[1]).collect())
        }
    };
}

/// An asset's own job, with the soils and settings that it leaves to the portfolio.
fn own_job(portfolio: &Portfolio, mut value: Value) -> Result<Job, Error> {
    let borrowed = borrowed_soils(portfolio, &value["section"]);
    if let Some(section) = value.get_mut("section").and_then(Value::as_object_mut)
        && let Some(materials) = section.entry("materials").or_insert(json!([])).as_array_mut()
    {
        materials.extend(borrowed.iter().map(|soil| json!(soil)));
    }
    let has_analysis = !value["analysis"].is_null();
    let mut job = Job::from_value(value).map_err(|error| match error {
        Error::Invalid(faults) => {
            let within = |fault: Fault| Fault::new(format!("/job{}", fault.pointer), fault.detail);
            Error::Invalid(faults.into_iter().map(within).collect())
        }
        other => other,
    })?;
    if let Some(soil) = borrowed.first().filter(|_| job.units != portfolio.units) {
        return Err(invalid("/job/units", format!("must be the portfolio's units to use its soil \"{}\"", soil.name)));
    }
    if !has_analysis {
        job.analysis = portfolio.analysis.clone();
        let (search, scale) = (&mut job.analysis.search, job.units.metre() / portfolio.units.metre());
        search.min_depth = search.min_depth.map(|depth| depth * scale);
        search.min_area = search.min_area.map(|area| area * scale * scale);
    }
    Ok(job)
}

/// The portfolio's soils that a section's layers and regions name and its own materials do not.
fn borrowed_soils<'a>(portfolio: &'a Portfolio, section: &Value) -> Vec<&'a Material> {
    let lists = |list: &str, field: &str, soil: &Material| {
        section[list].as_array().is_some_and(|items| items.iter().any(|item| item[field] == soil.name))
    };
    let used = |soil: &&Material| lists("layers", "material", soil) || lists("regions", "material", soil);
    portfolio.soils.iter().filter(used).filter(|soil| !lists("materials", "name", soil)).collect()
}

fn invalid(pointer: &str, detail: String) -> Error {
    Error::Invalid(vec![Fault::new(pointer, detail)])
}
