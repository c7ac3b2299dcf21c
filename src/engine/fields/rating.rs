//! A slip's reliability index in random fields.
//!
//! The iteration is FORM's, but a field stands at what is expected of it given how far the state has gone toward
//! failure, and the index allows for the scatter that is left. Where a field is one cell, that is FORM itself.

use super::scatter;
use super::soils::{Soils, Tangent, Weights};
use crate::engine::equilibrium::Slip;
use crate::engine::reliability::{Assessor, DesignPoint, Precision, Rating, crossing};
use crate::engine::variables::{Fields, dot};

/// Past this index the outcome counts as certain.
const FARTHEST: f64 = 30.0;
/// The normal score out to which water and rain are tried.
const EXTREME: f64 = 8.0;
/// Below this F, one step is enough to rank a slip.
const NEARLY_LINEAR: f64 = 1.5;
/// A state counts as on the limit state within so many standard deviations of it, and so much of F.
const CLOSE: [f64; 2] = [0.15, 0.05];

/// A limit state, linearised at or on the way to its design point.
#[derive(Clone)]
pub(super) struct Limit {
    pub(super) beta: f64,
    /// The sum of the scores that is the distance toward failure, in standard deviations.
    pub(super) by_score: Weights,
    pub(super) tangent: Tangent,
    /// The plain variables where it was linearised, for a slip nearby to start from.
    pub(super) guide: DesignPoint,
    /// F there.
    pub(super) factor: f64,
    /// Whether a state close to failing was solved. If not, the index is only an estimate.
    pub(super) is_settled: bool,
}

/// The rating to report.
pub(crate) fn rate(assessor: &mut Assessor, fields: &Fields, slip: &dyn Slip) -> Rating {
    let mut soils = Soils::new(assessor.variables, fields);
    let guides = guides(assessor, slip);
    let starts = guides.iter().map(Some).chain(guides.is_empty().then_some(None));
    let ratings: Vec<Rating> =
        starts.map(|guide| iterate(assessor, &mut soils, slip, guide, Precision::Final).0).collect();
    assessor.state.fields = None;
    // A start that did not converge may have been on its way to failure.
    let order = |rating: &Rating| rating.score(f64::from(matches!(rating, Rating::Certain { .. })));
    ratings.into_iter().min_by(|a, b| order(a).total_cmp(&order(b))).unwrap_or(Rating::Unknown)
}

/// Where to start from: the slip's design points in uniform soils, and the worst levels of water or rain. Those may
/// govern in the fields, where averaging has made the soil less likely to be weak, though they do not otherwise.
pub(super) fn guides(assessor: &mut Assessor, slip: &dyn Slip) -> Vec<DesignPoint> {
    assessor.state.fields = None;
    let variables = assessor.variables;
    let mut guides: Vec<DesignPoint> =
        assessor.form(slip, None, Precision::Final).design_point().cloned().into_iter().collect();
    guides.extend(guides.first().map(|design| assessor.rivals(slip, design)).unwrap_or_default());
    let (mut extremes, at_means) = (Vec::new(), assessor.factor_at_means(slip).unwrap_or(0.0));
    for (variable, end) in variables.dormant().flat_map(|variable| [(variable, EXTREME), (variable, -EXTREME)]) {
        let tried = variables.scores_to_try(variable, end, 0.5).into_iter().filter_map(|score| {
            assessor.move_to(&variables.on_axis(variable, score));
            Some((assessor.factor(slip)?.max(1.0), score))
        });
        let worst = tried.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|(factor, _)| *factor < 0.97 * at_means);
        extremes.extend(worst.map(|(factor, score)| (factor, variable, score)));
    }
    extremes.sort_by(|a, b| a.0.total_cmp(&b.0));
    let on_axis = |(_, variable, score): (f64, usize, f64)| DesignPoint {
        beta: score.abs(),
        alpha: variables.on_axis(variable, score.signum()),
        steepness: 0.0,
    };
    guides.extend(extremes.into_iter().take(3).map(on_axis));
    guides
}

