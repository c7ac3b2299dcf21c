//! The slope and its zones at one value of the hazard.

use crate::engine::Control;
use crate::engine::context::Context;
use crate::engine::prepared::Prepared;
use crate::engine::screening::Screening;
use crate::engine::search::{Known, Searcher};
use crate::engine::system::{Past, Pool, Survivors, Use};
use crate::model::{Error, Job, Place, Quantity, Reliability, Section, Surface, Survived};

/// Where failure in the past is less likely than this share of failure now, having stood is worth nothing.
const NO_CREDIT: f64 = 0.01;

pub(super) struct Level {
    pub(super) value: f64,
    /// For any slip, then for each zone. `None` where the analysis has no solution.
    pub(super) outcomes: Vec<Option<Outcome>>,
}

pub(super) struct Outcome {
    pub(super) probability: f64,
    /// Anywhere in the section's length, if it has one.
    pub(super) over_length: Option<f64>,
    pub(super) surface: Option<Surface>,
    pub(super) is_doubtful: bool,
    /// Empty unless the slope gets credit for having stood.
    pub(super) survivors: Survivors,
    /// Whether its search found a likelier slip than those carried to it.
    is_news: bool,
    known: Known,
}

/// How a level finds its surfaces.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Start {
    Search,
    /// From those of the levels on either side, where the section is the same but for its loads.
    Carry,
}

pub(super) struct Levels<'a> {
    job: &'a Job,
    control: Control,
    /// What the searches of the job as given found.
    as_given: Vec<Known>,
    /// The slope when it stood, and the probability that it did.
    past: Option<(Prepared, Pool, f64)>,
    /// In order of value.
    pub(super) all: Vec<Level>,
    pub(super) tried: u64,
}

impl<'a> Levels<'a> {
    pub(super) fn new(job: &'a Job, as_given: Vec<Known>, control: &Control) -> Self {
        Self { job, control: control.part(0.0, 0.0), as_given, past: None, all: Vec::new(), tried: 0 }
    }

    /// The probability that the slope stood. If that is at least `plausible`, the levels added later allow for it.
    pub(super) fn survive(&mut self, survived: Survived, plausible: f64) -> Result<f64, Error> {
        let mut job = self.job_at(survived.value)?;
        // F is in proportion to the strengths.
        job.section.model_factor.get_or_insert(Quantity::Constant(1.0)).scale(1.0 / (1.0 - survived.strength_loss));
        let prepared = Prepared::new(&job)?;
        let searcher = self.searcher(&job, &prepared, None);
        let screened = Screening::of(&searcher, &self.known_near(&job, survived.value, 0), false, Use::Alone);
        self.tried += searcher.tried();
        let Screening { probability, pool, .. } = match screened {
            Err(Error::NoSolution(_)) => return Ok(0.0),
            screened => screened?,
        };
        let standing = 1.0 - probability;
        self.past = (standing >= plausible).then_some((prepared, pool, standing));
        Ok(standing)
    }

    /// The probability that the slope stood, if it gets credit for that.
    pub(super) fn credit(&self) -> Option<f64> {
        self.past.as_ref().map(|past| past.2)
    }

    /// Whether the highest level has this probability, for the slope and for each zone that a slip can reach.
    pub(super) fn reach(&self, probability: f64) -> bool {
        let is_reached = |found: &Outcome| found.probability >= probability;
        self.all.last().is_some_and(|Level { outcomes, .. }| {
            let mut zones = outcomes[1..].iter().flatten().filter(|found| found.surface.is_some());
            outcomes[0].as_ref().is_some_and(is_reached) && zones.all(is_reached)
        })
    }

