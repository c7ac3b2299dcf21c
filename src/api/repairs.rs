//! What each repair would buy, and the best set of them for a budget.

use axum::Json;
use axum::extract::State;
use axum::response::{IntoResponse, Response};
use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::app::App;
use super::extract::{Id, Query, blocking};
use super::find;
use super::job_parts::TableFormat;
use super::problem::{Problem, Result};
use super::reply::{CSV, typed};
use crate::portfolio::{Candidate, best_within, spending_curve};
use crate::render;
use crate::store::{RankingFilter, RepairOutcome, Repairable};

pub(super) fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(list_repairs)).routes(routes!(get_plan))
}

/// An asset's repairs.
#[derive(Serialize, ToSchema)]
struct Repairs {
    /// Empty unless `assessed`.
    items: Vec<RepairItem>,
    /// Whether a run with `repairs` has assessed them for the asset as it now stands.
    assessed: bool,
    /// The asset's risk in the baseline ranking.
    risk_before: Option<f64>,
}

/// An asset after one repair.
#[derive(Serialize, ToSchema)]
struct RepairItem {
    name: String,
    cost: f64,
    /// Null with an `error`, or if the consequence is unknown.
    risk: Option<f64>,
    /// The probability that the ranking would go by.
    probability: Option<f64>,
    meets_target: Option<bool>,
    /// Why the repair cannot be made to this asset, or its analysis failed.
    error: Option<String>,
}

impl RepairItem {
    fn new(asset: &Repairable, RepairOutcome { name, cost, after, .. }: RepairOutcome) -> Self {
        let ranked = after.as_ref().ok();
        Self {
            name,
            cost,
            risk: ranked.map(|after| after.probability * asset.consequence).filter(|risk| risk.is_finite()),
            probability: ranked.map(|after| after.probability),
            meets_target: ranked.map(|after| after.beta >= asset.target_beta),
            error: after.err(),
        }
    }

    fn all(asset: &Repairable) -> Result<Option<Vec<Self>>> {
        Ok(asset.outcomes()?.map(|outcomes| outcomes.into_iter().map(|outcome| Self::new(asset, outcome)).collect()))
    }
}

/// Get the risk after each of an asset's repairs
///
/// A run with `repairs: true` assesses them, if the asset misses its target.
#[utoipa::path(get, path = "/v1/assets/{id}/repairs", tag = "Repairs", params(Id), responses(
    (status = 200, description = "Its repairs", body = Repairs),
))]
async fn list_repairs(State(app): State<App>, Id(id): Id) -> Result<Json<Repairs>> {
    let asset = app.store.repairable(&id).await?.ok_or_else(|| Problem::not_found("asset", &id))?;
    let items = RepairItem::all(&asset)?;
    Ok(Json(Repairs { assessed: items.is_some(), items: items.unwrap_or_default(), risk_before: asset.risk }))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct PlanQuery {
    /// The most to spend, in the unit of the repairs' costs.
    #[param(minimum = 0)]
    budget: f64,
    /// Only assets on this route.
    route: Option<String>,
    /// Default `json`.
    format: Option<TableFormat>,
}

/// The repairs that remove the most risk within a budget.
#[derive(Default, Serialize, ToSchema)]
struct Plan {
    /// At most one for an asset, with the most risk removed for its cost first.
    items: Vec<PlanItem>,
    /// Of them all.
    cost: f64,
    /// By them all.
    risk_reduction: f64,
    /// No choice among these repairs could remove more.
    risk_reduction_bound: f64,
    left_out: LeftOut,
    /// What other budgets would buy: up to about 200 of the best plans, from none to the best repair of every asset.
    curve: Vec<Spending>,
}

/// The totals of one plan.
#[derive(Serialize, ToSchema)]
struct Spending {
    cost: f64,
    risk_reduction: f64,
}

/// One repair of a plan.
#[derive(Serialize, ToSchema)]
struct PlanItem {
    asset: String,
    repair: String,
    cost: f64,
    risk_before: f64,
    risk_after: f64,
    /// Whether the asset would then meet its target.
    meets_target: bool,
}

/// The assets that may need a repair and that no budget would put in the plan.
#[derive(Default, Serialize, ToSchema)]
struct LeftOut {
    /// Stale, failed or unassessed, or with no probability or consequence.
    risk_unknown: i64,
    /// Below the target, with repairs that have not been assessed for the asset as it now stands.
    repairs_not_assessed: i64,
    /// Below the target, with no repair that was found to lower the risk.
    no_repair_helps: i64,
}

/// Choose the repairs that remove the most risk within a budget
///
/// It is chosen among the repairs that a run with `repairs: true` assessed, of the current assets that miss their
/// target.
#[utoipa::path(get, path = "/v1/portfolios/{id}/plan", tag = "Repairs", params(Id, PlanQuery), responses(
    (status = 200, description = "The plan", content((Plan = "application/json"), (String = "text/csv"))),
))]
async fn get_plan(State(app): State<App>, Id(id): Id, Query(query): Query<PlanQuery>) -> Result<Response> {
    let PlanQuery { budget, route, format } = query;
    if !(0.0..=f64::MAX).contains(&budget) {
        return Err(Problem::bad_request("budget must be a number, and at least 0"));
    }
    find::portfolio(&app, &id).await?;
    let _turn = app.bulk.acquire().await.map_err(Problem::internal)?;
    let assets = app.store.below_target(&id, route.as_ref()).await?;
    let tallies = app.store.tallies(&RankingFilter { portfolio: id, route, ..RankingFilter::default() }).await?;
    blocking(move || {
        let mut plan = Plan::new(&assets, budget)?;
        let unjudged = tallies.iter().filter(|tally| tally.class.meets_target.is_none());
        plan.left_out.risk_unknown += unjudged.map(|tally| tally.count).sum::<i64>();
        Ok(if matches!(format, Some(TableFormat::Csv)) { typed(CSV, plan.csv()) } else { Json(plan).into_response() })
    })
    .await
}

