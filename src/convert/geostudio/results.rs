//! What GeoStudio stored for an analysis: its time steps, and the critical surface of each.

use std::collections::BTreeSet;

use super::project::Setup;
use super::table;
use crate::convert::archive::Archive;
use crate::convert::conversion::{Draft, Read, Stored};
use crate::convert::geometry::MAX_LINE_POINTS;
use crate::model::{Circle, Line, Point, Surface};

/// A greater F is the code of an error.
const ERROR_CODES: f64 = 900.0;
/// A point within this share of the radius is on the circle.
const ON_CIRCLE: f64 = 1e-5;

/// One time step, or the only state of an analysis that has none.
pub(super) struct Step {
    pub(super) number: String,
    /// The analysis's own folder or, if only its seepage was solved, that one's.
    pub(super) folder: String,
    critical: Option<Trial>,
}

#[derive(Clone, Copy)]
struct Trial {
    number: f64,
    factor: f64,
    /// Its centre is the axis of moments, if the analysis has one.
    circle: Option<Circle>,
    beta: Option<f64>,
}

pub(super) struct Steps {
    all: Vec<Step>,
    governing: usize,
}

impl Steps {
    pub(super) fn find(setup: &Setup, archive: &mut Archive) -> Read<Self> {
        let numbers = |folder: &str, file: &str| -> Vec<String> {
            let names = archive.names_after(folder).filter_map(|name| name.strip_suffix(file)?.strip_suffix('/'));
            let numbers: BTreeSet<(u32, &str)> = names.filter_map(|name| Some((name.parse().ok()?, name))).collect();
            numbers.into_iter().map(|(_, name)| name.to_owned()).collect()
        };
        let own = folder_of(setup.name(), archive).unwrap_or_default();
        let mut all = Vec::new();
        let solved = if own.is_empty() { Vec::new() } else { numbers(&own, "slip_surface.csv") };
        let seepage = seepage_folder(setup, archive).filter(|_| solved.is_empty());
        if let Some(folder) = seepage {
            let mut found = numbers(&folder, "node.csv");
            if !setup.water.text("ResultInputInfo/Path/path").is_some_and(|path| path.ends_with("(all)")) {
                found.drain(..found.len().saturating_sub(1));
            }
            all.extend(found.into_iter().map(|number| Step { number, folder: folder.clone(), critical: None }));
        }
        for number in solved {
            let critical = critical(archive, &format!("{own}{number}/slip_surface.csv"))?;
            all.push(Step { number, folder: own.clone(), critical });
        }
        let factor = |i: &usize| all[*i].critical.map_or(f64::MAX, |trial| trial.factor);
        let governing = (0..all.len()).rev().min_by(|a, b| factor(a).total_cmp(&factor(b))).unwrap_or(0);
        Ok(Self { all, governing })
    }

    /// The one with the lowest stored F, or else the last.
    pub(super) fn governing(&self) -> Option<&Step> {
        self.all.get(self.governing)
    }

    pub(super) fn others(&self) -> impl Iterator<Item = &Step> {
        self.all.iter().enumerate().filter(|(i, _)| *i != self.governing).map(|(_, step)| step)
    }

    pub(super) fn describe(&self, draft: &mut Draft) {
        if let Some(step) = self.governing().filter(|_| self.all.len() > 1) {
            let why = if step.critical.is_some() { "which has the lowest stored F" } else { "the last" };
            let (number, count) = (&step.number, self.all.len());
            draft.note(format!("This is step {number}, {why}, of {count} time steps. The others are listed after the file's analyses, as far as there is room."));
        }
    }
}

/// The folder of the analysis from which this one takes its pore pressures.
pub(super) fn seepage_folder(setup: &Setup, archive: &Archive) -> Option<String> {
    let parent = setup.parent().filter(|_| setup.water.text("ResultInputInfo/Option") == Some("Parent"))?;
    folder_of(parent.text("Name")?, archive)
}

