//! `slipfield analyze`: one job in, its result out.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::input::{job_of, numbered, read};
use super::output::{Misuse, print, tell};
use super::stored::Beside;
use super::summary::Summary;
use crate::convert::{self, Conversion, Converted};
use crate::engine::{self, Control};
use crate::model::{AnalysisResult, Error, Job, Warning, quoted};
use crate::render;

/// Work shorter than this shows no progress bar.
const QUIET: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The job's JSON file, a .stix or .gsz model, or - for standard input.
    job: PathBuf,
    /// Which of a model's analyses, as `slipfield convert` numbers them. [default: the first with a stored result]
    #[arg(long, value_name = "N")]
    analysis: Option<usize>,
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
    let bytes = read(&args.job)?;
    let is_named_model = args.job.extension().is_some_and(|ending| ending == "stix" || ending == "gsz");
    let conversion =
        (is_named_model || convert::is_model_file(&bytes)).then(|| convert::read(&bytes, engine::check)).transpose()?;
    let converted = conversion.as_ref().map(|conversion| choose(conversion, args.analysis)).transpose()?;
    let job = match converted {
        Some(converted) => job_of(converted)?.clone(),
        None if args.analysis.is_some() => return Err(Misuse("--analysis is for a .stix or .gsz model".into()).into()),
        None => Job::from_json(&bytes)?,
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(args.threads.map_or(0, usize::from)).build()?;
    let control = Control::parallel();
    let mut result = with_progress(&control, || pool.install(|| engine::analyze_with(&job, &control)))?;
    let notes = converted.iter().flat_map(|converted| &converted.notes);
    result.warnings.extend(notes.map(|note| Warning::new("conversion_note", note)));
    // The files come first, since a closed pipe ends the printing; but a bad path must not lose the result.
    let drawn = write(args.svg.as_deref(), || render::section_svg(&job, Some(&result)));
    let reported = write(args.report.as_deref(), || render::report(&job, &result, &Default::default()));
    if args.json {
        print(&serde_json::to_string_pretty(&result)?)?;
    } else {
        let stored = converted.and_then(|converted| converted.stored.as_ref());
        let stored = stored.map(|stored| pool.install(|| Beside::new(&job, stored)).lines()).unwrap_or_default();
        print(Summary { job: &job, result: &result, stored: &stored }.to_string().trim_end())?;
    }
    drawn.and(reported)
}

fn choose(conversion: &Conversion, number: Option<usize>) -> Result<&Converted, Misuse> {
    let first_stored = conversion.analyses.iter().position(|analysis| analysis.stored.is_some());
    let (chosen, count) = (number.unwrap_or(first_stored.unwrap_or(0) + 1), conversion.analyses.len());
    let analysis = numbered(conversion, chosen)?;
    if number.is_none() && count > 1 {
        let name = quoted(&analysis.name);
        tell(&format!(
            "This is analysis {chosen} of {count}, {name}. `slipfield convert` lists them, and --analysis chooses another."
        ));
    }
    Ok(analysis)
}

fn write(path: Option<&Path>, content: impl FnOnce() -> String) -> anyhow::Result<()> {
    let Some(path) = path else { return Ok(()) };
    Ok(std::fs::write(path, content()).map_err(|error| Misuse(format!("cannot write {}: {error}", path.display())))?)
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
