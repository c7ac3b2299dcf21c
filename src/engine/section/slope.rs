//! A section prepared once for many trial surfaces.

use fearless_simd::Level;

use super::groundwater::Groundwater;
use super::preconsolidation::Preconsolidation;
use super::profile::by_material;
use super::sites::{self, Site};
use super::strength::Strength;
use super::{Frame, PointForces, Profile, State};
use crate::model::{
    Analysis, Application, Direction, Error, Job, Material, Method, PartialFactors, Strata, TensionCrack, Units,
};

/// Everything about a slope that is the same for every surface and every state of its soils.
pub(crate) struct Slope {
    /// The section as seen by a slip moving left, and by one moving right.
    pub(crate) profiles: [Profile; 2],
    pub(crate) point_forces: [PointForces; 2],
    pub(crate) materials: Vec<Traits>,
    /// Whether the loading depends on the solution: by a curved envelope, or by a force that is divided by F.
    pub(crate) is_iterated: bool,
    /// Where the wetting front is worked out. Empty when there is none.
    pub(crate) sites: Vec<Site>,
    /// Hours of each spell of rain.
    pub(crate) spells: Vec<f64>,
    /// The speed, in lengths per second, of rain at unit intensity.
    pub(crate) rain_speed: f64,
    pub(crate) crack: Option<TensionCrack>,
    pub(crate) water: Groundwater,
    /// Whether any load spreads, or any load or fill is carried by the pore water.
    pub(crate) has_surcharge: bool,
    /// What it was before, oldest first.
    pub(crate) stages: Vec<Slope>,
    /// For each of those and then the present. Empty if the section has no history.
    pub(crate) preconsolidation: Vec<Preconsolidation>,
    /// Every quantity at its stated mean.
    pub(crate) stated: State,
    pub(crate) is_shaken: bool,
    pub(crate) has_random_weight: bool,
    pub(crate) water_weight: f64,
    /// The unit weight of the still water that is taken out of the interslice forces.
    pub(crate) still_weight: f64,
    /// One metre, in the job's units.
    pub(crate) metre: f64,
    pub(crate) units: Units,
    pub(crate) method: Method,
    pub(crate) slices: usize,
    /// The processor's vector instructions.
    pub(crate) simd: Level,
}

/// What a material has, whatever its values.
pub(crate) struct Traits {
    pub(crate) name: String,
    pub(crate) has_saturated_weight: bool,
    pub(crate) has_ru: bool,
    /// The indices of the piezometric lines at its top and its bottom.
    pub(crate) lines: Option<[usize; 2]>,
    /// The share of its weight that the pore water carries in each material. Empty if there is none.
    pub(crate) excess: Vec<f64>,
    pub(crate) has_suction: bool,
    pub(crate) strength: Strength,
    pub(crate) has_cohesion: bool,
    pub(crate) has_friction: bool,
}

impl Slope {
    pub(crate) fn new(job: &Job) -> Result<Self, Error> {
        let present = Self::of(job, Strata::new(&job.section, job.units).map_err(Error::Invalid)?)?;
        let stages = job.section.stages.iter().map(|stage| {
            let section = job.section.at_stage(stage);
            let strata = Strata::resolved(&section, job.units).map_err(Error::Invalid)?;
            Self::of(&Job { name: None, units: job.units, section, analysis: Analysis::default() }, strata)
        });
        Ok(Self { stages: stages.collect::<Result<_, _>>()?, preconsolidation: Preconsolidation::all(job)?, ..present })
    }

