//! What the OpenAPI document says beyond the routes' own entries.

use utoipa::OpenApi as _;
use utoipa::openapi::security::{HttpAuthScheme, HttpBuilder, SecurityScheme};
use utoipa::openapi::{Content, OpenApi, Ref, RefOr, Response, Schema, path::Operation};

use super::problem::{MEDIA_TYPE, Problem};

#[derive(utoipa::OpenApi)]
#[openapi(
    info(
        title = "Slipfield",
        description = "Failure modes, reliability indices and the system probability of soil slopes, one at a time or by \
                       the portfolio.\n\nx runs right, y is elevation, and angles are in degrees. `si` units are m, kPa \
                       and kN/m³; `us` units are ft, psf and pcf. Errors are RFC 9457 problems."
    ),
    security(("key" = [])),
    components(schemas(
        Problem,
        super::checks::ValidationFormat,
        super::job_parts::TableFormat,
        super::ranking::RankingFormat,
        crate::store::RankingOrder,
    )),
    tags(
        (name = "Jobs", description = "Analyse one slope."),
        (name = "Results", description = "The parts of a result, as JSON, CSV, a drawing or a report."),
        (name = "Portfolios", description = "Soils and settings that a network's slopes share, and their ranking."),
        (name = "Assets", description = "The slopes of a portfolio, and their history."),
        (name = "Runs", description = "Reassess a whole portfolio."),
        (name = "Repairs", description = "What each repair would buy, and which to make for a budget."),
        (name = "Operations", description = "Health and metrics."),
    )
)]
struct Base;

/// Adds the introduction, the keys, examples, and the errors that whole classes of route share.
pub(super) fn complete(routes: OpenApi) -> OpenApi {
    let mut document = Base::openapi().merge_from(routes);
    document.info.license = None;
    let key = HttpBuilder::new().scheme(HttpAuthScheme::Bearer).description(Some("From `slipfield keys create`."));
    let components = document.components.get_or_insert_default();
    components.add_security_scheme("key", SecurityScheme::Http(key.build()));
    let examples = [
        ("Job", include_str!("../../examples/embankment.json")),
        ("Asset", r#"{"portfolio": "western", "slope": {"height": 6.5, "angle": 26.6, "soil": "glacial till"}}"#),
        ("Portfolio", PORTFOLIO),
    ];
    for (name, example) in examples {
        if let Some(RefOr::T(Schema::Object(object))) = components.schemas.get_mut(name) {
            object.examples = serde_json::from_str(example).into_iter().collect();
        }
    }
    for (path, item) in &mut document.paths.paths {
        for operation in [&mut item.get, &mut item.post, &mut item.put, &mut item.delete].into_iter().flatten() {
            add_errors(path, operation);
        }
    }
    document
}

const PORTFOLIO: &str = r#"{
    "name": "Western route", "analysis": {"method": "bishop"},
    "soils": [{"name": "glacial till", "unit_weight": 20,
               "cohesion": {"mean": 5, "cov": 0.3, "distribution": "lognormal"}, "friction_angle": {"mean": 32, "sd": 2.5}}]
}"#;

fn add_errors(path: &str, operation: &mut Operation) {
    let (needs_key, has_body) = (operation.security.is_none(), operation.request_body.is_some());
    let shared = [
        (path.starts_with("/v1/"), "400", "A parameter is wrong, or the body cannot be read"),
        (needs_key, "401", "The key is missing, unknown or revoked"),
        (needs_key, "403", "The key may only read, or an open service was called from another site"),
        (path.contains("{id}"), "404", "Nothing has this id"),
        (has_body, "408", "The body stopped coming"),
        (has_body, "413", "The body is over the limit"),
        (has_body, "415", "The body is a multipart form, or is compressed"),
        (has_body, "422", "The body has faults, which `errors` lists"),
        (needs_key, "503", "The database is unavailable, busy or full; try again after `Retry-After`"),
    ];
    let responses = &mut operation.responses.responses;
    for (_, status, description) in shared.into_iter().filter(|(applies, ..)| *applies) {
        responses.entry(status.to_owned()).or_insert_with(|| Response::new(description).into());
    }
    for (status, response) in responses {
        if let (RefOr::T(response), true) = (response, status.starts_with(['4', '5'])) {
            response.content.insert(MEDIA_TYPE.to_owned(), Content::new(Some(Ref::from_schema_name("Problem"))).into());
        }
    }
}
