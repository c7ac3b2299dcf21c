//! Setting one number of a job by its name.

use serde_json::{Value, json};

use super::{Analysis, Effect, Job, Section};

impl Job {
    /// The job with its sweep's variable set to `value`, and no sweep, hazard or zones. `None` if the name is not that
    /// of a number.
    pub(crate) fn swept(&self, value: f64) -> Option<Self> {
        let mut section = self.section.with(&self.analysis.sweep.as_ref()?.variable, value)?;
        section.zones.clear();
        Some(self.once_on(section))
    }

    /// The job if its hazard took this value, with no sweep or hazard. `None` if a name is not that of a number.
    pub(crate) fn at_hazard(&self, value: f64) -> Option<Self> {
        let hazard = self.analysis.hazard.as_ref()?;
        let follow = |section: Section, effect: &Effect| section.with(&effect.variable, effect.at(value));
        let section = match &hazard.effects[..] {
            [] => self.section.with(&hazard.variable, value),
            effects => effects.iter().try_fold(self.section.clone(), follow),
        };
        section.map(|section| self.once_on(section))
    }

    fn once_on(&self, section: Section) -> Self {
        let analysis = Analysis { sweep: None, hazard: None, ..self.analysis.clone() };
        Self { name: self.name.clone(), units: self.units, section, analysis }
    }
}

impl Section {
    pub(super) fn with(&self, name: &str, value: f64) -> Option<Self> {
        let Some((place, _)) = self.quantities().into_iter().find(|(place, _)| place.name(self) == name) else {
            let materials = self.materials.iter().enumerate().map(|(i, material)| ("materials", i, &material.name));
            let elements =
                self.reinforcement.iter().enumerate().map(|(i, element)| ("reinforcement", i, &element.name));
            let of_named = materials.chain(elements).find_map(|(list, i, owner)| {
                let path = name.strip_prefix(owner)?.strip_prefix('.')?;
                self.with_number(&format!("{list}.{i}.{path}"), value)
            });
            return of_named.or_else(|| self.with_number(name, value));
        };
        let mut section = self.clone();
        let quantity = section.quantity_mut(place)?;
        quantity.set_mean(value);
        if quantity.random().is_none() {
            section.correlations.retain(|correlation| correlation.between.iter().all(|other| other != name));
        }
        Some(section)
    }

    /// Sets a plain number, or one left to its default. The section's own types decide whether the path exists.
    fn with_number(&self, path: &str, value: f64) -> Option<Self> {
        let mut section = serde_json::to_value(self).ok()?;
        let mut slot = &mut section;
        for step in path.splitn(6, '.') {
            if slot.is_null() {
                *slot = json!({});
            }
            slot = match slot {
                Value::Object(fields) => fields.entry(step).or_insert(Value::Null),
                Value::Array(items) => items.get_mut(step.parse::<usize>().ok()?)?,
                _ => return None,
            };
        }
        if !(slot.is_null() || slot.is_number()) {
            return None;
        }
        *slot = Value::Number(serde_json::Number::from_f64(value)?);
        let section: Self = serde_json::from_value(section).ok()?;
        // Water that is not there cannot be raised or weighed.
        (self.water.is_some() || section.water.is_none() || path == "water.table").then_some(section)
    }
}
