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
use crate::model::{self, BoundsRequest, Error, Fault, Job, System, Warning, input};
use crate::{engine, render};

pub(super) fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(validate_job)).routes(routes!(system_bounds))
}

/// Whether a job would be accepted.
#[derive(Default, Serialize, ToSchema)]
struct Validation {
    /// False only with `format=preview`. Otherwise a job with faults gets a 422.
    valid: bool,
    /// Likely slips, such as an angle in radians.
    warnings: Vec<Warning>,
    /// With `format=preview`, its faults.
    #[serde(skip_serializing_if = "Option::is_none")]
    errors: Option<Vec<Fault>>,
    /// With `format=preview`, its section as SVG, if it has no fault.
    #[serde(skip_serializing_if = "Option::is_none")]
    drawing: Option<String>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct ValidateQuery {
    /// `svg` gives the drawing of the section. `preview` is for an editor: it gives 200 with the faults or the drawing.
    /// Default `json`.
    format: Option<ValidationFormat>,
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum ValidationFormat {
    Json,
    Svg,
    Preview,
}

/// Check a job without running it
#[utoipa::path(post, path = "/v1/validate", tag = "Jobs", params(ValidateQuery), request_body = Job, responses(
    (status = 200, description = "The job has no fault, or this is a preview", content((Validation = "application/json"), (String = "image/svg+xml"))),
))]
async fn validate_job(Query(query): Query<ValidateQuery>, Body(bytes): Body) -> Result<Response> {
    blocking(move || {
        let job = Job::from_json(&bytes).and_then(|job| engine::check(&job).map(|()| job));
        let valid = |job: &Job| Validation { valid: true, warnings: model::advice(job), ..Validation::default() };
        let faulty = |faults| Validation { errors: Some(faults), ..Validation::default() };
        let validation = match (query.format, job) {
            (Some(ValidationFormat::Svg), job) => return Ok(svg(render::section_svg(&job?, None))),
            (None | Some(ValidationFormat::Json), job) => valid(&job?),
            (_, Ok(job)) => Validation { drawing: Some(render::section_svg(&job, None)), ..valid(&job) },
            (_, Err(Error::Invalid(faults))) => faulty(faults),
            (_, Err(other)) => faulty(vec![Fault::new("", other.to_string())]),
        };
        Ok(Json(validation).into_response())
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
