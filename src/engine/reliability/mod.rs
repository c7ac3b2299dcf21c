//! The methods that give a slip its reliability index.

mod assessor;
mod form;
mod moments;
mod path;
mod polar;
mod probes;
mod rating;
mod starts;

pub(super) use assessor::{Assessor, crossing};
pub(super) use form::Precision;
pub(super) use polar::polar_form;
pub(super) use rating::{BEYOND, DesignPoint, Margin, Rating};
