//! The little linear algebra that correlation needs.

use nalgebra::{Cholesky, DMatrix};

/// The rows of L, where L Lᵀ has the matrix's lower triangle and `1 + shift` on its diagonal. Row i has i + 1 entries.
///
/// If that is not positive definite, gives the first row at which it stops being so.
pub(crate) fn cholesky(matrix: &[Vec<f64>], shift: f64) -> Result<Vec<Vec<f64>>, usize> {
    let entry = |i: usize, j: usize| if i == j { 1.0 + shift } else { matrix[i.max(j)][i.min(j)] };
    let leading = |size: usize| Cholesky::new(DMatrix::from_fn(size, size, entry)).map(Cholesky::unpack);
    let Some(lower) = leading(matrix.len()) else {
        let sizes: Vec<usize> = (1..matrix.len()).collect();
        return Err(sizes.partition_point(|&size| leading(size).is_some()));
    };
    Ok(lower.row_iter().enumerate().map(|(i, row)| row.iter().take(i + 1).copied().collect()).collect())
}

/// The sum of products, over the length of the shorter. It runs in hot loops, on slices of reused arrays.
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