/// Starts with the plain variables at a design point in uniform soils, and leaves the assessor near the one that it
/// finds. Only a final rating is more than an estimate; one for ranking takes a step or two.
pub(super) fn iterate(
    assessor: &mut Assessor,
    soils: &mut Soils,
    slip: &dyn Slip,
    guide: Option<&DesignPoint>,
    precision: Precision,
) -> (Rating, Option<Limit>) {
    let (steps, tolerance) = match precision {
        Precision::Ranking => (2, 0.0),
        Precision::Descent => (16, 0.1),
        Precision::Final => (60, 2e-3),
    };
    let (mut alpha, mut reach) = start(assessor, soils, guide);
    // The nearest point of the limit state so far, or else the latest estimate of it.
    let mut best: Option<(Limit, DesignPoint)> = None;
    let (mut solved_at, mut last_drift, mut share, mut retreats) = (0.0, f64::MAX, 1.0, 0..steps / 4);
    for step in 1..=steps {
        soils.expect(assessor, reach);
        let factor = assessor.factor(slip).filter(|factor| factor.is_finite());
        let linear = factor.map(|factor| (factor, soils.linearise(assessor, slip, factor)));
        let Some((factor, Some((tangent, by_score, steepness)))) = linear else {
            match factor {
                // A start at an extreme of water may have collapsed, which says nothing of the medians.
                Some(factor) if factor < 1.0 && (reach - solved_at).abs() > 0.1 => reach = reach.midpoint(solved_at),
                Some(factor)
                    if best.is_none() && (factor >= 1.0 || reach == 0.0)
                        || factor > 1.0 && reach > 0.0 && !is_settled(&best) =>
                {
                    return (certain(assessor, slip, factor, reach), None);
                }
                _ if reach == solved_at || retreats.next().is_none() => break,
                _ => reach = if best.is_none() { 0.0 } else { reach.midpoint(solved_at) },
            }
            continue;
        };
        let (agreement, gap) = (-dot(&alpha, &soils.point) / steepness, (factor - 1.0) / steepness);
        let plane = reach * agreement + gap;
        if reach.abs() >= FARTHEST && gap * reach > 0.0 && !is_settled(&best) {
            return (certain(assessor, slip, factor, reach), None);
        }
        let is_close = gap.abs() < CLOSE[0] && (factor - 1.0).abs() < CLOSE[1] && agreement > 0.5;
        let beta = match is_close {
            true => reach + gap / agreement,
            // F falls ever more slowly from a great height.
            false if factor > 1.0 && (step > 1 || factor < NEARLY_LINEAR) => {
                reach * agreement + factor * factor.ln() / steepness
            }
            false => plane,
        };
        if best.as_ref().is_none_or(|(best, _)| !best.is_settled || is_close && beta.abs() < best.beta.abs() + 0.01) {
            let guide = DesignPoint { beta: reach, alpha: alpha[..assessor.variables.len()].to_vec(), steepness };
            let alpha = if precision == Precision::Final { alpha.clone() } else { Vec::new() };
            best = Some((
                Limit { beta, by_score, tangent, guide, factor, is_settled: is_close },
                DesignPoint { beta, alpha, steepness },
            ));
        }
        let drift = (1.0 - agreement * agreement).max(0.0).sqrt() * reach.abs().max(1.0);
        if step == steps
            || precision == Precision::Ranking && factor < NEARLY_LINEAR
            || is_close && gap.abs() < tolerance && drift * share < 2.0 * tolerance
        {
            break;
        }
        // A direction that swings to and fro is followed by ever shorter steps.
        share *= if step > 2 && drift > 0.9 * last_drift && drift > gap.abs() { 0.6 } else { 1.0 };
        soils.point.iter_mut().zip(&alpha).for_each(|(new, old)| *new = (1.0 - share) * old - share * *new / steepness);
        let length = dot(&soils.point, &soils.point).sqrt().max(1e-300);
        soils.point.iter_mut().for_each(|part| *part /= length);
        alpha.copy_from_slice(&soils.point);
        soils.correlate();
        let (on_plane, most) = (plane * length / (share + (1.0 - share) * agreement).max(0.1), 3.0 + 0.5 * reach.abs());
        (solved_at, last_drift) = (reach, drift);
        reach = (reach + (on_plane - reach).clamp(-most, most)).clamp(-FARTHEST, FARTHEST);
    }
    let Some((limit, design)) = best else { return (Rating::Unknown, None) };
    let is_wanted = precision == Precision::Final && limit.is_settled;
    let exact = is_wanted.then(|| on_ray(assessor, soils, slip, design, &limit.tangent)).flatten();
    (exact.map_or(Rating::Unknown, Rating::Index), Some(limit))
}

/// The rating of a slip that can be taken no further than this `factor`. An iteration that has gone far, only to make
/// the slip safer than it is at the means, has lost its way and shows nothing.
fn certain(assessor: &mut Assessor, slip: &dyn Slip, factor: f64, reach: f64) -> Rating {
    let is_lost = reach > EXTREME && assessor.factor_at_means(slip).is_some_and(|mean| factor > 1.05 * mean.max(1.0));
    if is_lost { Rating::Unknown } else { Rating::Certain { fails: factor < 1.0 } }
}

