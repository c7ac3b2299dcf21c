//! Which surfaces are one mechanism.

use super::searcher::Searcher;
use super::trial::Trial;
use crate::engine::reliability::{BEYOND, Rating};

/// Surfaces at least this correlated, that share this much of the larger one's soil, are one mode.
const SAME_MODE: [f64; 2] = [0.9, 0.45];
/// Surfaces are two modes unless they pull on this share of the same elements.
const SAME_ELEMENTS: f64 = 0.5;
/// A mode is listed if its index is within this of the first, or its F within this ratio when there is no index.
const WORTH_LISTING: [f64; 2] = [5.0, 1.75];

/// The likeliest surface of each mechanism, likeliest first. Each face keeps its first, however safe.
pub(crate) fn distinct(searcher: &Searcher, mut trials: Vec<Trial>) -> Vec<Trial> {
    // A surface whose index did not converge is listed, last, only if it may be the likeliest.
    let first = trials.iter().filter(|trial| trial.is_settled).map(Trial::score).fold(f64::INFINITY, f64::min);
    trials.retain(|trial| trial.is_settled || trial.score() < first - 0.1);
    trials.sort_by(|a, b| b.is_settled.cmp(&a.is_settled).then(a.score().total_cmp(&b.score())));
    if !searcher.variables.is_empty() {
        trials.retain(|trial| !matches!(trial.rating, Rating::Certain { fails: false }));
    }
    let limit = trials.iter().map(Trial::score).find(|&score| score > -BEYOND / 2.0).map_or(f64::MAX, worth_listing);
    let mut modes: Vec<Trial> = Vec::new();
    for trial in trials {
        let is_first = modes.iter().all(|mode| mode.direction != trial.direction) && spans_a_face(searcher, &trial);
        if (trial.score() <= limit || is_first) && !modes.iter().any(|mode| is_same_mode(searcher, mode, &trial)) {
            modes.push(trial);
        }
    }
    modes
}

pub(super) fn is_same_mode(searcher: &Searcher, a: &Trial, b: &Trial) -> bool {
    if a.direction != b.direction {
        return false;
    }
    let [of_smaller, of_larger] = a.trace.overlap(&b.trace, searcher.domains[a.domain].profile);
    if of_smaller < 0.05 || shared_elements(a, b) < SAME_ELEMENTS {
        return false;
    }
    let materials = [a, b].map(|trial| trial.slices(searcher.slope).materials(searcher.slope));
    // In one soil, slips that the same faces and loads drive differ only in size, unless reinforcement lies between them.
    if materials[0].len() == 1 && materials[0] == materials[1] && drivers(searcher, a) == drivers(searcher, b) {
        return true;
    }
    match (a.rating.design_point(), b.rating.design_point()) {
        (None, None) => of_larger > 0.85 || materials[0] == materials[1] && of_larger >= SAME_MODE[1],
        _ => are_one_mode(&a.rating, &b.rating, of_larger),
    }
}

/// The first `most` of the items that are like none kept before them.
pub(super) fn unlike<T>(mut items: impl Iterator<Item = T>, most: usize, is_like: impl Fn(&T, &T) -> bool) -> Vec<T> {
    let mut kept = Vec::new();
    while let Some(item) = (kept.len() < most).then(|| items.next()).flatten() {
        kept.extend((!kept.iter().any(|known| is_like(known, &item))).then_some(item));
    }
    kept
}

/// Whether a known surface is the same mode as another, and as likely.
pub(super) fn covers(searcher: &Searcher, known: &Trial, other: &Trial) -> bool {
    known.score() < other.score() + 0.005 && is_same_mode(searcher, known, other)
}

/// The first few trials that neither a known surface nor one of themselves covers.
pub(super) fn uncovered(searcher: &Searcher, known: &[Trial], trials: impl Iterator<Item = Trial>) -> Vec<Trial> {
    let new = trials.filter(|trial| !known.iter().any(|known| covers(searcher, known, trial)));
    unlike(new, searcher.scaled(2), |known, trial| covers(searcher, known, trial))
}

/// Whether two descents are alike and share so much of their soil that only the better need go on.
pub(super) fn is_same_valley(searcher: &Searcher, a: &Trial, b: &Trial, share: f64) -> bool {
    let is_correlated =
        a.rating.design_point().zip(b.rating.design_point()).is_none_or(|(a, b)| a.correlation(b) > 0.985);
    (a.domain, a.objective, a.is_circle(), &a.elements) == (b.domain, b.objective, b.is_circle(), &b.elements)
        && is_correlated
        && a.trace.overlap(&b.trace, searcher.domains[a.domain].profile)[1] > share
}

/// Of the elements that either of two slips pulls on, the share that both do.
fn shared_elements(a: &Trial, b: &Trial) -> f64 {
    let both = a.elements.iter().filter(|element| b.elements.contains(element)).count();
    let either = a.elements.len() + b.elements.len() - both;
    if either == 0 { 1.0 } else { both as f64 / either as f64 }
}

/// The features of which a slip covers a fair part, or that cover most of it; and the elements whose heads it carries.
fn drivers(searcher: &Searcher, trial: &Trial) -> Vec<bool> {
    let [toe, crest] = trial.shape.stations();
    let is_covered = |[from, to]: [f64; 2]| to.min(crest) - from.max(toe) > 0.25 * (to - from).min(crest - toe);
    let domain = &searcher.domains[trial.domain];
    let heads = domain.heads.iter().map(|&[below, above]| (toe..crest).contains(&below.midpoint(above)));
    domain.features.iter().map(|feature| is_covered(feature.stations)).chain(heads).collect()
}

fn spans_a_face(searcher: &Searcher, trial: &Trial) -> bool {
    let ground = &searcher.domains[trial.domain].profile.ground;
    let [toe, crest] = trial.shape.stations().map(|station| ground.at(station)[1]);
    crest - toe > 0.1 * ground.height && ground.height > 0.0
}

/// Whether two slips are strongly correlated and move mostly the same soil, given the share of the larger that they do.
pub(crate) fn are_one_mode(a: &Rating, b: &Rating, shared: f64) -> bool {
    shared >= SAME_MODE[1]
        && a.design_point().zip(b.design_point()).is_some_and(|(a, b)| a.correlation(b) >= SAME_MODE[0])
}

/// The highest score worth listing beside the best.
pub(super) fn worth_listing(best: f64) -> f64 {
    if best >= BEYOND { BEYOND + WORTH_LISTING[1] * (best - BEYOND) } else { best.max(0.0) + WORTH_LISTING[0] }
}
