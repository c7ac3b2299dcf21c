//! Reading requests, so that every refusal is a problem that names its cause.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::extract::{FromRequest, FromRequestParts, MatchedPath, Path, Request, State};
use axum::http::request::Parts;
use axum::http::{HeaderMap, StatusCode, header};
use axum::middleware::Next;
use axum::response::Response;
use futures_util::StreamExt;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::openapi::OpenApi;
use utoipa::{IntoParams, ToSchema};

use super::app::App;
use super::problem::{Problem, Result};
use crate::model::{Fault, input};
use crate::store::Paging;

/// The `{id}` of the path.
#[derive(IntoParams)]
#[into_params(names("id"), parameter_in = Path)]
pub(super) struct Id(#[param(min_length = 1, max_length = 200)] pub String);

impl<S: Send + Sync> FromRequestParts<S> for Id {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self> {
        let path = Path::from_request_parts(parts, state).await;
        path.map(|Path(id)| Self(id)).map_err(|rejection| Problem::bad_request(rejection.body_text()))
    }
}

impl Id {
    /// For an id that the owner chooses.
    pub fn check(&self) -> Result<()> {
        crate::portfolio::check_id(&self.0).map_err(Problem::bad_request)
    }
}

pub(super) struct Query<T>(pub T);

impl<S: Sync, T: DeserializeOwned> FromRequestParts<S> for Query<T> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        let query = axum::extract::Query::try_from_uri(&parts.uri);
        query.map(|query| Self(query.0)).map_err(|rejection| Problem::bad_request(rejection.body_text()))
    }
}

/// The query parameters of each method and path, from the OpenAPI document.
pub(super) struct KnownParameters(HashMap<String, Vec<String>>);

impl KnownParameters {
    pub fn of(document: &OpenApi) -> Self {
        let (document, mut known) = (serde_json::json!(document), HashMap::new());
        for (path, item) in document["paths"].as_object().into_iter().flatten() {
            for (method, operation) in item.as_object().into_iter().flatten() {
                let parameters = operation["parameters"].as_array().into_iter().flatten();
                let names = parameters.filter(|one| one["in"] == "query").filter_map(|one| one["name"].as_str());
                known.insert(format!("{} {path}", method.to_uppercase()), names.map(str::to_owned).collect());
            }
        }
        Self(known)
    }
}

/// A misspelt `dry_run` or filter must not be taken as absent.
pub(super) async fn refuse_unknown(
    State(known): State<Arc<KnownParameters>>,
    path: MatchedPath,
    Query(given): Query<Vec<(String, String)>>,
    request: Request,
    next: Next,
) -> Result<Response> {
    if let Some(known) = known.0.get(&format!("{} {}", request.method(), path.as_str()))
        && let Some((name, _)) = given.iter().find(|(name, _)| !known.contains(name))
    {
        let known = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
        return Err(Problem::bad_request(format!("unknown query parameter {name:?}; this route takes {known}")));
    }
    Ok(next.run(request).await)
}

/// A body of at most `LIMIT` bytes, whatever its content type.
pub(super) struct Body<const LIMIT: usize = { input::MAX_BYTES }>(pub Vec<u8>);

impl<S: Sync, const LIMIT: usize> FromRequest<S> for Body<LIMIT> {
    type Rejection = Problem;

    async fn from_request(request: Request, _: &S) -> Result<Self> {
        let (Parts { headers, .. }, body) = request.into_parts();
        let text = |name| headers.get(name).and_then(|value| value.to_str().ok());
        if text(header::CONTENT_TYPE).is_some_and(|kind| kind.starts_with("multipart/")) {
            let detail = "send the file itself as the body, not a form; with curl, use --data-binary @FILE";
            return Err(Problem::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, detail));
        }
        let too_large =
            Problem::new(StatusCode::PAYLOAD_TOO_LARGE, format!("the body is over the limit of {} MiB", LIMIT >> 20));
        if text(header::CONTENT_LENGTH).and_then(|length| length.parse().ok()) > Some(LIMIT) {
            return Err(too_large);
        }
        let (mut stream, mut bytes) = (body.into_data_stream(), Vec::new());
        let stalled = |_| Problem::new(StatusCode::REQUEST_TIMEOUT, "no more of the body came for 30 s");
        while let Some(chunk) = tokio::time::timeout(Duration::from_secs(30), stream.next()).await.map_err(stalled)? {
            bytes.extend_from_slice(&chunk.map_err(|_| Problem::bad_request("the body was cut short"))?);
            if bytes.len() > LIMIT {
                return Err(too_large);
            }
        }
        let is_encoded = text(header::CONTENT_ENCODING)
            .is_some_and(|name| ["gzip", "deflate", "br", "zstd", "compress"].iter().any(|known| name.contains(known)));
        if bytes.starts_with(&[0x1f, 0x8b]) || (is_encoded && str::from_utf8(&bytes).is_err()) {
            let detail = "the body is compressed, as by gzip; send it uncompressed";
            return Err(Problem::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, detail));
        }
        Ok(Self(bytes))
    }
}

