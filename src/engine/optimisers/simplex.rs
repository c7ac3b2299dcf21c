//! The simplex method of Nelder and Mead, which needs no gradient and tolerates creases.

/// The best point found and its cost.
///
/// It stops when the simplex has shrunk to `shrinkage` times the first `steps`, or after about `limit` evaluations.
pub(crate) fn minimise(
    cost: &mut impl FnMut(&[f64]) -> f64,
    start: &[f64],
    steps: &[f64],
    shrinkage: f64,
    limit: usize,
) -> (Vec<f64>, f64) {
    let n = start.len();
    let mut simplex = vec![(start.to_vec(), cost(start))];
    for (axis, step) in steps.iter().enumerate() {
        let mut moved = |step: f64| {
            let mut point = start.to_vec();
            point[axis] += step;
            let value = cost(&point);
            (point, value)
        };
        let forward = moved(*step);
        simplex.push(if forward.1.is_finite() { forward } else { moved(-step) });
    }
    let (mut centre, mut trial, mut further) = (vec![0.0; n], vec![0.0; n], vec![0.0; n]);
    for _ in 0..limit * 3 / 5 {
        simplex.sort_by(|a, b| a.1.total_cmp(&b.1));
        let is_near = |(point, _): &(Vec<f64>, f64)| {
            (0..n).all(|i| (point[i] - simplex[0].0[i]).abs() <= shrinkage * steps[i].abs())
        };
        if simplex[1..].iter().all(is_near) {
            break;
        }
        for (i, centre) in centre.iter_mut().enumerate() {
            *centre = simplex[..n].iter().map(|(point, _)| point[i]).sum::<f64>() / n as f64;
        }
        let mut along = |into: &mut [f64], reach: f64| {
            (0..n).for_each(|i| into[i] = centre[i] + reach * (centre[i] - simplex[n].0[i]));
            cost(into)
        };
        let mut value = along(&mut trial, 1.0);
        if value < simplex[0].1 || value >= simplex[n - 1].1 {
            let reach = if value < simplex[0].1 {
                2.0
            } else if value < simplex[n].1 {
                0.5
            } else {
                -0.5
            };
            let other = along(&mut further, reach);
            if other < value {
                std::mem::swap(&mut trial, &mut further);
                value = other;
            }
        }
        if value < simplex[n].1 {
            std::mem::swap(&mut simplex[n].0, &mut trial);
            simplex[n].1 = value;
            continue;
        }
        let (best, others) = simplex.split_at_mut(1);
        for (point, value) in others {
            point.iter_mut().zip(&best[0].0).for_each(|(at, best)| *at = at.midpoint(*best));
            *value = cost(point);
        }
    }
    simplex.sort_by(|a, b| a.1.total_cmp(&b.1));
    simplex.swap_remove(0)
}
