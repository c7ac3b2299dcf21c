//! The command line.

mod analyze;
mod compare;
mod convert;
mod input;
mod keys;
mod location;
mod output;
mod serve;
mod stored;
mod summary;

use std::io::Write;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::{api, model};
use output::{Misuse, print};

/// Runs the `slipfield` command. It exits with 0, with 2 for bad input, or with 1 otherwise.
pub fn main() -> ExitCode {
    let ended = match Cli::parse().command {
        Command::Analyze(args) => analyze::run(args),
        Command::Convert(args) => convert::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Serve(args) => in_runtime(serve::serve(args)),
        Command::Worker(args) => in_runtime(serve::work(args)),
        Command::Keys(args) => in_runtime(keys::run(args)),
        Command::Openapi => api::openapi().to_pretty_json().map_err(Into::into).and_then(|json| print(&json)),
    };
    let Err(error) = ended else { return ExitCode::SUCCESS };
    if error.downcast_ref::<std::io::Error>().is_some_and(|error| error.kind() == std::io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    let _ = writeln!(std::io::stderr(), "error: {error:#}");
    let is_bad_job = matches!(error.downcast_ref(), Some(model::Error::Syntax(_) | model::Error::Invalid(_)));
    ExitCode::from(if is_bad_job || error.is::<Misuse>() { 2 } else { 1 })
}

/// Failure modes, reliability indices and the system probability of soil slopes.
#[derive(Parser)]
#[command(name = "slipfield", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Find the failure modes of one slope, and the probability that it fails.
    Analyze(analyze::Args),
    /// List the analyses of a D-Stability or GeoStudio model, or print one as a job.
    Convert(convert::Args),
    /// Print the results stored in such models beside Slipfield's.
    Compare(compare::Args),
    /// Run the API, the dashboard and workers.
    Serve(serve::ServeArgs),
    /// Run workers alone, on the PostgreSQL database of a service.
    Worker(serve::WorkerArgs),
    /// Create, list and revoke API keys.
    Keys(keys::Args),
    /// Print the OpenAPI document.
    Openapi,
}

fn in_runtime(task: impl Future<Output = anyhow::Result<()>>) -> anyhow::Result<()> {
    let runtime = tokio::runtime::Runtime::new()?;
    let ended = runtime.block_on(task);
    // An analysis that was told to stop is not waited for.
    runtime.shutdown_background();
    ended
}
