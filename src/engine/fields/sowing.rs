//! Starts the pool with circles from all over the section.
//!
//! A soil that is weak in one place can fail a small slip anywhere, which a search in uniform soils has no reason to keep.

use super::pool::{Member, Pool};
use super::rating::iterate;
use super::soils::Soils;
use crate::engine::reliability::Precision;
use crate::engine::search::{self, Searcher, Trial};
use crate::engine::variables::Fields;
use crate::model::{Error, Method};

/// So many of the circles are kept.
const KEPT: usize = 160;

/// Adds those of the circles, and of some `others`, that may matter.
pub(super) fn sow(searcher: &Searcher, fields: &Fields, pool: &mut Pool, others: Vec<Trial>) -> Result<(), Error> {
    let workspace = || (searcher.scorer(), Soils::new(searcher.variables, fields));
    let circles = ranked(searcher, fields, pool.least_beta())?;
    // The likeliest are all kept, and ever fewer of the rest.
    let (count, room) = (circles.len(), searcher.scaled(KEPT));
    let kept: Vec<&Trial> =
        (0..count.min(room)).map(|i| &circles[i + count.saturating_sub(room) * i.pow(3) / room.pow(3)]).collect();
    let members = searcher.control.map(&kept, workspace, |(scorer, soils), &circle| {
        let guide = circle.rating.design_point();
        scorer.assessor.state.fields = None;
        let own = circle.rated(scorer)?;
        let is_scouted = own.method == circle.method;
        let mut member = |trial| Member::of_trial(&mut scorer.assessor, soils, trial, guide);
        // Bishop's method stands in, too, for one that gives no index in the fields.
        member(own).filter(|own| is_scouted || own.limit.is_settled).or_else(|| member(circle.clone()))
    })?;
    let others = searcher.control.map(&others, workspace, |(scorer, soils), trial| {
        Member::of_trial(&mut scorer.assessor, soils, trial.clone(), None)
    })?;
    pool.members.extend(members.into_iter().chain(others).flatten());
    let least = pool.least_beta();
    pool.members.retain(|member| member.is_mode || matters(member.limit.beta, least));
    Ok(())
}

/// The circles that may matter beside a known index, roughly from the likeliest. Bishop's method scouts for the rigorous ones.
fn ranked(searcher: &Searcher, fields: &Fields, known: f64) -> Result<Vec<Trial>, Error> {
    let seeds = search::sow(searcher, searcher.scout(Method::Bishop))?;
    let mut circles: Vec<Trial> = seeds.into_iter().map(|seed| seed.trial).collect();
    // Averaging only makes a slip safer.
    circles.retain(|circle| circle.rating.design_point().is_none_or(|uniform| matters(uniform.beta, known)));
    let workspace = || (searcher.assessor(), Soils::new(searcher.variables, fields));
    let betas = searcher.control.map(&circles, workspace, |(assessor, soils), circle| {
        let (_, limit) =
            iterate(assessor, soils, &circle.slices(searcher.slope), circle.rating.design_point(), Precision::Ranking);
        limit.map(|limit| limit.beta)
    })?;
    let mut ranked: Vec<(f64, Trial)> =
        betas.into_iter().zip(circles).filter_map(|(beta, circle)| Some((beta?, circle))).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    // The very first may be slips that hardly anything drives, whose estimates are wild.
    let least = ranked.get(ranked.len() / 50).map_or(known, |early| early.0.min(known));
    Ok(ranked.into_iter().filter(|(beta, _)| matters(*beta, least)).map(|(_, circle)| circle).collect())
}

fn matters(beta: f64, least: f64) -> bool {
    beta < 1.2 * least.max(0.0) + 1.8
}
