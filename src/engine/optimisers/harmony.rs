//! Harmony search (Geem, Kim & Loganathan 2001), as Cheng, Li & Liu (2015) use it.
//!
//! One new point at a time takes each coordinate from a random member of the memory, sometimes nudged, or else from
//! anywhere. It replaces the worst member if it is better. The paper names the rates but gives no values.

use super::problem::{Candidate, Search};
use super::run::Run;

const MEMORY_RATE: f64 = 0.95;
const PITCH_RATE: f64 = 0.35;
/// The largest nudge, as a share of the box, narrows from the first to the second.
const BANDWIDTH: [f64; 2] = [0.1, 1e-4];

/// The memory is kept sorted, best first.
pub(super) fn search(run: &mut Run, memory: &mut [Candidate]) -> Search {
    let (mut points, mut values) = ([vec![0.0; run.bounds.len()]], [f64::INFINITY]);
    let last = memory.len() - 1;
    loop {
        let bandwidth = BANDWIDTH[0] * (BANDWIDTH[1] / BANDWIDTH[0]).powf(run.elapsed());
        let admissible = memory.partition_point(|member| member.value < f64::INFINITY);
        for (axis, x) in points[0].iter_mut().enumerate() {
            if admissible == 0 || run.uniform() >= MEMORY_RATE {
                *x = run.random_coordinate(axis);
                continue;
            }
            let nudge = if run.uniform() < PITCH_RATE { bandwidth * run.width(axis) * run.signed() } else { 0.0 };
            let remembered = memory[run.index(admissible)].x[axis];
            *x = run.clamp(axis, remembered + nudge);
        }
        run.evaluate(&points, &mut values)?;
        if values[0] < memory[last].value {
            let rank = memory.partition_point(|member| member.value <= values[0]);
            memory[last].x.copy_from_slice(&points[0]);
            memory[last].value = values[0];
            memory[rank..].rotate_right(1);
        }
    }
}
