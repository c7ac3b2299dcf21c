//! A result as text for a terminal.

use std::fmt::{Display, Formatter, Result};

use super::output::{cell, plain, table};
use crate::model::{
    AnalysisResult, Annual, FragilityPoint, Job, Mode, SimulationResult, StoppedBy, SweepPoint, System, ZoneResult,
    figure, word,
};
use crate::render::Breakdown;

/// What an engineer reads first: the verdict, the modes, and what to check.
pub(super) struct Summary<'a> {
    pub(super) job: &'a Job,
    pub(super) result: &'a AnalysisResult,
    /// Labelled lines on the result that another program stored.
    pub(super) stored: &'a [(&'a str, String)],
}

impl Display for Summary<'_> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let Self { job, result, stored } = self;
        if let Some(name) = &job.name {
            writeln!(f, "{}", plain(name))?;
        }
        let analysis = &result.analysis;
        let surfaces = if analysis.surfaces.is_empty() { spoken(&analysis.shape()) } else { "given".into() };
        write!(f, "Method {}, {surfaces} surfaces, ", word(&analysis.method))?;
        match result.variables.len() {
            0 => writeln!(f, "no random variable\n")?,
            1 => writeln!(f, "reliability {}, 1 random variable\n", word(&analysis.reliability))?,
            count => writeln!(f, "reliability {}, {count} random variables\n", word(&analysis.reliability))?,
        }
        line(
            f,
            if analysis.partial_factors.is_some() { "Overdesign factor" } else { "Factor of safety" },
            format_args!("{:.3}, the lowest at the means", result.deterministic.factor_of_safety),
        )?;
        if let Some(system) = &result.system {
            verdict(f, system, Breakdown::of(result))?;
        }
        if let Some(annual) = &result.annual {
            yearly(f, annual)?;
        }
        stored.iter().try_for_each(|(label, text)| line(f, label, plain(text)))?;
        self.zones(f)?;
        self.modes(f)?;
        self.crossings(f)?;
        if let Some(matrix) = result.correlation.as_ref().filter(|matrix| matrix.len() > 1) {
            correlation(f, matrix)?;
        }
        if let Some((sweep, points)) = analysis.sweep.as_ref().zip(result.sweep.as_ref()) {
            self.sweep(f, &sweep.variable, points)?;
        }
        if let Some((hazard, annual)) = analysis.hazard.as_ref().zip(result.annual.as_ref()) {
            fragility(f, &hazard.variable, annual)?;
        }
        if !result.warnings.is_empty() {
            writeln!(f, "\nWarnings")?;
        }
        for warning in &result.warnings {
            let mode = warning.mode.map(|rank| format!("Mode {rank}: ")).unwrap_or_default();
            writeln!(f, "  - {mode}{}", plain(&warning.message))?;
        }
        Ok(())
    }
}

