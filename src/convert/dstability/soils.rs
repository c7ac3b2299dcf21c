//! The file's soils as materials.

use std::collections::BTreeMap;

use super::documents::{Documents, Item};
use super::scatter::{Ties, Values};
use crate::convert::conversion::{Draft, Read, unique};
use crate::convert::geometry::{MAX_ITEMS, at_most};
use crate::model::{Envelope, Material, MohrCoulomb, Point, Property, Quantity, Shansep, quoted};

/// Each random property, and the parameter that it stands for.
const PARAMETERS: [(Property, &str); 7] = [
    (Property::Cohesion, "c"),
    (Property::DryCohesion, "c"),
    (Property::FrictionAngle, "phi"),
    (Property::DryFrictionAngle, "phi"),
    (Property::ShansepRatio, "S"),
    (Property::ShansepExponent, "m"),
    (Property::EnvelopeFactor, "table"),
];
const MOHR_COULOMB: [&str; 3] = ["CPhi", "MohrCoulombAdvanced", "MohrCoulombClassic"];
/// What a soil holds beside its parameters, and the models that hold those.
const KNOWN: [&str; 6] = ["Code", "IsProbabilistic", "Volumetric", "ShearStrength", "Table", "Correlated"];
const OLD_PARAMETERS: [&str; 4] = ["Cohesion", "FrictionAngle", "Dilatancy", "StrengthIncreaseExponent"];

/// The materials of one job. Those of the present stage must be asked for first.
pub(super) struct Soils<'a> {
    soils: BTreeMap<String, Item<'a>>,
    pub(super) values: Values,
    pub(super) materials: Vec<Material>,
    /// The index of each, by its soil's id and its variant.
    made: BTreeMap<(String, String), usize>,
    pub(super) ties: Ties,
}

/// What a stage needs of its soils.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Need {
    /// An earlier stage needs no strength.
    Weight,
    /// With no phreatic line.
    DryStrength,
    /// The same, for the part of a layer that is above one.
    DryPart,
    Strength,
}

impl<'a> Soils<'a> {
    pub(super) fn new(documents: &'a Documents, values: Values) -> Read<Self> {
        let (list, groups) = (documents.named("soils.json"), documents.named("soilcorrelations.json"));
        let groups = || groups.list("SoilCorrelations").map(|group| group.list("CorrelatedSoilIds"));
        at_most(list.list("Soils").count().max(groups().flatten().count()), 100 * MAX_ITEMS, "soils")?;
        let mut ties = Ties::default();
        for (_, parameter) in PARAMETERS {
            groups().for_each(|ids| ties.tie(ids.filter_map(Item::as_id).map(|id| key(&id, parameter))));
        }
        let soils = list.list("Soils").filter_map(|soil| Some((soil.id("Id")?, soil))).collect();
        Ok(Self { soils, values, materials: Vec::new(), made: BTreeMap::new(), ties })
    }

    /// Whether a soil's strength above the phreatic line is one that `above_water` cannot hold.
    pub(super) fn is_split(&self, id: &str) -> bool {
        let models = self.soils.get(id).map(|&soil| [model(soil, "Above"), model(soil, "Below")]);
        models.is_some_and(|[dry, wet]| dry != wet && !MOHR_COULOMB.contains(&dry))
    }

    /// The index of a soil's material. Layers that consolidate differently need different variants of it.
    pub(super) fn material(&mut self, id: &str, variant: String, need: Need, draft: &mut Draft) -> Read<usize> {
        if let Some(&known) = self.made.get(&(id.to_owned(), variant.clone())) {
            return Ok(known);
        }
        at_most(self.materials.len() + 1, MAX_ITEMS, "materials")?;
        let soil = *self.soils.get(id).ok_or_else(|| format!("no soil has the id {}", quoted(id)))?;
        let name = soil.text("Name").or(soil.text("Code")).unwrap_or_default();
        let name = match need {
            Need::Weight => &format!("{name}, earlier"),
            Need::DryPart => &format!("{name}, above the water"),
            _ => name,
        };
        let name = unique(name, |name| self.materials.iter().any(|material| material.name == name));
        let material =
            self.read(soil, &name, need, draft).map_err(|why| format!("the soil {}: {why}", quoted(&name)))?;
        for (property, parameter) in PARAMETERS {
            if let Some(quantity) = material.quantity(property) {
                self.ties.add(format!("{name}.{}", property.path()), quantity, key(id, parameter));
            }
        }
        self.made.insert((id.to_owned(), variant), self.materials.len());
        self.materials.push(material);
        Ok(self.materials.len() - 1)
    }

