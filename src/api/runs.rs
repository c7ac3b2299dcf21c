//! Runs.

use axum::Json;
use axum::extract::State;
use axum::response::Response;
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::extract::{Body, Id, Page, PageQuery, Query, Wait, blocking};
use super::jobs::accepted;
use super::problem::{Problem, Result};
use super::{App, portfolios};
use crate::model::input;
use crate::portfolio::Scenario;
use crate::store::{Run, Status};

pub(super) fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(start_run, list_runs)).routes(routes!(get_run)).routes(routes!(cancel_run))
}

/// What to run.
#[derive(Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct RunRequest {
    /// Without one, the run renews the baseline.
    #[serde(default)]
    scenario: Option<Scenario>,
}

pub(super) async fn find(app: &App, id: &str) -> Result<Run> {
    app.store.run(id).await?.ok_or_else(|| Problem::not_found("run", id))
}

async fn after(app: &App, wait: &Wait, run: Run) -> Run {
    let id = run.id.clone();
    wait.until(app, run, |run| run.status.has_ended(), || app.store.run(&id)).await
}

/// Reassess every asset
///
/// An input that this engine has already analysed is reused. A run under a scenario leaves the baseline as it is.
#[utoipa::path(post, path = "/v1/portfolios/{id}/runs", tag = "Runs", params(Id, Wait), request_body = Option<RunRequest>,
    responses(
        (status = 202, description = "Accepted, and not yet ended", body = Run, headers(("Location" = String))),
        (status = 200, description = "It ended within the wait", body = Run, headers(("Location" = String))),
    ),
)]
async fn start_run(State(app): State<App>, Id(id): Id, wait: Wait, Body(bytes): Body) -> Result<Response> {
    let request = blocking(move || match bytes.trim_ascii() {
        b"" | b"null" => Ok(RunRequest::default()),
        _ => {
            let check = |request: &RunRequest| request.scenario.iter().flat_map(Scenario::check).collect();
            Ok(input::read(input::parse(&bytes)?, check)?)
        }
    });
    let scenario = request.await?.scenario;
    let mut tx = app.queue.begin().await?;
    let portfolio = tx.lock_portfolio(&id).await?.ok_or_else(|| portfolios::no_portfolio(&id))?;
    let run = app.queue.start_run(&mut tx, &portfolio, scenario.as_ref(), None).await?;
    tx.commit().await?;
    let run = after(&app, &wait, run).await;
    Ok(accepted(run.status, format!("/v1/runs/{}", run.id), &run))
}

/// List a portfolio's runs
#[utoipa::path(get, path = "/v1/portfolios/{id}/runs", tag = "Runs", params(Id, PageQuery), responses(
    (status = 200, description = "A page of runs, newest first", body = Page<Run>),
))]
async fn list_runs(State(app): State<App>, Id(id): Id, Query(page): Query<PageQuery>) -> Result<Json<Page<Run>>> {
    let paging = page.paging()?;
    portfolios::find(&app, &id).await?;
    Ok(Json(Page::new(app.store.runs(&id, &paging).await?, &paging, |run| run.id.clone())))
}

/// Get a run and its progress
#[utoipa::path(get, path = "/v1/runs/{id}", tag = "Runs", params(Id, Wait), responses(
    (status = 200, description = "The run, ended or not", body = Run),
))]
async fn get_run(State(app): State<App>, Id(id): Id, wait: Wait) -> Result<Json<Run>> {
    Ok(Json(after(&app, &wait, find(&app, &id).await?).await))
}

/// Cancel a run
///
/// The assessments that it has stored stay. Cancelling twice is harmless.
#[utoipa::path(post, path = "/v1/runs/{id}/cancel", tag = "Runs", params(Id), responses(
    (status = 200, description = "The cancelled run", body = Run),
    (status = 409, description = "It had already finished"),
))]
async fn cancel_run(State(app): State<App>, Id(id): Id) -> Result<Json<Run>> {
    app.store.cancel_run(&id).await?;
    match find(&app, &id).await? {
        run if run.status == Status::Cancelled => Ok(Json(run)),
        _ => Err(Problem::conflict("the run has already finished")),
    }
}
