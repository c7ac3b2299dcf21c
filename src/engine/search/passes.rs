//! Takes many starts down together, spending most on those that lead.

use super::Searcher;
use super::refine::{Objective, Pass, Task};
use crate::engine::Control;
use crate::model::Error;

/// A surface whose cost is within this of the leader's may yet overtake it.
const CLOSE: f64 = 0.4;

impl Searcher<'_> {
    /// Rough, fine and repeated passes, dropping between them what has joined a better search or fallen far behind.
    pub(super) fn descend(&self, starts: Vec<Task>, progress: &Control) -> Result<Vec<Task>, Error> {
        let rough = self.pass(starts.into_iter().map(|task| (task, Pass::Rough)))?;
        progress.report(0.4);
        let (promoted, unlisted) = self.promote(rough);
        let fine = self.pass(promoted.into_iter().map(|task| (task, Pass::Fine)))?;
        let fine = self.thin([fine, unlisted].concat(), 1.02);
        progress.report(0.7);
        self.comb_gaps(self.restart_leaders(fine)?)
    }

    fn pass(&self, tasks: impl IntoIterator<Item = (Task, Pass)>) -> Result<Vec<Task>, Error> {
        let tasks: Vec<_> = tasks.into_iter().collect();
        self.score_each(&tasks, |scorer, ((objective, trial), pass)| {
            (*objective, self.refine(scorer, trial, *objective, *pass))
        })
    }

    /// The rough surfaces that deserve a fine pass, and those too far down to be listed.
    fn promote(&self, mut rough: Vec<Task>) -> (Vec<Task>, Vec<Task>) {
        rough.sort_by(|a, b| a.1.score().total_cmp(&b.1.score()));
        // A rough polyline says little of where it will end, so the leader's close rivals go on even if they look alike.
        let polylines = || rough.iter().filter(|(_, trial)| !trial.is_circle() && trial.is_settled);
        let limit = polylines().next().map_or(f64::MIN, |(_, leader)| leader.score() + CLOSE);
        let rivals = polylines().filter(|(_, trial)| trial.score() < limit).skip(1).take(self.scaled(8));
        let mut rivals: Vec<Task> = rivals.map(|(_, trial)| (Objective::Modes, trial.clone())).collect();

        let (mut promoted, mut modes): (Vec<Task>, Vec<Task>) =
            self.thin(rough, 1.1).into_iter().partition(|(objective, _)| *objective == Objective::LowestFactor);
        let unlisted = modes.split_off(modes.len().min(self.scaled(self.analysis.search.max_modes.max(10) + 6)));
        rivals.retain(|(_, rival)| modes.iter().all(|(_, mode)| mode.score() != rival.score()));
        promoted.extend(modes.into_iter().chain(rivals));
        (promoted, unlisted)
    }

    /// Starts afresh near the best few of each objective.
    fn restart_leaders(&self, fine: Vec<Task>) -> Result<Vec<Task>, Error> {
        let mut again = Vec::new();
        for objective in self.objectives() {
            let own: Vec<&Task> = fine.iter().filter(|task| task.0 == objective).collect();
            let is_close = |task: &&&Task| objective.cost(&task.1) < objective.cost(&own[0].1) + CLOSE;
            for (rank, &task) in own.iter().filter(is_close).take(self.scaled(4)).enumerate() {
                let attempts = match (rank, objective) {
                    _ if task.1.is_circle() => 1,
                    (0, Objective::Modes) => self.scaled(8),
                    _ => self.scaled(2),
                };
                again.extend((0..attempts as u64).map(|attempt| (task.clone(), Pass::Again(attempt))));
            }
        }
        let before = fine.iter().map(|(_, trial)| trial.score()).fold(f64::INFINITY, f64::min);
        let found = self.thin([fine, self.pass(again)?].concat(), 1.02);
        // A leader that gained by restarting may gain again.
        let leader = found.iter().find(|(objective, trial)| *objective == Objective::Modes && !trial.is_circle());
        let Some(leader) = leader.filter(|(_, trial)| trial.score() < before - 0.003) else { return Ok(found) };
        let attempts = self.scaled(8) as u64..self.scaled(24) as u64;
        let more = self.pass(attempts.map(|attempt| (leader.clone(), Pass::Again(attempt))))?;
        Ok(self.thin([found, more].concat(), 1.02))
    }

    /// Restarts more often when a polyline with no index looks likelier than any that has one.
    ///
    /// Spencer's method then has solutions only in scattered patches, and a descent cannot leave the one it is in.
    fn comb_gaps(&self, mut found: Vec<Task>) -> Result<Vec<Task>, Error> {
        let best = |found: &[Task], is_settled: bool| {
            let trials = found.iter().map(|(_, trial)| trial);
            let of_kind = trials.filter(|trial| !trial.is_circle() && trial.is_settled == is_settled);
            of_kind.min_by(|a, b| a.score().total_cmp(&b.score())).cloned()
        };
        let settled = best(&found, true).map_or(f64::INFINITY, |trial| trial.score());
        if best(&found, false).is_none_or(|unsettled| unsettled.score() >= settled) {
            return Ok(found);
        }
        let count = self.scaled(12) as u64;
        // The leaders' own restarts have used the lower numbers.
        for round in 2..5 {
            let leaders = [true, false].into_iter().filter_map(|is_settled| best(&found, is_settled));
            let attempts = (round * count..(round + 1) * count).map(Pass::Again);
            let tasks =
                leaders.flat_map(|trial| attempts.clone().map(move |pass| ((Objective::Modes, trial.clone()), pass)));
            let more = self.pass(tasks)?;
            found = self.thin([found, more].concat(), 1.02);
        }
        Ok(found)
    }

    /// Sorts by cost and keeps the best of each valley. For the lowest F, it keeps only those within `ratio` of it.
    fn thin(&self, mut tasks: Vec<Task>, ratio: f64) -> Vec<Task> {
        tasks.sort_by(|a, b| a.0.cost(&a.1).total_cmp(&b.0.cost(&b.1)));
        let least = tasks.iter().map(|(_, trial)| trial.factor).fold(f64::INFINITY, f64::min);
        let mut kept: Vec<Task> = Vec::new();
        for (objective, trial) in tasks {
            let is_behind = objective == Objective::LowestFactor && trial.factor > ratio * least;
            let has_joined = |(own, better): &Task| {
                *own == objective && better.is_settled >= trial.is_settled && self.is_same_valley(better, &trial)
            };
            if !is_behind && !kept.iter().any(has_joined) {
                kept.push((objective, trial));
            }
        }
        kept
    }
}
