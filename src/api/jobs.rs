//! Submitting, watching and ending jobs.

use std::convert::Infallible;
use std::time::Duration;

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode};
use axum::response::sse::{Event, KeepAlive, Sse};
use axum::response::{IntoResponse, Response};
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::app::App;
use super::extract::{Body, Id, Idempotency, Page, PageQuery, Query, Wait, blocking};
use super::find;
use super::problem::{Problem, Result};
use super::submission::{JobReply, submit};
use crate::engine;
use crate::model::{Job, input, word};
use crate::store::{self, JobFilter, JobRecord, NewJob, Status};

pub(super) fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(submit_job, list_jobs))
        .routes(routes!(get_job, delete_job))
        .routes(routes!(cancel_job))
        .routes(routes!(watch_job))
}

/// Submit a job
///
/// The job is checked, then stored durably before the reply. A job with faults is refused with all of them.
#[utoipa::path(post, path = "/v1/jobs", tag = "Jobs", params(Wait, Idempotency), request_body = Job, responses(
    (status = 202, description = "Accepted, and not yet ended", body = JobReply, headers(("Location" = String))),
    (status = 200, description = "It ended within the wait", body = JobReply, headers(("Location" = String))),
    (status = 429, description = "The queue is full", headers(("Retry-After" = u32))),
))]
async fn submit_job(State(app): State<App>, wait: Wait, headers: HeaderMap, Body(bytes): Body) -> Result<Response> {
    let idempotency_key = Idempotency::read(&headers)?.key;
    let job = blocking(move || {
        let value = input::parse(&bytes)?;
        let job = Job::from_value(value.clone())?;
        engine::check(&job)?;
        // As it was sent, unless it had to be mended, as numbers in quotes are.
        let input = if Job::deserialize(&value).is_ok() { value.to_string() } else { store::encode(&job)? };
        Ok(NewJob { name: job.name, input, idempotency_key, asset: None })
    });
    submit(&app, &wait, &job.await?).await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Filter {
    /// Only jobs with this status.
    status: Option<Status>,
    /// Only this asset's assessments, including those made by runs.
    asset: Option<String>,
}

/// List jobs
///
/// Newest first, without results. The assessments made by runs are listed only when `asset` is given.
#[utoipa::path(get, path = "/v1/jobs", tag = "Jobs", params(Filter, PageQuery), responses(
    (status = 200, description = "A page of jobs", body = Page<JobRecord>),
))]
async fn list_jobs(
    State(app): State<App>,
    Query(Filter { status, asset }): Query<Filter>,
    Query(page): Query<PageQuery>,
) -> Result<Json<Page<JobRecord>>> {
    let paging = page.paging()?;
    let jobs = app.store.jobs(&JobFilter { status, asset }, &paging).await?;
    Ok(Json(Page::new(jobs, &paging, |job| job.id.clone())))
}

/// Get a job and its result
#[utoipa::path(get, path = "/v1/jobs/{id}", tag = "Jobs", params(Id, Wait), responses(
    (status = 200, description = "The job, ended or not", body = JobReply),
))]
async fn get_job(State(app): State<App>, Id(id): Id, wait: Wait) -> Result<Json<JobReply>> {
    JobReply::after(&app, &wait, find::job(&app, &id).await?).await.map(Json)
}

/// Cancel a job
///
/// Its worker stops within a second, on whichever machine it runs. Cancelling twice is harmless.
#[utoipa::path(post, path = "/v1/jobs/{id}/cancel", tag = "Jobs", params(Id), responses(
    (status = 200, description = "The cancelled job", body = JobReply),
    (status = 409, description = "It had already succeeded or failed"),
))]
async fn cancel_job(State(app): State<App>, Id(id): Id) -> Result<Json<JobReply>> {
    app.store.cancel_job(&id).await?;
    match find::job(&app, &id).await? {
        record if record.status == Status::Cancelled => JobReply::of(&app, record).await.map(Json),
        record => Err(Problem::conflict(format!("the job has already {}", word(&record.status)))),
    }
}

/// Delete an ended job
#[utoipa::path(delete, path = "/v1/jobs/{id}", tag = "Jobs", params(Id), responses(
    (status = 204, description = "It is gone, with its input and result"),
    (status = 409, description = "It has not ended, or is an assessment"),
))]
async fn delete_job(State(app): State<App>, Id(id): Id) -> Result<StatusCode> {
    let record = find::job(&app, &id).await?;
    if !record.status.has_ended() {
        return Err(Problem::conflict("the job has not ended; cancel it first"));
    }
    if record.asset.is_some() {
        return Err(Problem::conflict("the job is an assessment, and those go only with their run"));
    }
    let mut tx = app.store.begin().await?;
    tx.delete_job(&id).await?;
    tx.commit().await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Watch a job
///
/// Server-sent events, each holding the job without its result: one at once, then one for each change. The stream
/// closes after the job ends, or when the server stops; then connect again.
#[utoipa::path(get, path = "/v1/jobs/{id}/events", tag = "Jobs", params(Id), responses(
    (status = 200, description = "The events", content_type = "text/event-stream"),
))]
async fn watch_job(State(app): State<App>, Id(id): Id) -> Result<impl IntoResponse> {
    find::job(&app, &id).await?;
    let events =
        futures_util::stream::unfold((app, id, None), async |(app, id, sent): (App, String, Option<JobRecord>)| {
            while !sent.as_ref().is_some_and(|job| job.status.has_ended() || app.is_stopping()) {
                if let Ok(job) = app.store.job(&id).await
                    && job != sent
                {
                    let event = Event::default().json_data(job.as_ref()?).ok()?;
                    return Some((Ok::<_, Infallible>(event), (app, id, job)));
                }
                tokio::time::sleep(Duration::from_millis(100)).await;
            }
            None
        });
    Ok(Sse::new(events).keep_alive(KeepAlive::default()))
}
