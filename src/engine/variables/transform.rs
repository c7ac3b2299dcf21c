//! Nataf's transformation: from independent standard normals u, through correlated ones z, to the section's variables.

use super::linear::{cholesky, dot};
use super::marginal::Marginal;
use super::nataf::Expansion;
use crate::model::{Fault, Place, Section};

/// The least share of a distribution that truncation may keep.
const LEAST_KEPT: f64 = 1e-9;

/// The random variables of a section, in the order of [`Section::quantities`].
#[derive(Clone, Debug)]
pub(crate) struct Transform {
    pub(crate) places: Vec<Place>,
    pub(crate) names: Vec<String>,
    pub(crate) marginals: Vec<Marginal>,
    /// The rows of L, in z = L u, that differ from the identity's, in order.
    rows: Vec<Row>,
    pairs: Vec<Pair>,
}

#[derive(Clone, Debug)]
struct Row {
    index: usize,
    diagonal: f64,
    /// The entries left of the diagonal that are not zero, by column.
    left: Vec<(usize, f64)>,
}

#[derive(Clone, Copy, Debug)]
struct Pair {
    variables: [usize; 2],
    rho: f64,
    /// Its place in the section's list.
    listed_at: usize,
}

impl Transform {
    /// Takes a section that has passed the model's checks, and refuses correlations that no variables can have.
    pub(crate) fn new(section: &Section) -> Result<Self, Vec<Fault>> {
        let random = section.quantities().into_iter().filter_map(|(place, quantity)| Some((place, quantity.random()?)));
        let (places, marginals): (Vec<_>, Vec<_>) = random.map(|(place, given)| (place, Marginal::new(given))).unzip();
        let empty = places.iter().zip(&marginals).filter(|(_, marginal)| marginal.kept() < LEAST_KEPT);
        let detail = "min and max cut off nearly all of this distribution; its mean and sd are those before truncation";
        let faults: Vec<_> = empty.map(|(place, _)| Fault::new(place.pointer(), detail)).collect();
        if !faults.is_empty() {
            return Err(faults);
        }
        let names: Vec<_> = places.iter().map(|place| place.name(section)).collect();
        let index = |name: &String| names.iter().position(|known| known == name);
        let pairs = (section.correlations.iter().enumerate())
            .filter(|(_, given)| given.rho != 0.0)
            .filter_map(|(listed_at, given)| {
                Some(Pair {
                    variables: [index(&given.between[0])?, index(&given.between[1])?],
                    rho: given.rho,
                    listed_at,
                })
            })
            .collect();
        let mut transform = Self { places, names, marginals, rows: Vec::new(), pairs };
        if !transform.pairs.is_empty() {
            transform.rows = transform.factor()?;
        }
        Ok(transform)
    }

    pub(crate) fn len(&self) -> usize {
        self.places.len()
    }

    /// z = L u.
    #[inline]
    pub(crate) fn correlate(&self, u: &[f64], z: &mut [f64]) {
        z.copy_from_slice(u);
        for row in &self.rows {
            z[row.index] = row.diagonal * u[row.index] + row.times(u);
        }
    }

    /// Turns a gradient by z into one by u: du = Lᵀ dz.
    #[inline]
    pub(crate) fn pull_back(&self, dz: &[f64], du: &mut [f64]) {
        du.copy_from_slice(dz);
        for row in &self.rows {
            du[row.index] *= row.diagonal;
            for &(column, entry) in &row.left {
                du[column] += entry * dz[row.index];
            }
        }
    }

    /// Of one variable's normal score with each.
    pub(crate) fn normal_correlations(&self, variable: usize) -> Vec<f64> {
        let (mut scores, mut point) = (vec![0.0; self.len()], vec![0.0; self.len()]);
        scores[variable] = 1.0;
        self.pull_back(&scores, &mut point);
        self.correlate(&point, &mut scores);
        scores
    }