impl Body {
    /// Reads a resource. It may be as a `GET` gave it, so the fields that only replies have are dropped first.
    pub fn resource(&self, id: &str, reply_only: &[&str]) -> Result<Value> {
        let mut value = input::parse(&self.0)?;
        if let Some(fields) = value.as_object_mut() {
            if fields.shift_remove("id").is_some_and(|given| given != id) {
                return Err(Problem::invalid(vec![Fault::new("/id", "must be the id in the path, or left out")]));
            }
            fields.retain(|name, _| !reply_only.contains(&name.as_str()));
        }
        Ok(value)
    }
}

/// Runs work that may take more than a millisecond off the async runtime.
pub(super) async fn blocking<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(Problem::internal)?
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct PageQuery {
    /// How many items to give. Default 100.
    #[param(minimum = 1, maximum = 1000)]
    pub limit: Option<usize>,
    /// The `next_cursor` of the page before.
    pub cursor: Option<String>,
}

/// Part of a list.
#[derive(Serialize, ToSchema)]
pub(super) struct Page<T> {
    pub items: Vec<T>,
    /// Give this as `cursor` for the next page. Null on the last.
    pub next_cursor: Option<String>,
}

impl PageQuery {
    /// Asks for one item more than the page holds, to learn whether another page follows.
    pub fn paging(&self) -> Result<Paging> {
        let limit = self.limit.unwrap_or(100);
        if !(1..=1000).contains(&limit) {
            return Err(Problem::bad_request("limit must be from 1 to 1000"));
        }
        let after = self.cursor.as_deref().map(|cursor| String::from_utf8(hex::decode(cursor).ok()?).ok());
        Ok(Paging { after: after.map(|after| after.ok_or_else(bad_cursor)).transpose()?, limit: limit + 1 })
    }
}

pub(super) fn bad_cursor() -> Problem {
    Problem::bad_request("cursor must be the next_cursor of an earlier page")
}

impl<T> Page<T> {
    pub fn new(mut items: Vec<T>, paging: &Paging, place: impl Fn(&T) -> String) -> Self {
        let has_more = items.len() >= paging.limit;
        items.truncate(paging.limit - 1);
        Self { next_cursor: items.last().filter(|_| has_more).map(|last| hex::encode(place(last))), items }
    }
}

#[derive(IntoParams)]
#[into_params(parameter_in = Header)]
pub(super) struct Idempotency {
    /// Any text of your own. A request that repeats it gets the first request's job or run, for as long as that is kept.
    #[param(rename = "Idempotency-Key", min_length = 1, max_length = 255, nullable = false)]
    pub key: Option<String>,
}

impl Idempotency {
    pub fn read(headers: &HeaderMap) -> Result<Self> {
        let read = |value: &header::HeaderValue| match String::from_utf8(value.as_bytes().to_vec()) {
            Ok(key) if (1..=255).contains(&key.len()) => Ok(key),
            _ => Err(Problem::bad_request("Idempotency-Key must be 1 to 255 bytes of UTF-8")),
        };
        Ok(Self { key: headers.get("idempotency-key").map(read).transpose()? })
    }
}

/// How long to hold the reply for the work to end.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Wait {
    /// Seconds to wait for the end before replying; more than 300 counts as 300. `Prefer: wait=SECONDS` does the same.
    #[param(minimum = 0)]
    wait: Option<f64>,
}

impl<S: Sync> FromRequestParts<S> for Wait {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self> {
        let Query(Self { wait }) = Query::from_request_parts(parts, state).await?;
        if wait.is_some_and(|seconds| seconds < 0.0 || seconds.is_nan()) {
            return Err(Problem::bad_request("wait must be a number of seconds, 0 or more"));
        }
        let headers = parts.headers.get_all("prefer").into_iter().filter_map(|value| value.to_str().ok());
        let preferred = headers.flat_map(|value| value.split([',', ';'])).find_map(|preference| {
            let (_, seconds) =
                preference.split_once('=').filter(|(name, _)| name.trim().eq_ignore_ascii_case("wait"))?;
            seconds.trim_matches([' ', '"']).parse().ok().filter(|seconds| *seconds >= 0.0)
        });
        Ok(Self { wait: wait.or(preferred) })
    }
}

impl Wait {
    /// Looks again until the work has ended or the time is up, and gives what it last saw. Polling sees the end
    /// whichever process brings it.
    pub async fn until<T, F>(&self, app: &App, mut seen: T, has_ended: impl Fn(&T) -> bool, look: impl Fn() -> F) -> T
    where
        F: Future<Output = sqlx::Result<Option<T>>>,
    {
        let (started, patience) = (Instant::now(), Duration::from_secs_f64(self.wait.unwrap_or(0.0).min(300.0)));
        while !has_ended(&seen) && started.elapsed() < patience && !app.is_stopping() {
            let pause = (started.elapsed() / 8).clamp(Duration::from_millis(5), Duration::from_millis(200));
            tokio::time::sleep(pause).await;
            match look().await {
                Ok(Some(now)) => seen = now,
                Ok(None) => break,
                // The work is durable, so the client must still be given its id.
                Err(_) => {}
            }
        }
        seen
    }
}
