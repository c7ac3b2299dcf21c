//! Submitting, watching and ending jobs.

use std::convert::Infallible;
use std::time::Duration;

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::sse::{Event, KeepAlive, Sse};
use axum::response::{IntoResponse, Response};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::App;
use super::extract::{Body, Id, Page, PageQuery, Query, Wait, blocking};
use super::problem::{Problem, Result};
use crate::engine;
use crate::model::{AnalysisResult, Job, input, word};
use crate::store::{self, JobFilter, JobRecord, NewJob, Status, Submitted};

pub(super) fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(submit_job, list_jobs))
        .routes(routes!(get_job, delete_job))
        .routes(routes!(cancel_job))
        .routes(routes!(watch_job))
}

/// A job with its result.
#[derive(Serialize, ToSchema)]
pub(super) struct JobReply {
    #[serde(flatten)]
    record: JobRecord,
    /// Null until it has succeeded.
    #[schema(value_type = Option<AnalysisResult>)]
    result: Option<Box<RawValue>>,
}

impl JobReply {
    async fn of(app: &App, record: JobRecord) -> Result<Self> {
        let result = match record.status {
            Status::Succeeded => Some(app.store.job_result(&record.id).await?.ok_or_else(|| no_job(&record.id))?),
            _ => None,
        };
        Ok(Self { record, result: result.map(RawValue::from_string).transpose().map_err(Problem::internal)? })
    }

    async fn after(app: &App, wait: &Wait, record: JobRecord) -> Result<Self> {
        let id = record.id.clone();
        Self::of(app, wait.until(app, record, |job| job.status.has_ended(), || app.store.job(&id)).await).await
    }
}

pub(super) fn no_job(id: &str) -> Problem {
    Problem::not_found("job", id)
}

pub(super) async fn find(app: &App, id: &str) -> Result<JobRecord> {
    app.store.job(id).await?.ok_or_else(|| no_job(id))
}

#[derive(IntoParams)]
#[into_params(parameter_in = Header)]
pub(super) struct Idempotency {
    /// Any text of your own. A request that repeats it gets the first request's job, for as long as that job is kept.
    #[param(rename = "Idempotency-Key", min_length = 1, max_length = 255, nullable = false)]
    pub key: Option<String>,
}

impl Idempotency {
    pub fn read(headers: &HeaderMap) -> Result<Self> {
        let read = |value: &header::HeaderValue| match String::from_utf8(value.as_bytes().to_vec()) {
            Ok(key) if (1..=255).contains(&key.len()) => Ok(key),
            _ => Err(Problem::bad_request("Idempotency-Key must be 1 to 255 bytes of UTF-8")),
        };
        Ok(Self { key: headers.get("idempotency-key").map(read).transpose()? })
    }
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

pub(super) async fn submit(app: &App, wait: &Wait, job: &NewJob) -> Result<Response> {
    let limit = app.settings.max_queued;
    let record = match app.queue.submit(job, limit).await? {
        Submitted::New(record) | Submitted::Repeated(record) => record,
        Submitted::KeyTaken => {
            let detail = "this Idempotency-Key was already used for a different job";
            return Err(Problem::new(StatusCode::UNPROCESSABLE_ENTITY, detail));
        }
        Submitted::QueueFull => {
            let detail = format!("the queue is at its limit of {limit} waiting jobs; try again later");
            return Err(Problem::new(StatusCode::TOO_MANY_REQUESTS, detail));
        }
    };
    let reply = JobReply::after(app, wait, record).await?;
    Ok(accepted(reply.record.status, format!("/v1/jobs/{}", reply.record.id), &reply))
}

/// The reply to a request that starts work.
pub(super) fn accepted(status: Status, location: String, body: &impl Serialize) -> Response {
    let code = if status.has_ended() { StatusCode::OK } else { StatusCode::ACCEPTED };
    (code, [(header::LOCATION, location)], Json(body)).into_response()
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
    JobReply::after(&app, &wait, find(&app, &id).await?).await.map(Json)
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
    match find(&app, &id).await? {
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
    let record = find(&app, &id).await?;
    if !record.status.has_ended() {
        return Err(Problem::conflict("the job has not ended; cancel it first"));
    }
    if record.asset.is_some() {
        return Err(Problem::conflict("the job is an assessment, and those are kept for good"));
    }
    let mut tx = app.queue.begin().await?;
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
    find(&app, &id).await?;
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
