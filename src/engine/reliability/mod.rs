//! The methods that give a slip its reliability index.

mod assessor;
mod form;
mod moments;
mod path;
mod rating;
mod starts;

pub(super) use assessor::{Assessor, crossing};
pub(super) use form::{EXACT, ROUGH};
pub(super) use rating::{DesignPoint, Rating};
