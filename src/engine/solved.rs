//! A surface as it is reported: placed, solved and rated from the very numbers that the result will hold.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::context::Context;
use super::equilibrium::{LEAST_M_ALPHA, Slip, force};
use super::fields;
use super::planar::{self, Plane};
use super::reliability::{Assessor, Precision, Rating, polar_form};
use super::search::{Trial, are_one_mode};
use super::surface::{self, Description, Given, Origin, Trace};
use super::variables::cdf;
use crate::model::{Crossing, Direction, ForceLimit, Mode, Point, Reliability, Section, Surface};

#[derive(Clone)]
pub(super) struct SolvedSurface {
    pub(super) description: Description,
    /// At the means.
    pub(super) factor: f64,
    pub(super) rating: Rating,
    pub(super) remarks: Vec<Remark>,
    /// The element, point, force and limit of each crossing, at the means.
    crossings: Vec<(usize, Point, f64, ForceLimit)>,
    pub(super) slip: Arc<dyn Slip>,
    /// The probability that it fails, by line sampling.
    pub(super) corrected: Option<f64>,
}

/// Something about one surface that a warning should say.
#[derive(Clone, Copy)]
pub(super) enum Remark {
    LowMAlpha(f64),
    /// The share by which F would rise if negative normal forces were set to zero.
    Tension(f64),
    /// The weaker material above, and the one that the surface is in.
    UnderWeakerLayer([usize; 2]),
    Raised,
    AboveCrack,
}

impl SolvedSurface {
    /// Solves a surface in whichever direction it would slide, or says why it cannot be solved.
    pub(super) fn given(context: &Context, assessor: &mut Assessor, surface: &Surface) -> Result<Self, String> {
        let means = &context.variables.means;
        let (mut placed, mut fault) = (Vec::new(), None);
        for direction in [Direction::Left, Direction::Right] {
            match surface::place(context.slope, surface, direction) {
                Ok(given) => placed.push((given.slices.factor(&mut assessor.solver, means), given)),
                Err(why) => fault = fault.or(Some(why)),
            }
        }
        let is_downhill = |given: &Given| given.slices.ends[1][1] >= given.slices.ends[0][1];
        let unsolved =
            |downhill: bool| placed.iter().find(|(factor, given)| factor.is_none() && is_downhill(given) == downhill);
        // With an earthquake or a full crack it can be driven either way; the lower F is the one that counts.
        let solved = placed.iter().filter_map(|(factor, given)| Some((factor.filter(|f| f.is_finite())?, given)));
        let best = solved
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .filter(|(_, given)| unsolved(true).is_none() || is_downhill(given));
        let Some((_, given)) = best else {
            return Err(match unsolved(true).or(unsolved(false).filter(|_| fault.is_none())) {
                Some((_, given)) => {
                    format!("has no solution by this method: {}", assessor.solver.refusal(&given.slices, means))
                }
                None => fault.unwrap_or("is in balance: nothing drives it either way".into()),
            });
        };
        let mut solved = Self::sliced(context, assessor, given).ok_or("has no solution by this method")?;
        solved
            .remarks
            .extend(surface::runs_under_weaker_layer(context.slope, given, means).map(Remark::UnderWeakerLayer));
        Ok(solved)
    }

    /// The surface goes out to the job's coordinates and back, so that sending it in again gives the same numbers.
    pub(super) fn searched(context: &Context, assessor: &mut Assessor, trial: &Trial) -> Option<Self> {
        let slices = trial.slices(context.slope);
        let is_faithful = |found: &Self| {
            let is_as_likely = !context.analysis.reliability.is_first_order() || found.score() < trial.score() + 0.02;
            (found.factor - trial.factor).abs() <= 0.005 * trial.factor && is_as_likely
        };
        for trace in [trial.trace.reported(), trial.trace.clone()] {
            let surface = surface::describe(context.slope, &trace, &slices, false).surface;
            let given = surface::place(context.slope, &surface, slices.direction).ok();
            if let Some(mut found) = given.and_then(|given| Self::sliced(context, assessor, &given)).filter(is_faithful)
            {
                found.description.surface = surface;
                found.remarks.retain(|remark| matches!(remark, Remark::Tension(_)));
                return Some(found);
            }
        }
        // The round trip lost the solution, as it can at the very edge of the method's range. Keep the search's own.
        let given = Given { trace: trial.trace.clone(), slices, is_raised: false, is_above_crack: false };
        let mut found = Self::sliced(context, assessor, &given)?;
        if let Some(guess) = trial
            .rating
            .design_point()
            .filter(|_| context.analysis.reliability.is_first_order() && context.variables.fields.is_none())
        {
            let again = assessor.form(&given.slices, Some(guess), Precision::Final);
            found.rating =
                if again.design_point().is_none() && trial.is_settled { trial.rating.clone() } else { again };
        }
        Some(found)
    }

    pub(super) fn planar(context: &Context, assessor: &mut Assessor, plane: &Plane) -> Option<Self> {
        Some(Self {
            description: planar::describe_plane(context.slope, plane, &context.variables.means),
            factor: assessor.factor_at_means(plane)?,
            rating: rate(context, assessor, plane),
            remarks: Vec::new(),
            crossings: Vec::new(),
            slip: Arc::new(*plane),
            corrected: None,
        })
    }

