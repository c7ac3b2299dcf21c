//! Fresh starts, for where a descent can stop short.
//!
//! Spencer's method, and Morgenstern and Price's, have solutions only in patches when strong cohesive soil is in
//! tension. A descent cannot leave the patch that it is in, and the lowest surface lies on the edge of one.

use super::modes::{covers, is_same_mode, is_same_valley, unlike};
use super::passes::{self, CLOSE, JOINED, least};
use super::scorer::Goal;
use super::searcher::Searcher;
use super::trial::{Objective, Trial};
use super::{ends, reshape};
use crate::engine::reliability::Precision;
use crate::model::Error;

/// The share by which Janbu's F usually lies below a rigorous method's, for one mechanism.
const JANBU_SHORTFALL: f64 = 0.08;
const MAX_ROUNDS: u64 = 14;
/// It stops after so many rounds in a row that gain less than `GAIN`, and draws so many starts from each source in a
/// round: where the leaders are clear; where a refused surface may be worse, or the section is intricate; and where a
/// limit holds a leader, or a refused surface of its own mode is worse.
const ROUNDS: [(usize, usize); 3] = [(1, 2), (3, 3), (7, 6)];
const GAIN: f64 = 0.01;
/// The refused surfaces take turns, so many to a round.
const REFUSED: usize = 3;
/// A section is intricate if it has so many floors, loads and elements, each of which can make a minimum.
const INTRICATE: usize = 5;
/// A start with an end slid is dropped if its index is this far behind.
const BEHIND: f64 = 1.5;

/// Starts afresh from the leaders, and from the refused surfaces that may be worse, for as long as that gains.
pub(super) fn comb(searcher: &Searcher, found: Vec<Trial>, refused: &[Trial]) -> Result<Vec<Trial>, Error> {
    let (mut found, mut idle, mut seen) = (passes::thin(searcher, found, f64::MAX), 0, Vec::new());
    let (method, turns) = (searcher.slope.method, searcher.scaled(REFUSED));
    let parts = searcher.domains.iter().map(|own| own.floors.len() + own.profile.loads.len() + own.heads.len());
    let is_intricate = parts.max() >= Some(INTRICATE);
    for round in 0..MAX_ROUNDS {
        let first = least(&found, Objective::Modes);
        let worse = refused.iter().filter(|trial| is_within(trial, &found, CLOSE[0]));
        let worse = unlike(worse, usize::MAX, |known, trial| is_same_mode(searcher, known, trial));
        let mut leaders: Vec<&Trial> = passes::leaders(searcher, &found).filter(|trial| !trial.is_circle()).collect();
        let is_on_edge = |own: &Trial| own.is_held() || worse.iter().any(|other| covers(searcher, other, own));
        let patchy = leaders.iter().any(|own| own.is_for_modes() && own.score() < first + CLOSE[0] && is_on_edge(own));
        let (patience, count) = ROUNDS[if patchy { 2 } else { usize::from(is_intricate || !worse.is_empty()) }];
        // Each refused surface has a turn, unless there are very many.
        if idle >= patience.max(worse.len().div_ceil(turns).min(ROUNDS[2].0)) {
            break;
        }
        let ranks = if patchy || is_intricate { usize::MAX } else { searcher.scaled(usize::from(idle == 0)) };
        let is_source = |&(own, rank): &(&&Trial, usize)| own.is_held() || rank < ranks;
        let sources = worse.iter().cycle().skip(turns * round as usize).take(turns);
        let sources = sources.chain(leaders.iter().zip(0..).filter(is_source).map(|pair| pair.0));
        let sources = sources.filter(|trial| round == 0 || trial.is_for_modes());
        let draws: Vec<_> =
            sources.flat_map(|&own| std::iter::repeat_n(own, searcher.scaled(count))).zip(round << 32..).collect();
        let mut starts =
            searcher.gather(method, &draws, |scorer, &(own, draw)| reshape::at_random(scorer, own, draw))?;
        // A leader that is an earlier one, hardly bettered, has been reshaped already.
        let is_like = |old: &Trial, new: &Trial| {
            old.cost() < new.cost() + 2.0 * GAIN && is_same_valley(searcher, old, new, JOINED)
        };
        leaders.retain(|new| !seen.iter().any(|old| is_like(old, new)));
        starts.extend(reshaped(searcher, &leaders, &found)?);
        seen.extend(leaders.into_iter().cloned());
        found.extend(passes::finish(searcher, passes::rough(searcher, method, &starts)?, &found)?);
        found = passes::thin(searcher, found, f64::MAX);
        idle = if least(&found, Objective::Modes) < first - GAIN { 0 } else { idle + 1 };
    }
    Ok(found)
}

/// Whether a trial's index is within a margin of the first. Of the lowest F, only the lowest itself is wanted.
fn is_within(trial: &Trial, found: &[Trial], margin: f64) -> bool {
    trial.cost() <= least(found, trial.objective) + if trial.is_for_modes() { margin } else { 0.0 }
}

/// The closest leaders with corners, and the best few starts to which the first modes' ends slide.
fn reshaped(searcher: &Searcher, leaders: &[&Trial], found: &[Trial]) -> Result<Vec<Trial>, Error> {
    let close: Vec<_> = leaders.iter().filter(|trial| is_within(trial, found, CLOSE[0])).collect();
    let cornered = searcher.gather(searcher.slope.method, &close, |scorer, trial| {
        trial.aim(scorer, if trial.is_for_modes() { Goal::Index } else { Goal::Factor });
        let shapes = reshape::cornered(scorer, &trial.shape).into_iter();
        shapes.filter_map(|shape| trial.moved(scorer, shape, Precision::Final)).collect::<Vec<_>>()
    })?;
    // A scarp crosses reinforcement near its tails, so it has minima that its own slip lacks.
    let scarps = cornered.iter().filter(|own| own.is_for_modes() && !searcher.domains[own.domain].heads.is_empty());
    let modes = leaders.iter().copied().filter(|trial| trial.is_for_modes()).take(searcher.scaled(2));
    let modes: Vec<_> = modes.chain(scarps.take(searcher.scaled(3))).collect();
    let mut slid = searcher.gather(searcher.slope.method, &modes, |scorer, trial| ends::slid(scorer, trial))?;
    slid.retain(|trial| is_within(trial, found, BEHIND));
    slid.sort_by(|a, b| a.score().total_cmp(&b.score()));
    Ok(cornered.into_iter().chain(slid.into_iter().take(searcher.scaled(4))).collect())
}

/// Whether a refused surface is still a concern. Janbu's method errs low, so it is one only if nothing like it has
/// been solved.
pub(super) fn is_unanswered(searcher: &Searcher, refused: &Trial, found: &[Trial]) -> bool {
    let per_factor = |known: &Trial| known.rating.design_point().map_or(known.factor, |design| 1.0 / design.steepness);
    let is_as_low = |known: &&Trial| known.score() < refused.score() + JANBU_SHORTFALL * per_factor(known);
    !found.iter().filter(is_as_low).any(|known| known.is_settled && is_same_mode(searcher, known, refused))
}
