//! Portfolios.

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use serde::{Deserialize, Serialize};
use utoipa::openapi::{RefOr, Schema};
use utoipa::{IntoParams, PartialSchema, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::app::App;
use super::extract::{Body, Id, Page, PageQuery, Query, blocking};
use super::find;
use super::problem::{Problem, Result};
use super::reply::{created_or_ok, with_id};
use crate::model::{Fault, input};
use crate::portfolio::{AssetJob, Portfolio};
use crate::queue::next_due;
use crate::store::{AssetRow, Paging, StoredPortfolio, Time, Tx};

pub(super) fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(list_portfolios)).routes(routes!(
        put_portfolio,
        get_portfolio,
        delete_portfolio
    ))
}

#[derive(Serialize)]
struct PortfolioRecord {
    id: String,
    #[serde(flatten)]
    portfolio: Portfolio,
    next_run_at: Option<Time>,
}

impl From<StoredPortfolio> for PortfolioRecord {
    fn from(StoredPortfolio { id, portfolio, next_run_at }: StoredPortfolio) -> Self {
        Self { id, portfolio, next_run_at }
    }
}

impl PartialSchema for PortfolioRecord {
    fn schema() -> RefOr<Schema> {
        with_id::<Portfolio>(vec![("next_run_at", <Option<Time>>::schema())])
    }
}

impl ToSchema for PortfolioRecord {}

/// Create or replace a portfolio
///
/// A change to a soil or to the settings makes stale the assessment of every asset that it affects.
#[utoipa::path(put, path = "/v1/portfolios/{id}", tag = "Portfolios", params(Id), request_body = Portfolio, responses(
    (status = 201, description = "Created", body = PortfolioRecord),
    (status = 200, description = "Replaced", body = PortfolioRecord),
))]
async fn put_portfolio(State(app): State<App>, id: Id, body: Body) -> Result<(StatusCode, Json<PortfolioRecord>)> {
    id.check()?;
    let mut stored = blocking(move || {
        let due = |portfolio: &Portfolio| portfolio.schedule.as_ref().map(|when| next_due(when, Time::now().0));
        let portfolio = input::read(body.resource(&id.0, &["next_run_at"])?, |portfolio: &Portfolio| {
            let mut faults = portfolio.check();
            let unreported = |fault: &Fault| faults.iter().all(|known| known.pointer != fault.pointer);
            faults.extend(due(portfolio).and_then(Result::err).filter(unreported));
            faults
        })?;
        Ok(StoredPortfolio { id: id.0, next_run_at: due(&portfolio).and_then(Result::ok).map(Time), portfolio })
    })
    .await?;

    let mut tx = app.store.begin_on(&stored.id).await?;
    let earlier = tx.lock_portfolio(&stored.id).await?;
    if let Some(StoredPortfolio { portfolio: old, next_run_at, .. }) = &earlier {
        let new = &stored.portfolio;
        if old.schedule == new.schedule {
            stored.next_run_at = *next_run_at;
        }
        if !old.assesses_like(new) {
            rebuild_assets(&mut tx, &stored, old).await?;
        }
    }
    tx.save_portfolio(&stored).await?;
    tx.commit().await?;
    Ok((created_or_ok(earlier.is_none()), Json(stored.into())))
}

/// Records the job that each asset now makes, and refuses a change that leaves any without one.
async fn rebuild_assets(tx: &mut Tx, stored: &StoredPortfolio, old: &Portfolio) -> Result<()> {
    let mut paging = Paging { after: None, limit: 1000 };
    loop {
        let assets = tx.assets(&stored.id, &paging).await?;
        let Some((last, _)) = assets.last() else { return Ok(()) };
        if old.units != stored.portfolio.units {
            let detail = "cannot change while the portfolio has assets, whose heights are in the old units";
            return Err(Problem::invalid(vec![Fault::new("/units", detail)]));
        }
        paging.after = Some(last.clone());
        let portfolio = stored.portfolio.clone();
        let rows = blocking(move || {
            let (mut rows, mut faults) = (Vec::new(), Vec::new());
            for (id, asset) in assets {
                match AssetJob::new(&portfolio, &asset, None) {
                    Ok(made) => rows.push(AssetRow::new(id, asset, &portfolio, made)),
                    Err(error) => faults.push(Fault::new("/soils", format!("this would break asset {id:?}: {error}"))),
                }
            }
            faults.truncate(20);
            if faults.is_empty() { Ok(rows) } else { Err(Problem::invalid(faults)) }
        });
        tx.save_assets(&rows.await?).await?;
    }
}

/// Get a portfolio
#[utoipa::path(get, path = "/v1/portfolios/{id}", tag = "Portfolios", params(Id), responses(
    (status = 200, description = "The portfolio", body = PortfolioRecord),
))]
async fn get_portfolio(State(app): State<App>, Id(id): Id) -> Result<Json<PortfolioRecord>> {
    Ok(Json(find::portfolio(&app, &id).await?.into()))
}

/// List portfolios
#[utoipa::path(get, path = "/v1/portfolios", tag = "Portfolios", params(PageQuery), responses(
    (status = 200, description = "A page of portfolios, by id", body = Page<PortfolioRecord>),
))]
async fn list_portfolios(State(app): State<App>, Query(page): Query<PageQuery>) -> Result<Json<Page<PortfolioRecord>>> {
    let paging = page.paging()?;
    let records = app.store.portfolios(&paging).await?.into_iter().map(PortfolioRecord::from).collect();
    Ok(Json(Page::new(records, &paging, |record| record.id.clone())))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct DeleteQuery {
    /// Must be true to delete a portfolio that has assets.
    with_assets: Option<bool>,
}

/// Delete a portfolio
///
/// Its runs and rankings go with it. Assessments are kept.
#[utoipa::path(delete, path = "/v1/portfolios/{id}", tag = "Portfolios", params(Id, DeleteQuery), responses(
    (status = 204, description = "It is gone"),
    (status = 409, description = "It has assets, and `with_assets` is not true"),
))]
async fn delete_portfolio(State(app): State<App>, Id(id): Id, Query(query): Query<DeleteQuery>) -> Result<StatusCode> {
    let mut tx = app.store.begin_on(&id).await?;
    tx.lock_portfolio(&id).await?.ok_or_else(|| Problem::not_found("portfolio", &id))?;
    if query.with_assets != Some(true) && tx.has_assets(&id).await? {
        return Err(Problem::conflict("the portfolio has assets; add ?with_assets=true to delete them too"));
    }
    tx.delete_portfolio(&id).await?;
    tx.commit().await?;
    Ok(StatusCode::NO_CONTENT)
}
