//! `slipfield convert`: another program's model as jobs.

use std::path::PathBuf;

use super::input::{job_of, numbered, read};
use super::output::{cell, plain, print, table, tell};
use crate::convert::{self, Conversion, Converted};
use crate::engine;
use crate::model::word;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A .stix or .gsz file, or - for standard input.
    file: PathBuf,
    /// Print this analysis as a job, and its notes on standard error. The list gives the numbers.
    #[arg(long, value_name = "N")]
    analysis: Option<usize>,
    /// Print each analysis as JSON, with its job, notes and stored result.
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    let conversion = convert::read(&read(&args.file)?, engine::check)?;
    match (args.analysis.map(|number| numbered(&conversion, number)).transpose()?, args.json) {
        (None, true) => print(&serde_json::to_string_pretty(&conversion)?),
        (Some(analysis), true) => print(&serde_json::to_string_pretty(&serde_json::json!({"analyses": [analysis]}))?),
        (Some(analysis), false) => {
            let job = job_of(analysis)?;
            analysis.notes.iter().for_each(|note| tell(&format!("note: {note}")));
            // Indented, a job with a mesh of pore pressures can be several times as large, and so past the size limit.
            let has_mesh = job.section.water.as_ref().is_some_and(|water| !water.pore_pressures.is_empty());
            print(&if has_mesh { serde_json::to_string(job)? } else { serde_json::to_string_pretty(job)? })
        }
        (None, false) => print(list(&conversion)?.trim_end()),
    }
}

fn list(conversion: &Conversion) -> anyhow::Result<String> {
    let row = |(analysis, number): (&Converted, usize)| {
        let (stored, settings) =
            (analysis.stored.clone().unwrap_or_default(), analysis.job.as_ref().map(|job| &job.analysis));
        vec![
            number.to_string(),
            settings.map_or("refused".into(), |settings| word(&settings.method)),
            cell(settings, |settings| if settings.surfaces.is_empty() { "searched" } else { "given" }.into()),
            cell(stored.factor_of_safety, |factor| format!("{factor:.3}")),
            cell(stored.beta, |beta| format!("{beta:.2}")),
            plain(&analysis.name),
        ]
    };
    let (mut text, numbered) = (String::new(), || conversion.analyses.iter().zip(1..));
    table(&mut text, &["N", "Method", "Surface", "Stored F", "Stored beta", "Analysis"], numbered().map(row))?;
    // A note that several analyses share is given once.
    let mut remarks: Vec<(String, Vec<String>)> = Vec::new();
    for (analysis, number) in numbered() {
        for remark in analysis.error.iter().map(|why| format!("Refused: {why}.")).chain(analysis.notes.clone()) {
            match remarks.iter_mut().find(|(known, _)| *known == remark) {
                Some((_, numbers)) => numbers.push(number.to_string()),
                None => remarks.push((remark, vec![number.to_string()])),
            }
        }
    }
    text += if remarks.is_empty() { "" } else { "\nNotes\n" };
    text.extend(remarks.iter().map(|(remark, numbers)| format!("  - {}: {}\n", numbers.join(", "), plain(remark))));
    Ok(text)
}
