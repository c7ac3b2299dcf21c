//! Where each given yield stress holds. Points are in the job's coordinates.

use crate::model::{self, Error, Job, Line, Material, Point, Section, Strata, Units, interpolate};

/// The yield stresses that were given for one stage.
pub(crate) struct Preconsolidation {
    /// Strata whose material is 0 in the layers and 1 more than its index in a region, and the entry of each.
    regions: Option<(Strata, Vec<Option<Entry>>)>,
    /// With the entries above and below each, by rising x.
    lines: Vec<(Line, [Vec<Entry>; 2])>,
}

/// Its POP is the state's, and `yield_stress + per_stress * (the effective stress at the point)`.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) index: usize,
    pub(crate) at: Point,
    pub(crate) yield_stress: f64,
    pub(crate) per_stress: f64,
}

/// Up to four entries, and their weights.
pub(crate) type Shares = [Option<(Entry, f64)>; 4];

impl Preconsolidation {
    /// For each stage and then the present, or none if the section has no history.
    pub(super) fn all(job: &Job) -> Result<Vec<Self>, Error> {
        let section = &job.section;
        if section.stages.is_empty() && section.preconsolidation.is_empty() {
            return Ok(Vec::new());
        }
        let earlier = section.stages.iter().enumerate().map(|(i, stage)| (Some(i), section.at_stage(stage)));
        let of_stage = |(stage, then): (Option<usize>, Section)| {
            let own = section.preconsolidation.iter().enumerate().filter(|(_, given)| given.stage == stage);
            Self::new(then, own, job.units)
        };
        earlier.chain([(None, section.clone())]).map(of_stage).collect()
    }

    fn new<'a>(
        section: Section,
        entries: impl Iterator<Item = (usize, &'a model::Preconsolidation)>,
        units: Units,
    ) -> Result<Self, Error> {
        let mut owners = vec![None; section.regions.len() + 1];
        let mut lines: Vec<(Line, [Vec<Entry>; 2])> = Vec::new();
        for (index, given) in entries {
            let per_stress = given.ocr.map_or(-f64::from(given.yield_stress.is_some()), |ocr| ocr - 1.0);
            let entry = Entry { index, at: given.at, yield_stress: given.yield_stress.unwrap_or(0.0), per_stress };
            if let Some(owner) = given.region.and_then(|region| owners.get_mut(region + 1)) {
                *owner = Some(entry);
                continue;
            }
            let side = usize::from(given.above.is_empty());
            let line = Line::new([&given.above, &given.below][side]);
            let known = lines.iter().position(|(known, _)| *known == line).unwrap_or(lines.len());
            if known == lines.len() {
                lines.push((line, Default::default()));
            }
            lines[known].1[side].push(entry);
        }
        lines.iter_mut().flat_map(|(_, sides)| sides).for_each(|side| side.sort_by(|a, b| a.at[0].total_cmp(&b.at[0])));
        let regions = owners.iter().any(Option::is_some).then(|| by_region(section, units)).transpose()?;
        Ok(Self { regions: regions.map(|strata| (strata, owners)), lines })
    }

    /// The entry of the region that holds a point, or else those of the nearest lines over and under it.
    pub(crate) fn at(&self, [x, y]: Point) -> Option<Shares> {
        if let Some(entry) = self.of_region([x, y]) {
            return Some([Some((entry, 1.0)), None, None, None]);
        }
        let spans = |line: &Line| matches!(line.points(), [first, .., last] if first[0] <= x && x <= last[0]);
        let lines = || self.lines.iter().filter(|(line, _)| spans(line)).map(|(line, sides)| (line.y_at(x), sides));
        let over = lines().filter(|line| line.0 > y).min_by(|a, b| a.0.total_cmp(&b.0));
        let under = lines().filter(|line| line.0 <= y).max_by(|a, b| a.0.total_cmp(&b.0));
        let [over, under] = [(over, 1), (under, 0)]
            .map(|(line, side)| line.map(|(y, sides)| (y, &sides[side][..])).filter(|(_, side)| !side.is_empty()));
        let down = match (over, under) {
            (Some((top, _)), Some((bottom, _))) => (top - y) / (top - bottom),
            (None, None) => return None,
            _ => f64::from(over.is_none()),
        };
        let [[a, b], [c, d]] = [(over, 1.0 - down), (under, down)]
            .map(|(line, weight)| line.map_or([None; 2], |(_, entries)| along(entries, x, weight)));
        Some([a, b, c, d])
    }

    fn of_region(&self, [x, y]: Point) -> Option<Entry> {
        let (strata, owners) = self.regions.as_ref()?;
        let strip = strata.strips.get(strata.strips.partition_point(|strip| strip.x[1] < x))?;
        let bottom = |ends: [f64; 2]| interpolate([strip.x[0], ends[0]], [strip.x[1], ends[1]], x);
        let band = strip.bands.iter().find(|band| bottom(band.bottom) <= y).or(strip.bands.last())?;
        owners[band.material]
    }
}

/// The entries on either side of `x`, which share a weight.
fn along(entries: &[Entry], x: f64, weight: f64) -> [Option<(Entry, f64)>; 2] {
    let next = entries.partition_point(|entry| entry.at[0] <= x);
    match (entries.get(next.wrapping_sub(1)), entries.get(next)) {
        (Some(&left), Some(&right)) => {
            let share = (x - left.at[0]) / (right.at[0] - left.at[0]);
            [Some((left, weight * (1.0 - share))), Some((right, weight * share))]
        }
        (left, right) => [left.or(right).map(|&entry| (entry, weight)), None],
    }
}

fn by_region(mut section: Section, units: Units) -> Result<Strata, Error> {
    let named = |i: usize| Material { name: i.to_string(), ..Material::default() };
    section.materials = (0..=section.regions.len()).map(named).collect();
    section.layers.iter_mut().for_each(|layer| layer.material = 0.to_string());
    section.regions.iter_mut().zip(1..).for_each(|(region, i): (_, usize)| region.material = i.to_string());
    Strata::resolved(&section, units).map_err(Error::Invalid)
}
