//! A portfolio's ranking and its summary.

use std::collections::BTreeMap;

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderValue, Uri, header};
use axum::response::{IntoResponse, Response};
use serde::{Deserialize, Serialize};
use url::form_urlencoded;
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::app::App;
use super::extract::{Id, Page, PageQuery, Query, bad_cursor, blocking};
use super::problem::{Problem, Result};
use super::ranking_query::{Filter, ForecastQuery};
use super::reply::{CSV, typed};
use crate::model::Performance;
use crate::portfolio::{RankingItem, Standing, ranking_csv, ranking_geojson};
use crate::store::{self, Class, Forecast, Listed, Paging, Position, RankingFilter, RankingOrder, Tally};

pub(super) fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(get_ranking)).routes(routes!(get_standing)).routes(routes!(get_summary))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct FormatQuery {
    /// `csv` and `geojson` give the whole ranking unless `limit` is given. Default `json`.
    format: Option<RankingFormat>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct ViewQuery {
    /// Only assets whose id, name or route holds this text, in any letter case.
    search: Option<String>,
    /// Default `risk`.
    sort: Option<RankingOrder>,
    /// Last first.
    #[serde(default)]
    reverse: bool,
}

#[derive(Clone, Copy, PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum RankingFormat {
    Json,
    Csv,
    Geojson,
}

/// Rank a portfolio's assets by risk
///
/// Worst first: the assets whose risk is unknown, then the rest by `risk`.
#[utoipa::path(get, path = "/v1/portfolios/{id}/ranking", tag = "Portfolios", params(Id, Filter, ForecastQuery, ViewQuery, FormatQuery, PageQuery),
    responses((status = 200, description = "The ranking", content(
        (Page<RankingItem> = "application/json"), (String = "text/csv"), (Object = "application/geo+json"),
    ), headers(("Link" = Option<String>, description = "The next page as `rel=\"next\"`, if there is one")))),
)]
#[expect(clippy::too_many_arguments, reason = "each is one part of the request")]
async fn get_ranking(
    State(app): State<App>,
    Id(id): Id,
    Query(filter): Query<Filter>,
    Query(forecast): Query<ForecastQuery>,
    Query(view): Query<ViewQuery>,
    Query(FormatQuery { format }): Query<FormatQuery>,
    Query(page): Query<PageQuery>,
    uri: Uri,
) -> Result<Response> {
    let (mut paging, format) = (page.paging()?, format.unwrap_or(RankingFormat::Json));
    let filter = filter.of(&app, id).await?;
    let forecast = forecast.of(&app, &filter).await?;
    if format != RankingFormat::Json && page.limit.is_none() {
        paging.limit = WHOLE;
    }
    let is_indexed = view.search.is_none() && view.sort.unwrap_or_default() == RankingOrder::Risk && !view.reverse;
    let is_bulk = paging.limit == WHOLE || forecast.is_some() || !is_indexed;
    let _turn = if is_bulk { app.bulk.acquire().await.ok() } else { None };
    let Page { items, next_cursor } = match is_indexed {
        true => by_risk(&app, &filter, forecast, &paging).await?,
        false => as_viewed(&app, &filter, forecast, view, paging).await?,
    };
    blocking(move || {
        let link = next_cursor.as_deref().and_then(|cursor| link_to_next(&uri, cursor));
        let mut response = match format {
            RankingFormat::Json => Json(Page { items, next_cursor }).into_response(),
            RankingFormat::Csv => typed(CSV, ranking_csv(&items)),
            RankingFormat::Geojson => typed("application/geo+json", ranking_geojson(&items)),
        };
        response.headers_mut().extend(link.map(|link| (header::LINK, link)));
        Ok(response)
    })
    .await
}

/// The limit of a page that holds the whole ranking.
const WHOLE: usize = usize::MAX;

async fn by_risk(
    app: &App,
    filter: &RankingFilter,
    forecast: Option<Forecast>,
    paging: &Paging,
) -> Result<Page<RankingItem>> {
    let place = |cursor| str::split_once(cursor, ' ').and_then(|(key, asset)| Some((key.parse().ok()?, asset)));
    let after = paging.after.as_deref().map(|cursor| place(cursor).ok_or_else(bad_cursor)).transpose()?;
    let limit = Some(paging.limit).filter(|limit| *limit != WHOLE);
    let rows = match forecast {
        Some(forecast) => app.store.forecast(filter, forecast, after, limit).await?,
        None => app.store.ranking(filter, after, limit).await?,
    };
    let Page { items, next_cursor } = Page::new(rows, paging, |(key, item)| format!("{key:e} {}", item.asset));
    Ok(Page { items: items.into_iter().map(|(_, item)| item).collect(), next_cursor })
}

