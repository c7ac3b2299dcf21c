//! The baseline's ranking at one value of the hazard, from the fragility curves in its standings.

use super::classes::Class;
use super::connection::Result;
use super::ranking::RankingFilter;
use super::sql::sql;
use super::transaction::Store;
use super::values::{decode, off_runtime};
use crate::model::Performance;
use crate::portfolio::{Fragility, RankingItem, Reading, Standing};

/// The sort key of an unknown risk, as in the standings.
const UNKNOWN: f64 = -1e308;

pub(crate) struct Forecast {
    /// The label of the portfolio's hazard. An asset's curve for any other says nothing of it.
    pub hazard: String,
    pub value: f64,
    /// The index that an asset should reach at that value.
    pub target_beta: f64,
}

/// A line for each standing, of its asset, class, consequence, ranked probability and index, and curve. They come as one
/// text, since handing over 200,000 rows takes longer than reading their curves. No field can hold a control character.
const LINES: &str = "SELECT string_agg(asset_id || '\t' || class || '\t' || CAST(consequence AS TEXT) || '\t' || \
    CASE WHEN curve IS NULL THEN COALESCE(CAST(probability AS TEXT), '') || '\t' || \
    COALESCE(CAST(COALESCE(ranked_beta, beta) AS TEXT), '') || '\t' ELSE '\t\t' || curve END, '\n') \
    FROM standings WHERE portfolio_id = $1 AND run_id = ''";

pub(super) struct Entry {
    pub sort_key: f64,
    pub asset: String,
    pub class: Class,
    /// The hazard cannot act on it, so its baseline figures stand.
    is_untouched: bool,
    reading: Option<Reading>,
}

impl Entry {
    pub(super) fn beta(&self, baseline: Option<f64>) -> Option<f64> {
        if self.is_untouched { baseline } else { self.reading.map(|reading| reading.beta) }
    }

    /// Turns the asset's baseline item into that of the forecast.
    pub(super) fn apply(&self, item: &mut RankingItem) {
        match self.is_untouched {
            true => (item.summary.annual_probability, item.beta_change) = (None, item.summary.beta.map(|_| 0.0)),
            false => item.read_from(self.reading),
        }
        item.risk = (self.sort_key > UNKNOWN).then_some(0.0 - self.sort_key);
        item.meets_target = self.class.meets_target;
    }
}

impl Forecast {
    fn entry(&self, line: &str, engine: &str) -> Result<Entry> {
        let [asset, class, consequence, probability, beta, curve] = line.split('\t').collect::<Vec<_>>()[..] else {
            return Err(sqlx::Error::Decode("a standing has a control character".into()));
        };
        let [consequence, probability, beta] = [consequence, probability, beta].map(|text| text.parse::<f64>().ok());
        let (mut class, consequence) = (Class::read(class, engine)?, consequence.unwrap_or(f64::INFINITY));
        let is_current = class.status == Standing::Current;
        let is_untouched = is_current && curve.is_empty();
        let curve: Option<Fragility> = (!curve.is_empty()).then(|| decode(curve)).transpose()?;
        let reading = curve.filter(|curve| curve.of == self.hazard).and_then(|curve| curve.at(self.value));
        let (probability, beta) = match is_untouched {
            true => (probability, beta),
            false => {
                class.performance = reading.map(|reading| Performance::of(reading.beta));
                reading.map(|reading| (reading.ranked_probability(), reading.ranked_beta)).unzip()
            }
        };
        class.meets_target = beta.filter(|_| is_current).map(|beta| beta >= self.target_beta);
        let risk = probability.map(|probability| if probability > 0.0 { probability * consequence } else { 0.0 });
        let sort_key = risk.map_or(UNKNOWN, |risk| (0.0 - risk).max(UNKNOWN));
        Ok(Entry { sort_key, asset: asset.to_owned(), class, is_untouched, reading })
    }
}

impl Store {
    /// Those that pass the filter, in no order.
    pub(super) async fn forecast_entries(&self, filter: &RankingFilter, forecast: Forecast) -> Result<Vec<Entry>> {
        let engine: String = sql!("SELECT version FROM engine").value(self).await?.unwrap_or_default();
        let select = sql!(LINES, &filter.portfolio).push_with("AND route_key = ?", filter.route_key());
        let lines = select.value::<Option<String>>(self).await?.flatten().unwrap_or_default();
        let wanted = filter.clone();
        let read = move || {
            let mut entries = lines.lines().map(|line| forecast.entry(line, &engine)).collect::<Result<Vec<_>>>()?;
            entries.retain(|entry| wanted.admits(&entry.class));
            Ok(entries)
        };
        off_runtime(read).await?
    }

    /// Worst first, each with its sort key, from just after the given key and asset.
    pub async fn forecast(
        &self,
        filter: &RankingFilter,
        forecast: Forecast,
        after: Option<(f64, &str)>,
        limit: Option<usize>,
    ) -> Result<Vec<(f64, RankingItem)>> {
        let mut entries = self.forecast_entries(filter, forecast).await?;
        let after = after.map(|(key, asset)| (key, asset.to_owned()));
        let entries = off_runtime(move || {
            entries.retain(|entry| {
                after.as_ref().is_none_or(|(key, asset)| (entry.sort_key, &entry.asset) > (*key, asset))
            });
            entries.sort_unstable_by(|a, b| a.sort_key.total_cmp(&b.sort_key).then_with(|| a.asset.cmp(&b.asset)));
            entries.truncate(limit.unwrap_or(usize::MAX));
            entries
        });
        let mut ranking = Vec::new();
        for entries in entries.await?.chunks(1000) {
            let mut items = self.items(None, entries.iter().map(|entry| entry.asset.as_str()).collect()).await?;
            for entry in entries {
                // It may have been deleted meanwhile.
                let Some(mut item) = items.remove(&entry.asset) else { continue };
                entry.apply(&mut item);
                ranking.push((entry.sort_key, item));
            }
        }
        Ok(ranking)
    }
}
