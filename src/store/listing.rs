//! A whole ranking in brief, for what no index serves: a search, another order, and a map.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::classes::Class;
use super::connection::Result;
use super::forecast::{Entry, Forecast};
use super::ranking::RankingFilter;
use super::transaction::Store;
use super::values::{decode, from_word, off_runtime};
use crate::model::Performance;
use crate::portfolio::{Chainage, RankingItem};

/// One asset of a ranking.
pub(crate) struct Listed {
    pub asset: String,
    pub name: Option<String>,
    pub route: Option<String>,
    pub chainage: Option<Chainage>,
    pub lat: Option<f64>,
    pub lon: Option<f64>,
    pub class: Class,
    sort_key: f64,
    consequence: f64,
    beta: Option<f64>,
    beta_change: Option<f64>,
    forecast: Option<Entry>,
}

#[derive(sqlx::FromRow)]
struct Row {
    asset_id: String,
    name: Option<String>,
    route: Option<String>,
    chainage: Option<String>,
    lat: Option<f64>,
    lon: Option<f64>,
    status: String,
    performance: Option<String>,
    meets_target: Option<bool>,
    sort_key: f64,
    consequence: f64,
    beta: Option<f64>,
    beta_change: Option<f64>,
}

const COLUMNS: &str = "asset_id, name, route, chainage, lat, lon, status, performance, meets_target, sort_key, \
                       consequence, beta, beta_change";

/// What a ranking is put in order of.
#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum RankingOrder {
    /// Unknown risks, and then the greatest.
    #[default]
    Risk,
    /// The id.
    Asset,
    /// The route, and then the chainage along it.
    Route,
    /// Unknown indices, and then the least.
    Beta,
    /// The greatest fall first.
    BetaChange,
    /// The greatest first.
    Consequence,
}

/// An asset's place in an order: a text, a number, and its id.
#[derive(PartialEq, PartialOrd, Serialize, Deserialize)]
pub(crate) struct Position(String, f64, String);

impl Listed {
    fn new(row: Row, forecast: Option<Entry>) -> Result<Self> {
        let (status, performance) = (from_word(row.status)?, row.performance.map(from_word).transpose()?);
        let mut listed = Self {
            asset: row.asset_id,
            name: row.name,
            route: row.route,
            chainage: row.chainage.as_deref().map(decode).transpose()?,
            lat: row.lat,
            lon: row.lon,
            class: Class { status, performance, meets_target: row.meets_target },
            sort_key: row.sort_key,
            consequence: row.consequence,
            beta: row.beta,
            beta_change: row.beta_change,
            forecast: None,
        };
        if let Some(entry) = forecast {
            (listed.class, listed.sort_key, listed.beta) = (entry.class, entry.sort_key, entry.beta(row.beta));
            listed.beta_change = listed.beta.zip(row.beta).map(|(forecast, baseline)| forecast - baseline);
            listed.forecast = Some(entry);
        }
        Ok(listed)
    }

    pub fn risk(&self) -> Option<f64> {
        (self.sort_key > -1e300).then_some(0.0 - self.sort_key)
    }

    /// Whether its id, name or route holds a text, which must be in lower case.
    pub fn mentions(&self, text: &str) -> bool {
        let fields = [Some(&self.asset), self.name.as_ref(), self.route.as_ref()];
        fields.into_iter().flatten().any(|field| field.to_lowercase().contains(text))
    }

    /// Each with its position.
    pub fn in_order(listing: Vec<Self>, order: RankingOrder) -> Vec<(Position, Self)> {
        let mut placed: Vec<_> = listing.into_iter().map(|listed| (listed.position(order), listed)).collect();
        placed.sort_unstable_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)).then_with(|| a.2.cmp(&b.2)));
        placed
    }

    fn position(&self, order: RankingOrder) -> Position {
        // A probability of exactly 0 or 1 has a level, but no index.
        let of_level = |level| if level == Performance::High { 1e9 } else { -1e9 };
        let (text, number) = match order {
            RankingOrder::Risk => (None, self.sort_key.max(f64::MIN)),
            RankingOrder::Asset => (None, 0.0),
            RankingOrder::Route => {
                (self.route.clone(), self.chainage.as_ref().and_then(Chainage::distance).unwrap_or(f64::MAX))
            }
            RankingOrder::Beta => (None, self.beta.or(self.class.performance.map(of_level)).unwrap_or(f64::MIN)),
            RankingOrder::BetaChange => (None, self.beta_change.unwrap_or(0.0)),
            RankingOrder::Consequence => (None, 0.0 - self.consequence),
        };
        Position(text.unwrap_or_default(), number + 0.0, self.asset.clone())
    }
}

impl Store {
    /// In no order.
    pub async fn listing(&self, filter: &RankingFilter, forecast: Option<Forecast>) -> Result<Vec<Listed>> {
        let Some(forecast) = forecast else {
            let rows: Vec<Row> = filter.select_all(COLUMNS).all(self).await?;
            return off_runtime(|| rows.into_iter().map(|row| Listed::new(row, None)).collect()).await?;
        };
        let entries = self.forecast_entries(filter, forecast).await?;
        let of_any_class = RankingFilter { status: None, performance: None, meets_target: None, ..filter.clone() };
        let rows: Vec<Row> = of_any_class.select_all(COLUMNS).all(self).await?;
        let join = || {
            let mut rows: HashMap<String, Row> = rows.into_iter().map(|row| (row.asset_id.clone(), row)).collect();
            entries.into_iter().filter_map(|entry| Some(Listed::new(rows.remove(&entry.asset)?, Some(entry)))).collect()
        };
        off_runtime(join).await?
    }

    /// The whole items of these, in their order, less any that have been deleted meanwhile.
    pub async fn listed_items(&self, filter: &RankingFilter, listed: &[Listed]) -> Result<Vec<RankingItem>> {
        let mut ranking = Vec::new();
        for listed in listed.chunks(1000) {
            let mut items =
                self.items(filter.run.as_deref(), listed.iter().map(|one| one.asset.as_str()).collect()).await?;
            for Listed { asset, forecast, .. } in listed {
                let Some(mut item) = items.remove(asset) else { continue };
                forecast.iter().for_each(|entry| entry.apply(&mut item));
                ranking.push(item);
            }
        }
        Ok(ranking)
    }
}
