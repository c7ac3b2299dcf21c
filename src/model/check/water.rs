//! The faults of a section's sources of pore pressure.

use super::faults::{Faults, Range};
use super::quantities::MAX_STRESS;
use crate::model::{
    Job, LoadDirection, PiezometricLine, Place, Point, Pools, Section, Seepage, Strata, Water, figure, quoted,
    suggestion,
};

const MAX_LINES: usize = 100;
const MAX_DRAIN_POINTS: usize = 1000;
/// The greatest permeability of a section over its least. Past this, rounding swamps the flow in the tighter soil.
const MAX_CONTRAST: f64 = 1e10;

/// The points of the water's own lines, drains and pore pressures.
pub(super) fn points(water: &Water) -> usize {
    let drains = water.seepage.iter().flat_map(|seepage| &seepage.drains).map(Vec::len);
    water.lines.values().map(|line| line.line().points().len()).chain(drains).sum::<usize>()
        + water.pore_pressures.len()
        + water.reference_lines.iter().map(|reference| reference.line.len()).sum::<usize>()
}

pub(super) fn all(section: &Section, faults: &mut Faults) {
    piezometric_lines(section, faults);
    excess_pressures(section, faults);
    let Some(water) = &section.water else { return };
    sources(water, faults);
    reference_lines(water, faults);
    if water.lines.len() > MAX_LINES {
        faults.add("/section/water/lines", format!("has {} lines, past the limit of {MAX_LINES}", water.lines.len()));
    }
    if water.lines.keys().any(|name| name.trim().is_empty() || name.chars().count() > 200) {
        faults.add("/section/water/lines", "each line needs a name, of at most 200 characters");
    }
    if !water.pore_pressures.is_empty() {
        pore_pressures(&water.pore_pressures, faults);
    }
    if let Some(given) = &water.seepage {
        seepage(section, given, faults);
    }
}

/// Sources that are missing, or that contradict one another.
fn sources(water: &Water, faults: &mut Faults) {
    let (has_table, has_points) = (water.has_table(), !water.pore_pressures.is_empty());
    let mut refuse = |is_wrong: bool, field: &str, why: &str| {
        if is_wrong {
            faults.add(format!("/section/water/{field}"), why);
        }
    };
    let has_any = has_table || has_points || water.seepage.is_some() || !water.lines.is_empty();
    refuse(!has_any, "table", "is required unless `lines`, `pore_pressures` or `seepage` is given");
    if water.seepage.is_some() {
        refuse(has_table, "table", "give `table` or `seepage`, not both: seepage finds its own table");
        refuse(has_points, "pore_pressures", "give `pore_pressures` or `seepage`, not both");
        refuse(!water.ponds, "ponds", "cannot be false with `seepage`, whose levels load the ground that they cover");
    }
    for (is_given, field) in
        [(water.phreatic_correction, "phreatic_correction"), (water.specific_yield.is_some(), "specific_yield")]
    {
        refuse(is_given && has_any && !has_table, field, "acts on `table`, and there is none");
        refuse(
            is_given && has_table && has_points,
            field,
            "acts on the table's pressures, which `pore_pressures` replace",
        );
    }
}

fn reference_lines(water: &Water, faults: &mut Faults) {
    const POINTER: &str = "/section/water/reference_lines";
    let is_plain = water.has_table() && water.pore_pressures.is_empty() && water.ponds && !water.phreatic_correction;
    let is_steady = water.specific_yield.is_none() && water.drawdown_to.is_none();
    if !(water.reference_lines.is_empty() || is_plain && is_steady) {
        let others = "`pore_pressures`, `ponds`, `phreatic_correction`, `specific_yield` or `drawdown_to`";
        faults.add(POINTER, format!("start from `table`, and cannot go with {others}"));
    }
    for (i, reference) in water.reference_lines.iter().enumerate() {
        for (side, name) in [("above", &reference.above), ("below", &reference.below)] {
            if let Some(name) = name.as_ref().filter(|name| !water.lines.contains_key(*name)) {
                let hint = suggestion(name, water.lines.keys().take(MAX_LINES).map(String::as_str));
                faults.add(
                    format!("{POINTER}/{i}/{side}"),
                    format!("`water.lines` has no line named {}{hint}", quoted(name)),
                );
            }
        }
    }
}

/// The shares of fills and loads that the pore water carries, and loads that spread.
fn excess_pressures(section: &Section, faults: &mut Faults) {
    let fills = section.materials.iter().enumerate().map(|(i, fill)| ("materials", i, &fill.excess_pore_pressure));
    let loads = section.loads.iter().enumerate().map(|(i, load)| ("loads", i, &load.excess_pore_pressure));
    for (list, i, shares) in fills.chain(loads) {
        let pointer = format!("/section/{list}/{i}/excess_pore_pressure");
        match shares.keys().find(|name| section.materials.iter().all(|material| material.name != **name)) {
            Some(name) => faults.add(pointer, format!("no material is named {}", quoted(name))),
            None => _ = shares.values().all(|&share| faults.within(&pointer, share, Range::from_zero(1.0))),
        }
    }
    for (i, load) in section.loads.iter().enumerate() {
        if load.spread.is_some() && (load.pressure_to.is_some() || load.direction != LoadDirection::Vertical) {
            faults.add(format!("/section/loads/{i}/spread"), "is for a vertical load with no `pressure_to`");
        }
        if !load.excess_pore_pressure.is_empty() && load.consolidation != Some(1.0) {
            let why = "must be 1 with `excess_pore_pressure`, which already says what the soil does not carry";
            faults.add(format!("/section/loads/{i}/consolidation"), why);
        }
    }
}

