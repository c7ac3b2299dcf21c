//! What an id names, or a 404.

use super::app::App;
use super::problem::{Problem, Result};
use crate::portfolio::Asset;
use crate::store::{JobRecord, Run, StoredPortfolio};

pub(super) async fn job(app: &App, id: &str) -> Result<JobRecord> {
    app.store.job(id).await?.ok_or_else(|| Problem::not_found("job", id))
}

pub(super) async fn portfolio(app: &App, id: &str) -> Result<StoredPortfolio> {
    app.store.portfolio(id).await?.ok_or_else(|| Problem::not_found("portfolio", id))
}

pub(super) async fn asset(app: &App, id: &str) -> Result<Asset> {
    app.store.asset(id).await?.ok_or_else(|| Problem::not_found("asset", id))
}

pub(super) async fn run(app: &App, id: &str) -> Result<Run> {
    app.store.run(id).await?.ok_or_else(|| Problem::not_found("run", id))
}
