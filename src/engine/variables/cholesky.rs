//! The Cholesky factor of a correlation matrix.

/// The rows of L, where L Lᵀ is the matrix with `shift` added to its diagonal. Row i has i + 1 entries.
///
/// If that is not positive definite, gives the row at which it fails, as far as it was found.
pub(crate) fn cholesky(matrix: &[Vec<f64>], shift: f64) -> Result<Vec<Vec<f64>>, Vec<f64>> {
    let mut rows: Vec<Vec<f64>> = Vec::with_capacity(matrix.len());
    for (i, given) in matrix.iter().enumerate() {
        let mut row = Vec::with_capacity(i + 1);
        for (j, earlier) in rows.iter().enumerate() {
            row.push((given[j] - dot(&row, earlier)) / earlier[j]);
        }
        let rest = 1.0 + shift - dot(&row, &row);
        if rest.is_nan() || rest <= 0.0 {
            return Err(row);
        }
        row.push(rest.sqrt());
        rows.push(row);
    }
    Ok(rows)
}

/// The sum of products, over the length of the shorter.
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
