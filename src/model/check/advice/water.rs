//! Water that cannot be as it is drawn, or that does nothing. Soils and loads are taken at their means.

use std::collections::BTreeMap;

use super::reach::{Reach, reaches};
use crate::model::{Job, Line, Material, Place, Pools, Quantity, Strata, Warning, Water, quoted};

/// A pond no deeper than this, in metres, or no further from level, is a matter of drawing.
const PUDDLE: f64 = 0.1;
/// A negative effective stress less than this head of water, in metres, is a matter of rounding.
const SLIGHT_UPLIFT: f64 = 0.01;

pub(super) fn all(job: &Job, strata: &Strata, warnings: &mut Vec<Warning>) {
    let Some(water) = &job.section.water else { return };
    warnings.extend(fixed_pore_pressures(job, water));
    warnings.extend(overtopping(job, water, strata));
    let weight = water.unit_weight.unwrap_or(job.units.water_unit_weight());
    let ground = Line::new(&strata.ground());
    let level = |table: Line, when| {
        let table = if water.ponds { table } else { table.cut_off_at(&ground) };
        Level { job, water, weight, reaches: reaches(strata, &table, &job.section.loads), when }
    };
    let Some(table) = water.mean_table() else {
        let pools = Pools::new(water, strata, job.units);
        let surface = pools.map(|pools| level(pools.surface(), String::new()));
        return warnings.extend(surface.iter().flat_map(Level::ru_under_pond));
    };
    let mean = level(table, String::new());
    let high = water.offset.as_ref().filter(|offset| offset.random().is_some()).map(|offset| {
        let when = format!(" when water.offset is {:.2} {}", offset.high(), job.units.length());
        level(water.table.line().raised(offset.high()), when)
    });
    warnings.extend(mean.floating().or_else(|| high.as_ref()?.floating()));
    warnings.extend(mean.ru_under_pond());
    warnings.extend(mean.sloping_pond());
    let is_raised = water.specific_yield.is_some() && !job.section.rainfall.is_empty();
    if !is_swept(job, "water.") && !is_raised {
        warnings.extend(high.unwrap_or(mean).below_base());
    }
}

fn is_swept(job: &Job, start: &str) -> bool {
    job.analysis.sweep.as_ref().is_some_and(|sweep| sweep.variable.starts_with(start))
}

fn fixed_pore_pressures(job: &Job, water: &Water) -> Option<Warning> {
    let is_moved = water.offset.is_some() || is_swept(job, "water.offset") || is_swept(job, "water.table");
    (is_moved && !water.pore_pressures.is_empty()).then(|| {
        let message = "water.pore_pressures stay as given when the water is raised or lowered, so a higher pond only \
                       holds the slope up and the result may be unsafe";
        Warning::new("pore_pressures_fixed", message)
    })
}

/// An uncertain seepage level that can pass the highest ground.
fn overtopping(job: &Job, water: &Water, strata: &Strata) -> Option<Warning> {
    let (pools, levels) = (Pools::new(water, strata, job.units)?, water.seepage.as_ref()?.levels());
    let offset = water.offset.as_ref().map_or(0.0, Quantity::high);
    let end = (0..2).find(|&end| levels[end].is_some_and(|level| pools.overtops(end, level.high() + offset)))?;
    let message = format!(
        "{} can rise above the highest ground, at y = {:.2}. It is held there, so failure by overflow is not counted",
        Place::SeepageLevel(end).name(&job.section),
        pools.relief[1]
    );
    Some(Warning::new("overtopping_not_counted", message))
}

/// The section with its water at one level.
struct Level<'a> {
    job: &'a Job,
    water: &'a Water,
    /// The unit weight of water.
    weight: f64,
    reaches: Vec<Reach<'a>>,
    /// Says in a message which level this is, unless it is the mean.
    when: String,
}