    pub(crate) fn is_correlated(&self, i: usize) -> bool {
        self.pairs.iter().any(|pair| pair.variables.contains(&i))
    }

    pub(crate) fn physical_correlation(&self, i: usize, j: usize) -> f64 {
        let given = self.pairs.iter().find(|pair| pair.variables == [i, j] || pair.variables == [j, i]);
        given.map_or(f64::from(i == j), |pair| pair.rho)
    }

    /// Each variable's share of the squared gradient by z, which unlike `alpha` does not depend on their order.
    pub(crate) fn importance(&self, alpha: &[f64]) -> Vec<f64> {
        let mut gradient = alpha.to_vec();
        for row in self.rows.iter().rev() {
            gradient[row.index] /= row.diagonal;
            for &(column, entry) in &row.left {
                gradient[column] -= entry * gradient[row.index];
            }
        }
        let total = dot(&gradient, &gradient);
        gradient.iter().map(|part| if part * part > 1e-20 * total { part * part / total } else { 0.0 }).collect()
    }

    fn factor(&self) -> Result<Vec<Row>, Vec<Fault>> {
        let expansions: Vec<_> = self.marginals.iter().map(Expansion::new).collect();
        let (mut matrix, mut faults) = (vec![vec![0.0; self.len()]; self.len()], Vec::new());
        for &Pair { variables: [i, j], rho, listed_at } in &self.pairs {
            let between = format!("{} and {}", self.names[i], self.names[j]);
            let detail = match expansions[i].normal_correlation(&expansions[j], rho) {
                _ if rho.abs() >= 1.0 => {
                    format!(
                        "a perfect correlation of {between} leaves the matrix not positive definite; use 0.999 or -0.999"
                    )
                }
                Err([least, most]) => {
                    format!("with their distributions, {between} can only be correlated from {least:.3} to {most:.3}")
                }
                Ok(normal) => {
                    matrix[i.max(j)][i.min(j)] = normal;
                    continue;
                }
            };
            faults.push(Fault::new(format!("/section/correlations/{listed_at}/rho"), detail));
        }
        if !faults.is_empty() {
            return Err(faults);
        }
        // The margin keeps rounding from passing a singular matrix.
        let full = cholesky(&matrix, -1e-10).and_then(|_| cholesky(&matrix, 0.0));
        let rows = full.map_err(|row| vec![self.contradiction(row)])?.into_iter().enumerate().map(|(index, row)| Row {
            index,
            diagonal: row[index],
            left: row[..index].iter().copied().enumerate().filter(|(_, entry)| *entry != 0.0).collect(),
        });
        Ok(rows.filter(|row| !row.left.is_empty()).collect())
    }

    /// A variable, and those that a chain of correlations ties to it.
    pub(super) fn linked_to(&self, variable: usize) -> Vec<usize> {
        self.linked_below(variable, self.len())
    }

    fn linked_below(&self, variable: usize, limit: usize) -> Vec<usize> {
        let mut involved = vec![variable];
        let link = |involved: &[usize], pair: &Pair| match pair.variables.map(|i| involved.contains(&i)) {
            [true, false] => Some(pair.variables[1]),
            [false, true] => Some(pair.variables[0]),
            _ => None,
        };
        while let Some(next) = self.pairs.iter().filter_map(|pair| link(&involved, pair)).find(|i| *i < limit) {
            involved.push(next);
        }
        involved
    }

    /// Names the variables tied to the one at whose row the factoring failed.
    fn contradiction(&self, row: usize) -> Fault {
        let mut involved = self.linked_below(row, row);
        involved.sort_unstable();
        let names = involved.iter().map(|&i| self.names[i].as_str()).collect::<Vec<_>>().join(", ");
        let detail =
            format!("the correlations among {names} contradict one another: their matrix is not positive definite");
        Fault::new("/section/correlations", detail)
    }
}

