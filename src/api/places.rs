//! Where every asset of a ranking lies, and how it stands: enough for a map, or a strip along each route.

use axum::Json;
use axum::extract::State;
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::app::App;
use super::extract::{Id, Query, blocking};
use super::problem::{Problem, Result};
use super::ranking_query::{Filter, ForecastQuery};
use crate::model::Performance;
use crate::portfolio::{Chainage, Standing};
use crate::store::{Listed, RankingOrder};

pub(super) fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(get_places))
}

/// A list for each of these fields of a ranking item, all in the ranking's order.
#[derive(Default, Serialize, ToSchema)]
struct Places {
    asset: Vec<String>,
    name: Vec<Option<String>>,
    status: Vec<Standing>,
    performance: Vec<Option<Performance>>,
    meets_target: Vec<Option<bool>>,
    risk: Vec<Option<f64>>,
    lat: Vec<Option<f64>>,
    lon: Vec<Option<f64>>,
    route: Vec<Option<String>>,
    chainage: Vec<Option<Chainage>>,
    /// The chainage as a number. Null if its form is not known.
    distance: Vec<Option<f64>>,
}

impl Places {
    fn add(&mut self, listed: Listed) {
        self.risk.push(listed.risk());
        self.distance.push(listed.chainage.as_ref().and_then(Chainage::distance));
        self.asset.push(listed.asset);
        self.name.push(listed.name);
        self.status.push(listed.class.status);
        self.performance.push(listed.class.performance);
        self.meets_target.push(listed.class.meets_target);
        self.lat.push(listed.lat);
        self.lon.push(listed.lon);
        self.route.push(listed.route);
        self.chainage.push(listed.chainage);
    }
}

/// Get the place and the level of every asset
///
/// The whole of a ranking in one reply, in brief, for a map.
#[utoipa::path(get, path = "/v1/portfolios/{id}/places", tag = "Portfolios", params(Id, Filter, ForecastQuery), responses(
    (status = 200, description = "Every asset that passes the filters, worst first", body = Places),
))]
async fn get_places(
    State(app): State<App>,
    Id(id): Id,
    Query(filter): Query<Filter>,
    Query(forecast): Query<ForecastQuery>,
) -> Result<Response> {
    let filter = filter.of(&app, id).await?;
    let forecast = forecast.of(&app, &filter).await?;
    let _turn = app.bulk.acquire().await.map_err(Problem::internal)?;
    let listing = app.store.listing(&filter, forecast).await?;
    blocking(move || {
        let mut places = Places::default();
        for (_, listed) in Listed::in_order(listing, RankingOrder::Risk) {
            places.add(listed);
        }
        Ok(Json(places).into_response())
    })
    .await
}
