//! The only module that names River. A task holds just an id: status and results live in the store, and a task that
//! is delivered again finds its work ended there.

mod analysis;
mod client;
mod jobs;
mod lease;
mod repairs;
mod runs;
mod schedule;
mod task;
mod upkeep;
mod worker;

pub(crate) use client::Queue;
pub(crate) use schedule::next_due;
pub(crate) use task::Limits;
pub(crate) use worker::Workforce;
