//! The random sections, with random fields for their strengths.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use super::sections;

/// The family's name and the job of section `number`. The vertical scale is 0.08 to 0.5 of the ground's relief, and the
/// horizontal one 2 to 20 times that. A fifth of the soils stay uniform, and so does one that sheets take hold of.
pub fn job(number: u64) -> (&'static str, Value) {
    let ((family, mut job), mut random) = (sections::job(number), ChaCha8Rng::seed_from_u64(!number));
    let levels = || job["section"]["ground"].as_array().into_iter().flatten().filter_map(|point| point[1].as_f64());
    let relief = levels().fold(f64::MIN, f64::max) - levels().fold(f64::MAX, f64::min);
    for (i, soil) in job["section"]["materials"].as_array_mut().into_iter().flatten().enumerate() {
        let vertical = relief * 0.08 * 6.25f64.powf(random.random());
        let fluctuation = json!({
            "vertical": vertical,
            "horizontal": vertical * 2.0 * 10f64.powf(random.random()),
            "model": (["exponential", "gaussian", "separable_exponential"][random.random_range(0..3)]),
            "mean_share": if random.random_bool(0.3) { 0.2 } else { 0.0 },
        });
        let is_uniform =
            if i == 0 { family == "sheeted fill" } else { family != "sheeted fill" && random.random_bool(0.2) };
        for pointer in ["/cohesion", "/friction_angle", "/shansep/ratio"].into_iter().filter(|_| !is_uniform) {
            if let Some(variable) = soil.pointer_mut(pointer).filter(|given| given.is_object()) {
                variable["fluctuation"] = fluctuation.clone();
            }
        }
    }
    (family, job)
}
