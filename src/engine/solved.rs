//! A surface as it is reported: placed, solved and rated from the very numbers that the result will hold.

use std::collections::BTreeMap;

use super::equilibrium::LEAST_M_ALPHA;
use super::equilibrium::Slip;
use super::planar::{self, Plane};
use super::reliability::{Assessor, EXACT, Rating};
use super::search::{Searcher, Trial, are_one_mode, polar_form, score};
use super::surface::{self, Description, Given, Trace};
use super::variables::cdf;
use crate::model::{Direction, Mode, Reliability, Surface, Warning};

#[derive(Clone)]
pub(super) struct SolvedSurface {
    pub(super) description: Description,
    /// At the means.
    pub(super) factor: f64,
    pub(super) rating: Rating,
    pub(super) remarks: Vec<Remark>,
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
    pub(super) fn given(
        searcher: &Searcher,
        assessor: &mut Assessor,
        surface: &Surface,
    ) -> Result<(Self, Given), String> {
        let mut outcomes = Vec::new();
        for direction in [Direction::Left, Direction::Right] {
            outcomes.push(surface::place(searcher.slope, surface, direction).map(|given| {
                let factor = given.slices.factor(&mut assessor.solver, &searcher.variables.means);
                (factor, given)
            }));
        }
        // With an earthquake or a full crack it can be driven either way; the lower F is the one that counts.
        let solved =
            outcomes.iter().flatten().filter_map(|(factor, given)| Some((factor.filter(|f| f.is_finite())?, given)));
        let is_downhill = |given: &Given| given.slices.ends[1][1] >= given.slices.ends[0][1];
        let is_unsolved = outcomes.iter().flatten().any(|(factor, given)| factor.is_none() && is_downhill(given));
        let best = solved.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|(_, given)| !is_unsolved || is_downhill(given));
        let Some(direction) = best.map(|(_, given)| given.slices.direction) else {
            return Err(match outcomes.into_iter().collect::<Result<Vec<_>, _>>() {
                _ if is_unsolved => "has no solution by this method: the iteration did not converge".into(),
                Err(fault) => fault,
                Ok(both) if both.iter().any(|(factor, _)| factor.is_none()) => "has no solution by this method".into(),
                Ok(_) => "is in balance: nothing drives it either way".into(),
            });
        };
        let given = surface::place(searcher.slope, surface, direction)?;
        let mut solved = Self::sliced(searcher, assessor, &given).ok_or("has no solution by this method")?;
        let weaker = surface::runs_under_weaker_layer(searcher.slope, &given, &searcher.variables.means);
        solved.remarks.extend(weaker.map(Remark::UnderWeakerLayer));
        Ok((solved, given))
    }

    /// The surface goes out to the job's coordinates and back, so that sending it in again gives the same numbers.
    pub(super) fn searched(searcher: &Searcher, assessor: &mut Assessor, trial: &Trial) -> Option<Self> {
        let slices = searcher.slices(trial);
        let is_faithful = |found: &Self| {
            let is_as_likely = !searcher.analysis.reliability.is_first_order() || found.score() < trial.score() + 0.02;
            (found.factor - trial.factor).abs() <= 0.005 * trial.factor && is_as_likely
        };
        for trace in [trial.reported(), trial.trace.clone()] {
            let surface = surface::describe(searcher.slope, &trace, &slices, false).surface;
            let given = surface::place(searcher.slope, &surface, slices.direction).ok();
            if let Some(mut found) =
                given.and_then(|given| Self::sliced(searcher, assessor, &given)).filter(is_faithful)
            {
                found.description.surface = surface;
                found.remarks.retain(|remark| matches!(remark, Remark::Tension(_)));
                return Some(found);
            }
        }
        // The round trip lost the solution, as it can at the very edge of the method's range. Keep the search's own.
        let given = Given { trace: trial.trace.clone(), slices, is_raised: false, is_above_crack: false };
        let mut found = Self::sliced(searcher, assessor, &given)?;
        if let Some(guess) = trial.rating.design_point().filter(|_| searcher.analysis.reliability.is_first_order()) {
            found.rating = assessor.form(&given.slices, Some(guess), EXACT);
        }
        Some(found)
    }

    pub(super) fn planar(searcher: &Searcher, assessor: &mut Assessor, plane: &Plane) -> Option<Self> {
        Some(Self {
            description: planar::describe_plane(searcher.slope, plane, &searcher.variables.means),
            factor: assessor.factor_at_means(plane)?,
            rating: rate(searcher, assessor, plane),
            remarks: Vec::new(),
        })
    }

    fn sliced(searcher: &Searcher, assessor: &mut Assessor, given: &Given) -> Option<Self> {
        let factor = assessor.factor_at_means(&given.slices)?;
        let (m_alpha, tension) =
            (assessor.solver.least_m_alpha(&given.slices), assessor.solver.tension_share(&given.slices));
        let remarks = [
            (factor > 0.0 && m_alpha < LEAST_M_ALPHA - 1e-3).then_some(Remark::LowMAlpha(m_alpha)),
            (tension > 0.01).then_some(Remark::Tension(tension)),
            given.is_raised.then_some(Remark::Raised),
            given.is_above_crack.then_some(Remark::AboveCrack),
        ];
        Some(Self {
            description: surface::describe(searcher.slope, &given.trace, &given.slices, given.is_raised),
            factor,
            rating: rate(searcher, assessor, &given.slices),
            remarks: remarks.into_iter().flatten().collect(),
        })
    }

    pub(super) fn score(&self) -> f64 {
        score(&self.rating, self.factor)
    }

    /// Whether this is a planar slip, and a searched surface is only a less likely form of it.
    pub(super) fn absorbs(&self, searcher: &Searcher, trial: &Trial) -> bool {
        let (direction, profile) = (self.description.direction, searcher.slope.profile(self.description.direction));
        let [_, a, b, _] = self.description.surface.points[..] else { return false };
        let mut base = [a, b].map(|point| profile.frame.local(point));
        profile.frame.order(&mut base);
        let shared = Trace::Polyline(base.to_vec()).overlap(&trial.trace, profile)[1];
        direction == searcher.direction(trial)
            && self.score() <= trial.score()
            && are_one_mode(&self.rating, &trial.rating, shared)
    }

    pub(super) fn is_certain_failure(&self) -> bool {
        matches!(self.rating, Rating::Certain { fails: true })
    }

    pub(super) fn mode(&self, rank: usize, assessor: &mut Assessor, materials: &[String]) -> Mode {
        let transform = &assessor.variables.transform;
        // Adding zero turns a negative zero into a plain one.
        let named = |values: &[f64]| {
            transform.names.iter().cloned().zip(values.iter().map(|v| v + 0.0)).collect::<BTreeMap<_, _>>()
        };
        let design = self.rating.design_point();
        let design_point = design.map(|design| {
            assessor.move_to(&design.point());
            named(&assessor.state.values)
        });
        Mode {
            rank,
            kind: self.description.kind,
            beta: design.map(|design| design.beta),
            probability_of_failure: match &self.rating {
                Rating::Index(design) => Some(cdf(-design.beta)),
                Rating::Certain { fails } => Some(f64::from(*fails)),
                Rating::Unknown => None,
            },
            corrected_probability: None,
            factor_of_safety: self.factor,
            surface: self.description.surface.clone(),
            direction: self.description.direction,
            materials: self.description.materials.iter().map(|&i| materials[i].clone()).collect(),
            area: self.description.area,
            depth: self.description.depth,
            design_point: design_point.unwrap_or_default(),
            alpha: design.map(|design| named(&design.alpha)).unwrap_or_default(),
            importance: design.map(|design| named(&transform.importance(&design.alpha))).unwrap_or_default(),
        }
    }
}

