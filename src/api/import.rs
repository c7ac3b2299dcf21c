//! Importing an asset register.

use axum::Json;
use axum::extract::State;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::app::App;
use super::extract::{Body, Id, Query, blocking};
use super::find;
use super::problem::{Problem, Result};
use crate::model::{Fault, Warning};
use crate::portfolio::{Asset, AssetJob, ImportOptions, MAX_REGISTER_BYTES, Register, RegisterPreview};
use crate::store::{AssetRow, Saved};

pub(super) fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(import_register)).routes(routes!(preview_register))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct DryRun {
    /// Check the file and count what would change, but change nothing.
    dry_run: Option<bool>,
}

/// What an import did, or would do.
#[derive(Serialize, ToSchema)]
struct ImportReport {
    dry_run: bool,
    /// The rows of the file.
    total: usize,
    /// Those with a new id.
    created: usize,
    /// Those that changed an asset.
    updated: usize,
    /// Those that an asset already matched.
    unchanged: usize,
    /// Those that `skip_faulty` left out.
    skipped: usize,
    /// Their faults, up to about 10,000.
    errors: Vec<Fault>,
    /// What to know about how the file was read.
    warnings: Vec<Warning>,
    /// The first five rows that were taken, as they were read.
    sample: Vec<RowAsRead>,
}

/// One row of a register.
#[derive(Serialize, ToSchema)]
struct RowAsRead {
    id: String,
    asset: Asset,
}

/// The bytes of a CSV, xlsx, xls, ods or GeoJSON file.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
struct RegisterFile(#[expect(dead_code, reason = "it only describes the body")] Vec<u8>);

/// Import an asset register
///
/// Each row creates or replaces the asset with its id; assets that the file leaves out stay. Unless `skip_faulty` is
/// given, a file with any fault changes nothing. Faults point to `/rows/{number}/{column}`.
#[utoipa::path(post, path = "/v1/portfolios/{id}/import", tag = "Portfolios", params(Id, DryRun, ImportOptions),
    request_body(content(
        (RegisterFile = "application/octet-stream"),
        (String = "text/csv", example = "id,height,angle,soil\nC-041,6.5,26.6,glacial till\n"),
    )),
    responses(
        (status = 200, description = "Every row was taken, but for those skipped on request", body = ImportReport),
        (status = 409, description = "The portfolio or its assets changed meanwhile"),
    ),
)]
async fn import_register(
    State(app): State<App>,
    Id(id): Id,
    Query(DryRun { dry_run }): Query<DryRun>,
    Query(options): Query<ImportOptions>,
    Body(bytes): Body<MAX_REGISTER_BYTES>,
) -> Result<Json<ImportReport>> {
    let _turn = app.bulk.acquire().await.map_err(Problem::internal)?;
    // The file is read before the lock is taken, since on SQLite that holds up every other writer.
    let portfolio = find::portfolio(&app, &id).await?.portfolio;
    let is_merge = options.merge;
    let (id, portfolio, register) = blocking(move || {
        let register = Register::open(&bytes, &id, &portfolio, &options)?;
        Ok((id, portfolio, register))
    })
    .await?;
    let ids = register.ids();
    let stored = app.store.stored_for_import(&id, &ids).await?;
    let (portfolio, merged_with, rows, sample, import) = blocking(move || {
        let mut import = register.import(&stored)?;
        let sample = import.assets.iter().take(5).cloned().map(|(id, asset)| RowAsRead { id, asset }).collect();
        let row = |(id, asset)| {
            AssetJob::new(&portfolio, &asset, None).map(|made| AssetRow::new(id, asset, &portfolio, made))
        };
        let rows = std::mem::take(&mut import.assets).into_iter().map(row).collect::<Result<Vec<_>, _>>()?;
        Ok((portfolio, is_merge.then_some(stored), rows, sample, import))
    })
    .await?;

    let changed = |what| Problem::conflict(format!("{what} changed while the file was being read; send it again"));
    let mut tx = app.store.begin_on(&id).await?;
    if tx.lock_portfolio(&id).await?.is_none_or(|now| now.portfolio != portfolio) {
        return Err(changed("the portfolio"));
    }
    if let Some(stored) = merged_with
        && !tx.still_holds(&ids, &stored).await?
    {
        return Err(changed("an asset"));
    }
    let Saved { created, updated, unchanged, jobs_replaced, foreign } = tx.save_assets(&rows).await?;
    if !foreign.is_empty() {
        return Err(changed("an asset's portfolio"));
    }
    let (skipped, errors, mut warnings) = (import.skipped, import.faults, import.warnings);
    if jobs_replaced > 0 {
        let message = format!(
            "{jobs_replaced} of the rows replace an asset's own job with the template's section; ?merge=true keeps it"
        );
        warnings.push(Warning::new("job_replaced", message));
    }
    let dry_run = dry_run.unwrap_or(false);
    if !dry_run {
        tx.commit().await?;
    }
    Ok(Json(ImportReport {
        dry_run,
        total: rows.len() + skipped,
        created,
        updated,
        unchanged,
        skipped,
        errors,
        warnings,
        sample,
    }))
}

/// List a register's columns and their values
///
/// It changes nothing, and takes a file whose columns have names of the owner's own. Use it to fill in the portfolio's
/// `register`.
#[utoipa::path(post, path = "/v1/portfolios/{id}/import/preview", tag = "Portfolios", params(Id, ImportOptions),
    request_body(content(
        (RegisterFile = "application/octet-stream"),
        (String = "text/csv", example = "Ref,Height,Angle,Geology\nC-041,6.5,26.6,London Clay\n"),
    )),
    responses((status = 200, description = "What the file holds", body = RegisterPreview)),
)]
async fn preview_register(
    State(app): State<App>,
    Id(id): Id,
    Query(options): Query<ImportOptions>,
    Body(bytes): Body<MAX_REGISTER_BYTES>,
) -> Result<Json<RegisterPreview>> {
    let _turn = app.bulk.acquire().await.map_err(Problem::internal)?;
    let settings = find::portfolio(&app, &id).await?.portfolio.register;
    blocking(move || Ok(Json(RegisterPreview::of(&bytes, &settings, &options)?))).await
}
