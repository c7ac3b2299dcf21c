//! The order of a search, and how much goes into each step.

use std::ops::Range;

use super::modes::worth_listing;
use super::optimisers::Budget;
use super::refine::{Pass, Quest, Task};
use super::seeds::{self, Seed};
use super::swarm::Run;
use super::{Goal, Hunt, Judge, Shape, Trial};
use crate::engine::Control;
use crate::engine::probability::EXACT;
use crate::model::{Algorithm, Error};

/// What a search found.
#[derive(Default)]
pub(crate) struct Catch {
    /// Local minima of the index, or of F when there is no random variable. Several may be one mode.
    pub(crate) minima: Vec<Trial>,
    /// Surfaces of low F at the means.
    pub(crate) weakest: Vec<Trial>,
    /// Other surfaces, each of which may govern for some state of the soils.
    pub(crate) others: Vec<Trial>,
    /// Of the circles on which the job's method has no solution, those that Bishop's finds weakest and likeliest.
    pub(crate) refused: Vec<Trial>,
}

impl Hunt<'_> {
    pub(crate) fn search(&self, progress: &Control) -> Result<Catch, Error> {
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
            let convert = |judge: &mut Judge, (quest, trial): &Task| Some((*quest, self.as_polyline(judge, trial)?));
            let mut starts = self.starts(&sowing.seeds, false);
            starts.extend(self.judge_each(&found, convert)?.into_iter().flatten());
            others.extend(starts.iter().map(|(_, trial)| trial.clone()));
            found.extend(self.descend(starts, &progress.part(0.3, 1.0))?);
        }
        let rescued = self.rescued(&refused, &found, 1..1 + self.scaled(8) as u64)?;
        found.extend(self.descend(rescued, &progress.part(1.0, 1.0))?);
        Ok(Catch { others, refused: refused.into_iter().map(|(_, trial)| trial).collect(), ..self.sorted(found) })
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
        self.judge_each(&news, |judge, trial| {
            let rough = self.refine(judge, trial, Quest::Modes, Pass::Rough);
            self.refine(judge, &rough, Quest::Modes, Pass::Fine)
        })
    }

    /// A surface that `least_at_state` found near `parent`, with its rating.
    pub(crate) fn rated(&self, judge: &mut Judge, parent: &Trial, shape: Shape) -> Option<Trial> {
        judge.aim(Goal::Index, parent.rating.design());
        judge.trial(parent.terrain, shape, EXACT)
    }

    /// The named optimiser alone, with no seeds and no local finish.
    fn search_as_published(&self) -> Result<Catch, Error> {
        let (algorithm, effort) = (self.analysis.search.algorithm, self.analysis.search.effort);
        let published = Budget::published(algorithm);
        let runs = (0..self.terrains.len()).flat_map(|terrain| {
            self.quests().into_iter().map(move |quest| Run {
                terrain,
                algorithm,
                budget: Budget { evaluations: (published.evaluations as f64 * effort) as _, ..published },
                goal: self.goal(quest),
                over_polylines: self.wants_polylines(),
                starts: Vec::new(),
            })
        });
        let runs: Vec<Run> = runs.collect();
        let found = self.judge_each(&runs, |judge, run| run.go(self, judge))?;
        let quest = |run: &Run| if run.goal == self.goal(Quest::Modes) { Quest::Modes } else { Quest::LowestFactor };
        let tasks =
            runs.iter().zip(found).flat_map(|(run, trials)| trials.into_iter().map(|trial| (quest(run), trial)));
        Ok(self.sorted(tasks.collect()))
    }

    fn starts(&self, seeds: &[Seed], circles: bool) -> Vec<Task> {
        let floors = self.terrains.iter().map(|terrain| terrain.floors.len().min(10)).sum::<usize>();
        let of_kind = || seeds.iter().filter(|seed| seed.trial.is_circle() == circles);
        let chosen = self.quests().into_iter().flat_map(|quest| {
            let trials = match quest {
                Quest::Modes => seeds::choose(
                    of_kind(),
                    Trial::score,
                    |best| worth_listing(best) + 1.0,
                    self.scaled(14 + 3 * floors),
                ),
                Quest::LowestFactor => {
                    seeds::choose(of_kind(), |trial| trial.factor, |best| 1.3 * best, self.scaled(4 + floors))
                }
            };
            trials.into_iter().map(move |trial| (quest, trial))
        });
        chosen.collect()
    }

    /// The refused circles that Bishop's method finds worst. Each is taken down to Bishop's own minimum, if the job's
    /// method refuses that too.
    fn worst_refused(&self, refused: &[Seed]) -> Result<Vec<Task>, Error> {
        let worst = |quest: Quest| {
            let chosen = seeds::choose(refused.iter(), |trial| quest.cost(trial), |_| f64::MAX, self.scaled(2));
            chosen.into_iter().map(move |trial| (quest, trial))
        };
        let worst: Vec<Task> = self.quests().into_iter().flat_map(worst).collect();
        self.judge_each(&worst, |judge, (quest, trial)| {
            let least = judge.second_opinion(|judge| self.refine(judge, trial, *quest, Pass::Rough));
            judge.aim(Goal::Factor, None);
            let is_refused = judge.cost(&self.terrains[least.terrain], &least.trace, f64::INFINITY).is_infinite();
            (*quest, if is_refused { least } else { trial.clone() })
        })
    }

    /// Solvable surfaces near the refused circles that look worse than any that is known: one for each attempt.
    fn rescued(&self, refused: &[Task], known: &[Task], attempts: Range<u64>) -> Result<Vec<Task>, Error> {
        let is_worst = |(quest, trial): &&Task| known.iter().all(|(_, other)| quest.cost(trial) < quest.cost(other));
        let worst = refused.iter().filter(is_worst);
        let tasks: Vec<_> = worst.flat_map(|task| attempts.clone().map(move |attempt| (task, attempt))).collect();
        let rescued = self.judge_each(&tasks, |judge, &((quest, trial), attempt)| {
            Some((*quest, self.rescue(judge, trial, *quest, attempt)?))
        })?;
        Ok(rescued.into_iter().flatten().collect())
    }

    /// The niches of a Slips swarm that starts from the chosen circles, where they are new.
    fn swarm(&self, starts: &[Task]) -> Result<Vec<Task>, Error> {
        let evaluations = (300.0 * self.analysis.search.effort) as _;
        let runs = (0..self.terrains.len()).map(|terrain| {
            let bows = starts.iter().filter(|(quest, trial)| *quest == Quest::Modes && trial.terrain == terrain);
            let bows =
                bows.filter_map(|(_, trial)| if let Shape::Circle(bow) = trial.shape { Some(bow) } else { None });
            let budget = Budget { population: self.scaled(20), evaluations };
            let starts = bows.take(budget.population / 2).collect();
            Run {
                terrain,
                algorithm: Algorithm::Slips,
                budget,
                goal: self.goal(Quest::Modes),
                over_polylines: false,
                starts,
            }
        });
        let mut niches: Vec<Task> = Vec::new();
        for population in self.judge_each(&runs.collect::<Vec<_>>(), |judge, run| run.go(self, judge))? {
            let limit = niches.len() + self.scaled(2);
            for trial in population {
                let is_known =
                    |(_, known): &Task| known.score() <= trial.score() + 0.01 && self.is_same_mode(known, &trial);
                if niches.len() < limit && !starts.iter().chain(&niches).any(is_known) {
                    niches.push((Quest::Modes, trial));
                }
            }
        }
        Ok(niches)
    }

    fn sorted(&self, found: Vec<Task>) -> Catch {
        let minima = found.iter().filter(|(quest, _)| *quest == Quest::Modes).map(|(_, trial)| trial.clone()).collect();
        let mut weakest: Vec<Trial> = found.into_iter().map(|(_, trial)| trial).collect();
        weakest.sort_by(|a, b| a.factor.total_cmp(&b.factor));
        Catch { minima, weakest, ..Catch::default() }
    }

    pub(super) fn quests(&self) -> Vec<Quest> {
        if self.variables.is_empty() { vec![Quest::Modes] } else { vec![Quest::Modes, Quest::LowestFactor] }
    }

    fn goal(&self, quest: Quest) -> Goal {
        if quest == Quest::Modes && !self.variables.is_empty() { Goal::Index } else { Goal::Factor }
    }

    /// A count at this job's effort.
    pub(crate) fn scaled(&self, count: usize) -> usize {
        (count as f64 * self.analysis.search.effort.sqrt()).ceil() as usize
    }
}
