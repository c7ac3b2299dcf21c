//! Slip surfaces: their geometry, and their division into slices.

mod chord;
mod crossings;
mod curve;
mod describe;
mod given;
mod hinge;
mod slices;
mod trace;

pub(super) use chord::Chord;
pub(super) use crossings::{Applied, Origin};
pub(super) use describe::{Description, describe, runs_under_weaker_layer};
pub(super) use given::{Given, place};
pub(super) use hinge::Hinge;
pub(super) use slices::{Fit, Piece, Slices};
pub(super) use trace::{Arc, Trace, TwoArcs};
