//! Takes many starts down together, spending most on those that lead.

use super::Hunt;
use super::refine::{Pass, Quest, Task};
use crate::engine::Control;
use crate::model::Error;

/// A surface whose cost is within this of the leader's may yet overtake it.
const CLOSE: f64 = 0.4;

impl Hunt<'_> {
    /// Rough, fine and repeated passes, dropping between them what has joined a better search or fallen far behind.
    pub(super) fn descend(&self, starts: Vec<Task>, progress: &Control) -> Result<Vec<Task>, Error> {
        let pass = |tasks: Vec<(Task, Pass)>| {
            self.judge_each(&tasks, |judge, ((quest, trial), pass)| (*quest, self.refine(judge, trial, *quest, *pass)))
        };
        let mut rough = pass(starts.into_iter().map(|task| (task, Pass::Rough)).collect())?;
        rough.sort_by(|a, b| a.1.score().total_cmp(&b.1.score()));
        // A rough polyline says little of where it will end, so the leader's close rivals go on even if they look alike.
        let polylines = || rough.iter().filter(|(_, trial)| !trial.is_circle() && trial.is_settled);
        let limit = polylines().next().map_or(f64::MIN, |(_, leader)| leader.score() + CLOSE);
        let rivals = polylines().filter(|(_, trial)| trial.score() < limit).skip(1).take(self.scaled(8));
        let rivals: Vec<Task> = rivals.map(|(_, trial)| (Quest::Modes, trial.clone())).collect();
        let mut rough = self.thin(rough, 1.1);
        progress.report(0.4);
        // Those too far down to be listed stay rough. The sort puts the lowest F first.
        rough.sort_by_key(|(quest, _)| *quest == Quest::Modes);
        let weakest = rough.iter().filter(|(quest, _)| *quest != Quest::Modes).count();
        let unlisted =
            rough.split_off(rough.len().min(weakest + self.scaled(self.analysis.search.max_modes.max(10) + 6)));
        let is_new = |rival: &Task| rough.iter().all(|task| task.0 != rival.0 || task.1.score() != rival.1.score());
        let rivals: Vec<Task> = rivals.into_iter().filter(is_new).collect();
        rough.extend(rivals);
        let fine =
            self.thin([pass(rough.into_iter().map(|task| (task, Pass::Fine)).collect())?, unlisted].concat(), 1.02);
        progress.report(0.7);
        let mut again = Vec::new();
        for quest in self.quests() {
            let own: Vec<&Task> = fine.iter().filter(|task| task.0 == quest).collect();
            let is_close = |task: &&&Task| quest.cost(&task.1) < quest.cost(&own[0].1) + CLOSE;
            for (rank, &task) in own.iter().filter(is_close).take(self.scaled(4)).enumerate() {
                let attempts = if task.1.is_circle() {
                    1
                } else {
                    self.scaled(if rank == 0 && quest == Quest::Modes { 8 } else { 2 })
                };
                again.extend((0..attempts as u64).map(|attempt| (task.clone(), Pass::Again(attempt))));
            }
        }
        let before = fine.iter().map(|(_, trial)| trial.score()).fold(f64::INFINITY, f64::min);
        let mut found = self.thin([fine, pass(again)?].concat(), 1.02);
        // A leader that gained by restarting may gain again.
        let leader = found.iter().find(|(quest, trial)| *quest == Quest::Modes && !trial.is_circle());
        if let Some(leader) = leader.filter(|(_, trial)| trial.score() < before - 0.003) {
            let attempts = self.scaled(8) as u64..self.scaled(24) as u64;
            let more = pass(attempts.map(|attempt| (leader.clone(), Pass::Again(attempt))).collect())?;
            found = self.thin([found, more].concat(), 1.02);
        }
        Ok(found)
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