/// Searches and sorts the whole ranking in memory.
async fn as_viewed(
    app: &App,
    filter: &RankingFilter,
    forecast: Option<Forecast>,
    ViewQuery { search, sort, reverse }: ViewQuery,
    paging: Paging,
) -> Result<Page<RankingItem>> {
    let after = paging.after.as_deref().map(store::decode::<Position>).transpose().map_err(|_| bad_cursor())?;
    let mut listing = app.store.listing(filter, forecast).await?;
    let (listed, next_cursor) = blocking(move || {
        if let Some(text) = search.map(|text| text.trim().to_lowercase()) {
            listing.retain(|listed| listed.mentions(&text));
        }
        let mut placed = Listed::in_order(listing, sort.unwrap_or_default());
        if reverse {
            placed.reverse();
        }
        placed.retain(|(at, _)| after.as_ref().is_none_or(|after| if reverse { at < after } else { at > after }));
        let Page { items, next_cursor } = Page::new(placed, &paging, |(at, _)| serde_json::json!(at).to_string());
        Ok((items.into_iter().map(|(_, listed)| listed).collect::<Vec<_>>(), next_cursor))
    })
    .await?;
    Ok(Page { items: app.store.listed_items(filter, &listed).await?, next_cursor })
}

/// The same request with another cursor, since a CSV or a map has no place for one.
fn link_to_next(uri: &Uri, cursor: &str) -> Option<HeaderValue> {
    let others = form_urlencoded::parse(uri.query().unwrap_or("").as_bytes()).filter(|(name, _)| name != "cursor");
    let query =
        form_urlencoded::Serializer::new(String::new()).extend_pairs(others).append_pair("cursor", cursor).finish();
    format!("<{}?{query}>; rel=\"next\"", uri.path()).parse().ok()
}

/// Get an asset's item in the baseline ranking
#[utoipa::path(get, path = "/v1/assets/{id}/standing", tag = "Assets", params(Id), responses(
    (status = 200, description = "Its risk, and whether that is current", body = RankingItem),
))]
async fn get_standing(State(app): State<App>, Id(id): Id) -> Result<Json<RankingItem>> {
    let item = app.store.items(None, vec![&id]).await?.remove(&id);
    item.map(Json).ok_or_else(|| Problem::not_found("asset", &id))
}

/// A ranking in counts. `levels`, `no_probability`, `stale`, `failed` and `unassessed` add up to `total`.
#[derive(Default, Serialize, ToSchema)]
struct RankingSummary {
    /// Every asset.
    total: i64,
    /// Those assessed as they now stand.
    current: i64,
    /// Those that have changed since they were assessed.
    stale: i64,
    /// Those whose last analysis failed.
    failed: i64,
    /// Those never assessed.
    unassessed: i64,
    /// The current assets at each performance level, from `hazardous` to `high`.
    #[schema(value_type = BTreeMap<String, i64>)]
    levels: BTreeMap<Performance, i64>,
    /// The current assets that have no random variable, and so no level.
    no_probability: i64,
    /// The current assets that miss the target beta.
    below_target: i64,
    /// The sum of every known risk, stale or current, and `carried_risk`.
    risk: f64,
    /// The last risk that the baseline knew, of the assets that failed or that an ended run never reached. It keeps
    /// `risk` from falling because they dropped out.
    carried_risk: f64,
}

/// Count a portfolio's assets by level
#[utoipa::path(get, path = "/v1/portfolios/{id}/summary", tag = "Portfolios", params(Id, Filter), responses(
    (status = 200, description = "The counts", body = RankingSummary),
))]
async fn get_summary(State(app): State<App>, Id(id): Id, Query(filter): Query<Filter>) -> Result<Json<RankingSummary>> {
    use Performance::*;
    let levels = [Hazardous, Unsatisfactory, Poor, BelowAverage, AboveAverage, Good, High].map(|level| (level, 0));
    let filter = filter.of(&app, id).await?;
    let carried_risk = app.store.carried_risk(&filter).await?;
    let mut summary =
        RankingSummary { levels: levels.into(), risk: carried_risk, carried_risk, ..RankingSummary::default() };
    for Tally { class: Class { status, performance, meets_target }, count, risk, .. } in
        app.store.tallies(&filter).await?
    {
        summary.total += count;
        summary.risk += risk;
        summary.below_target += if meets_target == Some(false) { count } else { 0 };
        *match (status, performance) {
            (Standing::Current, Some(level)) => summary.levels.entry(level).or_default(),
            (Standing::Current, None) => &mut summary.no_probability,
            (Standing::Stale, _) => &mut summary.stale,
            (Standing::Failed, _) => &mut summary.failed,
            (Standing::Unassessed, _) => &mut summary.unassessed,
        } += count;
    }
    summary.current = summary.no_probability + summary.levels.values().sum::<i64>();
    Ok(Json(summary))
}
