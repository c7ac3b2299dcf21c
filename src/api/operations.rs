//! Health, metrics, request ids and the request log.

use std::time::{Duration, Instant};

use axum::Json;
use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::Response;
use metrics::{counter, describe_counter, describe_gauge, describe_histogram, gauge, histogram};
use metrics_exporter_prometheus::{PrometheusBuilder, PrometheusHandle};
use serde::Serialize;
use tracing::Instrument;
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::app::App;
use super::problem::{Problem, Result};
use super::reply::typed;
use crate::store;

/// The routes that need no key.
pub(super) fn health() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(get_health)).routes(routes!(get_readiness))
}

pub(super) fn metrics() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(get_metrics))
}

/// Starts recording this process's metrics.
pub(crate) fn install_metrics() -> anyhow::Result<PrometheusHandle> {
    let seconds = [0.001, 0.0025, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 10.0, 60.0, 300.0, 900.0];
    let handle = PrometheusBuilder::new().set_buckets(&seconds)?.install_recorder()?;
    describe_gauge!("slipfield_database_up", "1 if the database answered this scrape, otherwise 0.");
    describe_gauge!("slipfield_queue_depth", "Single jobs waiting for a worker.");
    describe_gauge!("slipfield_queue_oldest_age_seconds", "How long the oldest of them has waited.");
    describe_gauge!("slipfield_jobs_running", "Single jobs that a worker has started.");
    describe_gauge!("slipfield_run_assets_pending", "Assets that unfinished runs have left.");
    describe_counter!("slipfield_analyses_total", "Analyses in this process, by outcome.");
    describe_histogram!("slipfield_analysis_duration_seconds", "Time in the engine.");
    describe_counter!("slipfield_http_requests_total", "Requests to this process.");
    describe_histogram!("slipfield_http_request_duration_seconds", "Time until a reply began.");
    // Samples pile up until they are folded into the buckets, whether or not anybody scrapes.
    let recorder = handle.clone();
    tokio::spawn(async move {
        loop {
            tokio::time::sleep(Duration::from_secs(5)).await;
            recorder.run_upkeep();
        }
    });
    Ok(handle)
}

#[derive(Serialize, ToSchema)]
struct Health {
    #[schema(example = "ok")]
    status: &'static str,
}

/// Whether the process is alive
#[utoipa::path(get, path = "/healthz", tag = "Operations", security(()), responses(
    (status = 200, description = "It is", body = Health),
))]
async fn get_health() -> Json<Health> {
    Json(Health { status: "ok" })
}

/// Whether the process can serve
#[utoipa::path(get, path = "/readyz", tag = "Operations", security(()), responses(
    (status = 200, description = "It can", body = Health),
    (status = 503, description = "The database is unavailable, read-only or full, or the process is stopping"),
))]
async fn get_readiness(State(app): State<App>) -> Result<Json<Health>> {
    if app.is_stopping() {
        return Err(Problem::new(StatusCode::SERVICE_UNAVAILABLE, "the service is stopping"));
    }
    if let Err(error) = app.store.check_health().await {
        tracing::warn!(%error, "the store cannot take a write");
        return Err(Problem::unavailable());
    }
    Ok(get_health().await)
}

/// Metrics for Prometheus
#[utoipa::path(get, path = "/metrics", tag = "Operations", responses(
    (status = 200, description = "The metrics", body = String, content_type = "text/plain"),
))]
async fn get_metrics(State(app): State<App>) -> Response {
    let read = async { Some((app.store.backlog().await.ok()?, app.store.run_backlog().await.ok()?)) };
    let figures = tokio::time::timeout(Duration::from_secs(3), read).await.ok().flatten().map(|(jobs, assets)| {
        let age = jobs.oldest_queued.map_or(0.0, store::Time::seconds_ago);
        [jobs.queued as f64, age, jobs.running as f64, assets as f64]
    });
    let [queued, age, running, assets] = figures.unwrap_or([f64::NAN; 4]);
    gauge!("slipfield_database_up").set(u8::from(figures.is_some()));
    gauge!("slipfield_queue_depth").set(queued);
    gauge!("slipfield_queue_oldest_age_seconds").set(age);
    gauge!("slipfield_jobs_running").set(running);
    gauge!("slipfield_run_assets_pending").set(assets);
    typed("text/plain; version=0.0.4", app.settings.metrics.render())
}

/// Gives a request its id, and logs and counts it. The log holds the route's pattern and nothing else that the client
/// wrote, so a key put in the wrong place cannot reach it.
pub(super) async fn observe(request: Request, next: Next) -> Response {
    let is_plain = |id: &&str| {
        (1..=64).contains(&id.len()) && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.:".contains(&byte))
    };
    let given = request.headers().get("x-request-id").and_then(|id| id.to_str().ok());
    let id = given.filter(is_plain).map_or_else(store::new_id, str::to_owned);
    let route = request.extensions().get::<MatchedPath>().map_or("unmatched", MatchedPath::as_str).to_owned();
    let known = [Method::GET, Method::HEAD, Method::POST, Method::PUT, Method::DELETE, Method::OPTIONS];
    let method = if known.contains(request.method()) { request.method().to_string() } else { "other".to_owned() };

    let (span, started) = (tracing::info_span!("request", request_id = id), Instant::now());
    let mut response = next.run(request).instrument(span.clone()).await;
    let (status, elapsed) = (response.status().as_u16(), started.elapsed());
    if status >= 400 || !matches!(route.as_str(), "/healthz" | "/readyz" | "/metrics") {
        span.in_scope(|| tracing::info!(method, route, status, ms = elapsed.as_micros() as f64 / 1e3, "answered"));
    }
    histogram!("slipfield_http_request_duration_seconds", "route" => route.clone()).record(elapsed);
    counter!("slipfield_http_requests_total", "method" => method, "route" => route, "status" => status.to_string())
        .increment(1);

    let headers = response.headers_mut();
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    if let Ok(id) = HeaderValue::from_str(&id) {
        headers.insert("x-request-id", id);
    }
    response
}
