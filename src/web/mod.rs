//! The dashboard: static files that are a client of the API.

/// Serves the dashboard at `/`. It needs no key; the routes that it calls do.
pub(crate) fn router<S: Clone + Send + Sync + 'static>() -> axum::Router<S> {
    axum::Router::new()
}