impl Summary<'_> {
    fn zones(&self, f: &mut Formatter) -> Result {
        if self.result.zones.is_empty() {
            return Ok(());
        }
        let annual = self.result.annual.as_ref();
        let row = |(i, zone): (usize, &ZoneResult)| {
            let chance = cell(zone.probability_of_failure, probability);
            let mut row = vec![cell(zone.beta, |beta| format!("{beta:.2}")), chance];
            row.extend(annual.map(|annual| cell(annual.zones.get(i), |own| probability(own.probability_of_failure))));
            row.extend([cell(zone.factor_of_safety, |factor| format!("{factor:.3}")), plain(&zone.name)]);
            row
        };
        let chances: &[&str] = if annual.is_some() { &["Probability", "In a year"] } else { &["Probability"] };
        writeln!(f)?;
        table(
            f,
            &[&["Beta"], chances, &["F", "Slips that reach"]].concat(),
            self.result.zones.iter().enumerate().map(row),
        )
    }

    fn modes(&self, f: &mut Formatter) -> Result {
        if self.result.modes.is_empty() {
            return writeln!(f, "\nNo failure mode was found.");
        }
        let unit = self.result.units.length();
        let (span, depth) = (format!("x ({unit})"), format!("Depth ({unit})"));
        let is_corrected = self.result.is_corrected();
        let chances: &[&str] = if is_corrected { &["First-order P", "Corrected P"] } else { &["Probability"] };
        let heads = [&["Mode", "Beta"], chances, &["F", "Kind", "Moves", &span, &depth, "Governed by"]].concat();
        let row = |mode: &Mode| {
            let ends = mode.surface.points.first().zip(mode.surface.points.last());
            let main = mode.importance.iter().max_by(|a, b| a.1.total_cmp(b.1));
            let variable = main.map(|(name, share)| format!("{name} ({:.0}%)", share * 100.0));
            let mut row = vec![
                mode.rank.to_string(),
                cell(mode.beta, |beta| format!("{beta:.2}")),
                cell(mode.probability_of_failure, probability),
            ];
            row.extend(is_corrected.then(|| cell(mode.corrected_probability, probability)));
            row.extend([
                format!("{:.3}", mode.factor_of_safety),
                spoken(&mode.kind),
                word(&mode.direction),
                cell(ends, |(first, last)| format!("{:.1} to {:.1}", tenths(first[0]), tenths(last[0]))),
                format!("{:.1}", mode.depth),
                plain(&variable.unwrap_or_else(|| mode.materials.join(", "))),
            ]);
            row
        };
        writeln!(f)?;
        table(f, &heads, self.result.modes.iter().map(row))
    }

    fn crossings(&self, f: &mut Formatter) -> Result {
        if self.job.section.reinforcement.is_empty() {
            return Ok(());
        }
        writeln!(f, "\nReinforcement crossed, in {} at the means", self.result.units.pick("kN/m", "lb/ft"))?;
        for mode in &self.result.modes {
            let each = mode
                .reinforcement
                .iter()
                .map(|at| format!("{} {:.1} ({})", plain(&at.name), at.force, spoken(&at.limited_by)));
            let list = each.collect::<Vec<_>>().join(", ");
            writeln!(f, "{:>4}  {}", mode.rank, if list.is_empty() { "none" } else { &list })?;
        }
        Ok(())
    }

    fn sweep(&self, f: &mut Formatter, variable: &str, points: &[SweepPoint]) -> Result {
        let row = |point: &SweepPoint| {
            let first = point.first_mode_kind.zip(point.first_mode_depth);
            vec![
                figure(point.value),
                cell(point.factor_of_safety, |factor| format!("{factor:.3}")),
                cell(point.beta, |beta| format!("{beta:.2}")),
                cell(point.probability_of_failure, probability),
                cell(first, |(kind, depth)| {
                    format!("{}, {depth:.1} {} deep", spoken(&kind), self.result.units.length())
                }),
            ]
        };
        writeln!(f, "\nSweep")?;
        table(f, &[&plain(variable), "F", "Beta", "Probability", "First mode"], points.iter().map(row))
    }
}

fn verdict(f: &mut Formatter, system: &System, breakdown: Option<Breakdown>) -> Result {
    let bound = if system.is_upper_bound() { "at most " } else { "" };
    let estimate = probability(system.probability_of_failure);
    let scatter = system.scatter().map(|cov| format!(" (cov {cov:.3})")).unwrap_or_default();
    line(f, "Probability of failure", format_args!("{bound}{estimate}{scatter}, of any surface"))?;
    if let Some(Breakdown { rank, corrected, others }) = breakdown {
        line(f, &format!("  Mode {rank}, corrected"), probability(corrected))?;
        let others = others.map(|others| format!("{bound}{}", probability(others)));
        line(
            f,
            "  Other surfaces add",
            others.as_deref().unwrap_or("none seen: the simulation gave less than that mode"),
        )?;
    }
    let beta = cell(system.beta, |beta| format!("{beta:.2}"));
    line(f, "Reliability index", format_args!("{beta} ({})", word(&system.performance).replace('_', " ")))?;
    if let Some(whole) = system.over_length {
        over_length(f, "Over the length", whole.probability_of_failure, whole.beta)?;
    }
    let [lower, upper] = [system.lower, system.upper].map(probability);
    line(f, "First-order bounds", format_args!("{lower} to {upper}, of the listed modes alone, uncorrected"))?;
    let Some(SimulationResult { method, cov, samples, stopped_by, .. }) = &system.simulation else { return Ok(()) };
    let scatter = cov.map_or("none failed".into(), |cov| format!("cov {cov:.3}"));
    let stop = if *stopped_by == StoppedBy::TargetCov { "reached target_cov" } else { "stopped at max_samples" };
    line(f, "Simulation", format_args!("{}, {samples} samples, {scatter}; {stop}", word(method)))
}

