//! Which of a portfolio's rankings a request is about, and which of its assets.

use serde::Deserialize;
use utoipa::IntoParams;

use super::app::App;
use super::find;
use super::problem::{Problem, Result};
use crate::model::Performance;
use crate::portfolio::Standing;
use crate::store::{Forecast, RankingFilter};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Filter {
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
    pub async fn of(self, app: &App, portfolio: String) -> Result<RankingFilter> {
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
pub(super) struct ForecastQuery {
    /// The ranking if the portfolio's hazard took this value, read from the baseline's fragility curves.
    at: Option<f64>,
}

impl ForecastQuery {
    pub async fn of(self, app: &App, filter: &RankingFilter) -> Result<Option<Forecast>> {
        let Some(value) = self.at else { return Ok(None) };
        let portfolio = find::portfolio(app, &filter.portfolio).await?.portfolio;
        let hazard =
            portfolio.hazard.ok_or_else(|| Problem::bad_request("`at` needs a portfolio that has a hazard"))?;
        if filter.run.is_some() {
            return Err(Problem::bad_request("`at` reads the baseline's curves, so it cannot go with `run`"));
        }
        let range = hazard.range();
        if !range.contains(&value) {
            return Err(Problem::bad_request(format!("`at` must be from {} to {}", range.start(), range.end())));
        }
        Ok(Some(Forecast { hazard: hazard.label(), value, target_beta: portfolio.target_beta }))
    }
}
