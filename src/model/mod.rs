//! The job and the result as typed data, and the checks on them. This module knows no other.

mod actions;
mod analysis;
mod annual;
mod check;
mod error;
mod field;
mod hazard;
pub(crate) mod input;
mod job;
mod layers;
mod line;
mod material;
mod place;
mod point;
mod pools;
mod quantity;
mod reader;
mod reinforcement;
mod result;
mod slice_table;
mod stage;
mod strata;
mod strength;
mod sweep;
mod uplift_van;
mod water;
mod words;
mod zone;

pub use actions::*;
pub use analysis::*;
pub use annual::*;
pub(crate) use check::{advice, check, check_analysis, check_hazard_curve, check_materials};
pub use error::*;
pub use field::*;
pub use hazard::*;
pub use job::*;
pub use layers::*;
pub(crate) use line::{Line, interpolate};
pub use material::*;
pub(crate) use place::{Capacity, Place, Property};
pub use point::Point;
pub(crate) use point::PointSchema;
pub(crate) use pools::Pools;
pub use quantity::*;
pub use reinforcement::*;
pub use result::*;
pub(crate) use slice_table::{Balance, Slice, SliceTable};
pub(crate) use strata::{Band, Strata, StrataStrip};
pub use strength::*;
pub use uplift_van::UpliftVan;
pub use water::{
    Equipotential, FlowNet, Permeability, PiezometricLine, PiezometricPair, ReferenceLine, Seepage, Water,
};
pub(crate) use words::{figure, nearest, quoted, suggestion, word};
pub use zone::*;