/// With its closing slash. A character that no file's name may hold is written as `&` and a digit.
fn folder_of(name: &str, archive: &Archive) -> Option<String> {
    let exact = format!("{}/", name.to_lowercase());
    if !name.contains(['/', '\\']) && archive.names_after(&exact).next().is_some() {
        return Some(exact);
    }
    let is_escaped = |folder: &&str| {
        let mut rest = folder.chars();
        let is_same = |letter: char| match rest.next() {
            Some('&') if "\\/:*?\"<>|&".contains(letter) => rest.next().is_some(),
            other => other == Some(letter),
        };
        exact[..exact.len() - 1].chars().all(is_same) && rest.next().is_none()
    };
    let mut folders = archive.names().filter_map(|name| Some(name.split_once('/')?.0));
    folders.find(is_escaped).map(|folder| format!("{folder}/"))
}

fn critical(archive: &mut Archive, name: &str) -> Read<Option<Trial>> {
    let columns: [&[&str]; 7] = [
        &["SlipFOS"],
        &["SlipNum"],
        &["SlipCenterX"],
        &["SlipCenterY"],
        &["SlipRadius", "SlipRadiusX"],
        &["SlipFOSMean"],
        &["SlipFOSStdDev"],
    ];
    let trials =
        table::read(archive, name, columns)?.into_iter().filter_map(|[factor, number, x, y, radius, mean, sd]| {
            Some(Trial {
                number: number?,
                factor: factor.filter(|factor| (0.0..ERROR_CODES).contains(factor))?,
                circle: x
                    .zip(y)
                    .zip(radius.filter(|&radius| radius > 0.0))
                    .map(|((x, y), radius)| Circle { center: [x, y], radius }),
                beta: mean.zip(sd.filter(|&sd| sd > 0.0)).map(|(mean, sd)| (mean - 1.0) / sd),
            })
        });
    Ok(trials.min_by(|a, b| a.factor.total_cmp(&b.factor)))
}

impl Step {
    pub(super) fn stored(&self, archive: &mut Archive) -> Read<Option<Stored>> {
        let Some(trial) = self.critical else { return Ok(None) };
        let names = ["interslice", "intercolumn"]
            .map(|kind| format!("{}{}/{kind}_{}.csv", self.folder, self.number, trial.number));
        let mut surface = None;
        if let Some(name) = names.iter().find(|name| archive.has(name)) {
            let rows = table::read(archive, name, [&["X", "XZCoord"], &["Y"]])?;
            let points: Vec<Point> = rows.into_iter().filter_map(|[x, y]| Some([x?, y?])).collect();
            let points = Line::new(&points).points().to_vec();
            surface = (2..=MAX_LINE_POINTS).contains(&points.len()).then(|| Surface {
                circle: trial.circle.and_then(|circle| through(&points, circle)),
                points,
                ..Surface::default()
            });
        }
        Ok(Some(Stored { factor_of_safety: Some(trial.factor), beta: trial.beta, surface }))
    }
}

/// The circle of a stored radius on which the points lie, except where they follow the bedrock above it.
fn through(points: &[Point], stored: Circle) -> Option<Circle> {
    let (&[a, .., b], radius) = (points, stored.radius) else { return None };
    let chord = (b[0] - a[0]).hypot(b[1] - a[1]);
    let rise = (radius * radius / (chord * chord) - 0.25).sqrt();
    let center = [a[0].midpoint(b[0]) - rise * (b[1] - a[1]), a[1].midpoint(b[1]) + rise * (b[0] - a[0])];
    let beyond = |center: Point| points.iter().map(move |[x, y]| (x - center[0]).hypot(y - center[1]) / radius - 1.0);
    // Any polyline's ends lie on some circle, so a point between them must too.
    let fits = |center: &Point| {
        beyond(*center).all(|gap| gap < ON_CIRCLE) && beyond(*center).filter(|gap| gap.abs() < ON_CIRCLE).count() > 3
    };
    [stored.center, center].into_iter().find(fits).map(|center| Circle { center, radius })
}
