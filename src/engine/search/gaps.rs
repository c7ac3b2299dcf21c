//! Fresh starts, for where a descent can stop short.
//!
//! Spencer's method, and Morgenstern and Price's, have solutions only in patches when strong cohesive soil is in
//! tension. A descent cannot leave the patch that it is in, and the lowest surface lies on the edge of one.

use rand::RngExt;

use super::circle::Circle;
use super::modes::is_same_mode;
use super::passes;
use super::polyline::{Polyline, Vertex};
use super::scorer::{Goal, Scorer};
use super::searcher::Searcher;
use super::trial::{Objective, Shape, Task, Trial};
use crate::engine::random::{Purpose, stream};
use crate::engine::reliability::Precision;
use crate::model::Error;

/// The share by which Janbu's F usually lies below a rigorous method's, for one mechanism.
const JANBU_SHORTFALL: f64 = 0.08;
/// Random surfaces for one start: the most that are rated, and the most that are drawn.
const NEIGHBOURS: [usize; 2] = [6, 120];
const MAX_ROUNDS: u64 = 14;

/// How long to go on.
struct Persistence {
    /// Starts near each surface in a round.
    attempts: usize,
    /// It stops after so many rounds that gain nothing.
    idle_rounds: u32,
    /// A start that is this far behind the same mode after its rough pass is dropped.
    behind: f64,
}

const ON_A_CREASE: Persistence = Persistence { attempts: 3, idle_rounds: 1, behind: 0.1 };
const AMONG_GAPS: Persistence = Persistence { attempts: 2, idle_rounds: 5, behind: 1.0 };

/// Starts afresh near the leaders and the refused surfaces, for as long as that gains.
pub(super) fn comb(searcher: &Searcher, mut found: Vec<Task>, refused: &[Task]) -> Result<Vec<Task>, Error> {
    let first = |found: &[Task]| {
        found.iter().filter(|task| task.1.is_settled).map(|task| task.1.score()).fold(f64::INFINITY, f64::min)
    };
    let mut idle = 0;
    for round in 0..MAX_ROUNDS {
        found = passes::thin(searcher, found, f64::MAX);
        let is_worst = |(objective, trial): &&Task| {
            found.iter().all(|(_, other)| !other.is_settled || objective.cost(trial) < objective.cost(other))
        };
        let worst: Vec<&Task> = refused.iter().filter(is_worst).take(searcher.scaled(3)).collect();
        let leaders: Vec<&Task> = passes::leaders(searcher, &found).filter(|task| !task.1.is_circle()).collect();
        let is_held = |task: &&Task| task.0 == Objective::Modes && (task.1.is_at_limit || !task.1.is_settled);
        let is_patchy = leaders.iter().take(2).any(is_held) || !worst.is_empty();
        let (sources, Persistence { attempts, idle_rounds, behind }) = match is_patchy {
            true => ([worst, leaders].concat(), AMONG_GAPS),
            false => (leaders.into_iter().take(searcher.scaled(1)).collect(), ON_A_CREASE),
        };
        if idle >= idle_rounds {
            break;
        }
        let attempts = |task| (0..searcher.scaled(attempts) as u64).map(move |attempt| (task, (round << 16) + attempt));
        let tasks: Vec<(&Task, u64)> = sources.into_iter().flat_map(attempts).collect();
        let start = |scorer: &mut Scorer, &(task, attempt): &(&Task, u64)| {
            Some((task.0, nearby(searcher, scorer, task, attempt)?))
        };
        let starts = searcher.score_each(searcher.slope.method, &tasks, start)?;
        let mut rough = passes::rough(searcher, searcher.slope.method, starts.into_iter().flatten().collect())?;
        rough.retain(|(objective, trial)| {
            let is_far_better = |(own, known): &Task| {
                own == objective && known.is_settled && own.cost(known) < own.cost(trial) - behind
            };
            !found.iter().any(|task| is_far_better(task) && is_same_mode(searcher, &task.1, trial))
        });
        let before = first(&found);
        found.extend(passes::finish(searcher, rough)?);
        idle = if first(&found) < before - 0.01 { 0 } else { idle + 1 };
    }
    Ok(found)
}

