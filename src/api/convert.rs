//! Other programs' models as jobs.

use axum::Json;
use axum::extract::State;
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::app::App;
use super::extract::{Body, blocking};
use super::problem::{Problem, Result};
use crate::convert::{self, Conversion, MAX_FILE_BYTES};
use crate::engine;

pub(super) fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(convert_model))
}

/// The bytes of a D-Stability `.stix` or GeoStudio `.gsz` file.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
struct ModelFile(#[expect(dead_code, reason = "it only describes the body")] Vec<u8>);

/// Convert a D-Stability or GeoStudio model
///
/// Gives each of the file's stability analyses as a job, with notes on what it approximates and the result that the
/// file holds. One that cannot be converted has `error` in place of `job`. Nothing is run or stored.
#[utoipa::path(post, path = "/v1/convert", tag = "Jobs",
    request_body(content = ModelFile, content_type = "application/octet-stream"),
    responses((status = 200, description = "The file has at least one stability analysis", body = Conversion)),
)]
async fn convert_model(State(app): State<App>, Body(bytes): Body<MAX_FILE_BYTES>) -> Result<Json<Conversion>> {
    // The turn lasts as long as the work, even if the client goes away.
    let turn = app.bulk.acquire_owned().await.map_err(Problem::internal)?;
    blocking(move || {
        let _turn = turn;
        Ok(Json(convert::read(&bytes, engine::check)?))
    })
    .await
}
