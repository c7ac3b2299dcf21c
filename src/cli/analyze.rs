//! `slipfield analyze`: one job in, its result out.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::output::{Misuse, print};
use super::summary::Summary;
use crate::engine::{self, Control};
use crate::model::{AnalysisResult, Error, Job, input};
use crate::render;

/// Work shorter than this shows no progress bar.
const QUIET: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The job's JSON file, or - for standard input.
    job: PathBuf,
    /// Print the whole result as JSON, in place of the summary.
    #[arg(long)]
    json: bool,
    /// Draw the section and its failure modes in this SVG file.
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Write a printable calculation report to this HTML file.
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Threads to use. The result does not depend on it. [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    let bytes = read(&args.job).map_err(|error| Misuse(format!("cannot read {}: {error}", args.job.display())))?;
    let job = Job::from_json(&bytes)?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(args.threads.map_or(0, usize::from)).build()?;
    let control = Control::parallel();
    let result = with_progress(&control, || pool.install(|| engine::analyze_with(&job, &control)))?;
    // The files come first, since a closed pipe ends the printing; but a bad path must not lose the result.
    let drawn = write(args.svg.as_deref(), || render::section_svg(&job, Some(&result)));
    let reported = write(args.report.as_deref(), || render::report(&job, &result, &Default::default()));
    if args.json {
        print(&serde_json::to_string_pretty(&result)?)?;
    } else {
        print(Summary { job: &job, result: &result }.to_string().trim_end())?;
    }
    drawn.and(reported)
}

fn write(path: Option<&Path>, content: impl FnOnce() -> String) -> anyhow::Result<()> {
    let Some(path) = path else { return Ok(()) };
    Ok(std::fs::write(path, content()).map_err(|error| Misuse(format!("cannot write {}: {error}", path.display())))?)
}

/// Reads one byte past the size limit at most, which is enough for the reader to refuse it.
fn read(path: &Path) -> io::Result<Vec<u8>> {
    let source: Box<dyn Read> = if path == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut bytes = Vec::new();
    source.take(input::MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn with_progress(
    control: &Control,
    work: impl FnOnce() -> Result<AnalysisResult, Error>,
) -> Result<AnalysisResult, Error> {
    if !io::stderr().is_terminal() {
        return work();
    }
    std::thread::scope(|scope| {
        // Dropping the sender, on return or on a panic, ends the watcher.
        let (_running, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            let is_running_after = |wait| ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
            if !is_running_after(QUIET) {
                return;
            }
            let style = ProgressStyle::with_template("Analysing {wide_bar} {percent:>3}% {elapsed}");
            let bar = ProgressBar::new(1000).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
            while is_running_after(TICK) {
                bar.set_position((control.progress() * 1000.0) as u64);
            }
            bar.finish_and_clear();
        });
        work()
    })
}