fn is_settled(best: &Option<(Limit, DesignPoint)>) -> bool {
    best.as_ref().is_some_and(|(limit, _)| limit.is_settled)
}

/// The exact crossing of the limit state in the direction of `near`, less what the remaining scatter takes from it.
fn on_ray(
    assessor: &mut Assessor,
    soils: &mut Soils,
    slip: &dyn Slip,
    near: DesignPoint,
    tangent: &Tangent,
) -> Option<DesignPoint> {
    soils.point.copy_from_slice(&near.alpha);
    soils.correlate();
    let mut factor = |reach: f64| {
        soils.expect(assessor, reach);
        assessor.factor(slip)
    };
    let reach = crossing(&mut factor, near.beta, near.steepness, [near.beta - 0.5, near.beta + 0.5], 1e-9)?;
    (reach.is_finite() && (factor(reach)? - 1.0).abs() < 1e-6).then_some(())?;
    let left = scatter::variance(soils, &assessor.variables.transform, tangent, reach) / near.steepness.powi(2);
    Some(DesignPoint { beta: reach / (1.0 + left).sqrt(), ..near })
}

/// A unit vector, or none, and the distance along it. The soils take its scores.
fn start(assessor: &Assessor, soils: &mut Soils, guide: Option<&DesignPoint>) -> (Vec<f64>, f64) {
    let (count, mut alpha) = (assessor.variables.len(), vec![0.0; soils.fields.dimensions]);
    guide.inspect(|guide| alpha[..count].copy_from_slice(&guide.alpha));
    soils.fields.all.iter().for_each(|field| alpha[field.variable] = 0.0);
    let length = dot(&alpha[..count], &alpha[..count]).sqrt();
    alpha[..count].iter_mut().for_each(|part| *part = if length > 1e-9 { *part / length } else { 0.0 });
    soils.scores.fill(0.0);
    assessor.variables.transform.correlate(&alpha[..count], &mut soils.scores[..count]);
    (alpha, guide.map_or(0.0, |guide| guide.beta * length))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::engine::equilibrium::Solver;
    use crate::engine::section::{Slope, State};
    use crate::engine::surface::{self, Slices};
    use crate::engine::variables::Variables;
    use crate::model::{Direction, Job};

    /// A slip whose gradient by the cells is multiplied by a number.
    struct Scaled(Slices, f64);

    impl Slip for Scaled {
        fn factor(&self, solver: &mut Solver, state: &State) -> Option<f64> {
            self.0.factor(solver, state)
        }

        fn gradient(&self, solver: &mut Solver, variables: &Variables, state: &State, gradient: &mut [f64]) {
            self.0.gradient(solver, variables, state, gradient);
        }

        fn by_cells(&self, solver: &mut Solver, state: &State, rates: &mut Vec<(usize, f64)>) {
            self.0.by_cells(solver, state, rates);
            rates.iter_mut().for_each(|(_, rate)| *rate *= self.1);
        }
    }

    #[test]
    fn a_wrong_gradient_gives_no_index_and_never_a_slip_that_cannot_fail() {
        let cohesion = json!({"mean": 40, "cov": 0.3, "distribution": "lognormal", "fluctuation": {"vertical": 3}});
        let job = json!({"analysis": {"method": "janbu", "surfaces": [{"points": [[0, 0], [8, 1], [16, 8]]}]}, "section": {
            "ground": [[-20, 0], [0, 0], [10, 8], [40, 8]], "layers": [{"material": "clay", "bottom": -5}],
            "materials": [{"name": "clay", "unit_weight": 19, "cohesion": cohesion}],
        }});
        let job = Job::from_value(job).unwrap();
        let slope = Slope::new(&job).unwrap();
        let variables = Variables::new(&job.section, &slope).unwrap();
        let slices = surface::place(&slope, &job.analysis.surfaces[0], Direction::Left).unwrap().slices;
        let [right, wrong] = [1.0, -1.0].map(|sign| {
            let (mut assessor, fields) = (Assessor::new(&slope, &variables), variables.fields.as_ref().unwrap());
            rate(&mut assessor, fields, &Scaled(slices.clone(), sign))
        });
        assert!(right.design_point().is_some_and(|design| design.beta > 0.0), "{right:?}");
        assert!(matches!(wrong, Rating::Unknown), "{wrong:?}");
    }
}
