//! `slipfield keys`.

use clap::Subcommand;

use super::location::StoreArgs;
use super::output::{Misuse, print};
use crate::queue::Queue;
use crate::store::{Role, Time};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(subcommand)]
    action: Action,
    #[command(flatten)]
    store: StoreArgs,
}

#[derive(Subcommand)]
enum Action {
    /// Create a key and print it. It cannot be shown again, and from now on every client needs a key.
    Create {
        /// Who or what will use it.
        #[arg(long, value_parser = name)]
        name: String,
        /// What it may do.
        #[arg(long)]
        role: Role,
    },
    /// List the keys, revoked ones too.
    List,
    /// Revoke a key. Every replica refuses it from the next request.
    Revoke {
        /// The name that it was created with.
        name: String,
    },
}

fn name(text: &str) -> Result<String, &'static str> {
    let is_fit = (1..=100).contains(&text.trim().chars().count()) && !text.contains(char::is_control);
    is_fit.then(|| text.trim().to_owned()).ok_or("a name must be 1 to 100 printable characters")
}

pub(super) async fn run(args: Args) -> anyhow::Result<()> {
    let (location, ignored) = args.store.location()?;
    ignored.iter().for_each(|warning| eprintln!("warning: {warning}"));
    let store = Queue::open(&location).await?.store;
    match args.action {
        Action::Create { name, role } => {
            let key = store.create_key(&name, role).await?;
            print(&key.ok_or_else(|| Misuse(format!("a key named {name:?} exists; revoke it or choose another name")))?)
        }
        Action::List => {
            let (keys, day) = (store.keys().await?, |time: Time| format!("{:.0}", time.0));
            let width = keys.iter().map(|key| key.name.chars().count()).fold(4, usize::max);
            print(&format!("{:width$}  ROLE   {:20}  REVOKED", "NAME", "CREATED"))?;
            keys.into_iter().try_for_each(|key| {
                let revoked = key.revoked_at.map_or("-".to_owned(), day);
                print(&format!("{:width$}  {:5}  {}  {revoked}", key.name, key.role, day(key.created_at)))
            })
        }
        Action::Revoke { name } if store.revoke_key(&name).await? => Ok(()),
        // Not quoted, in case the key itself was given.
        Action::Revoke { .. } => Err(Misuse("no live key has that name; see `slipfield keys list`".into()).into()),
    }
}
