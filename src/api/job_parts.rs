//! A job's input, the parts of its result, and its drawing and report.

use axum::Json;
use axum::extract::rejection::PathRejection;
use axum::extract::{Path, State};
use axum::response::{IntoResponse, Response};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::app::App;
use super::extract::{Id, Query, blocking};
use super::find;
use super::problem::{Problem, Result};
use super::reply::{CSV, inert, svg, typed};
use crate::engine;
use crate::model::{AnalysisResult, Job, Mode, SliceTable, System, word};
use crate::render::{self, AssessedAsset, ReportOptions};
use crate::store::{self, JobRecord};

pub(super) fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(get_input))
        .routes(routes!(get_result))
        .routes(routes!(get_modes))
        .routes(routes!(get_slices))
        .routes(routes!(get_correlation))
        .routes(routes!(get_system))
        .routes(routes!(get_drawing))
        .routes(routes!(get_report))
}

async fn input_of(app: &App, id: &str) -> Result<String> {
    match app.store.job_input(id).await?.ok_or_else(|| Problem::not_found("job", id))? {
        input if input == "null" => Err(Problem::conflict("no job could be made for this asset; its error says why")),
        input => Ok(input),
    }
}

/// The input, under its asset's name if it has none of its own.
async fn named_job(app: &App, record: JobRecord) -> Result<Job> {
    let mut job: Job = store::decode(&input_of(app, &record.id).await?)?;
    job.name = job.name.or(record.name).or(record.asset);
    Ok(job)
}

async fn result_of<T: serde::de::DeserializeOwned>(app: &App, id: &str) -> Result<T> {
    if let Some(result) = app.store.job_result(id).await? {
        return Ok(store::decode(&result)?);
    }
    Err(Problem::conflict(format!("the job has no result; its status is {}", word(&find::job(app, id).await?.status))))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct TableQuery {
    /// Default `json`.
    format: Option<TableFormat>,
}

#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum TableFormat {
    Json,
    Csv,
}

impl TableQuery {
    fn reply(&self, part: &impl Serialize, csv: impl FnOnce() -> String) -> Response {
        match self.format {
            Some(TableFormat::Csv) => typed(CSV, csv()),
            Some(TableFormat::Json) | None => Json(part).into_response(),
        }
    }
}

/// Get the input that a job ran
#[utoipa::path(get, path = "/v1/jobs/{id}/input", tag = "Results", params(Id), responses(
    (status = 200, description = "The input", body = Job),
    (status = 409, description = "It is an assessment for which no job could be made"),
))]
async fn get_input(State(app): State<App>, Id(id): Id) -> Result<Response> {
    Ok(typed("application/json", input_of(&app, &id).await?))
}

/// Get a job's result alone
///
/// The same bytes as `slipfield analyze --json` prints.
#[utoipa::path(get, path = "/v1/jobs/{id}/result", tag = "Results", params(Id), responses(
    (status = 200, description = "The result", body = AnalysisResult),
    (status = 409, description = "The job has no result"),
))]
async fn get_result(State(app): State<App>, Id(id): Id) -> Result<Response> {
    let result: serde_json::Value = result_of(&app, &id).await?;
    Ok(typed("application/json", format!("{result:#}\n")))
}

/// Get a job's failure modes
#[utoipa::path(get, path = "/v1/jobs/{id}/modes", tag = "Results", params(Id, TableQuery), responses(
    (status = 200, description = "Most likely first", content((Vec<Mode> = "application/json"), (String = "text/csv"))),
    (status = 409, description = "The job has no result"),
))]
async fn get_modes(State(app): State<App>, Id(id): Id, Query(query): Query<TableQuery>) -> Result<Response> {
    let result: AnalysisResult = result_of(&app, &id).await?;
    Ok(query.reply(&result.modes, || render::modes_csv(&result)))
}

/// The place of a mode in the result's list.
fn place_of(result: &AnalysisResult, rank: usize) -> Result<usize> {
    let place = result.modes.iter().position(|mode| mode.rank == rank);
    place.ok_or_else(|| Problem::not_found("mode of this job with the rank", &rank.to_string()))
}