impl Level<'_> {
    /// Whether a material has its pore pressure from the table.
    fn is_under_table(&self, material: &Material) -> bool {
        let is_only_source = self.water.pore_pressures.is_empty() && self.water.reference_lines.is_empty();
        material.ru.is_none() && material.piezometric_line.is_none() && is_only_source
    }

    /// Where the table makes the vertical effective stress least, if that is negative.
    fn floating(&self) -> Option<Warning> {
        let (section, units) = (&self.job.section, self.job.units);
        let unit_weights = |material: &Material| {
            let above = material.unit_weight.as_ref().map_or(units.assumed_unit_weight(), Quantity::mean);
            [above, material.saturated_unit_weight.as_ref().map_or(above, Quantity::mean)]
        };
        let weights: Vec<[f64; 2]> = section.materials.iter().map(unit_weights).collect();
        if weights.iter().all(|[_, below]| *below >= self.weight) {
            return None;
        }
        let (mut least, mut place) = (-SLIGHT_UPLIFT * units.metre() * self.weight, None);
        for (reach, end) in self.reaches.iter().flat_map(|reach| [(reach, 0), (reach, 1)]) {
            let pressure = |boundary| self.weight * reach.head(boundary)[end].max(0.0);
            let mut total = pressure(reach.strip.ground) + reach.surcharge(&section.loads, end);
            let slope = (reach.table[1] - reach.table[0]) / (reach.x[1] - reach.x[0]);
            let correction = if self.water.phreatic_correction { 1.0 / (1.0 + slope * slope) } else { 1.0 };
            let pressure = |boundary| correction * pressure(boundary);
            for band in &reach.strip.bands {
                let [top, bottom] = [band.top, band.bottom].map(|boundary| reach.along(boundary)[end]);
                let (table, [above, below]) = (reach.table[end].min(top).max(bottom), weights[band.material]);
                let at_top = total - pressure(band.top);
                total += above * (top - table) + below * (table - bottom);
                let material = &section.materials[band.material];
                if material.impenetrable || !self.is_under_table(material) {
                    continue;
                }
                for (stress, y) in [(at_top, top), (total - pressure(band.bottom), bottom)] {
                    if stress < least {
                        (least, place) = (stress, Some((material, [reach.x[end], y])));
                    }
                }
            }
        }
        let (material, [x, y]) = place?;
        let message = format!(
            "the water lifts the ground{}: the vertical effective stress in {} falls to {least:.1} {} at [{x:.2}, {y:.2}]. \
             No factor of safety covers that; check the unit weights and the water table, then check for flotation",
            self.when,
            quoted(&material.name),
            units.stress()
        );
        Some(Warning::new("soil_floats", message))
    }

    /// For each soil with ru under a pond, where the pond is deepest.
    fn ru_under_pond(&self) -> impl Iterator<Item = Warning> {
        let (materials, units) = (&self.job.section.materials, self.job.units);
        let mut deepest = BTreeMap::new();
        for reach in &self.reaches {
            let (depth, x) = deeper_end(reach);
            for band in &reach.strip.bands {
                let has_ru = materials[band.material].ru.is_some() && !materials[band.material].impenetrable;
                if has_ru && depth > deepest.get(&band.material).map_or(PUDDLE * units.metre(), |&(most, _)| most) {
                    deepest.insert(band.material, (depth, x));
                }
            }
        }
        deepest.into_iter().map(move |(i, (depth, x))| {
            let message = format!(
                "{} has ru and lies under a pond, {depth:.2} {} deep at x = {x:.2}. The pond presses on it but adds no \
                 pore pressure, so the result may be unsafe; leave ru out of the soil under the pond",
                quoted(&materials[i].name),
                units.length()
            );
            Warning::new("ru_under_pond", message)
        })
    }

    /// The pond that is furthest from level. Two ponds may each have their own level.
    fn sloping_pond(&self) -> Option<Warning> {
        let puddle = PUDDLE * self.job.units.metre();
        let is_ponded = |reach: &Reach| deeper_end(reach).0 > puddle;
        let are_joined =
            |a: &Reach, b: &Reach| a.head(a.strip.ground)[1] > puddle && b.head(b.strip.ground)[0] > puddle;
        let ponds = self.reaches.chunk_by(are_joined).filter(|pond| is_ponded(&pond[0]));
        let fall = |pond: &[Reach]| {
            let levels = || pond.iter().flat_map(|reach| reach.table);
            levels().fold(f64::MIN, f64::max) - levels().fold(f64::MAX, f64::min)
        };
        let (fall, pond) = ponds.map(|pond| (fall(pond), pond)).max_by(|a, b| a.0.total_cmp(&b.0))?;
        let (from, to, unit) = (pond.first()?.x[0], pond.last()?.x[1], self.job.units.length());
        let depth = pond.iter().map(|reach| deeper_end(reach).0).fold(0.0, f64::max);
        (fall > puddle).then(|| {
            let message = format!(
                "the water table stands up to {depth:.2} {unit} above the ground between x = {from:.2} and {to:.2}, and \
                 falls {fall:.2} {unit} there. It loads the ground as a pond, which may hold the slope up, but a pond is \
                 level; where water seeps out, draw the table along the ground"
            );
            Warning::new("sloping_pond", message)
        })
    }

    /// A table under all the soil does nothing but set the suction, and is sound for that only if it is near.
    fn below_base(&self) -> Option<Warning> {
        let (materials, units) = (&self.job.section.materials, self.job.units);
        let (mut clearance, mut lowest, mut highest) = (f64::MAX, f64::MAX, f64::MIN);
        let mut sets_suction = false;
        for reach in &self.reaches {
            for band in reach.strip.bands.iter().filter(|band| !materials[band.material].impenetrable) {
                let [first, last] = reach.head(band.bottom);
                let (height, material) = (-first.max(last), &materials[band.material]);
                if height <= PUDDLE * units.metre() {
                    return None;
                }
                let is_capped = material.max_suction.as_ref().is_some_and(|cap| cap.high() <= self.weight * height);
                sets_suction |=
                    material.suction_friction_angle.is_some() && self.is_under_table(material) && !is_capped;
                clearance = clearance.min(height);
                lowest = lowest.min(band.bottom[0]).min(band.bottom[1]);
                highest = highest.max(band.top[0]).max(band.top[1]);
            }
        }
        let effect = match sets_suction {
            false => "it has no effect".into(),
            true if clearance <= highest - lowest => return None,
            true => format!(
                "it gives only suction, of {:.0} {} or more unless capped",
                self.weight * clearance,
                units.stress()
            ),
        };
        let message = format!(
            "the water table is at least {clearance:.2} {} below the hard base{}, so {effect}; water.table is an \
             elevation, not a depth, and the soil lies between y = {lowest:.2} and {highest:.2}",
            units.length(),
            self.when
        );
        Some(Warning::new("water_table_below_base", message))
    }
}

/// The greatest height of the table over the ground, and its x.
fn deeper_end(reach: &Reach) -> (f64, f64) {
    let depths = reach.head(reach.strip.ground);
    let end = usize::from(depths[1] > depths[0]);
    (depths[end], reach.x[end])
}
