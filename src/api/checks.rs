//! Routes that answer at once and store nothing.

use axum::Json;
use axum::response::{IntoResponse, Response};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::app::App;
use super::extract::{Body, Query, blocking};
use super::problem::Result;
use super::reply::svg;
use crate::model::{self, BoundsRequest, Job, System, Warning, input};
use crate::{engine, render};

pub(super) fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(validate_job)).routes(routes!(system_bounds))
}

/// A job that would be accepted.
#[derive(Serialize, ToSchema)]
struct Validation {
    /// Always true: a job with faults gets a 422.
    valid: bool,
    /// Likely slips, such as an angle in radians.
    warnings: Vec<Warning>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct ValidateQuery {
    /// `svg` gives the drawing of the section. Default `json`.
    format: Option<ValidationFormat>,
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum ValidationFormat {
    Json,
    Svg,
}

/// Check a job without running it
#[utoipa::path(post, path = "/v1/validate", tag = "Jobs", params(ValidateQuery), request_body = Job, responses(
    (status = 200, description = "The job has no fault", content((Validation = "application/json"), (String = "image/svg+xml"))),
))]
async fn validate_job(Query(query): Query<ValidateQuery>, Body(bytes): Body) -> Result<Response> {
    blocking(move || {
        let job = Job::from_json(&bytes)?;
        engine::check(&job)?;
        Ok(match query.format {
            Some(ValidationFormat::Svg) => svg(render::section_svg(&job, None)),
            _ => Json(Validation { valid: true, warnings: model::advice(&job) }).into_response(),
        })
    })
    .await
}

/// Bound the system probability of your own modes
#[utoipa::path(post, path = "/v1/system-bounds", tag = "Results", request_body = BoundsRequest, responses(
    (status = 200, description = "The bounds and the multinormal estimate", body = System),
))]
async fn system_bounds(Body(bytes): Body) -> Result<Json<System>> {
    blocking(move || Ok(Json(engine::system_bounds(&input::read(input::parse(&bytes)?, |_| Vec::new())?)?))).await
}
