//! Assets and their assessments.

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode};
use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::openapi::{RefOr, Schema};
use utoipa::{IntoParams, PartialSchema, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::app::App;
use super::extract::{Body, Id, Idempotency, Page, PageQuery, Query, Wait, blocking};
use super::find;
use super::problem::{Problem, Result};
use super::reply::{created_or_ok, with_id};
use super::submission::{JobReply, submit};
use crate::engine;
use crate::model::{Error, Fault, input};
use crate::portfolio::{Asset, AssetJob, Portfolio, Repaired};
use crate::store::{self, Assessment, AssetRow, NewJob};

pub(super) fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(list_assets))
        .routes(routes!(put_asset, get_asset, delete_asset))
        .routes(routes!(assess_asset, list_assessments))
}

#[derive(Serialize)]
struct AssetRecord {
    id: String,
    #[serde(flatten)]
    asset: Asset,
}

impl PartialSchema for AssetRecord {
    fn schema() -> RefOr<Schema> {
        with_id::<Asset>(Vec::new())
    }
}

impl ToSchema for AssetRecord {}

/// The asset's job, if the engine would take it. Pointers in the faults are those of the asset.
fn checked_job(portfolio: &Portfolio, asset: &Asset) -> Result<AssetJob> {
    let made = AssetJob::new(portfolio, asset, None)?;
    let within = |Fault { pointer, detail }| match asset.job {
        Some(_) => Fault::new(format!("/job{pointer}"), detail),
        None => Fault::new("/slope", format!("{pointer}: {detail}")),
    };
    match engine::check(&made.job) {
        Err(Error::Invalid(faults)) => Err(Problem::invalid(faults.into_iter().map(within).collect())),
        checked => Ok(checked.map(|()| made)?),
    }
}

/// Refuses an asset whose own repairs would not give jobs that the engine takes.
fn check_repairs(portfolio: &Portfolio, asset: &Asset) -> Result<()> {
    let own = if asset.repairs.is_empty() { Vec::new() } else { Repaired::all(portfolio, asset) };
    let fault = |(i, repaired): (usize, Repaired)| {
        let error = repaired.job.and_then(|job| engine::check(&job)).err()?;
        Some(Fault::new(format!("/repairs/{i}/section"), format!("leaves a job with faults: {error}")))
    };
    let faults: Vec<Fault> = own.into_iter().enumerate().filter_map(fault).collect();
    if faults.is_empty() { Ok(()) } else { Err(Problem::invalid(faults)) }
}

/// Create or replace an asset
///
/// Ids are the owner's own, and are shared by all portfolios. An asset that moves to another portfolio keeps its
/// history and is unassessed there.
#[utoipa::path(put, path = "/v1/assets/{id}", tag = "Assets", params(Id), request_body = Asset, responses(
    (status = 201, description = "Created", body = AssetRecord),
    (status = 200, description = "Replaced", body = AssetRecord),
    (status = 409, description = "Another request is moving it"),
))]
async fn put_asset(State(app): State<App>, id: Id, body: Body) -> Result<(StatusCode, Json<AssetRecord>)> {
    id.check()?;
    let (id, asset) =
        blocking(move || Ok((id.0.clone(), input::read(body.resource(&id.0, &[])?, Asset::check)?))).await?;
    let earlier = app.store.asset(&id).await?;

    let old_portfolio = earlier.as_ref().map_or(&asset.portfolio, |old| &old.portfolio);
    // A move takes its two locks in the order of their ids, as a move the other way would.
    let mut tx = app.store.begin_on(old_portfolio.min(&asset.portfolio)).await?;
    if *old_portfolio != asset.portfolio {
        tx.delete_asset(&id).await?;
    }
    let Some(stored) = tx.lock_portfolio(&asset.portfolio).await? else {
        return Err(Problem::invalid(vec![Fault::new(
            "/portfolio",
            format!("there is no portfolio {:?}", asset.portfolio),
        )]));
    };
    let rows = blocking(move || {
        let made = checked_job(&stored.portfolio, &asset)?;
        check_repairs(&stored.portfolio, &asset)?;
        Ok([AssetRow::new(id, asset, &stored.portfolio, made)])
    })
    .await?;
    if !tx.save_assets(&rows).await?.foreign.is_empty() {
        return Err(Problem::conflict("another request has just put this asset in another portfolio"));
    }
    tx.commit().await?;
    let [AssetRow { id, asset, .. }] = rows;
    Ok((created_or_ok(earlier.is_none()), Json(AssetRecord { id, asset })))
}

