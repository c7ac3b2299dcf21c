//! The flags that say where the data lives.

use std::path::PathBuf;

use sqlx::ConnectOptions;
use sqlx::postgres::{PgConnectOptions, PgSslMode};
use url::Url;

use super::output::Misuse;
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

/// The URL parameters that the driver acts on. It passes over any other.
const PARAMETERS: &str = "sslmode ssl-mode sslrootcert ssl-root-cert ssl-ca sslcert ssl-cert sslkey ssl-key host hostaddr \
                          port dbname user password application_name options statement-cache-capacity";

const SSL_MODES: &str = "disable, allow, prefer, require, verify-ca or verify-full";

impl StoreArgs {
    pub fn url(&self) -> Option<String> {
        self.database_url.clone().or_else(|| std::env::var("DATABASE_URL").ok()).filter(|url| !url.is_empty())
    }

    /// The location, and a warning for each part of the URL that has no effect.
    pub fn location(&self) -> Result<(Location, Vec<String>), Misuse> {
        let Some(url) = self.url() else {
            return Ok((
                Location::Directory(self.data_dir.clone().unwrap_or_else(|| "slipfield-data".into())),
                Vec::new(),
            ));
        };
        // No message may quote a value from the URL, which can hold a password.
        if !url.starts_with("postgres://") && !url.starts_with("postgresql://") {
            return Err(Misuse("the database URL must start with postgres://; for SQLite, give no URL".into()));
        }
        let unreadable =
            || Misuse("the database URL cannot be read; percent-encode any / ? # or @ in its password".into());
        let url = Url::parse(&url).map_err(|_| unreadable())?;
        let ignored = check_parameters(&url, std::env::var("PGSSLMODE").ok())?;
        let options = Box::new(PgConnectOptions::from_url(&url).map_err(|_| unreadable())?);
        Ok((Location::Postgres { options, connections: self.database_connections }, ignored))
    }
}

/// Refuses a parameter that would be passed over if that could mean plain text, or another installation's tables.
/// Gives a warning for each other one.
fn check_parameters(url: &Url, default_mode: Option<String>) -> Result<Vec<String>, Misuse> {
    let modes = url.query_pairs().filter(|(name, _)| name == "sslmode" || name == "ssl-mode");
    let mode = modes.last().map(|(_, mode)| mode.into_owned()).or(default_mode.filter(|mode| !mode.is_empty()));
    let unknown_mode = |_| Misuse(format!("sslmode and PGSSLMODE must be {SSL_MODES}"));
    let mode = mode.map(|mode| mode.parse::<PgSslMode>()).transpose().map_err(unknown_mode)?;
    let is_encrypted = matches!(mode, Some(PgSslMode::Require | PgSslMode::VerifyCa | PgSslMode::VerifyFull));

    let is_known = |name: &str| PARAMETERS.split(' ').any(|known| known == name) || name.starts_with("options[");
    let judge = |name: &str, value: &str| {
        let (folded, value) = (name.to_lowercase(), value.to_lowercase());
        let names = |words: &[&str]| words.iter().any(|word| folded.contains(word));
        let wants_checks = value.starts_with("verify") && !matches!(mode, Some(PgSslMode::VerifyFull));
        let wants_tls = (names(&["ssl", "tls", "encrypt"]) || value == "require")
            && !["false", "0", "no", "off", "disable"].contains(&value.as_str());
        let advice = if wants_checks || (wants_tls && !is_encrypted) {
            format!("ask for TLS with sslmode, which is {SSL_MODES}")
        } else if names(&["schema", "search_path"]) && value != "public" {
            "choose a schema with options=-csearch_path%3DNAME".to_owned()
        } else {
            return Ok(format!("the database URL's parameter {name:?} is not known, and has no effect"));
        };
        Err(Misuse(format!("the database URL's parameter {name:?} is not known; {advice}")))
    };
    url.query_pairs().filter(|(name, _)| !is_known(name)).map(|(name, value)| judge(&name, &value)).collect()
}
