//! The random fields, as a function of a point in independent standard normal space.
//!
//! A point has a coordinate for each variable, and then those of each field's cells. A field's own variable stands for
//! its mean. The *scores* are the correlated normals: each variable's, and then each cell's.

use std::ops::Range;
use std::sync::Arc;

use super::Transform;
use super::covariance::{Covariance, Scratch};
use super::grids::Layout;
use crate::engine::section::{Grid, Realisation, Slope, State};
use crate::model::{Fault, Fluctuation, Section};

pub(crate) struct Fields {
    pub(crate) all: Vec<Field>,
    grids: Arc<[[Option<Grid>; 4]]>,
    /// The lengths of a point, and of its scores.
    pub(crate) dimensions: usize,
    pub(crate) scores: usize,
}

pub(crate) struct Field {
    pub(crate) variable: usize,
    pub(crate) material: usize,
    pub(crate) grid: Grid,
    /// Its coordinates in a point.
    pub(crate) coordinates: Range<usize>,
    covariance: Covariance,
    /// How it varies, and a cell's width and height over its scales.
    fluctuation: Fluctuation,
    lags: [f64; 2],
    /// A cell's score is this times its variable's, and then so much of each field's noise: its own, and earlier ones.
    of_mean: f64,
    of_own: f64,
    of_earlier: Vec<(usize, f64)>,
    /// Its value, as the equations use it, at evenly spaced scores.
    table: Vec<f64>,
}

/// The table reaches this score on both sides, with so many entries to a unit.
const FARTHEST: f64 = 32.0;
const PER_UNIT: f64 = 32.0;

impl Fields {
    /// Nothing if the section has none. `floors` has the score at which each variable is held at zero.
    pub(super) fn new(
        section: &Section,
        slope: &Slope,
        transform: &Transform,
        floors: &[f64],
    ) -> Result<Option<Self>, Vec<Fault>> {
        let layouts = Layout::all(section, slope, transform)?;
        let Some(last) = layouts.last() else { return Ok(None) };
        let (mut grids, mut dimensions) = (vec![[None; 4]; section.materials.len()], transform.len());
        let mut state = State::stated(section, slope.units);
        let mut all = Vec::new();
        for layout @ &Layout { variable, material, varied, fluctuation, grid } in &layouts {
            grids[material][varied as usize] = Some(grid);
            let lags = [0, 1].map(|k| 1.0 / (grid.density[k] * layout.scales()[k]));
            let covariance = Covariance::new(fluctuation.model, grid.counts, lags);
            let coordinates = dimensions..dimensions + covariance.dimensions();
            dimensions = coordinates.end;
            let (mut axis, mut row) = (vec![0.0; transform.len()], vec![0.0; transform.len()]);
            axis[variable] = fluctuation.local_share().sqrt();
            transform.pull_back(&axis, &mut row);
            let earlier = layouts[..all.len()].iter().map(|other| row[other.variable]).enumerate();
            let value = |entry: usize| {
                let score = entry as f64 / PER_UNIT - FARTHEST;
                let value = if score > floors[variable] { transform.marginals[variable].at(score).0 } else { 0.0 };
                state.set(transform.places[variable], value);
                state.soils[material].varied(varied)
            };
            all.push(Field {
                variable,
                material,
                grid,
                coordinates,
                covariance,
                fluctuation,
                lags,
                of_mean: (1.0 - fluctuation.local_share()).sqrt(),
                of_own: row[variable],
                of_earlier: earlier.filter(|(_, share)| *share != 0.0).collect(),
                table: (0..=(2.0 * FARTHEST * PER_UNIT) as usize).map(value).collect(),
            });
        }
        Ok(Some(Self { all, grids: grids.into(), dimensions, scores: last.grid.cells().end }))
    }

    pub(crate) fn blank(&self) -> Realisation {
        Realisation { grids: Arc::clone(&self.grids), values: vec![0.0; self.scores] }
    }

    pub(crate) fn of_variable(&self, variable: usize) -> Option<&Field> {
        self.all.iter().find(|field| field.variable == variable)
    }

