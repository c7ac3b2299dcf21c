//! The ground, layers and regions of a section, resolved into vertical strips.

mod faults;
mod resolve;
mod sides;
mod strip;

pub(crate) use strip::{Band, StrataStrip};

use self::sides::Sliver;
use self::strip::ALIGNED;
use super::{Fault, Point, Section, Units};

/// Which material lies where. Every boundary is straight within a strip.
#[derive(Clone, Debug)]
pub(crate) struct Strata {
    /// Left to right, with no gaps.
    pub(crate) strips: Vec<StrataStrip>,
    /// What was left out where a side leans or is ragged.
    pub(crate) trimmed: Vec<Sliver>,
}

impl Strata {
    /// Resolves the geometry, or gives every fault in it.
    pub(crate) fn new(section: &Section, units: Units) -> Result<Self, Vec<Fault>> {
        let strata = Self::resolved(section, units)?;
        nothing_to_slide(&strata, section).map_or(Ok(strata), |fault| Err(vec![fault]))
    }

    /// The same, even if nothing could slide.
    pub(crate) fn resolved(section: &Section, units: Units) -> Result<Self, Vec<Fault>> {
        let faults = faults::of(section);
        if !faults.is_empty() {
            return Err(faults);
        }
        let (mut strips, gaps) = resolve::strips(section, units).map_err(|fault| vec![fault])?;
        let trimmed = sides::trim(&mut strips, units);
        let strata = Self { strips, trimmed };
        let [left, right] = strata.extent();
        if let Some(gap) = gaps.iter().find(|gap| gap.x[1] > left && gap.x[0] < right) {
            return Err(vec![gap.fault()]);
        }
        Ok(strata)
    }

    /// The least and greatest x.
    pub(crate) fn extent(&self) -> [f64; 2] {
        [self.strips.first().map_or(0.0, |first| first.x[0]), self.strips.last().map_or(0.0, |last| last.x[1])]
    }

    /// The upper outline, left to right.
    pub(crate) fn ground(&self) -> Vec<Point> {
        let mut points: Vec<Point> =
            self.strips.iter().flat_map(|strip| [0, 1].map(|side| [strip.x[side], strip.ground[side]])).collect();
        points.dedup_by(|b, a| a[0] == b[0] && (a[1] - b[1]).abs() < ALIGNED);
        points
    }
}

fn nothing_to_slide(strata: &Strata, section: &Section) -> Option<Fault> {
    let mut bands = strata.strips.iter().flat_map(|strip| &strip.bands);
    let place = if section.layers.is_empty() { "/section/regions" } else { "/section/layers" };
    if bands.all(|band| section.materials[band.material].impenetrable) {
        return Some(Fault::new(place, "there is no soil between the ground and the hard base, so nothing can slide"));
    }
    let ground = strata.ground();
    let is_level = ground.iter().all(|point| (point[1] - ground[0][1]).abs() < ALIGNED);
    let is_shaken = section.seismic.as_ref().is_some_and(|seismic| seismic.kh.mean() != 0.0);
    (is_level && section.loads.is_empty() && section.line_loads.is_empty() && !is_shaken).then(|| {
        let place = if section.ground.is_empty() { place } else { "/section/ground" };
        let hint = if strata.trimmed.is_empty() {
            ""
        } else {
            "; a nearly vertical drop to the edge is taken for the section's side, so draw ground beyond a face's toe"
        };
        Fault::new(place, format!("the ground is level and carries no load, so nothing can slide{hint}"))
    })
}
