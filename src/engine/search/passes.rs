//! Takes many starts down together, spending most on those that lead.

use super::Hunt;
use super::refine::{Pass, Quest, Task};
use crate::engine::Control;
use crate::model::Error;

impl Hunt<'_> {
    /// Rough, fine and repeated passes, dropping between them what has joined a better search or fallen far behind.
    pub(super) fn descend(&self, starts: Vec<Task>, progress: &Control) -> Result<Vec<Task>, Error> {
        let pass = |tasks: Vec<(Task, Pass)>| {
            self.judge_each(&tasks, |judge, ((quest, trial), pass)| (*quest, self.refine(judge, trial, *quest, *pass)))
        };
        let mut rough = self.thin(pass(starts.into_iter().map(|task| (task, Pass::Rough)).collect())?, 1.1);
        progress.report(0.4);
        // Those too far down to be listed stay rough. The sort puts the lowest F first.
        rough.sort_by_key(|(quest, _)| *quest == Quest::Modes);
        let weakest = rough.iter().filter(|(quest, _)| *quest != Quest::Modes).count();
        let unlisted =
            rough.split_off(rough.len().min(weakest + self.scaled(self.analysis.search.max_modes.max(10) + 6)));
        let mut fine =
            self.thin([pass(rough.into_iter().map(|task| (task, Pass::Fine)).collect())?, unlisted].concat(), 1.02);
        progress.report(0.7);
        let mut again = Vec::new();
        for quest in self.quests() {
            let own: Vec<&Task> = fine.iter().filter(|task| task.0 == quest).collect();
            let is_close = |task: &&&Task| quest.cost(&task.1) < quest.cost(&own[0].1) + 0.4;
            for (rank, &task) in own.iter().filter(is_close).take(self.scaled(4)).enumerate() {
                let attempts = if task.1.is_circle() {
                    1
                } else {
                    self.scaled(if rank == 0 && quest == Quest::Modes { 8 } else { 2 })
                };
                again.extend((0..attempts as u64).map(|attempt| (task.clone(), Pass::Again(attempt))));
            }
        }
        fine.extend(pass(again)?);
        Ok(self.thin(fine, 1.02))
    }

    /// Sorts by cost and keeps the best of each valley. For the lowest F, it keeps only those within `ratio` of it.
    fn thin(&self, mut tasks: Vec<Task>, ratio: f64) -> Vec<Task> {
        tasks.sort_by(|a, b| a.0.cost(&a.1).total_cmp(&b.0.cost(&b.1)));
        let least = tasks.iter().map(|(_, trial)| trial.factor).fold(f64::INFINITY, f64::min);
        let mut kept: Vec<Task> = Vec::new();
        for (quest, trial) in tasks {
            let is_behind = quest == Quest::LowestFactor && trial.factor > ratio * least;
            let has_joined = |(own, better): &Task| {
                *own == quest && better.is_settled >= trial.is_settled && self.is_same_valley(better, &trial)
            };
            if !is_behind && !kept.iter().any(has_joined) {
                kept.push((quest, trial));
            }
        }
        kept
    }
}