    /// Without any history.
    fn of(job: &Job, strata: Strata) -> Result<Self, Error> {
        let section = &job.section;
        let metre = job.units.metre();
        let frames = [Direction::Left, Direction::Right].map(|direction| Frame::new(&strata, direction));
        let water_weight = section.water.as_ref().and_then(|w| w.unit_weight).unwrap_or(job.units.water_unit_weight());
        let water = Groundwater::new(job, &strata, frames[0].origin, water_weight)?;
        let pools = water.seepage.as_ref().map(|seepage| &seepage.pools);
        let mut profiles = frames.map(|frame| Profile::new(&strata, section, pools, frame, metre));
        let is_wetted = section.wetting_front.is_some() || !section.rainfall.is_empty();
        let sites = if is_wetted { sites::sites(&mut profiles) } else { Vec::new() };
        let stated = State::stated(section, job.units);
        let line = |name: &String| {
            section.water.iter().flat_map(|water| water.lines.keys()).take_while(|&key| key < name).count()
        };
        let factors = job.analysis.partial_factors.map(PartialFactors::factors).unwrap_or_default();
        profiles.iter_mut().flat_map(|profile| &mut profile.loads).for_each(|load| load.factor = factors.loads);
        let is_curved = |material: &Material| material.power_curve.is_some() || material.envelope.is_some();
        let has_passive = section.reinforcement.iter().any(|element| element.application == Application::Passive);
        let materials = section.materials.iter().zip(&stated.soils).map(|(material, soil)| Traits {
            name: material.name.clone(),
            has_saturated_weight: material.saturated_unit_weight.is_some() && section.has_head_in(material),
            lines: material.piezometric_line.as_ref().map(|given| given.names().map(line)),
            has_ru: material.ru.is_some(),
            excess: by_material(section, &material.excess_pore_pressure),
            has_suction: material.suction_friction_angle.is_some() && material.ru.is_none(),
            strength: Strength::new(material, soil, factors, frames[0].origin[1]),
            has_cohesion: soil.cohesion > 0.0
                || soil.cohesion_rate > 0.0
                || material.shansep.is_some()
                || is_curved(material),
            has_friction: soil.tan_phi > 0.0 || soil.dry[1] > 0.0 || is_curved(material),
        });
        let still_weight = match job.analysis.method {
            _ if !water.has_surface() => 0.0,
            // It makes no difference there.
            Method::Bishop => 0.0,
            // The published method puts the whole of each thrust, with the water's, at a third of its height.
            Method::UpliftVan => 0.0,
            Method::Ordinary => water_weight * water.stillness(&profiles[0], &stated, metre),
            _ => water_weight,
        };
        Ok(Self {
            point_forces: profiles.each_ref().map(|profile| PointForces::new(section, profile, factors.loads)),
            is_iterated: has_passive || section.materials.iter().any(is_curved),
            profiles,
            materials: materials.collect(),
            sites,
            spells: section.rainfall.iter().map(|rain| rain.hours).collect(),
            rain_speed: job.units.rain_length() / 3600.0,
            crack: section.tension_crack.clone().filter(|crack| crack.depth > 0.0),
            water,
            has_surcharge: section.materials.iter().any(|material| !material.excess_pore_pressure.is_empty())
                || section.loads.iter().any(|load| load.spread.is_some() || !load.excess_pore_pressure.is_empty()),
            stages: Vec::new(),
            preconsolidation: Vec::new(),
            stated,
            is_shaken: section.seismic.is_some(),
            has_random_weight: section
                .materials
                .iter()
                .any(|m| m.unit_weight.as_ref().is_some_and(|q| q.random().is_some())),
            water_weight,
            still_weight,
            metre,
            units: job.units,
            // On a circle, Van's method is Bishop's with those limits.
            method: if job.analysis.limits_normal_force() { Method::UpliftVan } else { job.analysis.method },
            slices: job.analysis.slices,
            simd: Level::new(),
        })
    }

    pub(crate) fn profile(&self, direction: Direction) -> &Profile {
        &self.profiles[usize::from(direction == Direction::Right)]
    }

    pub(crate) fn point_forces(&self, direction: Direction) -> &PointForces {
        &self.point_forces[usize::from(direction == Direction::Right)]
    }

    /// The slope's height. On level ground, the narrowest load stands for it.
    pub(crate) fn size(&self) -> f64 {
        let profile = &self.profiles[0];
        let widths = profile.loads.iter().map(|load| (load.ends[1] - load.ends[0]).abs());
        let is_level = profile.ground.height <= 1e3 * profile.tolerance;
        if is_level { widths.fold(f64::MAX, f64::min) } else { profile.ground.height }
    }

    /// Whether the pore pressure on a base can differ from that of the water alone.
    #[inline(always)]
    pub(crate) fn adjusts_pore_pressure(&self) -> bool {
        self.has_surcharge || self.water.is_capped
    }

    pub(crate) fn crack_depth(&self) -> f64 {
        self.crack.as_ref().map_or(0.0, |crack| crack.depth)
    }
}
