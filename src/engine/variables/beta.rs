//! The beta distribution's quantiles, tabulated against a standard normal variable.
//!
//! The logit of a beta variable has a smooth, log-concave density for any shape. Integrating that once gives a table
//! that is quick to read and holds for needle-like and U-shaped distributions, where series for the inverse fail.

use super::normal;

/// The table reaches where the log of the density has fallen this far, about 9 standard deviations.
const DEPTH: f64 = 45.0;

/// A beta variable on `[0, 1]`.
#[derive(Clone, Debug)]
pub(super) struct BetaTable {
    nodes: Vec<Node>,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    z: f64,
    logit: f64,
    /// d(logit)/dz.
    slope: f64,
}

impl BetaTable {
    /// Precise when `a <= b`; mirror the variable otherwise.
    pub(super) fn new(a: f64, b: f64) -> Self {
        let (peak, mean) = ((a / b).ln(), a / (a + b));
        // All of these take the logit's offset from the peak.
        let log_density = |d: f64| {
            let rise = if d.abs() < 1.0 { (mean * d.exp_m1()).ln_1p() } else { softplus(peak + d) - softplus(peak) };
            a * d - (a + b) * rise
        };
        let density = |d: f64| log_density(d).exp();
        let decay = |d: f64| (a * logistic(-peak - d) - b * logistic(peak + d)).abs();
        let march = |direction: f64| {
            std::iter::successors(Some(0.0), move |&d: &f64| {
                let curvature = (a + b) * logistic(peak + d) * logistic(-peak - d);
                let growth = 2.0 / (1.0 + d.abs().min((peak + d).abs()));
                (log_density(d) > -DEPTH).then(|| d + direction * 0.05 / (0.2 * decay(d) + curvature.sqrt() + growth))
            })
        };
        let mut offsets: Vec<f64> = march(-1.0).collect();
        offsets.reverse();
        offsets.extend(march(1.0).skip(1));

        let gauss = |from: f64, to: f64| {
            let (middle, reach) = (from.midpoint(to), (to - from) * 0.15f64.sqrt());
            (to - from) * (5.0 * density(middle - reach) + 8.0 * density(middle) + 5.0 * density(middle + reach)) / 18.0
        };
        let tail = |d: f64| density(d) / decay(d);
        let mut masses = vec![tail(offsets[0])];
        masses.extend(offsets.windows(2).map(|pair| gauss(pair[0], pair[1])));
        masses.push(tail(offsets[offsets.len() - 1]));
        let total: f64 = masses.iter().sum();
        let accumulate = |sum: &mut f64, mass: &f64| {
            *sum += mass / total;
            Some(*sum)
        };
        let above: Vec<f64> = masses[1..].iter().rev().scan(0.0, accumulate).collect();
        let mut nodes: Vec<Node> = (offsets.iter().zip(masses.iter().scan(0.0, accumulate)).zip(above.iter().rev()))
            .map(|((&d, below), &above)| {
                let z = normal::between(below, above);
                Node { z, logit: peak + d, slope: normal::pdf(z) * total / density(d) }
            })
            .collect();
        nodes.dedup_by(|next, kept| next.z <= kept.z);
        Self { nodes }
    }

    /// The quantile at `z`, and its derivative.
    pub(super) fn at(&self, z: f64) -> (f64, f64) {
        let next = self.nodes.partition_point(|node| node.z < z);
        let (logit, slope) = match (self.nodes.get(next.wrapping_sub(1)), self.nodes.get(next)) {
            (Some(from), Some(to)) => {
                let (width, step) = (to.z - from.z, z - from.z);
                let chord = (to.logit - from.logit) / width;
                let square = (3.0 * chord - 2.0 * from.slope - to.slope) / width;
                let cube = (from.slope + to.slope - 2.0 * chord) / (width * width);
                let logit = from.logit + step * (from.slope + step * (square + step * cube));
                (logit, from.slope + step * (2.0 * square + 3.0 * step * cube))
            }
            (Some(end), None) | (None, Some(end)) => (end.logit + end.slope * (z - end.z), end.slope),
            (None, None) => (0.0, 0.0),
        };
        let share = logistic(logit);
        (share, share * (1.0 - share) * slope)
    }
}

fn logistic(y: f64) -> f64 {
    1.0 / (1.0 + (-y).exp())
}

fn softplus(y: f64) -> f64 {
    y.max(0.0) + (-y.abs()).exp().ln_1p()
}
