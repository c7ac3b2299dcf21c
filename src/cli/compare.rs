//! `slipfield compare`: the results stored in other programs' models, beside Slipfield's.

use std::path::{Path, PathBuf};

use super::input::read;
use super::output::{Misuse, cell, plain, print};
use super::stored::Beside;
use crate::convert::{self, Converted, Stored};
use crate::engine;

/// Our search falls short if its F is above the stored one by more than this share.
const SHORTFALL: f64 = 0.02;
const HEADS: [&str; 7] = ["Stored F", "Ours", "Differs", "Stored beta", "Ours", "Our search", "Differs"];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// .stix and .gsz files, or folders in which to look for them.
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// Compare on the stored surfaces alone, and run no search.
    #[arg(long)]
    no_search: bool,
}

/// How many passed, and how many there were.
#[derive(Default)]
struct Tally {
    agreed: [usize; 2],
    searched: [usize; 2],
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    let (mut files, mut tally) = (Vec::new(), Tally::default());
    for path in &args.paths {
        find(path, &mut files).map_err(|error| Misuse(format!("cannot read {}: {error}", path.display())))?;
    }
    if files.is_empty() {
        return Err(Misuse("there is no .stix or .gsz file there".into()).into());
    }
    print(&row(HEADS.map(String::from), "Analysis"))?;
    for file in files {
        print(&plain(&file.display().to_string()))?;
        match read(&file).map_err(anyhow::Error::from).and_then(|bytes| Ok(convert::read(&bytes, engine::check)?)) {
            Err(why) => print(&plain(&format!("  refused: {why}")))?,
            Ok(conversion) => {
                for (analysis, number) in conversion.analyses.iter().zip(1..) {
                    print(&plain(&tally.compare(analysis, number, !args.no_search)))?;
                }
            }
        }
    }
    let Tally { agreed: [agreed, stored], searched: [as_low, searched] } = tally;
    print(&format!(
        "\nOn the stored surface, {agreed} of {stored} agree: F within 2% (4% by Uplift-Van), and beta within 0.15."
    ))?;
    if searched > 0 {
        print(&format!("Of {searched} searches, {as_low} end no more than 2% above the stored F."))?;
    }
    Ok(())
}

/// A link to a folder is not followed, unless it is the path given.
fn find(path: &Path, files: &mut Vec<PathBuf>) -> std::io::Result<()> {
    if !path.metadata()?.is_dir() {
        files.push(path.to_owned());
        return Ok(());
    }
    let mut entries = path.read_dir()?.collect::<Result<Vec<_>, _>>()?;
    entries.sort_by_key(|entry| entry.file_name());
    for entry in entries {
        let path = entry.path();
        if entry.file_type()?.is_dir() {
            find(&path, files)?;
        } else if path
            .extension()
            .is_some_and(|ending| ["stix", "gsz"].iter().any(|it| ending.eq_ignore_ascii_case(it)))
        {
            files.push(path);
        }
    }
    Ok(())
}

impl Tally {
    fn compare(&mut self, analysis: &Converted, number: usize, may_search: bool) -> String {
        let (name, factor) = (format!("{number}. {}", analysis.name), |factor: f64| format!("{factor:.4}"));
        let (share, index) = (|share: f64| format!("{:+.1}%", 100.0 * share), |beta: f64| format!("{beta:.2}"));
        let Stored { factor_of_safety, beta, .. } = analysis.stored.clone().unwrap_or_default();
        let mut cells = HEADS.map(|_| "-".to_owned());
        (cells[0], cells[3]) = (cell(factor_of_safety, factor), cell(beta, index));
        self.agreed[1] += usize::from(analysis.stored.is_some());
        let Some((job, stored)) = analysis.job.as_ref().zip(analysis.stored.as_ref()) else {
            let why = analysis.error.as_ref().map_or("no stored result".into(), |why| format!("refused: {why}"));
            return row(cells, &format!("{name} ({why})"));
        };
        let (beside, mut remarks) = (Beside::new(job, stored), String::new());
        self.agreed[0] += usize::from(beside.agrees());
        match &beside.ours {
            Ok(ours) => {
                (cells[1], cells[2], cells[4]) =
                    (factor(ours.factor_of_safety), cell(beside.excess(), share), cell(ours.beta, index));
                remarks += if beside.agrees() { "" } else { " (DIFFERS)" };
            }
            Err(why) => remarks += &format!(" (NO RESULT: {why})"),
        }
        if let Some(stored) = factor_of_safety.filter(|_| may_search && job.analysis.surfaces.is_empty()) {
            self.searched[1] += 1;
            match engine::analyze(job).map(|result| result.deterministic.factor_of_safety) {
                Ok(found) => {
                    let is_as_low = found <= stored * (1.0 + SHORTFALL);
                    (cells[5], cells[6]) = (factor(found), share(found / stored - 1.0));
                    self.searched[0] += usize::from(is_as_low);
                    remarks += if is_as_low { "" } else { " (SEARCH ABOVE)" };
                }
                Err(why) => remarks += &format!(" (SEARCH FAILED: {why})"),
            }
        }
        row(cells, &(name + &remarks))
    }
}

/// Rows are printed as they are found, so the widths are fixed.
fn row(cells: [String; 7], name: &str) -> String {
    let padded = cells.iter().zip(HEADS).map(|(text, head)| format!("{text:>0$}", head.len().max(7) + 2));
    format!("{}  {name}", padded.collect::<String>())
}
