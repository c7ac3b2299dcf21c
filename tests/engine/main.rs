//! The engine, through the crate's public interface and its command.

mod advice;
mod annual;
mod cases;
mod closed_forms;
mod command;
mod everything;
mod extremes;
mod false_roots;
mod fields;
mod hard_cases;
mod history;
mod invariance;
mod modes;
mod properties;
mod reading;
mod reference;
mod reinforcement;
mod sampling;
#[path = "../../benches/study/sections.rs"]
mod sections;
mod seepage;
mod sides;
#[path = "../../benches/fields/soils.rs"]
mod soils;
mod stand_in;
mod strength;
mod support;
mod uplift_van;
mod water;
