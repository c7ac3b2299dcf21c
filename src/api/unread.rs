//! Replies that are given before the request's body has been read.

use std::sync::{Arc, Mutex, PoisonError};
use std::task::Poll;
use std::time::Duration;

use axum::body::{Body, BodyDataStream, HttpBody};
use axum::extract::Request;
use axum::http::{HeaderValue, header};
use axum::middleware::Next;
use axum::response::Response;
use futures_util::StreamExt;

/// How long the rest of a body is taken and thrown away.
const LINGER: Duration = Duration::from_secs(60);

struct Unread {
    /// Nothing once it has been read to its end.
    rest: Option<BodyDataStream>,
    is_coming: bool,
}

/// Tells the client not to use the connection again. Many clients read no reply until they have sent everything, so
/// the connection stays open for them to do that.
pub(super) async fn close_after(request: Request, next: Next) -> Response {
    if request.body().is_end_stream() {
        return next.run(request).await;
    }
    let (parts, body) = request.into_parts();
    // A client that expects `100 Continue` is sent it when the body is first asked for.
    let is_coming = !parts.headers.contains_key(header::EXPECT);
    let unread = Arc::new(Mutex::new(Unread { rest: Some(body.into_data_stream()), is_coming }));
    let lent = unread.clone();
    let body = futures_util::stream::poll_fn(move |context| {
        let mut unread = lent.lock().unwrap_or_else(PoisonError::into_inner);
        unread.is_coming = true;
        let chunk = unread.rest.as_mut().map_or(Poll::Ready(None), |rest| rest.poll_next_unpin(context));
        if matches!(chunk, Poll::Ready(None)) {
            unread.rest = None;
        }
        chunk
    });
    let mut response = next.run(Request::from_parts(parts, Body::from_stream(body))).await;

    let mut unread = unread.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(rest) = unread.rest.take() {
        response.headers_mut().insert(header::CONNECTION, HeaderValue::from_static("close"));
        if unread.is_coming {
            tokio::spawn(tokio::time::timeout(LINGER, rest.all(async |chunk| chunk.is_ok())));
        }
    }
    response
}
