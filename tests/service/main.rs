//! The service and the command line, as their users meet them.

mod access;
mod backup;
mod connections;
mod decisions;
mod durability;
mod filters;
mod growth;
mod harness;
mod http;
mod jobs;
mod manual;
mod models;
mod outages;
mod packaging;
mod portfolios;
mod registers;
mod runs;
mod samples;
mod upgrade;
mod views;
