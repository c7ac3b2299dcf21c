//! A job's section and variables, made ready once for its checks and its analysis.

use super::Control;
use super::context::Context;
use super::planar::{self, Plane};
use super::section::{LeastSlip, Slope};
use super::surface;
use super::variables::Variables;
use crate::model::{self, Analysis, Direction, Error, Fault, Job};

pub(super) struct Prepared {
    pub(super) slope: Slope,
    pub(super) variables: Variables,
}

impl Prepared {
    pub(super) fn new(job: &Job) -> Result<Self, Error> {
        let slope = Slope::new(job)?;
        Ok(Self { variables: Variables::new(&job.section, &slope)?, slope })
    }

    /// For every slip, whatever it reaches.
    pub(super) fn context<'a>(&'a self, analysis: &'a Analysis, control: &'a Control) -> Context<'a> {
        let Self { slope, variables } = self;
        Context { slope, variables, analysis, control, least: LeastSlip::new(slope, &analysis.search), zone: None }
    }

    /// Makes every refusal that can be made before a job is queued.
    pub(super) fn checked(job: &Job) -> Result<Self, Error> {
        model::refuse(model::check(job))?;
        let prepared = Self::new(job)?;
        let Self { slope, variables } = &prepared;
        let planes = Plane::all(slope, variables);
        let misplaced = job.analysis.surfaces.iter().enumerate().filter_map(|(i, given)| {
            let why = match planar::plane_drawn_by(slope, &planes, &variables.means, given) {
                Some(_) => return None,
                None if given.is_slab() && slope.method.needs_circle() => "is not a planar slip of this section".into(),
                None => surface::place(slope, given, Direction::Right)
                    .or(surface::place(slope, given, Direction::Left))
                    .err()?,
            };
            Some(Fault::new(format!("/analysis/surfaces/{i}"), why))
        });
        model::refuse(misplaced.collect()).map(|()| prepared)
    }
}
