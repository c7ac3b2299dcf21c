//! Whether the store can take a write.

use std::time::Duration;

use super::connection::{Pool, Result, within};
use super::sql::sql;
use super::transaction::Store;
use super::values::off_runtime;

impl Store {
    /// Fails if the database is away, read-only, or on a full disk. A row written here would prove nothing, since it
    /// can land in space that the database already has, so each store is made to write a new file.
    pub async fn check_health(&self) -> Result<()> {
        let check = async {
            match &self.pool {
                Pool::Postgres { general, .. } => {
                    // The series does not fit in that memory, and so goes to a temporary file.
                    let probe = "UPDATE engine SET version = version WHERE FALSE; \
                                 SELECT set_config('work_mem', '64kB', TRUE); \
                                 SELECT count(*) FROM generate_series(1, 10000)";
                    sqlx::raw_sql(probe).execute(general).await.map(drop)
                }
                Pool::Sqlite { directory, .. } => {
                    sql!("SELECT 1 FROM engine").exists(self).await?;
                    let file = directory.join("space.probe");
                    let probe = move || std::fs::write(&file, vec![1; 1 << 18]).and(std::fs::write(&file, []));
                    Ok(off_runtime(probe).await??)
                }
            }
        };
        within(Duration::from_secs(5), check).await
    }
}
