//! The sheet that the parts of the drawing share.

use super::frame::Frame;
use super::labels::Labels;
use super::legend::Legend;
use crate::model::{Job, Line, Point};
use crate::render::svg;

/// What each part of the drawing draws on, and adds its labels and its legend entries to.
pub(super) struct Sheet<'a> {
    pub job: &'a Job,
    pub frame: Frame,
    pub ground: Line,
    pub labels: Labels,
    pub legend: Legend,
}

impl Sheet<'_> {
    /// Path data for a line in the job's coordinates, which labels will then keep off.
    pub(super) fn trace(&mut self, points: Vec<Point>) -> String {
        let pixels: Vec<_> = points.into_iter().map(|point| self.frame.pixel(point)).collect();
        self.labels.avoid_line(&pixels);
        svg::path(pixels)
    }
}
