//! Entering assessments in the rankings.

use super::changes::report_changes;
use super::classes::class_of;
use super::connection::Result;
use super::sql::sql;
use super::transaction::Tx;

impl Tx {
    /// Enters ended assessments in a run's ranking. This comes before `enter_in_baseline`, since both compare with the
    /// baseline as it stood.
    pub(super) async fn enter_in_run(&mut self, run: &str, jobs: &[&str]) -> Result<()> {
        let update = format!(
            "UPDATE standings SET job_id = j.id, status = j.status, input_hash = j.input_hash, \
             engine_version = r.engine_version, beta = r.beta, ranked_beta = r.ranked_beta, scenario = j.scenario, \
             probability = COALESCE(r.ranked_probability, r.probability_of_failure), \
             earlier_probability = COALESCE(standings.probability, standings.earlier_probability), \
             curve = CASE WHEN standings.run_id = '' THEN r.curve END, \
             performance = r.performance, class = {}, route_key = a.route_key, \
             previous_beta = (SELECT CASE WHEN b.status = 'failed' THEN b.previous_beta ELSE b.beta END \
                              FROM standings b WHERE b.asset_id = j.asset_id AND b.run_id = '') \
             FROM jobs j JOIN analyses r ON r.id = j.analysis_id JOIN assets a ON a.id = j.asset_id \
             JOIN portfolios p ON p.id = a.portfolio_id \
             WHERE standings.asset_id = j.asset_id AND standings.run_id = $1 AND j.id IN",
            class_of("j", "r", "probability_of_failure")
        );
        // Nothing that came of an old input displaces the result for the asset as it now stands.
        let unless_outdated = "AND (j.input_hash = a.input_hash OR standings.input_hash IS DISTINCT FROM a.input_hash)";
        sql!(update, run).list(jobs.iter().copied()).push(unless_outdated).run(self).await.map(drop)
    }

    pub(super) async fn enter_in_baseline(&mut self, jobs: &[&str]) -> Result<()> {
        // An assessment is outdated only if this build agrees, whichever build last hashed its asset.
        let select = "SELECT a.id, a.definition FROM jobs j JOIN assets a ON a.id = j.asset_id \
                      WHERE j.input_hash IS DISTINCT FROM a.input_hash AND j.id IN";
        let doubted = sql!(select).list(jobs.iter().copied()).all(&mut *self).await?;
        self.rehash(doubted).await?;
        self.enter_in_run("", jobs).await?;
        let theirs = "AND standings.asset_id IN (SELECT asset_id FROM jobs WHERE id IN";
        for report in report_changes() {
            report.push(theirs).list(jobs.iter().copied()).push(")").run(&mut *self).await?;
        }
        Ok(())
    }
}
