//! The order of a search, and how much goes into each step.

use std::ops::Range;

use super::modes::worth_listing;
use super::optimisers::Budget;
use super::refine::{Objective, Pass, Task};
use super::seeds::{self, Seed};
use super::swarm::Run;
use super::{Goal, Scorer, Searcher, Shape, Trial};
use crate::engine::Control;
use crate::engine::reliability::EXACT;
use crate::model::{Algorithm, Error};

/// What a search found.
#[derive(Default)]
pub(crate) struct Minima {
    /// Local minima of the index, or of F when there is no random variable. Several may be one mode.
    pub(crate) minima: Vec<Trial>,
    /// Surfaces of low F at the means.
    pub(crate) weakest: Vec<Trial>,
    /// Other surfaces, each of which may govern for some state of the soils.
    pub(crate) others: Vec<Trial>,
    /// Of the circles on which the job's method has no solution, those that Bishop's finds weakest and likeliest.
    pub(crate) refused: Vec<Trial>,
}

impl Searcher<'_> {
    pub(crate) fn search(&self, progress: &Control) -> Result<Minima, Error> {
        if self.analysis.search.algorithm != Algorithm::Auto {
            return self.search_as_published();
        }
        let sowing = seeds::sow(self)?;
        progress.report(0.15);
        let mut starts = self.starts(&sowing.seeds, true);
        starts.extend(self.swarm(&starts)?);
        let refused = self.worst_refused(&sowing.refused)?;
        starts.extend(self.rescued(&refused, &starts, 0..1)?);
        let mut others: Vec<Trial> = starts.iter().map(|(_, trial)| trial.clone()).collect();
        let mut found = self.descend(starts, &progress.part(0.2, 0.3))?;
        if self.wants_polylines() {
            let convert =
                |scorer: &mut Scorer, (objective, trial): &Task| Some((*objective, self.as_polyline(scorer, trial)?));
            let mut starts = self.starts(&sowing.seeds, false);
            starts.extend(self.score_each(&found, convert)?.into_iter().flatten());
            others.extend(starts.iter().map(|(_, trial)| trial.clone()));
            found.extend(self.descend(starts, &progress.part(0.3, 1.0))?);
        }
        let rescued = self.rescued(&refused, &found, 1..1 + self.scaled(8) as u64)?;
        found.extend(self.descend(rescued, &progress.part(1.0, 1.0))?);
        Ok(Minima { others, refused: refused.into_iter().map(|(_, trial)| trial).collect(), ..self.sorted(found) })
    }

    /// Refines surfaces found on the way to something else, where they promise a new mode or a likelier one.
    pub(crate) fn adopt(&self, modes: &[Trial], mut audited: Vec<Trial>) -> Result<Vec<Trial>, Error> {
        audited.sort_by(|a, b| a.score().total_cmp(&b.score()));
        let mut news: Vec<Trial> = Vec::new();
        for trial in audited {
            let is_known = |mode: &Trial| mode.score() < trial.score() + 0.005 && self.is_same_mode(mode, &trial);
            let is_worth = modes.first().is_none_or(|first| trial.score() < worth_listing(first.score()) - 1.0);
            if is_worth && news.len() < self.scaled(2) && !modes.iter().chain(&news).any(is_known) {
                news.push(trial);
            }
        }
        self.score_each(&news, |scorer, trial| {
            let rough = self.refine(scorer, trial, Objective::Modes, Pass::Rough);
            self.refine(scorer, &rough, Objective::Modes, Pass::Fine)
        })
    }

    /// A surface that `least_at_state` found near `parent`, with its rating.
    pub(crate) fn rated(&self, scorer: &mut Scorer, parent: &Trial, shape: Shape) -> Option<Trial> {
        scorer.aim(Goal::Index, parent.rating.design_point());
        scorer.trial(parent.domain, shape, EXACT)
    }

    /// The named optimiser alone, with no seeds and no local finish.
    fn search_as_published(&self) -> Result<Minima, Error> {
        let (algorithm, effort) = (self.analysis.search.algorithm, self.analysis.search.effort);
        let published = Budget::published(algorithm);
        let runs = (0..self.domains.len()).flat_map(|domain| {
            self.objectives().into_iter().map(move |objective| Run {
                domain,
                algorithm,
                budget: Budget { evaluations: (published.evaluations as f64 * effort) as _, ..published },
                goal: self.goal(objective),
                over_polylines: self.wants_polylines(),
                starts: Vec::new(),
            })
        });
        let runs: Vec<Run> = runs.collect();
        let found = self.score_each(&runs, |scorer, run| run.go(self, scorer))?;
        let objective = |run: &Run| {
            if run.goal == self.goal(Objective::Modes) { Objective::Modes } else { Objective::LowestFactor }
        };
        let tasks =
            runs.iter().zip(found).flat_map(|(run, trials)| trials.into_iter().map(|trial| (objective(run), trial)));
        Ok(self.sorted(tasks.collect()))
    }

    fn starts(&self, seeds: &[Seed], circles: bool) -> Vec<Task> {
        let floors = self.domains.iter().map(|domain| domain.floors.len().min(10)).sum::<usize>();
        let of_kind = || seeds.iter().filter(|seed| seed.trial.is_circle() == circles);
        let chosen = self.objectives().into_iter().flat_map(|objective| {
            let trials = match objective {
                Objective::Modes => seeds::choose(
                    of_kind(),
                    Trial::score,
                    |best| worth_listing(best) + 1.0,
                    self.scaled(14 + 3 * floors),
                ),
                Objective::LowestFactor => {
                    seeds::choose(of_kind(), |trial| trial.factor, |best| 1.3 * best, self.scaled(4 + floors))
                }
            };
            trials.into_iter().map(move |trial| (objective, trial))
        });
        chosen.collect()
    }

    /// The refused circles that Bishop's method finds worst. Each is taken down to Bishop's own minimum, if the job's
    /// method refuses that too.
    fn worst_refused(&self, refused: &[Seed]) -> Result<Vec<Task>, Error> {
        let worst = |objective: Objective| {
            let chosen = seeds::choose(refused.iter(), |trial| objective.cost(trial), |_| f64::MAX, self.scaled(2));
            chosen.into_iter().map(move |trial| (objective, trial))
        };
        let worst: Vec<Task> = self.objectives().into_iter().flat_map(worst).collect();
        self.score_each(&worst, |scorer, (objective, trial)| {
            let least = scorer.second_opinion(|scorer| self.refine(scorer, trial, *objective, Pass::Rough));
            scorer.aim(Goal::Factor, None);
            let is_refused = scorer.cost(&self.domains[least.domain], &least.trace, f64::INFINITY).is_infinite();
            (*objective, if is_refused { least } else { trial.clone() })
        })
    }

    /// Solvable surfaces near the refused circles that look worse than any that is known: one for each attempt.
    fn rescued(&self, refused: &[Task], known: &[Task], attempts: Range<u64>) -> Result<Vec<Task>, Error> {
        let is_worst =
            |(objective, trial): &&Task| known.iter().all(|(_, other)| objective.cost(trial) < objective.cost(other));
        let worst = refused.iter().filter(is_worst);
        let tasks: Vec<_> = worst.flat_map(|task| attempts.clone().map(move |attempt| (task, attempt))).collect();
        let rescued = self.score_each(&tasks, |scorer, &((objective, trial), attempt)| {
            Some((*objective, self.rescue(scorer, trial, *objective, attempt)?))
        })?;
        Ok(rescued.into_iter().flatten().collect())
    }

    /// The niches of a Slips swarm that starts from the chosen circles, where they are new.
    fn swarm(&self, starts: &[Task]) -> Result<Vec<Task>, Error> {
        let evaluations = (300.0 * self.analysis.search.effort) as _;
        let runs = (0..self.domains.len()).map(|domain| {
            let bows =
                starts.iter().filter(|(objective, trial)| *objective == Objective::Modes && trial.domain == domain);
            let bows =
                bows.filter_map(|(_, trial)| if let Shape::Circle(bow) = trial.shape { Some(bow) } else { None });
            let budget = Budget { population: self.scaled(20), evaluations };
            let starts = bows.take(budget.population / 2).collect();
            Run {
                domain,
                algorithm: Algorithm::Slips,
                budget,
                goal: self.goal(Objective::Modes),
                over_polylines: false,
                starts,
            }
        });
        let mut niches: Vec<Task> = Vec::new();
        for population in self.score_each(&runs.collect::<Vec<_>>(), |scorer, run| run.go(self, scorer))? {
            let limit = niches.len() + self.scaled(2);
            for trial in population {
                let is_known =
                    |(_, known): &Task| known.score() <= trial.score() + 0.01 && self.is_same_mode(known, &trial);
                if niches.len() < limit && !starts.iter().chain(&niches).any(is_known) {
                    niches.push((Objective::Modes, trial));
                }
            }
        }
        Ok(niches)
    }

    fn sorted(&self, found: Vec<Task>) -> Minima {
        let minima = found
            .iter()
            .filter(|(objective, _)| *objective == Objective::Modes)
            .map(|(_, trial)| trial.clone())
            .collect();
        let mut weakest: Vec<Trial> = found.into_iter().map(|(_, trial)| trial).collect();
        weakest.sort_by(|a, b| a.factor.total_cmp(&b.factor));
        Minima { minima, weakest, ..Minima::default() }
    }

    pub(super) fn objectives(&self) -> Vec<Objective> {
        if self.variables.is_empty() { vec![Objective::Modes] } else { vec![Objective::Modes, Objective::LowestFactor] }
    }

    fn goal(&self, objective: Objective) -> Goal {
        if objective == Objective::Modes && !self.variables.is_empty() { Goal::Index } else { Goal::Factor }
    }
}
