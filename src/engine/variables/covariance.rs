//! Turns independent standard normals into a correlated field on a grid, in a time proportional to its cells.
//!
//! Each correlation model is a sum of terms that are separable in x and y. The exponential one is a mixture of
//! Gaussian ones, exp(−2r) = ∫ exp(−s r² − 1/s) / √(π s³) ds, whose finest parts are gathered in one Markov term. So
//! nothing is truncated: every cell has the whole variance, as it must, since a smoothed field errs on the unsafe side.

use std::f64::consts::PI;

use crate::model::FluctuationModel;

#[derive(Debug)]
pub(super) struct Covariance {
    terms: Vec<Term>,
}

#[derive(Debug)]
struct Term {
    /// The square root of its share of the variance.
    size: f64,
    axes: [Axis; 2],
}

/// Makes a row of `cells` correlated values with unit variance from independent ones.
#[derive(Debug)]
enum Axis {
    /// With the correlation of neighbours.
    Markov { cells: usize, rho: f64 },
    /// For each cell: its first knot, and the weights of the knots from there on.
    MovingAverage { knots: usize, cells: Vec<(usize, Vec<f64>)> },
}

/// Reused arrays.
#[derive(Default)]
pub(crate) struct Scratch([Vec<f64>; 2]);

/// The ratio of one s in the mixture to the last.
const RATIO: f64 = 4.0;

impl Covariance {
    /// Takes the columns and rows, and a cell's width and height over their scales, which must be well below 1.
    pub(super) fn new(model: FluctuationModel, counts: [usize; 2], lags: [f64; 2]) -> Self {
        let lags = [0, 1].map(|k| if counts[k] > 1 { lags[k] } else { 0.0 });
        let gaussian = |share: f64, lags: [f64; 2], s: f64| Term {
            size: share.sqrt(),
            axes: [0, 1].map(|k| Axis::gaussian(counts[k], s * lags[k] * lags[k])),
        };
        let markov = |share: f64, rhos: [f64; 2]| Term {
            size: share.sqrt(),
            axes: [0, 1].map(|k| Axis::Markov { cells: counts[k], rho: rhos[k] }),
        };
        // With these lags, an average over many cells has the variance that it has in the continuous field.
        let stretched = lags.map(f64::atanh);
        let neighbours = stretched.map(|lag| (-2.0 * lag).exp());
        let terms = match model {
            FluctuationModel::Gaussian => vec![gaussian(1.0, lags, PI)],
            FluctuationModel::Exponential if lags[0] > 0.0 && lags[1] > 0.0 => {
                let (mut terms, mut left, mut rest) = (Vec::new(), 1.0, neighbours);
                let all = std::iter::successors(Some(1.0 / RATIO), |s| Some(s * RATIO)).take(8);
                for s in all.take_while(|s| s * stretched[0].max(stretched[1]).powi(2) < 0.5) {
                    let share = RATIO.ln() * (-1.0 / s).exp() / (PI * s).sqrt();
                    terms.push(gaussian(share, stretched, s));
                    left -= share;
                    rest = [0, 1].map(|k| rest[k] - share * (-s * stretched[k].powi(2)).exp());
                }
                terms.push(markov(left, rest.map(|rest| (rest / left).clamp(0.0, 1.0))));
                terms
            }
            _ => vec![markov(1.0, neighbours)],
        };
        Self { terms }
    }

    /// The independent normals that it takes.
    pub(super) fn dimensions(&self) -> usize {
        self.terms.iter().map(Term::dimensions).sum()
    }

    pub(super) fn correlate(&self, mut normals: &[f64], cells: &mut [f64], Scratch([a, b]): &mut Scratch) {
        cells.fill(0.0);
        for term @ Term { size, axes: [across, up] } in &self.terms {
            let own;
            (own, normals) = normals.split_at(term.dimensions());
            across.spread(own, up.inputs(), a);
            transpose(a, up.inputs(), b);
            up.spread(b, across.cells(), a);
            add(cells, *size, a);
        }
    }

    /// The transpose of [`Self::correlate`]: turns a gradient by the cells into one by the normals.
    pub(super) fn pull_back(&self, cells: &[f64], mut normals: &mut [f64], Scratch([a, b]): &mut Scratch) {
        normals.fill(0.0);
        for term @ Term { size, axes: [across, up] } in &self.terms {
            let own;
            (own, normals) = normals.split_at_mut(term.dimensions());
            up.gather(cells, across.cells(), a);
            transpose(a, across.cells(), b);
            across.gather(b, up.inputs(), a);
            add(own, *size, a);
        }
    }
}

impl Term {
    fn dimensions(&self) -> usize {
        self.axes[0].inputs() * self.axes[1].inputs()
    }
}

