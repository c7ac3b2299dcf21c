//! D-Stability's `.stix`: JSON documents that refer to one another by id.
//!
//! Until 2022 a file is one sequence of stages, each with a calculation. Since then it has scenarios, each a sequence
//! of stages with calculations on the last.

mod calculation;
mod documents;
mod job;
mod layers;
mod loads;
mod results;
mod scatter;
mod soils;
mod states;
mod water;

use self::documents::{Documents, Item};
use super::archive::Archive;
use super::conversion::{Collector, Read};

pub(super) fn is_in(archive: &Archive) -> bool {
    archive.has("soils.json")
}

pub(super) fn read(archive: &mut Archive, collector: &mut Collector) -> Read<()> {
    let documents = Documents::read(archive)?;
    let mut add = |name: &str, stages: &[Item], calculation: Item| {
        collector.add(name, |draft| job::job(&documents, stages, calculation, draft))
    };
    let label = |item: Item, kind: &str, i: usize| item.label().map_or(format!("{kind} {}", i + 1), str::to_owned);
    let stages: Vec<Item> = documents.in_folder("stages").collect();
    for (i, &stage) in stages.iter().enumerate() {
        add(&label(stage, "Stage", i), &stages[..=i], stage)?;
    }
    for (i, scenario) in documents.in_folder("scenarios").enumerate() {
        let stages: Vec<Item> = scenario.list("Stages").collect();
        for (j, calculation) in scenario.list("Calculations").enumerate() {
            add(
                &format!("{} / {}", label(scenario, "Scenario", i), label(calculation, "Calculation", j)),
                &stages,
                calculation,
            )?;
        }
    }
    Ok(())
}
