//! The job and the result as typed data, and the checks on them. This module knows no other.

mod analysis;
mod check;
mod error;
pub(crate) mod input;
mod job;
mod line;
mod place;
mod point;
mod pools;
mod quantity;
mod reader;
mod result;
mod strata;
mod sweep;
mod water;
mod words;

pub use analysis::*;
pub(crate) use check::{advice, check, check_analysis, check_materials};
pub use error::*;
pub use job::*;
pub(crate) use line::{Line, interpolate};
pub(crate) use place::{Place, Property};
pub use point::Point;
use point::PointSchema;
pub(crate) use pools::Pools;
pub use quantity::*;
pub use result::*;
pub(crate) use strata::{Band, Strata, StrataStrip};
pub use water::{Equipotential, FlowNet, Permeability, PiezometricLine, PiezometricPair, Seepage};
pub(crate) use words::{figure, nearest, quoted, suggestion, word};