/// Get the slices of a mode
///
/// With every force on each, at the means, and the two terms whose sums give the mode's factor of safety.
#[utoipa::path(get, path = "/v1/jobs/{id}/modes/{rank}/slices", tag = "Results",
    params(Id, ("rank" = usize, Path, description = "The mode's, from 1", minimum = 1, example = 1), TableQuery),
    responses(
        (status = 200, description = "From left to right", content((SliceTable = "application/json"), (String = "text/csv"))),
        (status = 409, description = "The job has no result, or this engine cannot repeat the mode's factor of safety"),
    ),
)]
async fn get_slices(
    State(app): State<App>,
    path: Result<Path<(String, usize)>, PathRejection>,
    Query(query): Query<TableQuery>,
) -> Result<Response> {
    let Path((id, rank)) = path.map_err(|rejection| Problem::bad_request(rejection.body_text()))?;
    let result: AnalysisResult = result_of(&app, &id).await?;
    let place = place_of(&result, rank)?;
    let job: Job = store::decode(&input_of(&app, &id).await?)?;
    blocking(move || {
        let table =
            engine::slice_table(&job, &result.modes[place]).map_err(|why| Problem::conflict(why.to_string()))?;
        Ok(query.reply(&table, || render::slices_csv(&table.items)))
    })
    .await
}

/// Get the correlation matrix of a job's modes
#[utoipa::path(get, path = "/v1/jobs/{id}/correlation", tag = "Results", params(Id, TableQuery), responses(
    (status = 200, description = "In the order of the modes. Null with no random variable",
        content((Option<Vec<Vec<f64>>> = "application/json"), (String = "text/csv"))),
    (status = 409, description = "The job has no result"),
))]
async fn get_correlation(State(app): State<App>, Id(id): Id, Query(query): Query<TableQuery>) -> Result<Response> {
    let result: AnalysisResult = result_of(&app, &id).await?;
    Ok(query.reply(&result.correlation, || render::correlation_csv(&result)))
}

/// Get a job's system probability and bounds
#[utoipa::path(get, path = "/v1/jobs/{id}/system", tag = "Results", params(Id, TableQuery), responses(
    (status = 200, description = "Null with no random variable",
        content((Option<System> = "application/json"), (String = "text/csv"))),
    (status = 409, description = "The job has no result"),
))]
async fn get_system(State(app): State<App>, Id(id): Id, Query(query): Query<TableQuery>) -> Result<Response> {
    let result: AnalysisResult = result_of(&app, &id).await?;
    Ok(query.reply(&result.system, || render::system_csv(&result)))
}

/// Draw a job's section
///
/// With its modes once it has a result.
#[utoipa::path(get, path = "/v1/jobs/{id}/section.svg", tag = "Results", params(Id), responses(
    (status = 200, description = "The drawing", body = String, content_type = "image/svg+xml"),
    (status = 409, description = "It is an assessment for which no job could be made"),
))]
async fn get_drawing(State(app): State<App>, Id(id): Id) -> Result<Response> {
    let job = named_job(&app, find::job(&app, &id).await?).await?;
    let result = app.store.job_result(&id).await?.as_deref().map(store::decode::<AnalysisResult>).transpose()?;
    blocking(move || Ok(svg(render::section_svg(&job, result.as_ref())))).await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct ReportQuery {
    /// The rank of the mode whose slices are listed. Default 1.
    #[param(minimum = 1)]
    mode: Option<usize>,
}

/// An assessment outlives its asset, and then has no route or chainage.
async fn asset_of(app: &App, record: &JobRecord) -> Result<Option<AssessedAsset>> {
    let Some(id) = record.asset.clone() else { return Ok(None) };
    let (route, chainage) = app.store.asset(&id).await?.map(|asset| (asset.route, asset.chainage)).unwrap_or_default();
    let (date, scenario) = (record.finished_at.map(|time| time.0), app.store.job_scenario(&record.id).await?);
    Ok(Some(AssessedAsset { id, route, chainage: chainage.map(|chainage| chainage.to_string()), date, scenario }))
}

/// Get a job's calculation report
#[utoipa::path(get, path = "/v1/jobs/{id}/report", tag = "Results", params(Id, ReportQuery), responses(
    (status = 200, description = "One printable page that needs nothing else", body = String, content_type = "text/html"),
    (status = 409, description = "The job has no result"),
))]
async fn get_report(State(app): State<App>, Id(id): Id, Query(query): Query<ReportQuery>) -> Result<Response> {
    let result = result_of(&app, &id).await?;
    let mode = query.mode.map_or(Ok(0), |rank| place_of(&result, rank))?;
    let record = find::job(&app, &id).await?;
    let options = ReportOptions { mode, asset: asset_of(&app, &record).await? };
    let job = named_job(&app, record).await?;
    blocking(move || Ok(inert("text/html; charset=utf-8", render::report(&job, &result, &options)))).await
}
