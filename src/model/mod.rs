//! The job and the result as typed data, and the checks on them. This module knows no other.

mod analysis;
mod annual;
mod check;
mod error;
mod hazard;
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
mod zone;

pub use analysis::*;
pub use annual::*;
pub(crate) use check::{advice, check, check_analysis, check_hazard_curve, check_materials};
pub use error::*;
pub use hazard::*;
pub use job::*;
pub(crate) use line::{Line, interpolate};
pub(crate) use place::{Place, Property};
pub use point::Point;
pub(crate) use point::PointSchema;
pub(crate) use pools::Pools;
pub use quantity::*;
pub use result::*;
pub(crate) use strata::{Band, Strata, StrataStrip};
pub use water::{Equipotential, FlowNet, Permeability, PiezometricLine, PiezometricPair, Seepage};
pub(crate) use words::{figure, nearest, quoted, suggestion, word};
pub use zone::*;
