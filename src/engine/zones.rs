//! The slips that reach each zone, from a search that is held to them.

use super::context::Context;
use super::modes::Modes;
use super::search::{Known, Searcher};
use super::solved::SolvedSurface;
use super::variables::index_of;
use super::{Control, warnings};
use crate::model::{Error, OverLength, Section, System, Warning, ZoneResult, quoted};

/// A zone's estimate may pass the system's by this factor through sampling alone.
pub(super) const SCATTER: f64 = 1.15;

#[derive(Default)]
pub(super) struct Zones {
    pub(super) results: Vec<ZoneResult>,
    pub(super) known: Vec<Known>,
    pub(super) warnings: Vec<Warning>,
    /// The surfaces that their searches sliced.
    pub(super) tried: u64,
}

impl Zones {
    /// No zone is left likelier than the `system`, which is raised if a zone's search finds what its own missed.
    pub(super) fn assess(
        context: &Context,
        section: &Section,
        mut system: Option<&mut System>,
        system_of: impl Fn(&Searcher, &Modes, &Control) -> Result<System, Error>,
        progress: &Control,
    ) -> Result<Self, Error> {
        let (mut all, zones) = (Self::default(), &section.zones);
        // The modes that reach a zone, and their probability. Nothing if no slip can.
        let search = |searcher: &Searcher, progress: &Control| {
            let Some(found) = Modes::gather_any(searcher, &progress.part(0.0, 0.5))? else { return Ok(None) };
            let own = (!searcher.variables.is_empty()).then(|| system_of(searcher, &found, &progress.part(0.5, 1.0)));
            Ok(Some((found, own.transpose()?)))
        };
        for (i, zone) in zones.iter().enumerate() {
            let [from, to] = [i, i + 1].map(|done| done as f64 / zones.len() as f64);
            let searcher = Searcher::new(Context { zone: Some(zone.extent()), ..*context });
            let (name, mut known) = (quoted(&zone.name), Known::default());
            let mut warn = |code: &str, message: String| all.warnings.push(Warning::new(code, message));
            let mut result = ZoneResult {
                name: zone.name.clone(),
                probability_of_failure: system.as_ref().map(|_| 0.0),
                beta: None,
                factor_of_safety: None,
                surface: None,
                over_length: system.as_ref().and_then(|system| system.over_length).map(|_| over_length(0.0)),
            };
            match search(&searcher, &progress.part(from, to)) {
                Ok(Some((found, own))) => {
                    let doubts = warnings::doubts(&searcher, &found).into_iter();
                    doubts.for_each(|doubt| warn(&doubt.code, format!("For the zone {name}: {}", doubt.message)));
                    let likeliest: &SolvedSurface = found.all.first().unwrap_or(&found.weakest);
                    result.surface = Some(likeliest.description.surface.clone());
                    (result.probability_of_failure, result.factor_of_safety) =
                        (own.as_ref().map(|own| own.probability_of_failure), Some(found.weakest.factor));
                    result.over_length = own.and_then(|own| own.over_length);
                    known = found.known;
                }
                Ok(None) => warn("zone_not_reached", format!("None of the slips that this job allows reaches {name}.")),
                Err(Error::NoSolution(why)) => {
                    warn("zone_not_solved", format!("{name} is given the probability of any slip, since {why}."));
                    result.probability_of_failure = system.as_ref().map(|system| system.probability_of_failure);
                    result.over_length = system.as_ref().and_then(|system| system.over_length);
                }
                Err(other) => return Err(other),
            }
            if let Some((system, own)) = system.as_mut().zip(result.probability_of_failure)
                && own > SCATTER * system.probability_of_failure
            {
                let message =
                    format!("The search for {name} found slips that the modes miss. The system takes its probability.");
                warn("zone_raised_system", message);
                system.set_probability(own);
            }
            if let Some((whole, own)) =
                system.as_mut().and_then(|system| system.over_length.as_mut()).zip(result.over_length)
            {
                *whole = over_length(whole.probability_of_failure.max(own.probability_of_failure));
            }
            all.results.push(result);
            all.known.push(known);
            all.tried += searcher.tried();
        }
        for result in &mut all.results {
            let both = result.probability_of_failure.zip(system.as_ref());
            result.probability_of_failure = both.map(|(own, system)| own.min(system.probability_of_failure));
            result.beta = result.probability_of_failure.and_then(index_of);
        }
        Ok(all)
    }
}

fn over_length(probability_of_failure: f64) -> OverLength {
    OverLength { probability_of_failure, beta: index_of(probability_of_failure) }
}
