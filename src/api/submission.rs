//! Handing a job to the queue, for the routes that do.

use axum::http::StatusCode;
use axum::response::Response;
use serde::Serialize;
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::app::App;
use super::extract::Wait;
use super::problem::{Problem, Result};
use super::reply::accepted;
use crate::model::AnalysisResult;
use crate::store::{JobRecord, NewJob, Status, Submitted};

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
    pub async fn of(app: &App, record: JobRecord) -> Result<Self> {
        let result = match record.status {
            Status::Succeeded => {
                Some(app.store.job_result(&record.id).await?.ok_or_else(|| Problem::not_found("job", &record.id))?)
            }
            _ => None,
        };
        Ok(Self { record, result: result.map(RawValue::from_string).transpose().map_err(Problem::internal)? })
    }

    pub async fn after(app: &App, wait: &Wait, record: JobRecord) -> Result<Self> {
        let id = record.id.clone();
        Self::of(app, wait.until(app, record, |job| job.status.has_ended(), || app.store.job(&id)).await).await
    }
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
