//! All SQL. Queries are written once; PostgreSQL and SQLite differ in `connection`, `transaction`, `sql`, `health` and
//! `leases`.

mod assets;
mod changes;
mod chores;
mod chunks;
mod classes;
mod connection;
mod forecast;
mod health;
mod imports;
mod jobs;
mod keys;
mod leases;
mod listing;
mod portfolios;
mod ranking;
mod removal;
mod repairs;
mod results;
mod runs;
mod schema;
mod sql;
mod standings;
mod transaction;
mod values;

pub(crate) use assets::{AssetRow, Saved, repairs_hash};
pub(crate) use changes::Change;
pub(crate) use chunks::{Assessed, Pending, Reusable, Source};
pub(crate) use classes::Class;
pub(crate) use connection::{Location, Pool, Result, is_busy, is_transient};
pub(crate) use forecast::Forecast;
pub(crate) use jobs::{JobFilter, JobRecord, NewJob, Status, Submitted};
pub(crate) use keys::{KeyRing, Role};
pub(crate) use listing::{Listed, Position, RankingOrder};
pub(crate) use portfolios::StoredPortfolio;
pub(crate) use ranking::{Assessment, RankingFilter, Tally};
pub(crate) use repairs::{AssessedRepairs, RepairOutcome, Repairable};
pub(crate) use results::{Finding, Outcome, reuse_key};
pub(crate) use runs::{NewRun, Run, Started};
pub(crate) use sql::Time;
pub(crate) use transaction::{Store, Transaction, Tx};
pub(crate) use values::{Paging, decode, encode, hash, new_id, off_runtime};
