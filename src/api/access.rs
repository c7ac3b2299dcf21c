//! Who may call the API.

use std::net::IpAddr;

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, StatusCode, header};
use axum::middleware::Next;
use axum::response::Response;

use super::App;
use super::problem::{Problem, Result};
use crate::store::Role;

/// Who is let in while no key has ever been created. After that, nobody without one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Openness {
    Nobody,
    /// Clients that address the service as a loopback host.
    Loopback,
    Anybody,
}

pub(super) async fn guard(State(app): State<App>, request: Request, next: Next) -> Result<Response> {
    let key = bearer(request.headers());
    let role = match key {
        Some(key) => app.store.role_of(key).await?,
        None => None,
    };
    let only_reads = request.method().is_safe() || matches!(request.uri().path(), "/v1/validate" | "/v1/system-bounds");
    match role {
        Some(Role::Read) if !only_reads => return Err(forbidden("this key may only read")),
        Some(_) => {}
        None if app.settings.openness != Openness::Nobody && !app.store.has_keys().await? => {
            refuse_other_sites(&app, request.headers())?;
        }
        None => {
            let detail =
                if key.is_some() { "this key is unknown or revoked" } else { "send a key as Authorization: Bearer" };
            return Err(Problem::new(StatusCode::UNAUTHORIZED, detail));
        }
    }
    Ok(next.run(request).await)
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
