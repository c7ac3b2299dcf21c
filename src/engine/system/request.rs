//! System bounds for modes that come from elsewhere.

use super::bounds;
use crate::engine::variables::cholesky;
use crate::model::{BoundsRequest, Error, Fault, System, figure, refuse};

/// The most by which two entries that should be equal may differ.
const ROUNDING: f64 = 1e-6;

/// Bounds the probability that any of the given modes fails.
pub(crate) fn system_bounds(request: &BoundsRequest) -> Result<System, Error> {
    refuse(faults(request))?;
    // A printed matrix is rounded to two decimals, which can move an eigenvalue by about this much.
    let tolerance = 0.01 * (request.betas.len() as f64).sqrt();
    cholesky(&request.correlation, tolerance).map_err(|row| {
        let detail = format!(
            "is not positive semidefinite, by more than rounding explains: no modes can have the correlations of its first {} rows",
            row + 1
        );
        Error::Invalid(vec![Fault::new("/correlation", detail)])
    })?;
    Ok(bounds::system(&request.betas, &request.correlation))
}

fn faults(BoundsRequest { betas, correlation }: &BoundsRequest) -> Vec<Fault> {
    let mut faults = Vec::new();
    for (i, beta) in betas.iter().enumerate().filter(|(_, beta)| !(-1000.0..=1000.0).contains(*beta)) {
        faults.push(Fault::new(format!("/betas/{i}"), format!("must be from -1000 to 1000, but is {}", figure(*beta))));
    }
    let wrong_size = |what, found| format!("must have {} {what}, one for each beta, but has {found}", betas.len());
    if correlation.len() != betas.len() {
        faults.push(Fault::new("/correlation", wrong_size("rows", correlation.len())));
    }
    for (i, row) in correlation.iter().enumerate() {
        if row.len() != betas.len() {
            faults.push(Fault::new(format!("/correlation/{i}"), wrong_size("entries", row.len())));
            continue;
        }
        for (j, &rho) in row.iter().enumerate() {
            let wanted = match correlation.get(j).and_then(|row| row.get(i)) {
                _ if i == j && (rho - 1.0).abs() > ROUNDING => "1 on the diagonal".into(),
                _ if !(0.0..=1.0 + ROUNDING).contains(&rho.abs()) => "from -1 to 1".into(),
                Some(mirror) if j < i && (rho - mirror).abs() > ROUNDING => {
                    format!("{}, as at /correlation/{j}/{i}, for the matrix to be symmetric", figure(*mirror))
                }
                _ => continue,
            };
            faults
                .push(Fault::new(format!("/correlation/{i}/{j}"), format!("must be {wanted}, but is {}", figure(rho))));
        }
    }
    faults
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    fn answer(request: Value) -> Result<System, Error> {
        system_bounds(&serde_json::from_value(request).unwrap())
    }

    #[test]
    fn published_tables_give_their_bounds() {
        let files: Vec<_> = std::fs::read_dir("tests/cases/bounds").unwrap().map(|file| file.unwrap().path()).collect();
        assert_eq!(files.len(), 4);
        for file in files {
            let case: Value = serde_json::from_slice(&std::fs::read(&file).unwrap()).unwrap();
            let system = json!(answer(case["request"].clone()).unwrap());
            for expected in case["expect"].as_array().unwrap() {
                let pointer = format!("/{}", expected["path"].as_str().unwrap().replace('.', "/"));
                let [found, value, rel] = [system.pointer(&pointer).unwrap(), &expected["value"], &expected["rel"]]
                    .map(|n| n.as_f64().unwrap());
                assert!((found / value - 1.0).abs() <= rel, "{file:?} {pointer}: {found}, not {value}");
            }
        }
    }

    #[test]
    fn a_bad_matrix_is_refused_with_each_place() {
        let places = |correlation: Value| match answer(json!({"betas": [1, 2, 3], "correlation": correlation})) {
            Err(Error::Invalid(faults)) => faults.into_iter().map(|fault| fault.pointer).collect::<Vec<_>>(),
            other => panic!("{other:?}"),
        };
        assert_eq!(places(json!([[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]])), ["/correlation"]);
        assert_eq!(places(json!([[1, 0, 0], [0, 1]])), ["/correlation", "/correlation/1"]);
        let entries = places(json!([[0.5, 0.2, 0], [0.3, 1, 2], [0, 0, 1]]));
        assert_eq!(entries, ["/correlation/0/0", "/correlation/1/0", "/correlation/1/2", "/correlation/2/1"]);
    }
}
