//! Who may call the API.

use std::net::IpAddr;
use std::sync::{Arc, PoisonError};
use std::time::Duration;

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, StatusCode, header};
use axum::middleware::Next;
use axum::response::Response;

use super::app::{App, Openness};
use super::problem::{Problem, Result};
use crate::store::{KeyRing, Role};

pub(super) async fn guard(State(app): State<App>, request: Request, next: Next) -> Result<Response> {
    let key = bearer(request.headers());
    let role = match key {
        Some(key) => app.store.role_of(key).await?,
        None => None,
    };
    let only_reads = request.method().is_safe()
        || matches!(request.uri().path(), "/v1/validate" | "/v1/system-bounds" | "/v1/convert");
    match role {
        Some(Role::Read) if !only_reads => return Err(forbidden("this key may only read")),
        Some(_) => {}
        None => admit_without_key(&app, request.headers(), app.store.has_keys().await?)?,
    }
    Ok(next.run(request).await)
}

/// The metrics matter most when the database is away, so then the keys that were last read decide.
pub(super) async fn guard_metrics(State(app): State<App>, request: Request, next: Next) -> Result<Response> {
    let keys = latest_keys(&app).await.ok_or_else(Problem::unavailable)?;
    if !bearer(request.headers()).is_some_and(|key| keys.admits(key)) {
        admit_without_key(&app, request.headers(), !keys.is_empty())?;
    }
    Ok(next.run(request).await)
}

/// Keeps the last keys recent, whether or not anybody asks for the metrics. It never returns.
pub(super) async fn remember_keys(app: App) {
    loop {
        latest_keys(&app).await;
        tokio::time::sleep(Duration::from_secs(5)).await;
    }
}

async fn latest_keys(app: &App) -> Option<Arc<KeyRing>> {
    let read = tokio::time::timeout(Duration::from_secs(3), app.store.key_ring()).await;
    let mut last = app.last_keys.lock().unwrap_or_else(PoisonError::into_inner);
    if let Ok(Ok(keys)) = read {
        *last = Some(Arc::new(keys));
    }
    last.clone()
}

fn admit_without_key(app: &App, headers: &HeaderMap, has_keys: bool) -> Result<()> {
    if app.settings.openness != Openness::Nobody && !has_keys {
        return refuse_other_sites(app, headers);
    }
    let detail = bearer(headers).map_or("send a key as Authorization: Bearer", |_| "this key is unknown or revoked");
    Err(Problem::new(StatusCode::UNAUTHORIZED, detail))
}

fn bearer(headers: &HeaderMap) -> Option<&str> {
    let (scheme, key) = headers.get(header::AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| key.trim())
}

/// Without keys, any web page that the user opens could reach the service: directly, which shows in `Origin`, or by
/// pointing its own name at this machine, which shows in `Host`.
fn refuse_other_sites(app: &App, headers: &HeaderMap) -> Result<()> {
    let host = headers.get(header::HOST).and_then(|host| host.to_str().ok()).unwrap_or_default();
    if app.settings.openness == Openness::Loopback && !is_loopback(host) {
        return Err(forbidden("with no key created, the Host must be localhost or a loopback address"));
    }
    let Some(origin) = headers.get(header::ORIGIN) else { return Ok(()) };
    let authority = origin.to_str().ok().and_then(|origin| origin.split_once("://")).map(|(_, authority)| authority);
    match authority == Some(host) || app.settings.origins.contains(origin) {
        true => Ok(()),
        false => Err(forbidden("with no key created, a page from another Origin needs --cors-origin")),
    }
}

fn is_loopback(host: &str) -> bool {
    let Ok(authority) = host.parse::<Authority>() else { return false };
    let name = authority.host().trim_matches(['[', ']']);
    name.eq_ignore_ascii_case("localhost") || name.parse::<IpAddr>().is_ok_and(|address| address.is_loopback())
}

fn forbidden(detail: &str) -> Problem {
    Problem::new(StatusCode::FORBIDDEN, detail)
}
