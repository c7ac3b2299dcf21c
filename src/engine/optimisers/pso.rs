//! Particle swarms drawn to one global best, with the settings of Khajehzadeh, El-Shafie & Taha (2010).

use std::ops::ControlFlow::Break;

use super::problem::{Candidate, Search, Stop};
use super::run::Run;
use super::swarm::Swarm;

/// The search ends when this share of the budget passes with no significant gain.
const PATIENCE: f64 = 0.25;
const SIGNIFICANT: f64 = 1e-6;

/// The inertia weight, and the pulls toward a particle's own best and the swarm's.
struct Steering {
    inertia: f64,
    own: f64,
    social: f64,
}

/// Shi & Eberhart's swarm, whose inertia falls steadily.
pub(super) fn plain(run: &mut Run, bests: &mut [Candidate]) -> Search {
    search(run, bests, |elapsed| Steering { inertia: inertia(elapsed), own: 2.0, social: 2.0 })
}

/// MPSO: the inertia is multiplied by a logistic map, and the pull shifts from a particle's own best to the swarm's.
/// The social pull rises, as the paper's text says; its equation 18 has it falling.
pub(super) fn chaotic(run: &mut Run, bests: &mut [Candidate]) -> Search {
    let mut chaos = 0.55;
    search(run, bests, |elapsed| {
        chaos = 4.0 * chaos * (1.0 - chaos);
        Steering { inertia: inertia(elapsed) * chaos, own: 2.5 - 2.0 * elapsed, social: 0.5 + 2.0 * elapsed }
    })
}

fn inertia(elapsed: f64) -> f64 {
    0.9 - 0.5 * elapsed
}

fn search(run: &mut Run, bests: &mut [Candidate], mut steering: impl FnMut(f64) -> Steering) -> Search {
    let mut swarm = Swarm::new(run, bests);
    let (mut record, mut set_at) = (f64::INFINITY, 0.0);
    loop {
        let leader = bests.iter().fold(&bests[0], |leader, best| if best.value < leader.value { best } else { leader });
        if leader.value + SIGNIFICANT * leader.value.abs() < record || record == f64::INFINITY {
            (record, set_at) = (leader.value, run.elapsed());
        } else if run.elapsed() - set_at > PATIENCE {
            return Break(Stop::Stalled);
        }
        let Steering { inertia, own, social } = steering(run.elapsed());
        for ((best, position), velocity) in bests.iter().zip(&swarm.positions).zip(&mut swarm.velocities) {
            for (axis, speed) in velocity.iter_mut().enumerate() {
                *speed = inertia * *speed
                    + own * run.uniform() * (best.x[axis] - position[axis])
                    + social * run.uniform() * (leader.x[axis] - position[axis]);
            }
        }
        swarm.fly(run, bests)?;
    }
}