    /// The scores at a point.
    pub(crate) fn correlate(&self, transform: &Transform, point: &[f64], scores: &mut [f64], scratch: &mut Scratch) {
        transform.correlate(&point[..transform.len()], &mut scores[..transform.len()]);
        for field in &self.all {
            field.covariance.correlate(&point[field.coordinates.clone()], &mut scores[field.grid.cells()], scratch);
        }
        for field in self.all.iter().rev().filter(|field| field.of_own != 1.0) {
            let (before, own) = scores[..field.grid.cells().end].split_at_mut(field.grid.first);
            let mean = field.of_mean * before[field.variable];
            own.iter_mut().for_each(|own| *own = field.of_own * *own + mean);
            for &(other, share) in &field.of_earlier {
                own.iter_mut()
                    .zip(&before[self.all[other].grid.cells()])
                    .for_each(|(own, other)| *own += share * other);
            }
        }
    }

    /// Turns a gradient by the scores, which it uses up, into one by the point.
    pub(crate) fn pull_back(
        &self,
        transform: &Transform,
        by_score: &mut [f64],
        by_point: &mut [f64],
        scratch: &mut Scratch,
    ) {
        for field in self.all.iter().filter(|field| field.of_own != 1.0) {
            let (before, own) = by_score[..field.grid.cells().end].split_at_mut(field.grid.first);
            before[field.variable] += field.of_mean * own.iter().sum::<f64>();
            for &(other, share) in &field.of_earlier {
                before[self.all[other].grid.cells()]
                    .iter_mut()
                    .zip(&*own)
                    .for_each(|(other, own)| *other += share * own);
            }
            own.iter_mut().for_each(|own| *own *= field.of_own);
        }
        for field in &self.all {
            field.covariance.pull_back(
                &by_score[field.grid.cells()],
                &mut by_point[field.coordinates.clone()],
                scratch,
            );
        }
        transform.pull_back(&by_score[..transform.len()], &mut by_point[..transform.len()]);
    }
}

impl Field {
    /// The value at a score, and its rate by the score.
    #[inline(always)]
    pub(crate) fn at(&self, score: f64) -> [f64; 2] {
        let place = ((score + FARTHEST) * PER_UNIT).clamp(0.0, 2.0 * FARTHEST * PER_UNIT - 1e-6);
        let entry = place as u32;
        let (below, above) = (self.table[entry as usize], self.table[entry as usize + 1]);
        [below + (place - f64::from(entry)) * (above - below), (above - below) * PER_UNIT]
    }

    /// The means of those two for a cell whose score has the correlation `rho` with a standard normal of known `value`.
    #[inline(always)]
    pub(crate) fn expected(&self, rho: f64, value: f64) -> [f64; 2] {
        // Gauss and Hermite's rule with three points.
        let (middle, spread) = (rho * value, (3.0 * (1.0 - rho * rho).max(0.0)).sqrt());
        let (low, own, high) = (self.at(middle - spread), self.at(middle), self.at(middle + spread));
        [(low[0] + 4.0 * own[0] + high[0]) / 6.0, (low[1] + 4.0 * own[1] + high[1]) / 6.0]
    }

    /// The mean of the value's second derivative, likewise.
    pub(crate) fn curvature(&self, rho: f64, value: f64) -> f64 {
        let (middle, spread) = (rho * value, (3.0 * (1.0 - rho * rho)).max(0.1).sqrt());
        (self.at(middle - spread)[0] - 2.0 * self.at(middle)[0] + self.at(middle + spread)[0]) / (spread * spread)
    }

    /// Of the scores of two cells, counted from its first.
    pub(crate) fn correlation(&self, a: usize, b: usize) -> f64 {
        let columns = self.grid.counts[0];
        let apart = [(a % columns).abs_diff(b % columns), (a / columns).abs_diff(b / columns)];
        self.fluctuation.correlation([0, 1].map(|k| apart[k] as f64 * self.lags[k]))
    }
}
