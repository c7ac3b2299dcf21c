//! The HTTP API. One registration gives both a route and its entry in the OpenAPI document.

mod access;
mod assets;
mod checks;
mod document;
mod extract;
mod import;
mod job_parts;
mod jobs;
mod operations;
mod portfolios;
mod problem;
mod ranking;
mod runs;

use std::sync::Arc;

pub(crate) use access::Openness;
use axum::Router;
use axum::http::{HeaderName, HeaderValue, Method, StatusCode, Uri, header};
use axum::middleware::{from_fn, from_fn_with_state};
use axum::response::IntoResponse;
use metrics_exporter_prometheus::PrometheusHandle;
pub(crate) use operations::install_metrics;
use problem::Problem;
use tokio::sync::{Semaphore, watch};
use tower_http::CompressionLevel;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::compression::CompressionLayer;
use tower_http::cors::CorsLayer;
use utoipa::openapi::OpenApi;
use utoipa_axum::router::OpenApiRouter;
use utoipa_swagger_ui::{Config, SwaggerUi};

use crate::queue::Queue;
use crate::store::Store;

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

pub(crate) struct Settings {
    pub openness: Openness,
    /// The origins whose pages may call the API.
    pub origins: Vec<HeaderValue>,
    /// How many single jobs may wait.
    pub max_queued: i64,
    pub metrics: PrometheusHandle,
    /// Turns true when the process is told to stop, which ends every wait and event stream.
    pub stopping: watch::Receiver<bool>,
}

#[derive(Clone)]
struct App {
    queue: Queue,
    store: Store,
    settings: Arc<Settings>,
    /// Held while a whole portfolio is in memory, for an import or an export.
    bulk: Arc<Semaphore>,
}

impl App {
    fn new(queue: Queue, settings: Settings) -> Self {
        Self { store: queue.store.clone(), queue, settings: Arc::new(settings), bulk: Arc::new(Semaphore::new(2)) }
    }

    fn is_stopping(&self) -> bool {
        *self.settings.stopping.borrow()
    }
}

fn resources() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .merge(jobs::routes())
        .merge(job_parts::routes())
        .merge(checks::routes())
        .merge(portfolios::routes())
        .merge(import::routes())
        .merge(assets::routes())
        .merge(runs::routes())
        .merge(ranking::routes())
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
    let metrics = Router::from(operations::metrics()).route_layer(from_fn_with_state(app.clone(), access::guard));
    let router = router
        .merge(Router::from(operations::health()).merge(metrics).with_state(app))
        .fallback(async |uri: Uri| Problem::not_found("route", uri.path()))
        .method_not_allowed_fallback(async |method: Method| {
            Problem::new(StatusCode::METHOD_NOT_ALLOWED, format!("this route does not take {method}"))
        })
        .layer(CatchPanicLayer::custom(|_| Problem::internal("a handler panicked").into_response()))
        .layer(CompressionLayer::new().quality(CompressionLevel::Fastest));
    let router = if has_origins { router.layer(cors) } else { router };
    router.layer(from_fn(operations::observe))
}
