//! Work on a whole run that would hold its portfolio's lock too long. It is done in steps, which any process may take.

use super::connection::Result;
use super::sql::sql;
use super::transaction::Store;

impl Store {
    /// The portfolio and id of the run whose chore comes first: the oldest to remove, or else the newest to classify.
    pub async fn next_chore(&self) -> Result<Option<(String, String)>> {
        let select = "SELECT portfolio_id, id FROM runs WHERE chore IS NOT NULL \
                      ORDER BY chore = 'classify', CASE WHEN chore <> 'classify' THEN id END, id DESC LIMIT 1";
        sql!(select).first(self).await
    }

    /// Takes one step of a run's chore. False if nothing is left to do.
    pub async fn advance_chore(&self, portfolio: &str, run: &str) -> Result<bool> {
        let mut tx = self.begin_on(portfolio).await?;
        let select = sql!("SELECT chore, chore_after FROM runs WHERE id = $1 AND chore IS NOT NULL", run);
        let Some((chore, after)) = select.first::<(String, String)>(&mut tx).await? else { return Ok(false) };
        let reached = match chore.as_str() {
            "classify" => tx.classify_some(portfolio, run, &after).await?,
            removal => tx.remove_some((portfolio, run), &after, removal == "prune").await?,
        };
        let update = match &reached {
            Some(id) => sql!("UPDATE runs SET chore_after = $2 WHERE id = $1", run, id),
            None => sql!("UPDATE runs SET chore = NULL WHERE id = $1", run),
        };
        update.run(&mut tx).await?;
        tx.commit().await.map(|()| reached.is_some())
    }
}
