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
use super::find;
use super::problem::{Problem, Result};
use super::reply::{CSV, typed};
use crate::model::Performance;
use crate::portfolio::{RankingItem, Standing, ranking_csv, ranking_geojson};
use crate::store::{Class, Forecast, RankingFilter, Tally};

pub(super) fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(get_ranking)).routes(routes!(get_summary))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Filter {
    /// The ranking of this run, such as a scenario's, in place of the baseline.
    run: Option<String>,
    /// Only assets with this status.
    status: Option<Standing>,
    /// Only assets at this level.
    performance: Option<Performance>,
    /// Only current assets that meet the target beta, or that do not.
    meets_target: Option<bool>,
    /// Only assets on this route.
    route: Option<String>,
}

impl Filter {
    async fn of(self, app: &App, portfolio: String) -> Result<RankingFilter> {
        let Self { run, status, performance, meets_target, route } = self;
        find::portfolio(app, &portfolio).await?;
        if let Some(run) = &run
            && find::run(app, run).await?.portfolio != portfolio
        {
            return Err(Problem::not_found("run of this portfolio with the id", run));
        }
        Ok(RankingFilter { portfolio, run, status, performance, meets_target, route })
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct FormatQuery {
    /// `csv` and `geojson` give the whole ranking unless `limit` is given. Default `json`.
    format: Option<RankingFormat>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct ForecastQuery {
    /// The ranking if the portfolio's hazard took this value, read from the baseline's fragility curves.
    at: Option<f64>,
}

async fn forecast(app: &App, filter: &RankingFilter, value: f64) -> Result<Forecast> {
    let portfolio = find::portfolio(app, &filter.portfolio).await?.portfolio;
    let hazard = portfolio.hazard.ok_or_else(|| Problem::bad_request("`at` needs a portfolio that has a hazard"))?;
    if filter.run.is_some() {
        return Err(Problem::bad_request("`at` reads the baseline's curves, so it cannot go with `run`"));
    }
    let range = hazard.range();
    if !range.contains(&value) {
        return Err(Problem::bad_request(format!("`at` must be from {} to {}", range.start(), range.end())));
    }
    Ok(Forecast { hazard: hazard.label(), value, target_beta: portfolio.target_beta })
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
#[utoipa::path(get, path = "/v1/portfolios/{id}/ranking", tag = "Portfolios", params(Id, Filter, ForecastQuery, FormatQuery, PageQuery),
    responses((status = 200, description = "The ranking", content(
        (Page<RankingItem> = "application/json"), (String = "text/csv"), (Object = "application/geo+json"),
    ), headers(("Link" = Option<String>, description = "The next page as `rel=\"next\"`, if there is one")))),
)]
async fn get_ranking(
    State(app): State<App>,
    Id(id): Id,
    Query(filter): Query<Filter>,
    Query(ForecastQuery { at }): Query<ForecastQuery>,
    Query(FormatQuery { format }): Query<FormatQuery>,
    Query(page): Query<PageQuery>,
    uri: Uri,
) -> Result<Response> {
    let (paging, format) = (page.paging()?, format.unwrap_or(RankingFormat::Json));
    let place = |cursor| str::split_once(cursor, ' ').and_then(|(key, asset)| Some((key.parse().ok()?, asset)));
    let after = paging.after.as_deref().map(|cursor| place(cursor).ok_or_else(bad_cursor)).transpose()?;
    let filter = filter.of(&app, id).await?;

    let is_whole = format != RankingFormat::Json && page.limit.is_none();
    let _turn = if is_whole || at.is_some() { app.bulk.acquire().await.ok() } else { None };
    let limit = (!is_whole).then_some(paging.limit);
    let rows = match at {
        Some(value) => app.store.forecast(&filter, forecast(&app, &filter, value).await?, after, limit).await?,
        None => app.store.ranking(&filter, after, limit).await?,
    };
    blocking(move || {
        let Page { items, next_cursor } = match is_whole {
            true => Page { items: rows, next_cursor: None },
            false => Page::new(rows, &paging, |(key, item)| format!("{key:e} {}", item.asset)),
        };
        let items: Vec<RankingItem> = items.into_iter().map(|(_, item)| item).collect();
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

/// The same request with another cursor, since a CSV or a map has no place for one.
fn link_to_next(uri: &Uri, cursor: &str) -> Option<HeaderValue> {
    let others = form_urlencoded::parse(uri.query().unwrap_or("").as_bytes()).filter(|(name, _)| name != "cursor");
    let query =
        form_urlencoded::Serializer::new(String::new()).extend_pairs(others).append_pair("cursor", cursor).finish();
    format!("<{}?{query}>; rel=\"next\"", uri.path()).parse().ok()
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
