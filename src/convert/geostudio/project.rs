//! The parts of the model that belong to one analysis.

use std::collections::BTreeMap;

use super::xml::Element;
use crate::convert::conversion::{Draft, Read};
use crate::convert::geometry::{MAX_REGIONS, area, at_most};
use crate::model::{Point, Units, quoted};

pub(super) struct Setup<'a> {
    pub(super) model: &'a Element,
    pub(super) analysis: &'a Element,
    /// Its search, piezometric lines, loads and reinforcement.
    pub(super) stability: &'a Element,
    pub(super) water: &'a Element,
}

/// The points that an analysis's own lines and loads refer to, by number.
pub(super) struct Points<'a>(BTreeMap<&'a str, Point>);

impl<'a> Setup<'a> {
    pub(super) fn new(model: &'a Element, analysis: &'a Element) -> Self {
        let entry = |path| model.with(path, "AnalysisID", analysis.text("ID")).unwrap_or(model.get("")).get("Entry");
        Self { model, analysis, stability: entry("StabilityItems/StabilityItem"), water: entry("WaterItems/WaterItem") }
    }

    pub(super) fn name(&self) -> &'a str {
        self.analysis.text("Name").unwrap_or("unnamed")
    }

    pub(super) fn parent(&self) -> Option<&'a Element> {
        self.model.with("Analyses/Analysis", "ID", self.analysis.text("ParentID"))
    }

    pub(super) fn units(&self) -> Read<Units> {
        match (self.model.text("Coordinates/EngCoords/UnitSystem"), self.water.optional("UnitWaterWeight")?) {
            (Some("Metric"), _) | (None, Some(9.0..11.0)) => Ok(Units::Si),
            (Some("Imperial"), _) | (None, Some(60.0..66.0)) => Ok(Units::Us),
            (system, _) => Err(format!("its system of units, {}, is not known", quoted(system.unwrap_or_default()))),
        }
    }

    pub(super) fn water_weight(&self) -> Read<f64> {
        let (units, given) = (self.units()?, self.water.optional("UnitWaterWeight")?);
        match given.unwrap_or(units.water_unit_weight()) {
            weight if (0.8..1.3).contains(&(weight / units.water_unit_weight())) => Ok(weight),
            weight => {
                Err(format!("its water weighs {weight}, so its values do not seem to be in {}", units.unit_weight()))
            }
        }
    }

    pub(super) fn points(&self, draft: &mut Draft) -> Read<Points<'a>> {
        Points::new(self.stability.all("DataPoints/DataPoint"), "Number", draft)
    }

    /// Each region that has a material, with that material's id. The largest is first.
    pub(super) fn regions(&self, draft: &mut Draft) -> Read<Vec<(&'a str, Vec<Point>)>> {
        let number = self.analysis.optional("GeometryId")?.unwrap_or(1.0) as usize;
        let geometry =
            self.model.all("Geometries/Geometry").nth(number.wrapping_sub(1)).ok_or("its geometry is missing")?;
        let context =
            self.model.with("Contexts/Context", "AnalysisID", self.analysis.text("ID")).ok_or("it has no materials")?;
        let known = ["AnalysisID", "IsDefined", "GeometryUsesMaterials"];
        if let Some(field) = context.unknown(&known).find(|field| !field.ends_with("BCs")) {
            return Err(format!("{} in the analysis is not supported", quoted(field)));
        }
        let uses = context.all("GeometryUsesMaterials/GeometryUsesMaterial");
        at_most(uses.clone().count(), MAX_REGIONS, "regions")?;
        let (points, mut regions) = (Points::new(geometry.all("Points/Point"), "ID", draft)?, Vec::new());
        let outlines: BTreeMap<_, _> =
            geometry.all("Regions/Region").map(|it| (it.text("ID"), it.text("PointIDs"))).collect();
        draft.count(outlines.len())?;
        for (owner, material) in uses.filter_map(|used| used.text("ID").zip(used.text("Entry"))) {
            let id = owner
                .strip_prefix("Regions-")
                .ok_or_else(|| format!("a material on {} is not supported", quoted(owner)))?;
            let Some(&Some(outline)) = outlines.get(&Some(id)) else { continue };
            let polygon = outline.split(',').map(|id| points.at(Some(id.trim()))).collect::<Read<Vec<_>>>()?;
            draft.count(polygon.len())?;
            regions.push((material, polygon));
        }
        if regions.len() < outlines.values().flatten().count() {
            draft.note("Regions that have no material in this analysis are left out.");
        }
        regions.sort_by(|a, b| area(&b.1).total_cmp(&area(&a.1)));
        Ok(regions)
    }
}

impl<'a> Points<'a> {
    fn new(points: impl Iterator<Item = &'a Element> + Clone, key: &str, draft: &mut Draft) -> Read<Self> {
        draft.count(points.clone().count())?;
        let mut known = BTreeMap::new();
        for point in points {
            if let Some((id, at)) = point.text(key).zip(point.as_point()?)
                && known.insert(id, at).is_some_and(|other| other != at)
            {
                return Err(format!("two of its points have the number {}", quoted(id)));
            }
        }
        Ok(Self(known))
    }

    pub(super) fn at(&self, id: Option<&str>) -> Read<Point> {
        let id = id.unwrap_or_default();
        self.0.get(id).copied().ok_or_else(|| format!("it refers to the point {}, which is missing", quoted(id)))
    }

    /// The points that an item lists.
    pub(super) fn of(&self, item: &Element) -> Read<Vec<Point>> {
        item.all("DataPoints/DataPoint").map(|point| self.at(point.own_text())).collect()
    }
}