impl Axis {
    /// With the correlation exp(−decay k²) between cells that are k apart, to within half a per cent.
    fn gaussian(cells: usize, decay: f64) -> Self {
        const SPACING: f64 = 0.63;
        const KNOTS: usize = 5;
        if cells == 1 {
            return Self::Markov { cells, rho: 1.0 };
        }
        let cell = |i: usize| {
            let at = i as f64 * decay.sqrt() / SPACING;
            let from = at.round();
            let weight =
                |knot: usize| (-2.0 * ((from + knot as f64 - (KNOTS / 2) as f64 - at) * SPACING).powi(2)).exp();
            let norm = (0..KNOTS).map(|knot| weight(knot).powi(2)).sum::<f64>().sqrt();
            (from as usize, (0..KNOTS).map(|knot| weight(knot) / norm).collect())
        };
        Self::MovingAverage { knots: cell(cells - 1).0 + KNOTS, cells: (0..cells).map(cell).collect() }
    }

    fn inputs(&self) -> usize {
        match self {
            Self::Markov { cells, .. } => *cells,
            Self::MovingAverage { knots, .. } => *knots,
        }
    }

    fn cells(&self) -> usize {
        match self {
            Self::Markov { cells, .. } => *cells,
            Self::MovingAverage { cells, .. } => cells.len(),
        }
    }

    /// Works on `width` rows side by side: `from` has that many values for each input, and `to` gets them for each cell.
    fn spread(&self, from: &[f64], width: usize, to: &mut Vec<f64>) {
        to.clear();
        match self {
            Self::Markov { rho, .. } => {
                let fresh = (1.0 - rho * rho).sqrt();
                to.extend_from_slice(from);
                for at in (width..to.len()).step_by(width) {
                    let (before, own) = to[at - width..at + width].split_at_mut(width);
                    own.iter_mut().zip(before).for_each(|(own, before)| *own = fresh * *own + rho * *before);
                }
            }
            Self::MovingAverage { cells, .. } => {
                to.resize(cells.len() * width, 0.0);
                for (own, (first, weights)) in to.chunks_exact_mut(width).zip(cells) {
                    for (knot, weight) in from[first * width..].chunks_exact(width).zip(weights) {
                        add(own, *weight, knot);
                    }
                }
            }
        }
    }

    /// The transpose of [`Self::spread`].
    fn gather(&self, from: &[f64], width: usize, to: &mut Vec<f64>) {
        to.clear();
        match self {
            Self::Markov { rho, .. } => {
                let fresh = (1.0 - rho * rho).sqrt();
                to.extend_from_slice(from);
                for at in (width..to.len()).step_by(width).rev() {
                    let (before, own) = to[at - width..at + width].split_at_mut(width);
                    own.iter_mut()
                        .zip(before)
                        .for_each(|(own, before)| (*before, *own) = (*before + rho * *own, fresh * *own));
                }
            }
            Self::MovingAverage { knots, cells } => {
                to.resize(knots * width, 0.0);
                for (own, (first, weights)) in from.chunks_exact(width).zip(cells) {
                    for (knot, weight) in to[first * width..].chunks_exact_mut(width).zip(weights) {
                        add(knot, *weight, own);
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn add(sums: &mut [f64], factor: f64, values: &[f64]) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}

/// `from` has rows of `width` values.
fn transpose(from: &[f64], width: usize, to: &mut Vec<f64>) {
    to.clear();
    (0..width).for_each(|column| to.extend(from.chunks_exact(width).map(|row| row[column])));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Fluctuation;

    #[test]
    fn cells_have_the_models_correlation() {
        let models =
            [FluctuationModel::Exponential, FluctuationModel::Gaussian, FluctuationModel::SeparableExponential];
        let grids =
            [([17, 23], [0.125, 0.125]), ([30, 12], [0.03, 0.125]), ([9, 14], [0.33, 0.3]), ([1, 20], [0.0, 0.1])];
        for (model, (counts, lags)) in models.into_iter().flat_map(|model| grids.map(|grid| (model, grid))) {
            let (covariance, scratch) = (Covariance::new(model, counts, lags), &mut Scratch::default());
            let (mut cells, mut normals) = (vec![0.0; counts[0] * counts[1]], vec![0.0; covariance.dimensions()]);
            let exact = Fluctuation { model, ..Fluctuation::default() };
            let [column, row] = [counts[0] / 3, counts[1] - 2];
            cells[row * counts[0] + column] = 1.0;
            covariance.pull_back(&cells, &mut normals, scratch);
            covariance.correlate(&normals, &mut cells, scratch);
            assert!((cells[row * counts[0] + column] - 1.0).abs() < 1e-12);
            for (i, found) in cells.iter().enumerate() {
                let [a, b] =
                    [(i % counts[0]).abs_diff(column) as f64 * lags[0], (i / counts[0]).abs_diff(row) as f64 * lags[1]];
                assert!((found - exact.correlation([a, b])).abs() < 0.025, "{model:?} {lags:?} at {a}, {b}: {found}");
            }
        }
    }
}
