//! A section as it was in an earlier stage.

use super::{Section, Stage};

impl Section {
    /// Its soils, water and strip loads then, and nothing else.
    pub(crate) fn at_stage(&self, stage: &Stage) -> Self {
        let (ground, layers, regions) = match stage.has_geometry() {
            true => (&stage.ground, &stage.layers, &stage.regions),
            false => (&self.ground, &self.layers, &self.regions),
        };
        Self {
            ground: ground.clone(),
            materials: self.materials.clone(),
            layers: layers.clone(),
            regions: regions.clone(),
            water: stage.water.as_ref().or(self.water.as_ref()).cloned(),
            loads: stage.loads.clone(),
            ..Self::default()
        }
    }
}

impl Stage {
    pub(crate) fn has_geometry(&self) -> bool {
        !(self.ground.is_empty() && self.layers.is_empty() && self.regions.is_empty())
    }
}