    /// False if there is such a level already.
    pub(super) fn add(&mut self, value: f64, start: Start) -> Result<bool, Error> {
        if self.all.iter().any(|level| level.value == value) {
            return Ok(false);
        }
        let (job, mut outcomes, mut tried) = (self.job_at(value)?, Vec::new(), 0);
        let prepared = Prepared::new(&job)?;
        let zones = job.section.zones.iter().map(|zone| Some(zone.extent()));
        for (i, zone) in [None].into_iter().chain(zones).enumerate() {
            let searcher = self.searcher(&job, &prepared, zone);
            outcomes.push(match self.outcome(&searcher, &self.known_near(&job, value, i), start) {
                Err(Error::NoSolution(_)) => None,
                outcome => Some(outcome?),
            });
            tried += searcher.tried();
        }
        self.tried += tried;
        let is_news = start == Start::Search && outcomes.iter().flatten().any(|found| found.is_news);
        let place = self.all.partition_point(|level| level.value < value);
        self.all.insert(place, Level { value, outcomes });
        // The levels below were worked out without what the search has found.
        for below in (0..place).rev().filter(|_| is_news) {
            let value = self.all.remove(below).value;
            self.add(value, Start::Carry)?;
        }
        Ok(true)
    }

    fn outcome(&self, searcher: &Searcher, known: &[&Known], start: Start) -> Result<Outcome, Error> {
        let Screening { probability, over_length, pool, surface, is_doubtful, is_news, known } = Screening::of(
            searcher,
            known,
            start == Start::Search,
            if start == Start::Carry { Use::OnCurve } else { Use::Alone },
        )?;
        let survivors = match &self.past {
            Some((Prepared { slope, variables }, past, standing))
                if !pool.is_empty() && probability < 1.0 && 1.0 - standing > NO_CREDIT * probability =>
            {
                Survivors::sample(searcher, &pool, &Past { slope, variables, pool: past }, self.all.len() as u64)?
            }
            _ => Survivors::default(),
        };
        Ok(Outcome { probability, over_length, surface, is_doubtful, survivors, is_news, known })
    }

    /// A level's probability always comes from line sampling.
    fn job_at(&self, value: f64) -> Result<Job, Error> {
        let mut job =
            self.job.at_hazard(value).ok_or_else(|| Error::NoSolution(format!("the hazard cannot be {value}")))?;
        (job.analysis.reliability, job.analysis.simulation) = (Reliability::Form, None);
        Ok(job)
    }

    fn searcher<'b>(&'b self, job: &'b Job, prepared: &'b Prepared, zone: Option<[f64; 2]>) -> Searcher<'b> {
        Searcher::new(Context { zone, ..prepared.context(&job.analysis, &self.control) })
    }

    /// The surfaces of the levels on either side of a value. Those of the job as given stand in for a missing one.
    fn known_near(&self, job: &Job, value: f64, outcome: usize) -> Vec<&Known> {
        if !differ_only_in_loads(&self.job.section, &job.section) {
            return Vec::new();
        }
        let (below, above) = self.all.split_at(self.all.partition_point(|level| level.value < value));
        let sides = [below.last(), above.first()].into_iter().flatten();
        let mut known: Vec<&Known> = sides.filter_map(|level| Some(&level.outcomes[outcome].as_ref()?.known)).collect();
        if known.len() < 2 {
            known.push(&self.as_given[outcome]);
        }
        known
    }
}

/// Whether the surfaces of one section are surfaces of the other, with the same random variables.
fn differ_only_in_loads(given: &Section, moved: &Section) -> bool {
    let soils = |section: &Section| {
        let of_soils =
            section.quantities().into_iter().filter(|(place, _)| place.is_lasting() && *place != Place::ModelFactor);
        of_soils.map(|(place, quantity)| (place, quantity.clone())).collect::<Vec<_>>()
    };
    let random = |section: &Section| {
        let places = section.quantities().into_iter().filter(|(_, quantity)| quantity.random().is_some());
        places.map(|(place, _)| place).collect::<Vec<_>>()
    };
    (&given.ground, &given.layers, &given.regions, &given.tension_crack)
        == (&moved.ground, &moved.layers, &moved.regions, &moved.tension_crack)
        && soils(given) == soils(moved)
        && random(given) == random(moved)
}
