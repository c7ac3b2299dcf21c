//! The layers of one stage, and its ground.

use std::collections::BTreeMap;

use super::documents::{Documents, Item};
use crate::convert::conversion::{Draft, Read};
use crate::convert::geometry::{self, MAX_ITEMS, MAX_REGIONS, area, at_most, extent};
use crate::model::{Line, Point, Strata, Units, quoted};

pub(super) struct Layers {
    /// The largest first, so that one which lies within another overrides it.
    pub(super) all: Vec<Layer>,
    pub(super) ground: Line,
    /// Whether the ground lies below the layers' outline anywhere.
    pub(super) is_excavated: bool,
    /// Its materials are the indices of the file's own layers.
    strata: Strata,
}

pub(super) struct Layer {
    pub(super) id: String,
    pub(super) soil: String,
    pub(super) polygon: Vec<Point>,
    /// Whether it is only a part of the layer with its id, above the phreatic line.
    pub(super) is_dry_part: bool,
}

impl Layers {
    pub(super) fn read(documents: &Documents, stage: Item, draft: &mut Draft) -> Read<Self> {
        let (geometry, soils) = (
            documents.linked("geometries", stage, "GeometryId")?,
            documents.linked("soillayers", stage, "SoilLayersId")?,
        );
        at_most(geometry.list("Layers").count().max(soils.list("SoilLayers").count()), MAX_REGIONS, "layers")?;
        let soils: BTreeMap<_, _> =
            soils.list("SoilLayers").filter_map(|it| it.id("LayerId").zip(it.id("SoilId"))).collect();
        let mut all = Vec::new();
        for layer in geometry.list("Layers") {
            let (id, polygon) = (layer.id("Id").unwrap_or_default(), layer.points("Points")?);
            draft.count(polygon.len())?;
            let name = quoted(layer.label().unwrap_or(&id));
            if area(&polygon) < 1e-6 {
                draft.note(format!("The layer {name} has no area, and is left out."));
                continue;
            }
            all.push(Layer {
                soil: soils.get(&id).ok_or(format!("the layer {name} has no soil"))?.clone(),
                id,
                polygon,
                is_dry_part: false,
            });
        }
        all.sort_by(|a, b| area(&b.polygon).total_cmp(&area(&a.polygon)));
        let strata = geometry::strata(all.iter().map(|layer| &layer.polygon), Units::Si)?;
        let mut ground = Line::new(&strata.ground());

        // What was raised is among the layers already. What was dug is not cut from them.
        let decorations = documents.linked("decorations", stage, "DecorationsId")?;
        decorations.refuse_unknown(&["Excavations", "Elevations", "Berms"], "the stage's geometry")?;
        let excavations = decorations.list("Excavations").count();
        at_most(excavations, MAX_ITEMS, "excavations")?;
        for excavation in decorations.list("Excavations") {
            let floor = geometry::line(&excavation.points("Points")?, "an excavation")?;
            draft.count(floor.points().len())?;
            let sky = ground.points().iter().map(|point| point[1]).fold(f64::MIN, f64::max) + 1.0;
            let [left, right] = extent(&floor).map(|x| [x, sky]);
            let cut = Line::new(&[&[left], floor.points(), &[right]].concat()).cut_off_at(&ground);
            ground = Line::straightened(cut.points().iter().copied(), 1e-9);
        }
        Ok(Self { all, ground, is_excavated: excavations > 0, strata })
    }

    /// Of the layer with this id, and of its parts.
    pub(super) fn positions(&self, id: Option<String>) -> impl Iterator<Item = usize> {
        (0..self.all.len()).filter(move |&i| Some(&self.all[i].id) == id.as_ref())
    }

    /// Adds the parts above the phreatic line of each layer whose soil `is_split`.
    pub(super) fn split(&mut self, phreatic: &Line, is_split: impl Fn(&str) -> bool) -> Read<()> {
        for i in 0..self.all.len() {
            let Layer { id, soil, .. } = &self.all[i];
            let part = |polygon| Layer { id: id.clone(), soil: soil.clone(), polygon, is_dry_part: true };
            let parts: Vec<Layer> = match is_split(soil) {
                true => geometry::parts_above(&self.strata, i, phreatic).into_iter().map(part).collect(),
                false => Vec::new(),
            };
            self.all.extend(parts);
            at_most(self.all.len(), MAX_REGIONS, "layers and parts of layers")?;
        }
        Ok(())
    }
}
