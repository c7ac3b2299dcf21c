//! Streams of random numbers that depend on the seed and the task, never on the thread that runs it.

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

#[derive(Clone, Copy)]
pub(super) enum Purpose {
    Swarm,
    Restart,
    Moments,
    Polar,
    Lines,
    Simulation,
    Survival,
    WeakSamples,
    Fields,
}

pub(super) fn stream(seed: u64, purpose: Purpose, task: u64) -> ChaCha8Rng {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    random.set_stream(((purpose as u64) << 56) | task);
    random
}
