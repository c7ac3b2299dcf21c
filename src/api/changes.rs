//! A portfolio's feed of changes.

use axum::Json;
use axum::extract::State;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::app::App;
use super::extract::{Id, PageQuery, Query, bad_cursor};
use super::find;
use super::problem::Result;
use crate::store::Change;

pub(super) fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(list_changes))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Direction {
    /// Start at the latest entry and page back, for a person to read.
    #[serde(default)]
    newest_first: bool,
}

/// Part of a feed, which has no last page.
#[derive(Serialize, ToSchema)]
struct Changes {
    /// Oldest first, unless `newest_first` is given.
    items: Vec<Change>,
    /// Keep this, and give it as `cursor` to get what comes after, now or later.
    next_cursor: String,
    /// Whether more is waiting already.
    has_more: bool,
}

/// Follow a portfolio's changes
///
/// Runs that ended, and the baseline's assets whose level or target changed or whose analysis failed. A reader that
/// always gives the last `next_cursor` sees each once and in order, however seldom it asks.
#[utoipa::path(get, path = "/v1/portfolios/{id}/changes", tag = "Portfolios", params(Id, Direction, PageQuery), responses(
    (status = 200, description = "What has changed since the cursor, or since the start", body = Changes),
))]
async fn list_changes(
    State(app): State<App>,
    Id(id): Id,
    Query(Direction { newest_first }): Query<Direction>,
    Query(page): Query<PageQuery>,
) -> Result<Json<Changes>> {
    let paging = page.paging()?;
    let after = paging
        .after
        .as_deref()
        .filter(|after| !after.is_empty())
        .map_or(Ok(if newest_first { i64::MAX } else { 0 }), str::parse)
        .map_err(|_| bad_cursor())?;
    find::portfolio(&app, &id).await?;
    let mut items = app.store.changes(&id, after, newest_first, paging.limit).await?;
    let has_more = items.len() == paging.limit;
    items.truncate(paging.limit - 1);
    let next_cursor = hex::encode(items.last().map_or(after, |last| last.number).to_string());
    Ok(Json(Changes { items, next_cursor, has_more }))
}