fn over_length(f: &mut Formatter, label: &str, chance: f64, beta: Option<f64>) -> Result {
    let beta = cell(beta, |beta| format!("{beta:.2}"));
    line(f, label, format_args!("{} (beta {beta}), of a failure anywhere", probability(chance)))
}

fn yearly(f: &mut Formatter, annual: &Annual) -> Result {
    let beta = cell(annual.beta, |beta| format!("{beta:.2}"));
    line(
        f,
        "In one year",
        format_args!("{} (beta {beta}), under the hazard", probability(annual.probability_of_failure)),
    )?;
    if let Some(whole) = &annual.over_length {
        over_length(f, "  Over the length", whole.probability_of_failure, whole.beta)?;
    }
    let Some(standing) = annual.probability_of_standing else { return Ok(()) };
    line(f, "  Without survival", probability(annual.without_survival))?;
    line(f, "  Chance that it stood", probability(standing))
}

fn fragility(f: &mut Formatter, variable: &str, annual: &Annual) -> Result {
    let row = |point: &FragilityPoint| vec![format!("{:.4}", point.value), probability(point.probability_of_failure)];
    writeln!(f, "\nFragility")?;
    table(f, &[&plain(variable), "Probability"], annual.fragility.iter().map(row))
}

fn correlation(f: &mut Formatter, matrix: &[Vec<f64>]) -> Result {
    writeln!(f, "\nCorrelation of the modes")?;
    write!(f, "    ")?;
    (1..=matrix.len()).try_for_each(|rank| write!(f, "{rank:>7}"))?;
    for (i, row) in matrix.iter().enumerate() {
        write!(f, "\n{:>4}", i + 1)?;
        row.iter().take(i + 1).try_for_each(|rho| write!(f, "{rho:>7.2}"))?;
    }
    writeln!(f)
}

fn line(f: &mut Formatter, label: &str, text: impl Display) -> Result {
    writeln!(f, "{label:<24}{text}")
}

/// Rounds, with no sign left on a zero.
fn tenths(x: f64) -> f64 {
    (x * 10.0).round() / 10.0 + 0.0
}

/// Three significant figures.
fn probability(p: f64) -> String {
    match p {
        0.0 => "0".into(),
        ..0.001 => format!("{p:.2e}"),
        ..0.01 => format!("{p:.5}"),
        ..0.1 => format!("{p:.4}"),
        _ => format!("{p:.3}"),
    }
}

fn spoken(variant: &impl serde::Serialize) -> String {
    word(variant).replace('_', "-")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_figures_add_up_and_a_result_without_them_still_reads() {
        let job = Job::from_json(include_bytes!("../../examples/congress-street.json")).unwrap();
        let mut result = crate::analyze(&job).unwrap();
        let mut printed = |total, cov, corrected: [Option<f64>; 2]| {
            let system = result.system.as_mut().unwrap();
            (system.probability_of_failure, system.cov) = (total, cov);
            for (i, mode) in result.modes.iter_mut().enumerate() {
                mode.corrected_probability = corrected.get(i).copied().flatten();
            }
            Summary { job: &job, result: &result, stored: &[] }
                .to_string()
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
        };
        let text = printed(0.3874, Some(0.021), [Some(0.2), Some(0.2396)]);
        let sum = "0.387 (cov 0.021), of any surface Mode 2, corrected 0.240 Other surfaces add 0.147";
        assert!(text.contains(sum) && text.contains("Corrected P F") && text.contains(" 0.200 "), "{text}");
        assert!(printed(0.23, Some(0.05), [Some(0.24), None]).contains("Other surfaces add none seen"));
        let text = printed(0.3874, None, [None; 2]);
        assert!(text.contains("0.387, of any surface Reliability") && text.contains("Beta Probability F"), "{text}");
    }
}