/// Get an asset
#[utoipa::path(get, path = "/v1/assets/{id}", tag = "Assets", params(Id), responses(
    (status = 200, description = "The asset", body = AssetRecord),
))]
async fn get_asset(State(app): State<App>, Id(id): Id) -> Result<Json<AssetRecord>> {
    Ok(Json(AssetRecord { asset: find::asset(&app, &id).await?, id }))
}

/// Delete an asset
///
/// It leaves every ranking. Its assessments are kept, under `GET /v1/jobs?asset=`.
#[utoipa::path(delete, path = "/v1/assets/{id}", tag = "Assets", params(Id), responses(
    (status = 204, description = "It is gone"),
))]
async fn delete_asset(State(app): State<App>, Id(id): Id) -> Result<StatusCode> {
    let mut tx = app.store.begin_on_asset(&id).await?;
    if !tx.delete_asset(&id).await? {
        return Err(Problem::not_found("asset", &id));
    }
    tx.commit().await?;
    Ok(StatusCode::NO_CONTENT)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Filter {
    /// Only the assets of this portfolio.
    portfolio: Option<String>,
}

/// List assets
#[utoipa::path(get, path = "/v1/assets", tag = "Assets", params(Filter, PageQuery), responses(
    (status = 200, description = "A page of assets, by id", body = Page<AssetRecord>),
))]
async fn list_assets(
    State(app): State<App>,
    Query(filter): Query<Filter>,
    Query(page): Query<PageQuery>,
) -> Result<Json<Page<AssetRecord>>> {
    let paging = page.paging()?;
    let assets = app.store.assets(filter.portfolio.as_deref(), &paging).await?;
    let records = assets.into_iter().map(|(id, asset)| AssetRecord { id, asset }).collect();
    Ok(Json(Page::new(records, &paging, |record| record.id.clone())))
}

/// Assess an asset now
///
/// Submits the job that the asset and its portfolio make. Its result enters the baseline ranking.
#[utoipa::path(post, path = "/v1/assets/{id}/assessments", tag = "Assets", params(Id, Wait, Idempotency), responses(
    (status = 202, description = "Accepted, and not yet ended", body = JobReply, headers(("Location" = String))),
    (status = 200, description = "It ended within the wait", body = JobReply, headers(("Location" = String))),
    (status = 422, description = "The asset's job has faults, or the `Idempotency-Key` was used for another"),
    (status = 429, description = "The queue is full", headers(("Retry-After" = u32))),
))]
async fn assess_asset(State(app): State<App>, Id(id): Id, wait: Wait, headers: HeaderMap) -> Result<Response> {
    let idempotency_key = Idempotency::read(&headers)?.key;
    let asset = find::asset(&app, &id).await?;
    let stored = find::portfolio(&app, &asset.portfolio).await?;
    let job = blocking(move || {
        let input = store::encode(&checked_job(&stored.portfolio, &asset)?.job)?;
        Ok(NewJob { name: asset.name, input, idempotency_key, asset: Some(id) })
    });
    submit(&app, &wait, &job.await?).await
}

/// Get an asset's history
///
/// Newest first. Each `id` is that of a job, which has the exact input and the whole result.
#[utoipa::path(get, path = "/v1/assets/{id}/assessments", tag = "Assets", params(Id, PageQuery), responses(
    (status = 200, description = "A page of assessments", body = Page<Assessment>),
))]
async fn list_assessments(
    State(app): State<App>,
    Id(id): Id,
    Query(page): Query<PageQuery>,
) -> Result<Json<Page<Assessment>>> {
    let paging = page.paging()?;
    find::asset(&app, &id).await?;
    Ok(Json(Page::new(app.store.history(&id, &paging).await?, &paging, |entry| entry.job.id.clone())))
}
