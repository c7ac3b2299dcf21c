//! The forms of reply that several resources share.

use axum::Json;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::PartialSchema;
use utoipa::openapi::{ObjectBuilder, RefOr, Schema};

use crate::render;
use crate::store::Status;

pub(super) const CSV: &str = "text/csv; charset=utf-8";

pub(super) fn typed(media_type: &'static str, body: String) -> Response {
    ([(header::CONTENT_TYPE, media_type)], body).into_response()
}

/// A drawing or a report, which holds users' text and may be opened directly, so it can run and fetch nothing.
pub(super) fn inert(media_type: &'static str, body: String) -> Response {
    ([(header::CONTENT_SECURITY_POLICY, render::REPORT_CSP)], typed(media_type, body)).into_response()
}

pub(super) fn svg(drawing: String) -> Response {
    inert("image/svg+xml", drawing)
}

/// The reply to a request that starts work.
pub(super) fn accepted(status: Status, location: String, body: &impl Serialize) -> Response {
    let code = if status.has_ended() { StatusCode::OK } else { StatusCode::ACCEPTED };
    (code, [(header::LOCATION, location)], Json(body)).into_response()
}

pub(super) fn created_or_ok(is_new: bool) -> StatusCode {
    if is_new { StatusCode::CREATED } else { StatusCode::OK }
}

/// The schema of `T` with an `id` and other fields of a reply. `allOf` would not do, since `T` allows no other field.
pub(super) fn with_id<T: PartialSchema>(others: Vec<(&str, RefOr<Schema>)>) -> RefOr<Schema> {
    let RefOr::T(Schema::Object(object)) = T::schema() else { return T::schema() };
    let object = ObjectBuilder::from(object).property("id", String::schema()).required("id");
    others.into_iter().fold(object, |object, (name, schema)| object.property(name, schema)).into()
}
