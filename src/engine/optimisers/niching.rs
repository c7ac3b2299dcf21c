//! Locally informed particle swarms, which hold many minima at once.
//!
//! Each particle is drawn to a random blend of the personal bests nearest its own, and never hears of the global best.
//! LIPS is from Qu, Suganthan & Das (2013), as used by Reale et al. (2016). Slips (Reale, Xue & Gavin 2016) measures
//! nearness in standard deviations of each coordinate, so that no coordinate's unit matters.

use super::problem::{Candidate, Search};
use super::run::Run;
use super::swarm::Swarm;

/// Clerc's constriction factor, for a total acceleration of at most `ACCELERATION`.
const CONSTRICTION: f64 = 0.7298;
const ACCELERATION: f64 = 4.1;
/// The neighbourhood, which counts the particle itself, grows from the first size to the second.
const NEIGHBOURS: [usize; 2] = [2, 5];

pub(super) fn lips(run: &mut Run, bests: &mut [Candidate]) -> Search {
    search(run, bests, |_, _| 1.0)
}

pub(super) fn slips(run: &mut Run, bests: &mut [Candidate]) -> Search {
    search(run, bests, |bests, axis| {
        let mean = bests.iter().map(|best| best.x[axis]).sum::<f64>() / bests.len() as f64;
        let squares = bests.iter().map(|best| (best.x[axis] - mean).powi(2)).sum::<f64>();
        if squares.is_normal() { (bests.len() - 1) as f64 / squares } else { 0.0 }
    })
}

/// `weight` gives what an axis's squared difference counts for in a distance.
fn search(run: &mut Run, bests: &mut [Candidate], weight: impl Fn(&[Candidate], usize) -> f64) -> Search {
    let mut swarm = Swarm::new(run, bests);
    let (mut weights, mut nearest) = (vec![0.0; run.bounds.len()], Vec::new());
    loop {
        weights.iter_mut().enumerate().for_each(|(axis, slot)| *slot = weight(bests, axis));
        let [fewest, most] = NEIGHBOURS;
        let size = (fewest + ((most - fewest + 1) as f64 * run.elapsed()) as usize).min(most);
        for ((own, position), velocity) in bests.iter().zip(&swarm.positions).zip(&mut swarm.velocities) {
            find_nearest(&own.x, bests, &weights, size, &mut nearest);
            let strongest = ACCELERATION / nearest.len().max(1) as f64;
            for (axis, speed) in velocity.iter_mut().enumerate() {
                // The paper's φ (P - U), with P the mean of the neighbours weighted by their φⱼ.
                let pull: f64 = nearest.iter().map(|&(_, j)| run.uniform() * (bests[j].x[axis] - position[axis])).sum();
                *speed = CONSTRICTION * (*speed + strongest * pull);
            }
        }
        swarm.fly(run, bests)?;
    }
}

/// The squared distances and indices of the admissible bests nearest to a point.
fn find_nearest(point: &[f64], bests: &[Candidate], weights: &[f64], size: usize, nearest: &mut Vec<(f64, usize)>) {
    nearest.clear();
    for (j, other) in bests.iter().enumerate().filter(|(_, other)| other.value < f64::INFINITY) {
        let distance = point.iter().zip(&other.x).zip(weights).map(|((a, b), weight)| weight * (a - b) * (a - b)).sum();
        if nearest.len() < size || distance < nearest[size - 1].0 {
            nearest.truncate(size - 1);
            nearest.insert(nearest.partition_point(|entry| entry.0 <= distance), (distance, j));
        }
    }
}
