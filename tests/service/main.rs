//! The service and the command line, as their users meet them.

mod access;
mod durability;
mod harness;
mod jobs;
mod manual;
mod packaging;
mod portfolios;
mod runs;
mod samples;