impl Plan {
    fn new(assets: &[Repairable], budget: f64) -> Result<Self> {
        let (mut left_out, mut options) = (LeftOut::default(), Vec::new());
        for asset in assets {
            let (risk_before, repairs) = match (asset.risk, RepairItem::all(asset)?) {
                (None, _) => {
                    left_out.risk_unknown += 1;
                    continue;
                }
                (_, None) if asset.has_repairs => {
                    left_out.repairs_not_assessed += 1;
                    continue;
                }
                (Some(risk), repairs) => (risk, repairs.unwrap_or_default()),
            };
            let option = |RepairItem { name, cost, risk, meets_target, .. }| {
                let (risk_after, meets_target) = (risk.filter(|after| *after < risk_before)?, meets_target?);
                Some(PlanItem {
                    asset: asset.asset_id.clone(),
                    repair: name,
                    cost,
                    risk_before,
                    risk_after,
                    meets_target,
                })
            };
            let helpful: Vec<PlanItem> = repairs.into_iter().filter_map(option).collect();
            left_out.no_repair_helps += i64::from(helpful.is_empty());
            options.push(helpful);
        }
        let candidate = |item: &PlanItem| Candidate { cost: item.cost, benefit: item.benefit() };
        let candidates: Vec<Vec<_>> = options.iter().map(|items| items.iter().map(candidate).collect()).collect();
        let choice = best_within(&candidates, budget);
        let taken = options.into_iter().zip(choice.taken).filter_map(|(items, index)| items.into_iter().nth(index?));
        let mut items: Vec<PlanItem> = taken.collect();
        items.sort_by(|a, b| (b.benefit() / b.cost).total_cmp(&(a.benefit() / a.cost)));
        let total = |of: fn(&PlanItem) -> f64| items.iter().map(of).fold(0.0, |sum, one| sum + one);
        let (cost, risk_reduction) = (total(|item| item.cost), total(PlanItem::benefit));
        let spending = |Candidate { cost, benefit }| Spending { cost, risk_reduction: benefit };
        let curve = spending_curve(&candidates).into_iter().map(spending).collect();
        Ok(Self {
            items,
            cost,
            risk_reduction,
            risk_reduction_bound: choice.bound.max(risk_reduction),
            left_out,
            curve,
        })
    }

    fn csv(&self) -> String {
        const COLUMNS: [&str; 6] = ["asset", "repair", "cost", "risk_before", "risk_after", "meets_target"];
        let row = |item: &PlanItem| {
            let mut fields = json!(item);
            COLUMNS.iter().map(|column| fields[column].take()).collect()
        };
        render::csv(COLUMNS, self.items.iter().map(row))
    }
}

impl PlanItem {
    fn benefit(&self) -> f64 {
        self.risk_before - self.risk_after
    }
}
