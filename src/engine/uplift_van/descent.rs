//! Takes two arcs and a bar down to the nearest minimum.

use super::mechanism::{Mechanism, boundaries, highest_bar};
use crate::engine::optimisers::simplex;
use crate::engine::section::{LeastSlip, Profile};

/// The evaluations of one simplex.
const EVALUATIONS: usize = 400;
/// A simplex in five dimensions stalls on creases, so it starts again while it gains this much, up to so many times.
const GAIN: f64 = 5e-4;
const ROUNDS: usize = 4;

/// The simplex's first steps are `step` of the slip's width, and its last `shrinkage` of that. `ranges` hold the stations.
pub(crate) fn descend(
    start: Mechanism,
    profile: &Profile,
    (ranges, least): ([[f64; 2]; 2], LeastSlip),
    [step, shrinkage]: [f64; 2],
    cost: &mut impl FnMut(&Mechanism) -> f64,
) -> Mechanism {
    let (mut best, width) = ((start, cost(&start)), start.stations[1] - start.stations[0]);
    let decode = |at: &[f64]| {
        let stations = [0, 1].map(|end| at[end].clamp(ranges[end][0], ranges[end][1]));
        let tangent = at[2].min(highest_bar(stations.map(|station| profile.ground.at(station))));
        Mechanism { stations, tangent, reaches: [at[3], at[4]].map(|reach| reach.clamp(0.0, 1.0)) }
    };
    let encode = |at: &Mechanism| [at.stations[0], at.stations[1], at.tangent, at.reaches[0], at.reaches[1]];
    for round in 0..ROUNDS {
        let (before, step) = (best.1, if round % 2 == 0 { step } else { -step });
        let mut bounded = |at: &[f64]| {
            let inside = decode(at);
            // Outside the box, a gentle slope leads the simplex back.
            let scales = [width, width, width, 1.0, 1.0];
            let outside =
                encode(&inside).into_iter().zip(at).zip(scales).map(|((own, at), scale)| (own - at).abs() / scale);
            cost(&inside) + 0.05 * outside.sum::<f64>()
        };
        let steps = [width, width, 0.2 * width, 2.0, 2.0].map(|scale| scale * step);
        let found = decode(&simplex::minimise(&mut bounded, &encode(&best.0), &steps, shrinkage, EVALUATIONS).0);
        // F jumps as the bar crosses a boundary, and the least often lies right beside one.
        let bar = found.between(found.stations.map(|station| profile.ground.at(station)), least);
        let bar = bar.map(|bar| [bar.whole.left_center[0], bar.whole.right_center[0]]);
        let levels = bar.into_iter().flat_map(|x| boundaries(profile, x, width));
        for trial in [found.tangent].into_iter().chain(levels).map(|tangent| Mechanism { tangent, ..found }) {
            let value = cost(&trial);
            if value < best.1 {
                best = (trial, value);
            }
        }
        if best.1 >= before - GAIN {
            break;
        }
    }
    best.0
}