    fn sliced(context: &Context, assessor: &mut Assessor, given: &Given) -> Option<Self> {
        let factor = assessor.factor_at_means(&given.slices)?;
        let (m_alpha, tension) =
            (assessor.solver.least_m_alpha(&given.slices), assessor.solver.tension_share(&given.slices));
        let (slope, direction) = (context.slope, given.slices.direction);
        let crossings = given.slices.applied.iter().filter_map(|applied| {
            let Origin::Element { index, .. } = applied.origin else { return None };
            let (size, limit) = force(slope, direction, applied, &context.variables.means);
            Some((index, slope.profile(direction).frame.world(applied.point), size, limit))
        });
        let remarks = [
            (factor > 0.0 && m_alpha < LEAST_M_ALPHA - 1e-3).then_some(Remark::LowMAlpha(m_alpha)),
            (tension > 0.01).then_some(Remark::Tension(tension)),
            given.is_raised.then_some(Remark::Raised),
            given.is_above_crack.then_some(Remark::AboveCrack),
        ];
        Some(Self {
            description: surface::describe(context.slope, &given.trace, &given.slices, given.is_raised),
            factor,
            rating: rate(context, assessor, &given.slices),
            remarks: remarks.into_iter().flatten().collect(),
            crossings: crossings.collect(),
            slip: Arc::new(given.slices.clone()),
            corrected: None,
        })
    }

    pub(super) fn score(&self) -> f64 {
        self.rating.score(self.factor)
    }

    /// Whether this is a planar slip, and a searched surface is only a less likely form of it.
    pub(super) fn absorbs(&self, context: &Context, trial: &Trial) -> bool {
        let (direction, profile) = (self.description.direction, context.slope.profile(self.description.direction));
        let [_, a, b, _] = self.description.surface.points[..] else { return false };
        let mut base = [a, b].map(|point| profile.frame.local(point));
        profile.frame.order(&mut base);
        let shared = Trace::Polyline(base.to_vec()).overlap(&trial.trace, profile)[1];
        // In a field, a slip under part of the face is a chance of its own.
        direction == trial.direction
            && context.variables.fields.is_none()
            && self.score() <= trial.score()
            && are_one_mode(&self.rating, &trial.rating, shared)
    }

    /// Whether its range of x overlaps this one.
    pub(super) fn reaches(&self, [from, to]: [f64; 2]) -> bool {
        let mut xs = self.description.surface.points.iter().map(|point| point[0]);
        xs.clone().any(|x| x <= to) && xs.any(|x| x >= from)
    }

    pub(super) fn is_certain_failure(&self) -> bool {
        matches!(self.rating, Rating::Certain { fails: true })
    }

    pub(super) fn mode(&self, rank: usize, assessor: &mut Assessor, section: &Section) -> Mode {
        let transform = &assessor.variables.transform;
        // Adding zero turns a negative zero into a plain one.
        let named = |values: &[f64]| {
            transform.names.iter().cloned().zip(values.iter().map(|v| v + 0.0)).collect::<BTreeMap<_, _>>()
        };
        let design = self.rating.design_point();
        let described = design
            .map(|design| fields::Described::new(assessor, self.slip.as_ref(), design, section))
            .unwrap_or_default();
        Mode {
            rank,
            kind: self.description.kind,
            beta: design.map(|design| design.beta),
            probability_of_failure: match &self.rating {
                Rating::Index(design) => Some(cdf(-design.beta)),
                Rating::Certain { fails } => Some(f64::from(*fails)),
                Rating::Unknown => None,
            },
            corrected_probability: self.corrected,
            factor_of_safety: self.factor,
            surface: self.description.surface.clone(),
            direction: self.description.direction,
            materials: self.description.materials.iter().map(|&i| section.materials[i].name.clone()).collect(),
            reinforcement: (self.crossings.iter())
                .map(|&(i, point, force, limited_by)| Crossing {
                    name: section.reinforcement[i].name.clone(),
                    point,
                    force,
                    limited_by,
                })
                .collect(),
            area: self.description.area,
            depth: self.description.depth,
            design_point: named(&described.values),
            alpha: named(&described.alpha),
            importance: named(&described.importance),
            design_fields: if rank == 1 { described.maps } else { Vec::new() },
        }
    }
}

/// The rating by the job's reliability method, at full precision.
fn rate(context: &Context, assessor: &mut Assessor, slip: &dyn Slip) -> Rating {
    let analysis = context.analysis;
    if let Some(fields) = &context.variables.fields {
        return fields::rate(assessor, fields, slip);
    }
    match analysis.reliability {
        _ if context.variables.is_empty() => Rating::Unknown,
        Reliability::Form => assessor.form(slip, None, Precision::Final),
        Reliability::FormPolar => polar_form(assessor, slip, analysis, context.control),
        Reliability::Fosm => assessor.fosm(slip, analysis.fs_distribution),
        Reliability::MonteCarlo | Reliability::PseudoMonteCarlo => {
            assessor.monte_carlo(slip, analysis, context.control)
        }
    }
}