fn piezometric_lines(section: &Section, faults: &mut Faults) {
    let known = || section.water.iter().flat_map(|water| water.lines.keys()).take(MAX_LINES).map(String::as_str);
    for (i, material) in section.materials.iter().enumerate() {
        let Some(line) = &material.piezometric_line else { continue };
        let pointer = format!("/section/materials/{i}/piezometric_line");
        if material.ru.is_some() {
            faults.add(&pointer, "give ru or piezometric_line, not both");
        }
        let fields: &[&str] = if matches!(line, PiezometricLine::Named(_)) { &[""] } else { &["/top", "/bottom"] };
        for (field, name) in fields.iter().zip(line.names()) {
            if !section.water.as_ref().is_some_and(|water| water.lines.contains_key(name)) {
                let detail = format!("`water.lines` has no line named {}{}", quoted(name), suggestion(name, known()));
                faults.add(format!("{pointer}{field}"), detail);
            }
        }
    }
}

fn pore_pressures(points: &[[f64; 3]], faults: &mut Faults) {
    const POINTER: &str = "/section/water/pore_pressures";
    let ranges = [Range::COORDINATE, Range::COORDINATE, Range::around_zero(MAX_STRESS)];
    let is_in_range = points.iter().enumerate().all(|(i, point)| {
        (0..3).all(|axis| faults.within(format_args!("{POINTER}/{i}/{axis}"), point[axis], ranges[axis]))
    });
    if !is_in_range {
        return;
    }
    // Adding zero turns a negative zero into a plain one.
    let place = |i: usize| [points[i][0] + 0.0, points[i][1] + 0.0];
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by(|&a, &b| place(a)[0].total_cmp(&place(b)[0]).then(place(a)[1].total_cmp(&place(b)[1])));
    let differ = |pair: &&[usize]| place(pair[0]) == place(pair[1]) && points[pair[0]][2] != points[pair[1]][2];
    if let Some(pair) = order.windows(2).find(differ) {
        faults.add(format!("{POINTER}/{}", pair[1]), format!("is where point {} is, with another pressure", pair[0]));
    }
}

fn seepage(section: &Section, seepage: &Seepage, faults: &mut Faults) {
    if seepage.levels() == [None, None] {
        faults.add("/section/water/seepage", "needs a water level: `left`, `right` or both");
    }
    let mut permeabilities = Vec::new();
    for (i, material) in section.materials.iter().enumerate() {
        let mut used = section.layers.iter().map(|l| &l.material).chain(section.regions.iter().map(|r| &r.material));
        let pointer = format!("/section/materials/{i}/permeability");
        match &material.permeability {
            _ if !used.any(|name| *name == material.name) => {}
            Some(permeability) => permeabilities.push((permeability.k, pointer)),
            None if material.impenetrable => {}
            None => faults.add(pointer, "is required, since `water.seepage` flows through this soil"),
        }
    }
    let greatest = permeabilities.iter().map(|(k, _)| *k).fold(0.0, f64::max);
    for (_, pointer) in permeabilities.iter().filter(|(k, _)| k * MAX_CONTRAST * (1.0 + 1e-9) < greatest) {
        let (least, contrast) = (greatest / MAX_CONTRAST, figure(MAX_CONTRAST));
        let detail = format!("must be at least {least:.1e}: permeabilities may differ by a factor of {contrast}");
        faults.add(format!("{pointer}/k"), detail);
    }
    let count: usize = seepage.drains.iter().map(Vec::len).sum();
    if count > MAX_DRAIN_POINTS {
        faults
            .add("/section/water/seepage/drains", format!("have {count} points, past the limit of {MAX_DRAIN_POINTS}"));
    }
    for (i, drain) in seepage.drains.iter().enumerate() {
        let pointer = format!("/section/water/seepage/drains/{i}");
        let is_bounded = drain.iter().flatten().all(|&value| faults.within(&pointer, value, Range::COORDINATE));
        if is_bounded && drain.windows(2).all(|pair: &[Point]| pair[0] == pair[1]) {
            faults.add(pointer, "needs at least two different points");
        }
    }
}

/// A seepage level must stay on its own side, and one must reach the soil.
pub(super) fn levels(job: &Job, strata: &Strata, faults: &mut Faults) {
    let Some(water) = &job.section.water else { return };
    let (Some(seepage), Some(pools)) = (&water.seepage, Pools::new(water, strata, job.units)) else { return };
    let given = || (0..2).filter_map(|end| Some((end, pools.means[end]?)));
    for (end, level) in given().filter(|&(end, level)| pools.overtops(end, level)) {
        let detail = format!(
            "puts the water at {}, over the highest ground at {}, so it would flow across the section",
            figure(level),
            figure(pools.relief[1])
        );
        faults.add(Place::SeepageLevel(end).pointer(), detail);
    }
    let is_dry = |(end, level): (usize, f64)| {
        let strip = if end == 0 { strata.strips.first() } else { strata.strips.last() };
        let foot = strip.and_then(|strip| strip.bands.last()).map_or(f64::MAX, |band| band.bottom[end]);
        pools.reach(end, level).is_none() && (seepage.closed_ends || level < foot)
    };
    if given().next().is_some() && given().all(is_dry) {
        let below = if seepage.closed_ends { "the ground at its end, which is closed" } else { "the soil at its end" };
        faults.add(
            "/section/water/seepage",
            format!("lets no water in: each level is an elevation, and lies below {below}"),
        );
    }
}
