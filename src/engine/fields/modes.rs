//! The likeliest surface of each mechanism in the fields.
//!
//! Surfaces are told apart by their correlation in uniform soils. In a field two slips a metre apart can be nearly
//! independent, and still be one mechanism with one repair.

use super::pool::{Member, Pool, critical};
use super::rating::{Limit, iterate};
use super::soils::Soils;
use crate::engine::reliability::{DesignPoint, Precision, Rating};
use crate::engine::search::{Scorer, Searcher, Trial, distinct};
use crate::engine::variables::Fields;
use crate::model::Error;

/// A surface within this of the least index may be a mode that uniform soils do not have.
const CLOSE: f64 = 0.5;
/// A mode whose index is within this of the least is moved for as long as it gains.
const WORTH_MOVING: f64 = 1.5;
const MOST_MOVES: usize = 10;

/// Takes the modes in uniform soils. Those that it gives have their indices in the fields, and join the pool.
pub(super) fn find(
    searcher: &Searcher,
    fields: &Fields,
    pool: &mut Pool,
    uniform: &[Trial],
) -> Result<Vec<Trial>, Error> {
    let least = pool.least_beta();
    let likely = pool
        .members
        .iter()
        .filter(|member| member.is_mode || member.limit.is_settled && member.limit.beta < least + CLOSE);
    let mut starts = distinct(searcher, likely.filter_map(ranked).collect());
    starts.truncate(searcher.analysis.search.max_modes + 1);
    let workspace = || (searcher.scorer(), Soils::new(searcher.variables, fields));
    let moved = searcher.control.map(&starts, workspace, |(scorer, soils), start| {
        let own = pool.members.iter().filter_map(|member| Some((member, member.trial.as_ref()?)));
        let (member, _) = own
            .filter(|(_, trial)| trial.trace == start.trace)
            .min_by(|a, b| a.0.limit.beta.total_cmp(&b.0.limit.beta))?;
        let moves = if start.score() < least.max(0.0) + WORTH_MOVING { MOST_MOVES } else { 1 };
        Some(descend(scorer, soils, member.clone(), moves))
    })?;
    let moved: Vec<Member> = moved.into_iter().flatten().collect();
    let is_rated = |trial: &&Trial| {
        pool.members.iter().filter_map(|member| member.trial.as_ref()).any(|own| own.trace == trial.trace)
    };
    let unrated = uniform.iter().filter(|trial| !is_rated(trial)).map(|trial| with_index(trial, None));
    let modes = distinct(searcher, moved.iter().filter_map(ranked).chain(unrated).collect());
    pool.members.extend(moved);
    Ok(modes)
}

/// Gives the surfaces that the job's method refused their indices in the fields, by the method that rated them.
pub(super) fn rate_refused(searcher: &Searcher, fields: &Fields, refused: &[Trial]) -> Result<Vec<Trial>, Error> {
    searcher.assess_each(refused, |assessor, trial| {
        let (soils, slices) = (&mut Soils::new(searcher.variables, fields), trial.slices(searcher.slope));
        let (_, limit) = iterate(assessor, soils, &slices, trial.rating.design_point(), Precision::Descent);
        with_index(trial, limit.as_ref())
    })
}

/// Moves to the critical surface at the design point, which has a lower index, and so on.
fn descend(scorer: &mut Scorer, soils: &mut Soils, mut best: Member, moves: usize) -> Member {
    let guide = best.limit.guide.clone();
    let mut rate =
        |scorer: &mut Scorer, trial: Trial| Member::of_trial(&mut scorer.assessor, soils, trial, Some(&guide));
    let mut latest = best.trial.clone().and_then(|trial| rate(scorer, trial));
    for _ in 0..moves {
        let Some(Member { trial: Some(trial), limit, .. }) = latest else { break };
        latest = critical(scorer, &trial).1.and_then(|trial| rate(scorer, trial));
        latest = latest.filter(|found| found.limit.is_settled);
        if let Some(found) =
            latest.as_ref().filter(|found| found.limit.beta < best.limit.beta || !best.limit.is_settled)
        {
            best = found.clone();
        }
        latest = latest.filter(|found| found.limit.beta < limit.beta - 0.002);
    }
    Member { is_mode: false, ..best }
}

/// A searched member with its index in the fields.
fn ranked(member: &Member) -> Option<Trial> {
    Some(with_index(member.trial.as_ref()?, Some(&member.limit)))
}

/// Its direction stays that in uniform soils.
fn with_index(trial: &Trial, limit: Option<&Limit>) -> Trial {
    let mut trial = trial.clone();
    trial.rating = match (limit.map(|limit| limit.beta), trial.rating) {
        (Some(beta), Rating::Index(uniform)) => Rating::Index(DesignPoint { beta, ..uniform }),
        (Some(beta), _) => Rating::Index(DesignPoint { beta, alpha: vec![1.0], steepness: 0.0 }),
        (None, Rating::Index(_)) => Rating::Unknown,
        (None, other) => other,
    };
    trial.is_settled = limit.map_or(trial.is_settled, |limit| limit.is_settled);
    trial
}