    fn read(&mut self, soil: Item, name: &str, need: Need, draft: &mut Draft) -> Read<Material> {
        let above = soil.number("VolumetricWeightAbovePhreaticLevel")?;
        let below = soil.number("VolumetricWeightBelowPhreaticLevel")?;
        let (dry, wet) = (model(soil, "Above"), model(soil, if need == Need::Strength { "Below" } else { "Above" }));
        let mut material = match need {
            Need::Weight => Material { cohesion: Some(Quantity::Constant(0.0)), ..Material::default() },
            _ => self.strength(soil, name, wet, draft)?,
        };
        if dry != wet && MOHR_COULOMB.contains(&dry) {
            let Material { cohesion, friction_angle, dilatancy_angle, .. } = self.strength(soil, name, dry, draft)?;
            material.above_water = Some(MohrCoulomb { cohesion, friction_angle, dilatancy_angle });
        }
        let fields = soil.0.as_object().into_iter().flatten().map(|(field, _)| field.as_str());
        let is_known = |field: &&str| KNOWN.iter().chain(&OLD_PARAMETERS).any(|part| field.contains(part));
        soil.note_unknown(&fields.filter(is_known).take(MAX_ITEMS).collect::<Vec<_>>(), "a soil", draft);
        Ok(Material {
            name: name.to_owned(),
            unit_weight: Some(Quantity::Constant(above)),
            saturated_unit_weight: (below != above).then_some(Quantity::Constant(below)),
            ..material
        })
    }

    /// A material with nothing but one model of strength.
    fn strength(&mut self, soil: Item, name: &str, model: &str, draft: &mut Draft) -> Read<Material> {
        let (values, is_on, id) = (self.values, soil.is("IsProbabilistic"), soil.id("Id").unwrap_or_default());
        // The old layout has its parameters in the soil itself.
        let own = Some(soil.get(&format!("{model}ShearStrengthModel"))).filter(|own| own.0.is_object()).unwrap_or(soil);
        let mut material = Material::default();
        let table_factor = |table: Item| -> Read<Quantity> {
            let is_random = is_on && table.is(&format!("Is{model}Probabilistic"));
            Ok(values
                .lognormal(1.0, if is_random { table.number(&format!("{model}VariationCoefficient"))? } else { 0.0 }))
        };
        let shansep = |ratio, of: Item, table| -> Read<Shansep> {
            let exponent = values.parameter(of, "StrengthIncreaseExponent", is_on)?;
            Ok(Shansep { ratio, exponent, pop: Some(Quantity::Constant(0.0)), ocr: None, minimum: 0.0, table })
        };
        match model {
            _ if MOHR_COULOMB.contains(&model) => {
                material.cohesion = Some(values.parameter(own, "Cohesion", is_on)?);
                material.friction_angle = Some(values.parameter(own, "FrictionAngle", is_on)?);
                if model != "MohrCoulombClassic" {
                    let dilatancy = values.parameter(own, "Dilatancy", is_on)?;
                    if dilatancy.random().is_some() {
                        draft.note(format!("The dilatancy angle of {} is held at its mean.", quoted(name)));
                    }
                    material.dilatancy_angle = Some(dilatancy.mean());
                }
                if own.is("CohesionAndFrictionAngleCorrelated") {
                    self.ties.tie([key(&id, "c"), key(&id, "phi")]);
                }
            }
            "Su" => {
                material.shansep = Some(shansep(values.parameter(own, "ShearStrengthRatio", is_on)?, own, Vec::new())?);
                if own.is("ShearStrengthRatioAndShearStrengthExponentCorrelated") {
                    self.ties.tie([key(&id, "S"), key(&id, "m")]);
                }
            }
            "SuTable" => {
                let table = soil.get(model);
                material.shansep = Some(shansep(table_factor(table)?, table, curve(table, "SuTablePoints", "Su")?)?);
                draft.note(format!(
                    "The su table of {} is read at the vertical effective stress, times OCR to the power of m, and is level past its last point.",
                    quoted(name)
                ));
            }
            "SigmaTauTable" => {
                let mut points = curve(soil.get(model), "SigmaTauTablePoints", "ShearStrength")?;
                points.extend(points.last().map(|last| [last[0] + 1.0, last[1]]));
                material.envelope = Some(Envelope { points, factor: Some(table_factor(soil.get(model))?) });
                draft.note(format!("The sigma-tau table of {} is level past its last point.", quoted(name)));
            }
            _ => return Err(format!("the strength model {} is not supported", quoted(model))),
        }
        Ok(material)
    }
}

/// `Above` or `Below` the phreatic line.
fn model<'a>(soil: Item<'a>, side: &str) -> &'a str {
    soil.text(&format!("ShearStrengthModelType{side}PhreaticLevel")).unwrap_or("None")
}

fn key(soil: &str, parameter: &str) -> String {
    format!("soil {soil} {parameter}")
}

/// From a stress of 0, at which the strength is 0 unless the table says otherwise.
fn curve(table: Item, field: &str, strength: &str) -> Read<Vec<Point>> {
    let point = |row: Item| Ok([row.number("EffectiveStress")?, row.number(strength)?]);
    let mut points = table.list(field).map(point).collect::<Read<Vec<Point>>>()?;
    if points.first().ok_or("its table has no points")?[0] > 0.0 {
        points.insert(0, [0.0; 2]);
    }
    Ok(points)
}
