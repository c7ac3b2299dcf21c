//! Two arcs and a bar, as a search sees them: five numbers, the first trials, and the way down from one.

mod descent;
mod mechanism;

pub(super) use descent::descend;
pub(super) use mechanism::Mechanism;
