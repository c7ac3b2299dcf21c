//! Runs.

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode};
use axum::response::Response;
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::app::App;
use super::extract::{Body, Id, Idempotency, Page, PageQuery, Query, Wait, blocking};
use super::find;
use super::problem::{Problem, Result};
use super::reply::accepted;
use crate::model::{Fault, input};
use crate::portfolio::Scenario;
use crate::store::{NewRun, Run, Started, Status};

pub(super) fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(start_run, list_runs))
        .routes(routes!(get_run, delete_run))
        .routes(routes!(cancel_run))
}

/// What to run.
#[derive(Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct RunRequest {
    /// Without one, the run renews the baseline.
    #[serde(default)]
    scenario: Option<Scenario>,
    /// Only the assets on this route.
    #[serde(default)]
    #[schema(max_length = 500)]
    route: Option<String>,
    /// Also assesses each repair of the assets that miss their target. Not with a scenario.
    #[serde(default)]
    repairs: bool,
}

impl RunRequest {
    fn check(&self) -> Vec<Fault> {
        let clash = (self.repairs && self.scenario.is_some())
            .then(|| Fault::new("/repairs", "are assessed against the baseline, so cannot go with a scenario"));
        self.scenario.iter().flat_map(Scenario::check).chain(clash).collect()
    }
}

async fn after(app: &App, wait: &Wait, run: Run) -> Run {
    let id = run.id.clone();
    wait.until(app, run, |run| run.status.has_ended(), || app.store.run(&id)).await
}

/// Reassess every asset, or those of a route
///
/// An input that this engine has already analysed is reused. A run under a scenario leaves the baseline as it is.
#[utoipa::path(post, path = "/v1/portfolios/{id}/runs", tag = "Runs", params(Id, Wait, Idempotency),
    request_body = Option<RunRequest>,
    responses(
        (status = 202, description = "Accepted, and not yet ended", body = Run, headers(("Location" = String))),
        (status = 200, description = "It ended within the wait", body = Run, headers(("Location" = String))),
        (status = 422, description = "The body has faults, or the `Idempotency-Key` was used for another run"),
    ),
)]
async fn start_run(
    State(app): State<App>,
    Id(id): Id,
    wait: Wait,
    headers: HeaderMap,
    Body(bytes): Body,
) -> Result<Response> {
    let idempotency_key = Idempotency::read(&headers)?.key;
    let request = blocking(move || match bytes.trim_ascii() {
        b"" | b"null" => Ok(RunRequest::default()),
        _ => Ok(input::read(input::parse(&bytes)?, RunRequest::check)?),
    });
    let RunRequest { scenario, route, repairs } = request.await?;
    let new = NewRun { scenario, route, repairs, due_at: None, idempotency_key };
    let mut tx = app.store.begin_on(&id).await?;
    let portfolio = tx.lock_portfolio(&id).await?.ok_or_else(|| Problem::not_found("portfolio", &id))?;
    let (Started::New { run, .. } | Started::Repeated(run)) = app.queue.start_run(&mut tx, &portfolio, &new).await?
    else {
        let detail = "this Idempotency-Key was already used for a run of another portfolio, scenario or scope";
        return Err(Problem::new(StatusCode::UNPROCESSABLE_ENTITY, detail));
    };
    if run.route.is_some() && run.total == 0 {
        return Err(Problem::invalid(vec![Fault::new("/route", "no asset of the portfolio is on this route")]));
    }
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
    find::portfolio(&app, &id).await?;
    Ok(Json(Page::new(app.store.runs(&id, &paging).await?, &paging, |run| run.id.clone())))
}

/// Get a run and its progress
#[utoipa::path(get, path = "/v1/runs/{id}", tag = "Runs", params(Id, Wait), responses(
    (status = 200, description = "The run, ended or not", body = Run),
))]
async fn get_run(State(app): State<App>, Id(id): Id, wait: Wait) -> Result<Json<Run>> {
    let mut run = after(&app, &wait, find::run(&app, &id).await?).await;
    // Like the wait, this must not cost the client the run's state if the database has just gone away.
    if !run.status.has_ended() {
        let in_hand = app.store.runs_in_hand().await.ok();
        run.waiting_for = in_hand.filter(|runs| runs.iter().all(|other| other.id != id));
    }
    Ok(Json(run))
}

/// Cancel a run
///
/// The assessments that it has stored stay. Cancelling twice is harmless.
#[utoipa::path(post, path = "/v1/runs/{id}/cancel", tag = "Runs", params(Id), responses(
    (status = 200, description = "The cancelled run", body = Run),
    (status = 409, description = "It had already finished"),
))]
async fn cancel_run(State(app): State<App>, Id(id): Id) -> Result<Json<Run>> {
    let mut run = find::run(&app, &id).await?;
    if !run.status.has_ended() {
        let mut tx = app.store.begin_on(&run.portfolio).await?;
        tx.cancel_run(&run).await?;
        tx.commit().await?;
        run = find::run(&app, &id).await?;
    }
    match run.status {
        Status::Cancelled => Ok(Json(run)),
        _ => Err(Problem::conflict("the run has already finished")),
    }
}

/// Delete an ended run
///
/// Its ranking goes with it, and so do its assessments, except those that the baseline ranking shows. Their inputs and
/// results go unless another assessment shares them.
#[utoipa::path(delete, path = "/v1/runs/{id}", tag = "Runs", params(Id), responses(
    (status = 204, description = "It is gone"),
    (status = 409, description = "It has not ended"),
))]
async fn delete_run(State(app): State<App>, Id(id): Id) -> Result<StatusCode> {
    let run = find::run(&app, &id).await?;
    if !run.status.has_ended() {
        return Err(Problem::conflict("the run has not ended; cancel it first"));
    }
    let mut tx = app.store.begin_on(&run.portfolio).await?;
    tx.delete_run(&id).await?;
    tx.commit().await?;
    // The run is now gone to every client. Whatever this request leaves of it is removed in the background.
    while !app.is_stopping() && app.store.advance_chore(&run.portfolio, &id).await.unwrap_or(false) {}
    Ok(StatusCode::NO_CONTENT)
}
