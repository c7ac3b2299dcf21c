//! Surcharges, point loads, the earthquake and the tension crack.

use super::project::Points;
use super::xml::Element;
use crate::convert::conversion::{Draft, Read};
use crate::convert::geometry::{self, MAX_ITEMS, at_most, extent};
use crate::model::{Line, LineLoad, Load, LoadDirection, Quantity, Section, Seismic, TensionCrack, quoted};

/// `own` is the analysis's entry among the stability items.
pub(super) fn add(own: &Element, points: &Points, ground: &Line, section: &mut Section, draft: &mut Draft) -> Read<()> {
    at_most(
        own.all("Surcharges/Surcharge").chain(own.all("LineLoadPoints/LineLoadPoint")).count(),
        MAX_ITEMS,
        "loads",
    )?;
    let consolidation = section.materials.iter().any(|material| material.shansep.is_some()).then_some(1.0);
    for given in own.all("Surcharges/Surcharge") {
        section.loads.extend(surcharge(given, points, ground)?.into_iter().map(|load| Load { consolidation, ..load }));
        at_most(section.loads.len(), MAX_ITEMS, "straight stretches of surcharge")?;
    }
    for given in own.all("LineLoadPoints/LineLoadPoint") {
        let (load, [x, y]) = (given.get("LineLoad"), points.at(given.text("ID"))?);
        load.refuse_unknown(&["Value", "Direction"], "a point load")?;
        let (force, direction) = (load.or_zero("Value")?, load.get("Direction"));
        if force == 0.0 {
            continue;
        }
        let (plunge, trend) = (direction.optional("Plunge")?, direction.or_zero("Trend")?);
        if plunge != Some(90.0) {
            return Err(format!("a point load that is not vertical, with a trend of {trend}°, is not supported"));
        }
        if (ground.y_at(x) - y).abs() > 0.01 {
            draft.note(format!("The point load at [{x}, {y}] is moved to the ground."));
        }
        section.line_loads.push(LineLoad { x, force: Quantity::Constant(force), angle: 0.0 });
    }
    own.get("Seismic").refuse_unknown(&["Horizontal"], "the earthquake")?;
    let kh = own.or_zero("Seismic/Horizontal")?;
    section.seismic = (kh != 0.0).then_some(Seismic { kh: Quantity::Constant(kh) });
    Ok(())
}

/// A surcharge is a fill between a line and the ground, and its `Pressure` is that fill's unit weight.
fn surcharge(given: &Element, points: &Points, ground: &Line) -> Read<Vec<Load>> {
    given.refuse_unknown(&["ID", "Pressure", "Direction", "DataPoints"], "a surcharge")?;
    let direction = match given.text("Direction") {
        None | Some("Vertical") => LoadDirection::Vertical,
        Some("Normal") => LoadDirection::Normal,
        Some(other) => return Err(format!("a surcharge in the direction {} is not supported", quoted(other))),
    };
    let (top, weight) = (geometry::line(&points.of(given)?, "a surcharge")?, given.or_zero("Pressure")?);
    let ([left, right], floor) = (extent(&top), top.cut_off_at(ground));
    let corners = floor.within(left, right).iter().chain(top.points()).map(|point| point[0]);
    let mut xs: Vec<f64> = corners.collect();
    xs.sort_by(f64::total_cmp);
    xs.dedup_by(|b, a| *b - *a < 1e-6);
    let stretch = |pair: &[f64]| {
        let heights = [top.y_at(pair[0]) - ground.y_at(pair[0]), top.y_before(pair[1]) - ground.y_before(pair[1])];
        let [first, last] = heights.map(|height| weight * height.max(0.0));
        let pressure_to = (first != last).then_some(Quantity::Constant(last));
        (first.abs().max(last.abs()) > 1e-9).then(|| Load {
            pressure_to,
            direction,
            ..Load::new([pair[0], pair[1]], Quantity::Constant(first))
        })
    };
    Ok(xs.windows(2).filter_map(stretch).collect())
}

/// A crack's line becomes its depth at `x`, where the critical slip is expected to enter; or its greatest depth.
pub(super) fn crack(
    given: &Element,
    points: &Points,
    ground: &Line,
    x: Option<f64>,
    draft: &mut Draft,
) -> Read<Option<TensionCrack>> {
    match given.text("TensionOption") {
        None | Some("None") => return Ok(None),
        Some("Surface") => {}
        Some(other) => return Err(format!("a tension crack that is given by {} is not supported", quoted(other))),
    }
    let line = geometry::line(&points.of(given)?, "the tension crack")?;
    let (depth_at, [left, right]) = (|x: f64| ground.y_at(x) - line.y_at(x), extent(&line));
    let deepest = line.points().iter().map(|point| depth_at(point[0])).fold(0.0, f64::max);
    let depth = x.map_or(deepest, |x| if (left..=right).contains(&x) { depth_at(x).max(0.0) } else { 0.0 });
    let filled = given.or_zero("PctFilledWithWater")?;
    draft.note(format!("The tension crack's line becomes a crack {depth:.2} deep everywhere, whose water weighs what the groundwater does."));
    Ok((depth > 0.0)
        .then_some(TensionCrack { depth, water_fraction: if filled > 1.0 { filled / 100.0 } else { filled } }))
}