/// Whether a refused surface is still a concern. Janbu's method errs low, so a polyline that it rated is one only if
/// nothing like it has been solved.
pub(super) fn is_unanswered(searcher: &Searcher, (_, refused): &Task, found: &[Task]) -> bool {
    let per_factor = |known: &Trial| known.rating.design_point().map_or(known.factor, |design| 1.0 / design.steepness);
    let is_like = |known: &Trial| {
        known.is_settled
            && known.score() < refused.score() + JANBU_SHORTFALL * per_factor(known)
            && is_same_mode(searcher, known, refused)
    };
    refused.is_circle() || !found.iter().any(|(_, known)| is_like(known))
}

/// A fresh start: the best of some random surfaces near a trial. It finds a way in where the method has gaps.
fn nearby(searcher: &Searcher, scorer: &mut Scorer, (objective, trial): &Task, attempt: u64) -> Option<Trial> {
    let (domain, [toe, crest]) = (&searcher.domains[trial.domain], trial.shape.stations());
    let mut random = stream(searcher.analysis.seed, Purpose::Restart, attempt);
    let shapes = std::iter::repeat_with(|| {
        let reach = 0.4 * (crest - toe) * random.random_range(0.05f64..1.0).powi(2);
        let mut offset =
            |chance: f64| if random.random_bool(chance) { reach * random.random_range(-1.0..1.0) } else { 0.0 };
        let stations = domain.confine([toe + offset(0.5), crest + offset(0.9)]);
        let Shape::Polyline(line) = &trial.shape else {
            let circle = Circle { stations, bulge: random.random::<f64>().powi(2), floor: 0 };
            return match if searcher.wants_polylines() { random.random_range(0..7) } else { 0 } {
                0 => Some(Shape::Circle(circle)),
                count => Polyline::along(domain, stations, &circle.arc(domain)?, count, random.random_range(0.5..1.2))
                    .map(Shape::Polyline),
            };
        };
        let kept = (4.0 / line.vertices.len() as f64).clamp(0.3, 0.8);
        let vertices = line.vertices.iter().filter_map(|vertex| {
            let [x, y] = vertex.point.map(|at| {
                at + if random.random_bool(0.5) { 0.5 * reach * random.random_range(-1.0..1.0) } else { 0.0 }
            });
            let moved = match (vertex.end, vertex.floor) {
                (Some((end, _)), _) => Vertex::end(domain, end, stations[end]),
                (None, Some(floor)) => Vertex::inner(domain.floors[floor].at(x), Some(floor)),
                (None, None) => Vertex::inner([x, y], None),
            };
            (vertex.end.is_some() || random.random_bool(if vertex.floor.is_some() { 0.8 } else { kept }))
                .then_some(Vertex { follows: vertex.follows, ..moved })
        });
        let mut vertices: Vec<Vertex> = vertices.collect();
        let last = vertices.len() - 1;
        let span = vertices[0].point[0]..vertices[last].point[0];
        vertices[1..last].sort_by(|a, b| a.point[0].total_cmp(&b.point[0]));
        vertices.retain(|vertex| vertex.end.is_some() || span.contains(&vertex.point[0]));
        domain.ends(stations).and_then(|_| Polyline::mended(domain, &vertices)).map(Shape::Polyline)
    });
    let trials = shapes.take(NEIGHBOURS[1]).flatten().filter_map(|shape| {
        scorer.aim(Goal::Index, trial.rating.design_point());
        Trial::new(scorer, domain, shape, Precision::Ranking).filter(|found| found.is_settled)
    });
    trials.take(NEIGHBOURS[0]).min_by(|a, b| objective.cost(a).total_cmp(&objective.cost(b)))
}
