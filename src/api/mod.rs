//! The HTTP API. One registration gives both a route and its entry in the OpenAPI document.

mod access;
mod app;
mod assets;
mod changes;
mod checks;
mod convert;
mod document;
mod extract;
mod find;
mod import;
mod job_parts;
mod jobs;
mod operations;
mod places;
mod portfolios;
mod problem;
mod ranking;
mod ranking_query;
mod repairs;
mod reply;
mod runs;
mod submission;
mod unread;

use std::sync::Arc;

use app::App;
pub(crate) use app::{Openness, Settings};
use axum::Router;
use axum::http::{HeaderName, Method, StatusCode, Uri, header};
use axum::middleware::{from_fn, from_fn_with_state};
use axum::response::IntoResponse;
pub(crate) use operations::install_metrics;
use problem::Problem;
use tower_http::CompressionLevel;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::compression::CompressionLayer;
use tower_http::cors::CorsLayer;
use utoipa::openapi::OpenApi;
use utoipa_axum::router::OpenApiRouter;
use utoipa_swagger_ui::{Config, SwaggerUi};

use crate::queue::Queue;

/// The whole API, with `pages` beside it outside the keys.
pub(crate) fn router(queue: Queue, settings: Settings, pages: Router) -> Router {
    let app = App::new(queue, settings);
    let document = openapi();
    let api = Router::from(resources())
        .route_layer(from_fn_with_state(Arc::new(extract::KnownParameters::of(&document)), extract::refuse_unknown))
        .route_layer(from_fn_with_state(app.clone(), access::guard));
    let config = Config::from("/openapi.json").validator_url("none");
    let docs = SwaggerUi::new("/docs").url("/openapi.json", document).config(config);
    finish(api.with_state(app.clone()).merge(docs).merge(pages), app)
}

/// Health and metrics alone, for a worker.
pub(crate) fn operations_router(queue: Queue, settings: Settings) -> Router {
    finish(Router::new(), App::new(queue, settings))
}

pub(crate) fn openapi() -> OpenApi {
    document::complete(resources().merge(operations::health()).merge(operations::metrics()).into_openapi())
}

fn resources() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .merge(jobs::routes())
        .merge(job_parts::routes())
        .merge(checks::routes())
        .merge(convert::routes())
        .merge(portfolios::routes())
        .merge(import::routes())
        .merge(assets::routes())
        .merge(runs::routes())
        .merge(ranking::routes())
        .merge(places::routes())
        .merge(repairs::routes())
        .merge(changes::routes())
}

/// Adds the routes and layers that every server has.
fn finish(router: Router, app: App) -> Router {
    let request_id = HeaderName::from_static("x-request-id");
    let (key, prefer) = (HeaderName::from_static("idempotency-key"), HeaderName::from_static("prefer"));
    let cors = CorsLayer::new()
        .allow_origin(app.settings.origins.clone())
        .allow_methods([Method::GET, Method::POST, Method::PUT, Method::DELETE])
        .allow_headers([header::AUTHORIZATION, header::CONTENT_TYPE, key, prefer, request_id.clone()])
        .expose_headers([header::LOCATION, header::RETRY_AFTER, header::LINK, request_id]);
    let has_origins = !app.settings.origins.is_empty();
    tokio::spawn(access::remember_keys(app.clone()));
    let metrics =
        Router::from(operations::metrics()).route_layer(from_fn_with_state(app.clone(), access::guard_metrics));
    let router = router
        .merge(Router::from(operations::health()).merge(metrics).with_state(app))
        .fallback(async |uri: Uri| Problem::not_found("route", uri.path()))
        .method_not_allowed_fallback(async |method: Method| {
            Problem::new(StatusCode::METHOD_NOT_ALLOWED, format!("this route does not take {method}"))
        })
        .layer(CatchPanicLayer::custom(|_| Problem::internal("a handler panicked").into_response()))
        .layer(CompressionLayer::new().quality(CompressionLevel::Fastest));
    let router = if has_origins { router.layer(cors) } else { router };
    router.layer(from_fn(unread::close_after)).layer(from_fn(operations::observe))
}
