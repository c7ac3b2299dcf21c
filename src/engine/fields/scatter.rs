//! How far F still scatters once it is known how far the state has gone toward failure.
//!
//! Nothing is left to first order. The second is the sum, over pairs of cells, of their curvatures times half the
//! square of their remaining covariance.

use super::soils::{Soils, Tangent};
use crate::engine::variables::Transform;

/// So many of the most curved cells are counted.
const CELLS: usize = 600;

/// The variance of the tangent at `reach` along the direction whose scores the soils have.
pub(super) fn variance(soils: &Soils, transform: &Transform, tangent: &Tangent, reach: f64) -> f64 {
    let fields = &soils.fields.all;
    let cells = tangent.by_value.iter().filter_map(|(cell, rate)| {
        let field = fields.iter().position(|field| field.grid.cells().contains(&cell))?;
        Some((field, cell, rate * fields[field].curvature(soils.scores[cell], reach)))
    });
    let mut cells: Vec<(usize, usize, f64)> = cells.filter(|cell| cell.2.abs() > 1e-9).collect();
    cells.sort_by(|a, b| b.2.abs().total_cmp(&a.2.abs()));
    cells.truncate(CELLS);
    let between: Vec<Vec<f64>> = fields.iter().map(|field| transform.normal_correlations(field.variable)).collect();
    let pair = |&(f, i, a): &(usize, usize, f64), &(g, j, b): &(usize, usize, f64)| {
        let rho = between[f][fields[g].variable];
        let rho = if rho == 0.0 {
            0.0
        } else {
            rho * fields[f].correlation(i - fields[f].grid.first, j - fields[g].grid.first)
        };
        a * b * (rho - soils.scores[i] * soils.scores[j]).powi(2)
    };
    let each = cells
        .iter()
        .enumerate()
        .map(|(k, own)| pair(own, own) / 2.0 + cells[..k].iter().map(|other| pair(own, other)).sum::<f64>());
    each.sum::<f64>().max(0.0)
}
