//! Removing runs. A run is hidden at once, and what it held goes in steps.

use super::connection::Result;
use super::sql::sql;
use super::transaction::Tx;

/// The runs that are not being removed.
pub(super) const KEPT: &str = "COALESCE(chore, 'classify') = 'classify'";

/// An assessment that says the same as its asset's last one under the same scenario.
const REPEATS: &str = "AND EXISTS (SELECT 1 FROM jobs b WHERE b.id = \
    (SELECT e.id FROM jobs e WHERE e.asset_id = jobs.asset_id AND e.id < jobs.id \
     AND e.scenario IS NOT DISTINCT FROM jobs.scenario AND e.status IN ('succeeded', 'failed') ORDER BY e.id DESC LIMIT 1) \
    AND b.error IS NOT DISTINCT FROM jobs.error AND (b.analysis_id = jobs.analysis_id OR EXISTS \
    (SELECT 1 FROM analyses x, analyses y WHERE x.id = b.analysis_id AND y.id = jobs.analysis_id \
     AND x.input = y.input AND x.result IS NOT DISTINCT FROM y.result)))";

impl Tx {
    /// Marks an ended run for removal, with every assessment of its that the baseline does not show.
    pub async fn delete_run(&mut self, id: &str) -> Result<()> {
        let update = "UPDATE runs SET chore = 'delete', chore_after = '', idempotency_key = NULL \
                      WHERE id = $1 AND finished_at IS NOT NULL AND";
        sql!(update, id).push(KEPT).run(self).await.map(drop)
    }

    /// Marks for removal the runs that are past the portfolio's `keep`, if it has one.
    pub(super) async fn prune_runs(&mut self, portfolio: &str) -> Result<()> {
        let Some(keep) = self.lock_portfolio(portfolio).await?.and_then(|stored| stored.portfolio.keep) else {
            return Ok(());
        };
        let ended = format!("portfolio_id = $1 AND finished_at IS NOT NULL AND {KEPT}");
        let update = format!(
            "UPDATE runs SET chore = 'prune', chore_after = '', idempotency_key = NULL WHERE {ended} \
             AND id NOT IN (SELECT id FROM runs WHERE {ended} ORDER BY finished_at DESC, id DESC LIMIT $2)"
        );
        sql!(update, portfolio, i64::from(keep.runs)).run(self).await.map(drop)
    }

    /// Removes some of a run's ranking or else of its assessments, and gives the id to go on from. Nothing once the run
    /// itself is gone.
    pub(super) async fn remove_some(
        &mut self,
        (portfolio, run): (&str, &str),
        after: &str,
        keeps_changes: bool,
    ) -> Result<Option<String>> {
        let delete = "DELETE FROM standings WHERE run_id = $2 AND asset_id IN \
                      (SELECT asset_id FROM standings WHERE portfolio_id = $1 AND run_id = $2 ORDER BY sort_key LIMIT 2000)";
        if after.is_empty() && sql!(delete, portfolio, run).run(&mut *self).await? > 0 {
            return Ok(Some(String::new()));
        }
        let select = sql!("SELECT id FROM jobs WHERE run_id = $1 AND id > $2 ORDER BY id LIMIT 500", run, after);
        let mut jobs: Vec<String> = select.column(&mut *self).await?;
        if jobs.is_empty() {
            return sql!("DELETE FROM runs WHERE id = $1", run).run(self).await.map(|_| None);
        }
        let delete = "DELETE FROM jobs WHERE NOT EXISTS (SELECT 1 FROM standings s \
                      WHERE s.asset_id = jobs.asset_id AND s.run_id = '' AND s.job_id = jobs.id) AND id IN";
        let delete = sql!(delete).list(&jobs).push(if keeps_changes { REPEATS } else { "" });
        let analyses = delete.push("RETURNING analysis_id").column(&mut *self).await?;
        self.remove_unused(&analyses).await?;
        Ok(jobs.pop())
    }

    /// A run of any portfolio may be reusing one just now. It holds a lock meanwhile, so its jobs are seen here.
    async fn remove_unused(&mut self, analyses: &[String]) -> Result<()> {
        let lock = sql!("SELECT id FROM analyses WHERE id IN").list(analyses);
        lock.push(self.locking("ORDER BY id FOR UPDATE")).run(&mut *self).await?;
        let delete =
            "DELETE FROM analyses WHERE NOT EXISTS (SELECT 1 FROM jobs WHERE analysis_id = analyses.id) AND id IN";
        sql!(delete).list(analyses).run(self).await.map(drop)
    }
}