impl Row {
    fn times(&self, u: &[f64]) -> f64 {
        self.left.iter().map(|&(column, entry)| entry * u[column]).sum()
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    /// Materials named by number, each with one random cohesion.
    fn transform(variables: &[Value], pairs: &[(usize, usize, f64)]) -> Result<Transform, Vec<Fault>> {
        let materials: Vec<_> =
            (0..).zip(variables).map(|(i, c)| json!({"name": format!("m{i}"), "cohesion": c})).collect();
        let pair = |&(i, j, rho): &(usize, usize, f64)| json!({"between": [format!("m{i}.cohesion"), format!("m{j}.cohesion")], "rho": rho});
        let section = json!({"materials": materials, "correlations": pairs.iter().map(pair).collect::<Vec<_>>()});
        Transform::new(&serde_json::from_value(section).unwrap())
    }

    fn normal_correlation(a: &Value, b: &Value, rho: f64) -> f64 {
        let mut z = [0.0; 2];
        transform(&[a.clone(), b.clone()], &[(0, 1, rho)]).unwrap().correlate(&[1.0, 0.0], &mut z);
        z[1]
    }

    fn normals(count: usize) -> Vec<Value> {
        vec![json!({"mean": 10, "sd": 2}); count]
    }

    #[test]
    fn normal_correlations_match_closed_forms() {
        let uniform = json!({"distribution": "uniform", "min": 1, "max": 3});
        let lognormal = json!({"distribution": "lognormal", "mean": 10, "cov": 0.8});
        let (normal, variance) = (&normals(1)[0], 0.64f64.ln_1p());
        for rho in [-0.5, 0.3, 0.8] {
            for (a, b, exact) in [
                (normal, normal, rho),
                (normal, &lognormal, rho * 0.8 / variance.sqrt()),
                (&lognormal, &lognormal, (rho * 0.64f64).ln_1p() / variance),
                (&uniform, &uniform, 2.0 * (rho * std::f64::consts::FRAC_PI_6).sin()),
                (normal, &uniform, rho * std::f64::consts::FRAC_PI_3.sqrt()),
            ] {
                assert!((normal_correlation(a, b, rho) - exact).abs() < 1e-9, "{a} {b} {rho}");
            }
        }
    }

    #[test]
    fn the_two_maps_are_adjoint_and_importance_ignores_correlation() {
        let transform = transform(&normals(4), &[(0, 2, 0.5), (3, 2, -0.4), (0, 3, 0.2)]).unwrap();
        let (u, dz) = ([0.3, -1.0, 2.0, 0.7], [0.0, 3.0, 0.0, -4.0]);
        let (mut z, mut du) = ([0.0; 4], [0.0; 4]);
        transform.correlate(&u, &mut z);
        transform.pull_back(&dz, &mut du);
        assert!((dot(&dz, &z) - dot(&du, &u)).abs() < 1e-14);
        let importance = transform.importance(&du);
        assert_eq!([importance[0], importance[2]], [0.0; 2]);
        assert!((importance[1] - 0.36).abs() + (importance[3] - 0.64).abs() < 1e-14);
    }

    #[test]
    fn impossible_variables_are_refused_by_name() {
        let detail = |variables: &[Value], pairs| transform(variables, pairs).unwrap_err().remove(0).detail;
        let wide = json!({"distribution": "lognormal", "mean": 10, "cov": 1});
        assert!(detail(&[wide.clone(), wide], &[(0, 1, -0.8)]).contains("from -0.500 to 1.000"));
        assert!(detail(&normals(2), &[(0, 1, 1.0)]).contains("m0.cohesion and m1.cohesion"));
        let among = detail(&normals(4), &[(0, 2, 0.9), (2, 3, 0.9), (0, 3, -0.9)]);
        assert!(among.contains("among m0.cohesion, m2.cohesion, m3.cohesion contradict"), "{among}");
        assert!(detail(&[json!({"mean": 10, "sd": 1, "min": 30})], &[]).contains("cut off"));
    }
}
