//! The flags that say where the data lives.

use std::path::PathBuf;

use sqlx::postgres::PgConnectOptions;

use super::Misuse;
use crate::store::Location;

#[derive(clap::Args)]
#[command(next_help_heading = "Store")]
pub(super) struct StoreArgs {
    /// A PostgreSQL URL. DATABASE_URL is read too. Without one, the store is a SQLite file in --data-dir.
    #[arg(long, global = true, value_name = "URL", env = "SLIPFIELD_DATABASE_URL", hide_env_values = true)]
    database_url: Option<String>,
    /// The folder of the SQLite store, when there is no URL [default: slipfield-data]
    #[arg(long, global = true, value_name = "DIR", env = "SLIPFIELD_DATA_DIR")]
    data_dir: Option<PathBuf>,
    /// The most connections that this process opens to PostgreSQL.
    #[arg(long, global = true, value_name = "N", env = "SLIPFIELD_DATABASE_CONNECTIONS", default_value_t = 16)]
    #[arg(value_parser = clap::value_parser!(u32).range(4..=1000))]
    database_connections: u32,
}

impl StoreArgs {
    pub fn location(&self) -> Result<Location, Misuse> {
        let url = self.database_url.clone().or_else(|| std::env::var("DATABASE_URL").ok());
        let Some(url) = url.filter(|url| !url.is_empty()) else {
            return Ok(Location::Directory(self.data_dir.clone().unwrap_or_else(|| "slipfield-data".into())));
        };
        // Neither message may quote the URL, which can hold a password.
        if !url.starts_with("postgres://") && !url.starts_with("postgresql://") {
            return Err(Misuse("the database URL must start with postgres://; for SQLite, give no URL".into()));
        }
        let unreadable =
            |_| Misuse("the database URL cannot be read; percent-encode any / ? # or @ in its password".into());
        let options: PgConnectOptions = url.parse().map_err(unreadable)?;
        Ok(Location::Postgres { options: Box::new(options), connections: self.database_connections })
    }
}