impl Remark {
    pub(super) fn warning(self, materials: &[String]) -> Warning {
        match self {
            Self::LowMAlpha(least) => Warning::new(
                "low_m_alpha",
                format!("m-alpha falls to {least:.2}, below 0.2, so the forces on the steepest slices are unreliable."),
            ),
            Self::Tension(share) => Warning::new(
                "negative_normal_force",
                format!(
                    "Some slices have a negative effective normal force. It is kept; setting it to zero would raise F by about {:.0}%.",
                    100.0 * share
                ),
            ),
            Self::UnderWeakerLayer([above, below]) => Warning::new(
                "surface_under_weaker_layer",
                format!(
                    "The surface runs in \"{}\", just under the weaker \"{}\". If it is meant to follow that layer, raise it onto the boundary.",
                    materials[below], materials[above]
                ),
            ),
            Self::Raised => Warning::new(
                "surface_follows_hard_boundary",
                "Part of the surface lay in the hard base or an impenetrable material, and was raised to follow it.",
            ),
            Self::AboveCrack => Warning::new(
                "surface_above_crack",
                "The surface is nowhere as deep as the tension crack, and was analysed without it.",
            ),
        }
    }
}

/// The rating by the job's reliability method, at full precision.
fn rate(searcher: &Searcher, assessor: &mut Assessor, slip: &dyn Slip) -> Rating {
    let analysis = searcher.analysis;
    match analysis.reliability {
        _ if searcher.variables.is_empty() => Rating::Unknown,
        Reliability::Form => assessor.form(slip, None, EXACT),
        Reliability::FormPolar => polar_form(assessor, slip, analysis, searcher.control),
        Reliability::Fosm => assessor.fosm(slip, analysis.fs_distribution),
        Reliability::MonteCarlo | Reliability::PseudoMonteCarlo => {
            assessor.monte_carlo(slip, analysis, searcher.control)
        }
    }
}
