//! The search for critical surfaces.
//!
//! Circles are sown from the section's structure and by a Slips swarm. A polyline is the cheapest path through a graph
//! of nodes: first a lattice across the slope, then a shrinking stencil about its own vertices.

mod carry;
mod circle;
mod domain;
mod ends;
mod graph;
mod lattice;
mod limits;
mod modes;
mod passes;
mod plan;
mod polish;
mod polyline;
mod refine;
mod reshape;
mod restarts;
mod scorer;
mod searcher;
mod seeds;
mod stations;
mod stencil;
mod swarm;
mod trial;
mod windows;

pub(super) use carry::{Known, carry};
pub(super) use modes::{are_one_mode, distinct};
pub(super) use plan::{Minima, adopt, search};
pub(super) use refine::{Pass, as_polyline, least_at_state};
pub(super) use reshape::cornered;
pub(super) use scorer::{Hold, Scorer};
pub(super) use searcher::Searcher;
pub(super) use seeds::sow;
pub(super) use trial::{Shape, Trial};
