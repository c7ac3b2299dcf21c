//! What a model file gives: a job, or a refusal, for each of its analyses.

use serde::Serialize;
use utoipa::ToSchema;

use crate::model::{Error, Job, Surface};

/// What was read, or why it cannot be, in words for the user.
pub(super) type Read<T> = Result<T, String>;
pub(super) type Check = fn(&Job) -> Result<(), Error>;

pub(super) const MAX_ANALYSES: usize = 500;
/// The points of geometry and of pore pressure in all of one file's jobs.
const MAX_POINTS: usize = 1_000_000;
const MAX_NOTES: usize = 100;

/// The stability analyses of a model file.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct Conversion {
    /// In the file's order.
    pub(crate) analyses: Vec<Converted>,
}

/// One analysis. It has `job` or `error`.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct Converted {
    /// As the file has it.
    pub(crate) name: String,
    /// Ready to be submitted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) job: Option<Job>,
    /// Why it cannot be converted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) error: Option<String>,
    /// What the job approximates or leaves out.
    pub(crate) notes: Vec<String>,
    /// Null if the file holds no result for it.
    pub(crate) stored: Option<Stored>,
}

/// The other program's own result. It is stale if the model was changed after it was calculated.
#[derive(Clone, Debug, Default, Serialize, ToSchema)]
pub(crate) struct Stored {
    /// Null if only an index is stored.
    pub(crate) factor_of_safety: Option<f64>,
    /// The reliability index of a probabilistic analysis.
    pub(crate) beta: Option<f64>,
    /// Where it was found. It can be given as the job's `analysis.surfaces`.
    pub(crate) surface: Option<Surface>,
}

/// One analysis while it is being read.
pub(super) struct Draft<'a> {
    pub(super) stored: Option<Stored>,
    notes: Vec<String>,
    points_left: &'a mut usize,
}

impl Draft<'_> {
    pub(super) fn note(&mut self, note: impl Into<String>) {
        let note = if self.notes.len() < MAX_NOTES { note.into() } else { "There are more notes than these.".into() };
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// Counts points against the file's limit, before any work is done on them.
    pub(super) fn count(&mut self, points: usize) -> Read<()> {
        *self.points_left = self.points_left.saturating_sub(points);
        match self.points_left {
            0 => Err(format!("the file's analyses up to this one are past the limit of {MAX_POINTS} points in all")),
            _ => Ok(()),
        }
    }

    pub(super) fn stored_surface(&self) -> Option<&Surface> {
        self.stored.as_ref()?.surface.as_ref()
    }
}

/// Gathers a file's analyses.
pub(super) struct Collector {
    analyses: Vec<Converted>,
    check: Check,
    points_left: usize,
}

impl Collector {
    pub(super) fn new(check: Check) -> Self {
        Self { analyses: Vec::new(), check, points_left: MAX_POINTS }
    }

    pub(super) fn has_room(&self) -> bool {
        self.analyses.len() < MAX_ANALYSES
    }

    /// Fails only if the file has too many. An analysis that cannot be converted is kept, with the reason.
    pub(super) fn add(&mut self, name: &str, convert: impl FnOnce(&mut Draft) -> Read<Job>) -> Read<()> {
        if !self.has_room() {
            return Err(format!("the file is past the limit of {MAX_ANALYSES} analyses"));
        }
        let name: String = name.replace(char::is_control, " ").chars().take(500).collect();
        let mut draft = Draft { stored: None, notes: Vec::new(), points_left: &mut self.points_left };
        let job = draft.count(0).and_then(|()| convert(&mut draft)).and_then(|job| {
            let job = Job { name: Some(name.clone()), ..job };
            (self.check)(&job).map(|()| job).map_err(faulty)
        });
        let (Draft { stored, notes, .. }, error) = (draft, job.as_ref().err().cloned());
        self.analyses.push(Converted { name, job: job.ok(), error, notes, stored });
        Ok(())
    }

    pub(super) fn finish(self) -> Read<Conversion> {
        match self.analyses.is_empty() {
            true => Err("the file has no stability analysis".into()),
            false => Ok(Conversion { analyses: self.analyses }),
        }
    }
}

/// The first few faults of a job that was made from a model.
pub(super) fn faulty(error: Error) -> String {
    format!("its job would be refused: {}", error.to_string().lines().take(5).collect::<Vec<_>>().join("; "))
}

/// A name that is short enough for a variable, and that `is_taken` does not know.
pub(super) fn unique(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let name: String = name.replace(char::is_control, " ").trim().chars().take(180).collect();
    let name = if name.is_empty() { "unnamed".into() } else { name };
    let numbered = (2..).map(|count| format!("{name} ({count})"));
    [name.clone()].into_iter().chain(numbered).find(|name| !is_taken(name)).unwrap_or_default()
}
